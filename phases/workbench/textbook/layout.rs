//! Finds the rules among the lines of a textbook grammar: its arrow, each head and its body.

use indexmap::IndexMap;

use super::scanner::{self, ELLIPSIS, Kind, Lexeme};
use base::source::{Diagnostic, Position, Source, Span};

pub(super) struct Layout {
    pub arrow: Arrow,
    /// In the order of the file. There is at least one, and several may have the same head.
    pub rules: Vec<Rule>,
    /// Each with its kind, which is `Angled` only if it never heads a rule bare.
    pub heads: IndexMap<String, Kind>,
    /// Whether each rule ended in `.`, or each in `;`.
    pub has_ends: bool,
    /// The lines of a title.
    pub skipped: Vec<u32>,
}

pub(super) struct Rule {
    pub head: Lexeme,
    pub body: Vec<Lexeme>,
}

/// The spellings of one arrow.
pub(super) type Arrow = &'static [&'static str];

pub(super) const EQUALS: Arrow = &["="];
/// A file has the first of these that follows a head. The last two are common terminals too.
const ARROWS: [Arrow; 4] = [&["::="], &["->", "-->", "→", "⟶"], EQUALS, &[":"]];

const SHAPE: &str = "a rule is one name, an arrow (`->`, `→`, `::=`, `=` or `:`) and its \
    alternatives, as in `E -> E + T | T`. A yacc file has a line `%%` above its rules";

impl Layout {
    pub fn of(file: &Source) -> Result<Self, Diagnostic> {
        let text = scanner::retyped(&file.text);
        let (uncommented, unclosed) = without_block_comments(&text);
        let has_block_comments = arrow_of(&lines(&uncommented)) == Some(EQUALS);
        if let Some(start) = unclosed.filter(|_| has_block_comments) {
            let fault = Diagnostic::new("bad-grammar", "this comment is not closed");
            return Err(fault.at(start).hint("end it with `*)`"));
        }
        let lines = lines(if has_block_comments {
            &uncommented
        } else {
            &text
        });
        let arrow = arrow_of(&lines).ok_or_else(|| no_rule(&lines))?;
        let Drafts {
            drafts,
            skipped,
            stray,
            ..
        } = Drafts::of(&lines, arrow)?;

        let mut heads = IndexMap::new();
        for Draft { head, .. } in &drafts {
            let kind = heads.entry(head.text.clone()).or_insert(head.kind);
            if head.kind == Kind::Name {
                *kind = Kind::Name;
            }
        }
        let has_angles = drafts.iter().any(|draft| draft.head.kind == Kind::Angled);
        let is_head = |name: &str| heads.contains_key(name);
        let scan = |line: Line| match file.damage_in(line.rest, line.start()) {
            Some(damage) => Err(damage),
            None => scanner::scan(line.rest, line.start(), has_angles, &is_head),
        };
        let rules = drafts.into_iter().map(|draft| draft.scanned(arrow, scan));
        let mut rules = rules.collect::<Result<Vec<_>, _>>()?;
        let has_ends = (rules.len() > 1 || arrow == EQUALS) && drop_ends(&mut rules);
        if let Some(line) = stray.filter(|_| !has_ends) {
            let hint = format!(
                "a rule starts with a name and `{}`. To go on with the one above, indent this \
                 line, or start it with `|`",
                arrow[0]
            );
            return Err(line.fault("this line belongs to no rule").hint(hint));
        }
        Ok(Self {
            arrow,
            rules,
            heads,
            has_ends,
            skipped,
        })
    }

    /// Beside a rule `<if>`, a bare `if` is a terminal.
    pub fn is_head(&self, symbol: &Lexeme) -> bool {
        let head = self.heads.get(&symbol.text);
        head.is_some_and(|&kind| symbol.kind == kind || symbol.kind == Kind::Angled)
    }

    /// Those of all the bodies.
    pub fn lexemes(&self) -> impl Iterator<Item = &Lexeme> {
        self.rules.iter().flat_map(|rule| &rule.body)
    }
}

/// What is left to read of a line.
#[derive(Clone, Copy)]
struct Line<'a> {
    number: u32,
    whole: &'a str,
    rest: &'a str,
}

impl<'a> Line<'a> {
    fn at(self, rest: &'a str) -> Self {
        let rest = rest.trim_start();
        Self { rest, ..self }
    }

    fn before(self) -> &'a str {
        &self.whole[..self.whole.len() - self.rest.len()]
    }

    fn start(self) -> Position {
        Position::new(self.number, 1).after(self.before())
    }

    fn indent(self) -> usize {
        let advance = |width: usize, it| match it {
            '\t' => (width + 1).next_multiple_of(8),
            _ => width + 1,
        };
        self.before().chars().fold(0, advance)
    }

    fn fault(self, message: &str) -> Diagnostic {
        Diagnostic::new("bad-grammar", message).at(Span::of(self.start(), self.rest))
    }

    /// After `1.`, `1)`, `(1)` or `1 `, and whether a sign marks that as a number.
    fn after_number(self) -> Option<(Self, bool)> {
        let digits = self.rest.strip_prefix('(').unwrap_or(self.rest);
        let rest = digits.trim_start_matches(|it: char| it.is_ascii_digit());
        let marked = rest.strip_prefix(['.', ')']);
        let is_plain = digits == self.rest && rest.starts_with(char::is_whitespace);
        let is_number = rest != digits && !rest.starts_with(ELLIPSIS);
        (is_number && (marked.is_some() || is_plain))
            .then(|| (self.at(marked.unwrap_or(rest)), marked.is_some()))
    }

    /// `=>`, `==`, `:=` and `::` are other signs than the arrows that they start with.
    fn after_arrow(self, arrow: Arrow) -> Option<Self> {
        let is_other = |sign: &&str| self.rest.starts_with(sign);
        let rest = arrow.iter().find_map(|it| self.rest.strip_prefix(it))?;
        let may_be_other = arrow[0].len() == 1;
        (!may_be_other || !["=>", "==", ":=", "::"].iter().any(is_other)).then(|| self.at(rest))
    }

    fn after_name(self) -> Option<(Lexeme, Self)> {
        let (kind, text, rest) = scanner::head(self.rest)?;
        let name = Lexeme {
            kind,
            text,
            span: Span::of(self.start(), &self.rest[..self.rest.len() - rest.len()]),
            touches: false,
        };
        Some((name, self.at(rest)))
    }

    fn after_head(self, arrow: Arrow) -> Option<(Lexeme, Self)> {
        let (head, rest) = self.after_name()?;
        Some((head, rest.after_arrow(arrow)?))
    }

    /// A head that is alone on its line, with its arrow on the next.
    fn lone_head(self, next: Option<&Self>, arrow: Arrow) -> Option<Lexeme> {
        next?.after_arrow(arrow)?;
        let (head, after) = self.after_name()?;
        after.rest.is_empty().then_some(head)
    }

    fn adds_alternatives(self, arrow: Arrow) -> bool {
        let has_bar = self.rest.starts_with('|') && !self.rest.starts_with("||");
        has_bar || self.after_arrow(arrow).is_some()
    }

    /// Whether it holds this arrow, or one that is seldom anything else.
    fn holds_arrow(self, arrow: Arrow) -> bool {
        let mut spellings = [ARROWS[0], ARROWS[1], arrow].into_iter().flatten();
        spellings.any(|it| self.rest.contains(it))
    }

    fn bad_head(self) -> Diagnostic {
        let message = "expected one name, and then the same arrow as in the other rules";
        (self.fault(message).hint(SHAPE)).note("a title or a remark may stand after `#`")
    }
}

/// The lines that are neither blank nor comments.
fn lines(text: &str) -> Vec<Line<'_>> {
    let line = |(whole, number)| {
        let whole = str::trim_end(whole);
        let rest = whole.trim_start();
        let is_comment = rest.starts_with('#') || rest.starts_with("//");
        (!rest.is_empty() && !is_comment).then_some(Line {
            number,
            whole,
            rest,
        })
    };
    text.lines().zip(1..).filter_map(line).collect()
}

/// The text with blanks for each `(* … *)` outside quotes, and where one is left open.
fn without_block_comments(text: &str) -> (String, Option<Position>) {
    let (mut kept, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next() {
        if let Some(inside) = rest.strip_prefix("(*") {
            let Some((_, after)) = inside.split_once("*)") else {
                let start = Position::new(1, 1).after(&kept);
                return (kept + rest, Some(start));
            };
            let comment = rest[..rest.len() - after.len()].chars();
            kept.extend(comment.map(|it| if it == '\n' { it } else { ' ' }));
            rest = after;
        } else {
            let length = scanner::word_or_quotation(rest).unwrap_or(first.len_utf8());
            kept.push_str(&rest[..length]);
            rest = &rest[length..];
        }
    }
    (kept, None)
}

fn arrow_of(lines: &[Line]) -> Option<Arrow> {
    ARROWS.into_iter().find(|arrow| {
        lines.iter().enumerate().any(|(index, &line)| {
            let unnumbered = line.after_number().map(|(rest, _)| rest);
            let has_head = |line: Line| line.after_head(arrow).is_some();
            let has_lone_head = line.lone_head(lines.get(index + 1), arrow).is_some();
            has_head(line) || unnumbered.is_some_and(has_head) || has_lone_head
        })
    })
}

fn no_rule(lines: &[Line]) -> Diagnostic {
    if let Some(line) = lines.iter().find(|line| line.holds_arrow(&[])) {
        return line.fault("expected one name before the arrow").hint(SHAPE);
    }
    let start = lines.first().map_or(Position::new(1, 1), |it| it.start());
    (Diagnostic::new("bad-grammar", "this file has no rule").at(start)).hint(SHAPE)
}

/// The lines of each rule. They are scanned later, since that needs all the heads.
#[derive(Default)]
struct Drafts<'a> {
    drafts: Vec<Draft<'a>>,
    is_numbered: bool,
    skipped: Vec<u32>,
    /// The first line that goes on with a rule only if rules have ends.
    stray: Option<Line<'a>>,
}

struct Draft<'a> {
    head: Lexeme,
    indent: usize,
    /// The first is what follows the arrow.
    lines: Vec<Line<'a>>,
}

impl<'a> Drafts<'a> {
    fn of(lines: &[Line<'a>], arrow: Arrow) -> Result<Self, Diagnostic> {
        let (mut all, mut lines) = (Self::default(), lines.iter().peekable());
        while let Some(&line) = lines.next() {
            let line = all.without_number(line, arrow);
            let indent = line.indent();
            let is_deeper = all.drafts.last().is_some_and(|last| indent > last.indent);
            let opening = line.after_head(arrow).or_else(|| {
                let head = line.lone_head(lines.peek().copied().filter(|_| !is_deeper), arrow)?;
                Some((head, lines.next()?.after_arrow(arrow)?))
            });
            if let Some((head, body)) = opening {
                all.drafts.push(Draft {
                    head: head.checked()?,
                    indent,
                    lines: vec![body],
                });
            } else if let Some(last) = all.drafts.last_mut() {
                if !is_deeper && !last.is_open(arrow) && !line.adds_alternatives(arrow) {
                    if has_bad_head(line, arrow) {
                        return Err(line.bad_head());
                    }
                    all.stray.get_or_insert(line);
                }
                last.lines.push(line);
            } else if line.holds_arrow(arrow) {
                return Err(line.bad_head());
            } else {
                all.skipped.push(line.number);
            }
        }
        Ok(all)
    }

    /// A plain number may be a terminal, so it is dropped only where none could stand.
    fn without_number(&mut self, line: Line<'a>, arrow: Arrow) -> Line<'a> {
        let Some((rest, is_marked)) = line.after_number() else {
            return line;
        };
        let has_head = rest.after_head(arrow).is_some();
        self.is_numbered |= self.drafts.is_empty() && has_head;
        let is_open = self.drafts.last().is_some_and(|last| last.is_open(arrow));
        let is_number = has_head || is_marked || !is_open && rest.adds_alternatives(arrow);
        if self.is_numbered && is_number {
            rest
        } else {
            line
        }
    }
}

/// Whether a number or several names stand before the arrow.
fn has_bad_head(line: Line, arrow: Arrow) -> bool {
    let mut rest = line.after_number().map_or(line, |(rest, _)| rest);
    while let Some((.., after)) = scanner::head(rest.rest) {
        rest = line.at(after);
    }
    rest.after_arrow(arrow).is_some()
}

impl Draft<'_> {
    /// Whether it ends in a bar or the arrow, so that an alternative is due.
    fn is_open(&self, arrow: Arrow) -> bool {
        self.lines.last().is_some_and(|&line| {
            let rest = line.after_arrow(arrow).unwrap_or(line).rest;
            rest.is_empty() || rest.ends_with('|') && !rest.ends_with("||")
        })
    }

    fn scanned(
        self,
        arrow: Arrow,
        scan: impl Fn(Line) -> Result<Vec<Lexeme>, Diagnostic>,
    ) -> Result<Rule, Diagnostic> {
        let (head, mut body) = (self.head, Vec::new());
        if head.kind == Kind::Name && super::letters::name_length(&head.text) < head.text.len() {
            return Err(head.fault("is two names, and a rule has one head"));
        }
        for (index, line) in self.lines.into_iter().enumerate() {
            let after_arrow = line.after_arrow(arrow).filter(|_| index > 0);
            body.extend(after_arrow.map(|_| Lexeme {
                kind: Kind::Bar,
                text: "|".to_owned(),
                span: line.start().into(),
                touches: false,
            }));
            body.extend(scan(after_arrow.unwrap_or(line))?);
        }
        // `<->` is a sign of its own.
        let is_arrow = |sign: &&Lexeme| {
            let holds_it = arrow.iter().any(|it| sign.text.contains(it));
            sign.kind == Kind::Sign && holds_it && !sign.text.starts_with('<')
        };
        match body.iter().find(is_arrow) {
            Some(second) if ARROWS[..2].contains(&arrow) => {
                Err(second.fault("stands inside a rule").hint(
                    "start each rule on a line of its own, with one name, or put this in quotes",
                ))
            }
            _ => Ok(Rule { head, body }),
        }
    }
}

/// Whether all rules end in the same `.` or `;`, which is then taken off them.
fn drop_ends(rules: &mut [Rule]) -> bool {
    let ends_in = |rule: &Rule, end| {
        let last = rule.body.last().filter(|last| last.kind == Kind::Sign);
        last.is_some_and(|last| last.text.ends_with(end) && last.text != ELLIPSIS)
    };
    let all_end_in = |end: char| rules.iter().all(|rule| ends_in(rule, end));
    if !all_end_in('.') && !all_end_in(';') {
        return false;
    }
    for Rule { body, .. } in rules {
        // The end may touch another sign, as in `digit+.`
        body.pop_if(|last| last.text.pop().is_some() && last.text.is_empty());
    }
    true
}
