//! What a dot selects, if it is no field: a member of an enumeration, or a helper of `sysutils` on
//! a string or a number. `s.Trim` is the library's `_Self_Trim(s)`.

use smol_str::{SmolStr, format_smolstr};

use super::builtins::Unit;
use super::calls::Argument;
use super::designators::Prefix;
use super::embedded::DEFINITIONS;
use super::library::needs_unit;
use super::{Checked, Checker};
use crate::model::{Expression, TypeKind};
use rpn::reading::Name;

impl Checker {
    /// `base.name`
    pub(super) fn dotted(&mut self, base: Prefix, name: Name) -> Checked<Prefix> {
        let base = self.meaning(base)?;
        let base = match self.kind(base.ty) {
            TypeKind::Enum(members)
                if base.is_type()
                    && let Some(member) =
                        (members.iter()).find(|it| it.name.eq_ignore_ascii_case(&name.text)) =>
            {
                let value = Expression::ordinal(member.value, base.ty, name.span);
                return Ok(Prefix::Other(Ok(value)));
            }
            _ if base.is_type() && self.types().is_string(base.ty) => {
                Expression::string(b"", base.span)
            }
            _ => self.value(base)?,
        };
        let (types, ty, key) = (self.types(), base.ty, helper_key(&name));
        let is_simple = types.is_string(ty) || types.is_ordinal(ty) || types.is_real(ty);
        Ok(
            match is_simple && DEFINITIONS.iter().any(|it| it.keys[0] == key) {
                true => Prefix::Helper(base, name),
                false => Prefix::Other(self.field(base, &name)),
            },
        )
    }

    /// `subject.name(arguments)`
    pub(super) fn call_helper(
        &mut self,
        subject: Expression,
        name: &Name,
        mut arguments: Vec<Argument>,
    ) -> Checked<Expression> {
        arguments.insert(0, subject.into());
        let Some(symbol) = self.embedded(&helper_key(name), None, Some(&arguments))? else {
            return Err(self.report(needs_unit(&name.text, Unit::SysUtils).at(name.span)));
        };
        let callee = self.symbol(symbol, name)?;
        let arguments = self.without_widths(arguments)?;
        self.call_expression(callee, arguments)
    }
}

fn helper_key(name: &Name) -> SmolStr {
    format_smolstr!("_self_{}", name.key())
}
