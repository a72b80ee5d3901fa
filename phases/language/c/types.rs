//! What a declared type means to the evaluator: a first value, a conversion and a size.

use std::rc::Rc;

use super::evaluator::Evaluator;
use super::expression::{Operand, decayed};
use super::memory::{Key, Object, Place, Shape, Value};
use super::tree::{Expression, ExpressionKind as Kind, Type, Variable};

impl<'a> Evaluator<'a> {
    /// The first value of a variable. What has no initialiser is zero.
    pub(super) fn initial(&mut self, of_type: &'a Type, given: Option<&'a Expression>) -> Value {
        self.step(|this| match (given.map(|it| &it.kind), of_type) {
            (None, _) => this.aggregate(of_type, &[]),
            (Some(Kind::List(items)), _) => this.aggregate(of_type, items),
            (Some(Kind::Text(text)), Type::Array(..)) => {
                this.uses.texts.insert(text.clone());
                Value::characters(Shape::Array, Some(text))
            }
            _ => {
                let value = given.map(|given| this.value(given));
                this.convert(of_type, value.unwrap_or_default())
            }
        })
    }

    fn aggregate(&mut self, of_type: &'a Type, items: &'a [Expression]) -> Value {
        let (shape, element) = match of_type {
            Type::Array(element, _) => (Shape::Array, &**element),
            Type::Named(name, _) if self.program.structs.contains_key(name) => {
                let fields = self.program.structs[name].iter().enumerate();
                let fields = fields.map(|(index, field)| {
                    let given = items.get(index).or(field.initialiser.as_ref());
                    (&*field.name, self.initial(&field.of_type, given))
                });
                return record(fields);
            }
            Type::Named(name, arguments) => {
                match (name.trim_start_matches("unordered_"), &arguments[..]) {
                    ("string", _) if items.is_empty() => {
                        return Value::characters(Shape::Text, Some(&[]));
                    }
                    ("vector" | "stack" | "set" | "deque" | "list", [element]) => {
                        (Shape::List, element)
                    }
                    ("pair", [first, second]) => return self.pair([first, second], items),
                    ("map", [first, second]) => {
                        let pairs = Vec::from_iter(items.iter().map(|item| match &item.kind {
                            Kind::List(pair) | Kind::Call(_, pair) => {
                                self.pair([first, second], pair)
                            }
                            _ => Value::Unknown,
                        }));
                        return Value::object(Shape::Map, pairs, self.pair([first, second], &[]));
                    }
                    _ if items.len() == 1 => return self.initial(of_type, items.first()),
                    _ => return Value::Unknown,
                }
            }
            _ if items.is_empty() => return Value::Integer(0),
            _ => return self.initial(of_type, items.first()),
        };
        let values = Vec::from_iter(items.iter().map(|item| self.initial(element, Some(item))));
        Value::object(shape, values, self.initial(element, None))
    }

    fn pair(&mut self, types: [&'a Type; 2], items: &'a [Expression]) -> Value {
        let values = [0, 1].map(|index| self.initial(types[index], items.get(index)));
        record(["first", "second"].into_iter().zip(values))
    }

    /// The place of a parameter or a reference that is given `operand`.
    pub(super) fn bind(&mut self, variable: &'a Variable, operand: Operand) -> Place {
        if let (Type::Reference(_), Some(place)) = (&variable.of_type, &operand.0)
            && self.world.memory.variables.contains_key(&place.root)
            && !matches!(operand.1, Value::Pointer(_))
            && operand.1.shape() != Some(Shape::Array)
        {
            return place.clone();
        }
        let value = self.convert(&variable.of_type, decayed(operand));
        self.world.memory.make(value)
    }

    pub(super) fn convert(&mut self, of_type: &Type, value: Value) -> Value {
        match (of_type, &value) {
            (Type::Reference(target), _) => self.convert(target, value),
            (Type::Integer { bits: 1, .. }, _) => Value::of_truth(value.truth()),
            (&Type::Integer { bits, is_signed }, &Value::Integer(number)) => {
                let spare = 64 - u32::from(bits);
                match is_signed {
                    true => Value::Integer(number << spare >> spare),
                    false => (i64::try_from((number as u64) << spare >> spare).ok()).into(),
                }
            }
            (Type::Named(name, _), _) if name == "string" || name == "string_view" => {
                self.string(&value)
            }
            (Type::Named(name, _), _) if name == "float" || name == "double" => Value::Unknown,
            _ => value,
        }
    }

    /// `sizeof` of a variable, or of an element of one.
    pub(super) fn size_of_operand(&mut self, operand: &'a Expression) -> Option<i64> {
        let (whole, is_element) = match &operand.kind {
            Kind::Index(whole, _) => (&**whole, true),
            _ => (operand, false),
        };
        let Kind::Name(name) = &whole.kind else {
            return None;
        };
        let value = self.name(name).1;
        match (&self.variable(name)?.of_type, is_element) {
            (of_type, false) => self.size_of(of_type, &value),
            (Type::Array(element, _), true) => self.size_of(element, &Value::Unknown),
            _ => None,
        }
    }

    /// Any named type counts as a word, which is enough to tell the length of a table.
    pub(super) fn size_of(&mut self, of_type: &'a Type, value: &Value) -> Option<i64> {
        let count = match (of_type, value) {
            (Type::Integer { bits, .. }, _) => return Some(bits.div_ceil(8).into()),
            (Type::Array(_, Some(count)), _) => self.value(count).number()?,
            (Type::Array(_, None), Value::Object(array)) => array.items.len() as i64,
            (Type::Array(..), _) => return None,
            _ => return Some(8),
        };
        let Type::Array(element, _) = of_type else {
            return None;
        };
        count.checked_mul(self.size_of(element, &Value::Unknown)?)
    }
}

fn record<'n>(fields: impl Iterator<Item = (&'n str, Value)>) -> Value {
    let items = fields.map(|(name, value)| (Key::Field(name.into()), value));
    Value::Object(Rc::new(Object {
        shape: Shape::Struct,
        items: items.collect(),
        rest: Value::Unknown,
    }))
}
