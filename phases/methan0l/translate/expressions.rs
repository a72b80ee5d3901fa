//! The RPN that leaves an expression's value on the stack.

use base::files::Node;
use base::source::Position;
use base::source::limits::descend;

use super::Translator;
use super::form::{Form, form, head, items, key_and_value, position, text};
use crate::words::{Binary, Unary, Word};

/// What an expression's code leaves. A nil is pushed only where it is used.
#[derive(PartialEq)]
pub(super) enum Yields {
    Value,
    Nothing,
}

impl Translator {
    pub(super) fn value(&mut self, node: &Node) {
        if descend(|| self.expression(node)) == Yields::Nothing {
            self.nil(position(node));
        }
    }

    /// `a b 2`
    pub(super) fn counted(&mut self, values: &[&Node], at: Position) {
        values.iter().for_each(|value| self.value(value));
        self.count(values.len(), at);
    }

    pub(super) fn expression(&mut self, node: &Node) -> Yields {
        let at = position(node);
        match form(node) {
            Form::Prefix(_, []) => self.literal(node, at),
            Form::Prefix("LParen" | "StarBracket", [_]) => self.nil(at),
            Form::Prefix("Format", [.., arguments]) => {
                self.literal(head(node), at);
                self.counted(&items(arguments), at);
                self.send("format", at);
            }
            Form::Name(name) => self.variable(name, at),
            Form::Prefix("Hash", [name]) => self.on_variable(text(name), Word::Outer, at),
            Form::Prefix("Var", [name]) => self.on_variable(text(name), Word::Local, at),
            Form::NameOrType(name) => self.on_variable(name, Word::Type, at),
            Form::Group(inner) => self.value(inner),
            Form::List(elements) => self.collection(elements, Word::List, at),
            Form::Prefix("Set", [elements]) => self.collection(elements, Word::Set, at),
            Form::Map(entries) => self.map(&items(entries), at),
            Form::Infix(start, "DotDot", [rest]) => self.range(start, rest, at),

            Form::Prefix(kind, [operand]) if let Some(operator) = unary(kind) => {
                self.value(operand);
                self.operator(operator.name(), at);
            }
            Form::Infix(left, kind, [right]) if let Some(operator) = binary(kind) => {
                self.value(left);
                self.value(right);
                self.operator(operator.name(), at);
            }
            Form::Infix(left, "And", [right]) => {
                self.short_circuit(left, Word::TestAnd, right, Binary::LogicalAnd);
            }
            Form::Infix(left, "Or", [right]) => {
                self.short_circuit(left, Word::TestOr, right, Binary::LogicalOr);
            }
            Form::If(condition, then, otherwise) => {
                let second = |this: &mut Self| match otherwise {
                    Some(body) => this.branch_value(body, at),
                    None => this.nil(at),
                };
                self.choice(condition, |this| this.branch_value(then, at), Some(second));
            }
            Form::Infix(value, "Is", [class]) => self.with_types(value, &[class], Word::Is, at),
            Form::Infix(value, "To", [class]) => self.with_types(value, &[class], Word::To, at),
            // `T, U` or `[T, U]`
            Form::Infix(value, "Require", [list]) => {
                let types = match items(list)[..] {
                    [only] if let Form::List(listed) = form(only) => listed,
                    _ => list,
                };
                self.with_types(value, &items(types), Word::Require, at);
            }

            Form::Infix(place, "Assign", [value]) => self.assign(place, value, node),
            Form::Infix(place, "Move", [value]) => {
                self.assign(place, value, node);
                if let Form::Name(name) = form(value) {
                    self.on_variable(name, Word::Delete, at);
                }
            }
            Form::Infix(place, "AssignConverted", [value]) => {
                self.update(place, Word::StoreConverted.name(), value, node);
            }
            Form::Infix(place, kind, [value])
                if let Some(operator) = kind.strip_suffix("Assign").and_then(binary) =>
            {
                self.update(place, &format!("{}=", operator.name()), value, node);
            }
            Form::Prefix("Increment", [place]) => self.step(place, Word::Increment, node),
            Form::Prefix("Decrement", [place]) => self.step(place, Word::Decrement, node),
            Form::Infix(place, "Increment", []) => self.step(place, Word::IncrementAfter, node),
            Form::Infix(place, "Decrement", []) => self.step(place, Word::DecrementAfter, node),
            Form::Prefix("Input", [place]) => {
                self.word(Word::Input, at);
                self.place(place, "%>", node);
                self.word(Word::Store, at);
            }

            Form::Infix(object, "Dot", [name]) => {
                self.value(object);
                self.field(name);
                self.word(Word::Field, at);
            }
            Form::Infix(object, "LBracket", [index, _]) => self.index(object, index, at),
            Form::Infix(callee, "LParen", [list, _]) => self.call(callee, &items(list), at),
            Form::Infix(class, "At", [name]) => self.static_call(class, name, &[]),
            // `p 1 load call 0 import send`
            Form::Prefix("Import", [path]) => {
                self.counted(&[path], at);
                self.on_variable("load", Word::Call, at);
                self.count(0, at);
                self.send("import", at);
            }
            Form::Prefix("New", [class, _, arguments, _]) => {
                self.counted(&items(arguments), at);
                self.field(class);
                self.word(Word::New, at);
            }
            Form::Prefix("New", [_, members, _]) => {
                self.members(None, members, at);
                self.word(Word::Object, at);
            }

            Form::Unit(..) => self.named_value(node, "unit"),
            Form::Prefix("Box", [_]) => self.named_value(node, "box"),
            Form::Prefix("Fun" | "Lambda", [_, .., _]) => self.named_value(node, "fun"),
            Form::Prefix("NoEval", [operand]) => {
                let body = self.deferred("noeval", operand);
                self.on_routine(body, Word::Expression, at);
            }
            Form::Prefix("Const", [operand]) => {
                let number = self.constant(operand, at);
                self.count(number, at);
                self.word(Word::Kept, at);
            }
            _ => {
                self.command(node, at);
                return Yields::Nothing;
            }
        }
        Yields::Value
    }

    /// `a && b`  ⇒  `a end &&? b && end:`. Each word stands at the operand that it may refuse.
    fn short_circuit(&mut self, left: &Node, test: Word, right: &Node, operator: Binary) {
        let [end] = self.fresh_labels();
        self.value(left);
        self.jump(test, end, position(left));
        self.value(right);
        self.operator(operator.name(), position(right));
        self.code.place(end);
    }

    /// `[a, b]`  ⇒  `a b 2 list`
    fn collection(&mut self, elements: &Node, word: Word, at: Position) {
        self.counted(&items(elements), at);
        self.word(word, at);
    }

    /// `@[k => v, j]`  ⇒  `k v j nil 2 map`
    fn map(&mut self, entries: &[&Node], at: Position) {
        for (key, value) in entries.iter().copied().map(key_and_value) {
            self.value(key);
            self.value_or_nil(value, "fun", at);
        }
        self.count(entries.len(), at);
        self.word(Word::Map, at);
    }

    /// `a..b`  ⇒  `a b 1 ..`, and `a..b..step` is parsed as `a..(b..step)`.
    fn range(&mut self, start: &Node, rest: &Node, at: Position) {
        self.value(start);
        if let Form::Infix(end, "DotDot", [step]) = form(rest) {
            self.value(end);
            self.value(step);
        } else {
            self.value(rest);
            self.count(1, at);
        }
        self.word(Word::Range, at);
    }

    /// `e require: T, U`  ⇒  `e T type require U type require`
    fn with_types(&mut self, value: &Node, types: &[&Node], word: Word, at: Position) {
        self.value(value);
        for operand in types {
            self.type_operand(operand);
            self.word(word, at);
        }
    }

    /// A bare name may be a type's: `T type`
    pub(super) fn type_operand(&mut self, operand: &Node) {
        match form(operand) {
            Form::Name(name) => self.on_variable(name, Word::Type, position(operand)),
            _ => self.value(operand),
        }
    }
}

/// The word of a token that stands before one plain value.
fn unary(kind: &str) -> Option<Unary> {
    Some(match kind {
        "Minus" => Unary::Negate,
        "Bang" => Unary::Not,
        "Tilde" => Unary::Complement,
        "Text" => Unary::Text,
        "Copy" => Unary::Copy,
        "TypeId" => Unary::TypeId,
        "TypeName" => Unary::TypeName,
        "Identity" => Unary::Identity,
        "HashCode" => Unary::HashCode,
        _ => return None,
    })
}

/// The word of a token that stands between two plain values.
fn binary(kind: &str) -> Option<Binary> {
    Some(match kind {
        "Plus" => Binary::Add,
        "Minus" => Binary::Subtract,
        "Star" => Binary::Multiply,
        "Slash" => Binary::Divide,
        "Percent" => Binary::Remainder,
        "BitAnd" => Binary::And,
        "BitOr" => Binary::Or,
        "BitXor" => Binary::Xor,
        "ShiftLeft" => Binary::ShiftLeft,
        "ShiftRight" => Binary::ShiftRight,
        "Less" => Binary::Less,
        "Greater" => Binary::Greater,
        "LessOrEqual" => Binary::LessOrEqual,
        "GreaterOrEqual" => Binary::GreaterOrEqual,
        "Equal" => Binary::Equal,
        "NotEqual" => Binary::NotEqual,
        "Xor" => Binary::LogicalXor,
        "Concatenate" => Binary::Concat,
        _ => return None,
    })
}
