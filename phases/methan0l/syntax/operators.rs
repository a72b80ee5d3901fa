//! The operators of the typed view.

/// An operator before one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefix {
    /// `-`
    Negate,
    /// `!`
    Not,
    /// `~`
    Complement,
    /// `$$`
    Text,
    /// `<%`
    PrintLine,
    /// `%%`
    Print,
    /// `%>`
    Input,
    /// `copy:`, `objcopy:`
    Copy,
    TypeId,
    TypeName,
    Identity,
    HashCode,
    NoEval,
    /// `const:`, `$`
    Const,
    Delete,
    Import,
}

/// An operator between two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
    Equal,
    NotEqual,
    /// `&&`
    And,
    /// `||`
    Or,
    /// `^^`
    Xor,
    /// `::`
    Concatenate,
    Is,
    To,
    /// `message assert: condition`
    Assert,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Increment,
    Decrement,
}
