//! New syntax that a host gives its interpreter, and the functions that are bound to it.
//!
//! A binding is no mechanism of its own: its action becomes a rewrite into a call, of a function
//! whose name no script can write.

use base::source::names::{counted, did_you_mean, quoted};
use base::source::{Diagnostic, Error, Source};
use language::{Extended, Language};

use super::{Function, Returned};
use crate::runtime::Callback;

/// Lines of a lex file and of a grammar, for [`Interpreter::extend`](super::Interpreter::extend).
pub struct Extension {
    tokens: Source,
    grammar: Source,
    bindings: Vec<(String, Binding)>,
}

/// A function of the host's that stands for a production.
pub(super) struct Binding {
    pub callback: Callback,
    /// For each parameter, whether it is [`Lazy`](super::Lazy).
    is_lazy: &'static [bool],
}

impl Extension {
    /// `tokens` has rules of a lex file, and `grammar` has declarations and productions.
    pub fn new(tokens: &str, grammar: &str) -> Self {
        Self {
            tokens: Source::new("extension.l", tokens),
            grammar: Source::new("extension.y", grammar),
            bindings: Vec::new(),
        }
    }

    /// Makes an action such as `{ name($1, $3) }` call `function` with those children.
    pub fn bind<A>(mut self, name: &str, function: impl Function<A, Output: Returned>) -> Self {
        self.bindings.retain(|(bound, _)| bound != name);
        self.bindings.push((name.into(), Binding::new(function)));
        self
    }

    /// The extended language, and the functions that it calls. `serial` sets their names apart.
    pub(super) fn apply(
        self,
        base: &Language,
        settings: &Source,
        serial: usize,
    ) -> Result<(Language, Vec<(String, Callback)>), Error> {
        let mut extended = Extended::new(base, self.tokens, self.grammar);
        let mut unused = Vec::from_iter(self.bindings.iter().map(|(name, _)| name.as_str()));
        extended.edit_actions(|action, children| {
            if action.starts_with("=>") {
                return Ok(None);
            }
            let (name, operands) = read_call(action, children)?;
            let Some((_, binding)) = self.bindings.iter().find(|(bound, _)| bound == name) else {
                let known = self.bindings.iter().map(|(bound, _)| bound.as_str());
                let hint = "give it one with `Extension::bind`, or start a rewrite with `=>`";
                let fault = bad_binding(format!("no function is bound to {}", quoted(name)));
                return Err(fault.hint(did_you_mean(name, known).unwrap_or(hint.into())));
            };
            unused.retain(|&other| other != name);
            let rewrite = binding.rewrite(&hidden(name, serial), &operands, base);
            rewrite.map(Some)
        })?;
        if let Some(name) = unused.first() {
            let fault = bad_binding(format!("no production is bound to {}", quoted(name)));
            let hint = format!("give one an action without `=>`, such as `{{ {name}($1) }}`");
            return Err(fault.hint(hint).into());
        }
        let functions = self.bindings.into_iter();
        let functions = functions.map(|(name, binding)| (hidden(&name, serial), binding.callback));
        Ok((extended.checked(settings)?, functions.collect()))
    }
}

/// A child of a production: its number, and its rule unless it is a token.
pub(super) type Operand<'a> = (usize, Option<&'a str>);

impl Binding {
    pub fn new<A, F: Function<A, Output: Returned>>(function: F) -> Self {
        Self {
            callback: Callback::new(function),
            is_lazy: F::LAZY,
        }
    }

    /// `=> name(noeval: $1, $3)`, as `language` spells it.
    pub fn rewrite(
        &self,
        name: &str,
        operands: &[Operand],
        language: &Language,
    ) -> Result<String, Diagnostic> {
        if operands.len() < self.callback.required {
            let needed = counted(self.callback.required, "operand");
            let message = format!("the function takes {needed}, but gets {}", operands.len());
            return Err(bad_binding(message));
        }
        let spell = |kind| language.spellings(kind).first().copied().unwrap_or(kind);
        let [open, close, comma] = ["LParen", "RParen", "Comma"].map(spell);
        let argument = |(index, &(number, rule)): (usize, &Operand)| {
            let value = match rule {
                None => format!("$<String ${number}>"),
                Some("openList" | "items") => {
                    format!("{} ${number} {}", spell("LBracket"), spell("RBracket"))
                }
                // A body runs as a block, and yields its last value.
                Some("body" | "unit" | "statement" | "statementList") => {
                    format!("{open} {} {} ${number} {close}", spell("If"), spell("True"))
                }
                Some(_) => format!("${number}"),
            };
            match self.is_lazy.get(index) {
                Some(true) => format!("{} {value}", spell("NoEval")),
                _ => value,
            }
        };
        let arguments = Vec::from_iter(operands.iter().enumerate().map(argument));
        let arguments = arguments.join(&format!(" {comma} "));
        Ok(format!("=> $<Name {name}> {open} {arguments} {close}"))
    }
}

/// The name under which the machine knows a bound function.
pub(super) fn hidden(name: &str, serial: usize) -> String {
    format!("{name}#{serial}")
}

/// `name($1, $3)`. Each of `children` is a rule's name, or `None` for a token.
fn read_call<'a>(
    action: &'a str,
    children: &[Option<&'a str>],
) -> Result<(&'a str, Vec<Operand<'a>>), Diagnostic> {
    let call = action.strip_suffix(')').and_then(|it| it.split_once('('));
    let is_name = |name: &str| name.chars().all(|it| it.is_alphanumeric() || it == '_');
    let Some((name, list)) = call.filter(|(name, _)| is_name(name.trim())) else {
        let hint = "write `{ => source text }`, or `{ name($1, $3) }` for a bound function";
        return Err(bad_binding("this action is neither a rewrite nor a call").hint(hint));
    };
    let operand = |text: &str| {
        let number = text.strip_prefix('$').and_then(|it| it.parse().ok());
        let child = |number: usize| Some((number, *children.get(number.checked_sub(1)?)?));
        let fault = || bad_binding(format!("{} is no child of this production", quoted(text)));
        number.and_then(child).ok_or_else(fault)
    };
    let operands = list
        .trim()
        .split_terminator(',')
        .map(str::trim)
        .map(operand);
    Ok((name.trim(), operands.collect::<Result<_, _>>()?))
}

fn bad_binding(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new("bad-binding", message)
}
