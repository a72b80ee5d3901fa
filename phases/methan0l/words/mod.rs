//! The words of a file whose `scope` is `"dynamic"`, and their verifier.
//!
//! Values have no static types here, so the verifier holds only the shape of the code: the stack,
//! the frames and the handlers. `course-notes/methan0l-words.md` is the manual.

mod effects;
mod operands;
mod program;
mod tables;
mod verify;

use base::files::RpnFile;
use base::files::rpn::ItemKind;
use base::words::{Vocabulary, words};

pub use program::{Action, Class, Leaves, Parameter, Place, Program, Routine, Strength};
pub use verify::verify;

words! {
    /// The words that are no operators.
    pub enum Word {
        Duplicate = "dup": "a → a a" [Value] -> Two,
        Drop = "drop": "a → nothing: discards a" [Value] -> Nothing,

        Outer = "outer": "x → the place #x, outside this frame" [Name] -> Place,
        Local = "var": "x → the place x, made in this frame" [Name] -> Place,
        Field = ".": "o x → the place o.x" [Value, Name] -> Place,
        Element = "[]": "o i → the place o[i]" [Value, Value] -> Place,
        Appended = "append[]": "o → a new place at the end of o" [Value] -> Place,
        Store = "->": "a place → place: stores a" [Value, Target] -> Place,
        StoreConverted = ":=": "place a → place: stores a, converted to the place's type"
            [Target, Value] -> Place,
        Increment = "++x": "place → place: adds 1" [Target] -> A(Any),
        Decrement = "--x": "place → place: subtracts 1" [Target] -> A(Any),
        IncrementAfter = "x++": "place → its old value: adds 1" [Target] -> A(Any),
        DecrementAfter = "x--": "place → its old value: subtracts 1" [Target] -> A(Any),
        Delete = "delete": "x → nothing: removes the variable" [Name] -> Nothing,
        Global = "global": "x → nothing: makes the outer x visible in this frame" [Name] -> Nothing,

        Type = "type": "T → the variable T, or else the id of that type" [Name] -> A(Any),
        Is = "is": "a type → whether a is of that type" [Value, Value] -> A(Any),
        To = "to": "a type → a, converted" [Value, Value] -> A(Any),
        Require = "require": "a type → a, which must be of that type" [Value, Value] -> A(Any),
        Range = "..": "a b step → a range" [Value, Value, Value] -> A(Any),
        List = "list": "values n → a list of the n values" [Count] -> A(Any),
        Set = "set": "values n → a set of the n values" [Count] -> A(Any),
        Map = "map": "pairs n → a map of the n pairs" [Count] -> A(Any),

        Print = "print": "a → nothing: prints a and ends the line" [Value] -> Nothing,
        Write = "write": "a → nothing: prints a" [Value] -> Nothing,
        Input = "input": "→ a line of the input" [] -> A(Any),

        Jump = "Jump": "label → nothing: jumps" [Label] -> Nothing,
        JumpIfFalse = "JF": "a label → nothing: jumps unless a is true" [Value, Label] -> Nothing,
        TestAnd = "&&?": "a label → a: jumps with false if a is false and has no method &&"
            [Value, Label] -> A(Any),
        TestOr = "||?": "a label → a: jumps with true if a is true and has no method ||"
            [Value, Label] -> A(Any),
        Enter = "enter": "→ nothing: opens the frame of a block" [] -> Nothing,
        Leave = "leave": "→ nothing: closes the frame of a block" [] -> Nothing,
        Break = "break": "label → nothing: jumps, and closes what is not open there"
            [Label] -> Nothing,
        Iterate = "iterate": "a → two values, the state of a for-each" [Value] -> Two,
        Next = "next": "x label → nothing: binds the next element to x, or else jumps"
            [Value, Value, Name, Label] -> Two,
        Try = "try": "label → nothing: sets a handler" [Label] -> Nothing,
        EndTry = "try.end": "→ nothing: removes the handler" [] -> Nothing,
        Throw = "throw": "a → nothing: throws a" [Value] -> Nothing,
        Return = "return": "a → nothing: ends the routine with the result a" [Value] -> Nothing,

        Function = "fun": "routine → a function" [Name] -> A(Any),
        WeakFunction = "fun.weak": "routine → a function with a weak frame" [Name] -> A(Any),
        Unit = "unit": "routine → a unit" [Name] -> A(Any),
        WeakUnit = "unit.weak": "routine → a unit with a weak frame" [Name] -> A(Any),
        Box = "box": "routine → a box: runs the routine and keeps its frame" [Name] -> A(Any),
        Expression = "noeval": "routine → an unevaluated expression" [Name] -> A(Any),
        Evaluate = "eval": "routine → its result, run in the top frame" [Name] -> A(Any),
        Run = "run": "a → nothing: runs a if it is a unit" [Value] -> Nothing,
        Call = "call": "arguments n f → the result of f" [Count, Name] -> Place,
        Apply = "apply": "f arguments n → the result of the value f" [Value, Count] -> A(Any),
        Send = "send": "o arguments n m → the result of o.m" [Value, Count, Name] -> Place,
        Static = "static": "arguments n C m → the result of C@m" [Count, Name, Name] -> A(Any),

        Class = "class": "members, interfaces, base, C → nothing: defines the class C"
            [Count, Count, Count, Name] -> Nothing,
        Interface = "interface": "members, interfaces, base, C → nothing: defines the interface C"
            [Count, Count, Count, Name] -> Nothing,
        Object = "object": "members n → an anonymous object" [Count] -> A(Any),
        New = "new": "arguments n C → a new object of the class C" [Count, Name] -> A(Any),

        Prepare = "prepare": "routine → nothing: evaluates the file's constants" [Name] -> Nothing,
        Keep = "keep": "a i → nothing: sets the file's constant number i" [Value, Count] -> Nothing,
        Kept = "kept": "i → the file's constant number i" [Count] -> A(Any),
    }

    pub enum Unary {
        Negate = "u-": "a → -a" [Value] -> A(Any),
        Not = "!": "a → not a" [Value] -> A(Any),
        Complement = "~": "a → a with its bits inverted" [Value] -> A(Any),
        Truth = "truth": "a → whether a holds as a condition" [Value] -> A(Any),
        Text = "$$": "a → a as a string" [Value] -> A(Any),
        Copy = "copy": "a → a copy of a" [Value] -> A(Any),
        TypeId = "typeid": "a → the id of its type" [Value] -> A(Any),
        TypeName = "typename": "a → the name of its type" [Value] -> A(Any),
        HashCode = "hash_code": "a → its hash code" [Value] -> A(Any),
        Identity = "identity": "a → its identity" [Value] -> A(Any),
    }

    pub enum Binary {
        Add = "+": "a b → a + b" [Value, Value] -> A(Any),
        Subtract = "-": "a b → a - b" [Value, Value] -> A(Any),
        Multiply = "*": "a b → a * b" [Value, Value] -> A(Any),
        Divide = "/": "a b → a / b" [Value, Value] -> A(Any),
        Remainder = "%": "a b → a % b" [Value, Value] -> A(Any),
        And = "&": "a b → a & b" [Value, Value] -> A(Any),
        Or = "|": "a b → a | b" [Value, Value] -> A(Any),
        Xor = "^": "a b → a ^ b" [Value, Value] -> A(Any),
        ShiftLeft = "<<": "a b → a << b" [Value, Value] -> A(Any),
        ShiftRight = ">>": "a b → a >> b" [Value, Value] -> A(Any),

        Less = "<": "a b → a < b" [Value, Value] -> A(Any),
        LessOrEqual = "<=": "a b → a <= b" [Value, Value] -> A(Any),
        Greater = ">": "a b → a > b" [Value, Value] -> A(Any),
        GreaterOrEqual = ">=": "a b → a >= b" [Value, Value] -> A(Any),
        Equal = "==": "a b → a == b" [Value, Value] -> A(Any),
        NotEqual = "!=": "a b → a != b" [Value, Value] -> A(Any),
        LogicalAnd = "&&": "a b → a && b" [Value, Value] -> A(Any),
        LogicalOr = "||": "a b → a || b" [Value, Value] -> A(Any),
        LogicalXor = "^^": "a b → a ^^ b" [Value, Value] -> A(Any),
        Concat = "::": "a b → a :: b" [Value, Value] -> A(Any),
    }

    /// The compound assignments. Each is spelled as its operator and `=`.
    pub enum Update {
        Add = "+=": "place a → place: stores place + a" [Target, Value] -> Place,
        Subtract = "-=": "place a → place: stores place - a" [Target, Value] -> Place,
        Multiply = "*=": "place a → place: stores place * a" [Target, Value] -> Place,
        Divide = "/=": "place a → place: stores place / a" [Target, Value] -> Place,
        Remainder = "%=": "place a → place: stores place % a" [Target, Value] -> Place,
        And = "&=": "place a → place: stores place & a" [Target, Value] -> Place,
        Or = "|=": "place a → place: stores place | a" [Target, Value] -> Place,
        Xor = "^=": "place a → place: stores place ^ a" [Target, Value] -> Place,
        ShiftLeft = "<<=": "place a → place: stores place << a" [Target, Value] -> Place,
        ShiftRight = ">>=": "place a → place: stores place >> a" [Target, Value] -> Place,
    }
}

pub const VOCABULARY: Vocabulary = Vocabulary {
    tables: &[Word::ROWS, Unary::ROWS, Binary::ROWS, Update::ROWS],
    looks_up_names: true,
    sees_surroundings: true,
    calls: &["call", "run", "box", "eval", "prepare"],
    file_writers: &[
        "write_contents",
        "write_buffer",
        "write_line",
        "write",
        "copy_to",
    ],
    clock: &["now", "measure_time"],
    // A module may bring it to the program that imports it.
    chance: &["Random", "import"],
    is_unspecified,
};

/// The results of these, or their order, are up to the machine. So is the wording of an error that
/// `try` catches.
fn is_unspecified(file: &RpnFile, output: &[u8]) -> bool {
    const WORDS: &[&str] = &["typeid", "identity", "hash_code", "set", "map", "try"];
    const NAMES: &[&[&str]] = &[
        &["Set", "Map", "Random"],
        &["hash_code", "class_id", "get_fields", "get_methods"],
        &["now", "pause", "sleep", "measure_time"],
        &["mem_in_use", "max_mem", "mem_info", "get_launch_args"],
    ];
    let has_open_item = file.code.iter().any(|item| match item.kind {
        ItemKind::Operator => WORDS.contains(&&*item.word),
        _ => NAMES.iter().any(|names| names.contains(&&*item.word)),
    });
    // A value without a text of its own is printed as `<Function>`.
    has_open_item || (output.windows(2)).any(|pair| pair[0] == b'<' && pair[1].is_ascii_uppercase())
}
