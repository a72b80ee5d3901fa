//! Writes a word after checking its operands, and pushes the type of its result.
//!
//! There is no table of rules here: for plain types, the word's own signatures and the language's
//! settings decide. [`places`](super::places) has the words that store.

use super::Expander;
use super::stack::{Access, Operand, Source};
use super::types::SourceType;
use base::files::rpn::ItemKind;
use base::source::names::quoted;
use base::source::{Diagnostic, Span};
use base::words::{Builtin, Gives, Mismatch, Parameter, Role, Type, Word};

/// What stands for a word in the source, such as `<>` for `!=`. Messages name it.
#[derive(Clone, Copy)]
pub(super) struct Operator<'a> {
    pub text: &'a str,
    pub span: Span,
}

impl Expander<'_> {
    /// A word that the source has no spelling for.
    pub(super) fn word(&mut self, word: Word, at: impl Into<Span>) {
        let (text, span) = (word.symbol(), at.into());
        self.operator(word, Operator { text, span });
    }

    pub(super) fn operator(&mut self, word: Word, operator: Operator) {
        use Word::*;
        let span = operator.span;
        let result = match word {
            Store | StoreInto | Keep => return self.store(word, operator),
            Drop if self.top().of == SourceType::Void => {
                self.take();
                return;
            }
            Expect if self.skip_needless_expect() => return,
            Element => {
                let (index, array) = (self.pop(), self.pop());
                self.code.word(word, span.start);
                return self.element(array, index, span);
            }
            Duplicate => {
                let of = self.pop().of;
                self.restore(Operand::value(of, span));
                Some(of)
            }
            Peek => {
                let place = self.as_place(self.top(), Role::Place, operator);
                Some(place.of)
            }
            Read => self.read(operator),
            Give => self.give(),
            Apply | TailApply | Make => Some(self.gather(operator)),
            _ => self.compute(word, operator),
        };
        self.code.word(word, span.start);
        self.body.flow.pass(word.falls_through());
        if let Some(of) = result {
            self.push(Operand::value(of, span).given_by(Source::Word(word)));
        }
    }

    /// Pops the operands of a word that its row describes, and gives the type of its result.
    fn compute(&mut self, word: Word, operator: Operator) -> Option<SourceType> {
        let operands = self.operands(word.operands(), operator);
        if let Some(Source::Label(label)) = operands.last().map(|top| top.source)
            && matches!(word, Word::Jump | Word::JumpIfFalse)
        {
            self.jump_to(label, operator.span);
        }
        let machine = &self.settings.machine;
        let kinds = Vec::from_iter(operands.iter().map(|it| self.kind_of(it.of)));
        let kind = match (machine.result_of(word, &kinds), &operands[..]) {
            (Ok(_), &[_, tag]) if word == Word::Expect => self.type_with_tag(tag),
            (Ok(_), &[one, other]) if word.is_comparison() && !self.are_comparable(one, other) => {
                self.cannot_take(operator, &operands);
                Type::Unknown
            }
            (Ok(kind), _) => kind,
            (Err(_), _) if kinds.contains(&Type::Unknown) => Type::Unknown,
            (Err(_), _) if machine.defers(&kinds) => Type::Any,
            (Err(mismatch), _) => {
                self.refuse(word, mismatch, operator, &operands);
                Type::Unknown
            }
        };
        word.has_result().then_some(kind.into())
    }

    fn operands(&mut self, parameters: &[Parameter], operator: Operator) -> Vec<Operand> {
        let mut operands = self.take_several(parameters.len());
        for (operand, parameter) in operands.iter_mut().zip(parameters) {
            *operand = match parameter.role() {
                role @ (Role::Place | Role::Reference) => self.as_place(*operand, role, operator),
                _ => self.as_value(*operand),
            };
        }
        operands
    }

    /// To the machine all references are alike, but the source compares only those of one type.
    fn are_comparable(&self, one: Operand, other: Operand) -> bool {
        match (one.of, other.of) {
            (SourceType::NIL, SourceType::NIL) => !self.settings.strict_types,
            (SourceType::Plain(_), SourceType::Plain(_)) => true,
            (one, _) if self.learned.types.is_open(one) => false,
            (one, other) => self.common_type(one, other).is_some(),
        }
    }

    /// A row says what its word needs of numbers and bools, which is all that some languages have.
    fn refuse(&mut self, word: Word, mismatch: Mismatch, operator: Operator, found: &[Operand]) {
        let has_strings = self.settings.constants.values().any(|&it| it == Type::Text);
        let on_strings = self.settings.machine.result_of(word, &[Type::Text; 2]);
        let takes_more = has_strings && found.len() == 2 && on_strings.is_ok();
        let are_plain = (found.iter()).all(|it| matches!(it.of, SourceType::Plain(_)));
        // A jump's last operand is its label.
        let types = self.type_names_of(if word.is_jump() { &found[..1] } else { found });
        let message = match mismatch {
            Mismatch::Needs(..) if word.is_jump() && !are_plain => {
                format!("a condition cannot be of type {types}")
            }
            Mismatch::Needs(_, what, _) if word.is_jump() => {
                format!("a condition must be {what}, found {types}")
            }
            Mismatch::Needs(..) if takes_more || !are_plain => {
                return self.cannot_take(operator, found);
            }
            Mismatch::Needs(_, what, _) => {
                format!("{} needs {what}, found {types}", quoted(operator.text))
            }
            other => other.into(),
        };
        self.report("type-mismatch", message, operator.span);
    }

    pub(super) fn cannot_take(&mut self, operator: Operator, found: &[Operand]) {
        let (name, found) = (quoted(operator.text), self.type_names_of(found));
        let message = format!("{name} cannot take {found}");
        self.report("type-mismatch", message, operator.span);
    }

    fn type_names_of(&self, operands: &[Operand]) -> String {
        Vec::from_iter(operands.iter().map(|it| self.type_name(it.of))).join(" and ")
    }

    /// A word of the library, such as `system.sqrt`.
    pub(super) fn library_word(&mut self, word: Builtin, operator: Operator) {
        let (parameters, gives) = word.effect();
        let operands = self.operands(parameters, operator);
        let misfit = (1..)
            .zip(parameters)
            .zip(&operands)
            .find_map(|it| match it {
                ((number, Parameter::Of(wanted)), found)
                    if !wanted.accepts(self.kind_of(found.of)) =>
                {
                    let (name, found) = (quoted(operator.text), self.type_name(found.of));
                    Some(format!(
                        "{name} needs {wanted} as operand {number}, found {found}"
                    ))
                }
                _ => None,
            });
        if let Some(message) = misfit {
            self.report("type-mismatch", message, operator.span);
        }
        (self.code).named(ItemKind::Operator, word.name(), operator.span.start);
        self.body.flow.pass(true);
        match gives {
            Gives::A(kind) => self.push(Operand::value(kind.into(), operator.span)),
            Gives::Like(index) => self.push(Operand::value(operands[index].of, operator.span)),
            _ => {}
        }
    }

    /// `[]`
    fn element(&mut self, array: Operand, index: Operand, span: Span) {
        if let Some(of) = self.learned.types.element(array.of) {
            self.expect_index(index);
            return self.part_of(array, of, span);
        }
        let kinds = [array, index].map(|it| self.kind_of(it.of));
        let of = match kinds {
            [Type::Unknown, _] => SourceType::UNKNOWN,
            [Type::Text, index] if index.may_be_ordinal() => Type::Char.into(),
            [Type::Any | Type::List, index] if index.may_be_ordinal() => SourceType::ANY,
            [array, _] if array != Type::Text && self.settings.machine.defers(&kinds) => {
                SourceType::ANY
            }
            [kind, _] if !matches!(kind, Type::Text | Type::Any | Type::List) => {
                let message = format!(
                    "a value of type {} has no elements",
                    self.type_name(array.of)
                );
                self.report("type-mismatch", message, span);
                SourceType::UNKNOWN
            }
            _ => {
                self.cannot_take(Operator { text: "[", span }, &[array, index]);
                SourceType::UNKNOWN
            }
        };
        self.part_of(array, of, span);
    }

    /// `apply` and `make` take as many values as their count says, and a function or a tag.
    fn gather(&mut self, operator: Operator) -> SourceType {
        let count = self.constant_of(self.top()).and_then(|it| it.parse().ok());
        self.take();
        for _ in 0..=count.unwrap_or(0).min(self.height()) {
            let value = self.pop();
            if !self.fits(SourceType::ANY, value.of) {
                self.cannot_take(operator, &[value]);
            }
        }
        SourceType::ANY
    }

    fn constant_of(&self, operand: Operand) -> Option<&str> {
        match operand.source {
            Source::Constant(row) => Some(self.code.spelling(row)),
            _ => None,
        }
    }

    /// The type of a value that `expect` has let through.
    fn type_with_tag(&self, tag: Operand) -> Type {
        let has_bigints = (self.settings.constants.values()).any(|&it| it == Type::BigInt);
        let name = self.constant_of(tag).and_then(|it| it.strip_prefix(':'));
        Type::with_tag(name.unwrap_or_default().as_bytes(), has_bigints)
    }

    /// Takes back the tag of `:int expect` and the like, where the value is known to have it.
    fn skip_needless_expect(&mut self) -> bool {
        let tag = self.take();
        let (wanted, found) = (self.type_with_tag(tag), self.kind_of(self.top().of));
        let is_known =
            wanted == found && found != Type::Any || wanted.is_whole() && found.is_whole();
        let is_needless = is_known && self.is_last(tag);
        match is_needless {
            true => self.code.take_back(),
            false => self.restore(tag),
        }
        is_needless
    }

    /// `demand(TYPE, 'a condition')`. What only the run can tell, the run checks.
    pub(super) fn demand(&mut self, wanted: SourceType, noun: &str) {
        let operand = self.top();
        if !self.expect_type(operand, wanted, noun, operand.span) {
            self.take();
            return self.stand_in();
        }
        let (SourceType::Plain(kind), SourceType::Plain(found)) = (wanted, operand.of) else {
            return;
        };
        if kind == Type::Any || found != Type::Any && self.settings.machine.allows(kind, found) {
            return;
        }
        if kind == Type::Real {
            return self.word(Word::Real, operand.span);
        }
        let tag = if kind.is_whole() { Type::Int } else { kind };
        self.symbol(tag.name().as_bytes(), operand.span.start);
        self.word(Word::Expect, operand.span);
    }

    /// Whether an operand fits a type by the rules of `=`. If not, that is reported at `span`.
    pub(super) fn expect_type(
        &mut self,
        operand: Operand,
        wanted: SourceType,
        noun: &str,
        span: Span,
    ) -> bool {
        let found = match (wanted, operand.source) {
            (SourceType::Void, _) => operand.of,
            (_, Source::Call(_)) => self.as_value(operand).of,
            _ => self.as_readable(operand).of,
        };
        if self.fits(wanted, found) {
            return true;
        }
        let (hint, found) = (self.misfit_hint(wanted, found), self.type_name(found));
        let message = match wanted {
            SourceType::Void => format!("{noun} must have no value, found {found}"),
            _ => format!(
                "{noun} must be of type {}, found {found}",
                self.type_name(wanted)
            ),
        };
        let fault = Diagnostic::new("type-mismatch", message).at(span);
        self.faults.push(fault.maybe_hint(hint));
        false
    }

    /// The operand, or a stand-in if it has no value.
    pub(super) fn as_value(&mut self, operand: Operand) -> Operand {
        if operand.of != SourceType::Void {
            return self.as_readable(operand);
        }
        let message = match operand.source {
            Source::Call(number) => {
                let name = self.foreseen.signatures[&(number as usize)].name;
                format!("{} has no result to use here", quoted(name))
            }
            Source::Variable(_) => format!("{} has no value to use here", self.described(operand)),
            _ => "a value is needed here, but this has none".to_owned(),
        };
        self.report("type-mismatch", message, operand.span);
        Operand::place(SourceType::UNKNOWN, operand.span)
    }

    /// The operand, or a stand-in if it may only be stored into.
    pub(super) fn as_readable(&mut self, operand: Operand) -> Operand {
        let Access::WriteOnly(row) = operand.access else {
            return operand;
        };
        let name = &self.scopes.variables[row as usize].row.name;
        let fault = super::operands::not_a_variable(name).at(operand.span);
        self.faults.push(fault);
        Operand::place(SourceType::UNKNOWN, operand.span)
    }
}
