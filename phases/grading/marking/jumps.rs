//! The reference's code and an answer's go in; the mistake in their jumps comes out.

use super::Finding;
use super::code::{Listing, Meaning};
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
        None => Finding::new(
            "wrong-jump",
            "the label of this jump needs exactly one row in the labels table",
        ),
        Some(given) if given.abs_diff(wanted) == 1 => {
            let side = if given < wanted { "early" } else { "late" };
            Finding::new(
                "jump-off-by-one",
                format!("a jump is off by one: it lands one item too {side}"),
            )
            .hint("addresses count from 0, and a label has the address of the next item to run")
        }
        Some(_) => Finding::new("wrong-jump", "a jump lands in the wrong place"),
    };
    let landing = code
        .get(target)
        .map_or("the end of the code".to_owned(), |item| {
            format!("{} of line {}", quoted(&item.word), item.line)
        });
    finding
        .at(code[index].position())
        .expected(format!("address {wanted}, which is {landing}"))
        .found(
            given
                .map(|given| format!("address {given}"))
                .unwrap_or_default(),
        )
}

/// A condition is inverted by its test or by its jumps. Both at once undo each other.
pub(super) fn inverted_condition(
    code: &[Item],
    ours: &Listing,
    theirs: &Listing,
    gap: Option<&Gap>,
) -> Option<Finding> {
    let (our_forks, their_forks) = (forks(ours), forks(theirs));
    let mut pairs = our_forks.iter().zip(&their_forks);
    let crossed = pairs
        .find(|(own, other)| own.ways != other.ways)
        .and_then(|(own, other)| {
            let is_crossed =
                own.ways == [other.ways[1], other.ways[0]] && !own.ways.contains(&None);
            is_crossed.then_some((own.address, other.address))
        });
    let finding = match crossed {
        Some((own, other)) => {
            let (own_work, other_work) = (&ours.meanings[..own], &theirs.meanings[..other]);
            let is_same_test = own_work
                .iter()
                .filter(|item| is_work(item))
                .eq(other_work.iter().filter(|item| is_work(item)));
            is_same_test.then(|| {
                Finding::new(
                    "inverted-condition",
                    "inverted condition: the ways for true and for false are exchanged",
                )
                .at(code[own].position())
            })?
        }
        None => {
            let start = gap?.expected.start;
            is_negated(&ours.meanings[start..], &theirs.meanings[start..]).then(|| {
                Finding::new(
                    "inverted-condition",
                    "inverted condition: the opposite is tested",
                )
                .at(code[start].position())
            })?
        }
    };
    Some(finding.hint(format!(
        "`{}` jumps when the condition is false, and goes on when it is true",
        Word::JumpIfFalse
    )))
}

/// Both lists start at the first difference.
fn is_negated(ours: &[Meaning], theirs: &[Meaning]) -> bool {
    use Meaning::{Constant, Label};
    match (ours, theirs) {
        ([Meaning::Word(own), ..], [Meaning::Word(other), ..]) => {
            OPPOSITES.contains(&(*own, *other)) || OPPOSITES.contains(&(*other, *own))
        }
        (
            [Label, Meaning::Word(Word::JumpIfFalse), ..],
            [
                Constant(Literal::Bool(false) | Literal::Int(0)),
                Meaning::Word(Word::Equal),
                Label,
                Meaning::Word(Word::JumpIfFalse),
                ..,
            ],
        ) => true,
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
    let Listing {
        meanings, targets, ..
    } = listing;
    let mut work_before = vec![0];
    for (address, meaning) in meanings.iter().enumerate() {
        work_before.push(work_before[address] + usize::from(is_work(meaning)));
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
    let conditional = (1..meanings.len())
        .filter(|&address| meanings[address] == Meaning::Word(Word::JumpIfFalse));
    conditional
        .map(|address| Fork {
            address,
            ways: [landing(address + 1), targets[address - 1].and_then(landing)],
        })
        .collect()
}

fn is_work(meaning: &Meaning) -> bool {
    !matches!(meaning, Meaning::Label | Meaning::Word(Word::Jump))
}
