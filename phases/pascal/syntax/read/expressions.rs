//! Reads expressions. The tree's levels of precedence leave only their nesting.

use super::{Read, Reader, items, literals, misspelt, name, production};
use super::{switches, through, token, unknown};
use crate::syntax::{
    Argument, BinaryOperator, Expression, ExpressionKind as Kind, Range, UnaryOperator,
};
use base::files::{Node, Token};
use base::source::limits::descend;

impl Reader {
    /// Any rule from `expression` down to `constant`, and those of a subrange's `bound`.
    pub(super) fn expression(&self, mut node: &Node) -> Read<Expression> {
        while let [only] = node.children() {
            node = only;
        }
        if let Some(token) = node.token() {
            return Ok(starting_at(token, self.atom(node, token)?));
        }
        descend(|| match production(node) {
            ("sign" | "Not" | "At", [operator, operand]) => self.prefixed(operator, operand),
            ("LParen", [open, inner, close]) => {
                let inner = self.expression(inner)?.into();
                enclosed(open, Kind::Parenthesized(inner), close)
            }
            ("LBracket", [open, close]) => enclosed(open, Kind::Brackets(Vec::new()), close),
            ("LBracket", [open, ranges, close]) => {
                enclosed(open, Kind::Brackets(self.ranges(ranges)?), close)
            }
            (_, [left, operator, right]) if is_operator(operator) => {
                self.binary(left, token(operator)?, right)
            }
            (_, [base, selector @ ..]) => self.selected(self.expression(base)?, selector, node),
            _ => Err(unknown(node)),
        })
    }

    fn atom(&self, node: &Node, token: &Token) -> Read<Kind> {
        Ok(match token.kind() {
            "IntNum" => match literals::integer(token)? {
                Some(value) => Kind::Integer(value),
                None => Kind::Real(literals::real(token)?),
            },
            "RealNum" => Kind::Real(literals::real(token)?),
            "StringConst" => Kind::String(literals::string(token, self.encoding)?),
            "Nil" => Kind::Nil,
            _ => Kind::Name(name(node)?),
        })
    }

    fn prefixed(&self, operator: &Node, operand: &Node) -> Read<Expression> {
        let (token, operand) = (token(operator)?, Box::new(self.expression(operand)?));
        let span = through(token.span(), operand.span);
        let unary = |operator, operand| Kind::Unary { operator, operand };
        let kind = match token.kind() {
            "Plus" => unary(UnaryOperator::Plus, operand),
            "Minus" => unary(UnaryOperator::Minus, operand),
            "Not" => unary(UnaryOperator::Not, operand),
            "At" => Kind::Address(operand),
            _ => return Err(unknown(operator)),
        };
        let switches = switches(token);
        Ok(Expression {
            kind,
            span,
            switches,
        })
    }

    fn binary(&self, left: &Node, operator: &Token, right: &Node) -> Read<Expression> {
        let (left, right) = (self.expression(left)?, self.expression(right)?);
        Ok(Expression {
            span: through(left.span, right.span),
            switches: switches(operator),
            kind: Kind::Binary {
                operator: binary_operator(&operator.text)
                    .ok_or_else(|| misspelt(operator, "an operator"))?,
                operator_span: operator.span(),
                left: left.into(),
                right: right.into(),
            },
        })
    }

    /// `base[i, j]`, `base.field`, `base^` or `base(arguments)`
    fn selected(&self, base: Expression, selector: &[Node], node: &Node) -> Read<Expression> {
        let last = token(selector.last().ok_or_else(|| unknown(node))?)?;
        let (span, switches) = (through(base.span, last.span()), base.switches);
        let whole = |kind| Expression {
            kind,
            span,
            switches,
        };
        let call = |callee, arguments| whole(Kind::Call { callee, arguments });
        Ok(match (selector[0].symbol(), selector) {
            ("LBracket", [_, indices, _]) => {
                let indices = self.expressions(indices)?.into_iter();
                indices.fold(base, |array, index| {
                    let (array, index) = (array.into(), index.into());
                    whole(Kind::Index { array, index })
                })
            }
            ("Dot", [_, field]) => whole(Kind::Field {
                record: base.into(),
                field: name(field)?,
            }),
            ("Caret", [_]) => whole(Kind::Dereference(base.into())),
            ("LParen", [_, _]) => call(base.into(), Vec::new()),
            ("LParen", [_, arguments, _]) => {
                call(base.into(), items(arguments, |node| self.argument(node))?)
            }
            _ => return Err(unknown(node)),
        })
    }

    pub(super) fn expressions(&self, node: &Node) -> Read<Vec<Expression>> {
        items(node, |node| self.expression(node))
    }

    /// `expression`, or `expression .. expression`, in a list.
    pub(super) fn ranges(&self, node: &Node) -> Read<Vec<Range>> {
        items(node, |range| {
            let mut bounds = self.expressions(range)?.into_iter();
            Ok(Range {
                low: bounds.next().ok_or_else(|| unknown(range))?,
                high: bounds.next(),
            })
        })
    }

    fn argument(&self, node: &Node) -> Read<Argument> {
        let mut parts = self.expressions(node)?.into_iter();
        Ok(Argument {
            value: parts.next().ok_or_else(|| unknown(node))?,
            width: parts.next(),
            decimals: parts.next(),
        })
    }
}

fn is_operator(node: &Node) -> bool {
    matches!(node.symbol(), "relOp" | "addOp" | "multOp" | "Power")
}

pub(super) fn binary_operator(text: &str) -> Option<BinaryOperator> {
    let text = match text {
        "<<" => "shl",
        ">>" => "shr",
        other => other,
    };
    let mut all = BinaryOperator::ALL.into_iter();
    all.find(|operator| operator.spelling().eq_ignore_ascii_case(text))
}

fn starting_at(token: &Token, kind: Kind) -> Expression {
    Expression {
        kind,
        span: token.span(),
        switches: switches(token),
    }
}

fn enclosed(open: &Node, kind: Kind, close: &Node) -> Read<Expression> {
    let mut expression = starting_at(token(open)?, kind);
    expression.span = through(expression.span, token(close)?.span());
    Ok(expression)
}
