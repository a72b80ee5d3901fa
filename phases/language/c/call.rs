//! Evaluates calls: of flex's and bison's own words, of the two files' functions, and of others.

use std::collections::HashSet;

use super::evaluator::{Evaluator, Jump, Mark};
use super::expression::{EXTERN, Operand, decayed};
use super::memory::{Key, Place, Root, Shape, Value};
use super::tree::{Expression, ExpressionKind as Kind, Function, Name, Statement, StatementKind};
use base::source::limits;
use base::source::names::is_among;
use tables::StateChange;

/// What steers in a way that we never follow.
const UNFOLLOWED: &str = "REJECT YY_FLUSH_BUFFER YY_NEW_FILE yyunput yy_set_bol yyrestart \
    yyset_in yy_switch_to_buffer yypush_buffer_state yypop_buffer_state yy_flush_buffer \
    yy_scan_string yy_scan_bytes yy_scan_buffer switch_streams longjmp YYBACKUP";
const SCANNER_WORDS: &str =
    "BEGIN yy_push_state yy_pop_state yymore yyless input yyinput unput yyterminate";
const JUMPS: &str = "YYERROR YYABORT YYACCEPT YYNOMEM yylex yyparse";
const MARKS: &str = "yyerror yyerrok yyclearin";
const EXITS: &str = "exit _exit _Exit quick_exit abort YY_FATAL_ERROR throw";

impl<'a> Evaluator<'a> {
    pub(super) fn call(&mut self, callee: &'a Expression, given: &'a [Expression]) -> Value {
        let (name, receiver) = match (&callee.kind, given) {
            (Kind::Name(name), [operand]) if name == "sizeof" => {
                return self.size_of_operand(operand).into();
            }
            (Kind::Name(name), _) => (&**name, None),
            (Kind::Member(receiver, name), _) => (&**name, Some(self.operand(receiver))),
            _ => ("", Some(self.operand(callee))),
        };
        let operands = Vec::from_iter(given.iter().map(|argument| self.operand(argument)));
        let arguments = Vec::from_iter(operands.iter().cloned().map(decayed));
        if is_among(EXITS, name) {
            let is_success =
                name.contains("xit") && matches!(&arguments[..], [it] if it.number() == Some(0));
            self.jump(Jump::Exit {
                word: name.into(),
                message: message(given).unwrap_or_default(),
                is_success,
            });
        } else if name == "yyerror" {
            self.mark(name, message(given).unwrap_or_default());
        }
        if let Some(value) = self.steering_word(name) {
            return value;
        }
        let known = match receiver {
            Some(receiver) if receiver.1.shape().is_some_and(|it| it != Shape::Struct) => {
                return self.method(receiver, name, &arguments);
            }
            _ if self.program.functions.contains_key(name) => {
                (receiver.iter().flat_map(|it| &it.0)).for_each(|place| self.spoil(place));
                return self.own_function(name, operands);
            }
            _ if is_among(SCANNER_WORDS, name) => {
                let result = self.steer(name, arguments.first().and_then(Value::number));
                if result.is_none() {
                    self.doubt(format!("`{name}`"));
                }
                return result.unwrap_or_default();
            }
            Some((Some(place), value)) if value.shape().is_some() => {
                self.spoil(&place);
                self.standard(name, &arguments)
            }
            _ => self.standard(name, &arguments),
        };
        known.unwrap_or_else(|| self.foreign(operands))
    }

    /// Follows a word that needs no arguments.
    pub(super) fn steering_word(&mut self, word: &str) -> Option<Value> {
        match word {
            "YY_START" | "YYSTATE" => return Some(self.state(0)),
            "yy_top_state" => return Some(self.state(1)),
            "yyerrok" | "yyclearin" => self.mark(word, String::new()),
            _ if is_among(JUMPS, word) => self.jump(Jump::Word(word.into())),
            _ if is_among(UNFOLLOWED, word) => self.doubt(format!("`{word}`")),
            _ => return None,
        }
        Some(Value::Unknown)
    }

    fn mark(&mut self, word: &str, message: String) {
        let marks = &mut self.world.marks;
        marks.retain(|mark| mark.word != word || mark.is_certain);
        if marks.iter().all(|mark| mark.word != word) {
            marks.push(Mark {
                word: word.into(),
                message,
                is_certain: true,
            });
        }
    }

    /// The start condition, or one that is saved so deep below it.
    fn state(&self, mut depth: usize) -> Value {
        for change in self.world.steering.changes.iter().rev() {
            match (*change, depth) {
                (StateChange::Replace(state) | StateChange::Push(state), 0) => {
                    return Value::Integer(state as i64);
                }
                (StateChange::Replace(_), _) => {}
                (StateChange::Push(_), _) => depth -= 1,
                (StateChange::Pop, _) => depth += 1,
            }
        }
        let stack = (self.scene.iter()).flat_map(|it| it.saved_states.iter().chain([&it.state]));
        stack.rev().nth(depth).map(|&state| state as i64).into()
    }

    /// `None` if it cannot be followed.
    fn steer(&mut self, word: &str, argument: Option<i64>) -> Option<Value> {
        let count = argument.and_then(|number| usize::try_from(number).ok());
        let state = count.filter(|&state| state < self.states);
        let is_there = self.scene.is_some() && self.state(0).number() == argument;
        let steering = &mut self.world.steering;
        match word {
            "BEGIN" if is_there && state.is_some() => {}
            "BEGIN" => steering.changes.push(StateChange::Replace(state?)),
            "yy_push_state" => steering.changes.push(StateChange::Push(state?)),
            "yy_pop_state" => steering.changes.push(StateChange::Pop),
            "yymore" => steering.joins_next = true,
            "yyterminate" => self.jump(Jump::Return(Value::Integer(0))),
            "yyless" => {
                let end = self.scene?.matched.start.checked_add(count?)?;
                (end <= steering.token_end).then_some(())?;
                (steering.token_end, steering.resume) = (end, end);
                self.store(&Place::global("yyleng"), argument.into());
                let text = self.name(&"yytext".into());
                let end = self.element(text, argument.into()).0?;
                self.store(&end, Value::Integer(0));
            }
            // A token is a piece of the source, so only what stands there can be given back.
            "unput" => {
                let (text, start) = (self.scene?.text, self.scene?.matched.start);
                let last = steering.resume.checked_sub(1).filter(|&it| it >= start)?;
                let is_one_character = text.floor_char_boundary(last) == start;
                let is_given =
                    |&at: &usize| Some(text.as_bytes()[at]) == argument.map(|it| it as u8);
                let places = [Some(last), is_one_character.then_some(start)];
                steering.resume = places.into_iter().flatten().find(is_given)?;
                self.most_steps = self.most_steps.saturating_sub(limits::C_STEPS_PER_BYTE);
            }
            _ => {
                let byte = self.scene?.text.as_bytes().get(steering.resume).copied();
                steering.resume += usize::from(byte.is_some());
                self.most_steps += byte.map_or(0, |_| limits::C_STEPS_PER_BYTE);
                return Some(Value::Integer(byte.unwrap_or(0).into()));
            }
        }
        Some(Value::Unknown)
    }

    pub(super) fn own_function(&mut self, name: &str, operands: Vec<Operand>) -> Value {
        let all = self.program.functions.get(name).map_or(&[][..], |all| all);
        let fits = |it: &&Function| all.len() == 1 || it.parameters.len() == operands.len();
        let guesses = self.guesses.len();
        // Among guesses, a recursion has no end, and a large program has too many ways.
        let is_endless = (self.calls.iter()).any(|call| call.0 == name && call.2 < guesses)
            || guesses > 0 && self.steps > limits::C_STEPS / 10;
        let ([function], false) = (&Vec::from_iter(all.iter().filter(fits))[..], is_endless) else {
            self.foreign(operands);
            return self.skim(vec![name.into()], false);
        };
        let (function, first, locals) = (*function, self.ways.len(), self.locals.len());
        let mut operands = operands.into_iter();
        for parameter in &function.parameters {
            let default = || Some(self.operand(parameter.initialiser.as_ref()?));
            let operand = operands.next().or_else(default).unwrap_or_default();
            let place = self.bind(parameter, operand);
            self.locals.push((parameter, place));
        }
        self.calls.push((name.into(), locals, guesses));
        self.statement(&function.body);
        self.jump(Jump::Return(Value::Unknown));
        self.calls.pop();
        self.locals.truncate(locals);
        let mut result: Option<Value> = None;
        for way in (self.ways).extract_if(first.., |way| matches!(way.jump, Jump::Return(_))) {
            self.world.join(way.world);
            if let Jump::Return(value) = way.jump {
                let result = result.get_or_insert_with(|| value.clone());
                self.world.memory.join_values(result, &value);
            }
        }
        self.world.memory.release();
        self.convert(&function.result, result.unwrap_or_default())
    }

    /// A function that we lack may change what it is given the address of, and its own variables.
    pub(super) fn foreign(&mut self, operands: Vec<Operand>) -> Value {
        for operand in operands {
            self.world.memory.lose(&decayed(operand.clone()));
            match (operand.1.shape(), operand) {
                (Some(Shape::Text | Shape::List | Shape::Map), (Some(place), _)) => {
                    self.spoil(&place)
                }
                (_, operand) => self.spoil_target(&decayed(operand)),
            }
        }
        self.uses.touched.insert(EXTERN.into());
        for (root, value) in &mut self.world.memory.variables {
            if let Root::Global(name) = root
                && !name.starts_with("yy")
                && !name.contains(' ')
                && self.program.globals.iter().all(|own| own.name != *name)
            {
                value.spoil();
            }
        }
        self.steps += self.program.globals.len() / 4;
        Value::Unknown
    }

    pub(super) fn spoil_target(&mut self, pointer: &Value) {
        let Value::Pointer(place) = pointer else {
            return;
        };
        // A sign in `yytext` outlasts a change of case, and `return yytext[0]` relies on it.
        let first = self.world.memory.read(place);
        let is_letter = (first.number()).is_some_and(|it| (it as u8).is_ascii_alphabetic());
        let is_match = *pointer == self.world.memory.read(&Place::global("yytext"));
        self.spoil(&place.moved(None));
        if is_match && !is_letter && place.path == [Key::Index(0)] {
            self.store(place, first);
        }
    }

    /// Code that is not run may change each variable that it or its callees name, and may steer.
    pub(super) fn skim(&mut self, mut words: Vec<Name>, is_here: bool) -> Value {
        let (mut seen, own) = (HashSet::new(), if is_here { words.len() } else { 0 });
        for index in 0.. {
            let Some(word) = words.get(index).cloned() else {
                break;
            };
            self.steps += usize::from(index % 16 == 0);
            if !seen.insert(word.clone()) {
                continue;
            }
            let functions = self.program.functions.get(&word);
            for function in functions.into_iter().flatten() {
                add_names(&function.body, &mut words);
            }
            if is_among(EXITS, &word) {
                let exit = Jump::Exit {
                    word,
                    message: String::new(),
                    is_success: false,
                };
                self.leave(exit, self.world.clone());
            } else if is_among(MARKS, &word) {
                let unmarked = self.world.clone();
                self.mark(&word, String::new());
                self.world.join(unmarked);
            } else if [UNFOLLOWED, JUMPS, "return goto yychar"]
                .iter()
                .any(|it| is_among(it, &word))
                || is_among(SCANNER_WORDS, &word) && self.variable(&word).is_none()
            {
                self.doubt(format!("a guarded `{word}`"));
            } else if let Some((_, place)) = self.local(&word).filter(|_| index < own) {
                self.spoil(&place.clone());
            } else if self.program.globals.iter().any(|it| it.name == word) {
                self.uses.touched.insert(word.clone());
                self.spoil(&Place::global(&word));
            }
        }
        Value::Unknown
    }
}

/// The first text among a call's arguments that needs no filling in.
fn message<'e>(arguments: impl IntoIterator<Item = &'e Expression>) -> Option<String> {
    arguments.into_iter().find_map(|argument| {
        let Kind::Text(text) = &argument.kind else {
            return message(argument.operands());
        };
        let text = String::from_utf8_lossy(text);
        let text = text.trim_end_matches(['\n', ' ', ':']);
        (!text.contains(|it: char| it == '%' || it.is_control())).then(|| text.to_owned())
    })
}

/// Adds the names that `statement` uses.
fn add_names(statement: &Statement, names: &mut Vec<Name>) {
    use StatementKind::*;
    let (mut expressions, inner): (Vec<_>, Vec<&Statement>) = match &statement.kind {
        Expression(one) | Return(Some(one)) => (vec![one], vec![]),
        Declaration(all) => (all.iter().flat_map(|it| &it.initialiser).collect(), vec![]),
        Block(body) => (vec![], body.iter().collect()),
        Switch(subject, body) => (vec![subject], body.iter().collect()),
        ForEach(_, range, body) => (vec![range], vec![body]),
        Loop {
            condition,
            step,
            body,
            ..
        } => (condition.iter().chain(step).collect(), vec![body]),
        If(branches, otherwise) => {
            let bodies = branches.iter().map(|it| &it.1).chain(otherwise.as_deref());
            (branches.iter().map(|it| &it.0).collect(), bodies.collect())
        }
        _ => return,
    };
    while let Some(expression) = expressions.pop() {
        match &expression.kind {
            Kind::Name(name) | Kind::Member(_, name) => names.push(name.clone()),
            Kind::Unknown(words) => {
                names.extend(
                    words
                        .iter()
                        .filter(|it| !is_among("return goto", it))
                        .cloned(),
                );
            }
            _ => {}
        }
        expressions.extend(expression.operands());
    }
    inner.into_iter().for_each(|it| add_names(it, names));
}
