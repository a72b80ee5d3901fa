//! Follows every way through each routine, visiting each item once.
//!
//! Ways that meet must bring stacks of one height, and the same open frames and handlers.

use super::stack::{Role, Stack, Stacks};
use super::tables::{Atom, Tables};
use super::{Action, Leaves, Program};
use base::files::RpnFile;
use base::files::rpn::{Item, MachineSettings};
use base::source::names::{counted, quoted};
use base::source::{Diagnostic, Span, limits};
use base::words::joins::JoinSteps;
use base::words::{Address, Fault, RoutineId};

/// Checks words, labels, stack depths, frames and handlers. The faults are in address order.
pub fn verify(file: &RpnFile) -> Result<Program, Vec<Fault>> {
    let of_table = |diagnostic| {
        vec![Fault {
            address: None,
            diagnostic,
        }]
    };
    let scope_alone = MachineSettings {
        scope: file.settings.scope,
        ..MachineSettings::default()
    };
    if file.settings != scope_alone {
        let message = "dynamically scoped code takes no other setting of the machine";
        return Err(of_table(Diagnostic::new("bad-setting", message)));
    }
    let mut tables = Tables::read(file).map_err(of_table)?;
    if file.code.is_empty() {
        return Err(of_table(missing_return()));
    }
    let atoms = look_up(file, &mut tables)?;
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
        join_steps: JoinSteps::default(),
    };
    let mut faults = Vec::new();
    for routine in 0..verifier.program.routines.len() {
        // Once the shape of the stack is lost, any further fault of the routine would be noise.
        if let Err(diagnostic) = verifier.routine(routine.into()) {
            faults.push(fault(file, verifier.here, diagnostic));
        }
    }
    faults.sort_by_key(|fault| fault.address);
    if faults.is_empty() {
        Ok(verifier.finish())
    } else {
        Err(faults)
    }
}

fn look_up<'a>(file: &'a RpnFile, tables: &mut Tables<'a>) -> Result<Vec<Atom>, Vec<Fault>> {
    let mut owners = vec![RoutineId::MAIN; file.code.len()];
    for (id, routine) in tables.program.routines.iter().enumerate() {
        owners[routine.code.clone()].fill(id.into());
    }
    let (mut atoms, mut faults) = (Vec::new(), Vec::new());
    for (address, (item, owner)) in file.code.iter().zip(owners).enumerate() {
        match tables.atom(item, owner, faults.len() < limits::SUGGESTIONS) {
            Ok(atom) => atoms.push(atom),
            Err(diagnostic) => faults.push(fault(file, address.into(), diagnostic)),
        }
    }
    if faults.is_empty() {
        Ok(atoms)
    } else {
        Err(faults)
    }
}

fn fault(file: &RpnFile, address: Address, diagnostic: Diagnostic) -> Fault {
    Fault {
        address: Some(address),
        diagnostic: diagnostic.at(Span::of(file.code[address.index()].position(), "")),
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
    pub stacks: Stacks,
    regions: Vec<Region>,
    before: Vec<Option<State>>,
    pub here: Address,
    pub state: State,
    /// Items that have been reached but not visited.
    waiting: Vec<Address>,
    /// Each `break` with its target. It waits until another way has shown what is open there.
    pub breaks: Vec<(Address, State, Address)>,
    join_steps: JoinSteps,
}

impl Verifier<'_> {
    fn routine(&mut self, routine: RoutineId) -> Result<(), Diagnostic> {
        let code = self.program.routines[routine.index()].code.clone();
        self.waiting.clear();
        self.breaks.clear();
        self.reach(code.start.into(), State::default())?;
        loop {
            if let Some(address) = self.waiting.pop() {
                (self.here, self.state) =
                    (address, self.before[address.index()].unwrap_or_default());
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
        let (mut one, mut other) = (known.stack, state.stack);
        let (first, second) = (self.stacks.height(one), self.stacks.height(other));
        if first != second {
            return mismatch(format!(
                "{first} and {} on the stack",
                counted(second, "operand")
            ));
        }
        while one != other
            && let (Some(left), Some(right)) = (self.stacks.top(one), self.stacks.top(other))
        {
            let mut take = |stack| self.stacks.take(stack, Role::Value);
            if !(left.operand.is_value() && right.operand.is_value() && take(one) && take(other)) {
                return mismatch("different operands that are not values".to_owned());
            }
            self.join_steps.spend(1)?;
            (one, other) = (left.below, right.below);
        }
        Ok(())
    }

    /// `state` less what is not open at `target`.
    fn unwound(&mut self, mut state: State, target: Address) -> Result<State, Diagnostic> {
        let wanted = self.before[target.index()].unwrap_or(state);
        while state.region > wanted.region {
            self.join_steps.spend(1)?;
            state.region = self.regions[state.region].outer;
        }
        while self.stacks.height(state.stack) > self.stacks.height(wanted.stack)
            && let Some(top) = self.stacks.top(state.stack)
        {
            self.join_steps.spend(1)?;
            state.stack = top.below;
        }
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
        Err(Diagnostic::new(
            "unbalanced",
            format!("{} {cause}", self.spelling(self.here)),
        ))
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
        let Self {
            mut program,
            before,
            regions,
            ..
        } = self;
        let heights = self.stacks.settle(&mut program.code);
        let state = |address: usize| before[address].unwrap_or_default();
        let height = |address| heights.of(state(address).stack);
        program.heights = (0..before.len()).map(height).collect();

        let mut is_labelled = vec![false; before.len()];
        for atom in self.atoms {
            if let Atom::Label(target) = atom {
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
                let [from, to] = [address, target.index()].map(|at| regions[state(at).region]);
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
