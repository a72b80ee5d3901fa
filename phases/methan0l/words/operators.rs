//! The words that make one value of one or two others.

use base::source::names::named_enum;

named_enum! {
    pub enum Binary as "operator" {
        Add = "+",
        Subtract = "-",
        Multiply = "*",
        Divide = "/",
        Remainder = "%",
        And = "&",
        Or = "|",
        Xor = "^",
        ShiftLeft = "<<",
        ShiftRight = ">>",

        Less = "<",
        LessOrEqual = "<=",
        Greater = ">",
        GreaterOrEqual = ">=",
        Equal = "==",
        NotEqual = "!=",
        LogicalXor = "^^",
        Concat = "::",
    }
}

impl Binary {
    /// The operator of a compound assignment: `+` for `+=`.
    pub fn of_assignment(word: &str) -> Option<Self> {
        let operator = Self::named(word.strip_suffix('=')?)?;
        (Self::Add..=Self::ShiftRight)
            .contains(&operator)
            .then_some(operator)
    }
}

named_enum! {
    pub enum Unary as "operator" {
        Negate = "u-",
        Not = "!",
        Complement = "~",
        Truth = "truth",
        Text = "$$",
        Copy = "copy",
        TypeId = "typeid",
        TypeName = "typename",
        HashCode = "hash_code",
        Identity = "identity",
    }
}
