//! The pieces `function`, `call` and `return`. A function's code goes behind the main code, and a
//! call may stand before its function.

use std::collections::BTreeMap;

use smol_str::{SmolStr, format_smolstr};

use super::check::Operator;
use super::constructs::NamedLabel;
use super::groups::Member;
use super::name::Name;
use super::scopes::{Meaning, Progress, noting};
use super::stack::{Flow, Operand, Source};
use super::types::SourceType;
use super::{Expanded, Expander, Instance};
use crate::code::LabelId;
use base::files::Node;
use base::files::rpn::{ItemKind, Mode};
use base::source::names::{counted, quoted};
use base::source::{Diagnostic, Position, Span, limits};
use base::words::{Literal, Role, Type, Word};
use language::template::{Child, Naming, Piece, Typing};

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Function<'a> {
    pub name: Name<'a>,
    /// It is a `lambda`'s.
    pub is_value: bool,
    /// The function value whose frame it needs, by the number of those that it is in. One that is
    /// declared in the main code needs none.
    depth: Option<usize>,
    /// Its row in the routines table. Its code is the section after that many.
    pub number: usize,
    /// The scope that it is declared in, and its own.
    pub outer_scope: usize,
    pub scope: usize,
    /// The row of its result.
    result: Option<usize>,
}

/// What a call must know of its function.
#[derive(Clone, PartialEq)]
pub(super) struct Signature<'a> {
    pub name: &'a str,
    parameters: Vec<(SourceType, Mode)>,
    result: SourceType,
}

/// What belongs to one function, or to the main code.
#[derive(Default)]
pub(super) struct Body<'a> {
    function: Option<usize>,
    /// The functions that it is in, itself included.
    level: usize,
    /// The constructs before this one are outside it.
    pub first_construct: usize,
    /// The same for hidden variables, which a function value can capture.
    pub first_lender: usize,
    pub labels: BTreeMap<SmolStr, NamedLabel<'a>>,
    /// The labels of jumps that no construct encloses.
    pub strays: Vec<LabelId>,
    pub flow: Flow,
}

impl<'a> Expander<'a> {
    /// Declares the functions of the scope that has just been opened.
    pub(super) fn foresee_functions(&mut self) {
        let scope = self.scopes.current;
        let functions = &self.foreseen.functions;
        let first = functions.partition_point(|it| it.outer_scope < scope);
        for index in first..functions.partition_point(|it| it.outer_scope <= scope) {
            self.foresee_function(self.foreseen.functions[index]);
        }
    }

    pub(super) fn foresee_function(&mut self, function: Function<'a>) {
        let meaning = Meaning::Function(function);
        (self.faults).extend(self.scopes.declare(function.name, meaning).err());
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
        let kind = self.declared(typing, instance)?.kind;
        let function = self.open_function(name.into(), kind, false)?;
        let signature = Signature {
            name: name.text(),
            parameters: Vec::new(),
            result: kind.unwrap_or(SourceType::Void),
        };
        self.learned.signatures.insert(function.number, signature);
        self.write_function(function, instance.construct, |expander| {
            expander.pieces(pieces, instance)?;
            expander.end_body();
            let last = (instance.branch.children.last()).and_then(|last| last.leaves().last());
            let end = last.unwrap_or(name).position();
            expander.word(Word::Return, end);
            Ok(())
        })?;
        match self.scopes.group {
            Some(group) => self.enlist(group, Member::Function(function)),
            None => self.learned.functions.push(function),
        }
        Ok(())
    }

    /// Adds a function to the routines, and opens its scope. `kind` is the type of its result.
    pub(super) fn open_function(
        &mut self,
        name: Name<'a>,
        kind: Option<SourceType>,
        is_value: bool,
    ) -> Expanded<Function<'a>> {
        if self.body.level == limits::ROUTINE_NESTING {
            let (text, limit) = (quoted(name.text), self.body.level);
            let message = format!("{text} is over the nesting limit of {limit} functions");
            return Err(Diagnostic::new("limit", message).at(name.span));
        }
        let outer_scope = self.scopes.current;
        self.scopes.open(Some(name.text.into()));
        if is_value {
            self.scopes.detach();
        }
        let function = Function {
            name,
            is_value,
            depth: self.body.function.map(|_| self.closures.len()),
            number: self.functions.len(),
            outer_scope,
            scope: self.scopes.current,
            result: kind.map(|_| self.scopes.add_written(name, kind, Mode::Result)),
        };
        self.functions.push(function);
        Ok(function)
    }

    /// Has `write` fill the section of the function just opened, and closes its scope.
    pub(super) fn write_function(
        &mut self,
        function: Function<'a>,
        first_construct: usize,
        write: impl FnOnce(&mut Self) -> Expanded,
    ) -> Expanded {
        let body = Body {
            function: Some(function.number),
            level: self.body.level + 1,
            first_construct,
            first_lender: match function.is_value {
                true => self.body.first_lender,
                false => first_construct,
            },
            ..Body::default()
        };
        let outer_body = std::mem::replace(&mut self.body, body);
        let outer_section = self.code.switch_to(function.number + 1);

        self.foresee_functions();
        write(self)?;

        self.code.switch_to(outer_section);
        self.body = outer_body;
        self.scopes.close();
        Ok(())
    }

    /// Whether this code is a function value's own.
    fn is_in_lambda(&self) -> bool {
        (self.body.function).is_some_and(|number| self.functions[number].is_value)
    }

    /// `parameter($2, $1)`
    pub(super) fn parameter(
        &mut self,
        name: Name<'a>,
        kind: Option<SourceType>,
        mode: Mode,
        is_constant: bool,
        instance: Instance<'a>,
    ) -> Expanded {
        let number = (self.body.function).ok_or_else(|| instance.lacks("parameter", "function"))?;
        match (mode, self.is_in_lambda()) {
            (Mode::Var, true) => return Err(instance.lacks("var", "function")),
            (Mode::Rest, false) => return Err(instance.lacks("rest", "lambda")),
            _ => {}
        }
        let kind = kind.unwrap_or(SourceType::ANY);
        if let Some(signature) = self.learned.signatures.get_mut(&number) {
            signature.parameters.push((kind, mode));
        }
        // A function value is passed an `any`, which a store into the typed variable then checks.
        if self.is_in_lambda() && kind != SourceType::ANY {
            let passed = self.scopes.add_written(name, Some(SourceType::ANY), mode);
            let row = self.introduce(name, Some(kind), is_constant, Progress::Bound);
            self.variable(passed, name.position());
            self.variable(row, name.position());
            self.word(Word::StoreInto, name.position());
            return Ok(());
        }
        let row = self.scopes.add_written(name, Some(kind), mode);
        let meaning = Meaning::of(row, is_constant);
        self.faults.extend(self.scopes.declare(name, meaning).err());
        Ok(())
    }

    /// `call($1, $3)`  ⇒  `arguments f call`
    pub(super) fn call(
        &mut self,
        callee: &'a Naming,
        lists: &[Child],
        instance: Instance<'a>,
    ) -> Expanded {
        let mut arguments = Vec::new();
        for list in lists {
            arguments.extend(self.items(instance.child(*list))?);
        }
        let (name, span) = match callee {
            Naming::SpelledBy(child) => {
                let token = self.spelling(instance.child(*child), instance.branch)?;
                (token.text(), token.span())
            }
            Naming::Named(name) => (name.as_str(), instance.span()),
        };
        self.call_by_name(callee, Operator { text: name, span }, &arguments)
    }

    pub(super) fn call_by_name(
        &mut self,
        callee: &Naming,
        called: Operator<'a>,
        arguments: &[&'a Node],
    ) -> Expanded {
        let (name, span) = (called.text, called.span);
        if self.calls_builtin(name, arguments.len()) {
            return self.call_builtin(called, arguments);
        }
        let function = self
            .callee(callee, name, arguments.len())
            .unwrap_or_else(|fault| {
                self.faults.push(fault.at(span));
                None
            });
        if let Some(function) = function {
            return self.call_of(function, arguments, span);
        }
        for argument in arguments {
            self.node(argument)?;
            self.pop();
        }
        self.stand_in();
        Ok(())
    }

    /// The function to call, or `None` if its name's fault is already reported.
    fn callee(
        &mut self,
        callee: &Naming,
        name: &str,
        arguments: usize,
    ) -> Result<Option<Function<'a>>, Diagnostic> {
        if self.is_only_builtin(name) {
            return Err(self.wrong_builtin_count(name, arguments));
        }
        let found = self.scopes.find(name).map_err(|fault| match callee {
            Naming::SpelledBy(_) => fault,
            Naming::Named(_) => Diagnostic {
                message: format!("the program has no function {}", quoted(name)),
                ..fault
            },
        });
        let function = match found?.meaning {
            Meaning::Function(function) => function,
            Meaning::Disputed => return Ok(None),
            Meaning::Variable(_) | Meaning::Constant(_) | Meaning::Mark => {
                let message = format!("{} is a variable, not a function", quoted(name));
                return Err(Diagnostic::new("not-a-function", message));
            }
        };
        if function.depth.is_some_and(|it| it != self.closures.len()) {
            let name = quoted(name);
            let message =
                format!("a function value cannot call {name}, which ends with the call around it");
            return Err(Diagnostic::new("misplaced", message));
        }
        let parameters = self.foreseen.signatures[&function.number].parameters.len();
        if parameters == arguments {
            return Ok(Some(function));
        }
        let wanted = counted(parameters, "argument");
        let message = format!("{} takes {wanted}, found {arguments}", quoted(name));
        let fault = Diagnostic::new("argument-count", message);
        Err(noting(fault, function.name.token, "declared here"))
    }

    fn call_of(&mut self, function: Function<'a>, arguments: &[&'a Node], span: Span) -> Expanded {
        let (text, number) = (function.name.text, function.number);
        let signature = self.foreseen.signatures[&number].clone();
        let last_compound = (arguments.iter()).rposition(|it| it.leaves().nth(1).is_some());
        for (index, (argument, parameter)) in arguments.iter().zip(signature.parameters).enumerate()
        {
            self.node(argument)?;
            self.argument(index, parameter, Operator { text, span });
            let is_copied =
                parameter.1 == Mode::Value && self.kind_of(parameter.0) == Type::Structure;
            if is_copied && Some(index) < last_compound {
                self.copy_argument(parameter.0, span.start);
            }
        }
        self.take_several(arguments.len());
        self.code.row(ItemKind::Routine, text, number, span.start);
        self.code.word(Word::Call, span.start);
        self.push(Operand::value(signature.result, span).given_by(Source::Call(number as u32)));
        Ok(())
    }

    /// `copy into copy`. The stack holds an array or a record by its address, where a later
    /// argument could change it before the call.
    fn copy_argument(&mut self, of: SourceType, position: Position) {
        let name = format_smolstr!("copy#{}", self.scopes.variables.len());
        let row = self.scopes.add_variable(name, Some(of), Mode::Temporary);
        // Another fault has been reported if it is not of this type.
        self.take();
        self.push(Operand::value(of, position.into()));
        self.variable(row, position);
        self.word(Word::StoreInto, position);
        self.variable(row, position);
    }

    /// Checks the argument on top of the stack.
    pub(super) fn argument(
        &mut self,
        index: usize,
        parameter: (SourceType, Mode),
        callee: Operator,
    ) {
        let (wanted, mode) = parameter;
        let noun = format!("argument {} of {}", index + 1, quoted(callee.text));
        if self.learned.types.is_open(wanted) {
            return self.open_array(wanted, &noun, callee.span);
        }
        if !mode.is_reference() {
            self.expect_type(self.top(), wanted, &noun, callee.span);
            return;
        }
        // Nothing converts a variable that is shared.
        let place = self.as_place(self.top(), Role::Reference, callee);
        let found = self.stored_type(place, Operand::value(wanted, place.span));
        if found != wanted && ![found, wanted].contains(&SourceType::UNKNOWN) {
            let [wanted, found] = [wanted, found].map(|it| self.type_name(it));
            let message = format!("{noun} must be of type {wanted}, found {found}");
            self.report("type-mismatch", message, callee.span);
        }
    }

    /// `return($2)`  ⇒  `f $2 = return`, or in a function value `$2 give`
    pub(super) fn leave(&mut self, value: Option<Child>, instance: Instance<'a>) -> Expanded {
        let position = instance.position();
        let value = match value.map(|child| instance.child(child)) {
            Some(value) if !self.items(value)?.is_empty() => Some(value),
            _ => None,
        };
        if self.is_in_lambda() {
            match value {
                Some(value) => self.node(value)?,
                None => self.value("nil", Literal::Nil, position),
            }
            self.word(Word::Give, position);
            return Ok(());
        }
        if let Some(value) = value {
            self.result(instance);
            self.node(value)?;
            self.word(Word::Store, instance.span());
        } else if let Some(function) = self.function_here(instance)
            && function.result.is_some()
        {
            let message = format!("{} must return a value", quoted(function.name.text));
            self.report("type-mismatch", message, instance.span());
        }
        self.word(Word::Return, position);
        Ok(())
    }

    /// Pops what `give` gives, which must fit the function's result.
    pub(super) fn give(&mut self) -> Option<SourceType> {
        let value = self.take();
        let function = self.body.function.map(|number| self.functions[number]);
        let result = function.and_then(|it| self.scopes.variables[it.result?].of);
        let name = quoted(function.map_or("", |it| it.name.text));
        let (wanted, noun) = (
            result.unwrap_or(SourceType::ANY),
            format!("the result of {name}"),
        );
        self.expect_type(value, wanted, &noun, value.span);
        None
    }

    /// `result`
    pub(super) fn result(&mut self, instance: Instance<'a>) {
        if let Some(function) = self.function_here(instance) {
            if let Some(row) = function.result {
                return self.variable(row, instance.position());
            }
            let name = quoted(function.name.text);
            let message = format!("{name} has no result, so it cannot return a value");
            self.report("type-mismatch", message, instance.span());
        }
        self.stand_in();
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
