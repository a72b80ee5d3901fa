//! The pieces `bind`, which declares a name with its first value, and `group`, whose names are
//! seen before their places so that they can refer to one another.

use super::foresight::Site;
use super::functions::Function;
use super::name::Name;
use super::scopes::{Meaning, Progress};
use super::type_names::TypeDefinition;
use super::types::SourceType;
use super::{Expanded, Expander, Instance};
use base::files::rpn::Mode;
use base::words::Word;
use language::template::{Piece, Typing};

/// A name that is declared directly in a group.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Member<'a> {
    Variable(Name<'a>, Option<SourceType>),
    Function(Function<'a>),
    Type(TypeDefinition<'a>),
}

/// Finds a group in [`Foresight::groups`](super::foresight::Foresight::groups).
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Group<'a> {
    site: Site<'a>,
    visit: usize,
}

impl<'a> Expander<'a> {
    /// `group[ B ]`  ⇒  `x cell B`, for each of its variables `x` that is shared
    pub(super) fn group(&mut self, pieces: &'a [Piece], instance: Instance<'a>) -> Expanded {
        let site = Site::new(instance.branch, "");
        let visits = self.learned.groups.entry(site).or_default();
        let visit = visits.len();
        visits.push(Vec::new());
        let outer = self.scopes.group.replace(Group { site, visit });

        let members = self.foreseen.groups.get(&site).and_then(|it| it.get(visit));
        let mut types = Vec::new();
        for member in members.cloned().unwrap_or_default() {
            match member {
                Member::Type(definition) => types.push(definition),
                Member::Variable(name, kind) => {
                    self.introduce(name, kind, false, Progress::Foreseen);
                }
                Member::Function(function) => self.foresee_function(function),
            }
        }
        self.define_types(&types)?;
        self.pieces(pieces, instance)?;
        self.scopes.group = outer;
        Ok(())
    }

    pub(super) fn enlist(&mut self, group: Group<'a>, member: Member<'a>) {
        let visits = self.learned.groups.entry(group.site).or_default();
        visits[group.visit].push(member);
    }

    /// `bind($2)`  ⇒  `x into`, after `x cell` if it is shared
    pub(super) fn bind(
        &mut self,
        name: Name<'a>,
        typing: Typing,
        instance: Instance<'a>,
    ) -> Expanded {
        let declared = self.declared(typing, instance)?;
        let (kind, is_constant) = (declared.kind, declared.is_constant);
        let awaited = self.scopes.awaited(name);
        let row = awaited.unwrap_or_else(|| self.introduce(name, kind, false, Progress::Foreseen));
        if let Some(group) = self.scopes.group
            && self.scopes.variables[row].progress == Progress::Foreseen
        {
            self.enlist(group, Member::Variable(name, kind));
        }
        if is_constant {
            self.scopes.make_constant(name.text);
        }
        self.scopes.variables[row].progress = Progress::Bound;
        self.variable(row, name.position());
        self.word(Word::StoreInto, name.position());
        Ok(())
    }

    /// Declares a variable in this scope, and gives its row.
    pub(super) fn introduce(
        &mut self,
        name: Name<'a>,
        kind: Option<SourceType>,
        is_constant: bool,
        progress: Progress,
    ) -> usize {
        let earlier = self.redeclared(name);
        let row = earlier.unwrap_or_else(|| self.scopes.add_written(name, kind, Mode::Variable));
        let meaning = Meaning::of(row, is_constant);
        self.faults.extend(self.scopes.declare(name, meaning).err());
        let variable = &mut self.scopes.variables[row];
        (variable.site, variable.progress) = (Some(name.site), progress);
        self.new_cell(row, name.position());
        row
    }
}
