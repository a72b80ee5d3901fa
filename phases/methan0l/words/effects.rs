//! Turns each word into its action. The names, counts and labels on top of the stack are taken
//! here and folded into the action; the word's row says how many values it takes and leaves.

use super::operands::{Entry, Operand};
use super::tables::Atom;
use super::verify::{RegionKind, Verifier};
use super::{Action, Class, Leaves, Place, Strength, Word};
use base::source::Diagnostic;
use base::words::{Address, Literal, NameId, Parameter, Role, RoutineId, Row};

type Checked<T> = Result<T, Diagnostic>;

impl Verifier<'_> {
    /// An operand's own action is settled later, when its role is known.
    pub fn effect(&mut self, atom: Atom) -> Checked<Action> {
        match atom {
            Atom::Operand(operand) => {
                self.push(operand);
                Ok(Action::Nothing)
            }
            Atom::Unary(word) => self.apply(word.row()).map(|()| Action::Unary(word)),
            Atom::Binary(word) => self.apply(word.row()).map(|()| Action::Binary(word)),
            Atom::Update(word) => Ok(Action::Update(self.assigned()?, word, Leaves::Value)),
            Atom::Word(word) => self.word(word),
        }
    }

    /// Operands are taken from the top down, so in the reverse of their written order.
    fn word(&mut self, word: Word) -> Checked<Action> {
        use Strength::{Strong, Weak};
        let action = match word {
            Word::Outer | Word::Local | Word::Field | Word::Element | Word::Appended => {
                return self.form_place(word);
            }
            Word::Call | Word::Send => return self.form_place(word),
            Word::Jump | Word::JumpIfFalse | Word::Break | Word::Next | Word::Try => {
                return self.jump(word);
            }
            Word::TestAnd | Word::TestOr => return self.jump(word),
            Word::Store => {
                let place = self.place()?;
                self.values(1)?;
                self.push(Operand::Assigned(place));
                return Ok(Action::Store(place, Leaves::Value));
            }
            Word::StoreConverted => {
                return Ok(Action::StoreConverted(self.assigned()?, Leaves::Value));
            }
            Word::Increment => self.step(1, false)?,
            Word::Decrement => self.step(-1, false)?,
            Word::IncrementAfter => self.step(1, true)?,
            Word::DecrementAfter => self.step(-1, true)?,
            Word::Delete => Action::Delete(self.name()?),
            Word::Global => Action::Global(self.name()?),

            Word::Duplicate => Action::Duplicate,
            Word::Drop => Action::Drop,
            Word::Type => Action::Type(self.name()?),
            Word::Is => Action::Is,
            Word::To => Action::To,
            Word::Require => Action::Require,
            Word::Range => Action::Range,
            Word::List => Action::List(self.counted(1)?),
            Word::Set => Action::Set(self.counted(1)?),
            Word::Map => Action::Map(self.counted(2)?),
            Word::Print => Action::Print,
            Word::Write => Action::Write,
            Word::Input => Action::Input,

            Word::Enter => {
                self.open(RegionKind::Frame);
                Action::Enter
            }
            Word::Leave => self.close(RegionKind::Frame).map(|()| Action::Leave)?,
            Word::EndTry => self.close(RegionKind::Handler).map(|()| Action::EndTry)?,
            Word::Iterate => Action::Iterate,
            Word::Throw => Action::Throw,
            Word::Return => Action::Return,

            Word::Function => Action::Function(self.body()?, Strong),
            Word::WeakFunction => Action::Function(self.body()?, Weak),
            Word::Unit => Action::Unit(self.body()?, Strong),
            Word::WeakUnit => Action::Unit(self.body()?, Weak),
            Word::Box => Action::Box(self.body()?),
            Word::Expression => Action::Expression(self.body()?),
            Word::Evaluate => Action::Evaluate(self.body()?),
            Word::Run => Action::Run,
            Word::Apply => Action::Apply(self.counted(1)?),
            Word::Static => Action::Static {
                name: self.name()?,
                class: self.name()?,
                arguments: self.counted(1)?,
            },

            Word::Class | Word::Interface => self.class(word == Word::Interface)?,
            Word::Object => Action::Object(self.names(1)?.into()),
            Word::New => Action::New {
                class: self.name()?,
                arguments: self.counted(1)?,
            },
            Word::Prepare => Action::Prepare(self.body()?),
            Word::Keep => Action::Keep(self.kept()?),
            Word::Kept => Action::Kept(self.kept()?),
        };
        self.apply(word.row()).map(|()| action)
    }

    /// Makes a place of its parts. It becomes an action only if it is read.
    fn form_place(&mut self, word: Word) -> Checked<Action> {
        let place = match word {
            Word::Outer => Place::Outer(self.name()?),
            Word::Local => Place::Local(self.name()?),
            Word::Field => Place::Field(self.name()?),
            Word::Element => Place::Element,
            Word::Appended => Place::Appended,
            _ => match (word, self.name()?, self.count()?) {
                (Word::Call, name, arguments) => Place::Call { name, arguments },
                (_, name, arguments) => Place::Method { name, arguments },
            },
        };
        self.values(place.parts())?;
        self.push(Operand::Place(place));
        Ok(Action::Nothing)
    }

    fn jump(&mut self, word: Word) -> Checked<Action> {
        let target = self.label()?;
        let action = match word {
            Word::Break => {
                self.breaks.push((self.here, self.state, target));
                return Ok(Action::Break {
                    target,
                    values: 0,
                    frames: 0,
                    handlers: 0,
                });
            }
            Word::Try => {
                // The handler finds what was thrown on the stack.
                let before = self.state;
                self.push(Operand::Computed);
                self.reach(target, self.state)?;
                self.state = before;
                self.open(RegionKind::Handler);
                return Ok(Action::Try(target));
            }
            Word::Next => self.name().map(|name| Action::Next { name, end: target })?,
            Word::JumpIfFalse => Action::JumpIfFalse(target),
            Word::TestAnd => Action::ShortCircuit(false, target),
            Word::TestOr => Action::ShortCircuit(true, target),
            _ => Action::Jump(target),
        };
        self.apply(word.row())?;
        self.reach(target, self.state).map(|()| action)
    }

    /// `value key ... n  interface ... n  base n  Name class`
    fn class(&mut self, is_interface: bool) -> Checked<Action> {
        let (name, bases) = (self.name()?, self.names(0)?);
        if bases.len() > 1 {
            let message = "a class has at most one base";
            return Err(Diagnostic::new("bad-operand", message));
        }
        Ok(Action::Class(Box::new(Class {
            name,
            is_interface,
            base: bases.first().copied(),
            interfaces: self.names(0)?,
            members: self.names(1)?,
        })))
    }

    fn step(&mut self, by: i8, is_postfix: bool) -> Checked<Action> {
        Ok(Action::Step {
            place: self.place()?,
            by,
            is_postfix,
            leaves: Leaves::Value,
        })
    }

    /// Takes the values that a word's row lists, and leaves its results.
    fn apply(&mut self, row: &Row) -> Checked<()> {
        let values = row.operands().iter().filter(|&&it| it == Parameter::Value);
        self.values(values.count() as u32)?;
        (0..row.results()).for_each(|_| self.push(Operand::Computed));
        Ok(())
    }

    /// Takes a place and a value, and leaves the result of assigning the one to the other.
    fn assigned(&mut self) -> Checked<Place> {
        self.values(1)?;
        let place = self.place()?;
        self.push(Operand::Assigned(place));
        Ok(place)
    }

    /// A count, and below it so many groups of `values`.
    fn counted(&mut self, values: u32) -> Checked<u32> {
        let count = self.count()?;
        self.values(count * values).map(|()| count)
    }

    fn values(&mut self, count: u32) -> Checked<()> {
        let value = |operand: Operand| operand.is_value().then_some(());
        (0..count).try_for_each(|_| self.take(Role::Value, "a value", value))
    }

    fn place(&mut self) -> Checked<Place> {
        self.take(Role::Place, "a place", Operand::place)
    }

    fn name(&mut self) -> Checked<NameId> {
        self.take(Role::Name, "a name", |operand| match operand {
            Operand::Field(name) | Operand::Place(Place::Variable(name)) => Some(name),
            _ => None,
        })
    }

    /// A count, and so many names, each above so many `values` of its own.
    fn names(&mut self, values: u32) -> Checked<Vec<NameId>> {
        let mut names = Vec::new();
        for _ in 0..self.count()? {
            names.push(self.name()?);
            self.values(values)?;
        }
        names.reverse();
        Ok(names)
    }

    fn label(&mut self) -> Checked<Address> {
        self.take(Role::Name, "a label", |operand| match operand {
            Operand::Label(target) => Some(target),
            _ => None,
        })
    }

    fn body(&mut self) -> Checked<RoutineId> {
        self.take(Role::Name, "a routine", |operand| match operand {
            Operand::Routine(routine) => Some(routine),
            _ => None,
        })
    }

    /// Whatever is counted takes an item, so no count is above the length of the code.
    fn count(&mut self) -> Checked<u32> {
        let count = match self.stacks.top(self.state.stack).map(|top| top.operand) {
            Some(Operand::Constant(id)) => match self.program.constants[id.index()] {
                Literal::Int(count) => u32::try_from(count).ok(),
                _ => None,
            },
            _ => None,
        };
        let count = count.filter(|&count| count as usize <= self.program.code.len());
        self.take(Role::Name, "a count", |_| count)
    }

    fn kept(&mut self) -> Checked<u32> {
        let number = self.count()?;
        self.program.kept = self.program.kept.max(number as usize + 1);
        Ok(number)
    }

    /// Takes the top entry, if `accept` makes of it what is `wanted`.
    fn take<T>(
        &mut self,
        role: Role,
        wanted: &str,
        accept: impl FnOnce(Operand) -> Option<T>,
    ) -> Checked<T> {
        let (stack, mut code) = (self.state.stack, "stack-underflow");
        let is_fenced = self.stacks.height(stack) <= self.floor();
        let cause = match self.stacks.top_mut(stack) {
            None => "but the stack is empty".to_owned(),
            Some(_) if is_fenced => "but nothing has been pushed since `try`".to_owned(),
            Some(top) => {
                code = "bad-operand";
                match (accept(top.operand), top.origin) {
                    (Some(found), _) if top.take_as(role) => {
                        self.state.stack = self.stacks.popped(stack, 1);
                        return Ok(found);
                    }
                    (Some(_), _) => "which must not depend on the way taken".to_owned(),
                    (None, origin) => format!("but finds {}", self.spelling(origin)),
                }
            }
        };
        let message = format!("{} needs {wanted}, {cause}", self.spelling(self.here));
        Err(Diagnostic::new(code, message))
    }

    /// The stack has no limit of its own, since all elements of a literal lie on it at once.
    fn push(&mut self, operand: Operand) {
        let entry = Entry {
            operand,
            origin: self.here,
            role: None,
        };
        self.state.stack = self.stacks.push(self.state.stack, entry);
    }
}
