//! Obeys compiler directives as Free Pascal does.
//!
//! Most of them can change a result, so one that is neither followed nor known to be harmless is
//! refused.

use std::collections::HashSet;

use super::condition;
use crate::switches::{Dialect, Packed, Switches};
use base::files::Token;
use base::source::names::{is_among, quoted};
use base::source::{Diagnostic, Span};

/// What fpc 3.2.2 defines on x86-64 Linux, which every run imitates.
const PREDEFINED: &str = "FPC FPC_OBJFPC VER3 VER3_2 VER3_2_2 UNIX HASUNIX LINUX CONSOLE CPU64 \
    CPUAMD64 CPUX64 CPUX86_64 CPUINT64 FPUSSE64 ENDIAN_LITTLE FPC_LITTLE_ENDIAN \
    FPC_HAS_TYPE_SINGLE FPC_HAS_TYPE_DOUBLE FPC_HAS_TYPE_EXTENDED FPC_VERSION FPC_RELEASE \
    FPC_PATCH FPC_FULLVERSION CPUATHLON64 FPC_ABI_DEFAULT FPC_HAS_CONSTREF FPC_HAS_CPSTRING \
    FPC_HAS_UNICODESTRING FPC_HAS_OPERATOR_ENUMERATOR FPC_HAS_FEATURE_SUPPORT FPC_LINK_STATIC";

/// These concern messages, editors, linking or the machine code; or they only make fpc accept or
/// refuse a program; or they bear on a feature that we refuse where it is used.
const HARMLESS: &str = "HINT HINTS NOTE NOTES INFO WARN WARNING WARNINGS REGION ENDREGION ID \
    APPTYPE APPNAME DESCRIPTION COPYRIGHT VERSION EXTENSION IMAGEBASE SETPEFLAGS R RESOURCE D E M \
    MEMORY MINSTACKSIZE MAXSTACKSIZE SMARTLINK LIBRARYPATH OBJECTPATH \
    DEBUGINFO LOCALSYMBOLS REFERENCEINFO DEFINITIONINFO TYPEINFO RTTI WEAKLINKRTTI IMPORTEDDATA \
    OPTIMIZATION OPTIMIZE INLINE CALLING CODEALIGN STACKFRAMES STACKCHECKS CHECKPOINTER PIC \
    SAFEDIVIDE STRINGCHECKS IMPLICITEXCEPTIONS MAXFPUREGISTERS GOTO COPERATORS EXTENDEDSYNTAX \
    TYPEDADDRESS VARSTRINGCHECKS WRITEABLECONST ASMMODE INTERFACES OBJECTCHECKS \
    POINTERMATH STATIC";

/// These are harmless only while they are off.
const HARMLESS_IF_OFF: &str = "BITPACKING SCOPEDENUMS ZEROBASEDSTRINGS REALCOMPATIBILITY";

/// Each `{$modeswitch}` that, turned on, only lets fpc accept more programs.
const WIDER_SYNTAX: &str = "NESTEDPROCVARS ADVANCEDRECORDS TYPEHELPERS \
    ARRAYOPERATORS CLASS EXCEPTIONS OUT DEFAULTPARAMETERS HINTDIRECTIVE PROPERTIES INITFINAL \
    AUTODEREF DUPLICATELOCALS PCHARTOSTRING CVAR";

#[derive(Default)]
pub(super) struct Directives {
    switches: Switches,
    pushed: Vec<Switches>,
    dialect: Dialect,
    /// What `{$modeswitch nestedcomments}` has said since the latest `{$mode}`.
    nested_comments: Option<bool>,
    flags: Option<String>,
    defined: HashSet<String>,
    has_macros: bool,
    /// Where `{$codepage utf8}` stands.
    utf8: Option<Span>,
    /// The open conditionals, outermost first.
    conditionals: Vec<Conditional>,
}

struct Conditional {
    start: Span,
    is_excluding: bool,
    /// Whether no later branch can be taken: one was, or the whole conditional is excluded.
    is_settled: bool,
}

impl Directives {
    pub fn new(dialect: Dialect) -> Self {
        let mut directives = Self {
            defined: PREDEFINED.split(' ').map(str::to_owned).collect(),
            ..Self::default()
        };
        directives.set_mode(dialect);
        directives.write_flags();
        directives
    }

    pub fn obey(&mut self, token: &Token) -> Result<(), Diagnostic> {
        let text = inside(token).to_ascii_uppercase();
        let (name, rest) = first_word(&text);
        match name {
            "IFDEF" | "IFNDEF" | "IFOPT" | "IF" => {
                self.conditionals.push(Conditional {
                    start: token.span(),
                    is_excluding: true,
                    is_settled: self.is_excluding(),
                });
                self.start_branch(name, rest, token)?;
            }
            "ELSE" | "ELSEIF" => self.start_branch(name, rest, token)?,
            "ENDIF" | "IFEND" => {
                self.conditionals
                    .pop()
                    .ok_or_else(|| stray(token, "IFDEF"))?;
            }
            _ if self.is_excluding() => {}
            "DEFINE" if self.has_macros && rest.contains(":=") => {
                return Err(unsupported("macros", token).hint("declare a constant or a routine"));
            }
            "POP" if self.pushed.is_empty() => return Err(stray(token, "PUSH")),
            "ERROR" | "FATAL" | "STOP" => return Err(stop(token)),
            "MESSAGE" if matches!(argument(rest), "ERROR" | "FATAL") => return Err(stop(token)),
            _ => {
                self.follow(&text, token).ok_or_else(|| refusal(token))?;
                self.write_flags();
            }
        }
        Ok(())
    }

    fn write_flags(&mut self) {
        let mut flags = self.switches.flags();
        if self.dialect != Dialect::default() {
            flags.extend([" mode=", self.dialect.name()]);
        }
        self.flags = (!flags.is_empty()).then(|| flags.trim_start().to_owned());
    }

    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    pub fn nests_comments(&self) -> bool {
        (self.nested_comments).unwrap_or(matches!(self.dialect, Dialect::ObjFpc | Dialect::Fpc))
    }

    /// Under `{$codepage utf8}` fpc makes a wide string of a constant that is not ASCII.
    pub fn check_string(&self, token: &Token) -> Result<(), Diagnostic> {
        match self.utf8 {
            Some(directive) if token.kind == "StringConst" && !token.text.is_ascii() => {
                Err(unsupported("wide strings", token)
                    .note_at(directive, "this makes text outside ASCII a wide string")
                    .hint("remove the directive, and the text prints as it is written"))
            }
            _ => Ok(()),
        }
    }

    pub fn is_excluding(&self) -> bool {
        self.conditionals
            .last()
            .is_some_and(|innermost| innermost.is_excluding)
    }

    /// The switches that are not as they were at first: `R-I-`.
    pub fn flags(&self) -> Option<&str> {
        self.flags.as_deref()
    }

    /// It is a fault if the text ends inside a conditional.
    pub fn check_closed(&self) -> Result<(), Diagnostic> {
        self.conditionals.last().map_or(Ok(()), |open| {
            Err(Diagnostic::new("bad-directive", "this has no `{$ENDIF}`").at(open.start))
        })
    }

    fn start_branch(&mut self, name: &str, rest: &str, token: &Token) -> Result<(), Diagnostic> {
        let holds = self.holds(name, rest.trim());
        let conditional = self
            .conditionals
            .last_mut()
            .ok_or_else(|| stray(token, "IFDEF"))?;
        let was_settled = conditional.is_settled;
        conditional.is_excluding = was_settled || holds != Some(true);
        conditional.is_settled |= holds != Some(false);
        if holds.is_none() && !was_settled {
            return Err(Diagnostic::new("unsupported", "this condition is not supported")
                .at(token.span())
                .hint("it may use numbers, `defined(X)` and fpc's version, but no name of the program"));
        }
        Ok(())
    }

    /// Whether a branch's condition holds, if it is one that can be told.
    fn holds(&self, name: &str, condition: &str) -> Option<bool> {
        let (word, rest) = first_word(condition);
        match name {
            "ELSE" => Some(true),
            "IFDEF" => Some(self.defined.contains(word)),
            "IFNDEF" => Some(!self.defined.contains(word)),
            "IFOPT" => Some(self.switches.is_on(word)? == is_on(argument(rest))?),
            _ => condition::holds(condition, &self.defined),
        }
    }

    /// `None` for a directive that we cannot follow.
    fn follow(&mut self, text: &str, token: &Token) -> Option<()> {
        if is_letter_list(text) {
            return self.follow_letters(text);
        }
        let (name, rest) = first_word(text);
        let argument = argument(rest);
        match name {
            "DEFINE" => drop(self.defined.insert(argument.to_owned())),
            "UNDEF" => drop(self.defined.remove(argument)),
            "MACRO" => self.has_macros = is_on(argument)?,
            "PUSH" => self.pushed.push(self.switches),
            "POP" => self.switches = self.pushed.pop()?,
            "MODE" if argument == "DEFAULT" => self.set_mode(Dialect::Fpc)?,
            "MODE" => self.set_mode(Dialect::named(&argument.to_ascii_lowercase())?)?,
            "MODESWITCH" => self.set_mode_switch(rest.trim_start())?,
            "PACKENUM" | "MINENUMSIZE" => self.switches.pack(Packed::Enums, argument)?,
            "PACKSET" => self.switches.pack(Packed::Sets, argument)?,
            "PACKRECORDS" | "ALIGN" => self.switches.pack(Packed::Records, argument)?,
            // Text in a page of one byte to a character stays those bytes.
            "CODEPAGE" => {
                let is_utf8 = matches!(argument, "UTF8" | "UTF" | "CP65001");
                self.utf8 = is_utf8.then(|| token.span());
            }
            // With a blank after its `$`, a directive is a comment.
            "" | "MESSAGE" => {}
            _ if is_among(HARMLESS, name) => {}
            _ if is_among(HARMLESS_IF_OFF, name) && !is_on(argument)? => {}
            _ if name.len() > 1 => self.switches.turn(name, is_on(argument)?)?,
            _ => return None,
        }
        Some(())
    }

    /// `R-,Q-,Z1`. As in fpc, the list ends at a blank, or after an item with a number.
    fn follow_letters(&mut self, text: &str) -> Option<()> {
        let list = text.split(char::is_whitespace).next()?;
        for item in list.split_terminator(',') {
            let item = item.trim_start_matches('$');
            is_letter_list(item).then_some(())?;
            self.switches.set_letter(&item[..1], &item[1..])?;
            if !item.ends_with(['+', '-']) {
                break;
            }
        }
        Some(())
    }

    fn set_mode(&mut self, dialect: Dialect) -> Option<()> {
        let packing = if dialect.is_borland() { "1" } else { "DEFAULT" };
        self.switches.pack(Packed::Enums, packing)?;
        self.switches.pack(Packed::Sets, packing)?;
        self.switches.turn("H", dialect == Dialect::Delphi)?;
        self.switches
            .turn("NONLOCALGOTO", dialect == Dialect::Iso)?;
        if dialect == Dialect::Delphi {
            self.switches.turn("P", true)?;
        }
        let symbol = |dialect: Dialect| format!("FPC_{}", dialect.name().to_ascii_uppercase());
        self.defined.remove(&symbol(self.dialect));
        self.defined
            .extend((dialect != Dialect::Fpc).then(|| symbol(dialect)));
        (self.dialect, self.nested_comments) = (dialect, None);
        Some(())
    }

    fn set_mode_switch(&mut self, text: &str) -> Option<()> {
        let (name, rest) = first_word(text);
        let is_on = is_on(argument(rest)).unwrap_or(true);
        match name {
            "ANSISTRINGS" => self.switches.turn("H", is_on),
            "NONLOCALGOTO" => self.switches.turn(name, is_on),
            "RESULT" => (is_on == self.dialect.is_object_pascal()).then_some(()),
            "NESTEDCOMMENTS" => {
                self.nested_comments = Some(is_on);
                Some(())
            }
            _ => (is_on && is_among(WIDER_SYNTAX, name)).then_some(()),
        }
    }
}

/// The name, in upper case, and the argument of a directive that names a file or folders.
pub(super) fn file_directive(token: &Token) -> Option<(String, &str)> {
    let (name, rest) = first_word(inside(token));
    let name = name.to_ascii_uppercase();
    let names_files = is_among("I INCLUDE UNITPATH INCLUDEPATH", &name);
    (names_files && !rest.starts_with(['+', '-'])).then(|| (name, rest.trim()))
}

/// A directive without its brackets and its `$`.
fn inside(token: &Token) -> &str {
    let text = token.text.trim_start_matches(['{', '(', '*']);
    let text = text.strip_suffix("*)").unwrap_or(text);
    text.trim_matches(['$', '}'])
}

/// The name that `text` starts with, and what follows it.
fn first_word(text: &str) -> (&str, &str) {
    let end = text.find(|character: char| !character.is_ascii_alphanumeric() && character != '_');
    text.split_at(end.unwrap_or(text.len()))
}

/// The sign or the word that follows a directive's name.
fn argument(rest: &str) -> &str {
    let rest = rest.trim_start();
    match rest.starts_with(['+', '-']) {
        true => &rest[..1],
        false => first_word(rest).0,
    }
}

fn is_on(argument: &str) -> Option<bool> {
    match argument {
        "+" | "ON" => Some(true),
        "-" | "OFF" => Some(false),
        _ => None,
    }
}

/// Whether `text` opens as `R-` or `Z1` does. `R name` and `I name` are other directives.
fn is_letter_list(text: &str) -> bool {
    matches!(
        text.as_bytes(),
        [b'A'..=b'Z', b'+' | b'-', ..] | [b'A' | b'Z', b'1'..=b'9', ..]
    )
}

fn refusal(token: &Token) -> Diagnostic {
    let message = format!("the directive {} is not supported", quoted(&token.text));
    Diagnostic::new("unsupported", message)
        .at(token.span())
        .hint("it may change the result; remove it if the program does not depend on it")
}

fn stop(token: &Token) -> Diagnostic {
    let message = format!("the program stops its compilation: {}", quoted(&token.text));
    Diagnostic::new("bad-directive", message).at(token.span())
}

fn stray(token: &Token, opener: &str) -> Diagnostic {
    let message = format!("{} has no `{{${opener}}}` before it", quoted(&token.text));
    Diagnostic::new("bad-directive", message).at(token.span())
}

fn unsupported(feature: &str, token: &Token) -> Diagnostic {
    Diagnostic::unsupported(feature).at(token.span())
}
