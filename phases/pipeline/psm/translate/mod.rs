//! Makes RPN of PSM code, by running the code on a stack of names instead of values.
//!
//! PSM reads a variable only when an operator takes it, and lets values pile up. So a row that
//! pushes writes no item: the operator names its operands, and stores its result in a temporary.
//! What no later row takes is forgotten, and our own stack is empty at every jump.
//!
//! Code that is reached with different stacks is written once for each. So every type is known
//! here, and a row that must fail becomes a `fail`, which does no harm until it runs.

mod flow;
mod operators;
mod rows;

use std::collections::{BTreeMap, HashMap};

use indexmap::IndexSet;
use smol_str::{SmolStr, format_smolstr};

use super::Type;
use super::link::Unit;
use base::files::RpnFile;
use base::files::rpn::{
    Constant, Division, Exponent, Identifier, Item, ItemKind, Label, MachineSettings, Mode,
    NumberFormat, Origin, Routine, Scope,
};
use base::source::{Diagnostic, Encoding, Position, limits};
use base::words::text;
use flow::Flow;

/// An entry of PSM's stack. `id` is its row of the identifiers or of the constants.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Operand {
    kind: Kind,
    id: usize,
    of: Type,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    LValue,
    RValue,
    Constant,
    Temporary,
    /// All the entries that lay too deep to be followed.
    Forgotten,
}

struct Translator<'a> {
    units: &'a [Unit],
    may_run_off: Vec<bool>,
    rpn: RpnFile,
    constants: IndexSet<(SmolStr, Type)>,
    /// The variable that tells a caller whether a function has handed back a value.
    has_result: Option<usize>,
    /// How many entries of the stack are followed.
    depth: usize,
    /// The rows passed and the entries copied so far.
    work: usize,
    allowed: usize,

    unit: usize,
    temporaries: Vec<Operand>,
    /// The label of each row that has been jumped to, for each stack.
    labels: HashMap<(usize, Vec<Operand>), usize>,
    /// The stacks of the code that is yet to be written, by row and label.
    waiting: BTreeMap<(usize, usize), Vec<Operand>>,

    stack: Vec<Operand>,
    position: Position,
    /// The temporary that the last two items store in.
    just_stored: Option<Operand>,
}

/// If one loop piles up values that another may take, the stack can have too many forms. Following
/// less of it still serves every run that does not reach so deep.
pub(super) fn translate(units: Vec<Unit>) -> Result<RpnFile, Diagnostic> {
    let shallower = [32, 8, 4].into_iter();
    shallower.fold(to_depth(&units, limits::PSM_STACK), |tried, depth| {
        tried.or_else(|_| to_depth(&units, depth))
    })
}

fn to_depth(units: &[Unit], depth: usize) -> Result<RpnFile, Diagnostic> {
    let mut translator = Translator {
        units,
        depth,
        may_run_off: Vec::from_iter(units.iter().map(|unit| flow::may_run_off(&unit.file))),
        rpn: declarations(units),
        constants: IndexSet::new(),
        has_result: None,
        work: 0,
        allowed: limits::PSM_WORK,
        unit: 0,
        temporaries: Vec::new(),
        labels: HashMap::new(),
        waiting: BTreeMap::new(),
        stack: Vec::new(),
        position: Position::default(),
        just_stored: None,
    };
    (0..units.len()).try_for_each(|unit| translator.unit(unit))?;
    let mut rpn = translator.rpn;
    for (text, of) in translator.constants {
        let type_name = of.ours().name().into();
        rpn.constants.push(Constant { text, type_name });
    }
    rpn.drop_needless_ids();
    Ok(rpn)
}

/// The settings, scopes, routines and variables. A scope has the index of its unit.
fn declarations(units: &[Unit]) -> RpnFile {
    let mut rpn = RpnFile {
        settings: settings(),
        ..RpnFile::default()
    };
    let (mut names, mut results) = (HashMap::new(), Vec::new());
    for (index, unit) in units.iter().enumerate() {
        let (name, parent) = (&unit.function.name, rpn.scopes.get(unit.parent));
        let scope = match names.insert(name, index) {
            None => name.clone(),
            Some(_) => format_smolstr!("{name}#{index}"),
        };
        rpn.scopes.push(Scope {
            name: scope.clone(),
            level: parent.map_or(0, |parent| parent.level + 1),
            parent: parent.map(|parent| parent.name.clone()),
        });
        let identifier = |name: &SmolStr, of: Type, mode| Identifier {
            scope: (index > 0).then(|| scope.clone()),
            mode,
            ..Identifier::new(name.clone(), of.ours().name())
        };
        for (rank, (name, of, span)) in unit.file.variables.iter().enumerate() {
            let mode = match rank < unit.function.parameters {
                true => Mode::Value,
                false => Mode::Variable,
            };
            rpn.identifiers.push(Identifier {
                origin: Origin(span.start),
                ..identifier(name, *of, mode)
            });
        }
        results.extend((unit.function.result).map(|of| identifier(name, of, Mode::Result)));
        rpn.routines.extend((index > 0).then(|| Routine {
            name: name.clone(),
            scope,
            address: 0,
            origin: Origin::default(),
        }));
    }
    rpn.identifiers.extend(results);
    rpn
}

fn settings() -> MachineSettings {
    MachineSettings {
        division: Division::Truncate,
        // Only `f2i` stores a real in an int.
        truncate_reals: true,
        // A bool that has a word of its own is read in any letter case.
        true_word: Some("true".into()),
        false_word: Some("false".into()),
        numbers: NumberFormat {
            shortest: true,
            exponent: Exponent::Padded,
            point: true,
            signed_zero: true,
            ..NumberFormat::default()
        },
        ..MachineSettings::default()
    }
}

impl Translator<'_> {
    fn unit(&mut self, index: usize) -> Result<(), Diagnostic> {
        let flow = Flow::of(&self.units[index], self.units, &self.may_run_off);
        if let Some(routine) = index.checked_sub(1) {
            self.rpn.routines[routine].address = self.rpn.code.len() as u32;
        }
        (self.unit, self.temporaries, self.labels) = (index, Vec::new(), HashMap::new());
        self.stack.clear();
        self.allowed += limits::PSM_WORK_PER_ROW * flow.needs.len();
        self.label_for(0, &flow);
        while let Some(((row, label), stack)) = self.waiting.pop_first() {
            self.place(label);
            self.stack = stack;
            self.block(row, &flow);
            if self.work + self.rpn.code.len() > self.allowed {
                let message = "the stack of this code can take too many forms to be followed";
                let hint = "one loop leaves values on the stack that another may take";
                let fault = Diagnostic::new("limit", message);
                return Err(fault.at(self.position).hint(hint));
            }
        }
        Ok(())
    }

    /// The code from `row` up to a jump, or to a row that jumps lead to.
    fn block(&mut self, mut row: usize, flow: &Flow) {
        while let Some(next) = self.units[self.unit].file.code.get(row) {
            self.position = next.span.start;
            self.work += 1;
            match self.row(row, flow) {
                Ok(true) => row += 1,
                Ok(false) => return,
                Err(message) => return self.fail(&message),
            }
            if flow.is_target[row] {
                return self.jump_to(row, "Jump", flow);
            }
        }
        self.run_off();
    }

    /// The label of the code that goes on from `row` with the present stack.
    fn label_for(&mut self, row: usize, flow: &Flow) -> usize {
        let stack = self.stack[self.stack.len().saturating_sub(flow.needs[row])..].to_vec();
        self.work += stack.len();
        if let Some(&label) = self.labels.get(&(row, stack.clone())) {
            return label;
        }
        let label = self.fresh_label();
        self.labels.insert((row, stack.clone()), label);
        self.waiting.insert((row, label), stack);
        label
    }

    fn fresh_label(&mut self) -> usize {
        let label = self.rpn.labels.len();
        let name = format_smolstr!("l{label}");
        self.rpn.labels.push(Label { name, address: 0 });
        label
    }

    /// A jump to the very next item is taken back.
    fn place(&mut self, label: usize) {
        let RpnFile { code, labels, .. } = &mut self.rpn;
        if let [.., target, jump] = &code[..]
            && jump.word == "Jump"
            && target.word == labels[label].name
        {
            code.truncate(code.len() - 2);
        }
        labels[label].address = code.len() as u32;
        self.just_stored = None;
    }

    fn jump_to(&mut self, row: usize, word: &str, flow: &Flow) {
        let label = self.label_for(row, flow);
        self.jump(label, word);
    }

    fn jump(&mut self, label: usize, word: &str) {
        self.item(ItemKind::Label, self.rpn.labels[label].name.clone(), None);
        self.words(word);
    }

    fn fail(&mut self, message: &str) {
        let text = text::spell(message.as_bytes(), Encoding::UTF_8);
        self.literal(&text, Type::String);
        self.words("fail return");
    }

    fn item(&mut self, kind: ItemKind, word: SmolStr, id: Option<usize>) {
        self.just_stored = None;
        self.rpn.code.push(Item {
            id: id.map(|id| id as u32),
            ..Item::new(kind, word, self.position)
        });
    }

    fn words(&mut self, words: &str) {
        for word in words.split_whitespace() {
            self.item(ItemKind::Operator, word.into(), None);
        }
    }

    fn constant(&mut self, text: &str, of: Type) -> Operand {
        let (kind, (id, _)) = (
            Kind::Constant,
            self.constants.insert_full((text.into(), of)),
        );
        Operand { kind, id, of }
    }

    fn literal(&mut self, text: &str, of: Type) {
        let constant = self.constant(text, of);
        self.name(constant);
    }

    fn variable(&mut self, id: usize) {
        let name = self.rpn.identifiers[id].name.clone();
        self.item(ItemKind::Variable, name, Some(id));
    }

    fn name(&mut self, Operand { kind, id, .. }: Operand) {
        match kind {
            Kind::Constant => self.item(ItemKind::Constant, self.constants[id].0.clone(), Some(id)),
            _ => self.variable(id),
        }
    }

    /// Pushes an operand for the last time. If it has just been computed, it need not be stored.
    fn take(&mut self, operand: Operand) {
        if self.just_stored.take() == Some(operand) && !self.stack.contains(&operand) {
            self.rpn.code.truncate(self.rpn.code.len() - 2);
        } else {
            self.name(operand);
        }
    }

    /// Moves the value that the code has computed to PSM's stack.
    fn give(&mut self, of: Type) {
        self.work += self.stack.len();
        let is_free = |it: &&Operand| it.of == of && !self.stack.contains(it);
        let free = self.temporaries.iter().find(is_free).copied();
        let temporary = free.unwrap_or_else(|| {
            let name = format_smolstr!("t#{}", self.temporaries.len() + 1);
            let (kind, id) = (Kind::Temporary, self.declare(name, of, self.unit));
            self.temporaries.push(Operand { kind, id, of });
            Operand { kind, id, of }
        });
        self.name(temporary);
        self.words("into");
        self.stack.push(temporary);
        self.just_stored = Some(temporary);
    }

    fn declare(&mut self, name: SmolStr, of: Type, unit: usize) -> usize {
        self.rpn.identifiers.push(Identifier {
            scope: (unit > 0).then(|| self.rpn.scopes[unit].name.clone()),
            mode: Mode::Temporary,
            ..Identifier::new(name, of.ours().name())
        });
        self.rpn.identifiers.len() - 1
    }
}
