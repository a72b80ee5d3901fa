//! A kind and a text go in; a token comes out, which shares them with others like it.
//!
//! A program repeats a few lexemes many times. Sharing them makes a token 16 bytes, and touching
//! fresh memory is what a large file costs most.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;
use smol_str::SmolStr;

use super::Token;
use crate::source::Position;

/// All of a token but its place.
#[derive(Debug, Default, PartialEq)]
pub struct Lexeme {
    pub kind: SmolStr,
    pub text: SmolStr,
    /// What a language's filter notes on a token.
    pub flags: Option<SmolStr>,
}

/// Makes the tokens of one file.
pub struct Lexemes(Recent<Lexeme>);

impl Lexemes {
    pub fn new() -> Self {
        Self(Recent::new())
    }

    #[inline(always)]
    pub fn token(&mut self, kind: &str, text: &str, flags: Option<&str>, at: Position) -> Token {
        let is_same =
            |it: &Lexeme| it.text == text && it.kind == kind && it.flags.as_deref() == flags;
        let make = || Lexeme {
            kind: kind.into(),
            text: text.into(),
            flags: flags.map(SmolStr::new),
        };
        Token {
            lexeme: self.0.share(text, is_same, make),
            line: at.line,
            column: at.column,
        }
    }
}

/// The value that was last made for each hash of a key. Unlike a map's, its slots never grow, so
/// a million different names cost no more each than a thousand.
pub(super) struct Recent<T> {
    slots: Box<[Slot; SLOTS]>,
    /// All that were made. To look at one that has lost its slot, even to drop it, would mostly
    /// miss the processor's cache.
    values: Vec<Arc<T>>,
}

const SLOTS: usize = 4096;

#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    /// Into `values`, or beyond them while the slot is empty.
    index: u32,
}

impl<T> Recent<T> {
    pub fn new() -> Self {
        let (hash, index) = (0, u32::MAX);
        Self {
            slots: Box::new([Slot { hash, index }; SLOTS]),
            values: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn share(
        &mut self,
        key: &str,
        is_same: impl Fn(&T) -> bool,
        make: impl FnOnce() -> T,
    ) -> Arc<T> {
        let hash = FxBuildHasher.hash_one(key) as u32;
        let slot = self.slots[hash as usize % SLOTS];
        match self.values.get(slot.index as usize) {
            Some(value) if slot.hash == hash && is_same(value) => Arc::clone(value),
            _ => self.add(hash, make),
        }
    }

    #[inline(never)]
    fn add(&mut self, hash: u32, make: impl FnOnce() -> T) -> Arc<T> {
        let (value, index) = (Arc::new(make()), self.values.len() as u32);
        self.slots[hash as usize % SLOTS] = Slot { hash, index };
        self.values.push(Arc::clone(&value));
        value
    }
}
