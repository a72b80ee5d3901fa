//! A short piece of a file goes in, and comes out again when its key recurs.
//!
//! Most of a large file is a few pieces over and over, and copying one is faster than spelling it.

/// With its key and its length, a piece fills a line of the processor's cache.
const LONGEST: usize = 55;

/// Holds the piece that was last remembered for each slot. No key may be 0.
pub(super) struct Memo<const SLOTS: usize>(Box<[Piece; SLOTS]>);

#[derive(Clone, Copy)]
struct Piece {
    key: usize,
    bytes: [u8; LONGEST],
    length: u8,
}

impl<const SLOTS: usize> Memo<SLOTS> {
    pub fn new() -> Self {
        let empty = Piece {
            key: 0,
            bytes: [0; LONGEST],
            length: 0,
        };
        Self(Box::new([empty; SLOTS]))
    }

    /// Appends the piece of `key`, if it is known.
    #[inline(always)]
    pub fn recall(&self, key: usize, buffer: &mut Vec<u8>) -> bool {
        let piece = &self.0[key % SLOTS];
        if piece.key == key {
            append_first(piece.length.into(), &piece.bytes, buffer);
        }
        piece.key == key
    }

    pub fn remember(&mut self, key: usize, bytes: &[u8]) {
        let piece = &mut self.0[key % SLOTS];
        if let Some(place) = piece.bytes.get_mut(..bytes.len()) {
            place.copy_from_slice(bytes);
            (piece.key, piece.length) = (key, bytes.len() as u8);
        }
    }
}

/// Copying a fixed length and cutting it back is faster than copying a varying one.
#[inline(always)]
pub(super) fn append_first<const N: usize>(length: usize, bytes: &[u8; N], buffer: &mut Vec<u8>) {
    let end = buffer.len() + length;
    buffer.extend_from_slice(bytes);
    buffer.truncate(end);
}
