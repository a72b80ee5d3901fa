//! The methods of File that look at, or rearrange, files and folders.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::Subject;
use crate::runtime::{Machine, Outcome, Value, paths};
use base::source::system::{Kind, System, if_possible};

pub(super) fn exists(machine: &mut Machine, file: &Subject) -> Outcome {
    Ok(file.kind(machine)?.is_some().into())
}

pub(super) fn is_dir(machine: &mut Machine, file: &Subject) -> Outcome {
    Ok((file.kind(machine)? == Some(Kind::Folder)).into())
}

pub(super) fn size(machine: &mut Machine, file: &Subject) -> Outcome {
    let kind = machine.options.system.kind(&file.resolve(machine)?);
    let size = kind.and_then(|kind| match kind {
        Kind::File { size } => Ok(size as i64),
        Kind::Folder => Err(ErrorKind::IsADirectory.into()),
        Kind::Device => Ok(0),
    });
    Ok(size.map_err(file.failure("measure"))?.into())
}

pub(super) fn equivalent(machine: &mut Machine, file: &Subject) -> Outcome {
    let (one, other) = (file.resolve(machine)?, file.other(machine)?);
    let is_same = if_possible(machine.options.system.is_same(&one, &other))?;
    Ok((is_same == Some(true)).into())
}

pub(super) fn mkdirs(machine: &mut Machine, file: &Subject) -> Outcome {
    let path = file.resolve(machine)?;
    (machine.options.system.create_folders(&path)).map_err(file.failure("create"))?;
    Ok(Value::Nil)
}

pub(super) fn copy_to(machine: &mut Machine, file: &Subject) -> Outcome {
    let (source, target) = (file.resolve(machine)?, file.other(machine)?);
    copy(&*machine.options.system, &source, target).map_err(file.failure("copy"))?;
    Ok(Value::Nil)
}

/// A file that is copied to a folder goes inside it.
fn copy(system: &dyn System, source: &Path, mut target: PathBuf) -> io::Result<()> {
    let is_folder = |path: &Path| matches!(system.kind(path), Ok(Kind::Folder));
    if !is_folder(source) && is_folder(&target) {
        target.push(source.file_name().unwrap_or_default());
    }
    if target.as_os_str().is_empty() || system.is_same(source, &target).unwrap_or(false) {
        return Err(io::Error::other("the copy needs a path of its own"));
    }
    if !is_folder(source) {
        return system.copy_file(source, &target);
    }
    let entries = system.list(source)?;
    system.create_folders(&target)?;
    for entry in entries {
        let (from, to) = (source.join(&entry), target.join(&entry));
        if is_folder(&from) {
            system.create_folders(&to)?;
        } else {
            copy(system, &from, to)?;
        }
    }
    Ok(())
}

pub(super) fn rename(machine: &mut Machine, file: &Subject) -> Outcome {
    let (from, to) = (file.resolve(machine)?, file.other(machine)?);
    (machine.options.system.rename(&from, &to)).map_err(file.failure("rename"))?;
    Ok(Value::Nil)
}

pub(super) fn remove(machine: &mut Machine, file: &Subject) -> Outcome {
    let path = file.resolve(machine)?;
    let count = match machine.options.system.remove_all(&path) {
        Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(0),
        count => count,
    };
    Ok(count.map_err(file.failure("remove"))?.into())
}

pub(super) fn for_each(machine: &mut Machine, file: &Subject) -> Outcome {
    let action = file.argument()?;
    let entries = machine.options.system.list(&file.resolve(machine)?);
    for entry in entries.map_err(file.failure("list"))? {
        let path = paths::text(&Path::new(&file.path).join(entry));
        let path = machine.heap.new_string(path);
        machine.call(action, &[path])?;
    }
    Ok(Value::Nil)
}

pub(super) fn cd(machine: &mut Machine, file: &Subject) -> Outcome {
    let (folder, system) = (file.resolve(machine)?, &machine.options.system);
    let entered = system.kind(&folder).and_then(|kind| match kind {
        Kind::Folder => system.canonical(&folder),
        _ => Err(ErrorKind::NotADirectory.into()),
    });
    machine.folders.working = entered.map_err(file.failure("enter"))?;
    Ok(Value::Nil)
}
