//! A row of the library's table, and how a call is matched with the rows of its name.

use super::{Call, Unit};
use crate::check::Checked;
use crate::model::{Expression, TypeId, TypeKind, Value};
use crate::switches::Switch;
use base::words::{Builtin, Gives, Parameter, Type};

/// One meaning of one name.
#[derive(Clone, Copy)]
pub(super) struct Row {
    /// `unit.name`, or `unit.name.overload`. A plain routine's is also its RPN word.
    path: &'static str,
    rule: Rule,
    /// What Pascal calls the result, if that is narrower than the machine's type.
    result: Option<TypeId>,
    /// The machine has one kind of string, but Pascal's type decides whether `+` cuts at 255.
    string: TypeId,
    fold: Option<Fold>,
    /// The word to use under `{$Q-}`.
    wrapping: Option<&'static str>,
}

pub(super) type Check = fn(&mut Call) -> Checked<Expression>;

/// What a function of one constant comes to, if that is a constant.
type Fold = fn(&Value) -> Option<Value>;

#[derive(Clone, Copy)]
enum Rule {
    Word,
    Special(Check),
    /// Taken before the name's other rows, if this argument is a dynamic array.
    OnArray(usize, Check),
    Integer(i64),
}

impl Row {
    const fn new(path: &'static str, rule: Rule) -> Self {
        Self {
            path,
            rule,
            result: None,
            string: TypeId::ANSI_STRING,
            fold: None,
            wrapping: None,
        }
    }

    /// `arguments… path`
    pub const fn word(path: &'static str) -> Self {
        Self::new(path, Rule::Word)
    }

    /// A name whose function checks the arguments and chooses the words.
    pub const fn special(path: &'static str, check: Check) -> Self {
        Self::new(path, Rule::Special(check))
    }

    /// What a routine on strings means where its argument at `position` is a dynamic array.
    pub const fn on_array(path: &'static str, position: usize, check: Check) -> Self {
        Self::new(path, Rule::OnArray(position, check))
    }

    pub const fn integer(path: &'static str, value: i64) -> Self {
        Self::new(path, Rule::Integer(value))
    }

    pub const fn giving(mut self, result: TypeId) -> Self {
        self.result = Some(result);
        self
    }

    pub const fn on_short_strings(mut self) -> Self {
        self.string = TypeId::SHORT_STRING;
        self
    }

    /// Lets a word of one parameter stand in a constant expression.
    pub const fn folded(mut self, fold: Fold) -> Self {
        self.fold = Some(fold);
        self
    }

    pub const fn wrapping(mut self, other: &'static str) -> Self {
        self.wrapping = Some(other);
        self
    }

    pub fn unit_and_name(&self) -> Option<(Unit, &'static str)> {
        let mut parts = self.path.split('.');
        parts.next().and_then(Unit::named).zip(parts.next())
    }

    /// The parameters and the result of its word, as Pascal's types.
    fn signature(&self) -> (Vec<TypeId>, TypeId) {
        let word = Builtin::named(self.path).expect("a plain routine is a word of the library");
        let in_pascal = |ty| match ty {
            Type::Int => TypeId::INT64,
            Type::Unsigned => TypeId::QWORD,
            Type::Real => TypeId::REAL,
            Type::Bool => TypeId::BOOLEAN,
            Type::Char => TypeId::CHAR,
            Type::Text => self.string,
            _ => TypeId::OPAQUE,
        };
        let (parameters, gives) = word.effect();
        let parameters = parameters.iter().map(|parameter| match *parameter {
            Parameter::Of(ty) => in_pascal(ty),
            _ => TypeId::OPAQUE,
        });
        let result = match gives {
            Gives::A(ty) => self.result.unwrap_or(in_pascal(ty)),
            _ => TypeId::VOID,
        };
        (parameters.collect(), result)
    }
}

/// The words that give a `single` for singles.
const OF_SINGLES: [&str; 5] = [
    "system.abs.real",
    "system.sqr.real",
    "system.sqrt",
    "math.min.real",
    "math.max.real",
];

/// Checks a call against the rows of its name.
pub(super) fn apply(rows: &[Row], call: &mut Call) -> Checked<Expression> {
    let mut words = Vec::new();
    for row in rows {
        call.word = row.path;
        match row.rule {
            Rule::Word => words.push((row, row.signature())),
            Rule::Special(check) => return check(call),
            Rule::OnArray(position, check) => {
                use TypeKind::{DynamicArray, OpenArray};
                if let Some(argument) = call.arguments.get(position)
                    && let DynamicArray(_) | OpenArray(_) = call.types().kind(argument.value.ty)
                {
                    return check(call);
                }
            }
            Rule::Integer(value) => {
                let [] = call.exactly()?;
                return Ok(call.constant(value));
            }
        }
    }
    let counts = words.iter().map(|(_, (parameters, _))| parameters.len());
    let arguments = call.plain(counts.clone().min().unwrap_or(0)..=counts.max().unwrap_or(0))?;
    let arguments = arguments.into_iter().map(|each| call.checker.value(each));
    let arguments = arguments.collect::<Checked<Vec<_>>>()?;
    words.retain(|(_, (parameters, _))| parameters.len() == arguments.len());
    // The first of the best fits. If even that does not fit, its conversions say why.
    let (row, (parameters, result)) = (words.into_iter().rev())
        .max_by_key(|(_, (parameters, _))| fit(&arguments, parameters, call))
        .expect("a name's overloads leave out no number of parameters between the least and most");

    let given = Vec::from_iter(arguments.iter().map(|argument| argument.ty));
    let gives_single = OF_SINGLES.contains(&row.path) && call.checker.are_singles(&given);
    let operands = call.converted(arguments, &parameters)?;
    let known = row.fold.and_then(|fold| fold(operands.first()?.value()?));
    let wraps = !call.checker.switches[Switch::OverflowChecks];
    let word = row.wrapping.filter(|_| wraps).unwrap_or(row.path);
    Ok(match known {
        Some(Value::Ordinal(value)) if result == TypeId::INT64 => call.constant(value),
        Some(value) => Expression::constant(value, result, call.span),
        None if gives_single => call.checker.single(call.apply(word, operands, result)),
        None => call.apply(word, operands, result),
    })
}

/// How many arguments the parameters take at all, and then how many as they are.
fn fit(arguments: &[Expression], parameters: &[TypeId], call: &Call) -> (usize, usize) {
    let pairs = || arguments.iter().zip(parameters);
    let taken = pairs().filter(|&(argument, &ty)| call.checker.fit(argument, ty).is_some());
    let exact = pairs().filter(|&(argument, &ty)| call.types().base(argument.ty) == ty);
    (taken.count(), exact.count())
}
