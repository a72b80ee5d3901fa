//! The methods of File that look at, or rearrange, files and folders.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::{Subject, shown};
use crate::exec::dynamic::native::Outcome;
use crate::exec::dynamic::value::Value;
use crate::exec::dynamic::{Interpreter, paths};

pub(super) fn size(interpreter: &mut Interpreter, file: &Subject) -> Outcome {
    let size =
        fs::metadata(file.resolve(interpreter)?).and_then(|metadata| match metadata.is_dir() {
            true => Err(io::ErrorKind::IsADirectory.into()),
            false => Ok(metadata.len() as i64),
        });
    Ok(size.map_err(file.failure("measure"))?.into())
}

pub(super) fn equivalent(interpreter: &mut Interpreter, file: &Subject) -> Outcome {
    Ok(is_same(&file.resolve(interpreter)?, &file.other(interpreter)?).into())
}

pub(super) fn mkdirs(interpreter: &mut Interpreter, file: &Subject) -> Outcome {
    fs::create_dir_all(file.resolve(interpreter)?).map_err(file.failure("create"))?;
    Ok(Value::Nil)
}

pub(super) fn copy_to(interpreter: &mut Interpreter, file: &Subject) -> Outcome {
    copy(&file.resolve(interpreter)?, file.other(interpreter)?).map_err(file.failure("copy"))?;
    Ok(Value::Nil)
}

/// A file that is copied to a folder goes inside it.
fn copy(source: &Path, mut target: PathBuf) -> io::Result<()> {
    if !source.is_dir() && target.is_dir() {
        target.push(source.file_name().unwrap_or_default());
    }
    if target.as_os_str().is_empty() || is_same(source, &target) {
        return Err(io::Error::other("the copy needs a path of its own"));
    }
    if !source.is_dir() {
        return fs::copy(source, target).map(drop);
    }
    let entries = below(source)?;
    fs::create_dir_all(&target)?;
    for entry in entries {
        let (from, to) = (source.join(&entry), target.join(&entry));
        if from.is_dir() {
            fs::create_dir_all(to)?;
        } else {
            copy(&from, to)?;
        }
    }
    Ok(())
}

pub(super) fn rename(interpreter: &mut Interpreter, file: &Subject) -> Outcome {
    fs::rename(file.resolve(interpreter)?, file.other(interpreter)?)
        .map_err(file.failure("rename"))?;
    Ok(Value::Nil)
}

pub(super) fn remove(interpreter: &mut Interpreter, file: &Subject) -> Outcome {
    // Without its final separator, a link to a folder is removed and not followed.
    let path: PathBuf = file.resolve(interpreter)?.components().collect();
    let count = match fs::symlink_metadata(&path) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(0),
        Ok(metadata) if metadata.is_dir() => {
            below(&path).and_then(|entries| fs::remove_dir_all(&path).map(|()| entries.len() + 1))
        }
        _ => fs::remove_file(&path).map(|()| 1),
    };
    Ok(count.map_err(file.failure("remove"))?.into())
}

pub(super) fn for_each(interpreter: &mut Interpreter, file: &Subject) -> Outcome {
    let action = file.argument()?;
    for entry in below(&file.resolve(interpreter)?).map_err(file.failure("list"))? {
        let path = interpreter
            .heap
            .new_string(shown(&Path::new(&file.path).join(entry)));
        interpreter.call(action, &[path])?;
    }
    Ok(Value::Nil)
}

pub(super) fn cd(interpreter: &mut Interpreter, file: &Subject) -> Outcome {
    let folder = file.resolve(interpreter)?;
    fs::read_dir(&folder).map_err(file.failure("enter"))?;
    interpreter.folders.working =
        fs::canonicalize(&folder).unwrap_or_else(|_| paths::absolute(&folder));
    Ok(Value::Nil)
}

/// All that a folder holds at any depth, relative to it and sorted. Links are not followed.
fn below(root: &Path) -> io::Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    let mut unread = vec![PathBuf::new()];
    while let Some(folder) = unread.pop() {
        for entry in fs::read_dir(root.join(&folder))? {
            let entry = entry?;
            let path = folder.join(entry.file_name());
            if entry.file_type()?.is_dir() {
                unread.push(path.clone());
            }
            found.push(path);
        }
    }
    found.sort();
    Ok(found)
}

fn is_same(one: &Path, other: &Path) -> bool {
    same_file::is_same_file(one, other).unwrap_or(false)
}
