//! An operator goes in; one line about it comes out, with its effect on the stack.

use base::files::rpn::{Item, ItemKind, Scoping};
use base::words::library::{Gives, Parameter};
use base::words::{Builtin, Word};
use methan0l::words as dynamic;
use methan0l::words::{Binary, Unary};

pub(super) fn meaning(item: &Item, scope: Scoping) -> Option<String> {
    let word = Some(item.word.as_str()).filter(|_| item.kind == ItemKind::Operator)?;
    let own = match scope {
        Scoping::Static => Word::named(word).map(typed),
        Scoping::Dynamic => {
            (dynamic::Word::named(word).map(untyped)).or_else(|| Unary::named(word).map(unary))
        }
    };
    own.map(str::to_owned).or_else(|| match scope {
        Scoping::Static => Builtin::named(word).map(library),
        Scoping::Dynamic if Binary::named(word).is_some() => Some(format!("a b → a {word} b")),
        Scoping::Dynamic => Binary::of_assignment(word)
            .map(|operator| format!("place a → place: stores place {operator} a")),
    })
}

fn typed(word: Word) -> &'static str {
    use Word::*;
    match word {
        Add => "a b → a + b",
        Subtract => "a b → a - b",
        Multiply => "a b → a * b",
        Divide => "a b → a / b",
        Power => "a b → a to the power b",
        Quotient => "i j → the whole quotient",
        Remainder => "i j → the remainder",
        WrappingAdd => "i j → the low 64 bits of i + j",
        WrappingSubtract => "i j → the low 64 bits of i - j",
        WrappingMultiply => "i j → the low 64 bits of i * j",
        Negate => "a → -a",
        Identity => "a → +a",
        And => "a b → a and b",
        Or => "a b → a or b",
        Xor => "a b → a xor b",
        Not => "a → not a",
        ShiftLeft => "i n → i shifted left by n bits",
        ShiftRight => "i n → i shifted right by n bits",
        Less => "a b → whether a < b",
        LessOrEqual => "a b → whether a ≤ b",
        Greater => "a b → whether a > b",
        GreaterOrEqual => "a b → whether a ≥ b",
        Equal => "a b → whether a = b",
        NotEqual => "a b → whether a ≠ b",
        Int => "a → a as an int",
        Real => "i → i as a real",
        Bool => "a → whether a holds as a condition",
        Text => "a → a as it would be printed",
        Ord => "a → the number of the ordinal a",
        Successor => "a → the ordinal after a",
        Predecessor => "a → the ordinal before a",
        Cast => "a type → a, cut to that type",
        Check => "a type → a, which must be in that type's range",
        Concat => "s t → s joined to t",
        ConcatShort => "s t → s joined to t, in at most 255 bytes",
        Length => "a → its length",
        In => "a set → whether a is a member",
        SetAdd => "set a → the set with a",
        SetRange => "set a b → the set with a..b",
        List => "→ an empty list",
        ListAdd => "list a → the list with a at its end",
        Array => "list type → a new dynamic array",
        Open => "a type → a as an open array",
        Element => "a i → the place a[i]",
        Field => "r field → the place r.field",
        Target => "p → the place that p points to",
        AddressOf => "place → its address",
        New => "type → a pointer to fresh zeros",
        Dispose => "p → nothing: frees what p points to",
        Store => "place a → nothing: stores a in the place",
        Duplicate => "a → a a",
        Drop => "a → nothing: discards a",
        Read => "place → nothing: stores the next word of the input",
        Write => "a → nothing: prints a and ends the line",
        Print => "a → nothing: prints a",
        JumpIfFalse => "a label → nothing: jumps if a is false",
        Jump => "label → nothing: jumps",
        Call => "arguments routine → its result, if it has one",
        Return => "→ nothing: ends the routine",
        Halt => "i → nothing: ends the program with the status i",
    }
}

fn untyped(word: dynamic::Word) -> &'static str {
    use dynamic::Word::*;
    match word {
        Duplicate => "a → a a",
        Drop => "a → nothing: discards a",
        Outer => "x → the place #x, outside this frame",
        Local => "x → the place x, made in this frame",
        Field => "o x → the place o.x",
        Element => "o i → the place o[i]",
        Appended => "o → a new place at the end of o",
        Store => "a place → place: stores a",
        StoreConverted => "place a → place: stores a, converted to the place's type",
        Increment => "place → place: adds 1",
        Decrement => "place → place: subtracts 1",
        IncrementAfter => "place → its old value: adds 1",
        DecrementAfter => "place → its old value: subtracts 1",
        Delete => "x → nothing: removes the variable",
        Global => "x → nothing: makes the outer x visible in this frame",
        Type => "T → the variable T, or else the id of that type",
        Is => "a type → whether a is of that type",
        To => "a type → a, converted",
        Require => "a type → a, which must be of that type",
        Range => "a b step → a range",
        List => "values n → a list of the n values",
        Set => "values n → a set of the n values",
        Map => "pairs n → a map of the n pairs",
        Print => "a → nothing: prints a and ends the line",
        Write => "a → nothing: prints a",
        Input => "→ a line of the input",
        Jump => "label → nothing: jumps",
        JumpIfFalse => "a label → nothing: jumps unless a is true",
        Enter => "→ nothing: opens the frame of a block",
        Leave => "→ nothing: closes the frame of a block",
        Break => "label → nothing: jumps, and closes what is not open there",
        Iterate => "a → two values, the state of a for-each",
        Next => "x label → nothing: binds the next element to x, or else jumps",
        Try => "label → nothing: sets a handler",
        EndTry => "→ nothing: removes the handler",
        Throw => "a → nothing: throws a",
        Return => "a → nothing: ends the routine with the result a",
        Function => "routine → a function",
        WeakFunction => "routine → a function with a weak frame",
        Unit => "routine → a unit",
        WeakUnit => "routine → a unit with a weak frame",
        Box => "routine → a box: runs the routine and keeps its frame",
        Expression => "routine → an unevaluated expression",
        Evaluate => "routine → its result, run in the top frame",
        Run => "a → nothing: runs a if it is a unit",
        Call => "arguments n f → the result of f",
        Apply => "f arguments n → the result of the value f",
        Send => "o arguments n m → the result of o.m",
        Static => "arguments n C m → the result of C@m",
        Class => "members, interfaces, base, C → nothing: defines the class C",
        Interface => "members, interfaces, base, C → nothing: defines the interface C",
        Object => "members n → an anonymous object",
        New => "arguments n C → a new object of the class C",
        Prepare => "routine → nothing: evaluates the file's constants",
        Keep => "a i → nothing: sets the file's constant number i",
        Kept => "i → the file's constant number i",
    }
}

fn unary(word: Unary) -> &'static str {
    match word {
        Unary::Negate => "a → -a",
        Unary::Not => "a → not a",
        Unary::Complement => "a → a with its bits inverted",
        Unary::Truth => "a → whether a holds as a condition",
        Unary::Text => "a → a as a string",
        Unary::Copy => "a → a copy of a",
        Unary::TypeId => "a → the id of its type",
        Unary::TypeName => "a → the name of its type",
        Unary::HashCode => "a → its hash code",
        Unary::Identity => "a → its identity",
    }
}

fn library(word: Builtin) -> String {
    let (parameters, gives) = word.effect();
    let name = |parameter: &Parameter| match parameter {
        Parameter::Of(kind) => kind.name(),
        Parameter::Value => "value",
        Parameter::Place => "place",
        Parameter::TypeName => "type",
    };
    let result = match gives {
        Gives::Nothing => "nothing",
        Gives::A(kind) => kind.name(),
        Gives::Like(_) => "value",
    };
    let words: Vec<&str> = parameters.iter().map(name).chain(["→", result]).collect();
    words.join(" ")
}
