//! Follows every way through each routine, visiting each item once.
//!
//! Ways that meet must bring stacks of one height, and the same open frames and handlers.

use super::operands::{Entry, Operand};
use super::tables::{Atom, Tables};
use super::{Action, Leaves, Program};
use base::files::RpnFile;
use base::files::rpn::{Item, MachineSettings};
use base::source::names::{counted, quoted};
use base::source::{Diagnostic, Span};
use base::words::{Address, Fault, Role, Stack, Stacks};

/// Checks words, labels, stack depths, frames and handlers. The faults are in address order.
pub fn verify(file: &RpnFile) -> Result<Program, Vec<Fault>> {
    let mut tables = read_tables(file).map_err(|fault| vec![fault.into()])?;
    let mut atoms = vec![Atom::Operand(Operand::Computed); file.code.len()];
    let mut faults = Vec::new();
    for routine in 0..tables.program.routines.len() {
        for address in tables.program.routines[routine].code.clone() {
            match tables.atom(&file.code[address], routine) {
                Ok(atom) => atoms[address] = atom,
                Err(diagnostic) => faults.push(fault(file, address.into(), diagnostic)),
            }
        }
    }
    let mut verifier = Verifier {
        file,
        program: Program {
            code: vec![Action::Nothing; atoms.len()],
            positions: file.code.iter().map(Item::position).collect(),
            ..tables.program
        },
        before: vec![None; atoms.len()],
        atoms,
        stacks: Stacks::default(),
        regions: vec![Region::default()],
        here: Address::default(),
        state: State::default(),
        waiting: Vec::new(),
        breaks: Vec::new(),
    };
    if faults.is_empty() {
        for routine in 0..verifier.program.routines.len() {
            // Once the shape of the stack is lost, any further fault of the routine would be noise.
            if let Err(diagnostic) = verifier.routine(routine) {
                faults.push(fault(file, verifier.here, diagnostic));
            }
        }
    }
    faults.sort_by_key(|fault| fault.address);
    faults.is_empty().then(|| verifier.finish()).ok_or(faults)
}

fn read_tables(file: &RpnFile) -> Result<Tables<'_>, Diagnostic> {
    let scope_alone = MachineSettings {
        scope: file.settings.scope,
        ..MachineSettings::default()
    };
    if file.settings != scope_alone {
        let message = "dynamically scoped code takes no other setting of the machine";
        return Err(Diagnostic::new("bad-setting", message));
    }
    match Tables::read(file)? {
        _ if file.code.is_empty() => Err(missing_return()),
        tables => Ok(tables),
    }
}

fn fault(file: &RpnFile, address: Address, diagnostic: Diagnostic) -> Fault {
    Fault {
        address: Some(address),
        diagnostic: diagnostic.at(Span::of(file.code[address.index()].position(), "")),
        mismatch: None,
    }
}

fn missing_return() -> Diagnostic {
    Diagnostic::new("missing-return", "the code runs off the end of its routine")
        .hint("end each routine, and the main code, with `nil return`")
}

/// What is known before an item.
#[derive(Clone, Copy, Default)]
pub(super) struct State {
    pub stack: Stack,
    region: usize,
}

/// The code from an `enter` to its `leave`, or from a `try` to its `try.end`. The first region is
/// a whole routine.
#[derive(Clone, Copy, Default)]
struct Region {
    kind: Option<RegionKind>,
    outer: usize,
    frames: u32,
    handlers: u32,
    /// The entries that a throw must find as they were.
    floor: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum RegionKind {
    Frame,
    Handler,
}

pub(super) struct Verifier<'a> {
    file: &'a RpnFile,
    pub program: Program,
    atoms: Vec<Atom>,
    pub stacks: Stacks<Entry>,
    regions: Vec<Region>,
    before: Vec<Option<State>>,
    pub here: Address,
    pub state: State,
    /// Items that have been reached but not visited.
    waiting: Vec<Address>,
    /// Each `break` with its target. It waits until another way has shown what is open there.
    pub breaks: Vec<(Address, State, Address)>,
}

impl Verifier<'_> {
    fn routine(&mut self, routine: usize) -> Result<(), Diagnostic> {
        let code = self.program.routines[routine].code.clone();
        self.waiting.clear();
        self.breaks.clear();
        self.reach(code.start.into(), State::default())?;
        loop {
            if let Some(address) = self.waiting.pop() {
                self.here = address;
                self.state = self.before[address.index()].unwrap_or_default();
                let action = self.effect(self.atoms[address.index()])?;
                let falls_through = !matches!(
                    action,
                    Action::Jump(_) | Action::Break { .. } | Action::Throw | Action::Return
                );
                self.program.code[address.index()] = action;
                match address.index() + 1 {
                    _ if !falls_through => {}
                    next if next == code.end => return Err(missing_return()),
                    next => self.reach(next.into(), self.state)?,
                }
            } else if let Some((address, state, target)) = self.breaks.pop() {
                self.here = address;
                let state = self.unwound(state, target)?;
                self.reach(target, state)?;
            } else {
                return Ok(());
            }
        }
    }

    /// Notes a way to `target`. Entries that differ by the way taken can only be values.
    pub fn reach(&mut self, target: Address, state: State) -> Result<(), Diagnostic> {
        let Some(known) = self.before[target.index()] else {
            self.before[target.index()] = Some(state);
            self.waiting.push(target);
            return Ok(());
        };
        let mismatch = |what: String| {
            let message = format!("two ways reach address {} with {what}", target.0);
            Err(Diagnostic::new("stack-mismatch", message))
        };
        if known.region != state.region {
            return mismatch("different frames or handlers open".to_owned());
        }
        let [first, second] = [known, state].map(|state| self.stacks.height(state.stack));
        if first != second {
            let second = counted(second, "operand");
            return mismatch(format!("{first} and {second} on the stack"));
        }
        let is_value = |top: &mut Entry| top.operand.is_value() && top.take_as(Role::Value);
        for (one, other) in self.stacks.meet(known.stack, state.stack)? {
            if !([one, other].iter()).all(|&it| self.stacks.top_mut(it).is_some_and(is_value)) {
                return mismatch("different operands that are not values".to_owned());
            }
        }
        Ok(())
    }

    /// `state` less what is not open at `target`.
    fn unwound(&mut self, mut state: State, target: Address) -> Result<State, Diagnostic> {
        let wanted = self.before[target.index()].unwrap_or(state);
        while state.region > wanted.region {
            self.stacks.spend(1)?;
            state.region = self.regions[state.region].outer;
        }
        let [has, keeps] = [state, wanted].map(|state| self.stacks.height(state.stack));
        self.stacks.spend(has.saturating_sub(keeps))?;
        state.stack = self.stacks.popped(state.stack, has.saturating_sub(keeps));
        Ok(state)
    }

    pub fn open(&mut self, kind: RegionKind) {
        let outer = self.state.region;
        let mut region = Region {
            kind: Some(kind),
            outer,
            ..self.regions[outer]
        };
        match kind {
            RegionKind::Frame => region.frames += 1,
            RegionKind::Handler => {
                region.handlers += 1;
                region.floor = self.stacks.height(self.state.stack);
            }
        }
        self.state.region = self.regions.len();
        self.regions.push(region);
    }

    pub fn close(&mut self, kind: RegionKind) -> Result<(), Diagnostic> {
        let region = self.regions[self.state.region];
        self.state.region = region.outer;
        let cause = match region.kind {
            Some(open) if open == kind => return Ok(()),
            Some(RegionKind::Frame) => "comes before the `leave` of an inner frame",
            Some(RegionKind::Handler) => "comes before the `try.end` of an inner handler",
            None => "has nothing to close",
        };
        let message = format!("{} {cause}", self.spelling(self.here));
        Err(Diagnostic::new("unbalanced", message))
    }

    /// The entries that the current word may not take.
    pub fn floor(&self) -> usize {
        self.regions[self.state.region].floor
    }

    pub fn spelling(&self, address: Address) -> String {
        quoted(&self.file.code[address.index()].word)
    }

    /// Fills in what depends on the role of every entry.
    fn finish(self) -> Program {
        let (mut program, before) = (self.program, self.before);
        let heights = self.stacks.sums(|entry| entry.settle(&mut program.code));
        let state = |address: usize| before[address].unwrap_or_default();
        let height = |address| heights[state(address).stack.index()];
        program.heights = (0..before.len()).map(height).collect();

        let mut is_labelled = vec![false; before.len()];
        for atom in self.atoms {
            if let Atom::Operand(Operand::Label(target)) = atom {
                is_labelled[target.index()] = true;
            }
        }
        for (address, is_labelled) in is_labelled.into_iter().enumerate().skip(1) {
            if let Action::Break {
                target,
                values,
                frames,
                handlers,
            } = &mut program.code[address]
            {
                let [from, to] = [address, target.index()].map(|at| self.regions[state(at).region]);
                *values = height(address) - height(target.index());
                *frames = from.frames - to.frames;
                *handlers = from.handlers - to.handlers;
            } else if program.code[address] == Action::Drop
                && !is_labelled
                && program.code[address - 1].leave(Leaves::Nothing)
            {
                program.code[address] = Action::Nothing;
                program.heights[address] -= 1;
            }
        }
        program
    }
}
