//! A cure is pasted into its grammar, which must then load and be rid of that conflict.

use std::process::Command;

use serde_json::Value;

use crate::support::Scratch;

/// A grammar, with a production on each line so that a cure can end one.
#[derive(Clone)]
struct File {
    declarations: String,
    productions: Vec<String>,
    lexer: Option<&'static str>,
}

impl File {
    fn new(declarations: &str, productions: &str) -> Self {
        Self {
            declarations: declarations.to_owned(),
            productions: productions.split(" ; ").map(str::to_owned).collect(),
            lexer: None,
        }
    }

    fn text(&self) -> String {
        let rules = self.productions.join(" ;\n");
        format!("{}\n%%\n{rules} ;\n", self.declarations)
    }

    fn conflicts(&self) -> Vec<Value> {
        let folder = Scratch::with("g.y", self.text());
        if let Some(lexer) = self.lexer {
            folder.write("g.l", lexer);
        }
        let ran = folder.run("phasekit grammar g.y --table lalr1 --format json");
        let report: Value = serde_json::from_str(&ran.exits(0).output).unwrap();
        report["conflicts"].as_array().unwrap().clone()
    }

    /// Pastes the first cure that has declarations, and holds it to its word.
    fn cured(&self) -> Option<Self> {
        let conflicts = self.conflicts();
        let cure = |conflict: &Value| conflict["example"]["cure"].as_str().unwrap().to_owned();
        let has_one_reduction = |conflict: &Value| {
            let items = conflict["items"].as_array().unwrap().iter();
            items.filter(|item| item["action"] == "reduce").count() == 1
        };
        let conflict =
            (conflicts.iter()).find(|it| cure(it).contains("`%") && has_one_reduction(it))?;
        let reduced = conflict["items"].as_array().unwrap().last().unwrap();
        let above = self.declarations.split('\n').count() + 2;
        let index = reduced["line"].as_u64().unwrap() as usize - above;
        let (mut cured, cure) = (self.clone(), cure(conflict));
        let quotations = cure.split('`').skip(1).step_by(2);
        for code in quotations.filter(|code| code.starts_with('%')) {
            if code.starts_with("%prec ") {
                let bare = self.productions[index].split("%prec").next().unwrap();
                cured.productions[index] = format!("{bare} {code}");
            } else {
                cured.declarations += &format!("\n{code}");
            }
        }
        let added = cured.declarations.split('\n').count() + 2 - above;
        let line = reduced["line"].as_u64().unwrap() + added as u64;
        let remains = cured.conflicts().iter().any(|left| {
            let items = left["items"].as_array().unwrap();
            (left["kind"] == "shift/reduce" && left["token"] == conflict["token"])
                && (items.iter()).any(|item| item["action"] == "reduce" && item["line"] == line)
        });
        assert!(!remains, "{cure}\n{}", cured.text());
        Some(cured)
    }

    fn wholly_cured(self) -> Self {
        std::iter::successors(Some(self), Self::cured)
            .last()
            .unwrap()
    }

    /// Where bison is installed, it must take the file. With `is_clean`, it must find no conflict.
    fn suits_bison(&self, is_clean: bool) {
        let folder = Scratch::with("g.y", self.text());
        let mut bison = Command::new("bison");
        bison.args(is_clean.then_some("-Werror=conflicts-sr"));
        if let Ok(ran) = bison.arg("g.y").current_dir(folder.path("")).output() {
            let errors = String::from_utf8_lossy(&ran.stderr);
            assert!(ran.status.success(), "{errors}\n{}", self.text());
        }
    }
}

#[test]
fn the_classic_conflicts_are_gone_once_their_cures_are_pasted() {
    let dangling = "s: 'i' s ; s: 'i' s 'e' s ; s: 'a'";
    for (declarations, productions) in [
        ("", "e: e '+' e ; e: e '*' e ; e: '(' e ')' ; e: 'n'"),
        ("", r#"e: e "+" e ; e: e "and" e ; e: e '\n' e ; e: "e""#),
        ("%token PLUS \"+\"", "e: e \"+\" e ; e: e '\\'' e ; e: 'n'"),
        ("%left '+'", "e: e '+' e ; e: e '*' e ; e: '!' e ; e: 'n'"),
        (
            "%token UMINUS",
            "e: '-' e ; e: e '-' e ; e: e '*' e ; e: UMINUS",
        ),
        ("", "e: '-' e %prec NEG ; e: e '-' e ; e: 'n'"),
        ("", "e: e op e ; e: 'n' ; op: '+' ; op: '-'"),
        ("%no-default-prec", "e: e '+' e ; e: 'n'"),
        ("", "e: e '?' e ':' e ; e: e '[' e ']' ; e: 'n'"),
        ("", dangling),
        ("%right 'e'", dangling),
        ("", "s: 'i' s %prec NO_ELSE ; s: 'i' s 'e' s ; s: 'a'"),
        (
            "",
            "s: 'i' 'c' s tail ; s: 'a' ; tail: %empty ; tail: 'e' s",
        ),
    ] {
        let file = File::new(declarations, productions);
        assert!(!file.conflicts().is_empty(), "{productions}");
        let cured = file.wholly_cured();
        assert!(cured.conflicts().is_empty(), "{}", cured.text());
        cured.suits_bison(true);
    }
}

#[test]
fn a_sign_keeps_its_quotes_beside_a_lexer_of_ours() {
    let file = File {
        lexer: Some("%%\n\\+ '+'\n- '-'\nn 'n'\n"),
        ..File::new("", "e: e '+' e ; e: e \"-\" e ; e: 'n'")
    };
    assert!(file.wholly_cured().conflicts().is_empty());
}

#[test]
fn unary_minus_gets_a_level_of_its_own() {
    let cured = File::new("", "e: '-' e ; e: e '-' e ; e: 'n'")
        .cured()
        .unwrap();
    assert_eq!(cured.declarations, "\n%left '-'\n%right UMINUS");
    assert_eq!(cured.productions[0], "e: '-' e %prec UMINUS");
}

#[test]
fn seeded_grammars_lose_each_conflict_whose_cure_is_pasted() {
    const SHAPES: [&str; 7] = [
        "e @ e",
        "e @ e",
        "@ e",
        "e @",
        "e e @ e",
        "@ e @ e",
        "e @ e @ e",
    ];
    const SIGNS: [&str; 4] = ["'+'", "\"<=\"", "OR", "'-'"];
    let mut changed = 0;
    for seed in 0..20 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut productions = String::from("e: 'n'");
        for _ in 0..3 {
            productions += " ; e:";
            for word in random.choice(SHAPES).unwrap().split(' ') {
                productions += &format!(" {}", word.replace('@', random.choice(SIGNS).unwrap()));
            }
        }
        let declared = ["%token OR", "%left OR", "%token OR\n%right '-'"][seed as usize % 3];
        let file = File::new(declared, &productions);
        let cured = file.clone().wholly_cured();
        cured.suits_bison(cured.conflicts().is_empty());
        changed += usize::from(cured.text() != file.text());
    }
    assert!(changed > 10, "only {changed} had a cure");
}

#[test]
fn a_textbook_grammar_is_told_how_to_rewrite_its_rules() {
    for (rules, advice) in [
        ("E -> E + E | - E | id", "one rule for each level"),
        ("S -> iEtS | iEtSeS | a\nE -> b", "only a matched one"),
    ] {
        let ran = Scratch::with("hw.txt", rules).run("phasekit grammar hw.txt");
        let text = ran.exits(0).shows(advice).output;
        assert!(!text.contains('%'), "{text}");
    }
}
