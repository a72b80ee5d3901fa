//! An expression goes in; the RPN that leaves its value comes out.

use super::Translator;
use crate::syntax::{Binary, Expression, Form, Literal, Prefix, Range};
use crate::words as dynamic;
use crate::words::{Unary, Word};
use base::source::Position;
use base::source::limits::descend;

/// What an expression's code leaves. A nil is pushed only where it is used.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Yields {
    Value,
    Nothing,
}

impl Translator {
    pub(super) fn value(&mut self, expression: &Expression) {
        if descend(|| self.expression(expression)) == Yields::Nothing {
            self.literal(&Literal::Nil, expression.span.start);
        }
    }

    /// `a b 2`
    pub(super) fn counted(&mut self, values: &[Expression], at: Position) {
        values.iter().for_each(|value| self.value(value));
        self.count(values.len(), at);
    }

    pub(super) fn expression(&mut self, expression: &Expression) -> Yields {
        let at = expression.span.start;
        match &expression.form {
            Form::Literal(literal) => self.literal(literal, at),
            Form::Format(text, arguments) => {
                self.literal(&Literal::String(text.clone()), at);
                self.counted(arguments, at);
                self.send("format", at);
            }
            Form::Name(name) => self.variable(name, at),
            Form::Outer(name) => self.on_variable(name, Word::Outer, at),
            Form::Local(name) => self.on_variable(name, Word::Local, at),
            Form::NameOrType(name) => self.on_variable(name, Word::Type, at),
            Form::Group(inner) => self.value(inner),
            Form::List(elements) => {
                self.counted(elements, at);
                self.word(Word::List, at);
            }
            Form::Set(elements) => {
                self.counted(elements, at);
                self.word(Word::Set, at);
            }
            Form::Map(entries) => {
                for entry in entries {
                    self.value(&entry.key);
                    self.value_or_nil(entry.value.as_ref(), "fun", at);
                }
                self.count(entries.len(), at);
                self.word(Word::Map, at);
            }
            Form::Range(range) => self.range(range, at),

            Form::Prefix(operator, operand) => return self.prefix(*operator, operand, expression),
            Form::Binary(operator, left, right) => {
                return self.binary(*operator, [left, right], expression);
            }
            Form::Require(value, types) => {
                self.value(value);
                for required in types {
                    self.type_operand(required);
                    self.word(Word::Require, at);
                }
            }
            Form::Assign { place, value } => self.assign(place, value, expression.span),
            Form::Move { place, value } => {
                self.assign(place, value, expression.span);
                if let Form::Name(name) = &value.form {
                    self.on_variable(name, Word::Delete, at);
                }
            }
            Form::AssignConverted { place, value } => {
                self.update(place, Word::StoreConverted.name(), value, expression.span);
            }
            Form::Update {
                operator,
                place,
                value,
            } => {
                let word = word_of(*operator).map(|word| format!("{word}="));
                self.update(place, &word.unwrap_or_default(), value, expression.span);
            }
            Form::Step {
                step,
                postfix,
                place,
            } => self.step(*step, *postfix, place, expression.span),

            Form::Field(object, name) => {
                self.value(object);
                self.field(name);
                self.word(Word::Field, at);
            }
            Form::Index(object, index) => self.index(object, index, at),
            Form::Call(callee, arguments) => self.call(callee, arguments, at),
            Form::MethodCall(object, name, arguments) => self.method_call(object, name, arguments),
            Form::StaticCall(class, name, arguments) => self.static_call(class, name, arguments),
            Form::New(class, arguments) => {
                self.counted(arguments, at);
                self.field(class);
                self.word(Word::New, at);
            }
            Form::Anonymous(members) => {
                self.members("Anonymous", members, at);
                self.word(Word::Object, at);
            }

            Form::Unit(_) => self.named_value(expression, "unit"),
            Form::Box(_) => self.named_value(expression, "box"),
            Form::Function(_) => self.named_value(expression, "fun"),
            Form::If {
                condition,
                then,
                otherwise,
            } => {
                let second = |this: &mut Self| match otherwise {
                    Some(body) => this.branch_value(body, at),
                    None => this.literal(&Literal::Nil, at),
                };
                self.choice(condition, |this| this.branch_value(then, at), Some(second));
            }

            Form::Global(names) => {
                self.globals(names);
                return Yields::Nothing;
            }
            Form::Class(class) => {
                self.class(class, at);
                return Yields::Nothing;
            }
            Form::While { condition, body } => {
                self.while_loop(condition, body, None, at);
                return Yields::Nothing;
            }
            Form::For {
                start,
                condition,
                step,
                body,
            } => {
                self.for_loop([start, condition, step], body, at);
                return Yields::Nothing;
            }
            Form::ForEach {
                variable,
                iterable,
                body,
            } => {
                self.for_each(variable, iterable, body, at);
                return Yields::Nothing;
            }
            Form::Try {
                body,
                variable,
                handler,
            } => {
                self.try_catch(body, variable, handler, at);
                return Yields::Nothing;
            }
            Form::Return(value) => {
                self.value(value);
                self.word(Word::Return, at);
                return Yields::Nothing;
            }
            Form::Break => {
                self.break_loop(at);
                return Yields::Nothing;
            }
        }
        Yields::Value
    }

    /// `a..b`  ⇒  `a b 1 ..`
    fn range(&mut self, range: &Range, at: Position) {
        self.value(&range.start);
        self.value(&range.end);
        match &range.step {
            Some(step) => self.value(step),
            None => self.literal(&Literal::Int(1), at),
        }
        self.word(Word::Range, at);
    }

    fn prefix(&mut self, operator: Prefix, operand: &Expression, whole: &Expression) -> Yields {
        let at = whole.span.start;
        let mut apply = |word: &str| {
            self.value(operand);
            self.operator(word, at);
        };
        match operator {
            Prefix::Negate => apply(Unary::Negate.name()),
            Prefix::Not => apply(Unary::Not.name()),
            Prefix::Complement => apply(Unary::Complement.name()),
            Prefix::Text => apply(Unary::Text.name()),
            Prefix::Copy => apply(Unary::Copy.name()),
            Prefix::TypeId => apply(Unary::TypeId.name()),
            Prefix::TypeName => apply(Unary::TypeName.name()),
            Prefix::Identity => apply(Unary::Identity.name()),
            Prefix::HashCode => apply(Unary::HashCode.name()),
            Prefix::PrintLine => apply(Word::Print.name()),
            Prefix::Print => apply(Word::Write.name()),
            Prefix::Input => {
                self.word(Word::Input, at);
                self.place(operand, "%>", whole.span);
                self.word(Word::Store, at);
            }
            Prefix::NoEval => {
                let body = self.deferred("noeval", operand);
                self.on_routine(body, Word::Expression, at);
            }
            Prefix::Const => {
                let number = self.constant(operand, at);
                self.count(number, at);
                self.word(Word::Kept, at);
            }
            Prefix::Delete => self.delete(operand, whole.span),
            // `p 1 load call 0 import send`
            Prefix::Import => {
                self.counted(std::slice::from_ref(operand), at);
                self.on_variable("load", Word::Call, at);
                self.count(0, at);
                self.send("import", at);
            }
        }
        match operator {
            Prefix::PrintLine | Prefix::Print | Prefix::Delete => Yields::Nothing,
            _ => Yields::Value,
        }
    }

    fn binary(
        &mut self,
        operator: Binary,
        operands: [&Expression; 2],
        whole: &Expression,
    ) -> Yields {
        let ([left, right], at) = (operands, whole.span.start);
        match (word_of(operator), operator) {
            (Some(word), _) => {
                self.value(left);
                self.value(right);
                self.operator(word.name(), at);
            }
            (None, Binary::Is | Binary::To) => {
                self.value(left);
                self.type_operand(right);
                self.word(
                    if operator == Binary::Is {
                        Word::Is
                    } else {
                        Word::To
                    },
                    at,
                );
            }
            // `c fail JF end Jump fail: message $$ throw end:`
            (None, Binary::Assert) => {
                let fail = |this: &mut Self| {
                    this.value(left);
                    this.operator(Unary::Text.name(), at);
                    this.word(Word::Throw, at);
                };
                self.choice(right, |_| {}, Some(fail));
                return Yields::Nothing;
            }
            // `&&` and `||` are conditions: `... true end Jump no: false end:`
            (None, _) => {
                let answer =
                    |truth| move |this: &mut Self| this.literal(&Literal::Boolean(truth), at);
                self.choice(whole, answer(true), Some(answer(false)));
            }
        }
        Yields::Value
    }

    /// A bare name may be a type's: `T type`
    pub(super) fn type_operand(&mut self, operand: &Expression) {
        match &operand.form {
            Form::Name(name) => self.on_variable(name, Word::Type, operand.span.start),
            _ => self.value(operand),
        }
    }
}

/// The word of an operator that takes two plain values.
fn word_of(operator: Binary) -> Option<dynamic::Binary> {
    use dynamic::Binary as Word;
    Some(match operator {
        Binary::Add => Word::Add,
        Binary::Subtract => Word::Subtract,
        Binary::Multiply => Word::Multiply,
        Binary::Divide => Word::Divide,
        Binary::Remainder => Word::Remainder,
        Binary::BitAnd => Word::And,
        Binary::BitOr => Word::Or,
        Binary::BitXor => Word::Xor,
        Binary::ShiftLeft => Word::ShiftLeft,
        Binary::ShiftRight => Word::ShiftRight,
        Binary::Less => Word::Less,
        Binary::Greater => Word::Greater,
        Binary::LessOrEqual => Word::LessOrEqual,
        Binary::GreaterOrEqual => Word::GreaterOrEqual,
        Binary::Equal => Word::Equal,
        Binary::NotEqual => Word::NotEqual,
        Binary::Xor => Word::LogicalXor,
        Binary::Concatenate => Word::Concat,
        Binary::And | Binary::Or | Binary::Is | Binary::To | Binary::Assert => return None,
    })
}
