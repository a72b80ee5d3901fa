//! All of the toolkit's `unsafe`: opening a shared library, reading its tables and calling it.
//!
//! The compiler cannot check foreign code, so each block here rests on one promise, made by whoever
//! allowed the library: that it keeps to `methan0l.h`. What can be checked is: the entry symbol,
//! the version, null pointers, kinds, and which library and class an object is of.

use std::cell::RefCell;
use std::collections::HashMap;
use std::error::Error;
use std::ffi::{CStr, c_char, c_void};
use std::path::Path;
use std::rc::{Rc, Weak};

use crate::interface::{self as c, ENTRY_SYMBOL, VERSION};
use crate::{Class, Function, Module, TYPES, Value};

/// What the functions and objects of one library share.
pub(crate) struct Library {
    classes: Vec<(String, Option<c::Release>)>,
    /// By class and address, so that data which are given twice are released once.
    objects: RefCell<HashMap<(usize, *const c_void), Weak<Object>>>,
}

/// A library's data, which it is asked to release when this is dropped.
pub struct Object {
    class: usize,
    data: *const c_void,
    library: Rc<Library>,
}

/// Runs the library's code with all the rights of this process: the caller must have leave to.
pub fn open(path: &Path) -> Result<Module, String> {
    // SAFETY: this runs the library's initialisers, which is what has been allowed.
    let library = unsafe { open_now(path) }.map_err(|error| {
        let cause = error.source().unwrap_or(&error);
        format!("it is not a shared library that this system can load ({cause})")
    })?;
    // It is never closed, since threads or exit handlers of its own may still need its code.
    let library = Box::leak(Box::new(library));
    // SAFETY: the header gives the symbol this type, and every version begins with its number.
    unsafe {
        let entry = library.get::<unsafe extern "C" fn() -> *const c::Module>(ENTRY_SYMBOL);
        let missing = |_| format!("it is not a Methan0l module: it has no `{ENTRY_SYMBOL}`");
        let module = entry.map_err(missing)?();
        match module.cast::<u32>().as_ref() {
            None => Err(format!("its `{ENTRY_SYMBOL}` gave no module")),
            Some(&VERSION) => read_module(&*module),
            Some(other) => Err(format!(
                "it is built for version {other} of the C interface, and this is version {VERSION}"
            )),
        }
    }
}

/// By default Unix would look for a function at its first call, and end the process if it is missing.
unsafe fn open_now(path: &Path) -> Result<libloading::Library, libloading::Error> {
    #[cfg(unix)]
    use libloading::os::unix::{Library, RTLD_LOCAL, RTLD_NOW};
    // SAFETY: as in `open`.
    unsafe {
        #[cfg(unix)]
        return Library::open(Some(path), RTLD_NOW | RTLD_LOCAL).map(Into::into);
        #[cfg(not(unix))]
        libloading::Library::new(path)
    }
}

unsafe fn read_module(module: &c::Module) -> Result<Module, String> {
    // SAFETY: the version is ours, so the tables are as the header describes them.
    unsafe {
        let classes = rows(module.classes, |class| class.constructor.name);
        let library = Rc::new(Library {
            classes: Vec::from_iter(classes.iter().map(|(name, it)| (name.clone(), it.release))),
            objects: RefCell::default(),
        });
        let function = |row: &c::Function, this: Option<&str>| {
            let listed = text(row.parameters);
            let parameters = this.into_iter().chain(listed.split_whitespace());
            library.function(text(row.name), parameters, row.run)
        };
        let functions = |table: *const c::Function, this: Option<&str>| {
            let checked = |(name, row): (String, &c::Function)| match row.run {
                Some(_) => function(row, this),
                None => Err(format!("its function `{name}` has no code")),
            };
            let rows = rows(table, |row| row.name).into_iter();
            rows.map(checked).collect::<Result<Vec<_>, _>>()
        };
        let classes = classes.iter().map(|(name, class)| {
            if TYPES.contains(&&**name) || name == "Nil" {
                return Err(format!("its class `{name}` has the name of a type"));
            }
            Ok(Class {
                constructor: function(&class.constructor, None)?,
                methods: functions(class.methods, Some(name))?,
            })
        });
        let variables = rows(module.variables, |row| row.name).into_iter();
        let variables = variables.map(|(name, row)| Ok((name, library.read(row.value)?)));
        Ok(Module {
            functions: functions(module.functions, None)?,
            classes: classes.collect::<Result<_, _>>()?,
            variables: variables.collect::<Result<_, String>>()?,
            on_load: library.function("on_load".into(), [].into_iter(), module.on_load)?,
        })
    }
}

/// The rows of a table with their names, up to the one that has none.
unsafe fn rows<'a, T>(mut table: *const T, name: fn(&T) -> *const c_char) -> Vec<(String, &'a T)> {
    let mut rows = Vec::new();
    // SAFETY: a table is null, or has such a last row.
    unsafe {
        while let Some(row) = table.as_ref().filter(|row| !name(row).is_null()) {
            rows.push((text(name(row)), row));
            table = table.add(1);
        }
    }
    rows
}

unsafe fn text(start: *const c_char) -> String {
    if start.is_null() {
        return String::new();
    }
    // SAFETY: the names in a table are C strings.
    unsafe { CStr::from_ptr(start) }.to_string_lossy().into()
}

/// The `c::Call` comes first, so that `give` finds the rest from a pointer to it.
#[repr(C)]
struct Pending<'a> {
    call: c::Call,
    library: &'a Rc<Library>,
    result: Result<Value, String>,
}

/// The arguments have the types that `function` has declared.
pub(crate) fn call(function: &Function, arguments: &mut [Value]) -> Result<Value, String> {
    let (library, mut lists) = (&function.library, Vec::new());
    let lent = library.lend(arguments, &mut lists)?;
    let mut pending = Pending {
        call: c::Call {
            arguments: lent.as_ptr(),
            count: lent.len(),
            give,
        },
        library,
        result: Ok(Value::Nil),
    };
    if let Some(run) = function.run {
        // SAFETY: `arguments`, `lists` and `lent` outlive the call, and hold all that it points to.
        unsafe { run((&raw mut pending).cast()) };
    }
    pending.result
}

unsafe extern "C" fn give(call: *mut c::Call, result: c::Value) {
    // SAFETY: a function passes back the pointer that it was called with, before it returns.
    unsafe {
        let pending = &mut *call.cast::<Pending>();
        pending.result = pending.library.read(result);
    }
}

impl Library {
    fn function<'a>(
        self: &Rc<Self>,
        name: String,
        parameters: impl Iterator<Item = &'a str>,
        run: Option<c::Run>,
    ) -> Result<Function, String> {
        let parameters = Vec::from_iter(parameters.map(str::to_owned));
        let is_type = |it: &str| TYPES.contains(&it) || self.classes.iter().any(|own| own.0 == it);
        if let Some(unknown) = parameters.iter().find(|it| !is_type(it)) {
            return Err(format!("its `{name}` takes `{unknown}`, which is no type"));
        }
        Ok(Function {
            name,
            parameters,
            run,
            library: Rc::clone(self),
        })
    }

    /// The values as C sees them. They point into `values` and `lists`.
    fn lend(
        self: &Rc<Self>,
        values: &mut [Value],
        lists: &mut Vec<Vec<c::Value>>,
    ) -> Result<Vec<c::Value>, String> {
        let lend = |value: &mut Value| {
            Ok(match value {
                Value::Nil => c::Value::NIL,
                Value::Int(number) => c::Value::of(c::INT, *number),
                &mut Value::Float(real) => c::Value {
                    real,
                    ..c::Value::of(c::FLOAT, 0)
                },
                Value::Boolean(truth) => c::Value::of(c::BOOLEAN, (*truth).into()),
                Value::Character(byte) => c::Value::of(c::CHARACTER, (*byte).into()),
                Value::String(bytes) => {
                    bytes.push(0);
                    c::Value {
                        length: bytes.len() - 1,
                        ..c::Value::of_parts(c::STRING, bytes)
                    }
                }
                Value::List(elements) => {
                    let elements = self.lend(elements, lists)?;
                    c::Value::of_parts(c::LIST, lists.push_mut(elements))
                }
                Value::Object(object) if Rc::ptr_eq(&object.library, self) => c::Value {
                    data: object.data,
                    ..c::Value::of(c::OBJECT, object.class as i64)
                },
                Value::Object(_) => return Err("this object belongs to another module".into()),
            })
        };
        values.iter_mut().map(lend).collect()
    }

    /// A copy of what the library has given.
    unsafe fn read(self: &Rc<Self>, value: c::Value) -> Result<Value, String> {
        // SAFETY: the kind says what `data` points to.
        unsafe {
            Ok(match value.kind {
                c::NIL => Value::Nil,
                c::INT => Value::Int(value.integer),
                c::FLOAT => Value::Float(value.real),
                c::BOOLEAN => Value::Boolean(value.integer != 0),
                c::CHARACTER => Value::Character(value.integer as u8),
                c::STRING => Value::String(parts(&value).to_vec()),
                c::LIST => {
                    let elements = parts(&value).iter().map(|&element| self.read(element));
                    Value::List(elements.collect::<Result<_, _>>()?)
                }
                c::OBJECT if value.data.is_null() => Value::Nil,
                c::OBJECT => Value::Object(self.object(value.integer, value.data)?),
                c::ERROR => return Err(String::from_utf8_lossy(parts(&value)).into()),
                kind => {
                    return Err(format!(
                        "the module gave a value of the unknown kind {kind}"
                    ));
                }
            })
        }
    }

    fn object(self: &Rc<Self>, row: i64, data: *const c_void) -> Result<Rc<Object>, String> {
        let class = (usize::try_from(row).ok()).filter(|&row| row < self.classes.len());
        let class = class.ok_or_else(|| format!("the module has no class in row {row}"))?;
        let mut objects = self.objects.borrow_mut();
        let known = objects.entry((class, data)).or_default();
        let object = known.upgrade().unwrap_or_else(|| {
            Rc::new(Object {
                class,
                data,
                library: Rc::clone(self),
            })
        });
        *known = Rc::downgrade(&object);
        Ok(object)
    }
}

unsafe fn parts<T>(value: &c::Value) -> &[T] {
    if value.data.is_null() {
        return &[];
    }
    // SAFETY: a String or a List has `length` parts at `data`.
    unsafe { std::slice::from_raw_parts(value.data.cast(), value.length) }
}

impl Object {
    /// Its row among the module's classes.
    pub fn class(&self) -> usize {
        self.class
    }

    pub(crate) fn class_name(&self) -> &str {
        &self.library.classes[self.class].0
    }
}

impl Drop for Object {
    fn drop(&mut self) {
        let key = (self.class, self.data);
        self.library.objects.borrow_mut().remove(&key);
        if let Some(release) = self.library.classes[self.class].1 {
            // SAFETY: the library gave these data for this class, and nothing else holds them.
            unsafe { release(self.data.cast_mut()) };
        }
    }
}
