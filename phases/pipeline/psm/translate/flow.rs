//! Where the rows of a unit can lead, and how many values they can yet take from the stack.

use crate::psm::link::Unit;
use crate::psm::{File, Operation};
use base::source::limits;

/// Each list has an entry for each row, and one for the end of the code.
pub(super) struct Flow {
    pub is_target: Vec<bool>,
    /// The most values that any way from this row takes, of those that lie on the stack before it.
    pub needs: Vec<usize>,
}

impl Flow {
    /// `may_run_off` tells for each unit whether it can hand back nothing.
    pub fn of(unit: &Unit, units: &[Unit], may_run_off: &[bool]) -> Self {
        let (file, end) = (&*unit.file, unit.file.code.len());
        let mut is_target = vec![false; end + 1];
        let mut sources = vec![Vec::new(); end + 1];
        for row in 0..end {
            successors(file, row).for_each(|next| sources[next].push(row));
            if let Some(target) = target(file, row) {
                is_target[target] = true;
            }
        }
        let (mut needs, mut changed) = (vec![0_usize; end + 1], Vec::from_iter(0..end));
        while let Some(row) = changed.pop() {
            let (taken, given) = effect(unit, row, units, may_run_off);
            let later = successors(file, row).map(|next| needs[next]).max();
            // A loop that takes more than it gives would raise this without end.
            let need =
                (taken + later.unwrap_or(0).saturating_sub(given)).min(limits::PSM_STACK + 1);
            if need > needs[row] {
                needs[row] = need;
                changed.extend(&sources[row]);
            }
        }
        Self { is_target, needs }
    }
}

/// Whether a run can reach the end of the code, and so pass every `RET`.
pub(super) fn may_run_off(file: &File) -> bool {
    let (mut is_reached, mut waiting) = (vec![false; file.code.len() + 1], vec![0]);
    while let Some(row) = waiting.pop() {
        if !std::mem::replace(&mut is_reached[row], true) && row < file.code.len() {
            waiting.extend(successors(file, row));
        }
    }
    is_reached[file.code.len()]
}

/// The label in the row before a jump.
pub(super) fn label_of(file: &File, row: usize) -> Option<&str> {
    let before = &file.code[row.checked_sub(1)?];
    match (&before.operation, &file.code[row].operation) {
        (Operation::Label(name), Operation::Jump | Operation::JumpIf(_)) => Some(name),
        _ => None,
    }
}

fn target(file: &File, row: usize) -> Option<usize> {
    file.target(label_of(file, row)?)
}

fn successors(file: &File, row: usize) -> impl Iterator<Item = usize> {
    let goes_on = !matches!(
        file.code[row].operation,
        Operation::Jump | Operation::Return
    );
    (goes_on.then_some(row + 1).into_iter()).chain(target(file, row))
}

/// How many values a row takes, and how many it is sure to give.
pub(super) fn effect(
    unit: &Unit,
    row: usize,
    units: &[Unit],
    may_run_off: &[bool],
) -> (usize, usize) {
    use Operation::*;
    match unit.file.code[row].operation {
        Label(_) | Colon | Jump | Nothing => (0, 0),
        Constant(..) | LValue(_) | RValue(_) | Input => (0, 1),
        Pop | JumpIf(_) | Output | InputTo => (1, 0),
        Negate | Minus | Not | Convert(..) => (1, 1),
        Duplicate => (1, 2),
        Assign => (2, 0),
        Binary(_) => (2, 1),
        Swap => (2, 2),
        Return => (unit.function.result.is_some().into(), 0),
        Call(_) => {
            let callee = unit.named[row];
            let function = &units[callee].function;
            let gives = function.result.is_some() && !may_run_off[callee];
            (function.parameters, gives.into())
        }
    }
}
