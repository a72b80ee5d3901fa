//! The RPN of the rows that store, jump, read and call. An error is the message of a row that
//! fails when it runs.

use super::flow::{self, Flow};
use super::{Kind, Operand, Translator};
use crate::psm::{Operation, Type};
use base::files::rpn::ItemKind;
use base::source::limits;
use base::source::names::{counted, quoted};

impl Translator<'_> {
    /// Whether the next row follows it.
    pub(super) fn row(&mut self, row: usize, flow: &Flow) -> Result<bool, String> {
        let unit = &self.units[self.unit];
        let (operation, named) = (&unit.file.code[row].operation, unit.named[row]);
        let operands = self.operands(row, flow)?;
        match (operation, &operands[..]) {
            (Operation::Constant(text, of), _) => {
                let constant = self.constant(text, *of);
                self.stack.push(constant);
            }
            (Operation::LValue(_), _) => self.push_variable(Kind::LValue, named),
            (Operation::RValue(_), _) => self.push_variable(Kind::RValue, named),
            (Operation::Duplicate, &[top]) => self.stack.extend([top, top]),
            (Operation::Swap, &[under, top]) => self.stack.extend([top, under]),
            (Operation::Assign, &[place, value]) => self.assign(place, value)?,
            (&Operation::Binary(word), &[left, right]) => self.binary(word, left, right)?,
            (Operation::Negate | Operation::Minus | Operation::Not, &[operand]) => {
                self.unary(operation, operand)?
            }
            (&Operation::Convert(from, to), &[operand]) => self.convert(operand, from, to)?,
            (Operation::Output, &[value]) => {
                self.take(value);
                self.words("write");
            }
            (Operation::Input, _) => {
                self.read_line();
                self.give(Type::String);
            }
            (Operation::InputTo, &[place]) => self.input_to(place)?,
            (Operation::Jump, _) => {
                let target = self.target(row)?;
                self.jump_to(target, "Jump", flow);
                return Ok(false);
            }
            (&Operation::JumpIf(truth), &[condition]) => {
                self.jump_if(truth, condition, row, flow)?
            }
            (Operation::Call(_), arguments) => self.call(named, arguments, row, flow)?,
            (Operation::Return, result) => return self.hand_back(result.first()).map(|()| false),
            _ => {}
        }
        Ok(true)
    }

    /// Takes a row's operands off the stack, and forgets what no later row takes.
    fn operands(&mut self, row: usize, flow: &Flow) -> Result<Vec<Operand>, String> {
        (self.stack).drain(..self.stack.len().saturating_sub(flow.needs[row]));
        if self.stack.len() > self.depth {
            self.stack.drain(..self.stack.len() - self.depth - 1);
            self.stack[0] = Operand {
                kind: Kind::Forgotten,
                id: 0,
                of: Type::Int,
            };
        }
        let held = self.stack.len();
        let (count, _) = flow::effect(&self.units[self.unit], row, self.units, &self.may_run_off);
        if count >= held
            && self
                .stack
                .first()
                .is_some_and(|it| it.kind == Kind::Forgotten)
        {
            let subject = "the depth of this row's operand in the stack";
            return Err(limits::exceeded(subject, self.depth, "values").message);
        }
        let Some(rest) = held.checked_sub(count) else {
            let count = counted(count, "operand");
            return Err(format!(
                "this row takes {count}, but the stack holds {held}"
            ));
        };
        Ok(self.stack.split_off(rest))
    }

    fn push_variable(&mut self, kind: Kind, id: usize) {
        let owner = &self.units[self.units.partition_point(|it| it.first_variable <= id) - 1];
        let (_, of, _) = owner.file.variables[id - owner.first_variable];
        self.stack.push(Operand { kind, id, of });
    }

    /// `x l-val`, a value, `= assign_op`  ⇒  `value x into`
    fn assign(&mut self, place: Operand, value: Operand) -> Result<(), String> {
        if place.kind != Kind::LValue {
            return Err("an assignment needs an `l-val` under its value".into());
        }
        let name = quoted(&self.rpn.identifiers[place.id].name);
        expect_storable(value.of, place.of, &format!("variable {name}"))?;
        self.take_as(value, place.of);
        self.name(place);
        self.words("into");
        Ok(())
    }

    fn input_to(&mut self, place: Operand) -> Result<(), String> {
        if !matches!(place.kind, Kind::LValue | Kind::RValue) {
            return Err("`IN` needs the name of a variable, found a value".into());
        }
        self.read_line();
        self.parse(place.of);
        self.name(place);
        self.words("into");
        Ok(())
    }

    fn read_line(&mut self) {
        let has_line = self.fresh_label();
        self.words("system.input system.eof");
        self.jump(has_line, "JF");
        self.fail("cannot read a line: the input has ended");
        self.place(has_line);
        self.words("system.input");
        self.item(ItemKind::Constant, i32::MAX.to_string().into(), None);
        self.words("read.string system.input system.readln");
    }

    fn target(&self, row: usize) -> Result<usize, String> {
        let file = &self.units[self.unit].file;
        let label = flow::label_of(file, row).ok_or("a jump needs a label in the row before it")?;
        let refuse = || format!("the label {} has no address and no mark", quoted(label));
        file.target(label).ok_or_else(refuse)
    }

    fn jump_if(
        &mut self,
        truth: bool,
        condition: Operand,
        row: usize,
        flow: &Flow,
    ) -> Result<(), String> {
        if condition.of == Type::String {
            return Err("a condition must be a bool or a number, found a string".into());
        }
        let target = match self.target(row) {
            Err(message) if flow::label_of(&self.units[self.unit].file, row).is_none() => {
                return Err(message);
            }
            target => target,
        };
        self.take(condition);
        // With nowhere to go, the jump is turned round, to pass over the failure.
        if truth == target.is_ok() {
            self.words("bool not");
        }
        match target {
            Ok(target) => self.jump_to(target, "JF", flow),
            Err(message) => {
                let not_taken = self.fresh_label();
                self.jump(not_taken, "JF");
                self.fail(&message);
                self.place(not_taken);
            }
        }
        Ok(())
    }

    fn call(
        &mut self,
        callee: usize,
        arguments: &[Operand],
        row: usize,
        flow: &Flow,
    ) -> Result<(), String> {
        let unit = &self.units[callee];
        let pairs = arguments.iter().zip(&unit.file.variables);
        for (argument, (name, of, _)) in pairs.clone() {
            expect_storable(argument.of, *of, &format!("parameter {}", quoted(name)))?;
        }
        self.take_all(&Vec::from_iter(pairs.map(|(it, (_, of, _))| (*it, *of))));
        let name = unit.function.name.clone();
        self.item(ItemKind::Routine, name, Some(callee - 1));
        self.words("call");
        let Some(of) = unit.function.result else {
            return Ok(());
        };
        let without_result = self.may_run_off[callee].then(|| self.label_for(row + 1, flow));
        self.give(of);
        if let Some(label) = without_result {
            self.name_has_result();
            self.jump(label, "JF");
        }
        Ok(())
    }

    fn hand_back(&mut self, result: Option<&Operand>) -> Result<(), String> {
        let function = &self.units[self.unit].function;
        if self.unit == 0 {
            return Err("`RET` stands in the main file, which no row has called".into());
        }
        let Some((&result, of)) = result.zip(function.result) else {
            self.words("return");
            return Ok(());
        };
        let place = format!("result of {}", quoted(&function.name));
        expect_storable(result.of, of, &place)?;
        self.take_as(result, of);
        self.leave("true");
        Ok(())
    }

    /// The caller does not use the value that a function gives here.
    pub(super) fn run_off(&mut self) {
        let Some(of) = self.units[self.unit].function.result else {
            return self.words("return");
        };
        let unused = match of {
            Type::Int => "0",
            Type::Float => "0.0",
            Type::Bool => "false",
            Type::String => "''",
        };
        self.literal(unused, of);
        self.leave("false");
    }

    fn leave(&mut self, has_result: &str) {
        if self.may_run_off[self.unit] {
            self.literal(has_result, Type::Bool);
            self.name_has_result();
            self.words("into");
        }
        self.words("give");
    }

    fn name_has_result(&mut self) {
        let known = self.has_result;
        let id = known.unwrap_or_else(|| self.declare("has#result".into(), Type::Bool, 0));
        self.has_result = Some(id);
        self.variable(id);
    }
}

fn expect_storable(value: Type, of: Type, place: &str) -> Result<(), String> {
    if value == of || (value, of) == (Type::Int, Type::Float) {
        return Ok(());
    }
    let (value, of) = (value.noun(), of.name());
    Err(format!("cannot store {value} in the {of} {place}"))
}
