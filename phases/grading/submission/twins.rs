//! Notes the submissions whose files have the same bytes, however they were named and packed.
//!
//! It proves nothing, since right answers may well be the same, and it changes no mark.

use std::collections::HashMap;
use std::fs::File;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Read;

use rayon::prelude::*;

use super::class::Entry;
use super::names::HandIn;
use super::uploads::CaseNames;
use base::source::limits;

#[derive(Default)]
pub struct Twins {
    /// Each has two students or more.
    pub groups: Vec<Vec<String>>,
    /// For each of those students, the place of their group.
    places: HashMap<String, usize>,
}

impl Twins {
    /// Each entry comes with what its assignment asks for.
    pub fn among(class: &[(&Entry, HandIn, &CaseNames)]) -> Self {
        let mut twins = Self::default();
        if class.len() < 2 {
            return twins;
        }
        let hashed = class.par_iter().filter_map(|(entry, hand_in, cases)| {
            Some((fingerprint(entry, *hand_in, cases)?, entry.student.clone()))
        });
        let mut hashed: Vec<_> = hashed.collect();
        hashed.sort();
        let groups = hashed.chunk_by(|one, other| one.0 == other.0);
        let students = |group: &[(_, String)]| group.iter().map(|it| it.1.clone()).collect();
        twins.groups = groups.filter(|it| it.len() > 1).map(students).collect();
        twins.groups.sort();
        for (place, group) in twins.groups.iter().enumerate() {
            (twins.places).extend(group.iter().map(|student| (student.clone(), place)));
        }
        twins
    }

    /// It names classmates, so the student must not see it.
    pub fn note_on(&self, student: &str) -> Option<String> {
        let group = &self.groups[*self.places.get(student)?];
        let mut others = group.iter().filter(|other| *other != student);
        let shown = others.by_ref().take(limits::SHOWN_TWINS);
        let shown = Vec::from_iter(shown.map(String::as_str)).join("; ");
        Some(match others.count() {
            0 => format!("byte-identical to {shown}"),
            more => format!("byte-identical to {shown} and {more} more"),
        })
    }
}

/// None for a submission that is empty or cannot be read.
fn fingerprint(entry: &Entry, hand_in: HandIn, cases: &CaseNames) -> Option<u64> {
    let (contents, _) = entry.open(hand_in, cases, &|_| false).ok()?;
    let (mut hashes, mut left) = (Vec::new(), limits::SUBMISSION.mebibytes << 20);
    for path in contents.paths() {
        let mut file = File::open(contents.root.join(path)).ok()?;
        left = left.checked_sub(file.metadata().ok()?.len())?;
        let (mut hasher, mut block) = (DefaultHasher::new(), Vec::new());
        while file.by_ref().take(1 << 16).read_to_end(&mut block).ok()? > 0 {
            hasher.write(&block);
            block.clear();
        }
        hashes.push(hasher.finish());
    }
    hashes.sort_unstable();
    let mut hasher = DefaultHasher::new();
    hashes.hash(&mut hasher);
    (!hashes.is_empty()).then(|| hasher.finish())
}
