//! A PSM file, taken apart. Each row has one meaning here, however the file spelled it.

use std::collections::HashMap;

use base::source::Span;
use base::words::{self, Word};
use smol_str::SmolStr;

#[derive(Clone, Debug, Default)]
pub struct File {
    /// The rows of `.vars`, then those of `.named_constants`.
    pub variables: Vec<(SmolStr, Type, Span)>,
    /// The rows of `.labels` whose address is a number above 0. Any other label goes to its mark.
    pub labels: Vec<(SmolStr, usize)>,
    pub functions: Vec<Function>,
    pub globals: Vec<SmolStr>,
    pub code: Vec<Row>,
    pub(super) targets: HashMap<SmolStr, usize>,
}

impl File {
    /// The index in `code` that a jump to this label goes to. It is one past the last to end the run.
    pub fn target(&self, label: &str) -> Option<usize> {
        self.targets.get(label).copied()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Int,
    Float,
    Bool,
    String,
}

impl Type {
    pub fn name(self) -> &'static str {
        ["int", "float", "bool", "string"][self as usize]
    }

    pub(super) fn noun(self) -> &'static str {
        ["an int", "a float", "a bool", "a string"][self as usize]
    }

    /// The type of our RPN that has the same values.
    pub fn ours(self) -> words::Type {
        use words::Type::{BigInt, Bool, Real, Text};
        [BigInt, Real, Bool, Text][self as usize]
    }
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: SmolStr,
    /// None for `void`.
    pub result: Option<Type>,
    pub parameters: usize,
}

#[derive(Clone, Debug)]
pub struct Row {
    /// What `.labels` calls it. The rows that a map makes of one row share its address.
    pub address: usize,
    /// The lexeme's.
    pub span: Span,
    pub operation: Operation,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Operation {
    /// The text is as our constants table spells it: `-1`, `2.5`, `true`, `'it''s'`.
    Constant(SmolStr, Type),
    LValue(SmolStr),
    RValue(SmolStr),
    Assign,
    /// Arithmetic, a comparison, `AND`, `OR` or `CAT`. `Divide` is `/ math_op`, and `Quotient` is
    /// `/ mult_op`.
    Binary(Word),
    /// `NEG`
    Negate,
    /// `- unary_op`, which takes a bool too.
    Minus,
    Not,
    /// From, and to.
    Convert(Type, Type),
    Duplicate,
    Pop,
    Swap,
    /// `NOP` and `+ unary_op`
    Nothing,
    Label(SmolStr),
    Colon,
    Jump,
    /// `JT` for true, and `JF` for false.
    JumpIf(bool),
    Output,
    /// `IN`, which stores in a name.
    InputTo,
    /// `INP`, which pushes a string.
    Input,
    Call(SmolStr),
    Return,
}
