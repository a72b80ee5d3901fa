//! Left factoring, which puts off the choice between alternatives until they differ.

use std::collections::VecDeque;

use indexmap::IndexMap;

use super::draft::{Draft, Row, distinct};
use base::source::Diagnostic;
use tables::grammar::Symbol;

/// `A -> α β1 | α β2 | γ`  ⇒  `A -> α A' | γ` and `A' -> β1 | β2`
pub fn left_factor(draft: &mut Draft) -> Result<(), Diagnostic> {
    let mut pending = VecDeque::from(draft.rule_ids());
    while let Some(rule) = pending.pop_front() {
        let mut groups: IndexMap<Option<Symbol>, Vec<Row>> = IndexMap::new();
        for row in distinct(draft.rules[&rule].clone())? {
            groups.entry(row.first().copied()).or_default().push(row);
        }
        if groups.len() == draft.rules[&rule].len() {
            continue;
        }
        let (mut rows, mut prefixes, mut changed) = (Vec::new(), Vec::new(), vec![rule]);
        // What moves to the new rules must not count twice towards the limits.
        draft.set(rule, [])?;
        for group in groups.into_values() {
            if group.len() == 1 {
                rows.extend(group);
                continue;
            }
            let (prefix, rest) = (common_prefix(&group), draft.fresh(rule));
            let mut endings = Vec::from_iter(group.iter().map(|row| row[prefix.len()..].to_vec()));
            // The book writes ε last.
            endings.sort_by_key(Vec::is_empty);
            draft.set(rest, endings)?;
            rows.push([prefix, &[Symbol::Rule(rest)]].concat());
            prefixes.push(format!("`{}`", draft.row(prefix)));
            changed.push(rest);
            pending.push_back(rest);
        }
        draft.set(rule, rows)?;
        let name = draft.listed(&[rule]);
        let text = match prefixes.is_empty() {
            true => format!("{name} has an alternative twice, and once is enough"),
            false => format!(
                "several alternatives of {name} begin with {}, so their endings move to {}",
                prefixes.join(" and with "),
                draft.listed(&changed[1..]),
            ),
        };
        draft.explain(text, &changed);
    }
    Ok(())
}

fn common_prefix(rows: &[Row]) -> &[Symbol] {
    let shared = |row: &Row| {
        (row.iter().zip(&rows[0]))
            .take_while(|(a, b)| a == b)
            .count()
    };
    &rows[0][..rows.iter().map(shared).min().unwrap_or(0)]
}
