//! Runs the statements of an action on values that may be unknown.
//!
//! Under an unknown condition both branches run, each in a copy of the [`World`], and the copies
//! are joined again. So one run finds every way in which the action can end.

use std::collections::BTreeSet;
use std::mem::take;

use super::memory::{Key, Memory, Place, Root, Shape, Value};
use super::tree::{
    Expression, ExpressionKind, Name, Operator, Program, Statement, StatementKind, Type, Variable,
};
use base::source::limits;
use tables::{Scene, StateChange};

pub struct Evaluator<'a> {
    pub(super) program: &'a Program,
    /// The value of a name that flex or bison defines.
    pub(super) meaning: &'a dyn Fn(&str) -> Option<Value>,
    /// `None` on loading, when there is no text.
    pub(super) scene: Option<&'a Scene<'a>>,
    /// How many start conditions there are.
    pub states: usize,
    pub world: World,
    /// The ways that have left the present statement, until something catches them.
    pub(super) ways: Vec<Way>,
    pub(super) locals: Vec<(&'a Variable, Place)>,
    /// The functions that are running, each with the numbers of locals and of guesses before it.
    pub(super) calls: Vec<(Name, usize, usize)>,
    /// The lines of the unknown conditions so far, and whether each one made a difference.
    pub guesses: Vec<(u32, bool)>,
    pub uses: Uses,
    pub steps: usize,
    pub most_steps: usize,
    depth: usize,
}

/// What the code has used. It is collected only on loading.
#[derive(Default)]
pub struct Uses {
    /// Global variables.
    pub touched: BTreeSet<Name>,
    pub written: BTreeSet<Name>,
    pub tokens: BTreeSet<Name>,
    pub texts: BTreeSet<Vec<u8>>,
}

/// All that is known at one point of the code. The default is a point that is never reached.
#[derive(Clone, Default, PartialEq)]
pub struct World {
    pub is_reached: bool,
    pub memory: Memory,
    pub steering: Steering,
    /// The ways to this point steer differently.
    pub is_split: bool,
    pub marks: Vec<Mark>,
    /// The first thing that could not be followed.
    pub doubt: Option<String>,
}

/// What has been done to the scanner.
#[derive(Clone, Default, PartialEq)]
pub struct Steering {
    pub changes: Vec<StateChange>,
    /// The offsets at which `yytext` ends, and at which the scan goes on.
    pub token_end: usize,
    pub resume: usize,
    pub joins_next: bool,
}

/// A use of `yyerror`, `yyerrok` or `yyclearin`.
#[derive(Clone, PartialEq)]
pub struct Mark {
    pub word: Name,
    pub message: String,
    pub is_certain: bool,
}

pub struct Way {
    pub jump: Jump,
    pub world: World,
}

#[derive(Clone, PartialEq)]
pub enum Jump {
    /// Also the end of an action, since flex and bison put a `break` there.
    Break,
    Continue,
    Goto(Name),
    Return(Value),
    /// `exit`, `abort` or `throw`, with its message.
    Exit {
        word: Name,
        message: String,
        is_success: bool,
    },
    /// `YYERROR` and its like, or a call of `yylex` or `yyparse`.
    Word(Name),
}

impl World {
    pub fn join(&mut self, other: Self) {
        if !self.is_reached {
            return *self = other;
        } else if !other.is_reached {
            return;
        }
        self.memory.join(&other.memory);
        self.is_split |= other.is_split || self.steering != other.steering;
        self.doubt = self.doubt.take().or(other.doubt);
        for mark in &mut self.marks {
            let mut theirs = other.marks.iter();
            mark.is_certain &= theirs.any(|it| it.word == mark.word && it.is_certain);
        }
        for mut mark in other.marks {
            mark.is_certain = false;
            if self.mark(&mark.word).is_none() {
                self.marks.push(mark);
            }
        }
    }

    pub fn mark(&self, word: &str) -> Option<&Mark> {
        self.marks.iter().find(|mark| mark.word == word)
    }
}

impl<'a> Evaluator<'a> {
    pub fn new(
        program: &'a Program,
        meaning: &'a dyn Fn(&str) -> Option<Value>,
        scene: Option<&'a Scene<'a>>,
        memory: Memory,
    ) -> Self {
        Self {
            program,
            meaning,
            scene,
            states: 0,
            world: World {
                is_reached: true,
                memory,
                ..World::default()
            },
            ways: Vec::new(),
            locals: Vec::new(),
            calls: Vec::new(),
            guesses: Vec::new(),
            uses: Uses::default(),
            steps: 0,
            most_steps: limits::C_STEPS,
            depth: 0,
        }
    }

    /// Runs an action, and gives the ways in which it can end. There is at least one.
    pub fn run(&mut self, action: &'a Statement) -> Vec<Way> {
        self.statement(action);
        self.jump(Jump::Break);
        if self.ways.is_empty() || self.is_exhausted() {
            self.ways.clear();
            self.world.is_reached = true;
            self.doubt("C that takes so many steps");
            self.jump(Jump::Break);
        }
        take(&mut self.ways)
    }

    pub fn is_exhausted(&self) -> bool {
        self.steps > self.most_steps
    }

    /// Takes one step, unless the code is not reached or over a limit.
    pub(super) fn step<T: Default>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.steps += 1;
        if self.depth == limits::C_DEPTH {
            self.steps += self.most_steps;
        }
        if self.is_exhausted() {
            self.world = World::default();
        }
        if !self.world.is_reached {
            return T::default();
        }
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }

    pub(super) fn statement(&mut self, statement: &'a Statement) {
        self.step(|this| match &statement.kind {
            StatementKind::Expression(expression) => _ = this.value(expression),
            StatementKind::Declaration(variables) => {
                (variables.iter()).for_each(|variable| this.declare(variable, statement.line));
            }
            StatementKind::Block(statements) => this.block(statements, 0),
            StatementKind::If(branches, otherwise) => {
                let (mut done, first) = (World::default(), (this.ways.len(), this.guesses.len()));
                for (condition, body) in branches {
                    let failed = this.test(condition);
                    this.statement(body);
                    done.join(std::mem::replace(&mut this.world, failed));
                }
                otherwise.iter().for_each(|body| this.statement(body));
                this.world.join(done);
                let matters = this.world.is_split || this.ways.len() > first.0;
                if let Some(guess) = this.guesses.get_mut(first.1) {
                    guess.1 |= matters;
                }
            }
            StatementKind::Switch(subject, body) => this.switch(subject, body),
            StatementKind::Loop {
                condition,
                step,
                body,
                tests_first,
            } => this.repeat(|this, round| {
                if let Some(step) = step.as_ref().filter(|_| round > 0) {
                    this.value(step);
                }
                if let Some(condition) = condition.as_ref().filter(|_| round > 0 || *tests_first) {
                    let failed = this.test(condition);
                    this.leave(Jump::Break, failed);
                }
                this.statement(body);
            }),
            StatementKind::ForEach(variable, range, body) => this.for_each(variable, range, body),
            StatementKind::Break => this.jump(Jump::Break),
            StatementKind::Continue => this.jump(Jump::Continue),
            StatementKind::Goto(label) => this.jump(Jump::Goto(label.clone())),
            // The scanner's next token is this call's, as if the text had been skipped.
            StatementKind::Return(Some(Expression {
                kind: ExpressionKind::Call(callee, _),
                ..
            })) if this.calls.is_empty() && callee.kind == ExpressionKind::Name("yylex".into()) => {
                this.jump(Jump::Goto("yylex".into()));
            }
            StatementKind::Return(result) => {
                let result = result.as_ref().map(|result| this.value(result));
                this.jump(Jump::Return(result.unwrap_or_default()));
            }
            StatementKind::Case(_) | StatementKind::Label(_) => {}
        })
    }

    fn block(&mut self, statements: &'a [Statement], mut start: usize) {
        let (locals, first) = (self.locals.len(), self.ways.len());
        let (mut done, mut seen) = (World::default(), Vec::<(usize, World)>::new());
        let label_of = |way: &Way| {
            let Jump::Goto(name) = &way.jump else {
                return None;
            };
            let is_it = |it: &Statement| matches!(&it.kind, StatementKind::Label(it) if it == name);
            statements.iter().position(is_it)
        };
        loop {
            statements[start..].iter().for_each(|it| self.statement(it));
            done.join(take(&mut self.world));
            let Some(label) = self.ways[first..].iter().find_map(label_of) else {
                break;
            };
            start = label;
            self.catch(first, |way| label_of(way) == Some(label));
            if done.is_reached || self.ways.len() > first {
                let known = seen.iter().position(|(at, _)| *at == label);
                seen.extend(known.is_none().then(|| (label, World::default())));
                let index = known.unwrap_or(seen.len() - 1);
                self.widen(&mut seen[index].1);
            }
        }
        self.world = done;
        self.locals.truncate(locals);
        self.world.memory.release();
    }

    fn switch(&mut self, subject: &'a Expression, body: &'a [Statement]) {
        let (value, first) = (self.value(subject), self.ways.len());
        let (mut done, mut default) = (World::default(), body.len());
        for (index, statement) in body.iter().enumerate() {
            match &statement.kind {
                StatementKind::Case(Some(label)) => {
                    let label = self.value(label);
                    let is_it = self.binary(Operator::Equal, value.clone(), label).truth();
                    let failed = self.split(is_it, subject.line);
                    if self.world.is_reached {
                        self.block(body, index);
                    }
                    done.join(std::mem::replace(&mut self.world, failed));
                }
                StatementKind::Case(None) => default = index,
                _ => {}
            }
        }
        self.block(body, default);
        self.world.join(done);
        self.catch(first, |way| way.jump == Jump::Break);
    }

    fn for_each(&mut self, variable: &'a Variable, range: &'a Expression, body: &'a Statement) {
        let (place, whole) = self.operand(range);
        let count = whole.items().map(|items| items.len() as i64);
        let place = place.unwrap_or_else(|| self.world.memory.make(whole));
        // The count of rounds is a variable, so that it widens as any other does.
        let counter = self.world.memory.make(Value::Integer(0));
        self.repeat(|this, _| {
            let index = this.world.memory.read(&counter).number();
            this.store(&counter, index.map(|index| index + 1).into());
            let failed = this.split(
                index.zip(count).map(|(index, count)| index < count),
                range.line,
            );
            this.leave(Jump::Break, failed);
            let item = (place.clone()).at(count.and(index).map_or(Key::Unknown, Key::Index));
            let item = this.bind(
                variable,
                (Some(item.clone()), this.world.memory.read(&item)),
            );
            this.locals.push((variable, item));
            this.statement(body);
            this.locals.pop();
        });
    }

    /// A loop that may or may not have ended goes on only until a round teaches nothing new.
    fn repeat(&mut self, mut round: impl FnMut(&mut Self, i64)) {
        let (first, mut seen) = (self.ways.len(), World::default());
        for number in 0.. {
            let before = self.ways.len();
            round(self, number);
            self.catch(before, |way| way.jump == Jump::Continue);
            if self.ways.len() > before {
                self.widen(&mut seen);
            }
            if !self.world.is_reached {
                break;
            }
        }
        self.catch(first, |way| way.jump == Jump::Break);
    }

    fn widen(&mut self, seen: &mut World) {
        if self.world.is_reached {
            let before = seen.clone();
            seen.join(take(&mut self.world));
            if *seen != before {
                self.world = seen.clone();
            }
        }
    }

    /// Goes on where `condition` holds, and gives the world in which it fails.
    pub(super) fn test(&mut self, condition: &'a Expression) -> World {
        let truth = self.value(condition).truth();
        self.split(truth, condition.line)
    }

    pub(super) fn split(&mut self, truth: Option<bool>, line: u32) -> World {
        match truth {
            None if self.world.is_reached => {
                self.guesses.push((line, false));
                self.steps += self.world.memory.variables.len() / 4;
                self.world.clone()
            }
            Some(false) => take(&mut self.world),
            _ => World::default(),
        }
    }

    pub(super) fn jump(&mut self, jump: Jump) {
        let world = take(&mut self.world);
        self.leave(jump, world);
    }

    pub(super) fn leave(&mut self, jump: Jump, world: World) {
        (self.ways).extend(world.is_reached.then_some(Way { jump, world }));
    }

    /// Lets the chosen ways from the `first` on arrive here.
    fn catch(&mut self, first: usize, is_chosen: impl Fn(&Way) -> bool) {
        for way in self.ways.extract_if(first.., |way| is_chosen(way)) {
            self.world.join(way.world);
        }
    }

    pub(super) fn doubt(&mut self, what: impl Into<String>) {
        self.world.doubt.get_or_insert(what.into());
    }

    /// Gives a global variable its first value. One that flex or bison defines keeps theirs.
    pub fn define(&mut self, variable: &'a Variable) {
        let name = &variable.name;
        if matches!(variable.of_type, Type::Integer { .. }) && (self.meaning)(name).is_some() {
            return;
        }
        let value = self.initial(&variable.of_type, variable.initialiser.as_ref());
        (self.world.memory.variables).insert(Root::Global(name.clone()), value);
    }

    fn declare(&mut self, variable: &'a Variable, line: u32) {
        let (of_type, initialiser) = (&variable.of_type, variable.initialiser.as_ref());
        let place = if variable.is_static {
            let place = Place::global(&format!("{} {line}", variable.name));
            if !self.world.memory.variables.contains_key(&place.root) {
                let mut value = self.initial(of_type, initialiser);
                if self.scene.is_none() {
                    value.spoil();
                }
                (self.world.memory.variables).insert(place.root.clone(), value);
            }
            place
        } else if let (Type::Reference(_), Some(target)) = (of_type, initialiser) {
            let target = self.operand(target);
            self.bind(variable, target)
        } else {
            let mut value = self.initial(of_type, initialiser);
            let is_raw = matches!(value.shape(), None | Some(Shape::Array | Shape::Struct));
            if initialiser.is_none() && is_raw {
                value.spoil();
            }
            self.world.memory.make(value)
        };
        self.locals.push((variable, place));
    }
}
