//! Spells a value for a person, in traces, messages and run files. A long one is cut short.

use std::cell::RefCell;

use super::memory::{Extent, Memory, Pointer};
use super::value::Value;
use base::source::limits;
use base::words::{Ordinal, Program, Shape, Type, TypeId, text};

pub(super) struct Describer<'a> {
    program: &'a Program<'a>,
    memory: &'a Memory<'a>,
    reads: RefCell<Vec<Extent>>,
}

impl<'a> Describer<'a> {
    pub fn new(program: &'a Program<'a>, memory: &'a Memory<'a>) -> Self {
        Self {
            program,
            memory,
            reads: RefCell::default(),
        }
    }

    /// The memory that the texts so far were made from.
    pub fn reads(self) -> Vec<Extent> {
        self.reads.into_inner()
    }

    pub fn note_read(&self, at: Pointer, length: usize) {
        let (block, bytes) = at.extent(length);
        let mut reads = self.reads.borrow_mut();
        match reads.last_mut() {
            Some((last, read)) if *last == block => {
                *read = read.start.min(bytes.start)..read.end.max(bytes.end)
            }
            _ => reads.push((block, bytes)),
        }
    }

    /// `declared` names the members of an enumeration.
    pub fn describe(&self, value: &Value, declared: Option<TypeId>) -> String {
        let mut shown = String::new();
        self.add(&mut shown, value, declared);
        shown
    }

    /// Every level adds to `shown`, so its bound also ends a dynamic array that holds itself.
    fn add(&self, shown: &mut String, value: &Value, declared: Option<TypeId>) {
        let types = &self.program.types;
        let shape = declared.map(|id| types.shape(id));
        let piece = match (value, shape) {
            (&Value::Int(int), Some(Shape::Ordinal(range))) => spell_ordinal(int.into(), range),
            (Value::Text(_) | Value::Char(_), _) => self.quote(value.as_text().unwrap_or_default()),
            (Value::Set(set), Some(&Shape::Set(Some(of)))) => set.spell(|member| {
                let member = Value::from_bits(member.into(), types.kind(of), None);
                self.describe(&member, Some(of))
            }),
            (Value::Set(set), _) => set.spell(|member| member.to_string()),
            (Value::List(items), _) => {
                return add_all(shown, items, |shown, item| self.add(shown, item, None));
            }
            (Value::Pointer(Pointer::NIL) | Value::Routine(0), _) => "nil".to_owned(),
            (Value::Pointer(pointer), _) => format!("^{}", pointer.block()),
            (Value::File(number), _) => format!("file {number}"),
            (&Value::Routine(bits), _) => {
                let routine = self.program.routines.get(bits as u32 as usize);
                format!("@{}", routine.map_or("?", |routine| routine.name))
            }
            (&Value::Type(id), _) => types.name(id).to_owned(),
            (&Value::Place(at, id), _) => return self.add_place(shown, at, id),
            (Value::Array(..), _) => return self.add_elements(shown, value),
            // Printing all of a long number at each step of a trace would take too long.
            (Value::Big(big), _) if big.bits() > 8 * limits::SHOWN_VALUE as u64 => {
                format!("a number of {} bits", big.bits())
            }
            _ => value.printed(&self.program.file.settings),
        };
        shown.push_str(&piece);
    }

    fn add_place(&self, shown: &mut String, at: Pointer, id: TypeId) {
        let types = &self.program.types;
        let shape = types.shape(id);
        if !matches!(shape, Shape::Record(_) | Shape::Array { .. }) {
            self.note_read(at, types.size(id) as usize);
        }
        if let (Shape::LongString, Some(text)) = (shape, self.memory.read_pointer(at)) {
            self.note_read(text, limits::SHOWN_VALUE + 1);
        }
        match shape {
            Shape::Record(record) => add_all(shown, &record.fields, |shown, field| {
                shown.extend([field.name, ": "]);
                self.add_place(shown, at.plus(field.offset as usize), field.of);
            }),
            Shape::Array { .. } => self.add_elements(shown, &Value::Place(at, id)),
            _ if types.kind(id) == Type::Text => match self.memory.text_at(at, id) {
                Ok(text) => shown.push_str(&self.quote(text)),
                Err(_) => shown.push('?'),
            },
            _ => self.add(
                shown,
                &self.memory.load(at, id).unwrap_or_default(),
                Some(id),
            ),
        }
    }

    fn add_elements(&self, shown: &mut String, array: &Value) {
        let Ok(elements) = self.memory.elements(array) else {
            return shown.push('?');
        };
        add_all(shown, 0..elements.count, |shown, index| {
            self.add_place(shown, elements.at(index), elements.of)
        });
    }

    fn quote(&self, bytes: &[u8]) -> String {
        let start = &bytes[..bytes.len().min(limits::SHOWN_VALUE)];
        text::spell(start, self.program.file.string_encoding())
            + if start.len() < bytes.len() { "…" } else { "" }
    }
}

/// A member of an enumeration by its name, and any other ordinal by its number.
pub(super) fn spell_ordinal(number: i128, range: &Ordinal) -> String {
    (range.member(number)).map_or_else(|| number.to_string(), str::to_owned)
}

/// `(a, b, …)`
fn add_all<T>(
    shown: &mut String,
    items: impl IntoIterator<Item = T>,
    add: impl Fn(&mut String, T),
) {
    shown.push('(');
    for (index, item) in items.into_iter().enumerate() {
        shown.push_str(if index > 0 { ", " } else { "" });
        if shown.len() > limits::SHOWN_VALUE {
            shown.push('…');
            break;
        }
        add(shown, item);
    }
    shown.push(')');
}
