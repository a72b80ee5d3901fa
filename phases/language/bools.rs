//! Finds a language's own words for `true` and `false`, so that its programs read and print them.
//!
//! The order in a lex rule tells nothing: `no|yes` is as natural as `yes|no`.

use cfgrammar::Symbol;

use crate::Language;
use crate::template::Piece;
use base::files::rpn::Scoping;
use base::source::names::is_among;
use base::words::Type;

const TRUE_WORDS: &str = "true yes on так істина істинно правда вірно да истина истинно \
    tak prawda pravda istyna ano ja wahr oui vrai sí sì sim verdadero verdadeiro vero";
const FALSE_WORDS: &str = "false no off ні хиба хибно хибність неправда брехня невірно нет ложь \
    ложно ni nie fałsz nepravda khyba ne nein falsch non faux não falso";

impl Language {
    /// Completes `spellings` and `machine`. What the settings say themselves stays.
    pub(crate) fn with_own_bools(mut self) -> Self {
        if self.settings.translator.is_some() || self.settings.machine.scope == Scoping::Dynamic {
            return self;
        }
        let constants = Vec::from_iter(self.bool_constants().map(str::to_owned));
        let spelled = self.settings.spellings.keys().cloned();
        let words = constants.iter().cloned().chain(spelled);
        let mut words = Vec::from_iter(words.map(|word| (self.truth_of(&word), word)));
        for (truth, word) in &mut words[..constants.len()] {
            if let (None, Some(known)) = (&truth, usual_truth(word)) {
                (self.settings.spellings.entry(word.clone())).or_insert(known.to_string());
                *truth = Some(known);
            }
        }
        words.extend(self.bool_keywords());
        let machine = &mut self.settings.machine;
        for (truth, own) in [
            (true, &mut machine.true_word),
            (false, &mut machine.false_word),
        ] {
            let mut meant = words.iter().filter(|it| it.0 == Some(truth));
            if own.is_none() && !meant.clone().any(|it| it.1 == truth.to_string()) {
                *own = meant.next().map(|(_, word)| word.clone());
            }
        }
        self
    }

    /// The texts of the tokens that `constants` calls bools.
    pub(crate) fn bool_constants(&self) -> impl Iterator<Item = &str> {
        let kinds = self.settings.constants.iter();
        (kinds.filter(|(_, of)| **of == Type::Bool)).flat_map(|(kind, _)| self.spellings(kind))
    }

    /// What the settings make of a bool's text.
    pub(crate) fn truth_of(&self, word: &str) -> Option<bool> {
        let meant = self.settings.respelled(word);
        (self.settings.machine.own_bool(&meant)).or(meant.parse().ok())
    }

    /// As in `constant: "Yes" { true }`. Only a known word counts: `"Downto" { false }` is none.
    fn bool_keywords(&self) -> Vec<(Option<bool>, String)> {
        let grammar = &self.syntax.grammar;
        let keyword = |production| {
            let pieces = &self.templates.as_ref()?.get(production)?.pieces[..];
            let ([Symbol::Token(token)], [Piece::Constant(constant)]) =
                (grammar.prod(production), pieces)
            else {
                return None;
            };
            let word = *self.spellings(grammar.token_name(*token)?).first()?;
            let truth = usual_truth(word).filter(|truth| constant.text == truth.to_string())?;
            Some((Some(truth), word.to_owned()))
        };
        grammar.iter_pidxs().filter_map(keyword).collect()
    }
}

fn usual_truth(word: &str) -> Option<bool> {
    let word = word.to_lowercase();
    let is_true = is_among(TRUE_WORDS, &word);
    (is_true || is_among(FALSE_WORDS, &word)).then_some(is_true)
}
