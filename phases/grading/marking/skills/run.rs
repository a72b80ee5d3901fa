//! The skills of a machine. Output does not say which construct went wrong, so a run stands for
//! the constructs of its program.

use std::collections::BTreeSet;

use smol_str::format_smolstr;

use super::{Facts, Skill};
use crate::marking::{Identity, Reference};
use base::files::rpn::ItemKind;
use base::source::Phase;
use parse::notation::is_punctuation;

/// The skill of a run's facts, until the rubric gives them to its constructs.
pub(crate) const OUTPUT: &str = "output";

impl Facts {
    /// Those of a run that only prints its source, the numbers in it, or its input.
    pub fn of_copies(reference: &Reference, phase: Phase) -> Vec<Self> {
        if phase != Phase::Exec {
            return Vec::new();
        }
        let source = reference.source().text();
        let numbers = source.replace(|sign: char| !sign.is_ascii_digit() && sign != '.', " ");
        let of_output = |output| {
            let mut facts = Self::default();
            facts.add_output(output);
            facts.sorted()
        };
        [source.as_bytes(), numbers.as_bytes(), &reference.input]
            .map(of_output)
            .into()
    }

    /// The values count apart from their layout, and `5.0` and `5n` are `5`.
    pub(super) fn add_output(&mut self, output: &[u8]) {
        let output = String::from_utf8_lossy(output).to_lowercase();
        let is_separator = |sign: char| !sign.is_alphanumeric() && !".-".contains(sign);
        let (mut previous, mut previous_word) = (None, None);
        for (index, line) in output.trim_end().lines().enumerate() {
            let words = line.split(is_separator).filter(|word| !word.is_empty());
            let mut words = words.peekable();
            if words.peek().is_none() {
                self.add(OUTPUT, Identity::of(line));
            }
            let (mut length, mut trend) = (0, None);
            for word in words {
                length = word.trim_start_matches('-').len();
                let Some(number) = number_of(word) else {
                    self.add(OUTPUT, Identity::of(word));
                    if let Some(before) = previous_word.replace(word) {
                        self.add(OUTPUT, Identity::of((before, word)));
                    }
                    continue;
                };
                self.add(OUTPUT, Identity::of(number.abs().to_bits()));
                let pair = (previous.map(f64::to_bits), number.to_bits());
                self.add(OUTPUT, Identity::of(pair));
                trend = previous.replace(number).map(|last| number.total_cmp(&last));
            }
            self.shape.push(Identity::of((index, length, trend)));
        }
    }
}

fn number_of(word: &str) -> Option<f64> {
    match word.contains("0x") {
        true => Some(i64::from_str_radix(&word.replace("0x", ""), 16).ok()? as f64),
        false => word.trim_matches(char::is_alphabetic).parse().ok(),
    }
}

/// The words of a program's RPN, or for one who `reads_source`, its keywords and operators.
pub(crate) fn constructs_of(reference: &Reference, reads_source: bool) -> BTreeSet<Skill> {
    let skill = |text: &str| format_smolstr!("word {text}");
    if reads_source {
        let tokens = reference.tokens().iter();
        let fixed = tokens.filter(|token| reference.notation.is_fixed(&token.kind));
        let words = fixed.filter(|token| !is_punctuation(token.text()));
        return words
            .map(|token| skill(&token.text.to_lowercase()))
            .collect();
    }
    let code = reference.outcome.compiled.rpn.code.iter();
    let words = code.filter(|item| item.kind == ItemKind::Operator);
    words.map(|item| skill(&item.word)).collect()
}
