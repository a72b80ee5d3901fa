//! An RPN file for the eye: as tables, and scope by scope.

use std::collections::HashMap;
use std::io;

use smol_str::SmolStr;

use super::RpnFile;
use super::document::Document;
use super::rpn::{Component, Identifier, Label, Mode, TypeKind, TypeRow};
use super::table::{Table, cells};

/// Writes each of the file's tables under a heading of this `level`.
pub fn write(file: &RpnFile, level: usize, document: &mut Document) -> io::Result<()> {
    tables(file).iter().try_for_each(|(title, table)| {
        document.heading(level, title)?;
        document.table(table)
    })
}

/// The tables with their titles. Those that only richer languages have are left out when empty.
pub fn tables(file: &RpnFile) -> Vec<(&'static str, Table)> {
    let mut tables = Vec::new();
    if !file.types.is_empty() {
        let rows = (file.types.iter()).map(|row| cells([&row.name, &row.kind, &definition(row)]));
        tables.push(("Types", Table::new(&["name", "kind", "definition"], rows)));
    }
    if !file.scopes.is_empty() {
        let rows = file.scopes.iter();
        let rows = rows.map(|row| cells([&row.name, &row.level, &or_blank(&row.parent)]));
        tables.push(("Scopes", Table::new(&["name", "level", "parent"], rows)));
    }
    if !file.routines.is_empty() {
        let rows = file.routines.iter().enumerate();
        let rows = rows.map(|(id, row)| cells([&id, &row.name, &row.scope, &row.address]));
        tables.push((
            "Routines",
            Table::new(&["id", "name", "scope", "address"], rows),
        ));
    }

    let headings = ["id", "name", "type", "scope", "mode", "value"];
    let shown = if file.scopes.is_empty() { 3 } else { 6 };
    let rows = file.identifiers.iter().enumerate().map(|(id, row)| {
        let (scope, value) = (scope_of(file, row), or_blank(&row.value));
        cells([&id, &row.name, &row.type_name, &scope, &row.mode, &value])
    });
    tables.push(("Identifiers", Table::new(&headings[..shown], rows)));

    let rows = file.constants.iter().enumerate();
    let rows = rows.map(|(id, row)| cells([&id, &row.text, &row.type_name]));
    tables.push(("Constants", Table::new(&["id", "text", "type"], rows)));

    let rows = (file.labels.iter()).map(|row| cells([&row.name, &row.address]));
    tables.push(("Labels", Table::new(&["name", "address"], rows)));

    tables.push(("Code", code(file)));
    tables
}

fn or_blank(name: &Option<SmolStr>) -> &str {
    name.as_deref().unwrap_or_default()
}

fn code(file: &RpnFile) -> Table {
    let routines = file.routines.iter().map(|row| (&row.scope, row.address));
    let labels = labels_in_order(file).into_iter();
    // One row more than the code, for labels at its end.
    let mut placed = vec![String::new(); file.code.len() + 1];
    for (name, address) in routines.chain(labels.map(|row| (&row.name, row.address))) {
        if let Some(cell) = placed.get_mut(address as usize) {
            cell.extend([if cell.is_empty() { "" } else { " " }, name, ":"]);
        }
    }
    let rows = placed.iter().enumerate().filter_map(|(address, labels)| {
        let (word, kind, place) = match file.code.get(address) {
            Some(item) => (item.word.as_str(), item.kind.name(), item.position()),
            None if labels.is_empty() => return None,
            None => Default::default(),
        };
        let line = file.header.source.line_cell(place);
        Some(cells([&address, labels, &word, &kind, &line]))
    });
    Table::new(&["address", "label", "word", "kind", "line"], rows)
}

/// Every scope with the types, identifiers and routines that it declares: part of the debug view.
pub fn scopes(file: &RpnFile, document: &mut Document) -> io::Result<()> {
    let mut identifiers: HashMap<&str, Vec<&Identifier>> = HashMap::new();
    let mut rows: HashMap<&str, Vec<[String; 3]>> = HashMap::new();
    let mut add = |scope, name: &str, kind: &str, what: String| {
        let row = cells([&name, &kind, &what]);
        rows.entry(scope).or_default().push(row);
    };
    for row in &file.types {
        if let Some(scope) = &row.scope {
            add(scope.as_str(), &row.name, "type", definition(row));
        }
    }
    let is_declared = |row: &&Identifier| row.mode != Mode::Temporary;
    for row in file.identifiers.iter().filter(is_declared) {
        let scope = scope_of(file, row);
        identifiers.entry(scope).or_default().push(row);
        let kind = match row.mode {
            mode if mode.is_parameter() => format!("{mode} parameter"),
            mode => mode.to_string(),
        };
        let kind = if row.shared {
            format!("shared {kind}")
        } else {
            kind
        };
        let what = match &row.value {
            Some(value) => format!("{} = {value}", row.type_name),
            None => row.type_name.to_string(),
        };
        add(scope, &row.name, &kind, what);
    }
    let parents: HashMap<&str, &str> = (file.scopes.iter())
        .filter_map(|scope| Some((scope.name.as_str(), scope.parent.as_deref()?)))
        .collect();
    for routine in &file.routines {
        let scope = routine.scope.as_str();
        let locals = identifiers.get(scope).map_or(&[][..], Vec::as_slice);
        let parent = parents.get(scope).copied().unwrap_or_default();
        add(parent, &routine.name, "routine", signature_among(locals));
    }

    let mut section = |scope: &str, title: &str| {
        document.heading(2, title)?;
        let rows = rows.remove(scope).unwrap_or_default();
        document.table(&Table::new(&["name", "kind", "type"], rows))
    };
    if file.scopes.is_empty() {
        return section("", "Scope, level 0");
    }
    file.scopes.iter().try_for_each(|scope| {
        let within = scope.parent.as_ref().map(|parent| format!(", in {parent}"));
        let title = format!("Scope {}, level {}", scope.name, scope.level);
        section(&scope.name, &(title + &within.unwrap_or_default()))
    })
}

pub fn scope_of<'a>(file: &'a RpnFile, identifier: &'a Identifier) -> &'a str {
    let first = file.scopes.first().map(|scope| scope.name.as_str());
    identifier.scope.as_deref().or(first).unwrap_or_default()
}

/// The labels by number, `l2` before `l10`, and then the program's own by address.
pub(super) fn labels_in_order(file: &RpnFile) -> Vec<&Label> {
    let mut labels: Vec<&Label> = file.labels.iter().collect();
    labels.sort_by_cached_key(|label| {
        let number = label.name.strip_prefix('l').and_then(|it| it.parse().ok());
        (number.unwrap_or(usize::MAX), label.address)
    });
    labels
}

/// A row of the types table in Pascal's notation.
pub fn definition(row: &TypeRow) -> String {
    let of = row.of.as_deref().unwrap_or("int");
    let bounds = format!("{}..{}", row.low.unwrap_or(0), row.high.unwrap_or(0));
    let components = |rows: &[Component]| -> Vec<String> {
        let rows = rows.iter();
        rows.map(|row| {
            let place = row.offset.map(|offset| format!(" at {offset}"));
            declaration(&row.name, &row.type_name, row.mode) + &place.unwrap_or_default()
        })
        .collect()
    };
    match row.kind {
        TypeKind::Range if row.of.is_none() => bounds,
        TypeKind::Range => format!("{bounds} of {of}"),
        TypeKind::Enum => {
            let members = row.members.iter();
            let members = members.map(|member| format!("{} = {}", member.name, member.value));
            format!("({})", Vec::from_iter(members).join(", "))
        }
        TypeKind::Real => format!("real of {} bytes", row.bytes.unwrap_or(8)),
        TypeKind::String => format!("string[{}]", row.capacity.unwrap_or(0)),
        TypeKind::Array => format!("array[{bounds}] of {of}"),
        TypeKind::Dynamic | TypeKind::Open => format!("array of {of}"),
        TypeKind::Record => format!("record {} end", components(&row.fields).join("; ")),
        TypeKind::Set | TypeKind::File => format!("{} of {of}", row.kind),
        TypeKind::Pointer => format!("^{of}"),
        TypeKind::Routine => signature(&components(&row.parameters), row.of.as_deref()),
    }
}

/// The signature of the routine that has these identifiers.
fn signature_among(locals: &[&Identifier]) -> String {
    let parameters = locals.iter().filter(|row| row.mode.is_parameter());
    let parameters = parameters.map(|row| declaration(&row.name, &row.type_name, row.mode));
    let result = locals.iter().find(|row| row.mode == Mode::Result);
    let result = result.map(|row| row.type_name.as_str());
    signature(&Vec::from_iter(parameters), result)
}

fn signature(parameters: &[String], result: Option<&str>) -> String {
    let parameters = parameters.join("; ");
    match result {
        Some(result) => format!("function({parameters}): {result}"),
        None => format!("procedure({parameters})"),
    }
}

fn declaration(name: &str, type_name: &str, mode: Mode) -> String {
    match mode {
        Mode::Var | Mode::Out | Mode::Const | Mode::Rest => format!("{mode} {name}: {type_name}"),
        _ => format!("{name}: {type_name}"),
    }
}
