//! The pieces `declare`, `implicit` and `parameter`, which add names to the symbol table and write
//! no code.

use super::scopes::{Meaning, Progress};
use super::types::SourceType;
use super::{Expanded, Expander, Instance};
use base::files::rpn::Mode;
use base::files::{Node, Token};
use base::source::names::quoted;
use base::source::{Diagnostic, Position, limits};
use base::words::{Type, Word};
use language::template::{Declaration, Piece, TypeSource, Typing};

/// A `TYPE` of a template, for one node.
#[derive(Clone, Copy, Default)]
pub(super) struct Declared<'a> {
    pub kind: Option<SourceType>,
    /// The token that says `void`, where one does.
    pub void: Option<&'a Token>,
    pub is_constant: bool,
    pub is_reference: bool,
}

impl<'a> Expander<'a> {
    pub(super) fn declare(
        &mut self,
        declaration: Declaration,
        names: &'a Node,
        typing: Typing,
        instance: Instance<'a>,
    ) -> Expanded {
        let declared = self.declared(typing, instance)?;
        let settings = self.settings;
        for name in names.leaves().filter(|it| settings.is_name(&it.kind)) {
            self.charge(1, instance.branch)?;
            if declaration == Declaration::Implicit && self.scopes.get(name.text()).is_some() {
                continue;
            }
            if let Some(void) = declared.void {
                let (variable, void) = (quoted(name.text()), quoted(void.text()));
                let message = format!("the variable {variable} cannot be of type {void}");
                self.report("type-mismatch", message, name.span());
            }
            if self.building.fields.is_some() {
                let of = self.storable(declared, name.span());
                (self.building.fields.get_or_insert_default()).push((name, of));
                continue;
            }
            let (name, kind) = (name.into(), declared.kind);
            match declaration {
                Declaration::Parameter => {
                    let mode = match declared.is_reference {
                        true => Mode::Var,
                        false => Mode::Value,
                    };
                    self.parameter(name, kind, mode, declared.is_constant, instance)?;
                }
                Declaration::Explicit => {
                    self.introduce(name, kind, declared.is_constant, Progress::Declared);
                }
                // It is one variable however often this code runs, so it gets no new cell.
                Declaration::Implicit => {
                    let row = self.scopes.add_written(name, kind, Mode::Variable);
                    let meaning = Meaning::of(row, declared.is_constant);
                    self.faults.extend(self.scopes.declare(name, meaning).err());
                }
            }
        }
        Ok(())
    }

    pub(super) fn declared(
        &mut self,
        typing: Typing,
        instance: Instance<'a>,
    ) -> Expanded<Declared<'a>> {
        let mut declared = match typing.source {
            TypeSource::Absent => Declared::default(),
            TypeSource::Named(kind) => Declared {
                kind: Some(kind.into()),
                ..Declared::default()
            },
            TypeSource::SpelledBy(child) => self.type_of_child(instance.child(child))?,
            TypeSource::Formed(index) => self.formed_type(index, instance)?,
            TypeSource::Outer => (self.handed_down).ok_or_else(|| instance.lacks("^", "typed"))?,
        };
        declared.is_constant |= typing.is_constant;
        declared.is_reference |= typing.is_reference;
        Ok(declared)
    }

    /// What a child's `type(TYPE)` says, or else what its tokens spell.
    fn type_of_child(&mut self, child: &'a Node) -> Expanded<Declared<'a>> {
        if let Node::Branch(branch) = self.core(child, |_| false)?
            && let Some(template) = self.template_of(branch)?
            && let [Piece::Type(None, typing)] = template.pieces[..]
        {
            self.charge(1, branch)?;
            let instance = Instance {
                branch,
                template,
                construct: self.constructs.len(),
                item: None,
                builtin: None,
            };
            return limits::descend(|| self.declared(typing, instance));
        }
        self.spelled_type(child)
    }

    /// The type in `int`, `long long`, `: int` or `const int`. An empty child has none.
    fn spelled_type(&mut self, child: &'a Node) -> Expanded<Declared<'a>> {
        let mut declared = Declared::default();
        let is_const = |token: &&Token| self.settings.respelled(&token.text) == "const";
        let (consts, tokens): (Vec<&Token>, Vec<&Token>) = child.leaves().partition(is_const);
        declared.is_constant = !consts.is_empty();
        let Some(&last) = tokens.last() else {
            return Ok(declared);
        };
        declared.kind = self.declared_type(last)?;
        if declared.kind.is_some() {
            return Ok(declared);
        }
        let texts: Vec<&str> = tokens.iter().map(|token| token.text()).collect();
        let whole = texts.join(" ");
        let found = match &*self.settings.respelled(last.text()) {
            "void" => {
                declared.void = Some(last);
                return Ok(declared);
            }
            name => self
                .settings
                .respelled(&whole)
                .parse()
                .or_else(|_| name.parse()),
        };
        let kind = found.unwrap_or_else(|message: String| {
            let hint =
                "name the type that it stands for under `spellings` in the language's settings";
            let hint = self.is_punctuation(last).then(|| hint.to_owned());
            let fault = Diagnostic::new("unknown-type", message).at(last.span());
            self.faults.push(fault.maybe_hint(hint));
            Type::Unknown
        });
        declared.kind = Some(kind.into());
        Ok(declared)
    }

    /// Declares and sets the settings' `predefined` variables.
    pub(super) fn predefine(&mut self) -> Expanded {
        for (name, value) in &self.settings.predefined {
            let row = self.scopes.add_global(name, Progress::Bound);
            self.variable(row, Position::default());
            self.constant(value, Position::default())?;
            self.word(Word::Store, Position::default());
        }
        Ok(())
    }
}
