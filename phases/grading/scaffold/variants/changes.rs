//! The ways in which a language can differ from its base, found by holding it against two tables.

use cfgrammar::{PIdx, Symbol};
use fastrand::Rng;
use itertools::Itertools;

use crate::hunt::comments;
use base::source::names::is_among;
use language::Language;

const SYNONYMS: &str = include_str!("synonyms.txt");
const FORMS: &str = include_str!("forms.txt");
/// What a keyword that has no synonyms may become.
const DECORATIONS: [&str; 6] = ["{}_", "_{}", "_{}_", "@{}", "${}", "{}!"];
/// No opening of one sort starts one of the other, or the longer match would win.
const LINE_COMMENTS: [&str; 8] = ["#", "//", "--", "%", "::", "@@", "??", "$$"];
const BLOCK_COMMENTS: [&str; 7] = ["(* *)", "/* */", "{ }", "{* *}", "[* *]", "<# #>", "(: :)"];

#[derive(Clone, PartialEq)]
pub enum Change {
    Spelling {
        kind: String,
        old: String,
        new: String,
    },
    /// Its opening and its closing, which is empty if the line ends it.
    Comment(&'static str, &'static str),
    Form(Vec<Edit>),
}

/// Adds a token before the symbol `at`, or else drops that symbol.
#[derive(Clone, PartialEq)]
pub struct Edit {
    pub production: PIdx<u32>,
    pub at: usize,
    pub added: Option<&'static str>,
}

#[derive(PartialEq)]
enum Sort {
    Keyword,
    Operator,
    Comment,
    Form,
}

impl Change {
    fn sort(&self) -> Sort {
        match self {
            Self::Spelling { old, .. } if is_word(old) => Sort::Keyword,
            Self::Spelling { .. } => Sort::Operator,
            Self::Comment(..) => Sort::Comment,
            Self::Form(_) => Sort::Form,
        }
    }
}

pub struct Choices {
    /// A variant takes at most one change of each group.
    groups: Vec<Vec<Change>>,
    /// The texts that mean something in the base.
    reserved: Vec<String>,
}

impl Choices {
    pub fn of(base: &Language) -> Self {
        let mut groups = forms(base);
        for kind in fixed_kinds(base) {
            let spellings = base.spellings(kind).into_iter();
            groups.extend(spellings.map(|old| respellings(base, kind, old)));
        }
        let blocks = BLOCK_COMMENTS.iter().filter_map(|it| it.split_once(' '));
        groups.push(LINE_COMMENTS.map(|it| Change::Comment(it, "")).into());
        groups.push(Vec::from_iter(blocks.map(|it| Change::Comment(it.0, it.1))));
        let spellings = base.lexicon.rules.iter().flat_map(|rule| &rule.spellings);
        let texts = spellings.chain(base.settings.predefined.keys()).cloned();
        let texts = texts.chain(comments(base).into_iter().map(|it| it.opening));
        let reserved = texts.map(|text| stem(&text).to_lowercase()).collect();
        Self { groups, reserved }
    }

    /// Changes of which no two give one text two meanings.
    pub fn draw(&self, random: &mut Rng) -> Vec<Change> {
        let (mut drawn, mut taken) = (Vec::new(), self.reserved.clone());
        for group in &self.groups {
            let is_free = |change: &&Change| match change {
                Change::Spelling { old, new, .. } => {
                    old == new || !taken.contains(&stem(new).to_lowercase())
                }
                Change::Comment(opening, _) => !taken.iter().any(|it| it.starts_with(opening)),
                Change::Form(_) => true,
            };
            let Some(change) = random.choice(group.iter().filter(is_free).collect_vec()) else {
                continue;
            };
            match change {
                Change::Spelling { old, new, .. } if old == new => continue,
                Change::Spelling { new, .. } => taken.push(stem(new).to_lowercase()),
                // The base's own form is one more choice.
                Change::Form(_) if random.usize(..=group.len()) == 0 => continue,
                Change::Form(edits) => {
                    taken.extend(edits.iter().filter_map(|it| it.added).map(String::from));
                }
                Change::Comment(..) => {}
            }
            drawn.push(change.clone());
        }
        drawn
    }

    /// Whether the changes are of every sort that the base has room for.
    pub fn has_each_sort(&self, changes: &[Change]) -> bool {
        let mut sorts = self.groups.iter().flatten().map(Change::sort).dedup();
        sorts.all(|sort| changes.iter().any(|change| change.sort() == sort))
    }
}

/// Those of keywords and signs. Constants such as `true` are not among them, since programs also
/// read and print those.
pub fn fixed_kinds(base: &Language) -> impl Iterator<Item = &str> {
    let (rules, settings) = (&base.lexicon.rules, &base.settings);
    let all = rules.iter().filter_map(|it| it.kind.as_deref());
    let kinds = all
        .clone()
        .sorted_by_key(|&kind| all.clone().position(|it| it == kind))
        .dedup();
    kinds.filter(move |&kind| {
        let mut own = rules.iter().filter(|it| it.kind.as_deref() == Some(kind));
        own.all(|rule| rule.is_plain() && rule.states.contains(&0) && !rule.spellings.is_empty())
            && !settings.is_name(kind)
            && !settings.constants.contains_key(kind)
            && !settings.errors.contains_key(kind)
    })
}

fn respellings(base: &Language, kind: &str, old: &str) -> Vec<Change> {
    let (word, suffix) = old.split_at(stem(old).len());
    let texts = match synonyms(base, kind, old) {
        Some((keys, results)) => {
            let others = keys.split(' ').filter(|it| !it.eq_ignore_ascii_case(word));
            let texts = others.chain(results.split(' '));
            texts.map(|new| cased_like(word, new) + suffix).collect()
        }
        None if is_word(old) => DECORATIONS.map(|it| it.replace("{}", old)).into(),
        None => Vec::new(),
    };
    let change = |new| Change::Spelling {
        kind: kind.to_owned(),
        old: old.to_owned(),
        new,
    };
    texts.into_iter().map(change).collect()
}

/// The two halves of the table's line for a token.
fn synonyms(base: &Language, kind: &str, text: &str) -> Option<(&'static str, &'static str)> {
    let grammar = &base.syntax.grammar;
    let has_word = |word| {
        let token = grammar.token_idx(kind).map(Symbol::Token);
        let mut uses = grammar.iter_pidxs();
        uses.any(|it| {
            token.is_some_and(|token| grammar.prod(it).contains(&token))
                && (grammar.action(it).iter()).any(|action| is_among(action, word))
        })
    };
    let meaning = base.settings.respell(text);
    let key = match text {
        "=" if !has_word("=") => "==".to_owned(),
        "=" if has_word("==") || meaning == "==" => "is".to_owned(),
        _ => stem(text).to_lowercase(),
    };
    let mut lines = rows(SYNONYMS).filter_map(|line| line.split_once(" | "));
    let line = lines.find(|(keys, _)| is_among(keys, &key))?;
    // A sign such as `^` may mean something else here.
    (is_word(text) || text == "=" || is_among(line.0, meaning)).then_some(line)
}

/// The forms that fit the grammar, in a group for each construct.
fn forms(base: &Language) -> Vec<Vec<Change>> {
    let grammar = &base.syntax.grammar;
    let mut found = Vec::new();
    for row in rows(FORMS) {
        let construct = row.split(' ').find(|mark| !mark.starts_with('+'));
        let mut edits = Vec::new();
        for production in grammar.iter_pidxs() {
            let rule = grammar.rule_name_str(grammar.prod_to_rule(production));
            let starts =
                (0..grammar.prod(production).len()).filter(|_| !base.settings.is_list(rule));
            edits.extend(
                starts
                    .filter_map(|at| fit(base, row, production, at))
                    .flatten(),
            );
        }
        found.extend((!edits.is_empty()).then_some((construct, Change::Form(edits))));
    }
    let groups = found.chunk_by(|one, other| one.0 == other.0);
    Vec::from_iter(groups.map(|group| group.iter().map(|(_, form)| form.clone()).collect()))
}

/// The edits of a row of the table, if the production has its symbols from `at` on.
fn fit(
    base: &Language,
    row: &'static str,
    production: PIdx<u32>,
    mut at: usize,
) -> Option<Vec<Edit>> {
    let grammar = &base.syntax.grammar;
    let declares = (grammar.action(production).iter()).any(|it| it.contains("declare("));
    let mut edits = Vec::new();
    for mark in row.split(' ') {
        let added = mark.strip_prefix('+');
        edits.extend(mark.starts_with(['+', '-']).then_some(Edit {
            production,
            at,
            added,
        }));
        if added.is_some() {
            continue;
        }
        let symbol = *grammar.prod(production).get(at)?;
        let (name, is_rule) = (base.syntax.name(symbol), matches!(symbol, Symbol::Rule(_)));
        let fits = match (mark.trim_start_matches('-'), &base.spellings(name)[..]) {
            ("_", _) => is_rule || base.settings.is_name(name),
            _ if is_rule => false,
            ("target", _) => at == 0 && base.settings.is_name(name) && !declares,
            ("keyword", [text]) => at == 0 && is_word(text) && synonyms(base, name, text).is_none(),
            (wanted, [text]) => {
                wanted == *text
                    || synonyms(base, name, text).is_some_and(|it| is_among(it.0, wanted))
            }
            _ => false,
        };
        at = fits.then_some(at + 1)?;
    }
    Some(edits)
}

fn rows(table: &'static str) -> impl Iterator<Item = &'static str> {
    (table.lines()).filter(|line| !line.is_empty() && !line.starts_with("//"))
}

pub fn is_word(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
}

/// `end` of `end.`
pub fn stem(text: &str) -> &str {
    match is_word(text) {
        true => text.trim_end_matches('.'),
        false => text,
    }
}

/// `word` in capitals, or with a capital, if `model` is.
pub fn cased_like(model: &str, word: &str) -> String {
    let second = word.ceil_char_boundary(1);
    match (
        model.starts_with(char::is_uppercase),
        model.contains(char::is_lowercase),
    ) {
        (true, false) => word.to_uppercase(),
        (true, true) => word[..second].to_uppercase() + &word[second..],
        (false, _) => word.to_owned(),
    }
}
