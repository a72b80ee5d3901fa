//! Reads the C of a flex file, and settles on loading what can be known of each action.

use std::collections::BTreeSet;

use regex_syntax::hir::{Class, Hir, HirKind};

use super::layout::Layout;
use super::script::{Action, Performance, Run, Script};
use crate::bison::{self, Dialect, Yacc};
use crate::c::tree::{Expression, ExpressionKind, Function, Name, Statement, StatementKind, Type};
use crate::c::{
    self, Evaluator, Generator, Memory, Place, Reader, Root, Uses, Value, unknown_action,
};
use base::source::Diagnostic;
use tables::{Automaton, Effect, Scene};

/// Flex and bison change these between actions.
const SHARED: [&str; 5] = ["yytext", "yyleng", "yylval", "yylloc", "yylineno"];
/// The names in which `%option prefix` replaces `yy`.
const PREFIXED: &str = "text leng lineno in lex wrap restart get_text get_leng set_in _flush_buffer \
    _switch_to_buffer push_buffer_state pop_buffer_state _scan_string _scan_bytes _scan_buffer";
/// What a reentrant scanner's `yyextra` points to. The parser may change it too.
const EXTRA: &str = "yyextra_target";

/// What is known of an action before a text is scanned.
pub(super) struct Reading {
    /// Its effect, unless that is open.
    pub settled: Option<Effect>,
    /// The scanner runs it, for its effect or for its variables.
    pub is_run: bool,
    /// What it may return.
    pub kinds: Vec<String>,
    /// The texts that it may compare with the match.
    words: BTreeSet<Vec<u8>>,
}

/// Adds the code outside the actions to `reader`.
pub fn read_definitions(text: &str, reader: &mut Reader) {
    let layout = super::layout::read(text).unwrap_or_default();
    reader.start_file(Generator::Flex, c::is_cpp(text));
    if let Some(prefix) = text.lines().find_map(prefix_option) {
        let alias = |name| format!("#define {prefix}{name} yy{name}\n");
        reader.definitions(&[&String::from_iter(PREFIXED.split(' ').map(alias))], "");
    }
    if text.contains("yyextra->") {
        reader.definitions(
            &[&format!("YY_EXTRA {EXTRA}; YY_EXTRA *yyextra = &{EXTRA};")],
            "",
        );
    }
    // The code before the first rule holds statements: `BEGIN S;` there declares no `S`.
    let is_opening = |piece: &str| (layout.opening.iter()).any(|it| std::ptr::eq(it.1, piece));
    let pieces = layout.code.iter().filter(|piece| !is_opening(piece));
    reader.definitions(&Vec::from_iter(pieces.copied()), layout.epilogue);
}

fn prefix_option(line: &str) -> Option<&str> {
    let (_, value) = line.strip_prefix("%option")?.split_once("prefix")?;
    value.trim_start().strip_prefix('=')?.split('"').nth(1)
}

impl Script {
    /// It has an action for each rule, then the default rule's, then the code before the rules.
    pub fn read(layout: &Layout, text: &str, yacc_text: &str) -> Result<Self, Diagnostic> {
        let mut reader = Reader::default();
        let yacc = Yacc::read(yacc_text, Dialect::default()).ok();
        bison::read_definitions(yacc_text, &mut reader);
        let parser_actions = yacc.iter().flat_map(|yacc| &yacc.grammar.productions);
        let parser_actions = parser_actions.filter_map(|it| Some(it.action.as_ref()?.0.as_str()));
        let parser_actions = parser_actions.chain(["yyerror(\"\");"]);
        let parser_actions = Vec::from_iter(parser_actions.map(|it| reader.action(&[(0, it)])));
        read_definitions(text, &mut reader);
        let entry = opening(reader.action(&layout.opening), &mut reader);

        let mut action = |line: u32, code: &str, is_at_end: bool| {
            // Flex runs this macro between a match and its action.
            let before = if is_at_end { "" } else { "YY_USER_ACTION" };
            let comment = code.split_once("phasekit:").map(|(_, rest)| rest);
            let stand_in = comment.and_then(|rest| rest.lines().next()?.split("*/").next());
            Action {
                lines: line..=line + code.trim_end().matches('\n').count() as u32,
                code: reader.action(&[(line, before), (line, code)]),
                stand_in: stand_in.map(|code| reader.action(&[(line, code), (line, ";")])),
                is_at_end,
            }
        };
        let mut actions = Vec::new();
        for (index, rule) in layout.rules.iter().enumerate() {
            let mut later = layout.rules[index..].iter();
            let no_action = || Diagnostic::new("bad-lex-file", "no action follows this `|`");
            let (line, code) = (later.find_map(|rule| Some((rule.line, rule.action?))))
                .ok_or_else(|| no_action().on_line(rule.line))?;
            actions.push(action(
                line,
                code,
                rule.pattern == super::pattern::END_OF_FILE,
            ));
        }
        actions.push(action(layout.rules_line, "", false));
        let line = layout.opening.first().map_or(layout.rules_line, |it| it.0);
        actions.push(Action {
            lines: line..=line,
            code: entry,
            stand_in: None,
            is_at_end: false,
        });
        let start =
            ["main();", "YY_USER_INIT"].map(|code| reader.action(&[(line, code), (line, ";")]));
        let mut script = Self {
            program: reader.program,
            yacc: yacc.filter(|yacc| !yacc.grammar.tokens.is_empty()),
            states: layout.states.iter().map(|it| it.name.clone()).collect(),
            actions,
            start,
            shared: SHARED.into_iter().chain([EXTRA]).map(Name::from).collect(),
            watched: BTreeSet::new(),
            may_join: text.contains("yymore"),
        };
        let mut unknown = script.begin().0.memory;
        unknown.variables.values_mut().for_each(Value::spoil);
        for code in &parser_actions {
            let written = bison::evaluate(code, &script.program, unknown.clone())
                .1
                .written;
            script.shared.extend(written);
        }
        Ok(script)
    }

    /// What we cannot follow that bears on every match.
    pub fn general_doubt(&self, line: u32) -> Option<Diagnostic> {
        if self.program.is_incomplete {
            return Some(unknown_action(c::UNREAD_CODE, line));
        }
        let (_, world, _) = self.begin();
        let steers = |function: &Function| {
            let meaning = |name: &str| self.meaning(name);
            let mut evaluator = Evaluator::new(&self.program, &meaning, None, Memory::default());
            evaluator.states = self.states.len();
            let ways = evaluator.run(&function.body);
            (ways.iter()).any(|way| way.world.is_split || !way.world.steering.changes.is_empty())
        };
        let mut wrap = self.program.functions.get("yywrap").into_iter().flatten();
        let what = match world.doubt {
            Some(what) => format!("{what} in `YY_USER_INIT`"),
            None if world.is_split => "a guarded `BEGIN` in `main` or `YY_USER_INIT`".to_owned(),
            None => wrap.any(steers).then(|| "`BEGIN` in `yywrap`".to_owned())?,
        };
        Some(unknown_action(&what, line))
    }

    /// A reading of each action. It also finds which variables matter.
    pub fn settle(&mut self) -> Vec<Reading> {
        let (first, _, tables) = self.begin();
        let perform_all = |is_variable: &dyn Fn(&Name, &Value) -> bool| {
            let mut run = first.clone();
            for (root, value) in &mut run.memory.variables {
                if !matches!(root, Root::Global(name) if !is_variable(name, value)) {
                    value.spoil();
                }
            }
            run
        };
        // The first pass shows which variables never change, so that the second may use them.
        let rough = self.perform_each(perform_all(&|_, _| true));
        let written = rough.into_iter().flat_map(|it| it.uses.written);
        let written = BTreeSet::from_iter(written.chain(self.shared.iter().cloned()));
        let is_plain = |value: &Value| matches!(value, Value::Token(_)) || value.number().is_some();
        let mut run = perform_all(&|name, value| written.contains(name) || !is_plain(value));
        written.iter().for_each(|name| run.forget(name));
        let matters = |name: &&Name| {
            let value = run.memory.variables.get(&Root::Global((*name).clone()));
            !SHARED.contains(&name.as_str())
                && (*name == c::EXTERN
                    || name.contains(' ')
                    || value.is_some_and(|it| !is_plain(it)))
        };
        let all = self.perform_each(run.clone());
        let touched = |it: &Performance| it.uses.touched.iter().filter(matters).cloned().collect();
        let mut groups: Vec<BTreeSet<Name>> = all.iter().map(touched).collect();
        for (root, value) in &first.memory.variables {
            if let (
                Root::Global(name),
                Value::Pointer(Place {
                    root: Root::Global(target),
                    ..
                }),
            ) = (root, value)
            {
                groups.push([name.clone(), target.clone()].into());
            }
        }
        // An open action must run, and so must each that shares a variable with one that does.
        let is_open = |index: usize| all.get(index).is_some_and(|it| it.is_open);
        let (mut runs, mut watched) = (vec![false; groups.len()], BTreeSet::new());
        while let Some(next) = (0..groups.len())
            .find(|&at| !runs[at] && (is_open(at) || !groups[at].is_disjoint(&watched)))
        {
            runs[next] = true;
            watched.extend(groups[next].iter().cloned());
        }
        let has_table = |group: &BTreeSet<Name>| {
            (group.iter()).any(|name| first.memory.read(&Place::global(name)).shape().is_some())
        };
        let readings = (all.into_iter().zip(&groups).zip(runs)).map(|((own, group), is_run)| {
            let mut uses = vec![&own.uses];
            uses.extend(has_table(group).then_some(&tables));
            let tokens = uses.iter().flat_map(|it: &&Uses| &it.tokens);
            Reading {
                kinds: (own
                    .kinds
                    .into_iter()
                    .rev()
                    .chain(tokens.map(Name::to_string)))
                .collect(),
                words: uses.iter().flat_map(|it| it.texts.clone()).collect(),
                settled: (!own.is_open).then_some(own.effect),
                is_run,
            }
        });
        let readings = readings.collect();
        self.watched = watched;
        readings
    }

    fn perform_each(&self, mut run: Run) -> Vec<Performance> {
        let memory = run.memory.clone();
        let perform = |action| {
            run.memory = memory.clone();
            run.perform(action, None)
        };
        self.actions.iter().map(perform).collect()
    }
}

impl Reading {
    /// Each text of `pattern` that the action looks for, with the token that it then makes.
    pub fn keywords(&self, run: &mut Run, action: usize, pattern: &Hir) -> Vec<(String, Hir)> {
        let automaton = (!self.words.is_empty()).then(|| Automaton::build(&[(0, pattern)]));
        let keyword = |word: &Vec<u8>| {
            let automaton = automaton.as_ref()?.as_ref()?;
            let end = (word.iter()).fold(Automaton::START, |at, &byte| automaton.next(at, byte));
            automaton
                .matches(end)
                .first()
                .filter(|_| !word.is_empty())?;
            let effect = trial(run, action, str::from_utf8(word).ok()?).effect;
            let kind = effect.kind.filter(|_| effect.doubt.is_none())?;
            Some((kind, Hir::literal(&word[..])))
        };
        self.words.iter().filter_map(keyword).collect()
    }
}

/// What an action does if `word` is the first match of a text.
pub(super) fn trial(run: &mut Run, action: usize, word: &str) -> Performance {
    let scene = Scene {
        text: &format!("{word}\n"),
        matched: 0..word.len(),
        saved_states: &[0],
        ..Scene::default()
    };
    let memory = run.memory.clone();
    let performance = run.perform(&run.script.actions[action], Some(&scene));
    run.memory = memory;
    performance
}

/// A short text of `pattern`.
pub(super) fn sample(pattern: &Hir) -> String {
    match pattern.kind() {
        HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0).into_owned(),
        HirKind::Class(class) => {
            let last = match class {
                Class::Unicode(set) => set.ranges().last().map(|range| range.start()),
                Class::Bytes(set) => set.ranges().last().map(|range| range.start().into()),
            };
            last.map(String::from).unwrap_or_default()
        }
        HirKind::Repetition(many) => sample(&many.sub).repeat(many.min.max(1) as usize),
        HirKind::Alternation(options) => sample(&options[0]),
        other => other.subs().iter().map(sample).collect(),
    }
}

/// The variables before the first rule are `yylex`'s own, so every action sees them. They become
/// global ones, which each call sets anew.
fn opening(mut code: Statement, reader: &mut Reader) -> Statement {
    let StatementKind::Block(statements) = &mut code.kind else {
        return code;
    };
    for Statement { line, kind } in statements {
        let StatementKind::Declaration(variables) = kind else {
            continue;
        };
        let (line, mut assignments) = (*line, Vec::new());
        let node = |kind| Box::new(Expression { line, kind });
        for variable in variables.drain(..) {
            let empty = matches!(&variable.of_type, Type::Named(name, _) if name == "string")
                .then(|| *node(ExpressionKind::Text(Vec::new())));
            if let Some(value) = variable.initialiser.clone().or(empty)
                && !variable.is_static
                && !matches!(variable.of_type, Type::Array(..))
            {
                let target = node(ExpressionKind::Name(variable.name.clone()));
                let assignment = node(ExpressionKind::Assign(None, target, value.into()));
                let kind = StatementKind::Expression(*assignment);
                assignments.push(Statement { line, kind });
            }
            reader.program.globals.push(variable);
        }
        *kind = StatementKind::Block(assignments);
    }
    code
}
