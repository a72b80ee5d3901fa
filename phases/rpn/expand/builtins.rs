//! Expands a `%builtin` in place of a call or an operator, chosen by the types of its operands.
//!
//! Those types are known only when the operands' code has been written. So what a builtin has
//! between two operands, such as a conversion, is written last and then moved back.

use std::sync::LazyLock;

use smol_str::format_smolstr;

use super::check::Operator;
use super::name::Name;
use super::stack::Operand;
use super::types::SourceType;
use super::{Expanded, Expander, Instance};
use crate::code::Cut;
use base::files::rpn::Mode;
use base::files::{Branch, Node};
use base::source::names::{counted, one_of, quoted};
use base::source::{Diagnostic, Span};
use base::words::{Literal, Word};
use language::template::{BuiltinTemplate, Piece};

/// A builtin has no node of the tree.
static NO_NODE: LazyLock<Branch> = LazyLock::new(|| Branch {
    rule: "%builtin".into(),
    children: Box::default(),
});

impl<'a> Expander<'a> {
    /// Whether a call of this name with so many arguments means a builtin.
    pub(super) fn calls_builtin(&self, name: &str, count: usize) -> bool {
        self.builtins(name, count).next().is_some() && self.scopes.leads_to_library(name)
    }

    /// Whether the name means nothing here but builtins.
    pub(super) fn is_only_builtin(&self, name: &str) -> bool {
        !self.templates.builtins(name).is_empty()
            && self.scopes.leads_to_library(name)
            && !self.scopes.is_in_prelude(name)
    }

    pub(super) fn wrong_builtin_count(&self, name: &str, found: usize) -> Diagnostic {
        let counts = self
            .templates
            .builtins(name)
            .iter()
            .map(|it| it.parameters.len());
        let counts = std::collections::BTreeSet::from_iter(counts).into_iter();
        let wanted = one_of(counts.map(|count| counted(count, "argument")));
        let message = format!("{} takes {wanted}, found {found}", quoted(name));
        Diagnostic::new("argument-count", message)
    }

    fn builtins(
        &self,
        name: &str,
        count: usize,
    ) -> impl Iterator<Item = &'a BuiltinTemplate> + use<'a> {
        let all = self.templates.builtins(name).iter();
        all.filter(move |it| it.parameters.len() == count)
    }

    /// The first that takes these operands as they are, or widened. An `any` may be anything.
    fn fitting(&self, name: &str, operands: &[Operand]) -> Option<&'a BuiltinTemplate> {
        self.builtins(name, operands.len()).find(|builtin| {
            let mut pairs = builtin.parameters.iter().zip(operands);
            pairs
                .all(|(wanted, it)| it.of == SourceType::ANY || wanted.accepts(self.kind_of(it.of)))
        })
    }

    /// `size(s)`  ⇒  `s length`
    pub(super) fn call_builtin(
        &mut self,
        callee: Operator<'a>,
        arguments: &[&'a Node],
    ) -> Expanded {
        let start = self.code.cut();
        arguments.iter().try_for_each(|it| self.node(it))?;
        self.apply_builtin(callee, arguments.len(), start)
    }

    /// Leaves the result, or `void`. The arguments' code began at `start`.
    fn apply_builtin(&mut self, callee: Operator<'a>, count: usize, start: Cut) -> Expanded {
        let mut operands = self.take_several(count);
        let height = self.height();
        operands.iter_mut().for_each(|it| *it = self.as_value(*it));
        let first = self.builtins(callee.text, count).next();
        let Some(builtin) = self.fitting(callee.text, &operands).or(first) else {
            return Err(self.wrong_builtin_count(callee.text, count).at(callee.span));
        };
        for (index, (operand, &wanted)) in operands.iter_mut().zip(&builtin.parameters).enumerate()
        {
            let noun = format!("argument {} of {}", index + 1, quoted(callee.text));
            let fits = operand.of == SourceType::ANY || wanted.accepts(self.kind_of(operand.of));
            if !fits && !self.expect_type(*operand, wanted.into(), &noun, callee.span) {
                operand.of = SourceType::UNKNOWN;
            }
        }
        self.expand_builtin(builtin, &operands, callee, Some(start))?;
        if self.height() == height {
            self.void(callee.span);
        }
        Ok(())
    }

    /// Expands the builtin of an operator that fits the top `count` operands. If none does, they
    /// are left for the operator's word, where it has one.
    pub(super) fn builtin_operator(
        &mut self,
        name: &str,
        count: usize,
        has_word: bool,
        operator: Operator<'a>,
    ) -> Expanded<bool> {
        let Some(first) = self.builtins(name, count).next() else {
            return Ok(false);
        };
        let mut operands = self.take_several(count);
        operands.iter_mut().for_each(|it| *it = self.as_value(*it));
        let kinds = Vec::from_iter(operands.iter().map(|it| self.kind_of(it.of)));
        let fallback = (!has_word && self.settings.machine.defers(&kinds)).then_some(first);
        match self.fitting(name, &operands).or(fallback) {
            _ if operands.iter().any(|it| it.of == SourceType::UNKNOWN) => self.stand_in(),
            Some(builtin) => self.expand_builtin(builtin, &operands, operator, None)?,
            None if has_word => {
                operands.into_iter().for_each(|it| self.restore(it));
                return Ok(false);
            }
            None => {
                self.cannot_take(operator, &operands);
                self.stand_in();
            }
        }
        Ok(true)
    }

    fn expand_builtin(
        &mut self,
        builtin: &'a BuiltinTemplate,
        operands: &[Operand],
        operator: Operator<'a>,
        start: Option<Cut>,
    ) -> Expanded {
        let instance = Instance {
            branch: &NO_NODE,
            template: &builtin.template,
            construct: self.constructs.len(),
            item: None,
            builtin: Some(operator),
        };
        let (height, first) = (self.height(), self.code.cut());
        let mut stretches = (builtin.template.pieces).split(|it| matches!(it, Piece::Code(_)));
        let last = stretches.next_back().unwrap_or_default();
        let (mut previous_end, mut moves) = (start, Vec::new());
        self.open_construct(instance);
        for &operand in operands {
            let from = self.code.cut();
            self.pieces(stretches.next().unwrap_or_default(), instance)?;
            if self.code.cut() != from {
                let to = previous_end.ok_or_else(|| no_room(operator))?;
                moves.push((from..self.code.cut(), to));
            }
            self.restore(operand);
            previous_end = operand.end;
        }
        self.code.call_words(first, operator.text);
        for (stretch, to) in moves.into_iter().rev() {
            self.work += self.code.move_back(stretch, to);
        }
        let from = self.code.cut();
        self.pieces(last, instance)?;
        self.code.call_words(from, operator.text);
        self.close_construct(instance);
        if self.height() > height {
            let (result, span) = (self.take(), operator.span);
            self.push(Operand { span, ..result });
        }
        Ok(())
    }

    /// The builtin that makes a name's function value, in a language that has such values.
    pub(super) fn builtin_value(&self, name: &str) -> Option<&'a BuiltinTemplate> {
        fn has_lambda(pieces: &[Piece]) -> bool {
            let is_in = |it: &Piece| it.bodies().into_iter().any(|body| has_lambda(body));
            pieces
                .iter()
                .any(|it| matches!(it, Piece::Lambda(..)) || is_in(it))
        }
        let builtin = self.templates.builtins(name).first()?;
        (self.templates.all().any(|it| has_lambda(&it.pieces))).then_some(builtin)
    }

    /// `car closure car into`, for each builtin that is used as a value
    pub(super) fn make_builtin_values(&mut self) -> Expanded {
        for key in self.foreseen.builtin_values.clone() {
            let Some(builtin) = self.builtin_value(&key) else {
                continue;
            };
            let (text, span, count) = (&*builtin.name, Span::default(), builtin.parameters.len());
            self.lambda(Name::unwritten(text, builtin, span), 0, |it| {
                let start = it.code.cut();
                for number in 1..=count {
                    let name = format_smolstr!("x{number}");
                    let row = it
                        .scopes
                        .add_variable(name, Some(SourceType::ANY), Mode::Value);
                    it.variable(row, span.start);
                }
                it.apply_builtin(Operator { text, span }, count, start)?;
                if it.top().of == SourceType::Void {
                    it.take();
                    it.value("nil", Literal::Nil, span.start);
                }
                Ok(())
            })?;
            let row = self.scopes.library_variable(text);
            self.variable(row, span.start);
            self.word(Word::StoreInto, span);
        }
        Ok(())
    }
}

/// It is not known where an operator's first operand starts, nor where one under its `dup` ends.
fn no_room(operator: Operator) -> Diagnostic {
    let name = quoted(operator.text);
    let message = format!("the builtin {name} cannot put code before one of these operands");
    let hint = "take the operands off the stack first: `#second into #first into`";
    Diagnostic::new("bad-template", message)
        .at(operator.span)
        .hint(hint)
}
