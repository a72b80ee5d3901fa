//! Finds the steps of an action that steer a scanner or a parser, and whether each is sure to run.
//!
//! No condition is evaluated. What stands under one is uncertain, and its reader must refuse it.

use std::collections::HashSet;

use super::{Code, Library, Token, before, bracketed};
use base::source::limits;
use base::source::names::is_among;

/// The calls that steer.
const CALLS: &str = "input yyinput unput yyunput yyless yymore yyterminate yy_push_state \
    yy_pop_state yy_set_bol yyrestart yyset_in yy_switch_to_buffer yypush_buffer_state \
    yypop_buffer_state yy_flush_buffer yy_scan_string yy_scan_bytes yy_scan_buffer \
    switch_streams yylex yyparse yyerror longjmp YYBACKUP";
/// The words that steer without being called.
const WORDS: &str = "BEGIN REJECT YY_FLUSH_BUFFER YY_NEW_FILE YYERROR YYABORT YYACCEPT YYNOMEM \
    yyerrok yyclearin throw goto";
/// The variables that steer when they are assigned.
const VARIABLES: &str = "yyin yychar";
/// The calls that end the program.
const EXITS: &str = "exit _exit _Exit quick_exit abort YY_FATAL_ERROR";
/// The other words that leave an action.
const LEAVERS: &str = "return yyterminate break continue YYERROR YYABORT YYACCEPT";
const ALLOCATORS: &str = "malloc calloc realloc strdup strndup new";
/// More of a call's arguments tell nothing.
const MOST_ARGUMENT_TOKENS: usize = 100;

/// What an action does.
#[derive(Default)]
pub struct Flow<'a> {
    pub steps: Vec<Step<'a>>,
    /// Whether no way through it comes to its end.
    pub always_leaves: bool,
    /// The variables that it assigns.
    pub assigned: HashSet<&'a str>,
}

#[derive(Clone)]
pub struct Step<'a> {
    /// As in `return`, `BEGIN` or `exit`.
    pub word: &'a str,
    /// What follows the word in its statement.
    pub rest: Vec<Token<'a>>,
    pub is_certain: bool,
}

impl<'a> Step<'a> {
    pub fn first_argument(&self) -> &[Token<'a>] {
        before(bracketed(&self.rest).0, ",")
    }

    pub fn ends_program(&self) -> bool {
        self.word == "throw" || is_among(EXITS, self.word)
    }

    /// `exit(0)`
    pub fn reports_success(&self) -> bool {
        self.ends_program() && matches!(self.first_argument(), ["0" | "EXIT_SUCCESS"])
    }

    /// The text that a call is given, if it needs no filling in.
    pub fn message(&self) -> String {
        let texts = (self.rest.iter()).filter_map(|it| it.strip_prefix('"')?.strip_suffix('"'));
        let mut texts = texts.map(|text| text.trim_end_matches("\\n").trim_end_matches([' ', ':']));
        let plain = texts.find(|text| !text.contains(['%', '\\']));
        plain.unwrap_or_default().to_owned()
    }

    fn guarded(self) -> Self {
        Self {
            is_certain: false,
            ..self
        }
    }

    /// What a message calls it.
    pub fn describe(&self) -> String {
        match self.is_certain {
            true => format!("`{}`", self.word),
            false => format!("a guarded `{}`", self.word),
        }
    }
}

impl<'a> Library<'a> {
    /// The flow of these pieces of code in a row; `None` if they are over a limit.
    pub fn flow(&mut self, pieces: &[&'a str]) -> Option<Flow<'a>> {
        let statements = pieces.iter().map(|piece| super::library::statements(piece));
        self.walk(Vec::from_iter(statements).join(&";"), 0)
    }

    fn walk(&mut self, code: Vec<Token<'a>>, depth: usize) -> Option<Flow<'a>> {
        let code = self.expand(code)?;
        let mut walker = Walker {
            library: self,
            steps: Vec::new(),
            allocated: allocated(&code),
            may_have_left: false,
        };
        let context = Context {
            depth,
            ..Context::default()
        };
        let always_leaves = walker.block(&code, context)?;
        let assigned = (0..code.len()).filter(|&index| {
            let is_field = index > 0 && matches!(code[index - 1], "." | ">");
            !is_field && is_assignment(&code[index + 1..])
        });
        Some(Flow {
            steps: walker.steps,
            always_leaves,
            assigned: assigned.map(|index| code[index]).collect(),
        })
    }

    /// The steps that a call of `name` takes for its caller, each kind once.
    fn steps_of_call(&mut self, name: &'a str, depth: usize) -> Option<Vec<Step<'a>>> {
        if let Some(body) = self.bodies.remove(name) {
            // Until its steps are known, its name stands for them in whatever calls it back.
            (self.calls).insert(name, Some(vec![step(name, &[]).guarded()]));
            let first_callee = self.called.len();
            let flow = self.walk(body, depth);
            let steps = flow.map(|flow| for_caller(flow.steps, name));
            for callee in &self.called[first_callee..] {
                let callee = self.calls.entry(callee).or_default();
                let calls_back = |own: &mut Vec<Step>| own.iter().any(|step| step.word == name);
                if let Some(own) = callee.take_if(calls_back) {
                    let guarded = steps.clone().map(|all| all.into_iter().map(Step::guarded));
                    *callee = guarded.map(|more| for_caller(own.into_iter().chain(more), name));
                }
            }
            self.calls.insert(name, steps);
            self.called.push(name);
        }
        self.calls.get(name).cloned().unwrap_or(Some(Vec::new()))
    }
}

/// Those of a function's steps that reach beyond it, without the calls of `callee`.
fn for_caller<'a>(steps: impl IntoIterator<Item = Step<'a>>, callee: &str) -> Vec<Step<'a>> {
    let mut seen = HashSet::new();
    (steps.into_iter())
        .filter(|step| step.word != callee && !is_among("return break continue goto", step.word))
        // The order and number of the others matter, and are not kept.
        .map(|step| match step.ends_program() || step.word == "yyerror" {
            true => step,
            false => step.guarded(),
        })
        .filter(|step| seen.insert((step.word, step.is_certain)))
        .collect()
}

/// What encloses a statement.
#[derive(Clone, Copy, Default)]
struct Context {
    is_guarded: bool,
    /// A loop or a `switch`.
    catches_break: bool,
    depth: usize,
}

/// Each method tells whether its code always leaves the action, or gives `None` over a limit.
struct Walker<'l, 'a> {
    library: &'l mut Library<'a>,
    steps: Vec<Step<'a>>,
    /// The variables that hold fresh memory.
    allocated: HashSet<&'a str>,
    may_have_left: bool,
}

impl<'a> Walker<'_, 'a> {
    fn block(&mut self, mut code: Code<'_, 'a>, context: Context) -> Option<bool> {
        while !code.is_empty() {
            // In a `switch`, what follows a `return` is reached by its label.
            if self.statement(&mut code, context)? && !context.catches_break {
                return Some(true);
            }
        }
        Some(false)
    }

    /// Takes the first statement off `code`.
    fn statement(&mut self, code: &mut Code<'_, 'a>, outer: Context) -> Option<bool> {
        let depth = Some(outer.depth + 1).filter(|&depth| depth <= limits::FLEX_NESTING)?;
        let context = Context { depth, ..outer };
        match *code {
            ["{", ..] => {
                let inside;
                (inside, *code) = bracketed(code);
                self.block(inside, context)
            }
            ["if", rest @ ..] => {
                *code = rest;
                self.branches(code, context)
            }
            ["while" | "for" | "switch" | "catch", rest @ ..] => {
                let head;
                (head, *code) = bracketed(rest);
                self.simple(head, context)?;
                let body = Context {
                    is_guarded: true,
                    catches_break: true,
                    depth,
                };
                self.statement(code, body).map(|_| false)
            }
            ["do", rest @ ..] => {
                *code = rest;
                let is_once = matches!(bracketed(rest).1, ["while", "(", "0" | "false", ")", ..]);
                let body = Context {
                    is_guarded: context.is_guarded || !is_once,
                    catches_break: context.catches_break || !is_once,
                    depth,
                };
                self.statement(code, body)
            }
            ["case", _, ":", rest @ ..]
            | ["default", ":", rest @ ..]
            | ["try" | "%", rest @ ..] => {
                *code = rest;
                Some(false)
            }
            _ => {
                let statement = before(code, ";");
                *code = code.get(statement.len() + 1..).unwrap_or_default();
                self.simple(statement, context)
            }
        }
    }

    /// What follows an `if`, with its whole chain of `else if`.
    fn branches(&mut self, code: &mut Code<'_, 'a>, outer: Context) -> Option<bool> {
        let guarded = Context {
            is_guarded: true,
            ..outer
        };
        let (mut context, mut all_leave) = (outer, true);
        loop {
            let condition;
            (condition, *code) = bracketed(code);
            self.simple(condition, context)?;
            let earlier = (self.steps.len(), self.may_have_left);
            all_leave &= self.statement(code, guarded)?;
            if self.is_out_of_memory(condition) {
                self.steps.truncate(earlier.0);
                self.may_have_left = earlier.1;
            }
            match *code {
                ["else", "if", rest @ ..] => (*code, context) = (rest, guarded),
                ["else", rest @ ..] => {
                    *code = rest;
                    return Some(self.statement(code, guarded)? && all_leave);
                }
                _ => return Some(false),
            }
        }
    }

    /// `!node` or `node == NULL` after `node = malloc(…)`, which no text makes true.
    fn is_out_of_memory(&self, condition: Code) -> bool {
        let (["!", pointer @ ..] | [pointer @ .., "=", "=", "NULL" | "nullptr" | "0"]) = condition
        else {
            return false;
        };
        match (pointer, bracketed(pointer)) {
            ([name], _) => self.allocated.contains(name),
            (["(", ..], (inside, [])) => !allocated(inside).is_empty(),
            _ => false,
        }
    }

    /// An expression, or a statement that holds no other.
    fn simple(&mut self, code: Code<'_, 'a>, mut context: Context) -> Option<bool> {
        let is_guarded = context.is_guarded;
        let (mut leaves, mut lambda_end) = (false, 0);
        for (index, &word) in code.iter().enumerate() {
            let rest = &code[index + 1..];
            let is_called = matches!(rest, ["(", ..]);
            context.is_guarded |= matches!(
                code[index..],
                ["?" | "if" | "{", ..] | ["&", "&", ..] | ["|", "|", ..]
            );
            let is_own = context.is_guarded == is_guarded;
            if word == "]" && index >= lambda_end {
                lambda_end = after_lambda(rest).map_or(0, |after| code.len() - after.len());
            }
            if word == "return" && index >= lambda_end {
                let depth = Some(context.depth + 1).filter(|&it| it <= limits::FLEX_NESTING)?;
                self.simple(rest, Context { depth, ..context })?;
                self.take(step(word, rest), context);
                return Some(is_own);
            }
            let steers = is_among(WORDS, word)
                || is_called && (is_among(CALLS, word) || is_among(EXITS, word))
                || is_among(VARIABLES, word) && is_assignment(rest)
                || matches!(word, "break" | "continue") && !context.catches_break;
            let arguments = &rest[..rest.len().min(MOST_ARGUMENT_TOKENS)];
            let mut steps = Vec::from_iter(steers.then(|| step(word, arguments)));
            if is_called {
                steps.extend(self.library.steps_of_call(word, context.depth + 1)?);
            }
            for step in steps {
                leaves |= self.take(step, context) && is_own;
            }
        }
        Some(leaves)
    }

    /// Whether the step leaves the action, once it is reached.
    fn take(&mut self, mut step: Step<'a>, context: Context) -> bool {
        let leaves = step.ends_program() || is_among(LEAVERS, step.word);
        let surely_leaves = leaves && step.is_certain;
        step.is_certain &= !context.is_guarded && !self.may_have_left;
        self.may_have_left |= leaves;
        self.steps.push(step);
        surely_leaves
    }
}

fn step<'a>(word: &'a str, rest: Code<'_, 'a>) -> Step<'a> {
    Step {
        word,
        rest: rest.to_vec(),
        is_certain: true,
    }
}

/// What follows a C++ lambda, whose `return` is its own, if `rest` follows the `]` of one.
fn after_lambda<'t, 'a>(rest: Code<'t, 'a>) -> Option<Code<'t, 'a>> {
    let ["(" | "{", ..] = rest else {
        return None;
    };
    let body = &rest[rest.iter().position(|it| matches!(*it, "{" | ";"))?..];
    (body[0] == "{").then(|| bracketed(body).1)
}

/// The names that `code` assigns the result of `malloc` or its like.
fn allocated<'a>(code: Code<'_, 'a>) -> HashSet<&'a str> {
    let target = |statement: Code<'_, 'a>| {
        let call = statement.iter().position(|it| is_among(ALLOCATORS, it))?;
        let sign = statement[..call].iter().rposition(|&it| it == "=")?;
        statement[..sign].last().copied()
    };
    code.split(|&it| it == ";").filter_map(target).collect()
}

/// Whether `rest`, which follows a name, assigns it.
fn is_assignment(rest: Code) -> bool {
    matches!(rest, ["=", next, ..] if *next != "=")
}
