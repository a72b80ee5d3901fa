//! Holds the manual's tables of words to the tables that the verifiers read.

use std::collections::BTreeSet;
use std::fs;

use base::words::{Gives, Row, VOCABULARY, Word};

use crate::support::project;

/// The cells of each row, in the tables of `page` whose first heading is `heading`.
fn table_rows(page: &str, heading: &str) -> Vec<Vec<String>> {
    let text = fs::read_to_string(project().join("course-notes").join(page)).unwrap();
    let text = text.replace("\r\n", "\n");
    let tables = (text.split("\n\n")).filter(|block| block.starts_with(&format!("| {heading} |")));
    let cells =
        |line: &str| Vec::from_iter(line[2..].split(" | ").map(|it| it.replace("\\|", "|")));
    (tables.flat_map(|table| table.lines().skip(2).map(cells))).collect()
}

fn in_backquotes(cell: &str) -> impl Iterator<Item = &str> {
    cell.split('`').skip(1).step_by(2)
}

/// Whether a picture such as `a b → c` has as many operands and results as the word.
fn is_picture_of(picture: &str, row: &Row) -> bool {
    let (before, after) = picture.split_once('→').unwrap();
    let counts = [before, after].map(|side| side.split_whitespace().count());
    match row.signatures[0].1 {
        // The arguments and the result, which depend on the routine, are drawn too.
        Gives::OfRoutine => counts == [row.operands().len() + 1, 1],
        _ if Word::named(row.spelling).is_some_and(Word::takes_several) => {
            counts == [row.operands().len() + 1, row.results()]
        }
        _ => counts == [row.operands().len(), row.results()],
    }
}

#[test]
fn the_manual_has_just_the_words_of_the_table_with_their_stack_effects() {
    let mut listed = BTreeSet::new();
    for cells in ["words.md", "library-words.md"]
        .map(|page| table_rows(page, "Word"))
        .concat()
    {
        let pictures = cells[1].split(';').cycle();
        for (word, picture) in in_backquotes(&cells[0]).zip(pictures) {
            let row = VOCABULARY
                .row(word)
                .unwrap_or_else(|| panic!("`{word}` is no word"));
            assert!(is_picture_of(picture, row), "`{word}` is not {picture}");
            listed.insert(row.spelling);
        }
    }
    assert_eq!(listed, VOCABULARY.rows().map(|row| row.spelling).collect());
}

#[test]
fn the_manual_shows_each_word_of_methan0l_in_code() {
    let rows = table_rows("methan0l-words.md", "Code");
    let examples = rows.iter().flat_map(|cells| in_backquotes(&cells[0]));
    let shown = BTreeSet::from_iter(examples.flat_map(str::split_whitespace));
    for row in methan0l::words::VOCABULARY.rows() {
        assert!(
            shown.contains(row.spelling),
            "methan0l-words.md lacks `{}`",
            row.spelling
        );
    }
}

#[test]
fn the_signatures_of_a_word_differ_only_in_their_types() {
    for row in VOCABULARY.rows() {
        let roles = row.signatures.iter().map(|(parameters, _)| {
            Vec::from_iter(parameters.iter().map(|parameter| parameter.role()))
        });
        assert!(
            Vec::from_iter(roles)
                .windows(2)
                .all(|pair| pair[0] == pair[1]),
            "{}",
            row.spelling
        );
    }
}

#[test]
fn a_vocabulary_names_only_words_that_it_has() {
    let named = [VOCABULARY.calls, VOCABULARY.file_writers, VOCABULARY.chance].concat();
    assert!(named.iter().all(|word| VOCABULARY.row(word).is_some()));
    let own = &methan0l::words::VOCABULARY;
    assert!(own.calls.iter().all(|word| own.row(word).is_some()));
}
