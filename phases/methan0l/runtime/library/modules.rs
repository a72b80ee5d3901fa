//! The global functions that find and run other files, and that tell how this one was launched.

use std::env::consts::DLL_EXTENSION;
use std::fmt::Display;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

#[cfg(feature = "native-modules")]
use super::shared::open as open_shared;
use crate::runtime::{Machine, Native, Outcome, Unwind, Value, paths, text};
use base::source::Source;
use base::source::names::quoted;
use base::source::system::{Access, Kind, Real, System, absolute, if_possible};
use exec::Loader;
use language::Language;
use language::builtin::METHAN0L;

pub(super) const FUNCTIONS: &[Native] = &[
    Native::new("load", 1, load),
    Native::new("resolve_module", 1, resolve_module),
    Native::new("get_launch_args", 0, get_launch_arguments),
];

const EXTENSION: &str = "mt0";

fn load(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let written = text::text(machine, arguments[0])?;
    if let Some(module) = machine.modules.registered.get(&written[..]).cloned() {
        return machine.run_native_module(&module);
    }
    let name = String::from_utf8_lossy(&written);
    let path = find(machine, &written)?.ok_or_else(|| failure(&name, "there is no such module"))?;
    load_file(machine, &name, &path, machine.options.loader.clone())
}

/// The commands' libraries serve every language on this machine, so they are plain Methan0l.
pub(in crate::runtime) fn load_library(machine: &mut Machine, path: &Path) -> Outcome {
    let plain = |source: &Source| {
        let language = Language::built_in(&METHAN0L)?;
        let tree = parse::parse(&lex::lex(source, &language), &language);
        rpn::rpn(&tree, &language, Some(crate::translate))
    };
    let hosts = (machine.options.loader.clone()).filter(|_| machine.modules.has_host);
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    load_file(machine, &name, path, hosts.or(Some(Loader::new(plain))))
}

fn load_file(machine: &mut Machine, name: &str, path: &Path, loader: Option<Loader>) -> Outcome {
    if is_shared(path) {
        return load_shared(machine, name, path);
    }
    let loader =
        loader.ok_or_else(|| failure(name, "this run has no means to compile a module"))?;
    let opened = system_of(machine, path).open(path, Access::Read);
    let mut text = opened.map_err(|cause| failure(name, cause))?;
    let file = loader.0(path, &mut text).map_err(|error| failure(name, error.message()))?;
    machine.run_module(&file)
}

fn load_shared(machine: &mut Machine, name: &str, path: &Path) -> Outcome {
    if !machine.options.allows_native() {
        let leave = match machine.modules.has_host {
            true => "`Options::allow_native`",
            false => "`--allow-native`, which `run`, `repl` and `exec-phase` take",
        };
        let cause = format!("it is a shared library, and to run its code needs {leave}");
        return Err(failure(name, cause));
    }
    let path = Real.canonical(path).map_err(|cause| failure(name, cause))?;
    if !machine.modules.opened.contains_key(&path) {
        let module = Rc::new(open_shared(machine, &path)?);
        machine.modules.opened.insert(path.clone(), module);
    }
    machine.run_native_module(&Rc::clone(&machine.modules.opened[&path]))
}

#[cfg(not(feature = "native-modules"))]
fn open_shared(_: &mut Machine, path: &Path) -> Outcome<crate::runtime::machine::NativeModule> {
    let cause = "shared libraries need a build with the Cargo feature `native-modules`";
    Err(failure(&paths::text(path), cause))
}

fn failure(name: &str, cause: impl Display) -> Unwind {
    Unwind::error(format!("cannot load {}: {cause}", quoted(name)))
}

/// A module of the host's has no file, and yields its name.
fn resolve_module(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let written = text::text(machine, arguments[0])?;
    if machine.modules.registered.contains_key(&written[..]) {
        return Ok(machine.heap.new_string(written));
    }
    let path = find(machine, &written)?.unwrap_or_default();
    Ok(machine.heap.new_string(paths::text(&path)))
}

/// A script as written, or else among the toolkit's own; and only then a shared library.
fn find(machine: &Machine, written: &[u8]) -> Outcome<Option<PathBuf>> {
    let near = paths::resolve(machine, written)?;
    let installed = paths::resolve(machine, &[b"$:/modules/", written].concat())?;
    let places = [near, installed];
    let scripts = places.iter().flat_map(|path| {
        let [beside, inside] = candidates(path, EXTENSION);
        [path.clone(), beside, inside]
    });
    let shared = (places.iter()).flat_map(|path| candidates(path, DLL_EXTENSION));
    for file in scripts.chain(shared) {
        if let Some(Kind::File { .. }) = if_possible(system_of(machine, &file).kind(&file))? {
            return Ok(Some(absolute(&file)));
        }
    }
    Ok(None)
}

/// What a run imports at its start, in order of name. An editor's hidden files are left out.
pub(in crate::runtime) fn libraries(machine: &Machine) -> Outcome<Vec<PathBuf>> {
    let folder = paths::home(machine).join("libraries");
    let is_folder = |path: &Path| matches!(Real.kind(path), Ok(Kind::Folder));
    // If the binary cannot be found, the path is relative, and would be in the working folder.
    if !(machine.options.allows_files() && folder.is_absolute() && is_folder(&folder)) {
        return Ok(Vec::new());
    }
    let names = Real.list_to(&folder, 1);
    let mut names = names.map_err(|cause| failure(&paths::text(&folder), cause))?;
    names.retain(|name| {
        let is_wanted = name.extension().is_some_and(|own| own == EXTENSION)
            || is_shared(name) && machine.options.allows_native();
        is_wanted && !paths::text(name).starts_with('.') && !is_folder(&folder.join(name))
    });
    Ok(names.iter().map(|name| folder.join(name)).collect())
}

fn is_shared(path: &Path) -> bool {
    path.extension().is_some_and(|own| own == DLL_EXTENSION)
}

/// Even a run that is kept in a scratch folder may read the toolkit's own modules and libraries.
fn system_of<'a>(machine: &'a Machine, module: &Path) -> &'a dyn System {
    let home = paths::home(machine);
    let below = |folder| module.strip_prefix(home.join(folder)).ok();
    match below("modules").or_else(|| below("libraries")) {
        Some(name) if name.components().all(|part| part != Component::ParentDir) => &Real,
        _ => &*machine.options.system,
    }
}

/// `p.EXTENSION`, and `p/p.EXTENSION`.
fn candidates(path: &Path, extension: &str) -> [PathBuf; 2] {
    let beside = path.with_added_extension(extension);
    let inside = path.join(beside.file_name().unwrap_or_default());
    [beside, inside]
}

fn get_launch_arguments(machine: &mut Machine, _: &[Value]) -> Outcome {
    let program = machine.folders.main.join(machine.program_name());
    let mut arguments = vec![machine.heap.new_string(paths::text(&program))];
    for argument in &machine.options.arguments {
        arguments.push(machine.heap.new_string(argument.as_str()));
    }
    Ok(machine.heap.new_list(arguments))
}
