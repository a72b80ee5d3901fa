//! Makes the types that a template spells as `array(…)`, `open(…)`, `record[ … ]` and `ref …`.
//!
//! What a reference or an array of any length leads to is found last, when every type that is being
//! made has its name. So those two may lead back to themselves, and the others may not.

use std::collections::HashMap;
use std::mem::replace;

use super::declarations::Declared;
use super::foresight::Site;
use super::scopes::twice;
use super::type_table::{Identity, Shape};
use super::types::SourceType;
use super::{Expanded, Expander, Instance};
use base::files::Token;
use base::source::names::{quoted, shortened};
use base::source::{Diagnostic, Span, limits};
use language::template::{Piece, Term, TypeForm, TypeSource, Typing};

/// The types that are being made.
#[derive(Default)]
pub(super) struct Building<'a> {
    depth: usize,
    unfinished: Vec<Unfinished<'a>>,
    /// The fields so far of the innermost `record[ ]`.
    pub fields: Option<Vec<(&'a Token, SourceType)>>,
}

/// A reference or an array of any length, and what is needed to find the type that it leads to.
struct Unfinished<'a> {
    number: usize,
    typing: Typing,
    instance: Instance<'a>,
    handed_down: Option<Declared<'a>>,
}

impl<'a> Expander<'a> {
    /// `index` is the form's number in its template.
    pub(super) fn formed_type(
        &mut self,
        index: usize,
        instance: Instance<'a>,
    ) -> Expanded<Declared<'a>> {
        let identity = Identity::Written(Site::new(instance.branch, ""), index);
        let mut declared = Declared::default();
        let of = self.build_types(|this| match instance.template.types[index] {
            TypeForm::Named(name) => {
                this.named_type(this.spelling(instance.child(name), instance.branch)?)
            }
            TypeForm::Array(element, ref low, ref high) => {
                let element = this.declared(element, instance)?;
                declared.is_constant = element.is_constant;
                this.array_type(element, low.as_ref(), high, instance)
            }
            TypeForm::Open(element) => {
                let element = this.declared(element, instance)?;
                (declared.is_constant, declared.is_reference) = (element.is_constant, true);
                let of = this.storable(element, instance.span());
                let description = this.describe("open array of", of);
                let shape = Shape::OpenArray(of);
                Ok(this.add_type(Identity::Shaped(shape.clone()), shape, &description))
            }
            TypeForm::Record(ref body) => this.record_type(identity, body, instance),
            TypeForm::Dynamic(typing) => {
                let shape = Shape::DynamicArray(SourceType::UNKNOWN);
                Ok(this.begin_type(identity, shape, typing, instance))
            }
            TypeForm::Reference(typing) => {
                let shape = Shape::Reference(SourceType::UNKNOWN);
                Ok(this.begin_type(identity, shape, typing, instance))
            }
        })?;
        declared.kind = Some(self.within_size_limit(of, instance.span()));
        Ok(declared)
    }

    /// Runs `build`. If no other is running, the unfinished types are then completed.
    pub(super) fn build_types(
        &mut self,
        build: impl FnOnce(&mut Self) -> Expanded<SourceType>,
    ) -> Expanded<SourceType> {
        self.building.depth += 1;
        let built = limits::descend(|| build(self))?;
        while self.building.depth == 1
            && let Some(unfinished) = self.building.unfinished.pop()
        {
            self.complete_type(unfinished)?;
        }
        self.building.depth -= 1;
        Ok(built)
    }

    fn begin_type(
        &mut self,
        identity: Identity<'a>,
        shape: Shape<'a>,
        typing: Typing,
        instance: Instance<'a>,
    ) -> SourceType {
        let number = self.learned.types.add(identity, shape, "reference");
        self.building.unfinished.push(Unfinished {
            number,
            typing,
            instance,
            handed_down: self.handed_down,
        });
        SourceType::Declared(number)
    }

    fn complete_type(&mut self, unfinished: Unfinished<'a>) -> Expanded {
        let outer = replace(&mut self.handed_down, unfinished.handed_down);
        let part = self.part_type(unfinished.typing, unfinished.instance)?;
        self.handed_down = outer;
        let (number, types) = (unfinished.number, &mut self.learned.types);
        let (shape, description) = match types.target(SourceType::Declared(number)) {
            Some(_) => {
                if let TypeSource::Formed(_) = unfinished.typing.source {
                    types.call(part, &format!("{}^", types.name(number)));
                }
                (Shape::Reference(part), self.describe("reference to", part))
            }
            None => (Shape::DynamicArray(part), self.describe("array of", part)),
        };
        self.learned.types.complete(number, shape, &description);
        Ok(())
    }

    fn array_type(
        &mut self,
        element: Declared<'a>,
        low: Option<&Term>,
        high: &Term,
        instance: Instance<'a>,
    ) -> Expanded<SourceType> {
        let of = self.storable(element, instance.span());
        let low = low.map(|low| self.bound(low, instance)).transpose()?;
        let (low, high, indexes) = match (low, self.bound(high, instance)?) {
            (None, Some(size)) => (0, size.saturating_sub(1), size.to_string()),
            (Some(Some(low)), Some(high)) => (low, high, format!("{low}..{high}")),
            _ => return Ok(SourceType::UNKNOWN),
        };
        if low > high {
            let message = "an array needs at least one element".to_owned();
            self.report("bad-type", message, instance.span());
            return Ok(SourceType::UNKNOWN);
        }
        let description = self.describe(&format!("array[{indexes}] of"), of);
        let shape = Shape::Array(of, low, high);
        Ok(self.add_type(Identity::Shaped(shape.clone()), shape, &description))
    }

    /// A size or a bound, or `None` if its fault has been reported.
    fn bound(&mut self, bound: &Term, instance: Instance<'a>) -> Expanded<Option<i64>> {
        let text = self.term(bound, instance)?.replace(' ', "");
        let number = text.parse().ok();
        if number.is_none() {
            let message = format!("{} is not an integer of 64 bits, in digits", quoted(&text));
            self.report("bad-constant", message, instance.span());
        }
        Ok(number)
    }

    fn record_type(
        &mut self,
        identity: Identity<'a>,
        body: &'a [Piece],
        instance: Instance<'a>,
    ) -> Expanded<SourceType> {
        let outer = self.building.fields.replace(Vec::new());
        self.pieces(body, instance)?;
        let written = replace(&mut self.building.fields, outer).unwrap_or_default();
        let (mut fields, mut firsts) = (Vec::new(), HashMap::new());
        for (name, of) in written {
            match firsts.insert(self.scopes.key(name.text()), name) {
                Some(first) => {
                    let fault = twice("duplicate-name", "the field ", "declared", [first, name]);
                    self.faults.push(fault);
                }
                None => fields.push((name.text(), of)),
            }
        }
        Ok(self.add_type(identity, Shape::Record(fields), "record"))
    }

    fn add_type(&mut self, identity: Identity<'a>, shape: Shape<'a>, name: &str) -> SourceType {
        SourceType::Declared(self.learned.types.add(identity, shape, name))
    }

    fn describe(&self, opening: &str, part: SourceType) -> String {
        const LONGEST: usize = 80;
        format!("{opening} {}", shortened(self.description(part), LONGEST))
    }

    fn within_size_limit(&mut self, of: SourceType, span: Span) -> SourceType {
        if self.learned.types.bytes(of) < limits::BLOCK_BYTES as u64 {
            return of;
        }
        let most = limits::BLOCK_BYTES >> 20;
        let message = format!("this type is over the size limit for one value, {most} MiB");
        self.faults.push(Diagnostic::new("limit", message).at(span));
        SourceType::UNKNOWN
    }

    /// The type that another one is made of.
    pub(super) fn part_type(
        &mut self,
        typing: Typing,
        instance: Instance<'a>,
    ) -> Expanded<SourceType> {
        let declared = self.declared(typing, instance)?;
        Ok(self.storable(declared, instance.span()))
    }

    /// An element or a field with no type is an `any`.
    pub(super) fn storable(&mut self, declared: Declared<'a>, span: Span) -> SourceType {
        let of = declared.kind.unwrap_or(SourceType::ANY);
        let name = match declared.void {
            Some(void) => quoted(void.text()),
            None if self.learned.types.is_open(of) => self.type_name(of),
            None => return of,
        };
        self.report("bad-type", format!("a type cannot be made of {name}"), span);
        SourceType::UNKNOWN
    }
}
