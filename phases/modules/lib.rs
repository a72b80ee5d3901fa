//! Loads a Methan0l module from a shared library, through the C interface of `methan0l.h`.
//!
//! It is a crate of its own because it needs `unsafe`, all of which is in `foreign`. This file
//! checks a script's arguments, so that no script can hand C a pointer of the wrong type.

#[allow(unsafe_code)]
mod foreign;
pub mod interface;

use std::rc::Rc;

pub use foreign::{Object, open};

/// What a shared library has declared.
pub struct Module {
    pub functions: Vec<Function>,
    pub variables: Vec<(String, Value)>,
    pub classes: Vec<Class>,
    pub on_load: Function,
}

pub struct Class {
    /// It has the name of the class.
    pub constructor: Function,
    pub methods: Vec<Function>,
}

pub struct Function {
    pub name: String,
    /// The names of their types. A method's object is the first.
    pub parameters: Vec<String>,
    run: Option<interface::Run>,
    library: Rc<foreign::Library>,
}

pub enum Value {
    Nil,
    Int(i64),
    Float(f64),
    Boolean(bool),
    Character(u8),
    String(Vec<u8>),
    List(Vec<Value>),
    Object(Rc<Object>),
}

const ANY: &str = "Any";
const TYPES: [&str; 7] = [
    "Int",
    "Float",
    "Boolean",
    "Character",
    "String",
    "List",
    ANY,
];

impl Function {
    /// The result, or the text to throw. A function without code gives nil.
    pub fn call(&self, mut arguments: Vec<Value>) -> Result<Value, String> {
        for (index, wanted) in self.parameters.iter().enumerate() {
            let found = match arguments.get(index) {
                None => "nothing",
                Some(_) if wanted == ANY => continue,
                Some(&Value::Int(number)) if wanted == "Float" => {
                    arguments[index] = Value::Float(number as f64);
                    continue;
                }
                Some(value) => value.type_name(),
            };
            if found != wanted {
                let (name, number) = (&self.name, index + 1);
                return Err(format!(
                    "argument {number} of `{name}`: expected {wanted}, found {found}"
                ));
            }
        }
        foreign::call(self, &mut arguments)
    }
}

impl Value {
    fn type_name(&self) -> &str {
        match self {
            Self::Nil => "Nil",
            Self::Int(_) => "Int",
            Self::Float(_) => "Float",
            Self::Boolean(_) => "Boolean",
            Self::Character(_) => "Character",
            Self::String(_) => "String",
            Self::List(_) => "List",
            Self::Object(object) => object.class_name(),
        }
    }
}
