//! Names the mistakes in an answer's jumps: a wrong target, or a condition that is inverted.

use std::iter::zip;

use super::finding::Finding;
use super::listing::{Listing, Meaning};
use base::files::rpn::Item;
use base::source::names::quoted;
use base::words::{Literal, Word};
use pipeline::alignment::{Alignment, Gap};

/// The comparisons of which one holds just when the other does not.
const OPPOSITES: [(Word, Word); 3] = [
    (Word::Less, Word::GreaterOrEqual),
    (Word::Greater, Word::LessOrEqual),
    (Word::Equal, Word::NotEqual),
];
/// How many jumps to jumps are followed. They may form a cycle.
const HOPS: usize = 64;

/// The finding for the label at `index` of the reference, which the answer gives another address.
pub(super) fn wrong_target(
    code: &[Item],
    index: usize,
    ours: &Listing,
    given: Option<usize>,
    alignment: &Alignment,
) -> Finding {
    let target = ours.targets[index].unwrap_or_default();
    let wanted = alignment.places_of(target).start;
    let finding = match given {
        Some(given) if given.abs_diff(wanted) == 1 => {
            let side = if given < wanted { "early" } else { "late" };
            let message = format!("a jump is off by one: it lands one item too {side}");
            Finding::new("jump-off-by-one", message)
                .hint("addresses count from 0, and a label has the address of the next item to run")
        }
        Some(_) => Finding::new("wrong-jump", "a jump lands in the wrong place"),
        None => Finding::new(
            "wrong-jump",
            "the label of this jump needs exactly one row in the labels table",
        ),
    };
    let landing = match code.get(target) {
        Some(item) => format!("{} of line {}", quoted(&item.word), item.line),
        None => "the end of the code".to_owned(),
    };
    let expected = format!("address {wanted}, which is {landing}");
    let found = given.map_or(String::new(), |given| format!("address {given}"));
    finding.at(code[index].position()).contrast(expected, found)
}

/// A condition is inverted by its test or by its jumps. Both at once undo each other.
pub(super) fn inverted_condition(
    code: &[Item],
    ours: &Listing,
    theirs: &Listing,
    gap: Option<&Gap>,
) -> Option<Finding> {
    let mut pairs = zip(forks(ours), forks(theirs));
    let (address, how) = match pairs.find(|(own, other)| own.ways != other.ways) {
        Some((own, other))
            if own.ways == [other.ways[1], other.ways[0]] && !own.ways.contains(&None) =>
        {
            let own_test = ours.meanings[..own.address].iter().filter(is_work);
            let other_test = theirs.meanings[..other.address].iter().filter(is_work);
            let how = "the ways for true and for false are exchanged";
            own_test.eq(other_test).then_some((own.address, how))?
        }
        _ => {
            let start = gap?.expected.start;
            is_negated(&ours.meanings[start..], &theirs.meanings[start..])
                .then_some((start, "the opposite is tested"))?
        }
    };
    let finding = Finding::new("inverted-condition", format!("inverted condition: {how}"));
    let jump = Word::JumpIfFalse;
    let hint = format!("`{jump}` jumps when the condition is false, and goes on when it is true");
    Some(finding.at(code[address].position()).hint(hint))
}

/// Both lists start at the first difference.
fn is_negated(ours: &[Meaning], theirs: &[Meaning]) -> bool {
    let branch = [Meaning::Label, Meaning::Word(Word::JumpIfFalse)];
    match (ours, theirs) {
        ([Meaning::Word(own), ..], [Meaning::Word(other), ..]) => {
            OPPOSITES.contains(&(*own, *other)) || OPPOSITES.contains(&(*other, *own))
        }
        (
            _,
            [
                Meaning::Constant(constant),
                Meaning::Word(Word::Equal),
                rest @ ..,
            ],
        ) => {
            let is_false = matches!(constant, Literal::Bool(false) | Literal::Int(0));
            is_false && ours.starts_with(&branch) && rest.starts_with(&branch)
        }
        _ => false,
    }
}

/// A conditional jump.
struct Fork {
    address: usize,
    /// Where it goes on and where it jumps to. Each place is told by how much work stands before
    /// it, so that it is the same however the jumps are laid out.
    ways: [Option<usize>; 2],
}

fn forks(listing: &Listing) -> Vec<Fork> {
    let (meanings, targets) = (&listing.meanings, &listing.targets);
    let mut work_before = vec![0];
    for (address, meaning) in meanings.iter().enumerate() {
        work_before.push(work_before[address] + usize::from(is_work(&meaning)));
    }
    let landing = |mut address: usize| {
        for _ in 0..HOPS {
            match meanings.get(address..)? {
                [Meaning::Label, Meaning::Word(Word::Jump), ..] => address = targets[address]?,
                _ => return Some(work_before[address]),
            }
        }
        None
    };
    let is_fork = |&address: &usize| meanings[address] == Meaning::Word(Word::JumpIfFalse);
    let forks = (1..meanings.len()).filter(is_fork).map(|address| Fork {
        address,
        ways: [landing(address + 1), targets[address - 1].and_then(landing)],
    });
    forks.collect()
}

fn is_work(meaning: &&Meaning) -> bool {
    !matches!(meaning, Meaning::Label | Meaning::Word(Word::Jump))
}
