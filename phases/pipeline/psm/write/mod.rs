//! Writes RPN as files for the unedited machine of version 0.3, which converts nothing itself.
//!
//! So the writer must know the type of every value, even in a language that declares none. It
//! goes over the code again until a pass learns nothing new, and keeps what that pass wrote.

mod arithmetic;
mod items;
mod sheet;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::mem::take;

use base::files::RpnFile;
use base::files::rpn::{Scoping, Unassigned};
use base::source::Diagnostic;
use base::words::{Address, Atom, Program, RoutineId, Type, VariableId, Verified, Word, verify};
use sheet::{Names, Sheet};

/// The file of the main code, or of one routine.
pub struct Written {
    /// What `CALL` calls it. The main code has no name.
    pub function: String,
    pub text: String,
    /// The item that each row of `.code` stands for.
    pub(super) origins: Vec<Option<usize>>,
}

/// The main file, then one for each routine. The error is the first thing that PSM cannot express.
pub fn write(file: &RpnFile) -> Result<Vec<Written>, Diagnostic> {
    if file.settings.scope == Scoping::Dynamic {
        let start = file.code.iter().find(|item| item.line > 0);
        let fault = inexpressible("names that are looked up as the program runs");
        return Err(fault.at(start.map(|item| item.position()).unwrap_or_default()));
    }
    let verified = verify(file).map_err(|mut faults| faults.swap_remove(0).diagnostic)?;
    let mut writer = Writer::new(&verified);
    loop {
        let sheets = writer.pass();
        if !take(&mut writer.has_learned) {
            let finish = |sheet| writer.finish(sheet);
            return (writer.fault.clone())
                .map_or_else(|| Ok(sheets.into_iter().map(finish).collect()), Err);
        }
    }
}

fn inexpressible(what: &str) -> Diagnostic {
    Diagnostic::new("not-in-psm", format!("PSM cannot express {what}"))
}

/// What PSM cannot express, in words.
type Lack = String;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
enum Kind {
    /// No value has been seen to come here.
    #[default]
    Unknown,
    Int,
    Float,
    Bool,
    Text,
    /// It depends on the way that the program came.
    Mixed,
}

impl Kind {
    fn of(kind: Type) -> Result<Self, Lack> {
        Ok(match kind {
            Type::Int | Type::Unsigned | Type::BigInt => Self::Int,
            Type::Real => Self::Float,
            Type::Bool => Self::Bool,
            Type::Text | Type::Char => Self::Text,
            Type::Any => Self::Unknown,
            Type::Array | Type::Structure => return Err("an array or a record".into()),
            _ => return Err(format!("a value of type {kind}")),
        })
    }

    fn name(self) -> &'static str {
        match self {
            Self::Float => "float",
            Self::Bool => "bool",
            Self::Text => "string",
            _ => "int",
        }
    }

    /// Makes it stand for `other` too, and tells whether that changed it.
    fn join(&mut self, other: Self) -> bool {
        let joined = match (*self, other) {
            (Self::Unknown, kind) | (kind, Self::Unknown) => kind,
            (one, other) if one == other => one,
            _ => Self::Mixed,
        };
        std::mem::replace(self, joined) != joined
    }
}

/// The types at one point of the code.
#[derive(Clone, Default)]
struct State {
    stack: Vec<Kind>,
    /// What each variable of type `any` holds, in a program without routines.
    variables: BTreeMap<VariableId, Kind>,
}

/// Something of type `any` that needs one type for the whole run.
#[derive(PartialEq, Eq, Hash)]
enum Subject {
    Variable(VariableId),
    Result(RoutineId),
    /// The variable that this item pushes, to be stored into.
    Target(Address),
}

struct Writer<'a> {
    verified: &'a Verified<'a>,
    program: &'a Program<'a>,
    /// Whether the result of each item must be an int.
    is_whole: Vec<bool>,
    /// The variables that a routine other than their own uses, and the routines that use their
    /// parent's.
    shared: HashSet<VariableId>,
    nested: HashSet<RoutineId>,
    /// `OUT` always ends the line, so a program that has `print` gathers its lines in a variable.
    gathers_lines: bool,
    at_labels: HashMap<Address, State>,
    learned: HashMap<Subject, Kind>,
    has_learned: bool,
    here: Address,
    state: State,
    names: Names,
    sheet: Sheet,
    fault: Option<Diagnostic>,
}

impl<'a> Writer<'a> {
    fn new(verified: &'a Verified<'a>) -> Self {
        let program = &verified.program;
        let (mut shared, mut nested) = (HashSet::new(), HashSet::new());
        for (user, routine) in program.routines.iter().enumerate() {
            for atom in &program.code[routine.code.clone()] {
                if let Atom::Variable(id) = *atom
                    && let owner = program.variable(id).owner
                    && owner.index() != user
                {
                    shared.insert(id);
                    nested.extend((owner != RoutineId::MAIN).then_some(RoutineId::from(user)));
                }
            }
        }
        let targets = verified.jumps.iter().map(|&(_, target)| target);
        Self {
            verified,
            program,
            is_whole: arithmetic::whole_results(verified),
            shared,
            nested,
            gathers_lines: program.code.contains(&Atom::Word(Word::Print)),
            at_labels: targets.map(|target| (target, State::default())).collect(),
            learned: HashMap::new(),
            has_learned: false,
            here: Address::default(),
            state: State::default(),
            names: Names::default(),
            sheet: Sheet::default(),
            fault: None,
        }
    }

    fn pass(&mut self) -> Vec<Sheet> {
        self.fault = None;
        self.declare_all();
        let routines = 0..self.program.routines.len();
        routines.map(|id| self.routine(id.into())).collect()
    }

    fn routine(&mut self, id: RoutineId) -> Sheet {
        let routine = self.program.routine(id);
        (self.sheet.routine, self.state) = (id, State::default());
        let gathers_lines = self.gathers_lines && id == RoutineId::MAIN;
        if gathers_lines {
            self.start_line();
        }
        if self.program.file.settings.unassigned == Unassigned::Zero {
            routine.locals.iter().for_each(|&local| self.zero(local));
        }
        for address in routine.code.clone() {
            self.arrive(address.into());
            self.sheet.origin = Some(address);
            if let Err(lack) = self.item() {
                self.refuse(&lack);
            }
            let height = self.verified.stacks.height(self.verified.after(self.here));
            self.state.stack.resize(height, Kind::Unknown);
        }
        self.sheet.origin = None;
        self.sheet.mark_if_used((routine.code.end.into(), ""));
        self.here = routine.code.end.into();
        if gathers_lines {
            self.emit("$open @done JF $line OUT @done:");
        }
        take(&mut self.sheet)
    }

    /// Goes on to the item at `address`, which jumps may lead to as well.
    fn arrive(&mut self, address: Address) {
        let is_first = address.index() == self.program.routine(self.sheet.routine).code.start;
        let has_ended = |atom| matches!(atom, Atom::Word(word) if !word.falls_through());
        if self.at_labels.contains_key(&address) {
            if is_first || !has_ended(self.program.code[self.here.index()]) {
                self.here = if is_first { address } else { self.here };
                self.flow(address);
            }
            self.state = self.at_labels[&address].clone();
            self.sheet.mark((address, ""));
        }
        let height = self.verified.stacks.height(self.verified.before(address));
        self.state.stack.resize(height, Kind::Unknown);
        self.here = address;
    }

    /// Carries the present types to a label.
    fn flow(&mut self, to: Address) {
        if !self.verified.is_reachable[self.here.index()] {
            return;
        }
        let there = self.at_labels.entry(to).or_default();
        there.stack.resize(self.state.stack.len(), Kind::Unknown);
        for (old, &new) in there.stack.iter_mut().zip(&self.state.stack) {
            self.has_learned |= old.join(new);
        }
        for (&variable, &new) in &self.state.variables {
            self.has_learned |= there.variables.entry(variable).or_default().join(new);
        }
    }

    fn learn(&mut self, subject: Subject, kind: Kind) {
        self.has_learned |= self.learned.entry(subject).or_default().join(kind);
    }

    fn known(&self, subject: Subject) -> Kind {
        self.learned.get(&subject).copied().unwrap_or_default()
    }

    /// An item of a prelude has no position, so a call of its routine is blamed.
    fn refuse(&mut self, lack: &str) {
        if self.fault.is_some() {
            return;
        }
        let Program { code, routines, .. } = self.program;
        let mut blamed = self.here.index();
        for _ in routines {
            let within = routines.iter().position(|it| it.code.contains(&blamed));
            let callee = Atom::Routine(within.unwrap_or_default().into());
            match code.iter().position(|&atom| atom == callee) {
                Some(call) if self.program.item(blamed.into()).line == 0 => blamed = call,
                _ => break,
            }
        }
        self.fault = Some(inexpressible(lack).at(self.program.span(blamed.into())));
    }
}
