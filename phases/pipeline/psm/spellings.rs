//! What a row means, in the spellings that copies of the machine have and in those of a user's map.

use std::collections::HashMap;

use super::{Operation, Type};
use base::source::names::quoted;
use base::source::{Diagnostic, Encoding, Position, Source, limits};
use base::words::{self, Literal, Word, text};

/// The rules of a `NAME.map`. Each class in a key is [normal].
#[derive(Default)]
pub(super) struct Map {
    words: HashMap<String, String>,
    rows: HashMap<(String, String), Vec<Operation>>,
}

impl Map {
    pub fn read(file: &Source) -> Result<Self, Vec<Diagnostic>> {
        let mut map = Self::default();
        for (line, number) in file.text.lines().zip(1..) {
            let place = Position::new(number, 1);
            map.add(without_comment(line), file, place)
                .map_err(|fault| {
                    let name = quoted(&file.name);
                    let message = format!("in line {number} of {name}: {}", fault.message);
                    let fault = Diagnostic { message, ..fault };
                    vec![fault.note_in(file, place, "this rule")]
                })?;
        }
        Ok(map)
    }

    fn add(&mut self, rule: &str, file: &Source, place: Position) -> Result<(), Diagnostic> {
        file.damage_in(rule, place).map_or(Ok(()), Err)?;
        if rule.is_empty() {
            return Ok(());
        }
        // The lexeme that is mapped may itself be an arrow.
        let arrow = unquoted(rule).find(|&at| at > 0 && rule[at..].starts_with("->"));
        let sides = arrow.map(|at| (rule[..at].trim(), rule[at + 2..].trim()));
        let Some((left, right)) = sides.filter(|(_, right)| !right.is_empty()) else {
            let hint = "write `number -> float` for a class or a type, or `=! rel_op -> != rel_op`";
            return Err(Diagnostic::new("bad-map", "expected `OLD -> NEW`").hint(hint));
        };
        let (lexeme, class) = lexeme_and_class(left);
        if lexeme.is_empty() && lexeme_and_class(right).0.is_empty() {
            self.words.insert(normal(class), normal(right));
            return Ok(());
        }
        let (mut rows, mut start) = (Vec::new(), 0);
        let semicolons = unquoted(right).filter(|&at| right[at..].starts_with(';'));
        for end in semicolons.chain([right.len()]) {
            let (lexeme, class) = lexeme_and_class(right[start..end].trim());
            let row = operation(lexeme, class, &normal(class));
            rows.push(row.map_err(|fault| Diagnostic::new(&fault.code, fault.message))?);
            start = end + 1;
        }
        self.rows.insert((lexeme.into(), normal(class)), rows);
        Ok(())
    }

    /// The [normal] form of the class, type or section that `word` stands for.
    pub fn word(&self, word: &str) -> String {
        let word = normal(word);
        self.words.get(&word).cloned().unwrap_or(word)
    }

    pub fn type_named(&self, word: &str) -> Result<Type, Diagnostic> {
        type_named(&self.word(word)).ok_or_else(|| {
            let message = format!("unknown type {}", quoted(word));
            let hint = mapping(word, "TYPE") + ", with `int`, `float`, `bool` or `string`";
            Diagnostic::new("unknown-type", message).hint(hint)
        })
    }

    pub fn operations(&self, lexeme: &str, class: &str) -> Result<Vec<Operation>, Diagnostic> {
        let meant = self.word(class);
        let rule = |class| self.rows.get(&(lexeme.to_owned(), class));
        match rule(normal(class)).or_else(|| rule(meant.clone())) {
            Some(rows) => Ok(rows.clone()),
            None => Ok(vec![operation(lexeme, class, &meant)?]),
        }
    }
}

/// The hint that shows the rule for an unknown spelling.
pub(super) fn mapping(unknown: &str, known: &str) -> String {
    format!("say what it means in a `psm.map` beside this file: `{unknown} -> {known}`")
}

/// Letter case and `_` do not count in a class or a type.
fn normal(word: &str) -> String {
    word.replace('_', "").to_lowercase()
}

pub(super) fn without_comment(line: &str) -> &str {
    let line = line.trim();
    let opens_comment = |&at: &usize| ["#", "//"].iter().any(|it| line[at..].starts_with(it));
    line[..unquoted(line).find(opens_comment).unwrap_or(line.len())].trim_end()
}

/// The offsets of the characters outside quotes. Inside a word, `'` is an apostrophe.
fn unquoted(row: &str) -> impl Iterator<Item = usize> {
    let quote = if row.starts_with('\'') { '\'' } else { '"' };
    let mut is_inside = false;
    row.char_indices().filter_map(move |(at, character)| {
        is_inside ^= character == quote;
        (!is_inside).then_some(at)
    })
}

pub(super) fn lexeme_and_class(row: &str) -> (&str, &str) {
    let (lexeme, class) = row.rsplit_once(char::is_whitespace).unwrap_or(("", row));
    (lexeme.trim_end(), class)
}

fn type_named(word: &str) -> Option<Type> {
    Some(match word {
        "int" | "integer" | "intnum" | "intc" => Type::Int,
        "float" | "real" | "floatnum" | "floatc" => Type::Float,
        "bool" | "boolean" | "boolval" | "boolc" => Type::Bool,
        "string" | "strc" => Type::String,
        _ => return None,
    })
}

/// `class` is as the file has it, and `meant` is the [normal] class that it stands for.
fn operation(lexeme: &str, class: &str, meant: &str) -> Result<Operation, Diagnostic> {
    use Operation::*;
    if let Some(of) = type_named(meant) {
        return constant(lexeme, of).map_err(|message| {
            let hint = mapping(&format!("{lexeme} {class}"), "LEXEME CLASS");
            Diagnostic::new("bad-constant", message).hint(hint)
        });
    }
    let capitals = lexeme.to_uppercase();
    let known = match (meant, &*capitals) {
        ("l-val" | "r-val" | "label" | "call", "") => None,
        ("l-val", _) => Some(LValue(lexeme.into())),
        ("r-val", _) => Some(RValue(lexeme.into())),
        ("label", _) => Some(Label(lexeme.into())),
        ("call", _) => Some(Call(lexeme.into())),
        (_, "NEG") | ("@", "-") => Some(Negate),
        (_, "RET") | ("ret", _) => Some(Return),
        ("assignop", _) => Some(Assign),
        ("mathop" | "addop" | "multop", "+") => Some(Binary(Word::Add)),
        ("mathop" | "addop" | "multop", "-") => Some(Binary(Word::Subtract)),
        ("mathop" | "addop" | "multop", "*") => Some(Binary(Word::Multiply)),
        ("mathop", "/") => Some(Binary(Word::Divide)),
        ("multop", "/") => Some(Binary(Word::Quotient)),
        ("mathop" | "multop", "%") => Some(Binary(Word::Remainder)),
        ("powop" | "mathop" | "powerop" | "exop", "^" | "**") => Some(Binary(Word::Power)),
        ("unaryop", "-") => Some(Minus),
        ("unaryop", "+") | ("stackop" | "nopop", "NOP") => Some(Nothing),
        ("relop" | "op", "=") => Some(Binary(Word::Equal)),
        ("relop" | "op", "<>") => Some(Binary(Word::NotEqual)),
        ("relop" | "op", _) => (Word::named(lexeme).filter(|it| it.is_comparison())).map(Binary),
        ("boolop", "AND") => Some(Binary(Word::And)),
        ("boolop", "OR") => Some(Binary(Word::Or)),
        ("boolop", "NOT") => Some(Not),
        ("catop", "CAT") => Some(Binary(Word::Concat)),
        ("conv" | "convop", name) => conversion(name),
        ("stackop", "DUP") => Some(Duplicate),
        ("stackop", "POP") => Some(Pop),
        ("stackop", "SWAP") => Some(Swap),
        ("colon", _) => Some(Colon),
        ("jump" | "jmp", "JF" | "JT") | ("jf", "JT") | ("jt", "JF") => None,
        ("jump" | "jmp", _) => Some(Jump),
        ("jf" | "jt", _) => Some(JumpIf(meant == "jt")),
        ("outop" | "out" | "print" | "output", _) => Some(Output),
        ("inpop" | "inop" | "in" | "input", _) if lexeme == "IN" => Some(InputTo),
        ("inpop" | "inop" | "in" | "input", _) => Some(Input),
        ("mathop" | "addop" | "multop" | "powop" | "powerop" | "exop" | "unaryop" | "@", _) => None,
        ("boolop" | "catop" | "stackop" | "nopop", _) => None,
        _ => {
            let row = format!("{lexeme} {class}");
            let rule = format!(", or `{} -> LEXEME CLASS` for this row", row.trim());
            let fault =
                Diagnostic::new("unknown-class", format!("unknown class {}", quoted(class)));
            return Err(fault.hint(mapping(class, "CLASS") + &rule));
        }
    };
    known.ok_or_else(|| {
        let message = match lexeme {
            "" => format!("the class {} has no lexeme before it", quoted(class)),
            _ => format!("the class {} has no {}", quoted(class), quoted(lexeme)),
        };
        let hint = mapping(format!("{lexeme} {class}").trim(), "LEXEME CLASS");
        Diagnostic::new("unknown-word", message).hint(hint)
    })
}

fn conversion(name: &str) -> Option<Operation> {
    let (from, to) = match name {
        "I2F" => (Type::Int, Type::Float),
        "F2I" => (Type::Float, Type::Int),
        "I2S" => (Type::Int, Type::String),
        "S2I" => (Type::String, Type::Int),
        "F2S" => (Type::Float, Type::String),
        "S2F" => (Type::String, Type::Float),
        "I2B" => (Type::Int, Type::Bool),
        "B2I" => (Type::Bool, Type::Int),
        _ => return None,
    };
    Some(Operation::Convert(from, to))
}

/// The error is a message.
fn constant(lexeme: &str, of: Type) -> Result<Operation, String> {
    let is_whole = Literal::type_of(lexeme) == Some(words::Type::Int);
    let text = match of {
        Type::String => {
            let inner = lexeme.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
            text::spell(inner.unwrap_or(lexeme).as_bytes(), Encoding::UTF_8)
        }
        Type::Int if is_whole && lexeme.len() <= limits::BIGINT_DIGITS => lexeme.to_owned(),
        Type::Bool if matches!(&*lexeme.to_lowercase(), "true" | "false") => lexeme.to_lowercase(),
        _ => {
            Literal::parse(lexeme, of.ours())?;
            lexeme.to_owned() + if is_whole { ".0" } else { "" }
        }
    };
    Ok(Operation::Constant(text.into(), of))
}
