//! Runs the actions of a flex file, and tells what each does to the stream of tokens.
//!
//! On loading there is no text, and the variables are unknown. An action whose effect is clear
//! even so is settled. The scanner runs the others, and keeps the file's variables between them.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use crate::bison::{ERROR_TOKEN, Yacc, character_token};
use crate::c::tree::{Name, Program, Statement};
use crate::c::{Evaluator, Jump, Key, Memory, Place, Shape, Uses, Value, World, unknown_action};
use base::source::limits;
use tables::{Actions, Effect, Running, Scene, StateChange};

/// The kind of token that `return yytext[0]` makes on loading.
pub(super) const FIRST_CHARACTER: &str = "yytext[0]";
const CHOICE: &str = "this action's choice of a token";
pub(super) const HOW_TO_NAME: &str =
    "to name the token yourself, put `/* phasekit: return NAME */` into the action";

pub(super) struct Script {
    pub program: Program,
    pub yacc: Option<Yacc>,
    pub states: Vec<String>,
    pub actions: Vec<Action>,
    /// A call of `main`, and `YY_USER_INIT`.
    pub start: [Statement; 2],
    /// The variables that the parser may change between two tokens.
    pub shared: BTreeSet<Name>,
    /// Those on which the effect of some action may depend.
    pub watched: BTreeSet<Name>,
    /// After `yymore`, `yytext[0]` is not the first character of a rule's own match.
    pub may_join: bool,
}

pub(super) struct Action {
    pub lines: RangeInclusive<u32>,
    pub code: Statement,
    /// The C of a comment `/* phasekit: … */`, for when the code cannot be followed.
    pub stand_in: Option<Statement>,
    pub is_at_end: bool,
}

/// What came of running an action.
#[derive(Default)]
pub(super) struct Performance {
    pub effect: Effect,
    /// Whether the effect may depend on the text or on a variable.
    pub is_open: bool,
    pub is_exhausted: bool,
    /// What each way through it returns.
    pub kinds: Vec<String>,
    pub uses: Uses,
}

#[derive(Clone)]
pub(super) struct Run<'a> {
    pub script: &'a Script,
    pub memory: Memory,
    pub steps_left: usize,
    /// How often an action has run at the end of the text.
    pub ends: usize,
}

impl Actions for Script {
    fn start(&self, text: &str) -> (Box<dyn Running + '_>, Vec<StateChange>) {
        let (mut run, world, _) = self.begin();
        run.steps_left += text.len().saturating_mul(limits::C_STEPS / 20);
        (Box::new(run), world.steering.changes)
    }
}

impl Script {
    /// The state at the first call of `yylex`, and what was used on the way.
    pub fn begin(&self) -> (Run<'_>, World, Uses) {
        let meaning = |name: &str| self.meaning(name);
        let mut evaluator = Evaluator::new(&self.program, &meaning, None, Memory::default());
        evaluator.states = self.states.len();
        (self.program.globals.iter()).for_each(|variable| evaluator.define(variable));
        let mut untouched = evaluator.world.clone();
        for way in evaluator.run(&self.start[0]) {
            match way.jump {
                Jump::Word(_) => evaluator.world.join(way.world),
                Jump::Break => untouched.join(way.world),
                _ => {}
            }
        }
        // Where `main` calls the parser is not known, so it may be before any step or after it.
        if !evaluator.world.is_reached {
            evaluator.world = untouched;
        }
        // Opening a file and reporting that it is missing come before the scan.
        (evaluator.world.doubt, evaluator.world.marks) = (None, Vec::new());
        (evaluator.steps, evaluator.world.is_reached) = (0, true);
        let mut world = World::default();
        for way in evaluator.run(&self.start[1]) {
            world.is_split |= matches!(way.jump, Jump::Return(_));
            world.join(way.world);
        }
        let run = Run {
            script: self,
            memory: world.memory.clone(),
            steps_left: 100 * limits::C_STEPS,
            ends: 0,
        };
        (run, world, evaluator.uses)
    }

    pub fn meaning(&self, name: &str) -> Option<Value> {
        if let Some(state) = self.states.iter().position(|state| state == name) {
            return Some(Value::Integer(state as i64));
        }
        let yacc = self.yacc.as_ref()?;
        let Some(kind) = yacc.token_for(name) else {
            return Some(Value::Integer(0));
        };
        (kind != ERROR_TOKEN && yacc.tokens.contains_key(&kind)).then(|| Value::Token(kind.into()))
    }

    /// What the parser is given if an action ends by `jump`.
    fn result(&self, jump: &Jump, action: &Action) -> Result<Effect, String> {
        let mut effect = Effect::default();
        let kind = match jump {
            Jump::Break | Jump::Continue => return Ok(effect),
            Jump::Goto(label) if label == "yylex" => return Ok(effect),
            // The program ends well, whatever the parser would make of the tokens so far.
            Jump::Exit { is_success, .. } if *is_success && action.is_at_end => None,
            Jump::Exit {
                message,
                is_success: false,
                ..
            } => {
                effect.error = Some(message.clone());
                return Ok(effect);
            }
            Jump::Exit { word, .. } | Jump::Word(word) => return Err(format!("`{word}`")),
            Jump::Goto(_) => return Err("`goto`".to_owned()),
            Jump::Return(Value::Token(kind)) => Some(kind.to_string()),
            Jump::Return(Value::Named(name, number)) if number.is_none() || name == "FALSE" => {
                let is_overruled = action.stand_in.is_some() && name != FIRST_CHARACTER;
                Some((!is_overruled).then(|| name.to_string()).ok_or(CHOICE)?)
            }
            Jump::Return(value) => match (value.number().ok_or(CHOICE)?, value) {
                (0 | -1, _) => None,
                (..0, _) => Some("YYUNDEF".to_owned()),
                (number, Value::Named(name, _)) if self.meaning(&number.to_string()).is_none() => {
                    Some(name.to_string())
                }
                (number @ ..128, _) => Some(character_token(char::from(number as u8))),
                (number, _) => Some(number.to_string()),
            },
        };
        if let Jump::Return(Value::Named(name, _)) = jump
            && (name == "YYerror" || name == "YYUNDEF")
        {
            effect.error = Some(String::new());
        }
        effect.kind = match &self.yacc {
            Some(yacc) => kind.and_then(|kind| yacc.token_for(&kind)),
            None => kind,
        };
        effect.ends_input = effect.kind.is_none();
        Ok(effect)
    }
}

impl Running for Run<'_> {
    fn run(&mut self, action: usize, scene: &Scene) -> Effect {
        let script = self.script;
        if scene.follows_token {
            script.shared.iter().for_each(|name| self.forget(name));
        }
        let watched = |run: &Self| {
            let own = script.watched.difference(&script.shared);
            Vec::from_iter(own.map(|name| run.memory.read(&Place::global(name))))
        };
        let action = &script.actions[action];
        let before = action.is_at_end.then(|| watched(self));
        let mut effect = self.perform(action, Some(scene)).effect;
        effect.may_repeat = before.is_some_and(|before| before != watched(self));
        self.ends += usize::from(effect.may_repeat);
        if self.ends > limits::C_STEPS / 20 {
            let what = "an `<<EOF>>` action that never ends the input";
            effect.doubt = Some(unknown_action(what, *action.lines.start()));
        }
        effect
    }
}

impl Run<'_> {
    pub fn forget(&mut self, name: &str) {
        self.memory.spoil(&Place::global(name));
    }

    pub fn perform(&mut self, action: &Action, scene: Option<&Scene>) -> Performance {
        let own = self.attempt(&action.code, action, scene);
        match (&action.stand_in, &own.effect.doubt, scene) {
            (Some(code), Some(_), Some(_)) => self.attempt(code, action, scene),
            (Some(code), Some(_), None) => {
                let kinds = [own.kinds, self.attempt(code, action, scene).kinds].concat();
                Performance { kinds, ..own }
            }
            _ => own,
        }
    }

    fn attempt(&mut self, code: &Statement, action: &Action, scene: Option<&Scene>) -> Performance {
        let script = self.script;
        let meaning = |name: &str| script.meaning(name);
        let matched = scene.map(|scene| &scene.text.as_bytes()[scene.matched.clone()]);
        let mut evaluator =
            Evaluator::new(&script.program, &meaning, scene, self.with_match(matched));
        let own_steps = matched.unwrap_or_default().len() * limits::C_STEPS_PER_BYTE;
        evaluator.most_steps = (limits::C_STEPS + own_steps).min(self.steps_left);
        evaluator.states = script.states.len();
        let end = scene.map_or(0, |scene| scene.matched.end);
        let steering = &mut evaluator.world.steering;
        (steering.token_end, steering.resume) = (end, end);

        let (mut world, mut results, mut may_exit) = (World::default(), Vec::new(), false);
        for way in evaluator.run(code) {
            let mut result = script.result(&way.jump, action);
            // After an error, the token no longer matters.
            if let Some(report) = way.world.mark("yyerror").filter(|mark| mark.is_certain) {
                let error = Some(report.message.clone());
                let effect = result.unwrap_or_default();
                result = Ok(Effect { error, ..effect });
            }
            may_exit |= matches!(way.jump, Jump::Exit { .. })
                && result.as_ref().is_ok_and(|it| it.error.is_some());
            results.push(result);
            world.join(way.world);
        }
        let kinds = results.iter().flatten().filter_map(|it| it.kind.clone());
        let kinds = kinds.collect();
        // A `yyerror` on only some ways just prints.
        let is_alike = |one: &Effect, other: &Effect| {
            (&one.kind, one.ends_input) == (&other.kind, other.ends_input)
        };
        let first = results[0].clone().unwrap_or_default();
        let all_fail = (results.iter()).all(|it| it.as_ref().is_ok_and(|it| it.error.is_some()));
        let doubt = (world.doubt.clone())
            .or_else(|| results.iter().find_map(|it| it.clone().err()))
            .or_else(|| {
                let is_agreed = results.iter().flatten().all(|it| is_alike(it, &first));
                let is_clear = all_fail || is_agreed && !may_exit && !world.is_split;
                (!is_clear).then(|| "a condition that this action's effect depends on".to_owned())
            });
        let line = *action.lines.start();
        let guards = evaluator.guesses.iter().filter(|guess| guess.1);
        let guard = (guards.map(|guess| guess.0)).find(|line| action.lines.contains(line));
        let doubt = doubt.map(|what| match guard.filter(|&guard| guard != line) {
            Some(guard) => unknown_action(&format!("{what}, in the action of line {line}"), guard),
            None => unknown_action(&what, line),
        });
        let is_open = doubt.is_some()
            || world.is_split
            || world.marks.iter().any(|mark| !mark.is_certain)
            || world.steering.joins_next && first.kind.is_some()
            || self.script.may_join && first.kind.as_deref() == Some(FIRST_CHARACTER);
        self.steps_left = self
            .steps_left
            .saturating_sub(evaluator.steps + matched.unwrap_or_default().len());
        self.keep(world.memory);
        Performance {
            effect: Effect {
                error: first.error.filter(|_| all_fail),
                doubt: doubt.map(|doubt| doubt.hint(HOW_TO_NAME)),
                changes: world.steering.changes,
                token_end: world.steering.token_end,
                resume: world.steering.resume,
                joins_next: world.steering.joins_next,
                ..first
            },
            is_open,
            is_exhausted: evaluator.is_exhausted(),
            kinds,
            uses: evaluator.uses,
        }
    }

    /// The variables, with `yytext` and `yyleng`.
    fn with_match(&mut self, matched: Option<&[u8]>) -> Memory {
        let mut memory = std::mem::take(&mut self.memory);
        let first = [Value::Named(FIRST_CHARACTER.into(), None)];
        let text = memory.make(match matched {
            Some(_) => Value::characters(Shape::Array, matched),
            None => Value::object(Shape::Array, first, Value::Unknown),
        });
        let text = Value::Pointer(text.at(Key::Index(0)));
        let length = matched.map(|matched| matched.len() as i64).into();
        for (name, value) in [("yytext", text), ("yyleng", length)] {
            memory.variables.insert(Place::global(name).root, value);
        }
        memory
    }

    /// An action that is over a limit leaves no variables, so all of them become unknown.
    fn keep(&mut self, memory: Memory) {
        let is_lost = memory.variables.is_empty();
        self.memory = memory;
        self.memory.sweep();
        if is_lost {
            let own = self.script.program.globals.iter().map(|it| &it.name);
            (own.chain(&self.script.watched)).for_each(|name| self.forget(name));
        }
    }
}
