//! The pieces `function`, `call` and `return`. A function's code goes behind the main code, and a
//! call may stand before its function.

use std::collections::BTreeMap;

use smol_str::SmolStr;

use super::check::Watch;
use super::constructs::NamedLabel;
use super::scopes::{Meaning, noting};
use super::{Expanded, Expander, Instance};
use crate::code::LabelId;
use base::files::rpn::{ItemKind, Mode};
use base::files::{Node, Token};
use base::source::names::{counted, quoted};
use base::source::{Diagnostic, Span, limits};
use base::words::Word;
use language::template::{Callee, Child, Piece, Typing};

#[derive(Clone, Copy)]
pub(super) struct Function<'a> {
    pub name: &'a Token,
    /// Its row in the routines table. Its code is the section after that many.
    pub number: usize,
    /// The scope that it is declared in, and its own.
    pub outer_scope: usize,
    pub scope: usize,
    parameters: usize,
    /// The row of its result.
    result: Option<usize>,
}

/// What belongs to one function, or to the main code.
#[derive(Default)]
pub(super) struct Body<'a> {
    function: Option<usize>,
    /// The functions that it is in, itself included.
    level: usize,
    /// The constructs before this one are outside it.
    pub first_construct: usize,
    pub labels: BTreeMap<SmolStr, NamedLabel<'a>>,
    /// The labels of jumps that no construct encloses.
    pub strays: Vec<LabelId>,
}

impl<'a> Expander<'a> {
    /// Declares the functions of the scope that has just been opened.
    pub(super) fn foresee_functions(&mut self) {
        let scope = self.scopes.current;
        let first = self.foreseen.partition_point(|it| it.outer_scope < scope);
        let own = self.foreseen[first..].iter();
        for &function in own.take_while(|it| it.outer_scope == scope) {
            let meaning = Meaning::Function(function);
            (self.faults).extend(self.scopes.declare(function.name, meaning).err());
        }
    }

    /// `function($2, $1)[ B ]`  ⇒  `B return`, behind the main code
    pub(super) fn function(
        &mut self,
        name: &'a Node,
        typing: Typing,
        pieces: &'a [Piece],
        instance: Instance<'a>,
    ) -> Expanded {
        let name = self.spelling(name, instance.branch)?;
        if self.body.level == limits::ROUTINE_NESTING {
            let (text, limit) = (quoted(name.text()), self.body.level);
            let message = format!("{text} is over the nesting limit of {limit} functions");
            return Err(Diagnostic::new("limit", message).at(name.span()));
        }
        let kind = self.declared(typing, instance)?.kind;
        let (number, outer_scope) = (self.functions.len(), self.scopes.current);
        self.scopes.open(Some(name.text.clone()));
        let result = kind.map(|_| self.scopes.add_written(name, kind, Mode::Result));
        let scope = self.scopes.current;
        self.functions.push(Function {
            name,
            number,
            outer_scope,
            scope,
            parameters: 0,
            result,
        });
        let body = Body {
            function: Some(number),
            level: self.body.level + 1,
            first_construct: instance.construct,
            ..Body::default()
        };
        let outer_body = std::mem::replace(&mut self.body, body);
        let outer_section = self.code.switch_to(number + 1);

        self.foresee_functions();
        self.pieces(pieces, instance)?;
        self.end_body();
        let last = (instance.branch.children.last()).and_then(|last| last.leaves().last());
        let end = last.unwrap_or(name).position();
        self.code.word(Word::Return, end);

        self.code.switch_to(outer_section);
        self.body = outer_body;
        self.scopes.close();
        Ok(())
    }

    pub(super) fn count_parameter(&mut self, instance: Instance<'a>) -> Expanded {
        let number = (self.body.function).ok_or_else(|| instance.lacks("parameter", "function"))?;
        self.functions[number].parameters += 1;
        Ok(())
    }

    /// `call($1, $3)`  ⇒  `arguments f call`
    pub(super) fn call(
        &mut self,
        callee: &Callee,
        lists: &[Child],
        instance: Instance<'a>,
    ) -> Expanded {
        let mut arguments = Vec::new();
        for list in lists {
            arguments.extend(self.items(instance.child(*list))?);
        }
        let (name, span) = match callee {
            Callee::SpelledBy(child) => {
                let token = self.spelling(instance.child(*child), instance.branch)?;
                (token.text(), token.span())
            }
            Callee::Named(name) => (name.as_str(), instance.span()),
        };
        let function = self
            .callee(callee, name, arguments.len())
            .unwrap_or_else(|fault| {
                self.faults.push(fault.at(span));
                None
            });
        for argument in arguments {
            self.node(argument)?;
            if function.is_none() {
                self.code.word(Word::Drop, span.start);
            }
        }
        match function {
            Some(function) => self.call_of(function, span),
            None => self.stand_in(Watch::Reported),
        }
        Ok(())
    }

    /// The function to call, or `None` if its name's fault is already reported.
    fn callee(
        &mut self,
        callee: &Callee,
        name: &str,
        arguments: usize,
    ) -> Result<Option<Function<'a>>, Diagnostic> {
        let found = self.scopes.find(name).map_err(|fault| match callee {
            Callee::SpelledBy(_) => fault,
            Callee::Named(_) => Diagnostic {
                message: format!("the program has no function {}", quoted(name)),
                ..fault
            },
        });
        let function = match found?.meaning {
            Meaning::Function(function) => function,
            Meaning::Disputed => return Ok(None),
            Meaning::Variable(_) | Meaning::Constant(_) => {
                let message = format!("{} is a variable, not a function", quoted(name));
                return Err(Diagnostic::new("not-a-function", message));
            }
        };
        if function.parameters == arguments {
            return Ok(Some(function));
        }
        let wanted = counted(function.parameters, "argument");
        let message = format!("{} takes {wanted}, found {arguments}", quoted(name));
        let fault = Diagnostic::new("argument-count", message);
        Err(noting(fault, Some(function.name), "declared here"))
    }

    fn call_of(&mut self, function: Function<'a>, span: Span) {
        let name = function.name.text();
        self.code
            .row(ItemKind::Routine, name, function.number, span.start);
        self.watched.push((self.code.mark(), Watch::Call(name)));
        self.code.word(Word::Call, span.start);
        if function.result.is_none() {
            self.stand_in(Watch::MissingValue(name, span));
        }
    }

    /// Takes back the stand-in for the value of a call that has none, if it is the last item.
    pub(super) fn forget_missing_value(&mut self) -> bool {
        let is_forgotten = match self.watched.last() {
            Some(&(mark, Watch::MissingValue(..))) => self.code.take_back(mark),
            _ => false,
        };
        self.watched.pop_if(|_| is_forgotten).is_some()
    }

    /// `return($2)`  ⇒  `f $2 = return`
    pub(super) fn leave(&mut self, value: Option<Child>, instance: Instance<'a>) -> Expanded {
        let position = instance.position();
        if let Some(value) = value.map(|child| instance.child(child))
            && !self.items(value)?.is_empty()
        {
            self.result(instance);
            self.node(value)?;
            self.watched.push((self.code.mark(), Watch::Return));
            self.code.word(Word::Store, position);
        } else if let Some(function) = self.function_here(instance)
            && function.result.is_some()
        {
            let message = format!("{} must return a value", quoted(function.name.text()));
            self.report("type-mismatch", message, instance.span());
        }
        self.code.word(Word::Return, position);
        Ok(())
    }

    /// `result`
    pub(super) fn result(&mut self, instance: Instance<'a>) {
        if let Some(function) = self.function_here(instance) {
            if let Some(row) = function.result {
                return self.variable(row, instance.position());
            }
            let name = quoted(&function.name.text);
            let message = format!("{name} has no result, so it cannot return a value");
            self.report("type-mismatch", message, instance.span());
        }
        self.stand_in(Watch::Reported);
    }

    /// The function that a construct needs around it. If there is none, that is reported.
    fn function_here(&mut self, instance: Instance<'a>) -> Option<Function<'a>> {
        if self.body.function.is_none() {
            let message = format!("{} can stand only inside a function", instance.name());
            self.report("misplaced", message, instance.span());
        }
        self.body.function.map(|number| self.functions[number])
    }

    /// The result of a function, if this code is its own.
    pub(super) fn own_result(&self, number: usize) -> Option<usize> {
        self.functions[self.body.function.filter(|&own| own == number)?].result
    }
}
