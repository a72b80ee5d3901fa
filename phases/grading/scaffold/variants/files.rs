//! Writes the `.l`, `.y` and `.ron` of a variant. They are written afresh, since the remarks in the
//! base's files speak of its own spellings.

use std::collections::BTreeMap;

use cfgrammar::yacc::AssocKind;
use cfgrammar::{PIdx, Symbol, TIdx};
use itertools::Itertools;
use regex_syntax::escape;

use super::changes::fixed_kinds;
use super::design::{Design, Part};
use crate::hunt::comments;
use base::source::Source;
use language::Settings;

impl<'a> Design<'a> {
    pub fn files(&self, name: &str) -> [String; 3] {
        let lost = self.lost_kinds();
        [
            self.lex(&lost),
            self.yacc(&lost),
            self.settings(name, &lost),
        ]
    }

    /// The base's kinds that the forms have dropped from every production.
    fn lost_kinds(&self) -> Vec<&'a str> {
        let syntax = &self.base.syntax;
        let (mut dropped, mut used) = (Vec::new(), Vec::new());
        for production in syntax.grammar.iter_pidxs() {
            used.extend(self.body(production));
            for part in self.parts(production) {
                if let Part::Dropped(at) = part {
                    dropped.push(syntax.name(syntax.grammar.prod(production)[at]));
                }
            }
        }
        dropped.retain(|kind| !used.contains(&(true, self.kind(kind))));
        dropped
    }

    fn lex(&self, lost: &[&str]) -> String {
        let text = tables::without_comments(self.base.lex_file.text());
        let (base, source) = (self.base, text.lines().collect_vec());
        let head = source.iter().take_while(|line| line.trim() != "%%");
        let head = head.filter(|line| !line.is_empty());
        let mut lines = head.map(|line| line.to_string()).collect_vec();
        lines.push(
            "// The longest match wins, then the earliest rule. A `;` skips the text.".into(),
        );
        lines.push("%%".into());

        // New texts stand first, since the rule for names may match them too.
        let respelled = self.respellings().map(|it| it.0).dedup().collect_vec();
        let mut tokens = Vec::new();
        for kind in respelled.iter().filter(|kind| !lost.contains(kind)) {
            let texts = base.spellings(kind).into_iter();
            let pattern = texts.map(|old| escape(&self.spelling(kind, old))).join("|");
            let flag = if self.ignores_case(kind) { "(?i)" } else { "" };
            tokens.push((self.kind(kind), format!("{flag}{pattern}")));
        }
        let mut known = fixed_kinds(base).map(|kind| self.kind(kind)).collect_vec();
        for part in base
            .syntax
            .grammar
            .iter_pidxs()
            .flat_map(|it| self.parts(it))
        {
            if let Part::Added(text) = part {
                let (kind, text) = self.added(text);
                if !known.contains(&kind) {
                    known.push(kind.clone());
                    tokens.push((kind, escape(&text)));
                }
            }
        }
        lines.extend(
            tokens
                .iter()
                .map(|(kind, regex)| format!("{regex} \"{kind}\"")),
        );
        lines.extend(self.comments().map(|(opening, closing)| match closing {
            "" => format!("{}[^\\n]* ;", escape(opening)),
            _ => format!("{}(?s:.*?){} ;", escape(opening), escape(closing)),
        }));

        // A comment stays if other rules build on it: by a start state, or to say that it is open.
        let (rules, mut replaced) = (&base.lexicon.rules, comments(base));
        replaced.retain(|it| {
            !rules
                .iter()
                .any(|rule| rule.spellings.contains(&it.opening))
        });
        let kept = rules.iter().filter(|rule| match rule.kind.as_deref() {
            Some(kind) => !respelled.contains(&kind) && !lost.contains(&kind),
            None => !rule.changes.is_empty() || replaced.iter().all(|it| it.line != rule.line),
        });
        lines.extend(kept.map(|rule| source[rule.line as usize - 1].to_owned()));
        lines.join("\n") + "\n"
    }

    /// Whether the base takes a keyword in a letter case that it does not list.
    fn ignores_case(&self, kind: &str) -> bool {
        let spellings = self.base.spellings(kind);
        let capitals = spellings[0].to_uppercase();
        let file = pipeline::lex(&Source::new("", &capitals), self.base);
        !spellings.contains(&&*capitals) && matches!(file.tokens(), [only] if only.kind == kind)
    }

    fn yacc(&self, lost: &[&str]) -> String {
        let (syntax, grammar) = (&self.base.syntax, &self.base.syntax.grammar);
        let start = syntax.name(grammar.prod(grammar.start_prod())[0]);
        let mut text = format!(
            "// A production's action is the template of its RPN: see templates.md in phasekit's manual.\n\n\
             %start {start}\n"
        );
        let mut levels = BTreeMap::<_, (AssocKind, Vec<String>)>::new();
        for token in grammar.iter_tidxs() {
            let Some(old) = grammar.token_name(token).filter(|it| !lost.contains(it)) else {
                continue;
            };
            let kind = self.kind(old);
            if let Some(own) = grammar.token_precedence(token) {
                let level = levels.entry(own.level).or_insert((own.kind, Vec::new()));
                level.1.push(kind.clone());
            } else if !self.is_used(token) {
                text += &format!("%token \"{kind}\"\n");
            }
            if let Some(name) = grammar
                .token_epp(token)
                .filter(|&it| it != old && kind == old)
            {
                text += &format!("%epp \"{kind}\" {name:?}\n");
            }
        }
        for (side, kinds) in levels.values() {
            let side = format!("{side:?}").to_lowercase();
            text += &format!("%{side} \"{}\"\n", kinds.join("\" \""));
        }
        for (word, count) in ["%expect", "%expect-rr"]
            .iter()
            .zip(syntax.conflict_counts())
        {
            text.extend((count > 0).then(|| format!("{word} {count}\n")));
        }
        text += "\n%%\n";
        let written = grammar
            .iter_pidxs()
            .filter(|&it| it != grammar.start_prod());
        for (rule, productions) in &written.chunk_by(|&it| grammar.prod_to_rule(it)) {
            let mut rows = productions.map(|production| {
                let level = grammar
                    .prod_precedence(production)
                    .and_then(|it| levels.get(&it.level));
                self.production(production, level.map_or(&[], |it| &it.1))
            });
            let name = grammar.rule_name_str(rule);
            text += &format!("\n{name}\n    : {}\n    ;\n", rows.join("\n    | "));
        }
        text
    }

    fn is_used(&self, token: TIdx<u32>) -> bool {
        let grammar = &self.base.syntax.grammar;
        (grammar.iter_pidxs()).any(|it| grammar.prod(it).contains(&Symbol::Token(token)))
    }

    /// It keeps the precedence of the kinds in `level`, though its last token may be another.
    fn production(&self, production: PIdx<u32>, level: &[String]) -> String {
        let body = self.body(production);
        let mut words = Vec::from_iter(body.iter().map(|(is_token, name)| match is_token {
            true => format!("\"{name}\""),
            false => name.clone(),
        }));
        let last = body.iter().rfind(|(is_token, _)| *is_token);
        if !last.is_some_and(|(_, kind)| level.contains(kind)) {
            words.extend(level.first().map(|kind| format!("%prec \"{kind}\"")));
        }
        if let Some(action) = self.base.syntax.grammar.action(production) {
            let mut parts = self.parts(production);
            parts.retain(|part| !matches!(part, Part::Dropped(_)));
            let end = if action.contains("//") { "\n" } else { " " };
            words.push(format!("{{ {}{end}}}", renumbered(action, &parts)));
        }
        words.join(" ")
    }

    /// The `advice` is left out, since it speaks of the base's forms.
    fn settings(&self, name: &str, lost: &[&str]) -> String {
        let Settings {
            extension: _,
            filter: _,
            translator: _,
            advice: _,
            lists,
            names,
            constants,
            raw_strings,
            escapes,
            ignore_case,
            globals,
            redeclare,
            strict_types,
            forbid_array_copy,
            tail_calls,
            predefined,
            spellings,
            record_keyword,
            errors,
            often_forgotten,
            left_by_tokens: _,
            machine,
        } = &self.base.settings;
        let constants = BTreeMap::from_iter(constants.iter().map(|(kind, it)| (kind, it.name())));
        let predefined = BTreeMap::from_iter(predefined.iter().map(|(name, it)| (name, &*it.text)));
        let forgotten = often_forgotten
            .iter()
            .filter(|it| !lost.contains(&it.as_str()));
        let forgotten = forgotten.map(|kind| self.kind(kind)).collect_vec();
        let mut spellings = spellings.clone();
        for (_, old, new) in self.respellings().filter(|it| !lost.contains(&it.0)) {
            let fold = |text: &str| {
                if *ignore_case {
                    text.to_lowercase()
                } else {
                    text.into()
                }
            };
            let word = spellings.remove(&fold(old));
            spellings.insert(fold(new), word.unwrap_or_else(|| fold(old)));
        }
        let escapes = escapes.iter().map(|it| it.name()).collect_vec();
        let machine = ron::to_string(machine).unwrap_or_default();
        format!(
            "(
    extension: {name:?},
    lists: {lists:?},
    names: {names:?},
    constants: {constants:?},
    raw_strings: {raw_strings},
    escapes: {escapes:?},
    ignore_case: {ignore_case},
    globals: \"{globals}\",
    redeclare: {redeclare},
    strict_types: {strict_types},
    forbid_array_copy: {forbid_array_copy},
    tail_calls: {tail_calls},
    predefined: {predefined:?},
    spellings: {spellings:?},
    record_keyword: {record_keyword:?},
    errors: {errors:?},
    often_forgotten: {forgotten:?},
    machine: {machine},
)
"
        )
    }
}

/// A template whose `$n` count the `parts`. A dropped child becomes `$0`, which does not compile.
fn renumbered(template: &str, parts: &[Part]) -> String {
    let mut pieces = template.split('$');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let rest = piece.trim_start_matches(|it: char| it.is_ascii_digit());
        let old = piece[..piece.len() - rest.len()].parse::<usize>().ok();
        let new = old.map(|old| {
            parts
                .iter()
                .position(|it| *it == Part::Kept(old.wrapping_sub(1)))
        });
        text.push('$');
        text.extend(new.map(|at| at.map_or(0, |at| at + 1).to_string()));
        text += rest;
    }
    text
}
