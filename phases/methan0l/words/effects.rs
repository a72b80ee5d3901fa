//! What each word takes from the stack and leaves there: an item goes in, its action comes out.

use super::stack::{Operand, Role};
use super::tables::Atom;
use super::verify::{RegionKind, State, Verifier};
use super::{Action, Class, Constant, Leaves, Place, Strength, Word};
use base::source::Diagnostic;
use base::words::{Address, NameId, RoutineId};

type Checked<T> = Result<T, Diagnostic>;

impl Verifier<'_> {
    /// An operand's own action is settled later, when its role is known.
    pub fn effect(&mut self, atom: Atom) -> Checked<Action> {
        let operand = match atom {
            Atom::Variable(name) => Operand::Place(Place::Variable(name)),
            Atom::Field(name) => Operand::Field(name),
            Atom::Constant(constant) => Operand::Constant(constant),
            Atom::Label(target) => Operand::Label(target),
            Atom::Routine(routine) => Operand::Routine(routine),
            Atom::Unary(operator) => return self.plain(1, 1, Action::Unary(operator)),
            Atom::Binary(operator) => return self.plain(2, 1, Action::Binary(operator)),
            Atom::Update(operator) => {
                self.values(1)?;
                return Ok(Action::Update(self.assigned()?, operator, Leaves::Value));
            }
            Atom::Word(word) => return self.word(word),
        };
        self.push(operand);
        Ok(Action::Nothing)
    }

    /// Operands are taken from the top down, so in the reverse of their written order.
    fn word(&mut self, word: Word) -> Checked<Action> {
        use Strength::{Strong, Weak};
        let (taken, left, action) = match word {
            Word::Duplicate => (1, 2, Action::Duplicate),
            Word::Drop => (1, 0, Action::Drop),

            Word::Outer => return self.name().and_then(|name| self.form(Place::Outer(name))),
            Word::Local => return self.name().and_then(|name| self.form(Place::Local(name))),
            Word::Field => return self.name().and_then(|name| self.form(Place::Field(name))),
            Word::Element => return self.form(Place::Element),
            Word::Appended => return self.form(Place::Appended),
            Word::Call | Word::Send => {
                let (name, arguments) = (self.name()?, self.count()?);
                return self.form(match word {
                    Word::Call => Place::Call { name, arguments },
                    _ => Place::Method { name, arguments },
                });
            }
            Word::Store => {
                let place = self.place()?;
                self.values(1)?;
                self.push(Operand::Assigned(place));
                (0, 0, Action::Store(place, Leaves::Value))
            }
            Word::StoreConverted => {
                self.values(1)?;
                (
                    0,
                    0,
                    Action::StoreConverted(self.assigned()?, Leaves::Value),
                )
            }
            Word::Increment => (0, 1, self.step(1, false)?),
            Word::Decrement => (0, 1, self.step(-1, false)?),
            Word::IncrementAfter => (0, 1, self.step(1, true)?),
            Word::DecrementAfter => (0, 1, self.step(-1, true)?),
            Word::Delete => (0, 0, Action::Delete(self.name()?)),
            Word::Global => (0, 0, Action::Global(self.name()?)),

            Word::Type => (0, 1, Action::Type(self.name()?)),
            Word::Is => (2, 1, Action::Is),
            Word::To => (2, 1, Action::To),
            Word::Require => (2, 1, Action::Require),
            Word::Range => (3, 1, Action::Range),
            Word::List => self.count().map(|count| (count, 1, Action::List(count)))?,
            Word::Set => self.count().map(|count| (count, 1, Action::Set(count)))?,
            Word::Map => self
                .count()
                .map(|count| (2 * count, 1, Action::Map(count)))?,

            Word::Print => (1, 0, Action::Print),
            Word::Write => (1, 0, Action::Write),
            Word::Input => (0, 1, Action::Input),

            Word::Jump | Word::JumpIfFalse | Word::Break | Word::Next | Word::Try => {
                (0, 0, self.jump(word)?)
            }
            Word::Enter => {
                self.open(RegionKind::Frame);
                (0, 0, Action::Enter)
            }
            Word::Leave => self
                .close(RegionKind::Frame)
                .map(|()| (0, 0, Action::Leave))?,
            Word::EndTry => self
                .close(RegionKind::Handler)
                .map(|()| (0, 0, Action::EndTry))?,
            Word::Iterate => (1, 2, Action::Iterate),
            Word::Throw => (1, 0, Action::Throw),
            Word::Return => (1, 0, Action::Return),

            Word::Function => (0, 1, Action::Function(self.body()?, Strong)),
            Word::WeakFunction => (0, 1, Action::Function(self.body()?, Weak)),
            Word::Unit => (0, 1, Action::Unit(self.body()?, Strong)),
            Word::WeakUnit => (0, 1, Action::Unit(self.body()?, Weak)),
            Word::Box => (0, 1, Action::Box(self.body()?)),
            Word::Expression => (0, 1, Action::Expression(self.body()?)),
            Word::Evaluate => (0, 1, Action::Evaluate(self.body()?)),
            Word::Run => (1, 0, Action::Run),
            Word::Apply => self
                .count()
                .map(|count| (count + 1, 1, Action::Apply(count)))?,
            Word::Static => {
                let (name, class, arguments) = (self.name()?, self.name()?, self.count()?);
                (
                    arguments,
                    1,
                    Action::Static {
                        class,
                        name,
                        arguments,
                    },
                )
            }

            Word::Class | Word::Interface => (0, 0, self.class(word == Word::Interface)?),
            Word::Object => (0, 1, Action::Object(self.names(1)?.into())),
            Word::New => {
                let (class, arguments) = (self.name()?, self.count()?);
                (arguments, 1, Action::New { class, arguments })
            }

            Word::Prepare => (0, 0, Action::Prepare(self.body()?)),
            Word::Keep => (1, 0, Action::Keep(self.kept()?)),
            Word::Kept => (0, 1, Action::Kept(self.kept()?)),
        };
        self.plain(taken, left, action)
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
                let mut thrown: State = self.state;
                thrown.stack = self.stacks.push(thrown.stack, Operand::Computed, self.here);
                self.reach(target, thrown)?;
                self.open(RegionKind::Handler);
                return Ok(Action::Try(target));
            }
            Word::Next => {
                let name = self.name()?;
                self.plain(2, 2, Action::Next { name, end: target })?
            }
            Word::JumpIfFalse => self.plain(1, 0, Action::JumpIfFalse(target))?,
            _ => Action::Jump(target),
        };
        self.reach(target, self.state)?;
        Ok(action)
    }

    /// `value key ... n  interface ... n  base n  Name class`
    fn class(&mut self, is_interface: bool) -> Checked<Action> {
        let (name, bases) = (self.name()?, self.names(0)?);
        if bases.len() > 1 {
            return Err(Diagnostic::new(
                "bad-operand",
                "a class has at most one base",
            ));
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

    /// An action that takes and leaves only values.
    fn plain(&mut self, taken: u32, left: u32, action: Action) -> Checked<Action> {
        self.values(taken)?;
        (0..left).for_each(|_| self.push(Operand::Computed));
        Ok(action)
    }

    /// Makes a place of its parts.
    fn form(&mut self, place: Place) -> Checked<Action> {
        self.values(place.parts())?;
        self.push(Operand::Place(place));
        Ok(Action::Nothing)
    }

    /// Takes a place, and leaves the result of assigning to it.
    fn assigned(&mut self) -> Checked<Place> {
        let place = self.place()?;
        self.push(Operand::Assigned(place));
        Ok(place)
    }

    fn values(&mut self, count: u32) -> Checked<()> {
        let value = |operand: Operand| operand.is_value().then_some(());
        (0..count).try_for_each(|_| self.take(Role::Value, "a value", value))
    }

    fn place(&mut self) -> Checked<Place> {
        self.take(Role::Place, "a place", Operand::place)
    }

    fn name(&mut self) -> Checked<NameId> {
        self.take(Role::Folded, "a name", |operand| match operand {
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
        self.take(Role::Folded, "a label", |operand| match operand {
            Operand::Label(target) => Some(target),
            _ => None,
        })
    }

    fn body(&mut self) -> Checked<RoutineId> {
        self.take(Role::Folded, "a routine", |operand| match operand {
            Operand::Routine(routine) => Some(routine),
            _ => None,
        })
    }

    /// Whatever is counted takes an item, so no count is above the length of the code.
    fn count(&mut self) -> Checked<u32> {
        let top = self.stacks.top(self.state.stack).map(|top| top.operand);
        let count = match top {
            Some(Operand::Constant(id)) => match self.program.constants[id.index()] {
                Constant::Int(count) => usize::try_from(count).ok(),
                _ => None,
            },
            _ => None,
        };
        let count = count.filter(|&count| count <= self.program.code.len());
        self.take(Role::Folded, "a count", |_| count.map(|count| count as u32))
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
        let stack = self.state.stack;
        let (code, cause) = match self.stacks.top(stack) {
            None => ("stack-underflow", "but the stack is empty".to_owned()),
            Some(_) if self.stacks.height(stack) <= self.floor() => (
                "stack-underflow",
                "but nothing has been pushed since `try`".to_owned(),
            ),
            Some(top) => match accept(top.operand) {
                Some(found) if self.stacks.take(stack, role) => {
                    self.state.stack = top.below;
                    return Ok(found);
                }
                Some(_) => (
                    "bad-operand",
                    "which must not depend on the way taken".to_owned(),
                ),
                None => (
                    "bad-operand",
                    format!("but finds {}", self.spelling(top.origin)),
                ),
            },
        };
        let word = self.spelling(self.here);
        Err(Diagnostic::new(
            code,
            format!("{word} needs {wanted}, {cause}"),
        ))
    }

    /// The stack has no limit of its own, since all elements of a literal lie on it at once.
    fn push(&mut self, operand: Operand) {
        self.state.stack = self.stacks.push(self.state.stack, operand, self.here);
    }
}
