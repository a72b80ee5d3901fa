//! Reads types.

use super::{
    Read, Reader, items, name, packing, production, start, switches, through, token, unknown,
};
use crate::syntax::{
    Expression, FieldGroup, Fields, Name, Type, TypeKind as Kind, Variant, VariantPart,
};
use base::files::Node;
use base::source::limits::descend;

impl Reader {
    /// `type`, and each rule that stands for some of the types.
    pub(super) fn any_type(&self, node: &Node) -> Read<Type> {
        descend(|| match production(node) {
            ("ordinalType" | "structuredType" | "typeName" | "openArray", [inner]) => {
                self.any_type(inner)
            }
            ("Packed", [_, inner]) => {
                let mut packed = self.any_type(inner)?;
                if let Kind::Record { packing, .. } = &mut packed.kind {
                    *packing = Some(1);
                }
                Ok(packed)
            }
            _ => {
                let kind = self.type_kind(node)?;
                let span = match &kind {
                    Kind::Subrange { low, high } => through(low.span, high.span),
                    Kind::Named { name, .. } => through(start(node), name.span),
                    _ => start(node),
                };
                Ok(Type { kind, span })
            }
        })
    }

    fn type_kind(&self, node: &Node) -> Read<Kind> {
        let inner = |node| self.any_type(node).map(Box::new);
        Ok(match production(node) {
            ("name", [only]) => Kind::Named {
                unit: None,
                name: name(only)?,
            },
            ("name", [unit, _, member]) => Kind::Named {
                unit: Some(name(unit)?),
                name: name(member)?,
            },
            ("String", [keyword]) => Kind::String {
                is_long: switches(token(keyword)?).long_strings,
            },
            ("String", [_, _, capacity, _]) => Kind::ShortString(self.expression(capacity)?.into()),
            ("bound", [low, _, high]) => Kind::Subrange {
                low: self.expression(low)?.into(),
                high: self.expression(high)?.into(),
            },
            ("LParen", [open, members, _]) => Kind::Enumeration {
                members: items(members, |node| self.member(node))?,
                packing: packing(open, "packenum")?,
            },
            ("Array", [_, _, indices, _, _, element]) => Kind::Array {
                indices: items(indices, |node| self.any_type(node))?,
                element: inner(element)?,
            },
            ("Array", [_, _, element]) if node.symbol() == "openArray" => {
                Kind::OpenArray(inner(element)?)
            }
            ("Array", [_, _, element]) => Kind::DynamicArray(inner(element)?),
            ("Record", [keyword, fields, _]) => Kind::Record {
                fields: self.fields(fields)?,
                packing: packing(keyword, "packrecords")?,
            },
            ("Set", [keyword, _, element]) => Kind::Set {
                element: inner(element)?,
                packing: packing(keyword, "packset")?,
            },
            ("File", [_, _, element]) => Kind::File(inner(element)?),
            ("Caret", [_, target]) => Kind::Pointer(inner(target)?),
            ("Procedure" | "Function", [keyword, rest @ ..]) => {
                Kind::Routine(self.signature(keyword, rest)?)
            }
            _ => return Err(unknown(node)),
        })
    }

    fn member(&self, node: &Node) -> Read<(Name, Option<Expression>)> {
        match node.children() {
            [member] => Ok((name(member)?, None)),
            [member, _, value] => Ok((name(member)?, Some(self.expression(value)?))),
            _ => Err(unknown(node)),
        }
    }

    fn fields(&self, node: &Node) -> Read<Fields> {
        let part = |rule| node.children().iter().find(|part| part.symbol() == rule);
        let fixed = part("fieldList").map(|list| items(list, |node| self.field_group(node)));
        let variants = part("variantPart").map(|node| descend(|| self.variant_part(node)));
        Ok(Fields {
            fixed: fixed.transpose()?.unwrap_or_default(),
            variant_part: variants.transpose()?.map(Box::new),
        })
    }

    fn field_group(&self, node: &Node) -> Read<FieldGroup> {
        let [names, _, of] = node.children() else {
            return Err(unknown(node));
        };
        Ok(FieldGroup {
            names: items(names, name)?,
            of: self.any_type(of)?,
        })
    }

    fn variant_part(&self, node: &Node) -> Read<VariantPart> {
        let [_, tag, _, variants, ..] = node.children() else {
            return Err(unknown(node));
        };
        let (tag, of) = match tag.children() {
            [of] => (None, of),
            [tag, _, of] => (Some(name(tag)?), of),
            _ => return Err(unknown(tag)),
        };
        Ok(VariantPart {
            tag,
            of: self.any_type(of)?,
            variants: items(variants, |node| self.variant(node))?,
        })
    }

    fn variant(&self, node: &Node) -> Read<Variant> {
        let [labels, _, _, fields, _] = node.children() else {
            return Err(unknown(node));
        };
        Ok(Variant {
            labels: self.ranges(labels)?,
            fields: self.fields(fields)?,
        })
    }
}
