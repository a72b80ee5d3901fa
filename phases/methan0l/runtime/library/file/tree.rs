//! The methods of File that look at, or rearrange, files and folders.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::{Subject, shown};
use crate::runtime::Interpreter;
use crate::runtime::native::Outcome;
use crate::runtime::value::Value;
use base::source::system::{Kind, System, if_possible};

pub(super) fn size(interpreter: &mut Interpreter, file: &Subject) -> Outcome {
    let kind = interpreter.options.system.kind(&file.resolve(interpreter)?);
    let size = kind.and_then(|kind| match kind {
        Kind::File { size } => Ok(size as i64),
        Kind::Folder => Err(ErrorKind::IsADirectory.into()),
        Kind::Device => Ok(0),
    });
    Ok(size.map_err(file.failure("measure"))?.into())
}

pub(super) fn equivalent(interpreter: &mut Interpreter, file: &Subject) -> Outcome {
    let (one, other) = (file.resolve(interpreter)?, file.other(interpreter)?);
    let is_same = if_possible(interpreter.options.system.is_same(&one, &other))?;
    Ok((is_same == Some(true)).into())
}

pub(super) fn mkdirs(interpreter: &mut Interpreter, file: &Subject) -> Outcome {
    let path = file.resolve(interpreter)?;
    (interpreter.options.system.create_folders(&path)).map_err(file.failure("create"))?;
    Ok(Value::Nil)
}

pub(super) fn copy_to(interpreter: &mut Interpreter, file: &Subject) -> Outcome {
    let (source, target) = (file.resolve(interpreter)?, file.other(interpreter)?);
    copy(&*interpreter.options.system, &source, target).map_err(file.failure("copy"))?;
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

pub(super) fn rename(interpreter: &mut Interpreter, file: &Subject) -> Outcome {
    let (from, to) = (file.resolve(interpreter)?, file.other(interpreter)?);
    (interpreter.options.system.rename(&from, &to)).map_err(file.failure("rename"))?;
    Ok(Value::Nil)
}

pub(super) fn remove(interpreter: &mut Interpreter, file: &Subject) -> Outcome {
    let path = file.resolve(interpreter)?;
    let count = match interpreter.options.system.remove_all(&path) {
        Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(0),
        count => count,
    };
    Ok(count.map_err(file.failure("remove"))?.into())
}

pub(super) fn for_each(interpreter: &mut Interpreter, file: &Subject) -> Outcome {
    let action = file.argument()?;
    let entries = interpreter.options.system.list(&file.resolve(interpreter)?);
    for entry in entries.map_err(file.failure("list"))? {
        let path = interpreter
            .heap
            .new_string(shown(&Path::new(&file.path).join(entry)));
        interpreter.call(action, &[path])?;
    }
    Ok(Value::Nil)
}

pub(super) fn cd(interpreter: &mut Interpreter, file: &Subject) -> Outcome {
    let (folder, system) = (file.resolve(interpreter)?, &interpreter.options.system);
    let entered = system.kind(&folder).and_then(|kind| match kind {
        Kind::Folder => system.canonical(&folder),
        _ => Err(ErrorKind::NotADirectory.into()),
    });
    interpreter.folders.working = entered.map_err(file.failure("enter"))?;
    Ok(Value::Nil)
}
