//! What each action does, in every case.

use super::calls::{Started, Yield};
use super::code::{Module, scalar};
use super::scope::FrameKind;
use crate::runtime::library::range;
use crate::runtime::{
    ClassId, Machine, Outcome, Symbol, SymbolMap, Unwind, Value, convert, operators, table, text,
};
use crate::words::{Action, Strength};
use base::source::limits;

impl Machine<'_> {
    /// Gives the address at which to go on, unless that is the next.
    pub(super) fn perform(&mut self, module: &Module, action: &Action) -> Started {
        let height = self.stack.len();
        let code = |routine| module.code(routine, Strength::Strong);
        match *action {
            Action::Nothing => {}
            Action::Push(constant) => {
                let constant = scalar(&module.program.constants[constant.index()]);
                let value = constant.unwrap_or_else(|bytes| self.heap.new_string(bytes));
                self.stack.push(value);
            }
            Action::Duplicate => self.stack.extend_from_within(height - 1..),
            Action::Drop => self.stack.truncate(height - 1),

            Action::Read(place) => return self.read(module, place),
            Action::Store(place, leaves) => self.assign(module, place, leaves)?,
            Action::StoreConverted(place, leaves)
            | Action::Update(place, _, leaves)
            | Action::Step { place, leaves, .. } => self.modify(module, action, place, leaves)?,
            Action::Delete(name) => self.delete(module.symbol(name)),
            Action::Global(name) => self.make_global(module.symbol(name)),
            Action::Type(name) => {
                self.apply(|this, []| this.variable_or_type(module.symbol(name)))?
            }

            Action::Unary(operator) => {
                self.apply(|this, [operand]| operators::unary(this, operator, operand))?
            }
            Action::Binary(operator) => {
                self.apply(|this, [left, right]| operators::binary(this, operator, left, right))?
            }
            Action::Is => self.apply(|this, [value, class]| {
                let class = convert::tested_type(this, class)?;
                Ok(this.is_instance(value, class).into())
            })?,
            Action::To => self.apply(|this, [value, class]| {
                let class = convert::type_operand(this, class)?;
                convert::convert(this, value, class)
            })?,
            Action::Require => self.apply(|this, [value, class]| {
                let class = convert::tested_type(this, class)?;
                convert::require(this, value, class, this.class_name(class))
            })?,
            Action::Range => {
                self.apply(|this, [start, end, step]| range::new(this, start, end, step))?
            }
            Action::List(count) => {
                let elements = self.stack.split_off(height - count as usize);
                self.stack.push(self.heap.new_list(elements));
            }
            Action::Set(count) => self.make_table(ClassId::SET, count as usize, 1)?,
            Action::Map(count) => self.make_table(ClassId::MAP, count as usize, 2)?,

            Action::Print => self.print(b"\n")?,
            Action::Write => self.print(b"")?,
            Action::Input => self.apply(|this, []| {
                let line = this.read_line()?;
                Ok(convert::from_input(this, line))
            })?,

            Action::Jump(target) => return Ok(Some(module.address(target))),
            Action::JumpIfFalse(target) => {
                let condition = self.pop();
                return Ok((!convert::truth(self, condition)?).then(|| module.address(target)));
            }
            Action::ShortCircuit(decisive, target) => {
                let [left] = self.operands();
                let method = if decisive {
                    Symbol::LOGICAL_OR
                } else {
                    Symbol::LOGICAL_AND
                };
                if self.method_of(left, method).is_none() {
                    let truth = convert::truth(self, left)?;
                    self.replace(1, truth.into());
                    return Ok((truth == decisive).then(|| module.address(target)));
                }
            }
            Action::Enter => self.scope.open(FrameKind::Block),
            Action::Leave => self.scope.close_to(self.scope.top() - 1),
            Action::Break {
                target,
                values,
                frames,
                handlers,
            } => {
                self.stack.truncate(height - values as usize);
                self.scope.close_to(self.scope.top() - frames);
                self.handlers
                    .truncate(self.handlers.len() - handlers as usize);
                return Ok(Some(module.address(target)));
            }
            Action::Iterate => self.iterate()?,
            Action::Next { name, end } => {
                return Ok((!self.next(module.symbol(name))?).then(|| module.address(end)));
            }
            Action::Try(target) => self.set_handler(module.address(target)),
            Action::EndTry => self.handlers.truncate(self.handlers.len() - 1),
            Action::Throw => return Err(Unwind::thrown(self.pop())),
            Action::Return => {
                let returned = self.pop();
                return Ok(Some(self.finish(returned)));
            }

            Action::Function(routine, strength) => {
                let function = Value::Function(module.code(routine, strength));
                self.stack.push(function);
            }
            Action::Unit(routine, strength) => {
                let unit = self.heap.new_unit(module.code(routine, strength), None);
                self.stack.push(unit);
            }
            Action::Box(routine) => {
                let unit = self
                    .heap
                    .new_unit(code(routine), Some(SymbolMap::default()));
                self.stack.push(unit);
                let entry = self.begin(code(routine), height)?;
                self.yielding(Yield::First);
                self.scope.open_box(self.expect_box(unit)?, false);
                return Ok(Some(entry));
            }
            Action::Expression(routine) => self.stack.push(Value::Expression(code(routine))),
            Action::Evaluate(routine) => return self.begin(code(routine), height).map(Some),
            Action::Run => {
                if let unit @ Value::Unit(_) = self.pop() {
                    let started = self.start(unit, height - 1)?;
                    self.yielding(Yield::Nothing);
                    return Ok(started);
                }
            }
            Action::Apply(arguments) => {
                let base = height - arguments as usize - 1;
                let callee = self.stack.remove(base);
                return self.start(callee, base);
            }

            Action::Class(ref class) => self.define_class(module, class)?,
            Action::Object(ref keys) => self.make_anonymous(module, keys),
            Action::New { class, arguments } => {
                return self.start_new(module.symbol(class), height - arguments as usize);
            }
            Action::Static {
                class,
                name,
                arguments,
            } => {
                let base = height - arguments as usize;
                return self.start_static(module.symbol(class), module.symbol(name), base);
            }

            Action::Prepare(routine) => self.run_apart(code(routine)).map(drop)?,
            Action::Keep(number) => {
                self.code.kept[module.first_kept + number as usize] = self.pop()
            }
            Action::Kept(number) => self
                .stack
                .push(self.code.kept[module.first_kept + number as usize]),
        }
        Ok(None)
    }

    /// Replaces the top `COUNT` values by what `operation` makes of them.
    fn apply<const COUNT: usize>(
        &mut self,
        operation: impl FnOnce(&mut Self, [Value; COUNT]) -> Outcome,
    ) -> Outcome<()> {
        let operands = self.operands();
        let result = operation(self, operands)?;
        self.replace(COUNT, result);
        Ok(())
    }

    /// A Set or a Map of `count` entries, each of which is `width` values on the stack.
    fn make_table(&mut self, class: ClassId, count: usize, width: usize) -> Outcome<()> {
        let made = self.new_instance(class);
        let end = self.stack.len();
        self.stack.push(made);
        for entry in (end - count * width..end).step_by(width) {
            let value = self.stack[entry..entry + width].get(1).copied();
            table::put(self, made, self.stack[entry], value.unwrap_or_default())?;
        }
        self.replace(count * width + 1, made);
        Ok(())
    }

    fn print(&mut self, ending: &[u8]) -> Outcome<()> {
        let [value] = self.operands();
        let mut text = text::text(self, value)?;
        text.extend_from_slice(ending);
        self.pop();
        Ok(self.console.write(&text)?)
    }

    /// The next line of the input, without its ending. It is empty at the end of the input.
    pub fn read_line(&mut self) -> Outcome<Vec<u8>> {
        let mut line = Vec::new();
        while let Some(byte) = self.console.peek()? {
            self.console.advance();
            if byte == b'\n' {
                line.pop_if(|last| *last == b'\r');
                break;
            }
            if line.len() == limits::INPUT_WORD {
                let fault = limits::exceeded("a line of the input", line.len() >> 20, "MiB");
                return Err(fault.into());
            }
            line.push(byte);
        }
        Ok(line)
    }
}
