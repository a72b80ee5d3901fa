//! An expected and a found sequence go in; the places where they part, and a score, come out.

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::Range;

use similar::{Algorithm, DiffOp, capture_diff_slices};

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

impl Alignment {
    pub fn new<T: Eq + Hash>(expected: &[T], found: &[T]) -> Self {
        let found = &found[..found.len().min(longest_answer(expected.len()))];
        let are_equal = |(left, right): &(&T, &T)| left == right;
        let head = expected.iter().zip(found).take_while(are_equal).count();
        let backwards = expected[head..]
            .iter()
            .rev()
            .zip(found[head..].iter().rev());
        let tail = backwards.take_while(are_equal).count();
        let (expected_end, found_end) = (expected.len() - tail, found.len() - tail);

        // Numbers are quicker to compare, and each item is compared many times.
        let mut numbers = HashMap::new();
        let [left, right] = [&expected[head..expected_end], &found[head..found_end]].map(|items| {
            let number = |item| {
                let next = numbers.len();
                *numbers.entry(item).or_insert(next)
            };
            items.iter().map(number).collect::<Vec<usize>>()
        });

        let mut gaps = Vec::new();
        let mut from = (head, head);
        let end = (left.len(), right.len(), 0);
        for (left, right, length) in common_runs(&left, &right).into_iter().chain([end]) {
            let to = (head + left, head + right);
            if to != from {
                gaps.push(Gap {
                    expected: from.0..to.0,
                    found: from.1..to.1,
                });
            }
            from = (to.0 + length, to.1 + length);
        }
        Self {
            gaps,
            expected_length: expected.len(),
        }
    }

    /// A missing, an extra and a wrong item cost one each.
    pub fn cost(&self) -> usize {
        self.gaps
            .iter()
            .map(|gap| gap.expected.len().max(gap.found.len()))
            .sum()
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
fn common_runs(left: &[usize], right: &[usize]) -> Vec<(usize, usize, usize)> {
    const WINDOW: usize = limits::ALIGNMENT_WINDOW;
    let mut runs = Vec::new();
    let mut from = (0, 0);
    while from.0 < left.len() && from.1 < right.len() {
        let (left, right) = (&left[from.0..], &right[from.1..]);
        let is_last = left.len().max(right.len()) <= WINDOW;
        let windows = (
            &left[..left.len().min(WINDOW)],
            &right[..right.len().min(WINDOW)],
        );
        let mut advance = None;
        for step in capture_diff_slices(Algorithm::Myers, windows.0, windows.1) {
            if let DiffOp::Equal {
                old_index,
                new_index,
                len,
            } = step
                && (is_last || advance.is_none() || old_index.max(new_index) < WINDOW / 2)
            {
                runs.push((from.0 + old_index, from.1 + new_index, len));
                advance = Some((old_index + len, new_index + len));
            }
        }
        if is_last {
            break;
        }
        // With nothing in common, the side that has more left gives way.
        let skip = if left.len() > right.len() {
            (WINDOW, 0)
        } else {
            (0, WINDOW)
        };
        let advance = advance.unwrap_or(skip);
        from = (from.0 + advance.0, from.1 + advance.1);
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
    (
        missing.len().max(extra.len()),
        missing.into_iter().next(),
        extra.into_iter().next(),
    )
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
