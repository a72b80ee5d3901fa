//! The words on tagged values, symbols and maps, which take each operand as one [`Any`].

use super::Machine;
use crate::Stop;
use crate::any::{Any, Decoded, Kind, Symbol};
use crate::memory::Pointer;
use crate::value::Value;
use base::words::Word;

pub(super) fn is_on_tagged(word: Word) -> bool {
    (Word::Make..=Word::MapKeys).contains(&word) && word != Word::Symbol
}

impl Machine<'_, '_> {
    pub(super) fn on_tagged(&mut self, word: Word, operands: &[Value]) -> Result<Value, Stop> {
        if let (Word::Make, [parts @ .., tag]) = (word, operands) {
            let tag = self.memory.pack(tag).and_then(|tag| self.symbol(tag))?;
            return self.memory.make(tag, parts).map(Value::Any);
        }
        let mut packed = [Any::UNSET; 3];
        for (any, operand) in packed.iter_mut().zip(operands) {
            *any = self.memory.pack(operand)?;
        }
        let ([first, second, third], memory) = (packed, &self.memory);
        let result = match word {
            Word::Tag => Any::symbol(memory.tag_of(first)),
            Word::Is => Any::bool(memory.tag_of(first) == self.symbol(second)?),
            Word::Expect => match self.symbol(second)? {
                tag if tag == memory.tag_of(first) => first,
                tag => return Err(self.needs(&self.noun_of_tag(tag), &first.into())),
            },
            Word::Identical => Any::bool(memory.are_identical(first, second)),
            Word::Equals => Any::bool(memory.are_equal(first, second)),
            Word::ListAdd => {
                let list = self.block(first, Kind::Tagged, Symbol::LIST)?;
                self.memory.append(list, &[second]).map(|()| first)?
            }
            Word::Map => self.memory.new_map()?,
            _ => self.on_map(
                word,
                self.block(first, Kind::Map, Symbol::MAP)?,
                second,
                third,
            )?,
        };
        Ok(result.into())
    }

    fn on_map(&mut self, word: Word, map: Pointer, key: Any, value: Any) -> Result<Any, Stop> {
        let memory = &mut self.memory;
        match word {
            Word::MapHas => Ok(Any::bool(memory.map_get(map, key).is_some())),
            Word::MapGet => Ok(memory.map_get(map, key).unwrap_or(value)),
            Word::MapPut => memory.map_put(map, key, value).map(|()| Any::UNSET),
            Word::MapRemove => memory.map_remove(map, key).map(|()| Any::UNSET),
            _ => {
                let keys = Vec::from_iter(memory.map_entries(map).map(|[key, _]| key));
                memory.new_tagged(Symbol::LIST, &keys)
            }
        }
    }

    fn symbol(&self, any: Any) -> Result<Symbol, Stop> {
        match any.decode() {
            Decoded::Symbol(symbol) => Ok(symbol),
            _ => Err(self.needs(&self.noun_of_tag(Symbol::SYMBOL), &any.into())),
        }
    }

    /// The block of a value of this kind, which a message calls by the tag `wanted`.
    fn block(&self, any: Any, kind: Kind, wanted: Symbol) -> Result<Pointer, Stop> {
        (any.as_block(kind)).ok_or_else(|| self.needs(&self.noun_of_tag(wanted), &any.into()))
    }
}
