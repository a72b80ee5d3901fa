//! The words of RPN. The table below gives each one's spelling, meaning and types, and [`verify`]
//! holds code to it.
//!
//! `rpn-phase` verifies the code that it has just written, and `exec-phase` runs nothing that has
//! not passed.

mod fault;
pub mod index;
pub mod library;
mod literal;
pub mod postfix;
mod program;
pub mod routines;
mod rules;
mod set;
mod shapes;
mod stacks;
mod table;
pub mod text;
mod types;
mod verified;
mod verify;

use std::cmp::Ordering;

pub use fault::{Fault, Mismatch};
pub use index::{Address, ConstantId, NameId, RoutineId, TypeId, VariableId};
pub use library::Builtin;
pub use literal::Literal;
pub use program::{Atom, Program};
pub use routines::{Routine, Variable};
pub use set::Set;
pub use shapes::{Field, Ordinal, Precision, Shape, Signature, Types};
pub use stacks::{Stack, Stacks};
pub use table::{Gives, Parameter, Role, Row, Vocabulary, words};
pub use types::Type;
pub use verified::{Entry, Verified};
pub use verify::verify;

words! {
    /// An operator of the RPN. `course-notes/words.md` is their manual.
    ///
    /// `[a, b] -> c` is a signature: the word pops `b` and `a`, and pushes `c`. `Of(Real)` is
    /// whatever a real variable accepts, so any number.
    pub enum Word {
        Add = "+": "a b → a + b" needs "two numbers"
            [Of(Real), Of(Real)] -> Widest, [Of(Text), Of(Text)] -> A(Text),
            [Is(Set), Is(Set)] -> A(Set),
        Subtract = "-": "a b → a - b" needs "two numbers"
            [Of(Real), Of(Real)] -> Widest, [Is(Set), Is(Set)] -> A(Set),
        Multiply = "*": "a b → a * b" needs "two numbers"
            [Of(Real), Of(Real)] -> Widest, [Is(Set), Is(Set)] -> A(Set),
        Divide = "/": "a b → a / b" needs "two numbers"
            [Of(Real), Of(Real)] -> Fraction,
        Power = "^": "a b → a to the power b" needs "two numbers"
            [Of(Real), Of(Real)] -> Fraction,
        Quotient = "div": "i j → the whole quotient" needs "two ints"
            [Of(Int), Of(Int)] -> Whole,
        Remainder = "mod": "i j → the remainder" needs "two ints"
            [Of(Int), Of(Int)] -> Whole,
        WrappingAdd = "wrap+": "i j → the low 64 bits of i + j" needs "two ints"
            [Of(Int), Of(Int)] -> Whole,
        WrappingSubtract = "wrap-": "i j → the low 64 bits of i - j" needs "two ints"
            [Of(Int), Of(Int)] -> Whole,
        WrappingMultiply = "wrap*": "i j → the low 64 bits of i * j" needs "two ints"
            [Of(Int), Of(Int)] -> Whole,
        Negate = "u-": "a → -a" needs "a number"
            [Is(Unsigned)] -> A(Int), [Of(Real)] -> Like(0),
        Identity = "u+": "a → +a" needs "a number"
            [Of(Real)] -> Like(0),

        And = "and": "a b → a and b" needs "two bools or two ints"
            [Of(Int), Of(Int)] -> Whole, [Of(Bool), Of(Bool)] -> A(Bool),
        Or = "or": "a b → a or b" needs "two bools or two ints"
            [Of(Int), Of(Int)] -> Whole, [Of(Bool), Of(Bool)] -> A(Bool),
        Xor = "xor": "a b → a xor b" needs "two bools or two ints"
            [Of(Int), Of(Int)] -> Whole, [Of(Bool), Of(Bool)] -> A(Bool),
            [Is(Set), Is(Set)] -> A(Set),
        Not = "not": "a → not a" needs "a bool or an int"
            [Of(Int)] -> Whole, [Of(Bool)] -> A(Bool),
        ShiftLeft = "shl": "i n → i shifted left by n bits" needs "two ints"
            [Is(Int), Of(Int)] -> A(Int), [Of(Int), Of(Int)] -> Whole,
        ShiftRight = "shr": "i n → i shifted right by n bits" needs "two ints"
            [Is(Int), Of(Int)] -> A(Int), [Of(Int), Of(Int)] -> Whole,

        Less = "<": "a b → whether a < b" needs "two numbers"
            [Of(Real), Of(Real)] -> A(Bool), [Of(Text), Of(Text)] -> A(Bool),
        LessOrEqual = "<=": "a b → whether a ≤ b" needs "two numbers"
            [Of(Real), Of(Real)] -> A(Bool), [Of(Text), Of(Text)] -> A(Bool),
            [Is(Set), Is(Set)] -> A(Bool),
        Greater = ">": "a b → whether a > b" needs "two numbers"
            [Of(Real), Of(Real)] -> A(Bool), [Of(Text), Of(Text)] -> A(Bool),
        GreaterOrEqual = ">=": "a b → whether a ≥ b" needs "two numbers"
            [Of(Real), Of(Real)] -> A(Bool), [Of(Text), Of(Text)] -> A(Bool),
            [Is(Set), Is(Set)] -> A(Bool),
        Equal = "==": "a b → whether a = b" needs "two numbers or two bools"
            [Of(Real), Of(Real)] -> A(Bool), [Of(Text), Of(Text)] -> A(Bool),
            [Of(Bool), Of(Bool)] -> A(Bool), [Is(Set), Is(Set)] -> A(Bool),
            [Handle, Handle] -> A(Bool),
        NotEqual = "!=": "a b → whether a ≠ b" needs "two numbers or two bools"
            [Of(Real), Of(Real)] -> A(Bool), [Of(Text), Of(Text)] -> A(Bool),
            [Of(Bool), Of(Bool)] -> A(Bool), [Is(Set), Is(Set)] -> A(Bool),
            [Handle, Handle] -> A(Bool),

        Int = "int": "a → a as an int" needs "a bool or a number"
            [Is(BigInt)] -> A(BigInt), [Of(Real)] -> A(Int), [Of(Bool)] -> A(Int),
        Real = "real": "i → i as a real" needs "a number"
            [Of(Real)] -> A(Real),
        Bool = "bool": "a → whether a holds as a condition" needs "a bool or a number"
            [Of(Real)] -> A(Bool), [Of(Bool)] -> A(Bool),
        Text = "string": "a → a as it would be printed" needs "a number, a bool or a string"
            [Of(Any)] -> A(Text),
        Ord = "ord": "a → the number of the ordinal a" needs "an ordinal" [Ordinal] -> A(Int),
        Successor = "succ": "a → the ordinal after a" needs "an ordinal" [Ordinal] -> Like(0),
        Predecessor = "pred": "a → the ordinal before a" needs "an ordinal" [Ordinal] -> Like(0),
        Cast = "cast": "a type → a, cut to that type" [Value, TypeName] -> Like(1),
        Check = "check": "a type → a, which must be in that type's range"
            [Value, TypeName] -> Like(1),

        Concat = "concat": "s t → s joined to t" needs "two strings"
            [Of(Text), Of(Text)] -> A(Text),
        ConcatShort = "concat.short": "s t → s joined to t, in at most 255 bytes" needs "two strings"
            [Of(Text), Of(Text)] -> A(Text),
        Length = "length": "a → its length" needs "a string, or a dynamic or open array"
            [Of(Text)] -> A(Int), [Is(Array)] -> A(Int),
        In = "in": "a set → whether a is a member" needs "an ordinal and a set"
            [Ordinal, Of(Set)] -> A(Bool),
        SetAdd = "set.add": "set a → the set with a" needs "a set and ordinals"
            [Of(Set), Ordinal] -> A(Set),
        SetRange = "set.range": "set a b → the set with a..b" needs "a set and ordinals"
            [Of(Set), Ordinal, Ordinal] -> A(Set),
        List = "list": "→ an empty list" [] -> A(List),
        ListAdd = "list.add": "list a → the list with a at its end" needs "a list and a value"
            [Is(List), Not(List)] -> A(List), [Is(Any), Of(Any)] -> A(Any),
        Array = "array": "list type → a new dynamic array" [Value, TypeName] -> Like(1),
        Open = "open": "a type → a as an open array" [Value, TypeName] -> Like(1),
        Fill = "array.fill": "n a type → a new dynamic array of n copies of a"
            [Of(Int), Value, TypeName] -> Like(2),
        Record = "record": "fields type → a pointer to a new record" [TypeName] -> Like(0),

        Make = "make": "parts tag n → a new tagged value with these n parts"
            needs "a symbol as its tag" [Of(Symbol), Count] -> A(Any),
        Tag = "tag": "a → its tag, or the symbol for its type" needs "a value that fits `any`"
            [Of(Any)] -> A(Symbol),
        Is = "is": "a tag → whether a has this tag" needs "a value that fits `any`, and a symbol"
            [Of(Any), Of(Symbol)] -> A(Bool),
        Expect = "expect": "a tag → a, which must have this tag"
            needs "a value that fits `any`, and a symbol" [Of(Any), Of(Symbol)] -> A(Any),
        Symbol = "symbol": "s → the symbol named s" needs "a string" [Of(Text)] -> A(Symbol),
        Identical = "identical": "a b → whether a and b are the same value"
            needs "two values that fit `any`" [Of(Any), Of(Any)] -> A(Bool),
        Equals = "equals": "a b → whether a and b are the same value, or equal strings"
            needs "two values that fit `any`" [Of(Any), Of(Any)] -> A(Bool),
        Map = "map": "→ a new, empty map" [] -> A(Any),
        MapHas = "map.has": "map key → whether the map has the key" needs "a map and a key"
            [Is(Any), Of(Any)] -> A(Bool),
        MapGet = "map.get": "map key default → the key's value, or else the default"
            needs "a map, a key and a value" [Is(Any), Of(Any), Of(Any)] -> A(Any),
        MapPut = "map.put": "map key a → nothing: gives the key the value a"
            needs "a map, a key and a value" [Is(Any), Of(Any), Of(Any)] -> Nothing,
        MapRemove = "map.remove": "map key → nothing: takes the key out" needs "a map and a key"
            [Is(Any), Of(Any)] -> Nothing,
        MapKeys = "map.keys": "map → a list of its keys" needs "a map" [Is(Any)] -> A(Any),

        Element = "[]": "a i → the place a[i]" [Container, Value] -> Place,
        Field = ".": "r field → the place r.field" [Container, Name] -> Place,
        Target = "^.": "p → the place that p points to" [Value] -> Place,
        AddressOf = "@": "place → its address" [Place] -> A(Pointer),
        New = "new": "type → a pointer to fresh zeros" [TypeName] -> Like(0),
        Dispose = "dispose": "p → nothing: frees what p points to" needs "a pointer"
            [Of(Pointer)] -> Nothing,

        Store = "=": "place a → nothing: stores a in the place" [Target, Value] -> Nothing,
        StoreInto = "into": "a place → nothing: stores a in the place" [Value, Target] -> Nothing,
        Keep = "keep": "place a → a, having stored it in the place" [Target, Value] -> Like(0),
        Peek = "peek": "place → the place, and its value" [Target] -> Two,
        Duplicate = "dup": "a → a a" [Value] -> Two,
        Drop = "drop": "a → nothing: discards a" [Value] -> Nothing,
        Read = "read": "place → nothing: stores the next word of the input"
            needs "a number, a bool or a string" [Target] -> Nothing,
        Write = "write": "a → nothing: prints a and ends the line"
            needs "a number, a bool or a string" [Of(Any)] -> Nothing,
        Print = "print": "a → nothing: prints a" needs "a number, a bool or a string"
            [Of(Any)] -> Nothing,
        JumpIfFalse = "JF": "a label → nothing: jumps if a is false" needs "a bool or a number"
            [Is(Bool), Label] -> Nothing, [Of(Real), Label] -> Nothing,
        Jump = "Jump": "label → nothing: jumps" [Label] -> Nothing,
        Leave = "Leave": "label → nothing: jumps, and drops what the label's stack lacks"
            [Label] -> Nothing,
        Unwind = "Unwind": "label → nothing: ends every call made from the label's frame, and jumps"
            [Label] -> Nothing,
        Call = "call": "arguments routine → its result, if it has one" [Value] -> OfRoutine,
        Return = "return": "→ nothing: ends the routine" [] -> Nothing,
        Give = "give": "a → nothing: ends the routine with the result a" [Value] -> Nothing,
        Halt = "halt": "i → nothing: ends the program with the status i" needs "an int"
            [Of(Int)] -> Nothing,
        Fail = "fail": "s → nothing: stops with the error message s" needs "a string"
            [Of(Text)] -> Nothing,

        Cell = "cell": "place → nothing: gives a shared variable a new cell" [Place] -> Nothing,
        Closure = "closure": "places routine → a function that holds these variables' cells"
            [Name] -> A(Any),
        Apply = "apply": "f arguments n → the result of the function f" needs "a function"
            [Of(Any), Count] -> A(Any),
        TailApply = "apply.tail": "f arguments n → the result of f, which takes over this frame"
            needs "a function" [Of(Any), Count] -> A(Any),
        Spread = "spread": "f list → the result of f, with the list's parts as its arguments"
            needs "a function and a list" [Of(Any), Of(Any)] -> A(Any),
        TailSpread = "spread.tail": "f list → as `spread`, but f takes over this frame"
            needs "a function and a list" [Of(Any), Of(Any)] -> A(Any),
    }
}

/// The words of statically scoped code: those above, and the [`library`].
pub const VOCABULARY: Vocabulary = Vocabulary {
    tables: library::TABLES,
    looks_up_names: false,
    sees_surroundings: false,
    calls: &["call"],
    file_writers: &[
        "text.rewrite",
        "system.append",
        "file.rewrite",
        "file.write",
    ],
    clock: &["system.clock", "system.time"],
    chance: &["system.randomize"],
    is_unspecified: |file, _| (file.code.iter()).any(|item| item.word == "system.randomize"),
};

impl Word {
    /// The word's operands, deepest first, but for those that [vary](Self::takes_several).
    #[inline]
    pub fn operands(self) -> &'static [Parameter] {
        self.row().operands()
    }

    /// Whether it takes further operands, as many as its topmost one calls for.
    pub fn takes_several(self) -> bool {
        use Word::*;
        matches!(self, Call | Apply | TailApply | Closure | Make | Record)
    }

    /// Whether a routine runs before the next item does.
    pub fn is_call(self) -> bool {
        self == Self::Call || (Self::Apply..=Self::TailSpread).contains(&self)
    }

    /// Whether the word always leaves a value. What `call` leaves depends on its routine.
    #[inline]
    pub fn has_result(self) -> bool {
        self.row().results() > 0
    }

    pub fn is_jump(self) -> bool {
        self.row().is_jump()
    }

    /// Whether the next item can follow this one in a run.
    pub fn falls_through(self) -> bool {
        use Word::*;
        !matches!(self, Jump | Leave | Unwind | Return | Give)
    }

    #[inline]
    pub fn is_comparison(self) -> bool {
        (Self::Less..=Self::NotEqual).contains(&self)
    }

    /// Whether a comparison holds for operands in this order.
    #[inline]
    pub fn holds_for(self, order: Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
            Self::Equal => order.is_eq(),
            _ => order.is_ne(),
        }
    }

    /// Whether the word is known only in a file that has tables. Elsewhere it is a variable's name.
    pub fn needs_tables(self) -> bool {
        self.operands().last().map(|top| top.role()) == Some(Role::Name)
            || (Self::Make..=Self::MapKeys).contains(&self)
            || (Self::StoreInto..=Self::Peek).contains(&self)
            || self >= Self::Leave && self != Self::Halt
            || matches!(self, Self::List | Self::Dispose)
    }

    /// The word as a program spells it, for messages: `-` for `u-`.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Negate | Self::WrappingSubtract => "-",
            Self::Identity | Self::WrappingAdd => "+",
            Self::WrappingMultiply => "*",
            Self::Element => "[",
            Self::Target => "^",
            _ => self.name(),
        }
    }
}
