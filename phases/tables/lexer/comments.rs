//! Takes the comments out of a lex file in lrlex's notation.
//!
//! A pattern may hold `//`, `/*`, quotes and blanks, so a comment starts only at the head of a line
//! that is no rule, or behind a rule's action.

/// `text` with each line trimmed and where it was.
pub fn without_comments(text: &str) -> String {
    let lines = Vec::from_iter(text.lines().map(str::trim));
    let last_closer = lines.iter().rposition(|line| line.contains("*/"));
    let (mut kept, mut is_in_rules, mut is_in_block) = (String::new(), false, false);
    for (index, mut line) in lines.into_iter().enumerate() {
        if is_in_block {
            let after = line.split_once("*/").map(|(_, after)| after.trim_start());
            (line, is_in_block) = (after.unwrap_or_default(), after.is_none());
        }
        let start = match is_in_rules {
            true => start_among_rules(line),
            false if line.starts_with(['%', '/']) => line.find('/'),
            false => None,
        };
        let (code, comment) = line.split_at(start.unwrap_or(line.len()));
        let block = comment.strip_prefix("/*").map(|it| it.split_once("*/"));
        let is_comment = match block {
            None => comment.starts_with("//"),
            Some(Some((_, after))) => after.is_empty() || opens_comment(after),
            Some(None) => Some(index) < last_closer,
        };
        is_in_block |= is_comment && block == Some(None);
        is_in_rules |= line.starts_with("%%");
        kept.extend([if is_comment { code.trim_end() } else { line }, "\n"]);
    }
    kept
}

/// `// text` is a comment, but `//.* ;` and `// "FloorDivide"` are rules.
fn start_among_rules(line: &str) -> Option<usize> {
    if line.starts_with("/*") && (line.ends_with("*/") || !ends_in_action(line)) {
        return Some(0);
    }
    // Brackets that stay open are a slip in the pattern, which is best reported as that.
    let behind_slip = || start_behind_action(line, false).filter(|_| !ends_in_action(line));
    let start = start_behind_action(line, true).or_else(behind_slip);
    let rule = line[..start.unwrap_or(line.len())].trim_end();
    let is_prose = rule.starts_with("// ") && rule.split_whitespace().count() > 2;
    match is_prose || rule.starts_with("//") && !ends_in_action(rule) {
        true => Some(0),
        false => start,
    }
}

fn start_behind_action(line: &str, heeds_brackets: bool) -> Option<usize> {
    let (mut classes, mut groups) = (0_usize, 0_usize);
    let mut characters = line.char_indices();
    while let Some((at, character)) = characters.next() {
        match character {
            '\\' => _ = characters.next(),
            '[' => classes += 1,
            ']' => classes = classes.saturating_sub(1),
            '(' if classes == 0 => groups += 1,
            ')' if classes == 0 => groups = groups.saturating_sub(1),
            ' ' | '\t' if classes + groups == 0 || !heeds_brackets => {
                let rest = &line[at + 1..];
                let word = rest.split([' ', '\t']).next().unwrap_or(rest);
                let is_end = |&end: &usize| opens_comment(&rest[end..]);
                if let Some(end) = action_ends(word).find(is_end) {
                    return Some(line.len() - rest[end..].trim_start().len());
                }
            }
            _ => {}
        }
    }
    None
}

fn opens_comment(text: &str) -> bool {
    matches!(text.trim_start().as_bytes(), [b'/', b'/' | b'*', ..])
}

fn ends_in_action(line: &str) -> bool {
    let last = line.rsplit_once([' ', '\t']).map_or("", |(_, last)| last);
    action_ends(last).any(|end| end == last.len())
}

/// Where an action that starts `word` could end. It is `;` or a quoted kind, after any `<STATE>`.
fn action_ends(word: &str) -> impl Iterator<Item = usize> {
    let change = word.find('>').filter(|_| word.starts_with('<'));
    let start = change.map_or(0, |end| end + 1);
    let bytes = word.as_bytes();
    (start + 1..=word.len()).filter(move |&end| match bytes[start..end] {
        [b';'] => true,
        [open @ (b'"' | b'\''), .., close] => open == close,
        _ => false,
    })
}

#[cfg(test)]
mod tests {
    use super::without_comments;

    #[test]
    fn a_rule_is_kept_whole_with_and_without_a_comment() {
        let rules = [
            r#"// "FloorDivide""#,
            "//.* ;",
            r#"// "//""#,
            r#"; ";""#,
            r#"\( "(""#,
            r#"[ ; //]+ "Gap""#,
            r#"(a "b" //c) "Odd""#,
            r#"a\ ; // "Odd""#,
            r#""[^"]*" 'Text'"#,
            r"/\*.*?\*/ ;",
            r"<A,B>\*/ <-A>;",
            r#"і "Ім'я""#,
        ];
        let comments = [
            "",
            " // a",
            "// it's",
            "\t/* ; */",
            r#" // as "b""#,
            " // x ;",
        ];
        for rule in rules {
            for comment in comments {
                let kept = without_comments(&format!("%%\n{rule}{comment}\n"));
                assert_eq!(kept, format!("%%\n{rule}\n"), "{comment}");
            }
        }
    }

    #[test]
    fn comments_leave_their_lines() {
        let text =
            "//a\n%x A /* b\nc */\n%% // d\n/* e\n f ;\n*/\n//g\n// h \"H\" // i\nj ; /* k\n*/\n";
        let kept = "\n%x A\n\n%%\n\n\n\n\n\nj ;\n\n";
        assert_eq!(without_comments(text), kept);
        assert_eq!(without_comments("%%\na ; /* b\n"), "%%\na ; /* b\n");
    }
}
