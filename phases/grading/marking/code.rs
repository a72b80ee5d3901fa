//! Marks RPN: by its shape, or on request by what it does.

use super::finding::Finding;
use super::listing::Listing;
use super::mark::{Mark, Strictness};
use super::reference::Reference;
use super::terms::Terms;
use super::{behaviour, jumps};
use crate::compare::excerpt;
use base::files::RpnFile;
use base::files::rpn::Item;
use base::source::Diagnostic;
use base::source::names::{quoted, shortened};
use pipeline::alignment::{self, Alignment, Gap};

pub(super) fn mark(
    reference: &Reference,
    found: &RpnFile,
    psm: Option<&RpnFile>,
    strictness: &Strictness,
) -> Result<Mark, Diagnostic> {
    let mut mark = by_shape(reference, found);
    if strictness.rpn_by_behaviour && !mark.findings.is_empty() {
        match behaviour::check(reference, psm.unwrap_or(found), psm.is_some())? {
            Some(finding) => mark.findings.push(finding),
            None => mark = Mark::new(1.0, []),
        }
    }
    Ok(mark)
}

fn by_shape(reference: &Reference, found: &RpnFile) -> Mark {
    let compiled = &reference.outcome.compiled;
    let expected = &compiled.rpn.code;
    let (ours, theirs) = (&reference.listing, &Listing::new(found));
    let alignment = Alignment::new(&ours.meanings, &theirs.meanings);
    // A target moves with the code before it, so a missing item does not spoil every later jump.
    let is_astray = |&(own, other): &(usize, usize)| {
        ours.targets[own].is_some_and(|target| {
            !theirs.targets[other].is_some_and(|given| alignment.places_of(target).contains(&given))
        })
    };
    let astray: Vec<(usize, usize)> = alignment.pairs().filter(is_astray).collect();
    let gap = alignment.gaps.first();

    let mut findings = Vec::new();
    if gap.is_some() || !astray.is_empty() {
        let inverted = jumps::inverted_condition(expected, ours, theirs, gap);
        if let Some(&(own, other)) = astray.first()
            && gap.is_none_or(|gap| own < gap.expected.start)
            // Exchanged ways lead astray too, and are one mistake.
            && inverted.as_ref().is_none_or(|finding| expected[own].line < finding.line)
        {
            let given = theirs.targets[other];
            findings.push(jumps::wrong_target(expected, own, ours, given, &alignment));
        }
        findings.extend(inverted.or_else(|| {
            let (gap, terms) = (gap?, Terms::of_code(&found.code, theirs));
            let mistake = Terms::of_code(expected, ours).classic_mistake(&terms, reference);
            Some(mistake.unwrap_or_else(|| difference(expected, &found.code, gap)))
        }));
    }
    let (table_cost, table_finding) = reference.tables.compare(compiled, found, &alignment);
    findings.extend(table_finding);
    // A table can only cost, since the blackboard form is given ours.
    let cost = alignment.cost() + astray.len() + table_cost;
    Mark::new(alignment::score(expected.len(), cost), findings)
}

fn difference(expected: &[Item], found: &[Item], gap: &Gap) -> Finding {
    let describe = |item: &Item| format!("the {} {}", item.kind, quoted(&item.word));
    let (ours, theirs) = gap.of(expected, found);
    let fault = match (ours.first().map(describe), theirs.first().map(describe)) {
        (Some(ours), Some(theirs)) if ours == theirs => {
            format!("{ours} has a wrong row in its table, or none")
        }
        (Some(ours), Some(theirs)) => format!("expected {ours}, found {theirs}"),
        (Some(ours), None) => format!("{ours} is missing"),
        (None, theirs) => format!("{} is extra", theirs.unwrap_or_default()),
    };
    let (own, address) = (gap.expected.start, gap.found.start);
    let place = expected.get(own).or(expected.last()).map(Item::position);
    let around = |items: &[Item], index: usize| {
        let shown = index.saturating_sub(3)..index + 5;
        excerpt(items, shown, |item| shortened(&item.word, 30))
    };
    Finding::new("wrong-code", format!("item {address}: {fault}"))
        .at(place.unwrap_or_default())
        .contrast(around(expected, own), around(found, address))
}
