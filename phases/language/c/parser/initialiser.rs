//! Parses the first value of a variable. A list comes out in the order of its type's parts.

use super::{Parser, constant};
use crate::c::tree::{Expression, ExpressionKind, Type};

impl Parser<'_> {
    pub(super) fn initialiser(&mut self, of_type: &Type) -> Option<Expression> {
        if !self.sees("(") {
            return (self.eat("=") || self.sees("{")).then(|| self.value_of(of_type));
        }
        let line = self.line();
        let node = |kind| Expression { line, kind };
        let mut arguments = self.items();
        let Type::Named(name, _) = of_type else {
            return arguments.pop();
        };
        let constructor = node(ExpressionKind::Name(name.clone()));
        Some(node(ExpressionKind::Call(constructor.into(), arguments)))
    }

    fn value_of(&mut self, of_type: &Type) -> Expression {
        let (start, line) = (self.at, self.line());
        let fields = match of_type {
            Type::Named(name, _) => self.program.structs.get(name).cloned(),
            _ => None,
        };
        // A table may leave out the braces of its rows: `{"if", IF, "do", DO}`.
        let is_text = self.peek(0).starts_with('"') || self.sees("0 NULL nullptr");
        let is_bare_row = fields.is_some() && is_text && self.peek(1) == ",";
        if !self.eat("{") && !is_bare_row {
            return self.expression_before(", ;");
        }
        let fields = fields.unwrap_or_default();
        let list = |items| Expression {
            line,
            kind: ExpressionKind::List(items),
        };
        let parsed = self.attempt(|parser| {
            let (mut items, mut index) = (Vec::new(), 0);
            while !parser.sees_closer() {
                if parser.eat(".") {
                    let name = parser.take();
                    index = fields.iter().position(|field| field.name == name)?;
                    parser.expect("=")?;
                } else if parser.sees("[") {
                    index = u8::try_from(constant(&parser.enclosed()?, None)?)
                        .ok()?
                        .into();
                    parser.expect("=")?;
                }
                // What is left out is zero, as an empty list is.
                items.resize(items.len().max(index + 1), list(Vec::new()));
                items[index] = match (of_type, fields.get(index)) {
                    (Type::Array(element, _), _) => parser.value_of(element),
                    (_, Some(field)) => parser.value_of(&field.of_type),
                    _ => parser.expression_before(", ;"),
                };
                index += 1;
                if is_bare_row && index >= fields.len() || !parser.eat(",") {
                    break;
                }
            }
            (is_bare_row || parser.eat("}")).then(|| list(items))
        });
        parsed.unwrap_or_else(|| {
            self.at = start;
            self.skip_to(", ;");
            self.unknown_since(start)
        })
    }
}
