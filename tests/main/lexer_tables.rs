//! The lexer's transition table is complete: a lexer that knows only its JSON gets our tokens.

use std::fs;
use std::path::Path;

use phasekit::{Language, PhaseFile, Source};
use serde_json::Value;

use crate::support::{Scratch, files_in, project};

/// Lazy comments, backing up by a fixed and by a varying distance, and awkward keywords.
const AWKWARD: &str = r#"%x RAW
%%
\{.*?\}|\(\*.*?\*\) ;
(?i:якщо|кінець\.|або)|\|\| "Word"
a|b|c|do|if|in|of|to|and|end|not "Many"
[Ww]hile "While"
\p{L}[\w']* "Name"
[0-9]+(\.[0-9]+)?(e[-+]?[0-9]+)? "Number"
-|- *> "Arrow"
\.|\.\.\. "Dots"
\[ <+RAW>;
<RAW>\] <-RAW>"Close"
<RAW>[^\]]+ "Raw"
[ \n]* ;
"#;

const FLEX: &str = "%option caseless\n%x C\n%%\n^#.* return LINE;\nif return IF;\n\
    [a-z]+\"(\" return CALL;\n[a-z]+ return NAME;\n\"/*\" BEGIN(C);\n<C>\"*/\" BEGIN(INITIAL);\n\
    <C>.|\\n ;\n[ \\n] ;\n. return SIGN;\n";

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn number(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

fn class_of(table: &Value, character: Option<&char>) -> String {
    let Some(&character) = character else {
        return "eof".to_owned();
    };
    let holds = |range: &Value| (number(&range[0])..=number(&range[1])).contains(&(character as _));
    let mut classes = list(&table["classes"]).iter();
    let class = classes.find(|class| list(&class["ranges"]).iter().any(holds));
    class
        .map_or("other", |it| it["name"].as_str().unwrap())
        .to_owned()
}

/// The lexer of the manual. It gives the kind and text of each token, and whether all went well.
fn lex_by(table: &Value, text: &str) -> (Vec<(String, String)>, bool) {
    let text = Vec::from_iter(text.chars());
    let (mut tokens, mut is_sound, mut at) = (Vec::new(), true, 0);
    let (mut current, mut saved) = ("INITIAL", Vec::new());
    while at < text.len() {
        let from = at;
        let is_line_start = at == 0 || text[at - 1] == '\n';
        let fits =
            |it: &&Value| it["name"] == current && (is_line_start || it["line_start"] == false);
        let start = list(&table["starts"]).iter().rfind(fits).unwrap();
        let (mut state, mut path) = (number(&start["state"]), Vec::new());
        while let Some(moves) = table["states"][state].get("moves") {
            path.push(state);
            state = number(&moves[class_of(table, text.get(at))]);
            at += 1;
        }
        let mut end = &table["states"][state];
        at -= number(&end["put_back"]);
        if let Some(passed) = end["back_to"].as_u64() {
            at = from + path.iter().rposition(|&it| it as u64 == passed).unwrap();
        }
        let keywords = list(&start["keywords"]).iter().rev();
        for keyword in keywords.take(if end["look_up"] == true {
            usize::MAX
        } else {
            0
        }) {
            let word = keyword["text"].as_str().unwrap();
            let length = word.chars().count();
            let here = String::from_iter(text[from..].iter().take(length));
            let is_same =
                here == word || keyword["ignore_case"] == true && here.to_lowercase() == word;
            if is_same && from + length >= at {
                (end, at) = (keyword, from + length);
            }
        }
        for action in list(&end["actions"]) {
            let action = action.as_str().unwrap();
            match action.split_once(' ').unwrap_or((action, "")) {
                ("keep", count) => at = from + count.parse::<usize>().unwrap(),
                ("drop", count) => at -= count.parse::<usize>().unwrap(),
                ("begin", next) => current = next,
                ("push", next) => saved.push(std::mem::replace(&mut current, next)),
                ("pop", _) => current = saved.pop().unwrap_or("INITIAL"),
                ("clear", _) => saved.clear(),
                _ => panic!("no language here needs `{action}`"),
            }
        }
        match (end["error"].is_null(), end["token"].as_str()) {
            (false, _) => is_sound = false,
            (true, Some(kind)) => tokens.push((kind.into(), text[from..at].iter().collect())),
            (true, None) => {}
        }
    }
    (tokens, is_sound)
}

/// Moore's refinement must tell any two states of one start apart. Only a state that may back up
/// has copies: one for each state that it may back up to.
fn expect_minimal(table: &Value, path: &Path) {
    let states = list(&table["states"]);
    let mut blocks = vec![0; states.len()];
    loop {
        let signature = |(index, state): (usize, &Value)| {
            let mut starts = list(&table["starts"]).iter();
            let start = starts.rposition(|start| number(&start["state"]) <= index);
            let mut state = state.clone();
            let moves = state.get_mut("moves").and_then(Value::as_object_mut);
            for target in moves.into_iter().flat_map(|moves| moves.values_mut()) {
                *target = blocks[number(target)].into();
            }
            (start, state)
        };
        let signatures = Vec::from_iter(states.iter().enumerate().map(signature));
        let first_alike = |own| signatures.iter().position(|it| it == own).unwrap();
        let refined = Vec::from_iter(signatures.iter().map(first_alike));
        if refined == blocks {
            break;
        }
        blocks = refined;
    }
    for (copy, first) in blocks.into_iter().enumerate() {
        let end = states[copy]["moves"].get("eof").map(number);
        let backs_up = end.is_some_and(|end| number(&states[end]["put_back"]) > 1);
        assert!(copy == first || backs_up, "{path:?}: {copy} and {first}");
    }
}

/// Compares on `programs`, and on seeded texts made of `pieces` and of cuttings of the programs.
fn agrees(path: &Path, flags: &str, programs: &[String], pieces: &str) {
    let mut command = Scratch::new().command(&format!("phasekit grammar --draw lexer {flags}"));
    let ran = command
        .current_dir(project())
        .arg(path)
        .arg("--format=json")
        .output()
        .unwrap();
    assert!(
        ran.status.success(),
        "{}",
        String::from_utf8_lossy(&ran.stderr)
    );
    let table: Value = serde_json::from_slice(&ran.stdout).unwrap();
    expect_minimal(&table, path);
    let mut language = Language::find(path.to_str().unwrap()).unwrap();
    // The table is that of the lex file, before Pascal's filter.
    language.settings.filter = None;

    let mut random = fastrand::Rng::with_seed(17);
    let characters = Vec::from_iter(programs.concat().chars());
    let mut pieces = Vec::from_iter(pieces.split('~').map(str::to_owned));
    for _ in 0..200 {
        let cutting = characters[random.usize(..characters.len())..].iter();
        pieces.push(cutting.take(random.usize(1..7)).collect());
    }
    let mut text = |_| {
        let count = random.usize(1..9);
        String::from_iter((0..count).map(|_| &*pieces[random.usize(..pieces.len())]))
    };
    let mut compared = 0;
    for text in programs.iter().cloned().chain((0..400).map(&mut text)) {
        let source = Source::new("p", &text);
        let ours = phasekit::lex(&source, &language);
        let (tokens, is_sound) = lex_by(&table, source.text());
        let expected = ours
            .tokens()
            .iter()
            .map(|it| (it.kind().into(), it.text().into()));
        assert_eq!(tokens, Vec::from_iter(expected), "{path:?} on {text:?}");
        assert_eq!(is_sound, ours.errors().is_empty(), "{path:?} on {text:?}");
        compared += tokens.len();
    }
    assert!(compared > 400, "{path:?}");
}

#[test]
fn the_json_lexes_fixtures_and_random_texts() {
    let pieces = "1.~1e+~.~..~'~\"~\\~/*~*/~(*~*)~{~}~\n~ ~!~<~end.~END~я~é~€~$~#~0x~_~9";
    for (language, folder, extension) in [
        ("z99", "fixtures/z99", "z99"),
        ("calc", "fixtures/calc", "calc"),
        ("ls", "fixtures/ls", "ls"),
        ("pascal", "fixtures/pascal", "pas"),
        ("methan0l", "fixtures/methan0l", "mt0"),
        ("grammar/examples/c", "grammar/examples/fixtures/c", "c"),
        (
            "grammar/examples/basic",
            "grammar/examples/fixtures/basic",
            "bas",
        ),
        ("tests/variants/mova/mova", "tests/variants/mova", "mova"),
    ] {
        let files = files_in(&project().join(folder), extension).into_iter();
        let programs = files.filter_map(|file| fs::read_to_string(file).ok());
        let programs = Vec::from_iter(programs.filter(|it| it.len() < 2_000).take(40));
        let path = if language.contains('/') {
            project().join(language)
        } else {
            language.into()
        };
        agrees(&path, "", &programs, pieces);
        if language == "z99" {
            agrees(&path, "--keywords", &programs, pieces);
        }
    }
}

fn awkward() -> Scratch {
    let folder = Scratch::with("own.l", AWKWARD);
    folder.write(
        "own.y",
        "%%\ns: 'Word' 'Many' 'While' 'Name' 'Number' 'Arrow' 'Dots' 'Close' 'Raw' ;",
    );
    folder
}

#[test]
fn the_json_lexes_lazy_rules_long_ways_back_and_flex() {
    let folder = awkward();
    let program = "ЯКЩО кінець. Кінець || а { x } (* * ) *) } While while a and м'яч 1.5e+3 1.e 2e+ \
        -  > -  x .. ... [ { ] { (*";
    agrees(
        &folder.path("own"),
        "",
        &[program.into()],
        "1e+~1.~-  ~>~або~АБО.~кінець~.~\n",
    );
    folder.write("f.l", FLEX);
    folder.write(
        "f.y",
        "%token LINE IF CALL NAME SIGN\n%%\ns: LINE IF CALL NAME SIGN ;",
    );
    let program = "#a\nif If( iffy f(x) # /* if \n * */ я";
    agrees(&folder.path("f"), "", &[program.into()], "\n#~if~(~/*~*/");
}

#[test]
fn the_diagram_names_its_classes_and_says_how_far_it_backs_up() {
    let drawn = awkward()
        .run("phasekit grammar own --draw lexer --format dot")
        .exits(0);
    drawn
        .shows("letter = \\\\p{L} except [")
        .shows("* Name or keyword\"")
        .shows("* Number, 2 back\"")
        .shows("* Number, 3 back\"")
        .shows("* Arrow, back to state ")
        .shows(" error\"");
}

#[test]
fn the_table_comes_in_each_format_and_replaces_itself() {
    let folder = Scratch::new();
    for file in ["t.txt", "t.md", "t.tex", "t.csv", "t.json"] {
        let command = format!("phasekit grammar z99 --draw lexer -o {file}");
        folder.run(&command).exits(0);
        folder.run(&command).exits(0);
        let table = folder.read(file);
        assert!(
            table.contains("letter") && table.contains("until"),
            "{table}"
        );
    }
}

#[test]
fn a_rule_that_looks_around_is_named_unless_it_is_left_out() {
    let folder = Scratch::with("g.l", "%%\nif\\b 'If'\n[0-9]+ 'Number'\n");
    folder.write("g.y", "%%\ns: 'If' 'Number' ;");
    let command = "phasekit grammar g --draw lexer";
    folder.run(command).exits(2).says("line 2");
    folder
        .run(&format!("{command} --only Number"))
        .exits(0)
        .shows("digit");
}
