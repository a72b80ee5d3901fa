//! `phasekit grammar --draw`, and the grammar page.

use std::collections::HashSet;

use quick_xml::Reader;
use quick_xml::events::Event;

use crate::support::Scratch;

const SUMS: &str = "%token N\n%%\nsum: sum '+' sum | N ;\n";

/// The names of the elements of a picture, which must be well-formed.
fn elements(svg: &str) -> HashSet<String> {
    let mut reader = Reader::from_str(svg);
    let mut names = HashSet::new();
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => {
                assert!(tag.attributes().all(|attribute| attribute.is_ok()));
                names.insert(String::from_utf8_lossy(tag.name().as_ref()).into_owned());
            }
            Event::Eof => return names,
            _ => {}
        }
    }
}

fn written(folder: &Scratch, arguments: &str, file: &str) -> String {
    let command = format!("phasekit grammar {arguments} -o {file}");
    folder.run(&command).exits(0);
    folder.read(file)
}

#[test]
fn each_picture_is_well_formed_and_the_same_every_time() {
    let folder = Scratch::new();
    for (subject, text) in [
        ("lexer", "RealNum"),
        ("automaton", "$accept"),
        ("rules", "until"),
    ] {
        let arguments = format!("z99 --draw {subject}");
        let svg = written(&folder, &arguments, "one.svg");
        assert!(
            elements(&svg).contains("path") && svg.contains(text),
            "{subject}"
        );
        assert_eq!(svg, written(&folder, &arguments, "again.svg"));
        let dot = written(&folder, &arguments, "one.dot");
        assert!(
            dot.starts_with("digraph") && dot.contains(text),
            "{subject}"
        );
    }
}

#[test]
fn keywords_are_spelt_out_on_request() {
    let folder = Scratch::new();
    assert!(!written(&folder, "pascal --draw lexer", "pascal.dot").contains("Case"));
    assert!(!written(&folder, "z99 --draw lexer", "folded.dot").contains("Until"));
    assert!(written(&folder, "z99 --draw lexer --keywords", "whole.dot").contains("Until"));
}

#[test]
fn a_token_of_one_text_is_shown_by_it_but_not_in_json_or_a_cure() {
    let grammar = "%token Semi If Name Type A B\n%%\nif: if Semi if | If Name Type A B ;\n";
    let folder = Scratch::with("g.y", grammar);
    let lexer = "%s S\n%%\n; 'Semi'\nякщо 'If'\nint|real 'Type'\n[a-z]+ 'Name'\n<S># 'A'\n# 'B'\n";
    folder.write("g.l", lexer);
    let text = written(&folder, "g.y", "g.txt");
    for line in ["if: 'якщо' Name Type A '#'", "{$end ';'}", "`%left Semi`"] {
        assert!(text.contains(line), "{line} in {text}");
    }
    let json = written(&folder, "g.y", "g.json");
    assert!(json.contains("if: if Semi if") && !json.contains("якщо"));
    let rules = written(&folder, "g.y --draw rules", "rules.dot");
    assert!(rules.contains("label=\";\"") && !rules.contains("Semi"));
    let automaton = written(&folder, "g.y --draw automaton", "automaton.dot");
    assert!(automaton.contains("label=\"';'\"") && !automaton.contains("Semi"));
    assert!(written(&folder, "g.y", "g.html").contains("якщо"));
}

#[test]
fn a_list_is_a_loop_and_an_operator_is_not() {
    let grammar = "%token N\n%%\nlist: sum | list ';' sum ;\nsum: sum '+' sum | N ;\n";
    let folder = Scratch::with("g.y", grammar);
    let list = written(&folder, "g.y --draw rules --only list", "list.dot");
    assert_eq!(list.matches("label=\"sum\"").count(), 1);
    assert!(!list.contains("solid, label=\"list\""));
    let sum = written(&folder, "g.y --draw rules --only sum", "sum.dot");
    assert_eq!(sum.matches("solid, label=\"sum\"").count(), 2);
}

#[test]
fn what_cannot_be_drawn_is_named() {
    let folder = Scratch::with("g.y", SUMS);
    for (arguments, message) in [
        ("z99 --draw lexer --only Idnet", "`Ident`"),
        ("g.y --draw rules --only product", "no rule `product`"),
        ("g.y --draw automaton --only 99", "no state `99`"),
        ("g.y --draw automaton --table ll1", "LL(1) table has none"),
        ("g.y --draw lexer", "no lexer"),
        ("g.y --draw rules --format json", "SVG, PNG or dot"),
        ("g.y -o g.svg", "--draw"),
    ] {
        let ran = folder.run(&format!("phasekit grammar {arguments}"));
        ran.exits(2).says(message);
    }
}

#[test]
fn the_page_shows_both_trees_of_an_ambiguity() {
    let page = written(&Scratch::with("g.y", SUMS), "g.y", "g.html");
    assert!(page.contains("shift&#x2f;reduce") && page.contains("Cure:"));
    assert_eq!(page.matches("A derivation of sum").count(), 2);
}

#[test]
fn every_table_has_a_page_whose_links_all_lead_somewhere() {
    let folder = Scratch::with("g.y", SUMS);
    for arguments in [
        "z99",
        "g.y --table ll1",
        "g.y --table lr0",
        "g.y --table lr1",
    ] {
        let page = written(&folder, arguments, "page.html");
        let after = |opening| {
            page.split(opening)
                .skip(1)
                .filter_map(|rest| rest.split('"').next())
        };
        let anchors: HashSet<&str> = after(" id=\"").collect();
        let links: HashSet<&str> = after("href=\"#").collect();
        assert!(links.len() > 5 && links.is_subset(&anchors), "{arguments}");
    }
}

#[test]
fn a_token_named_like_markup_stays_text() {
    let folder = Scratch::with("g.y", "%%\ns: s '<b>&' s | ;\n");
    folder.write("g.l", "%%\n[<]b>& \"<b>&\"\n");
    assert!(!written(&folder, "g.y", "g.html").contains("<b>"));
    for subject in ["lexer", "automaton", "rules"] {
        let svg = written(&folder, &format!("g.y --draw {subject}"), "g.svg");
        assert!(svg.contains("&lt;b&gt;&amp;") && !elements(&svg).contains("b"));
    }
}
