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
    pub(crate) kind: SmolStr,
    pub(crate) text: SmolStr,
    /// What a language's filter notes on a token.
    pub(crate) flags: Option<SmolStr>,
}

/// Makes the tokens of one file.
pub(crate) struct Lexemes(Recent<Lexeme>);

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

/// The value that was last made for each hash of a key. Unlike a map it never grows, so a million
/// different names cost no more each than a thousand.
pub(super) struct Recent<T>(Vec<Option<Arc<T>>>);

impl<T> Recent<T> {
    const SLOTS: usize = 4096;

    pub fn new() -> Self {
        Self(vec![None; Self::SLOTS])
    }

    #[inline(always)]
    pub fn share(
        &mut self,
        key: &str,
        is_same: impl Fn(&T) -> bool,
        make: impl FnOnce() -> T,
    ) -> Arc<T> {
        match &mut self.0[FxBuildHasher.hash_one(key) as usize % Self::SLOTS] {
            Some(value) if is_same(value) => Arc::clone(value),
            slot => Self::replace(slot, make),
        }
    }

    #[inline(never)]
    fn replace(slot: &mut Option<Arc<T>>, make: impl FnOnce() -> T) -> Arc<T> {
        Arc::clone(slot.insert(Arc::new(make())))
    }
}
