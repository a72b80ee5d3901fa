//! One use of a built-in while it is checked: its arguments, and the steps that most rules share.

use std::ops::RangeInclusive;

use crate::check::calls::Argument;
use crate::check::{Checked, Checker, Reported, all};
use crate::model::{Expression, ExpressionKind, Mode, ScopeId, TypeId, Types};
use crate::switches::Switch;
use crate::syntax::Operator;
use base::source::names::counted;
use base::source::{Diagnostic, Span};
use rpn::reading::Name;

pub(super) struct Call<'a> {
    pub name: &'static str,
    /// The path of its row, which is often the word that it applies.
    pub word: &'static str,
    pub checker: &'a mut Checker,
    /// Of the name.
    pub span: Span,
    /// None is at fault in itself.
    pub arguments: Vec<Argument>,
}

impl Call<'_> {
    pub fn types(&self) -> &Types {
        self.checker.types()
    }

    /// Takes the arguments, which must be `N`, without widths.
    pub fn exactly<const N: usize>(&mut self) -> Checked<[Expression; N]> {
        Ok(self.at_least(N)?.0)
    }

    /// Takes the first `N` arguments and the rest, which must be `most` in all, or fewer.
    pub fn at_least<const N: usize>(
        &mut self,
        most: usize,
    ) -> Checked<([Expression; N], Vec<Expression>)> {
        let mut values = self.plain(N..=most)?;
        let rest = values.split_off(N);
        Ok((values.try_into().map_err(|_| Reported)?, rest))
    }

    /// Takes the arguments, which must be so many, without widths.
    pub fn plain(&mut self, count: RangeInclusive<usize>) -> Checked<Vec<Expression>> {
        self.expect_count(count)?;
        let mut widths = self.arguments.iter().flat_map(|argument| &argument.width);
        if let Some(width) = widths.next() {
            let message = format!("an argument of `{}` cannot have a width", self.name);
            let fault = Diagnostic::new("misplaced-width", message).at(width.span);
            let hint = "only `write`, `writeln` and `str` take `x:width:decimals`";
            return Err(self.checker.report(fault.hint(hint)));
        }
        Ok(self.arguments.drain(..).map(|each| each.value).collect())
    }

    /// An end of `usize::MAX` is no bound.
    pub fn expect_count(&mut self, count: RangeInclusive<usize>) -> Checked<()> {
        let found = self.arguments.len();
        if count.contains(&found) {
            return Ok(());
        }
        let arguments = |count| counted(count, "argument");
        let wanted = match count.into_inner() {
            (0, 0) => "no arguments".to_owned(),
            (least, usize::MAX) => format!("at least {}", arguments(least)),
            (least, most) if least == most => arguments(most),
            (least, most) if least + 1 == most => format!("{least} or {most} arguments"),
            (least, most) => format!("{least} to {most} arguments"),
        };
        let message = format!("`{}` takes {wanted}, found {found}", self.name);
        Err(self.fail("argument-count", message))
    }

    /// Reports a fault at the built-in's name.
    pub fn fail(&mut self, code: &str, message: String) -> Reported {
        let fault = Diagnostic::new(code, message).at(self.span);
        self.checker.report(fault)
    }

    /// The argument as a value, whose type must pass `test`. `wanted` is for the message.
    pub fn value_that(
        &mut self,
        argument: Expression,
        test: fn(&Types, TypeId) -> bool,
        wanted: &str,
    ) -> Checked<Expression> {
        let value = self.checker.value(argument)?;
        if !test(self.types(), value.ty) {
            return Err(self.checker.mismatch(wanted, &value));
        }
        Ok(value)
    }

    /// Takes the only argument, as [`Self::value_that`] does.
    pub fn only(&mut self, test: fn(&Types, TypeId) -> bool, wanted: &str) -> Checked<Expression> {
        let [argument] = self.exactly()?;
        self.value_that(argument, test, wanted)
    }

    /// As [`Self::value_that`], of a variable to store into.
    pub fn variable_that(
        &mut self,
        argument: Expression,
        test: fn(&Types, TypeId) -> bool,
        wanted: &str,
    ) -> Checked<Expression> {
        self.checker.writable(&argument)?;
        self.value_that(argument, test, wanted)
    }

    /// The argument as the operand of a word that takes a `ty`.
    pub fn operand(&mut self, argument: Expression, ty: TypeId) -> Checked<Expression> {
        match ty {
            TypeId::INT64 => self.integer(argument),
            _ => self.checker.convert(argument, ty),
        }
    }

    /// Takes the arguments, as the operands of a word that takes these types.
    pub fn operands(&mut self, parameters: &[TypeId]) -> Checked<Vec<Expression>> {
        let arguments = self.plain(parameters.len()..=parameters.len())?;
        self.converted(arguments, parameters)
    }

    /// Reports every argument that does not convert, and not only the first.
    pub fn converted(
        &mut self,
        arguments: Vec<Expression>,
        parameters: &[TypeId],
    ) -> Checked<Vec<Expression>> {
        let pairs = arguments.into_iter().zip(parameters);
        all(pairs.map(|(each, &ty)| self.operand(each, ty)))
    }

    /// The argument as the operand of a word that takes an `int`.
    pub fn integer(&mut self, argument: Expression) -> Checked<Expression> {
        let value = self.value_that(argument, Types::is_integer, "an integer")?;
        match value.ty {
            TypeId::QWORD => self.narrowed(value, TypeId::INT64),
            _ => Ok(value),
        }
    }

    /// `value T check`, or under `{$R-}` `value T cast`. A constant is checked here and now.
    pub fn narrowed(&mut self, value: Expression, ty: TypeId) -> Checked<Expression> {
        if !self.checker.switches[Switch::RangeChecks] {
            return self.checker.cast(value, ty);
        }
        match (value.ordinal_value(), self.types().bounds(ty)) {
            (Some(known), Some((low, high))) if (low..=high).contains(&known) => {
                Ok(Expression::ordinal(known, ty, value.span))
            }
            (Some(_), _) => {
                let (name, ty) = (self.name, self.types().quoted(ty));
                let message = format!("`{name}` of this constant is outside the range of {ty}");
                Err(self.fail("out-of-range", message))
            }
            _ => Ok(self.apply("check", [value, self.type_name(ty)], ty)),
        }
    }

    /// `place := new(place)`, with the place found only once.
    pub fn update(
        &mut self,
        place: Expression,
        new: impl FnOnce(&mut Self, Expression) -> Checked<Expression>,
    ) -> Checked<Expression> {
        let mut steps = Vec::new();
        let place = self.checker.reusable(place, &mut steps);
        let value = new(self, place.clone())?;
        steps.push(self.checker.assign(place, value, self.span)?);
        Ok(Expression::sequence(steps, self.span))
    }

    /// `operands… word`
    pub fn apply(
        &self,
        word: &'static str,
        operands: impl Into<Vec<Expression>>,
        ty: TypeId,
    ) -> Expression {
        Expression::apply(word, operands, ty, self.span)
    }

    pub fn operate(
        &mut self,
        operator: Operator,
        left: Expression,
        right: Expression,
    ) -> Checked<Expression> {
        self.checker.binary(operator, left, right, self.span)
    }

    /// A variable of the library, which is declared when it is first used. The program starts by
    /// storing `initial` in it.
    pub fn variable(
        &mut self,
        name: &'static str,
        ty: TypeId,
        initial: Option<Expression>,
    ) -> Expression {
        let (checker, span) = (&mut *self.checker, self.span);
        let known = checker.library.variables.get(name).copied();
        let id = known.unwrap_or_else(|| {
            let name = Name::unwritten(name.into());
            checker.add_variable(&name, ty, ScopeId::PROGRAM, Mode::Variable)
        });
        let variable = Expression::new(ExpressionKind::Variable(id), ty, span);
        if let (None, Some(initial)) = (checker.library.variables.insert(name, id), initial) {
            let store = Expression::store(variable.clone(), initial, span);
            checker.startup.push(store.into());
        }
        variable
    }

    pub fn constant(&self, value: impl Into<i128>) -> Expression {
        Expression::integer(value, self.span)
    }

    pub fn type_name(&self, ty: TypeId) -> Expression {
        Expression::type_name(ty, self.span)
    }
}
