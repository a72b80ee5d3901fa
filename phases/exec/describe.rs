//! Spells a value for a person, in traces, messages and run files. A long one is cut short.

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use super::Stop;
use super::any::{Any, Decoded, Kind, Symbol};
use super::memory::{Extent, Memory, Pointer};
use super::value::Value;
use base::source::limits;
use base::words::{Ordinal, Program, Shape, Type, TypeId, text};

pub(super) struct Describer<'a> {
    program: &'a Program<'a>,
    memory: &'a Memory<'a>,
    reads: RefCell<Vec<Extent>>,
    /// The length after which the text is cut.
    most: usize,
}

/// A tagged value or a map whose parts are being spelled.
struct Open<'a> {
    any: Any,
    /// Each with what stands before it.
    parts: Box<dyn Iterator<Item = (&'static str, Any)> + 'a>,
    closing: &'static str,
}

impl<'a> Describer<'a> {
    pub fn new(program: &'a Program<'a>, memory: &'a Memory<'a>) -> Self {
        Self {
            program,
            memory,
            reads: RefCell::default(),
            most: limits::SHOWN_VALUE,
        }
    }

    /// As `print` spells it, which only the limit on memory can stop.
    pub fn in_full(
        program: &'a Program<'a>,
        memory: &'a Memory<'a>,
        value: &Value,
    ) -> Result<String, Stop> {
        let mut describer = Self::new(program, memory);
        describer.most = usize::MAX;
        let shown = describer.describe(value, None);
        memory.expect_room(shown.len()).map(|()| shown)
    }

    /// The memory that the texts so far were made from.
    pub fn reads(self) -> Vec<Extent> {
        self.reads.into_inner()
    }

    pub fn note_read(&self, at: Pointer, length: usize) {
        if self.memory.writes.is_none() {
            return;
        }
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
            (Value::Set(set), Some(&Shape::Set { of: Some(of), .. })) => set.spell(|member| {
                let member = Value::from_bits(member.into(), types.kind(of), None);
                self.describe(&member, Some(of))
            }),
            (Value::Set(set), _) => set.spell(|member| member.to_string()),
            (&Value::Any(any), _) => return self.add_any(shown, any),
            (Value::List(items), _) => {
                return self.add_all(shown, items, |shown, item| self.add(shown, item, None));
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
            (Value::Big(big), _) if big.bits().div_ceil(8) > self.most as u64 => {
                format!("a number of {} bits", big.bits())
            }
            _ => value.printed(&self.program.file.settings),
        };
        shown.push_str(&piece);
    }

    /// `[1, 2]`, `pair(1, nil)` or `{:x: 1}`. A value that lies within itself is `…` there.
    ///
    /// A stack takes the place of recursion, since data may nest to any depth.
    fn add_any(&self, shown: &mut String, whole: Any) {
        let (mut stack, mut enclosing) = (Vec::<Open>::new(), FxHashSet::default());
        let mut next = Some(("", whole));
        loop {
            match next {
                Some((before, _)) if self.is_cut(shown) => return shown.extend([before, "…"]),
                Some((before, any)) if enclosing.contains(&any) => shown.extend([before, "…"]),
                Some((before, any)) => {
                    shown.push_str(before);
                    if let Some(open) = self.start_any(shown, any) {
                        enclosing.insert(any);
                        stack.push(open);
                    }
                }
                None => {
                    if let Some(done) = stack.pop() {
                        enclosing.remove(&done.any);
                        shown.push_str(done.closing);
                    }
                }
            }
            let Some(open) = stack.last_mut() else { return };
            next = open.parts.next();
        }
    }

    /// Spells a value up to its parts, and gives those if it can have any.
    fn start_any(&self, shown: &mut String, any: Any) -> Option<Open<'a>> {
        let (memory, encoding) = (self.memory, self.program.file.string_encoding());
        let comma = |index: usize| if index > 0 { ", " } else { "" };
        let spelled = |symbol| text::spell_symbol(memory.name_of(symbol), encoding);
        match any.decode() {
            Decoded::Block(Kind::Tagged, block) => {
                self.note_read(block, limits::BLOCK_BYTES);
                let (opening, closing) = match memory.tag_of(any) {
                    Symbol::LIST => ("[".to_owned(), "]"),
                    tag => (format!("{}(", &spelled(tag)[1..]), ")"),
                };
                shown.push_str(&opening);
                let parts = memory.parts(any)?.enumerate();
                let parts = Box::new(parts.map(move |(index, part)| (comma(index), part)));
                return Some(Open {
                    any,
                    parts,
                    closing,
                });
            }
            Decoded::Block(Kind::Map, block) => {
                self.note_read(block, limits::BLOCK_BYTES);
                shown.push('{');
                let entry = move |(index, [key, value]): (usize, [Any; 2])| {
                    [(comma(index), key), (": ", value)]
                };
                let parts = Box::new(memory.map_entries(block).enumerate().flat_map(entry));
                return Some(Open {
                    any,
                    parts,
                    closing: "}",
                });
            }
            Decoded::Block(Kind::Function, _) => {
                let (routine, _) = memory.function(any)?;
                shown.extend(["<function ", self.program.routine(routine).name, ">"]);
            }
            Decoded::Block(Kind::Text, _) => shown.push_str(&self.quote(memory.string(any)?)),
            Decoded::Symbol(symbol) => shown.push_str(&spelled(symbol)),
            Decoded::Nil => shown.push_str("nil"),
            _ => {
                let mut scalar = any.into();
                memory.unpack(&mut scalar);
                self.add(shown, &scalar, None);
            }
        }
        None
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
            Shape::Record(record) => self.add_all(shown, &record.fields, |shown, field| {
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
        self.add_all(shown, 0..elements.count, |shown, index| {
            self.add_place(shown, elements.at(index), elements.of)
        });
    }

    /// Shared parts can make the full text of a small value longer than any memory.
    fn is_cut(&self, shown: &str) -> bool {
        match self.most {
            usize::MAX => self.memory.expect_room(shown.len()).is_err(),
            most => shown.len() > most,
        }
    }

    /// `(a, b, …)`
    fn add_all<T>(
        &self,
        shown: &mut String,
        items: impl IntoIterator<Item = T>,
        add: impl Fn(&mut String, T),
    ) {
        shown.push('(');
        for (index, item) in items.into_iter().enumerate() {
            shown.push_str(if index > 0 { ", " } else { "" });
            if self.is_cut(shown) {
                shown.push('…');
                break;
            }
            add(shown, item);
        }
        shown.push(')');
    }

    fn quote(&self, bytes: &[u8]) -> String {
        let start = &bytes[..bytes.len().min(self.most)];
        text::spell(start, self.program.file.string_encoding())
            + if start.len() < bytes.len() { "…" } else { "" }
    }
}

/// A member of an enumeration by its name, and any other ordinal by its number.
pub(super) fn spell_ordinal(number: i128, range: &Ordinal) -> String {
    (range.member(number)).map_or_else(|| number.to_string(), str::to_owned)
}
