//! The pieces that a template is made of. Each is shown as it is written.

use std::cmp::Ordering;
use std::ops::Range;

use serde::Deserialize;
use smol_str::SmolStr;

use base::files::rpn::MachineSettings;
use base::source::{Encoding, Span};
use base::words::{Builtin, Literal, Type, Word, text};

#[derive(Clone)]
pub enum Piece {
    /// `$2`
    Code(Child),
    /// `u$1`: the unary form of the operator that a child spells.
    Unary(Child),
    /// `text($1)`
    Text(Child),
    /// `symbol($1)`
    Symbol(Child),
    /// `count($3)`
    Count(Child),
    /// `index`
    Index,
    /// `same($2, $9)`
    Same(Child, Child),
    /// `$3[ … ]`
    Each(Each),
    /// `if(TEST)[ … ] else[ … ]`
    If(Test, Vec<Piece>, Vec<Piece>),
    /// `mark($1, constructor)`
    Mark(Naming, Term),
    /// `error('message', $1)`
    Error(SmolStr, Option<Child>),
    /// `@end`
    Label(Label),
    /// `@end:`
    Place(Label),
    /// `#limit`
    Temporary(usize),
    /// `#^limit`
    OuterTemporary(SmolStr),
    /// `JF`
    Word(Word),
    /// `system.sqrt`
    Builtin(Builtin),
    /// `1`
    Constant(Constant),
    /// `void`
    Void,
    /// `demand(bool, 'a condition')`. An absent type is `void`.
    Demand(Typing, Option<SmolStr>),
    /// `name('this')`
    Name(Naming),
    /// `library(append)`
    Library(SmolStr),
    /// `bind($2, $4)`
    Bind(Naming, Typing),
    /// `group[ … ]`
    Group(Vec<Piece>),
    /// `once[ … ]`
    Once(Vec<Piece>),
    /// `declare($1, $3)`
    Declare(Declaration, Child, Typing),
    /// `typed($1)[ … ]`
    Typed(Typing, Vec<Piece>),
    /// `type($2, $4)`, or `type(TYPE)` for the type that this node stands for.
    Type(Option<Naming>, Typing),
    /// `field($3)`
    Field(Child),
    /// `record($1)[ … ]`
    Record(Typing, Vec<Piece>),
    /// `part($1, $3)` or `part($)`
    Part(Option<Child>, Child),
    /// `array.fill($1)`
    Fill(Typing),
    /// `initialise($1, $3)`
    Initialise(Child, Child),
    /// `scope[ … ]`
    Scope(Vec<Piece>),
    /// `function($2, $1)[ … ]`
    Function(Child, Typing, Vec<Piece>),
    /// `call($1, $3)`
    Call(Naming, Vec<Child>),
    /// `lambda($2)[ … ]`
    Lambda(Naming, Vec<Piece>),
    /// `parameter('this')` or `parameter($1, rest)`. The others are [`Declare`](Self::Declare)s.
    Parameter { name: Naming, is_rest: bool },
    /// `apply($1, $3)`
    Apply(Child, Vec<Child>),
    /// `return($2)`
    Return(Option<Child>),
    /// `result`
    Result,
}

impl Piece {
    /// What stands in each pair of its brackets.
    pub fn bodies(&self) -> Vec<&Vec<Piece>> {
        match self {
            Self::If(_, then, otherwise) => vec![then, otherwise],
            Self::Each(Each { body, .. })
            | Self::Typed(_, body)
            | Self::Record(_, body)
            | Self::Scope(body)
            | Self::Group(body)
            | Self::Once(body)
            | Self::Function(.., body)
            | Self::Lambda(_, body) => vec![body],
            _ => Vec::new(),
        }
    }

    pub fn bodies_mut(&mut self) -> Vec<&mut Vec<Piece>> {
        match self {
            Self::If(_, then, otherwise) => vec![then, otherwise],
            Self::Each(Each { body, .. })
            | Self::Typed(_, body)
            | Self::Record(_, body)
            | Self::Scope(body)
            | Self::Group(body)
            | Self::Once(body)
            | Self::Function(.., body)
            | Self::Lambda(_, body) => vec![body],
            _ => Vec::new(),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Child {
    /// `$n`, counted from 0 here.
    Numbered(usize),
    /// `$`: the item of the innermost `$n[ … ]`.
    Item,
    /// `$3.1`, by its index among the template's paths.
    Part(usize),
}

/// `$3.1`: a child of another child.
#[derive(Clone)]
pub struct Path {
    pub whole: Child,
    /// Counted from 0.
    pub index: usize,
    /// The lists whose brackets it stands in, outermost first.
    pub(super) lists: Vec<Child>,
    pub(super) span: Span,
}

/// Pieces that are expanded once for each item of a list.
#[derive(Clone)]
pub struct Each {
    pub list: Child,
    pub body: Vec<Piece>,
    /// The labels and hidden variables that are fresh for each item.
    pub labels: Vec<usize>,
    pub temporaries: Range<usize>,
}

#[derive(Clone)]
pub enum Label {
    /// `@end`
    Own(usize),
    /// `@^break`
    Outer(SmolStr),
    /// `@$2`
    Named(Child),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Declaration {
    /// `declare`
    Explicit,
    /// `implicit`
    Implicit,
    /// `parameter`
    Parameter,
}

/// `const $1`
#[derive(Clone, Copy, Default)]
pub struct Typing {
    pub source: TypeSource,
    pub is_constant: bool,
    pub is_reference: bool,
}

#[derive(Clone, Copy, Default)]
pub enum TypeSource {
    #[default]
    Absent,
    Named(Type),
    SpelledBy(Child),
    /// `array($3)` or the like, by its index among the template's types.
    Formed(usize),
    /// `^`: that of the enclosing `typed`.
    Outer,
}

/// `$1` or `'this'`
#[derive(Clone)]
pub enum Naming {
    SpelledBy(Child),
    Named(SmolStr),
}

#[derive(Clone)]
pub enum Test {
    /// `'this' is declared`
    Declared(Naming),
    /// `$1 is constructor`
    Marked(Naming, Term),
    /// `$1 = 'init'` or `count($2) > 255`
    Compared(Term, Ordering, Term),
}

/// A text or a number that is known while a program is translated.
#[derive(Clone)]
pub enum Term {
    /// `$1` or `text($1)`
    Text(Child),
    /// `count($2)`
    Count(Child),
    /// `index`
    Index,
    /// `constructor`, `'init'` or `255`
    Fixed(SmolStr),
}

/// A constant as RPN spells it.
#[derive(Clone, Deserialize)]
#[serde(try_from = "String")]
pub struct Constant {
    pub text: SmolStr,
    pub kind: Type,
}

impl TryFrom<String> for Constant {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let kind = match text::string(&text, Encoding::UTF_8) {
            Some((_, "")) => Type::Text,
            _ if text == "nil" || text.starts_with(':') => {
                let settings = MachineSettings::default();
                Literal::parse_in(&text, Type::Any, &settings, Encoding::UTF_8)?.kind()
            }
            _ => Literal::parse(&text, Type::Any)?.kind(),
        };
        let text = text.into();
        Ok(Self { text, kind })
    }
}
