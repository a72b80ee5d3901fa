//! The words of a file whose `scope` is `"dynamic"`, and their verifier.
//!
//! An RPN file goes in; a [`Program`] or its faults come out. Values have no static types here,
//! so the verifier holds only the shape of the code: the stack, the frames and the handlers.

mod effects;
mod operators;
mod program;
mod stack;
mod tables;
mod verify;

use base::source::names::named_enum;

pub use operators::{Binary, Unary};
pub use program::{Action, Class, Constant, Leaves, Parameter, Place, Program, Routine, Strength};
pub use verify::verify;

named_enum! {
    /// The words besides [`Unary`], [`Binary`] and the compound assignments.
    /// `course-notes/methan0l-words.md` is their manual.
    pub enum Word as "word" {
        Duplicate = "dup",
        Drop = "drop",

        Outer = "outer",
        Local = "var",
        Field = ".",
        Element = "[]",
        Appended = "append[]",
        Store = "->",
        StoreConverted = ":=",
        Increment = "++x",
        Decrement = "--x",
        IncrementAfter = "x++",
        DecrementAfter = "x--",
        Delete = "delete",
        Global = "global",

        Type = "type",
        Is = "is",
        To = "to",
        Require = "require",
        Range = "..",
        List = "list",
        Set = "set",
        Map = "map",

        Print = "print",
        Write = "write",
        Input = "input",

        Jump = "Jump",
        JumpIfFalse = "JF",
        Enter = "enter",
        Leave = "leave",
        Break = "break",
        Iterate = "iterate",
        Next = "next",
        Try = "try",
        EndTry = "try.end",
        Throw = "throw",
        Return = "return",

        Function = "fun",
        WeakFunction = "fun.weak",
        Unit = "unit",
        WeakUnit = "unit.weak",
        Box = "box",
        Expression = "noeval",
        Evaluate = "eval",
        Run = "run",
        Call = "call",
        Apply = "apply",
        Send = "send",
        Static = "static",

        Class = "class",
        Interface = "interface",
        Object = "object",
        New = "new",

        Prepare = "prepare",
        Keep = "keep",
        Kept = "kept",
    }
}

/// The spelling of every word but the compound assignments.
fn spellings() -> impl Iterator<Item = &'static str> {
    [Word::NAMES, Unary::NAMES, Binary::NAMES]
        .into_iter()
        .flatten()
        .copied()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_has_every_word() {
        let manual = include_str!("../../../course-notes/methan0l-words.md").replace("\\|", "|");
        let rows = manual.lines().filter(|line| line.starts_with("| `"));
        let listed: Vec<&str> = rows.flat_map(|row| row.split(['`', ' '])).collect();
        for word in super::spellings() {
            assert!(listed.contains(&word), "methan0l-words.md lacks `{word}`");
        }
    }
}
