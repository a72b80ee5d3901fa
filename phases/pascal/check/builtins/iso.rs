//! What only ISO Pascal has: a file's buffer, files in the heading, `page`, `pack` and `unpack`.

use super::files::{operand, standard};
use super::{Call, Row};
use crate::check::scopes::Symbol;
use crate::check::{Checked, Checker};
use crate::model::{Expression, TypeId, TypeKind, Types};
use crate::syntax::Operator;
use base::files::Node;
use base::source::Span;

const VOID: TypeId = TypeId::VOID;

pub(super) const ROWS: &[Row] = &[
    Row::special("iso7185.get", get),
    Row::special("iso7185.put", put),
    Row::special("iso7185.page", page),
    Row::special("iso7185.pack", |call| {
        let [array, index, packed] = call.exactly()?;
        let (mut steps, part) = part_of(call, array, index, &packed)?;
        steps.push(call.checker.assign(packed, part, call.span)?);
        Ok(Expression::sequence(steps, call.span))
    }),
    Row::special("iso7185.unpack", |call| {
        let [packed, array, index] = call.exactly()?;
        call.checker.writable(&array)?;
        let (mut steps, part) = part_of(call, array, index, &packed)?;
        steps.push(call.checker.assign(part, packed, call.span)?);
        Ok(Expression::sequence(steps, call.span))
    }),
];

impl Checker {
    /// `f^`  ⇒  `f T file.buffer ^T cast ^.`
    pub(in crate::check) fn buffer(&mut self, file: Expression, span: Span) -> Expression {
        let ty = match *self.kind(file.ty) {
            TypeKind::File(record) => record,
            _ => TypeId::CHAR,
        };
        let operands = [file, Expression::type_name(ty, span)];
        let address = Expression::apply("file.buffer", operands, TypeId::POINTER, span);
        self.view(address, ty)
    }

    /// The arguments name the files of the heading. Without one, a file has the empty name, which
    /// is the console's.
    pub(in crate::check) fn bind_heading_files(&mut self, names: &Node) -> Checked<()> {
        let names = self.identifiers(names)?.into_iter();
        let own = names.filter(|name| !matches!(&*name.key(), "input" | "output"));
        for (name, number) in own.zip(1..) {
            let (symbol, span) = (self.names.meanings(&name.key()).next(), name.span);
            if let Some(&Symbol::Variable(id)) = symbol.map(|binding| &binding.symbol)
                && self.types().is_file(self.program[id].ty)
            {
                let (file, number) = (self.variable(id, span)?, Expression::integer(number, span));
                let name =
                    Expression::apply("system.paramstr", [number], TypeId::ANSI_STRING, span);
                let operands = [file.clone(), name];
                let handle = Expression::apply("system.assign", operands, file.ty, span);
                self.startup
                    .push(Expression::store(file, handle, span).into());
            }
        }
        Ok(())
    }
}

/// `get(f)` is `read(f, f^)`, since the buffer shows the next item whenever it is used.
fn get(call: &mut Call) -> Checked<Expression> {
    with_buffer(call, |call, file, buffer| match file.ty {
        TypeId::TEXT => {
            let next = call.apply("read.char", [file], TypeId::CHAR);
            Expression::store(buffer, next, call.span)
        }
        _ => call.apply("file.read", [file, buffer], VOID),
    })
}

/// `put(f)` is `write(f, f^)`.
fn put(call: &mut Call) -> Checked<Expression> {
    with_buffer(call, |call, file, buffer| match file.ty {
        TypeId::TEXT => call.apply("text.write", [file, buffer], VOID),
        _ => call.apply("file.write", [file, buffer], VOID),
    })
}

fn with_buffer(
    call: &mut Call,
    transfer: fn(&Call, Expression, Expression) -> Expression,
) -> Checked<Expression> {
    let (file, mut steps) = (call.only(Types::is_file, "a file")?, Vec::new());
    let file = call.checker.reusable(file, &mut steps);
    let buffer = call.checker.buffer(file.clone(), call.span);
    steps.push(transfer(call, operand(call, file), buffer));
    Ok(Expression::sequence(steps, call.span))
}

/// `page(f)` is `write(f, ^L)`.
fn page(call: &mut Call) -> Checked<Expression> {
    let file = match call.plain(0..=1)?.pop() {
        Some(file) => call.value_that(file, |_, ty| ty == TypeId::TEXT, "a text file")?,
        None => standard(call, "system.output"),
    };
    let form_feed = Expression::ordinal(12, TypeId::CHAR, call.span);
    Ok(call.apply("text.write", [file, form_feed], VOID))
}

/// The elements from `array[index]` on, as a variable of the type of `packed`. The steps before it
/// check that the last of them exists.
fn part_of(
    call: &mut Call,
    array: Expression,
    index: Expression,
    packed: &Expression,
) -> Checked<(Vec<Expression>, Expression)> {
    let (checker, span, mut steps) = (&mut *call.checker, call.span, Vec::new());
    let (array, index) = (checker.value(array)?, checker.value(index)?);
    checker.require_place(&array)?;
    let TypeKind::Array { element, .. } = *checker.kind(array.ty) else {
        return Err(checker.mismatch("an array", &array));
    };
    let count = match *checker.kind(packed.ty) {
        TypeKind::Array {
            index,
            element: own,
        } if checker.is_same_type(own, element) => checker.types().count(index),
        _ => {
            let wanted = format!("an array of {}", checker.types().quoted(element));
            return Err(checker.mismatch(&wanted, packed));
        }
    };
    let array = checker.reusable(array, &mut steps);
    let index = checker.kept(index, &mut steps);
    let first = checker.element(array.clone(), index.clone(), span)?;

    let (number, ty) = (checker.wrap(index.clone(), TypeId::INT64), index.ty);
    let last = checker.binary(
        Operator::Add,
        number,
        Expression::integer(count - 1, span),
        span,
    )?;
    let last = match checker.types().is_integer(ty) {
        true => last,
        false => last.typed("check", checker.types().base(ty)),
    };
    let last = checker.element(array, last, span)?;
    let address = |place| Expression::apply("@", [place], TypeId::POINTER, span);
    checker.kept(address(last), &mut steps);
    Ok((steps, checker.view(address(first), packed.ty)))
}
