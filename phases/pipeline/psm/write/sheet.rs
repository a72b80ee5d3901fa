//! The rows, labels and names of the files that are being written, and their layout.

use std::collections::HashMap;

use indexmap::{IndexMap, IndexSet};

use super::{Kind, Lack, Writer, Written};
use base::words::{Address, RoutineId, VariableId};

/// The target of a jump, with no name, or a place within the rows of one item.
type LabelKey = (Address, &'static str);

/// One file.
#[derive(Default)]
pub(super) struct Sheet {
    pub routine: RoutineId,
    /// The item that the next rows stand for.
    pub origin: Option<usize>,
    pub callees: IndexSet<RoutineId>,
    rows: Vec<(String, &'static str, Option<usize>)>,
    labels: IndexMap<LabelKey, usize>,
    globals: IndexSet<String>,
}

impl Sheet {
    pub fn row(&mut self, lexeme: impl ToString, class: &'static str) {
        self.rows.push((lexeme.to_string(), class, self.origin));
    }

    pub fn label(&mut self, key: LabelKey) {
        let entry = self.labels.entry(key);
        let number = entry.index() + 1;
        entry.or_default();
        self.row(format!("m{number}"), "label");
    }

    pub fn mark(&mut self, key: LabelKey) {
        self.labels.insert(key, self.rows.len());
        self.label(key);
        self.row(":", "colon");
    }

    pub fn mark_if_used(&mut self, key: LabelKey) {
        if self.labels.contains_key(&key) {
            self.mark(key);
        }
    }

    /// The machine ends a row at `//` even within quotes, so such a string comes in pieces.
    pub fn string(&mut self, text: &str) -> Result<(), Lack> {
        if text.contains(|it: char| it.is_control() && it != '\t') {
            return Err("a string with a line end or a control character".into());
        }
        if text.contains('"') && text.contains('#') {
            return Err("a string with both `\"` and `#`".into());
        }
        let mut start = 0;
        let cuts = (1..text.len()).filter(|&cut| &text.as_bytes()[cut - 1..=cut] == b"//");
        for end in cuts.chain([text.len()]) {
            self.row(format!("\"{}\"", &text[start..end]), "string");
            if std::mem::replace(&mut start, end) > 0 {
                self.row("CAT", "cat_op");
            }
        }
        Ok(())
    }
}

#[derive(Default)]
pub(super) struct Names {
    /// A variable of type `any` is one of PSM for each type that it holds. A temporary has no id.
    variables: IndexMap<(RoutineId, Option<VariableId>, String, Kind), String>,
    /// The routines that have a variable of this name.
    owners: HashMap<String, Vec<RoutineId>>,
    pub functions: Vec<String>,
}

/// `wanted` in letters, digits and `_`, with a number after it if that is taken.
fn fresh_name(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let plain = wanted.replace(|it: char| !it.is_alphanumeric(), "_");
    let (mut name, mut number) = (plain.clone(), 1);
    while is_taken(&name) {
        number += 1;
        name = format!("{plain}_{number}");
    }
    name
}

impl Writer<'_> {
    /// Names the routines and the variables of known types. Parameters must come first.
    pub(super) fn declare_all(&mut self) {
        self.names = Names::default();
        let mut functions: IndexSet<String> = IndexSet::new();
        for routine in &self.program.routines {
            // Some file systems ignore letter case.
            let name = fresh_name(routine.name, |it| functions.contains(&it.to_lowercase()));
            let is_main = self.names.functions.is_empty();
            functions.extend((!is_main).then(|| name.to_lowercase()));
            (self.names.functions).push(if is_main { String::new() } else { name });
            for &id in routine.parameters.iter().chain(&routine.locals) {
                match self.held_by(id) {
                    Ok(Kind::Unknown) if !routine.parameters.contains(&id) => {}
                    Ok(kind) => _ = self.name_of(id, kind),
                    Err(_) => {}
                }
            }
        }
        let mut nested = Vec::from_iter(self.nested.iter().copied());
        nested.sort_by_key(|&id| self.program.routine(id).level);
        for id in nested {
            let names = &mut self.names.functions;
            let parent = self.program.routine(id).parent;
            names[id.index()] = format!("{}${}", names[parent.index()], names[id.index()]);
        }
    }

    fn name_of(&mut self, id: VariableId, kind: Kind) -> String {
        let owner = self.program.variable(id).owner;
        self.name(owner, Some(id), self.program.name_of(id), kind)
    }

    fn name(
        &mut self,
        owner: RoutineId,
        id: Option<VariableId>,
        wanted: &str,
        kind: Kind,
    ) -> String {
        let (
            program,
            Names {
                variables, owners, ..
            },
        ) = (self.program, &mut self.names);
        let kind = if kind == Kind::Unknown {
            Kind::Int
        } else {
            kind
        };
        let name = variables
            .entry((owner, id, wanted.into(), kind))
            .or_insert_with(|| {
                let sees = |&other| {
                    program
                        .hops(owner, other)
                        .or(program.hops(other, owner))
                        .is_some()
                };
                let name = fresh_name(wanted, |name| {
                    owners.get(name).is_some_and(|it| it.iter().any(sees))
                });
                owners.entry(name.clone()).or_default().push(owner);
                name
            });
        name.clone()
    }

    fn use_name(&mut self, name: String, owner: RoutineId, class: &'static str) {
        if owner == RoutineId::MAIN && self.sheet.routine != owner {
            self.sheet.globals.insert(name.clone());
        }
        self.sheet.row(name, class);
    }

    /// `class` is `l-val` or `r-val`.
    pub(super) fn variable_row(&mut self, id: VariableId, kind: Kind, class: &'static str) {
        let name = self.name_of(id, kind);
        self.use_name(name, self.program.variable(id).owner, class);
    }

    pub(super) fn temporary_row(&mut self, wanted: &str, kind: Kind, class: &'static str) {
        let (owner, kind) = match wanted {
            "line" => (RoutineId::MAIN, Kind::Text),
            "open" => (RoutineId::MAIN, Kind::Bool),
            _ => (self.sheet.routine, kind),
        };
        let name = self.name(owner, None, &format!("tmp_{wanted}"), kind);
        self.use_name(name, owner, class);
    }

    /// Writes a row for each word. `&a` is the `l-val` of a temporary and `$a` its `r-val`;
    /// `@top` is a label of this item, and `@top:` its mark.
    pub(super) fn emit(&mut self, words: &'static str) {
        for word in words.split_whitespace() {
            match (word.split_at(1), word.strip_suffix(':')) {
                (("&", name), _) => self.temporary_row(name, Kind::Int, "l-val"),
                (("$", name), _) => self.temporary_row(name, Kind::Int, "r-val"),
                (("@", _), Some(label)) => self.sheet.mark((self.here, label)),
                (("@", _), None) => self.sheet.label((self.here, word)),
                _ => self.sheet.row(word, class_of(word)),
            }
        }
    }

    pub(super) fn finish(&self, sheet: Sheet) -> Written {
        let variables = (self.names.variables.iter()).filter(|(key, _)| key.0 == sheet.routine);
        let variables = variables.map(|((.., kind), name)| format!("{name} {}", kind.name()));
        let labels = (1..).zip(sheet.labels.values());
        let labels = labels.map(|(number, address)| format!("m{number} {address}"));
        let functions = sheet.callees.iter().map(|&id| {
            let result = self.result_of(id).ok().flatten().map_or("void", Kind::name);
            let count = self.program.routine(id).parameters.len();
            format!("{} {result} {count}", self.names.functions[id.index()])
        });
        let code = (sheet.rows.iter()).map(|(lexeme, class, _)| format!("{lexeme:9} {class}"));
        let mut text = ".target: Postfix Machine\n.version: 0.3\n".to_owned();
        for (section, rows) in [
            ("vars", Vec::from_iter(variables)),
            ("labels", labels.collect()),
            ("globVarList", sheet.globals.iter().cloned().collect()),
            ("funcs", functions.collect()),
            ("code", code.collect()),
        ] {
            if !rows.is_empty() || !matches!(section, "globVarList" | "funcs") {
                let rows: String = rows.iter().flat_map(|row| ["   ", row, "\n"]).collect();
                text += &format!("\n.{section}(\n{rows})\n");
            }
        }
        Written {
            function: self.names.functions[sheet.routine.index()].clone(),
            text,
            origins: sheet.rows.iter().map(|&(.., origin)| origin).collect(),
        }
    }
}

fn class_of(word: &str) -> &'static str {
    match word {
        "=" => "assign_op",
        "+" | "-" | "*" | "/" | "%" | "NEG" => "math_op",
        "^" => "pow_op",
        "<" | "<=" | ">" | ">=" | "==" | "!=" => "rel_op",
        "AND" | "OR" | "NOT" => "bool_op",
        "CAT" => "cat_op",
        "DUP" | "POP" | "SWAP" => "stack_op",
        "JMP" => "jump",
        "JF" => "jf",
        "OUT" => "out_op",
        "INP" => "inp_op",
        "RET" => "RET",
        "true" | "false" => "bool",
        "\"\"" => "string",
        "0" | "1" | "2" => "int",
        "0.0" | "1.0" => "float",
        _ => "conv",
    }
}
