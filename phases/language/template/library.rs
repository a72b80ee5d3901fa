//! Reads the third section of a grammar, which is the language's library: builtins, written as
//! stack code, and a prelude, written in the language itself.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::OnceLock;

use cfgrammar::yacc::YaccGrammar;
use smol_str::SmolStr;

use super::reader::Reader;
use super::{Child, Piece, Template};
use crate::load::span_in;
use crate::{Settings, bison};
use base::files::Node;
use base::source::names::{counted, did_you_mean, key, quoted};
use base::source::{Diagnostic, Error, Source, Span};
use base::words::Type;

#[derive(Default)]
pub struct Library {
    /// By the key of their name, and then in the order written.
    builtins: BTreeMap<SmolStr, Vec<BuiltinTemplate>>,
    ignores_case: bool,
    /// The names that only the prelude and `library(…)` see.
    pub private: Vec<(SmolStr, Span)>,
    pub prelude: Option<Prelude>,
    /// Filled in by `rpn::load_prelude`, since that takes the first three phases.
    pub definitions: OnceLock<Result<Vec<Definition>, Error>>,
    pub(super) faults: Vec<Diagnostic>,
}

/// `%builtin "car" (any) { :pair expect 0 [] }`
pub struct BuiltinTemplate {
    pub name: SmolStr,
    pub parameters: Vec<Type>,
    /// Its only children are the operands: each once and in order, or none.
    pub template: Template,
}

/// `%prelude definition`, and the rest of the file.
pub struct Prelude {
    /// The rule whose outermost nodes are the definitions.
    pub rule: SmolStr,
    /// Where its text starts, at the start of a line.
    pub offset: usize,
}

/// A part of the prelude, which a program gets only if it needs one of its names.
pub struct Definition {
    /// Its tokens have no positions.
    pub node: Node,
    /// The keys of the library's names that it declares, and of those that it uses.
    pub declares: Vec<SmolStr>,
    pub uses: Vec<SmolStr>,
    /// It declares nothing, and so is there for its effect; or it marks a name, which decides how
    /// a program is read.
    pub is_always_needed: bool,
}

impl Library {
    pub(super) fn read(grammar: &YaccGrammar<u32>, settings: &Settings, file: &Source) -> Self {
        let mut library = Self {
            ignores_case: settings.ignore_case,
            ..Self::default()
        };
        // With no directive, the section is somebody's C or a remark.
        let is_directive = |line: &str| {
            let name = line.trim_start().strip_prefix('%');
            name.is_some_and(|name| name.starts_with(char::is_alphabetic))
        };
        let start = bison::third_section(&file.text);
        if let Some(start) = start.filter(|&it| file.text[it..].lines().any(is_directive)) {
            let reader = Reader::new(file, start..file.text.len(), 0);
            let fault = library.directives(reader, grammar).err();
            library.faults.extend(fault);
        }
        library
    }

    /// Those of one name, in the order written.
    pub fn builtins(&self, name: &str) -> &[BuiltinTemplate] {
        (self.builtins.get(&key(name, self.ignores_case))).map_or(&[], Vec::as_slice)
    }

    /// The prelude's, once it is loaded.
    pub fn definitions(&self) -> &[Definition] {
        (self.definitions.get().and_then(|it| it.as_deref().ok())).unwrap_or_default()
    }

    pub fn all_builtins(&self) -> impl Iterator<Item = &BuiltinTemplate> {
        self.builtins.values().flatten()
    }

    /// The error is a fault after which nothing more can be read.
    fn directives(
        &mut self,
        mut reader: Reader,
        grammar: &YaccGrammar<u32>,
    ) -> Result<(), Diagnostic> {
        while !reader.rest().is_empty() {
            if reader.take_word("%builtin") {
                self.builtin(&mut reader)?;
            } else if reader.take_word("%private") {
                while reader.rest().starts_with('"') {
                    self.private.push(quoted_name(&mut reader)?);
                }
            } else if reader.take_word("%prelude") {
                self.prelude = Some(prelude(reader, grammar)?);
                break;
            } else {
                let hint = "a name stands in double quotes, as in `%private \"helper\"`";
                let hint = (!reader.rest().starts_with('%')).then(|| hint.to_owned());
                return Err(
                    expected(&reader, "`%builtin`, `%private` or `%prelude`").maybe_hint(hint)
                );
            }
        }
        Ok(())
    }

    fn builtin(&mut self, reader: &mut Reader) -> Result<(), Diagnostic> {
        let (name, span) = quoted_name(reader)?;
        let parameters = parameters(reader)?;
        let length = Some(reader.rest()).filter(|rest| rest.starts_with('{'));
        let length = (length.and_then(bison::template_length))
            .ok_or_else(|| expected(reader, "the builtin's code, between `{` and `}`"))?;
        let code = reader.offset + 1..reader.offset + length - 1;
        reader.offset += length;

        let rivals = (self.builtins.entry(key(&name, self.ignores_case))).or_default();
        if rivals.iter().any(|rival| rival.parameters == parameters) {
            let message = format!("{} is a builtin for these types already", quoted(&name));
            (self.faults).push(Diagnostic::new("duplicate-name", message).at(span));
        }
        match builtin_code(reader.file, code, parameters.len()) {
            Ok(template) => rivals.push(BuiltinTemplate {
                name,
                parameters,
                template,
            }),
            Err(fault) => self.faults.push(fault),
        }
        Ok(())
    }
}

fn builtin_code(file: &Source, code: Range<usize>, count: usize) -> Result<Template, Diagnostic> {
    let template = Reader::new(file, code, count).template()?;
    let operands = template.pieces.iter().filter_map(|piece| match piece {
        Piece::Code(Child::Numbered(index)) => Some(*index),
        _ => None,
    });
    let is_in_order = template.child_uses == count && operands.eq(0..count);
    if template.child_uses > 0 && !is_in_order {
        let operands = counted(count, "operand");
        let message =
            format!("this builtin must name its {operands} once each and in order, or not at all");
        let hint = "to use an operand later or again, keep it in a hidden variable: `#x into`";
        return Err(Diagnostic::new("bad-template", message)
            .at(template.span)
            .hint(hint));
    }
    Ok(template)
}

/// `(int, string)`
fn parameters(reader: &mut Reader) -> Result<Vec<Type>, Diagnostic> {
    if !reader.take("(") {
        return Err(expected(
            reader,
            "the types of the operands, as in `(int, any)`",
        ));
    }
    let mut types = Vec::new();
    while !reader.take(")") {
        if !types.is_empty() && !reader.take(",") {
            return Err(expected(reader, "`,` or `)`"));
        }
        reader.rest();
        let start = reader.offset;
        let name = reader.name().map_err(|_| expected(reader, "a type"))?;
        let unknown = |message| reader.fault("unknown-type", message, start..reader.offset);
        types.push(name.parse().map_err(unknown)?);
    }
    Ok(types)
}

fn prelude(mut reader: Reader, grammar: &YaccGrammar<u32>) -> Result<Prelude, Diagnostic> {
    reader.take_while(|character| character == ' ' || character == '\t');
    let start = reader.offset;
    let rule = reader.take_while(|character| !character.is_whitespace() && character != '/');
    if rule.is_empty() {
        return Err(expected(
            &reader,
            "the rule that each definition is a node of",
        ));
    }
    if grammar.rule_idx(rule).is_none() {
        let message = format!("the grammar has no rule named {}", quoted(rule));
        let hint = did_you_mean(
            rule,
            grammar.iter_rules().map(|it| grammar.rule_name_str(it)),
        );
        return Err(reader
            .fault("unknown-symbol", message, start..reader.offset)
            .maybe_hint(hint));
    }
    let remark = reader.take_while(|character| character != '\n').trim();
    if !remark.is_empty() && !remark.starts_with("//") {
        let message = "the prelude must start on the line after this one".to_owned();
        return Err(reader.fault("bad-library", message, start..reader.offset));
    }
    Ok(Prelude {
        rule: rule.into(),
        offset: reader.file.text.len().min(reader.offset + 1),
    })
}

/// `"set-car!"`
fn quoted_name(reader: &mut Reader) -> Result<(SmolStr, Span), Diagnostic> {
    let inside = reader
        .rest()
        .lines()
        .next()
        .and_then(|line| line.strip_prefix('"'));
    let Some((name, _)) = inside.and_then(|inside| inside.split_once('"')) else {
        return Err(expected(reader, "a name in double quotes"));
    };
    let start = reader.offset;
    reader.offset += name.len() + 2;
    Ok((name.into(), span_in(reader.file, start..reader.offset)))
}

fn expected(reader: &Reader, what: &str) -> Diagnostic {
    reader.fault(
        "bad-library",
        format!("expected {what}"),
        reader.offset..reader.offset,
    )
}
