//! The machine's memory: blocks of bytes, and pointers that cannot leave their block.
//!
//! A block holds the variables of one call, one result of `new` or `record`, the elements of one
//! dynamic array or long string, a cell, or what an `any` refers to. [`typed`] reads and writes
//! values by their declared types, [`tagged`] and [`maps`] those that carry their own, and
//! [`collect`] frees what is unreachable.

mod collect;
mod maps;
mod reals;
mod tagged;
mod typed;

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexSet;
use num_bigint::BigInt;
use rustc_hash::FxBuildHasher;

use super::Stop;
use super::any::{Any, Symbol};
use super::stop::{BAD_POINTER, MEMORY_LIMIT, NIL_POINTER};
use base::source::allowance::{Allowance, refused};
use base::source::limits;
use base::words::{Program, Types};

pub(super) use typed::{Elements, position};

/// From the top: the generation of a block, its number, and an offset into it. Zero is `nil`.
///
/// A block's generation changes when it is freed. A pointer that is older than that lies far
/// outside the block, so the check of its bounds catches it too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pointer(pub u64);

/// The number of a block, and some of its bytes as the bits of pointers to them.
pub(super) type Extent = (usize, Range<u64>);

const OFFSET_BITS: u32 = limits::BLOCK_BYTES.ilog2();
const GENERATION: u64 = (limits::BLOCK_BYTES as u64) * (limits::BLOCKS as u64);
/// What a block costs beyond its bytes.
const OVERHEAD: usize = 64;
/// A freed block keeps a buffer of up to this size, so that most allocations ask the system nothing.
const KEPT_BUFFER: usize = 64;
const WORD: usize = size_of::<Any>();

impl Pointer {
    pub const NIL: Self = Self(0);
    /// The first block of a run, which holds the main code's variables.
    pub const GLOBALS: Self = Self(1 << OFFSET_BITS);

    #[inline]
    pub fn plus(self, bytes: usize) -> Self {
        Self(self.0.wrapping_add(bytes as u64))
    }

    #[inline]
    pub fn block(self) -> usize {
        (self.0 >> OFFSET_BITS) as usize % limits::BLOCKS
    }

    /// The generation and the number of its block.
    #[inline]
    pub fn without_offset(self) -> u64 {
        self.0 >> OFFSET_BITS
    }

    /// The inverse of [`without_offset`](Self::without_offset).
    #[inline]
    pub fn at_start(block: u64) -> Self {
        Self(block << OFFSET_BITS)
    }

    pub fn extent(self, length: usize) -> Extent {
        (self.block(), self.0..self.0.saturating_add(length as u64))
    }
}

/// What ends a block's life.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Life {
    #[default]
    Free,
    /// The `return` of its call.
    Frame,
    /// `dispose`.
    Heap,
    /// The collector.
    Collected,
}

#[derive(Default)]
struct Block {
    start: Pointer,
    bytes: Vec<u8>,
    life: Life,
    /// It may point to collected blocks.
    holds_references: bool,
    /// It is a dynamic array that a second variable may refer to.
    is_shared: bool,
    outside: Option<Box<Outside>>,
}

/// What a block owns beside its bytes, where a library has the better form.
enum Outside {
    Big(Arc<BigInt>),
    Index(maps::Index),
}

impl Outside {
    fn bytes(&self) -> usize {
        match self {
            Self::Big(big) => 2 * OVERHEAD + (big.bits() / 8) as usize,
            Self::Index(index) => OVERHEAD + index.bytes,
        }
    }
}

pub(super) struct Memory<'a> {
    /// They say how each value is laid out.
    pub types: &'a Types<'a>,
    pub program: &'a Program<'a>,
    blocks: Vec<Block>,
    /// The name of each [`Symbol`].
    symbols: IndexSet<Box<[u8]>, FxBuildHasher>,
    /// Each of the program's constants as one word, from its first use as one.
    constants: Vec<Any>,
    /// The oldest first, so that generations wrap as late as they can.
    free: VecDeque<u32>,
    used: usize,
    allowance: Allowance,
    /// The use at which the collector runs next.
    next_collection: usize,
    /// While a run is recorded, what has been changed. The fast loop is then not used, so
    /// [`write`](Self::write) need not note anything.
    pub writes: Option<Vec<Extent>>,
}

impl<'a> Memory<'a> {
    pub fn new(program: &'a Program<'a>, limit: usize) -> Self {
        // Block 0 stays empty, so nothing can be reached through `nil`.
        let mut memory = Self {
            types: &program.types,
            program,
            blocks: vec![Block::default()],
            symbols: Symbol::PREDEFINED
                .iter()
                .map(|name| name.as_bytes().into())
                .collect(),
            constants: vec![Any::UNSET; program.constants.len()],
            free: VecDeque::new(),
            used: 0,
            allowance: Allowance::new(limit),
            next_collection: 0,
            writes: None,
        };
        memory.schedule_collection();
        memory
    }

    /// A block of zeros. The system gives it pages only as they are touched.
    pub fn allocate(
        &mut self,
        size: usize,
        life: Life,
        holds_references: bool,
    ) -> Result<Pointer, Stop> {
        expect_one_block(size)?;
        if self.free.is_empty() && self.blocks.len() == limits::BLOCKS {
            let most = format!("{} arrays, strings and other values", limits::BLOCKS);
            return Err(over_the_limit(most));
        }
        self.expect_growth(size + OVERHEAD, size + OVERHEAD)?;
        self.used += size + OVERHEAD;
        let index = match self.free.pop_front() {
            Some(index) => index as usize,
            None => self.add_block(),
        };
        let block = &mut self.blocks[index];
        match size <= block.bytes.capacity() {
            true => block.bytes.resize(size, 0),
            false => block.bytes = zeros(size),
        }
        (block.life, block.holds_references) = (life, holds_references);
        Ok(block.start)
    }

    /// A collected block with no bytes yet.
    fn allocate_with(&mut self, outside: Outside, holds_references: bool) -> Result<Pointer, Stop> {
        self.expect_room(outside.bytes() + OVERHEAD)?;
        let block = self.allocate(0, Life::Collected, holds_references)?;
        self.used += outside.bytes();
        self.blocks[block.block()].outside = Some(Box::new(outside));
        Ok(block)
    }

    fn outside(&self, start: Pointer) -> Option<&Outside> {
        self.collected(start)?.outside.as_deref()
    }

    fn add_block(&mut self) -> usize {
        let index = self.blocks.len();
        if index == self.blocks.capacity() {
            // By an eighth, which the allowance has in hand.
            self.blocks.reserve_exact(index / 8 + 16);
        }
        self.blocks.push(Block {
            start: Pointer::at_start(index as u64),
            ..Block::default()
        });
        index
    }

    /// Frees the block that starts at `pointer`, and gives its size, if it has that `life`.
    pub fn free(&mut self, pointer: Pointer, life: Life) -> Option<usize> {
        let block = self.blocks.get_mut(pointer.block())?;
        if block.start != pointer || block.life != life {
            return None;
        }
        let size = block.bytes.len();
        match block.bytes.capacity() <= KEPT_BUFFER {
            true => block.bytes.clear(),
            false => block.bytes = Vec::new(),
        }
        block.start = Pointer(pointer.0.wrapping_add(GENERATION));
        (block.life, block.holds_references, block.is_shared) = (Life::Free, false, false);
        self.used -= size + OVERHEAD + block.outside.take().map_or(0, |outside| outside.bytes());
        self.free.push_back(pointer.block() as u32);
        self.note_write(pointer, limits::BLOCK_BYTES);
        Some(size)
    }

    /// Cuts a dynamic array's or a long string's block, or pads it with zeros.
    pub fn resize(&mut self, pointer: Pointer, size: usize) -> Result<(), Stop> {
        expect_one_block(size)?;
        let block = self.collected(pointer);
        let old = block.ok_or_else(|| bad_pointer(pointer))?.bytes.len();
        let added = size.saturating_sub(old);
        // A string is copied when it is read.
        self.expect_growth(added, added + size)?;
        self.note_write(pointer, limits::BLOCK_BYTES);
        let bytes = &mut self.blocks[pointer.block()].bytes;
        (bytes.try_reserve(added)).map_err(|_| MEMORY_LIMIT.stop(refused(self.used + size)))?;
        self.used = self.used + size - old;
        bytes.resize(size, 0);
        if size < bytes.capacity() / 4 {
            bytes.shrink_to_fit();
        }
        Ok(())
    }

    /// Counts bytes that the program holds outside the blocks.
    pub fn charge(&mut self, bytes: usize) -> Result<(), Stop> {
        self.expect_room(bytes)?;
        self.used += bytes;
        Ok(())
    }

    /// Takes back a [`charge`](Self::charge).
    fn release(&mut self, bytes: usize) {
        self.used -= bytes;
    }

    /// Refuses a value of this size before it is made.
    pub fn expect_room(&self, bytes: usize) -> Result<(), Stop> {
        // It is likely to be copied once.
        self.expect_growth(bytes, bytes.saturating_mul(2))
    }

    /// `counted` bytes go against the limit, and the system must have `needed`.
    #[inline]
    fn expect_growth(&self, counted: usize, needed: usize) -> Result<(), Stop> {
        if counted > self.allowance.limit - self.used {
            return Err(MEMORY_LIMIT.stop(self.allowance.exceeded()));
        }
        (self.allowance.expect_granted(self.used, needed)).map_err(|cause| MEMORY_LIMIT.stop(cause))
    }

    /// Records that a dynamic array has been assigned or passed.
    pub fn share(&mut self, array: Pointer) {
        if self.collected(array).is_some() {
            self.blocks[array.block()].is_shared = true;
        }
    }

    /// Whether a change of a dynamic array's length must be made to a copy.
    pub fn is_shared(&self, array: Pointer) -> bool {
        self.collected(array).is_none_or(|block| block.is_shared)
    }

    /// The bytes from `pointer` to the end of its block.
    #[inline]
    pub fn tail(&self, pointer: Pointer) -> Option<&[u8]> {
        let block = self.blocks.get(pointer.block())?;
        let offset = usize::try_from(pointer.0.wrapping_sub(block.start.0)).ok()?;
        block.bytes.get(offset..)
    }

    #[inline]
    fn tail_mut(&mut self, pointer: Pointer) -> Option<&mut [u8]> {
        let block = self.blocks.get_mut(pointer.block())?;
        let offset = usize::try_from(pointer.0.wrapping_sub(block.start.0)).ok()?;
        block.bytes.get_mut(offset..)
    }

    #[inline]
    pub fn read<const BYTES: usize>(&self, pointer: Pointer) -> Option<[u8; BYTES]> {
        self.tail(pointer)?.first_chunk().copied()
    }

    #[inline]
    pub fn write<const BYTES: usize>(&mut self, at: Pointer, bytes: [u8; BYTES]) -> Option<()> {
        *self.tail_mut(at)?.first_chunk_mut()? = bytes;
        Some(())
    }

    #[inline]
    pub fn read_pointer(&self, at: Pointer) -> Option<Pointer> {
        self.read(at).map(u64::from_le_bytes).map(Pointer)
    }

    #[inline]
    pub fn bytes(&self, pointer: Pointer, length: usize) -> Result<&[u8], Stop> {
        let bytes = self.tail(pointer).and_then(|tail| tail.get(..length));
        bytes.ok_or_else(|| bad_pointer(pointer))
    }

    #[inline]
    pub fn bytes_mut(&mut self, pointer: Pointer, length: usize) -> Result<&mut [u8], Stop> {
        self.note_write(pointer, length);
        let tail = self.tail_mut(pointer);
        (tail.and_then(|tail| tail.get_mut(..length))).ok_or_else(|| bad_pointer(pointer))
    }

    #[inline]
    fn note_write(&mut self, pointer: Pointer, length: usize) {
        if let Some(writes) = &mut self.writes {
            writes.push(pointer.extent(length));
        }
    }

    fn collected(&self, start: Pointer) -> Option<&Block> {
        let block = self.blocks.get(start.block())?;
        (block.start == start && block.life == Life::Collected).then_some(block)
    }
}

/// A copy of a string. No account holds the copies on the operand stack, so each may be refused.
#[inline]
pub(super) fn copied(text: &[u8]) -> Result<Vec<u8>, Stop> {
    joined(Vec::new(), text)
}

#[inline]
pub(super) fn joined(mut text: Vec<u8>, more: &[u8]) -> Result<Vec<u8>, Stop> {
    let length = text.len() + more.len();
    (text.try_reserve(more.len())).map_err(|_| MEMORY_LIMIT.stop(refused(length)))?;
    text.extend_from_slice(more);
    Ok(text)
}

/// For a few bytes, the system's `calloc` is much slower than a copy.
fn zeros(size: usize) -> Vec<u8> {
    static FEW: [u8; 1024] = [0; 1024];
    FEW.get(..size).map_or_else(|| vec![0; size], Vec::from)
}

#[cold]
pub(super) fn bad_pointer(pointer: Pointer) -> Stop {
    match pointer.block() {
        0 => NIL_POINTER.stop("this pointer is `nil`"),
        _ => BAD_POINTER.stop("what this points to has been disposed, or is smaller than its type"),
    }
}

fn expect_one_block(size: usize) -> Result<(), Stop> {
    if size < limits::BLOCK_BYTES {
        return Ok(());
    }
    let mebibytes = limits::BLOCK_BYTES >> 20;
    let most = format!("{mebibytes} MiB for one array, string or set of variables");
    Err(over_the_limit(most))
}

fn over_the_limit(most: String) -> Stop {
    MEMORY_LIMIT.stop(format!("the program is over its limit of {most}"))
}
