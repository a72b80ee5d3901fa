//! A row of the library's table, and how a call is matched with the rows of its name.

use super::{Call, Unit};
use crate::check::Checked;
use crate::model::{Expression, TypeId, TypeKind, Value};
use crate::switches::Switch;

/// One meaning of one name.
pub(super) struct Row {
    /// `unit.name`, or `unit.name.overload`. A plain routine's is also its RPN word.
    path: &'static str,
    rule: Rule,
}

pub(super) type Check = fn(&mut Call) -> Checked<Expression>;

/// What a function of one constant comes to, if that is a constant.
type Fold = fn(&Value) -> Option<Value>;

enum Rule {
    Word(Word),
    Special(Check),
    /// Taken before the name's other rows, if this argument is a dynamic array.
    OnArray(usize, Check),
    Integer(i64),
}

#[derive(Clone, Copy)]
struct Word {
    parameters: &'static [TypeId],
    result: TypeId,
    fold: Option<Fold>,
    /// The word to use under `{$Q-}`.
    wrapping: Option<&'static str>,
}

impl Row {
    /// `arguments… path`. A procedure's result is [`TypeId::VOID`].
    pub const fn word(path: &'static str, parameters: &'static [TypeId], result: TypeId) -> Self {
        let rule = Rule::Word(Word {
            parameters,
            result,
            fold: None,
            wrapping: None,
        });
        Self { path, rule }
    }

    /// Lets a word of one parameter stand in a constant expression.
    pub const fn folded(mut self, fold: Fold) -> Self {
        if let Rule::Word(word) = &mut self.rule {
            word.fold = Some(fold);
        }
        self
    }

    /// Names the word that takes this one's place under `{$Q-}`.
    pub const fn wrapping(mut self, other: &'static str) -> Self {
        if let Rule::Word(word) = &mut self.rule {
            word.wrapping = Some(other);
        }
        self
    }

    /// A name whose function checks the arguments and chooses the words.
    pub const fn special(path: &'static str, check: Check) -> Self {
        let rule = Rule::Special(check);
        Self { path, rule }
    }

    /// What a routine on strings means where its argument at `position` is a dynamic array.
    pub const fn on_array(path: &'static str, position: usize, check: Check) -> Self {
        let rule = Rule::OnArray(position, check);
        Self { path, rule }
    }

    pub const fn integer(path: &'static str, value: i64) -> Self {
        let rule = Rule::Integer(value);
        Self { path, rule }
    }

    pub fn unit_and_name(&self) -> (Unit, &'static str) {
        let mut parts = self.path.split('.');
        let unit = parts.next().and_then(Unit::named);
        unit.zip(parts.next())
            .expect("a row's path starts with its unit and its name")
    }
}

/// Checks a call against the rows of its name.
pub(super) fn apply(rows: &[&Row], call: &mut Call) -> Checked<Expression> {
    let mut words = Vec::new();
    for row in rows {
        call.word = row.path;
        match row.rule {
            Rule::Word(word) => words.push((row.path, word)),
            Rule::Special(check) => return check(call),
            Rule::OnArray(position, check) => {
                let argument = call.arguments.get(position);
                let kind = argument.map(|argument| call.types().kind(argument.value.ty));
                if matches!(
                    kind,
                    Some(TypeKind::DynamicArray(_) | TypeKind::OpenArray(_))
                ) {
                    return check(call);
                }
            }
            Rule::Integer(value) => {
                let [] = call.exactly()?;
                return Ok(call.constant(value));
            }
        }
    }
    let counts = words.iter().map(|(_, word)| word.parameters.len());
    let arguments = call.plain(counts.clone().min().unwrap_or(0)..=counts.max().unwrap_or(0))?;
    let arguments = arguments.into_iter().map(|each| call.checker.value(each));
    let arguments = arguments.collect::<Checked<Vec<_>>>()?;
    words.retain(|(_, word)| word.parameters.len() == arguments.len());
    // The first of the best fits. If even that does not fit, its conversions say why.
    let (path, word) = (words.iter().rev())
        .max_by_key(|(_, word)| word.fit(&arguments, call))
        .expect("a name's overloads leave out no number of parameters between the least and most");
    word.apply(path, arguments, call)
}

impl Word {
    /// How many arguments it takes at all, and then how many as they are.
    fn fit(&self, arguments: &[Expression], call: &Call) -> (usize, usize) {
        let pairs = || arguments.iter().zip(self.parameters);
        let taken = pairs().filter(|&(argument, &ty)| call.checker.fit(argument, ty).is_some());
        let exact = pairs().filter(|&(argument, &ty)| call.types().base(argument.ty) == ty);
        (taken.count(), exact.count())
    }

    fn apply(
        &self,
        path: &'static str,
        arguments: Vec<Expression>,
        call: &mut Call,
    ) -> Checked<Expression> {
        let operands = call.converted(arguments, self.parameters)?;
        let known = self.fold.and_then(|fold| fold(operands.first()?.value()?));
        let wrapping = self
            .wrapping
            .filter(|_| !call.checker.switches[Switch::OverflowChecks]);
        Ok(match known {
            Some(Value::Ordinal(value)) if self.result == TypeId::INT64 => call.constant(value),
            Some(value) => Expression::constant(value, self.result, call.span),
            None => call.apply(wrapping.unwrap_or(path), operands, self.result),
        })
    }
}
