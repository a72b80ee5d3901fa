//! The part of the library that is written in Pascal, in `units/`.
//!
//! A program pays only for what it reaches. A definition is parsed when its name means nothing
//! else, and a routine is checked when a call chooses it. Its tokens have no positions, so a fault
//! in its code is shown at the program's call.
//!
//! In a unit's file, each definition starts in the first column. A name that starts with `_` is
//! private to the library. A routine that mentions one of the [`FAMILIES`] stands for an overload
//! on each of its types.

use std::cell::Cell;
use std::collections::HashMap;
use std::mem::{replace, take};
use std::rc::Rc;
use std::sync::LazyLock;

use smol_str::{SmolStr, StrExt};

use super::builtins::Unit;
use super::calls::Argument;
use super::routines::Heading;
use super::scopes::Symbol;
use super::{Checked, Checker, all};
use crate::Filter;
use crate::model::{Mode, RoutineId};
use crate::switches::Dialect;
use base::files::Node;
use base::source::Source;
use language::{Language, builtin};

const UNITS: [(Unit, &str); 8] = [
    (Unit::System, include_str!("../units/system.pas")),
    (Unit::Crt, include_str!("../units/crt.pas")),
    (Unit::Math, include_str!("../units/math.pas")),
    (Unit::SysUtils, include_str!("../units/sysutils.pas")),
    (Unit::StrUtils, include_str!("../units/strutils.pas")),
    (Unit::DateUtils, include_str!("../units/dateutils.pas")),
    (Unit::Types, include_str!("../units/types.pas")),
    (Unit::Dos, include_str!("../units/dos.pas")),
];

const FAMILIES: [(&str, &[&str]); 3] = [
    ("AnyText", &["string", "char"]),
    ("AnyReal", &["double", "extended", "single"]),
    ("AnyInteger", &["longint", "int64"]),
];

/// One routine, constant, type or variable of a unit.
pub(super) struct Definition {
    pub unit: Unit,
    /// In lower case. An enumeration has its members' too.
    pub keys: Vec<SmolStr>,
    text: &'static str,
}

pub(super) static DEFINITIONS: LazyLock<Vec<Definition>> = LazyLock::new(|| {
    let in_unit = |(unit, text): (Unit, &'static str)| {
        let starts = text.match_indices('\n').map(|(end, _)| &text[end + 1..]);
        // A routine's own variables start in the first column too, and are no names of the unit.
        let mut is_in_routine = false;
        starts.filter_map(move |rest| {
            is_in_routine &= !rest.starts_with('\n');
            let definition = Definition::at(rest, unit)?;
            is_in_routine |= definition.is_routine();
            (definition.is_routine() || !is_in_routine).then_some(definition)
        })
    };
    UNITS.into_iter().flat_map(in_unit).collect()
});

impl Definition {
    /// The one that `rest` starts with. A routine ends at a blank line, and any other is one line.
    fn at(rest: &'static str, unit: Unit) -> Option<Self> {
        let line = rest.lines().next()?;
        let (keyword, heading) = line.split_once(' ')?;
        let (text, count) = match keyword {
            "function" | "procedure" => (rest.split("\n\n").next()?, 1),
            "type" if heading.contains("= (") => (line, usize::MAX),
            "type" | "const" | "var" => (line, 1),
            _ => return None,
        };
        let words = heading.split(|it: char| !it.is_ascii_alphanumeric() && it != '_');
        let names = words.filter(|word| !word.is_empty()).take(count);
        let keys = names.map(StrExt::to_ascii_lowercase_smolstr).collect();
        Some(Self { unit, keys, text })
    }

    fn is_routine(&self) -> bool {
        self.text.starts_with(['f', 'p'])
    }

    /// A program that declares it. The user's grammar may be a variant, so ours reads it.
    fn parse(&self) -> Rc<Node> {
        static PASCAL: LazyLock<Language> = LazyLock::new(|| {
            let built_in = builtin::named("pascal").and_then(|it| Language::built_in(it).ok());
            built_in.expect("Pascal is built in")
        });
        let text = match FAMILIES.iter().find(|(any, _)| self.text.contains(any)) {
            Some((any, types)) => types.iter().map(|ty| self.text.replace(any, ty)).collect(),
            None => self.text.to_owned(),
        };
        let source = Source::new(self.unit.name(), &format!("{{$H+}}{text} begin end."));
        let scanned = Filter::new(lex::scan(&source, &PASCAL), Dialect::default());
        let mut tokens = lex::token_file(scanned, &source, &PASCAL);
        for token in &mut tokens.tokens {
            (token.line, token.column) = (0, 0);
        }
        Rc::new((parse::parse(&tokens, &PASCAL).tree).expect("the library's units are sound"))
    }
}

/// What the program has reached so far.
#[derive(Default)]
pub(super) struct Reached {
    /// Whether the code being checked is the library's.
    pub is_inside: bool,
    symbols: HashMap<SmolStr, Symbol>,
    /// By the text of their definition.
    overloads: HashMap<&'static str, Vec<Rc<Overload>>>,
}

/// A routine whose heading is known. It is in the program's tables only once it has an `id`.
struct Overload {
    tree: Rc<Node>,
    /// Among the routines of the tree.
    rank: usize,
    heading: Heading,
    id: Cell<Option<RoutineId>>,
}

impl Checker {
    /// The definitions of a lower-case name in the units that are used, or in the `only` one.
    pub(super) fn definitions(&self, key: &str, only: Option<Unit>) -> Vec<&'static Definition> {
        let named = (DEFINITIONS.iter()).filter(|it| it.keys.iter().any(|own| own == key));
        named.filter(|it| self.sees(it.unit, only)).collect()
    }

    /// What a name of the library means. Of routines, that is the one which takes the `arguments`
    /// best, or all of them if none does.
    pub(super) fn embedded(
        &mut self,
        key: &str,
        only: Option<Unit>,
        arguments: Option<&[Argument]>,
    ) -> Checked<Option<Symbol>> {
        let definitions = self.definitions(key, only);
        match definitions.first() {
            None => return Ok(None),
            Some(first) if !first.is_routine() => return self.declared_by(first, key),
            Some(_) => {}
        }
        let mut overloads = all(definitions.iter().map(|it| self.overloads_in(it)))?.concat();
        let fitting = overloads.iter().filter_map(|overload| {
            let (heading, arguments) = (&overload.heading, arguments?);
            let fits = self.heading_fits(heading, arguments.iter().map(|it| &it.value))?;
            (heading.counts().contains(&arguments.len())).then_some((fits, overload))
        });
        if let Some((_, best)) = fitting.min_by(|one, other| one.0.cmp(&other.0)) {
            overloads = vec![Rc::clone(best)];
        }
        let ids = all(overloads.iter().map(|it| self.reach(it)))?;
        Ok(Some(Symbol::Routines(ids)))
    }

    fn declared_by(&mut self, definition: &Definition, key: &str) -> Checked<Option<Symbol>> {
        if !self.library.reached.symbols.contains_key(key) {
            let tree = definition.parse();
            self.in_library(|this| {
                let declared = nodes(&tree, "declaration").map(|it| this.declaration(it));
                all(declared)?;
                this.startup.append(&mut this.frame.prologue);
                // The tables list only the program's own constants and types for their own sake.
                (this.program.variables)
                    .pop_if(|it| it.mode == Mode::Constant && !it.span.start.is_known());
                for key in &definition.keys {
                    let symbol = this.names.meanings(key).next().map(|it| it.symbol.clone());
                    if let Some(Symbol::Type(ty)) = symbol {
                        this.program.types[ty].scope = None;
                    }
                    (this.library.reached.symbols).extend(symbol.map(|it| (key.clone(), it)));
                }
                Ok(())
            })?;
        }
        Ok(self.library.reached.symbols.get(key).cloned())
    }

    fn overloads_in(&mut self, definition: &Definition) -> Checked<Vec<Rc<Overload>>> {
        if let Some(known) = self.library.reached.overloads.get(definition.text) {
            return Ok(known.clone());
        }
        let tree = definition.parse();
        let overloads = all(nodes(&tree, "heading").enumerate().map(|(rank, node)| {
            let [keyword, _, rest @ ..] = node.children() else {
                return self.unknown(node);
            };
            Ok(Rc::new(Overload {
                tree: Rc::clone(&tree),
                rank,
                heading: self.in_library(|this| this.heading(keyword, rest))?,
                id: Cell::default(),
            }))
        }))?;
        (self.library.reached.overloads).insert(definition.text, overloads.clone());
        Ok(overloads)
    }

    /// Makes a routine part of the program.
    fn reach(&mut self, overload: &Overload) -> Checked<RoutineId> {
        if let Some(id) = overload.id.get() {
            return Ok(id);
        }
        let routine = nodes(&overload.tree, "routine").nth(overload.rank);
        let [heading, _, _, block, _] = self.parts(routine.unwrap_or(&overload.tree))?;
        let mut name = self.identifier(&heading.children()[1])?;
        name.text = name.text.trim_start_matches("_Self_").into();
        self.in_library(|this| {
            let id = this.add_heading(&name, overload.heading.clone());
            overload.id.set(Some(id));
            this.define(id, &name, block).map(|()| id)
        })
    }

    /// Runs `check` at the outermost level, with none of the program's names or modes.
    fn in_library<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let was_inside = replace(&mut self.library.reached.is_inside, true);
        let (names, frame) = (take(&mut self.names), take(&mut self.frame));
        let (dialect, section) = (take(&mut self.dialect), take(&mut self.section));
        let (is_at_target, packing) = (take(&mut self.is_at_target), self.record_packing.take());
        let checked = check(self);
        (self.names, self.frame) = (names, frame);
        (self.dialect, self.section) = (dialect, section);
        (self.is_at_target, self.record_packing) = (is_at_target, packing);
        self.library.reached.is_inside = was_inside;
        checked
    }
}

/// The uses of a rule in a definition. The library nests no routines.
fn nodes<'a>(tree: &'a Node, rule: &'a str) -> impl Iterator<Item = &'a Node> {
    let nodes = tree.walk().map(|(_, node)| node);
    nodes.filter(move |node| node.symbol() == rule)
}
