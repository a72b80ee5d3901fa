//! The tables of an RPN file as the page shows them: each row with the tokens and items that mean it.

use std::collections::HashMap;

use indexmap::IndexMap;
use smol_str::{SmolStr, StrExt};

use super::code::{Code, scopes_by_address};
use super::data::{Row, Style, Table, Token};
use super::tree::token_numbered;
use base::files::RpnFile;
use base::files::listing::{definition, scope_of};
use base::files::rpn::{ItemKind, Mode, Origin};

/// `ours` is our translation of the numbered tree, which knows where each name was declared.
pub(super) fn tables(
    file: &RpnFile,
    code: &Code,
    tokens: &[Token],
    ours: Option<&RpnFile>,
    ignores_case: bool,
) -> Vec<Table> {
    let mut tables = Tables::list(file, tokens, ignores_case);
    tables.link_items(code);
    if let Some(ours) = ours {
        tables.link_declarations(ours);
    }
    tables.link_constant_names(code);
    tables.link_other_names(ours.is_some());
    tables.link_scopes();
    tables.finish(code.vocabulary.looks_up_names)
}

struct Tables<'a> {
    file: &'a RpnFile,
    tokens: &'a [Token],
    ignores_case: bool,
    /// The tokens that have their row, or are known to have none.
    settled: Vec<bool>,
    identifiers: Vec<Row>,
    /// The variables that are looked up as the code runs, which its file does not list.
    names: IndexMap<SmolStr, Row>,
    constants: Vec<Row>,
    labels: Vec<Row>,
    routines: Vec<Row>,
    types: Vec<Row>,
    scopes: Vec<Row>,
}

fn row_of(cells: &[&dyn ToString]) -> Row {
    Row {
        cells: cells.iter().map(|cell| cell.to_string()).collect(),
        ..Row::default()
    }
}

fn rows<T>(table: &[T], row: impl Fn(&T) -> Row) -> Vec<Row> {
    table.iter().map(row).collect()
}

/// The kind, the row, the name and the origin of each variable and routine.
fn declarations(
    file: &RpnFile,
) -> impl DoubleEndedIterator<Item = (ItemKind, usize, &SmolStr, Origin)> {
    let variables = file.identifiers.iter().enumerate();
    let routines = file.routines.iter().enumerate();
    (variables.map(|(row, it)| (ItemKind::Variable, row, &it.name, it.origin)))
        .chain(routines.map(|(row, it)| (ItemKind::Routine, row, &it.name, it.origin)))
}

impl<'a> Tables<'a> {
    fn list(file: &'a RpnFile, tokens: &'a [Token], ignores_case: bool) -> Self {
        let or_blank = |text: &Option<SmolStr>| text.clone().unwrap_or_default();
        Self {
            file,
            tokens,
            ignores_case,
            settled: vec![false; tokens.len()],
            identifiers: rows(&file.identifiers, |it| {
                let (scope, value) = (scope_of(file, it), or_blank(&it.value));
                let mode = format!("{}{}", it.mode, if it.shared { ", shared" } else { "" });
                row_of(&[&it.name, &it.type_name, &scope, &mode, &value])
            }),
            names: IndexMap::new(),
            constants: rows(&file.constants, |it| row_of(&[&it.text, &it.type_name])),
            labels: rows(&file.labels, |it| row_of(&[&it.name, &it.address])),
            routines: rows(&file.routines, |it| {
                row_of(&[&it.name, &it.scope, &it.address])
            }),
            types: rows(&file.types, |it| row_of(&[&it.name, &definition(it)])),
            scopes: rows(&file.scopes, |it| {
                row_of(&[&it.name, &it.level, &or_blank(&it.parent)])
            }),
        }
    }

    /// A row of the table for items of this kind. A call by name has its routine's.
    fn row(&mut self, kind: ItemKind, row: usize) -> &mut Row {
        match kind {
            ItemKind::Variable => &mut self.identifiers[row],
            ItemKind::Constant => &mut self.constants[row],
            ItemKind::Label => &mut self.labels[row],
            ItemKind::Routine | ItemKind::Operator => &mut self.routines[row],
            ItemKind::Type | ItemKind::Field => &mut self.types[row],
        }
    }

    /// What two spellings of one name share.
    fn key(&self, name: &str) -> SmolStr {
        if self.ignores_case {
            name.to_lowercase_smolstr()
        } else {
            name.into()
        }
    }

    fn link_items(&mut self, code: &Code) {
        let looks_up_names = code.vocabulary.looks_up_names;
        for (address, (item, &row)) in code.items.iter().zip(&code.rows).enumerate() {
            let kind = self.file.code[address].kind;
            // What a translator adds, such as the 1 of `inc(i)`, has a token that is not its own.
            let token = item.token.filter(|&token| {
                let Token { text, style, .. } = &self.tokens[token];
                let literal = match item.word.starts_with(['\'', '#']) {
                    true => Style::String,
                    false => Style::Number,
                };
                let is_own_leaf = address == 0 || code.items[address - 1].token != item.token;
                self.key(text) == self.key(&item.word)
                    || kind == ItemKind::Constant && *style == literal && is_own_leaf
            });
            if let Some(token) = token.filter(|_| kind != ItemKind::Constant) {
                self.settled[token] = true;
            }
            let row = match (kind, row) {
                (_, Some(row)) => self.row(kind, row),
                (ItemKind::Variable, None) if looks_up_names => {
                    (self.names.entry(item.word.clone())).or_insert_with(|| row_of(&[&item.word]))
                }
                _ => continue,
            };
            row.items.push(address);
            // These have no name in the source, and stand for the token of their construct.
            let is_unnamed = kind == ItemKind::Label || looks_up_names && kind == ItemKind::Routine;
            row.tokens
                .extend(if is_unnamed { item.token } else { token });
        }
    }

    /// Rows of one name are taken to be declared in the order of ours.
    fn link_declarations(&mut self, ours: &RpnFile) {
        let mut declared: HashMap<(ItemKind, SmolStr), Vec<Option<usize>>> = HashMap::new();
        for (kind, _, name, origin) in declarations(ours).rev() {
            let tokens = declared.entry((kind, self.key(name))).or_default();
            tokens.push(token_numbered(origin.0.line));
        }
        for (kind, row, name, _) in declarations(self.file) {
            let tokens = declared.get_mut(&(kind, self.key(name)));
            if let Some(token) = tokens.and_then(Vec::pop).flatten() {
                self.row(kind, row).tokens.push(token);
                self.settled[token] = true;
            }
        }
    }

    /// The code holds the value of a named constant, so its row is sought from the item's scope.
    fn link_constant_names(&mut self, code: &Code) {
        let file = self.file;
        let named = file.identifiers.iter().enumerate();
        let named: HashMap<_, _> = named
            .filter(|(_, it)| it.mode == Mode::Constant)
            .map(|(row, it)| ((scope_of(file, it), self.key(&it.name)), row))
            .collect();
        let parents: HashMap<&str, &str> = (file.scopes.iter())
            .filter_map(|scope| Some((&*scope.name, scope.parent.as_deref()?)))
            .collect();
        let outermost = file.scopes.first().map(|scope| &scope.name);
        let scope_at = scopes_by_address(file);
        for (address, item) in code.items.iter().enumerate() {
            let is_constant = file.code[address].kind == ItemKind::Constant && !named.is_empty();
            let Some(token) = item.token.filter(|&it| is_constant && !self.settled[it]) else {
                continue;
            };
            let name = self.key(&self.tokens[token].text);
            let own = scope_at(address).or(outermost).map_or("", SmolStr::as_str);
            // A student's scopes may form a cycle.
            let scopes = std::iter::successors(Some(own), |scope| parents.get(scope).copied());
            let mut scopes = scopes.take(parents.len() + 1);
            if let Some(&row) = scopes.find_map(|scope| named.get(&(scope, name.clone()))) {
                self.identifiers[row].tokens.push(token);
                self.identifiers[row].items.push(address);
                self.settled[token] = true;
            }
        }
    }

    /// A name that left no item, as in a type's definition, means the one row that has it.
    fn link_other_names(&mut self, knows_declarations: bool) {
        let file = self.file;
        let mode =
            |kind, row: usize| (kind == ItemKind::Variable).then(|| file.identifiers[row].mode);
        let types = file.types.iter().enumerate();
        let named = (declarations(file).map(|(kind, row, name, _)| (kind, row, name)))
            .chain(types.map(|(row, it)| (ItemKind::Type, row, &it.name)))
            .filter(|&(kind, row, _)| mode(kind, row) != Some(Mode::Result));
        let mut rows = HashMap::new();
        for (kind, row, name) in named {
            let place = rows.entry(self.key(name)).and_modify(|only| *only = None);
            place.or_insert(Some((kind, row)));
        }
        for (index, token) in self.tokens.iter().enumerate() {
            if !self.settled[index]
                && token.style != Style::String
                && let Some(&Some((kind, row))) = rows.get(&self.key(&token.text))
                // A variable is only declared and used, so this would be a namesake, such as a field.
                && !(knows_declarations && mode(kind, row).is_some_and(|it| it != Mode::Constant))
            {
                self.row(kind, row).tokens.push(index);
            }
        }
    }

    /// A scope stands for the names that it declares.
    fn link_scopes(&mut self) {
        let file = self.file;
        let scopes = file.scopes.iter().enumerate();
        let scopes: HashMap<&str, usize> = scopes.map(|(row, it)| (&*it.name, row)).collect();
        for (entry, row) in file.identifiers.iter().zip(&self.identifiers) {
            if let Some(&scope) = scopes.get(scope_of(file, entry)) {
                self.scopes[scope].tokens.extend(row.tokens.iter().min());
            }
        }
    }

    fn finish(self, looks_up_names: bool) -> Vec<Table> {
        let has_values = self.file.identifiers.iter().any(|it| it.value.is_some());
        let headings = ["name", "type", "scope", "mode", "value"];
        let shown = match self.file.scopes[..] {
            [] => 2,
            _ => 4 + usize::from(has_values),
        };
        let names = self.names.into_values().collect();
        let tables = [
            table("Identifiers", &headings[..shown], self.identifiers),
            table("Dynamic names", &["name"], names),
            table("Constants", &["text", "type"], self.constants),
            table("Labels", &["name", "address"], self.labels),
            table("Routines", &["name", "scope", "address"], self.routines),
            table("Types", &["name", "definition"], self.types),
            table("Scopes", &["name", "level", "parent"], self.scopes),
        ];
        // As in the file, the three tables of every typed language are there even if empty.
        let is_basic = |title| ["Identifiers", "Constants", "Labels"].contains(&title);
        let is_shown = |it: &Table| !it.rows.is_empty() || !looks_up_names && is_basic(it.title);
        tables.into_iter().filter(is_shown).collect()
    }
}

fn table(title: &'static str, headings: &[&'static str], mut rows: Vec<Row>) -> Table {
    for row in &mut rows {
        row.cells.truncate(headings.len());
        row.tokens.sort_unstable();
        row.tokens.dedup();
    }
    let headings = headings.to_vec();
    Table {
        title,
        headings,
        rows,
    }
}
