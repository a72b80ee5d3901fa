//! Aligns an expected and a found sequence, to tell where they part and what that costs.

use std::hash::Hash;
use std::iter::zip;
use std::ops::Range;

use similar::algorithms::IdentifyDistinct;
use similar::{Algorithm, DiffTag, capture_diff};

use base::source::limits;

/// What lies outside the gaps is the same in both sequences.
pub struct Alignment {
    pub gaps: Vec<Gap>,
    expected_length: usize,
}

/// Expected items, and the found ones that stand in their place. One side may be empty.
pub struct Gap {
    pub expected: Range<usize>,
    pub found: Range<usize>,
}

/// The share of `total` items that is left after `cost` of them are lost.
pub fn score(total: usize, cost: usize) -> f64 {
    1.0 - (cost as f64 / total.max(1) as f64).min(1.0)
}

/// An answer of this length has lost all its marks, so no more of it need be looked at.
pub fn longest_answer(expected_length: usize) -> usize {
    2 * expected_length + 1
}

impl Gap {
    /// The items that it covers.
    pub fn of<'a, T>(&self, expected: &'a [T], found: &'a [T]) -> (&'a [T], &'a [T]) {
        (&expected[self.expected.clone()], &found[self.found.clone()])
    }
}

impl Alignment {
    pub fn new<T: Eq + Hash>(expected: &[T], found: &[T]) -> Self {
        let found = &found[..found.len().min(longest_answer(expected.len()))];
        let are_equal = |(left, right): &(&T, &T)| left == right;
        let head = expected.iter().zip(found).take_while(are_equal).count();
        let backwards = zip(expected[head..].iter().rev(), found[head..].iter().rev());
        let tail = backwards.take_while(are_equal).count();
        let end = (expected.len() - tail, found.len() - tail);

        // Numbers are quicker to compare, and each item is compared many times.
        let numbers = IdentifyDistinct::new(expected, head..end.0, found, head..end.1);
        let mut gaps = Vec::new();
        let mut from = (head, head);
        for (left, right, length) in common_runs(&numbers).into_iter().chain([(end.0, end.1, 0)]) {
            if (left, right) != from {
                let (expected, found) = (from.0..left, from.1..right);
                gaps.push(Gap { expected, found });
            }
            from = (left + length, right + length);
        }
        Self {
            gaps,
            expected_length: expected.len(),
        }
    }

    /// A missing, an extra and a wrong item cost one each.
    pub fn cost(&self) -> usize {
        let cost = |gap: &Gap| gap.expected.len().max(gap.found.len());
        self.gaps.iter().map(cost).sum()
    }

    pub fn score(&self) -> f64 {
        score(self.expected_length, self.cost())
    }

    /// The indices, expected and found, of each item that both sequences have.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.expected_length).filter_map(|index| {
            let after = self.gaps.partition_point(|gap| gap.expected.start <= index);
            let Some(gap) = self.gaps[..after].last() else {
                return Some((index, index));
            };
            Some((index, gap.found.end + index.checked_sub(gap.expected.end)?))
        })
    }

    /// The places in the answer that may stand for the place just before an expected item.
    pub fn places_of(&self, index: usize) -> Range<usize> {
        let after = self.gaps.partition_point(|gap| gap.expected.start <= index);
        let place = match self.gaps[..after].last() {
            Some(gap) if index <= gap.expected.end => return gap.found.start..gap.found.end + 1,
            Some(gap) => gap.found.end + index - gap.expected.end,
            None => index,
        };
        place..place + 1
    }
}

/// The start on the left, the start on the right and the length of each run that both have.
///
/// Myers's algorithm is quadratic on unlike sequences, and a deadline would make marks depend on
/// the machine. So it sees a window at a time, and only the window's first half is believed.
fn common_runs(numbers: &IdentifyDistinct<usize>) -> Vec<(usize, usize, usize)> {
    const WINDOW: usize = limits::ALIGNMENT_WINDOW;
    let window = |rest: &Range<usize>| rest.start..rest.end.min(rest.start + WINDOW);
    let (ours, theirs) = (numbers.old_lookup(), numbers.new_lookup());
    let (mut left, mut right) = (numbers.old_range(), numbers.new_range());
    let mut runs = Vec::new();
    while !left.is_empty() && !right.is_empty() {
        let is_last = left.len().max(right.len()) <= WINDOW;
        let mut reached = None;
        for step in capture_diff(
            Algorithm::Myers,
            ours,
            window(&left),
            theirs,
            window(&right),
        ) {
            if let (DiffTag::Equal, old, new) = step.as_tag_tuple()
                && let offset = (old.start - left.start).max(new.start - right.start)
                && (is_last || reached.is_none() || offset < WINDOW / 2)
            {
                runs.push((old.start, new.start, old.len()));
                reached = Some((old.end, new.end));
            }
        }
        match reached {
            _ if is_last => break,
            Some(ends) => (left.start, right.start) = ends,
            // With nothing in common, the side that has more left gives way.
            None if left.len() > right.len() => left.start += WINDOW,
            None => right.start += WINDOW,
        }
    }
    runs
}

/// Compares the rows of two tables in any order. It gives the cost, and the first expected row
/// and the first found row that have no equal.
pub fn compare_rows<T: Ord>(
    mut expected: Vec<T>,
    mut found: Vec<T>,
) -> (usize, Option<T>, Option<T>) {
    expected.sort_unstable();
    found.sort_unstable();
    let mut found = found.into_iter().peekable();
    let (mut missing, mut extra) = (Vec::new(), Vec::new());
    for row in expected {
        extra.extend(std::iter::from_fn(|| found.next_if(|other| *other < row)));
        if found.next_if_eq(&row).is_none() {
            missing.push(row);
        }
    }
    extra.extend(found);
    let cost = missing.len().max(extra.len());
    (cost, missing.into_iter().next(), extra.into_iter().next())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scattered_slips_cost_one_each_across_windows() {
        let expected: Vec<usize> = (0..20_000).map(|index| index * index % 97).collect();
        let mut found = expected.clone();
        for index in (100..19_000).step_by(700).rev() {
            found.remove(index);
        }
        let alignment = Alignment::new(&expected, &found);
        assert_eq!(alignment.cost(), expected.len() - found.len());
        assert_eq!(alignment.pairs().count(), found.len());
        assert!(
            alignment
                .pairs()
                .all(|(left, right)| expected[left] == found[right])
        );
    }
}
