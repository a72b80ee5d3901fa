//! The blocks behind an [`Any`], and the names behind symbols.
//!
//! | Kind | Its block |
//! |---|---|
//! | A string | Its bytes, which never change |
//! | An int that is not small | Its 8 bytes, or else [`Outside::Big`] |
//! | A tagged value | A word for the tag, and one for each part |
//! | A function | A word each for the routine, the name and the address of every cell |
//! | A map | See [`maps`](super::maps) |

use super::{Life, Memory, OVERHEAD, Outside, Pointer, WORD};
use crate::Stop;
use crate::any::{Any, Decoded, Kind, Symbol};
use crate::value::Value;
use base::words::{ConstantId, Literal, RoutineId, Type, TypeId};

impl Memory<'_> {
    /// A value as one word, with a new block if it needs one.
    #[inline]
    pub fn pack(&mut self, value: &Value) -> Result<Any, Stop> {
        Ok(match *value {
            Value::Any(any) => any,
            Value::Int(int) if let Some(small) = Any::int(int) => small,
            Value::Real(real) => Any::real(real),
            Value::Bool(truth) => Any::bool(truth),
            Value::Char(byte) => Any::char(byte),
            Value::Pointer(Pointer::NIL) => Any::NIL,
            Value::Unassigned => Any::UNSET,
            _ => return self.pack_in_block(value),
        })
    }

    fn pack_in_block(&mut self, value: &Value) -> Result<Any, Stop> {
        match value {
            Value::Int(int) => self.new_bytes(Kind::Int, &int.to_le_bytes()),
            Value::Unsigned(int) => self.new_bytes(Kind::Unsigned, &int.to_le_bytes()),
            Value::Big(big) => {
                let block = self.allocate_with(Outside::Big(big.clone()), false)?;
                Ok(Any::block(Kind::Int, block))
            }
            Value::List(items) => self.make(Symbol::LIST, items),
            text => self.new_bytes(Kind::Text, &self.own_text(text)?),
        }
    }

    /// Takes an int out of its block, so that it can be computed with.
    #[inline]
    pub fn unpack(&self, value: &mut Value) {
        if let Value::Any(any) = *value
            && let Decoded::Block(kind @ (Kind::Int | Kind::Unsigned), block) = any.decode()
        {
            *value = match (self.outside(block), self.word(block, 0)) {
                (Some(Outside::Big(big)), _) => Value::Big(big.clone()),
                (_, Some(Any(bits))) if kind == Kind::Unsigned => Value::Unsigned(bits),
                (_, bits) => Value::Int(bits.map_or(0, |bits| bits.0 as i64)),
            };
        }
    }

    /// As [`unpack`](Self::unpack), and copies a string too. In a list, it does so to each item.
    pub fn copy_out(&self, value: &mut Value) {
        match value {
            Value::List(items) => items.iter_mut().for_each(|item| self.copy_out(item)),
            Value::Any(any) if let Some(text) = self.string(*any) => {
                *value = Value::Text(text.to_vec())
            }
            _ => self.unpack(value),
        }
    }

    /// A constant as one word. Its block is made at its first use, and stays.
    #[inline]
    pub fn constant(&mut self, id: ConstantId) -> Result<Any, Stop> {
        if self.constants[id.index()] == Any::UNSET {
            self.constants[id.index()] = match &self.program.constants[id.index()].0 {
                Literal::Symbol(name) => Any::symbol(self.intern(name)?),
                literal => self.pack(&literal.into())?,
            };
        }
        Ok(self.constants[id.index()])
    }

    /// The symbol of this name. It is never collected.
    pub fn intern(&mut self, name: &[u8]) -> Result<Symbol, Stop> {
        if let Some(number) = self.symbols.get_index_of(name) {
            return Ok(Symbol(number as u32));
        }
        self.charge(name.len() + OVERHEAD)?;
        Ok(Symbol(self.symbols.insert_full(name.into()).0 as u32))
    }

    pub fn name_of(&self, symbol: Symbol) -> &[u8] {
        (self.symbols.get_index(symbol.0 as usize)).map_or(b"?", |name| name)
    }

    /// What the word `tag` gives.
    #[inline]
    pub fn tag_of(&self, any: Any) -> Symbol {
        match any.decode() {
            Decoded::Int(_) | Decoded::Block(Kind::Int | Kind::Unsigned, _) => Symbol::INT,
            Decoded::Real(_) => Symbol::REAL,
            Decoded::Bool(_) => Symbol::BOOL,
            Decoded::Char(_) => Symbol::CHAR,
            Decoded::Nil | Decoded::Unset => Symbol::NIL,
            Decoded::Symbol(_) => Symbol::SYMBOL,
            Decoded::Block(Kind::Text, _) => Symbol::STRING,
            Decoded::Block(Kind::Map, _) => Symbol::MAP,
            Decoded::Block(Kind::Function, _) => Symbol::FUNCTION,
            Decoded::Block(Kind::Tagged, block) => match self.word(block, 0).map(Any::decode) {
                Some(Decoded::Symbol(tag)) => tag,
                _ => Symbol::NIL,
            },
        }
    }

    #[inline]
    pub fn string(&self, any: Any) -> Option<&[u8]> {
        self.tail(any.as_block(Kind::Text)?)
    }

    /// A new tagged value.
    pub fn make(&mut self, tag: Symbol, parts: &[Value]) -> Result<Any, Stop> {
        let block = self.new_words(Any::symbol(tag), parts.len())?;
        for (index, part) in (1..).zip(parts) {
            let part = self.pack(part)?;
            self.set_word(block, index, part)?;
        }
        Ok(Any::block(Kind::Tagged, block))
    }

    /// As [`make`](Self::make), of parts that are words already.
    pub fn new_tagged(&mut self, tag: Symbol, parts: &[Any]) -> Result<Any, Stop> {
        let block = self.new_words(Any::symbol(tag), parts.len())?;
        (1..)
            .zip(parts)
            .try_for_each(|(index, &part)| self.set_word(block, index, part))?;
        Ok(Any::block(Kind::Tagged, block))
    }

    /// The parts of a tagged value.
    pub fn parts(&self, any: Any) -> Option<impl ExactSizeIterator<Item = Any>> {
        self.words(any.as_block(Kind::Tagged)?.plus(WORD))
    }

    /// Adds words at the end of a block.
    pub fn append(&mut self, block: Pointer, added: &[Any]) -> Result<(), Stop> {
        let count = self.words(block).map_or(0, |words| words.len());
        self.resize(block, (count + added.len()) * WORD)?;
        (count..)
            .zip(added)
            .try_for_each(|(index, &word)| self.set_word(block, index, word))
    }

    pub fn new_function(
        &mut self,
        routine: RoutineId,
        name: Any,
        cells: &[Pointer],
    ) -> Result<Any, Stop> {
        let block = self.new_words(Any(routine.0.into()), 1 + cells.len())?;
        self.set_word(block, 1, name)?;
        (2..)
            .zip(cells)
            .try_for_each(|(index, cell)| self.set_word(block, index, Any(cell.0)))?;
        Ok(Any::block(Kind::Function, block))
    }

    /// The routine of a function, and its cells.
    pub fn function(
        &self,
        any: Any,
    ) -> Option<(RoutineId, impl ExactSizeIterator<Item = Pointer>)> {
        let block = any.as_block(Kind::Function)?;
        let routine = RoutineId(self.word(block, 0)?.0.try_into().ok()?);
        self.program.routines.get(routine.index())?;
        let cells = self.words(block.plus(2 * WORD))?;
        Some((routine, cells.map(|cell| Pointer(cell.0))))
    }

    /// The home of a shared variable: unset for an `any`, and otherwise zero.
    pub fn new_cell(&mut self, of: TypeId) -> Result<Pointer, Stop> {
        match self.types.kind(of) {
            Type::Any => self.new_words(Any::UNSET, 0),
            _ => self.new_collected(of, 1),
        }
    }

    /// The words from `first` to the end of its block.
    #[inline]
    pub fn words(&self, first: Pointer) -> Option<impl ExactSizeIterator<Item = Any>> {
        let words = self.tail(first)?.as_chunks().0.iter();
        Some(words.map(|&word| Any(u64::from_le_bytes(word))))
    }

    #[inline]
    pub fn word(&self, block: Pointer, index: usize) -> Option<Any> {
        let bytes = self.read(block.plus(index * WORD))?;
        Some(Any(u64::from_le_bytes(bytes)))
    }

    #[inline]
    pub(super) fn set_word(&mut self, block: Pointer, index: usize, word: Any) -> Result<(), Stop> {
        (self.bytes_mut(block.plus(index * WORD), WORD)?).copy_from_slice(&word.0.to_le_bytes());
        Ok(())
    }

    /// A block with the word `first`, and room for `more`.
    fn new_words(&mut self, first: Any, more: usize) -> Result<Pointer, Stop> {
        let block = self.allocate((1 + more) * WORD, Life::Collected, true)?;
        self.set_word(block, 0, first).map(|()| block)
    }

    fn new_bytes(&mut self, kind: Kind, bytes: &[u8]) -> Result<Any, Stop> {
        let block = self.allocate(bytes.len(), Life::Collected, false)?;
        self.bytes_mut(block, bytes.len())?.copy_from_slice(bytes);
        Ok(Any::block(kind, block))
    }
}
