//! A production's template as a textbook writes it: `while <test> do <body>` and its RPN.

use base::source::names::shortened;
use language::Language;
use language::template::{Callee, Child, Declaration, Label, Piece, Template, TypeSource, Typing};
use tables::grammar::{Grammar, ProductionId, Symbol};

/// The construct and its RPN, if the production has a template.
pub(crate) fn scheme(
    language: &Language,
    grammar: &Grammar,
    production: ProductionId,
) -> Option<[String; 2]> {
    let templates = language.templates.as_ref()?;
    let template = templates.get(grammar.production_idx(production))?;
    let [construct, children] = parts(language, grammar, production);
    let code = Scheme { template, children }.pieces(&template.pieces);
    let or_nothing = |text: String| match text.is_empty() {
        true => "(nothing)".to_owned(),
        false => text,
    };
    Some([construct.join(" "), code].map(or_nothing))
}

/// The construct and the text that it stands for, if the production has a rewrite.
pub(crate) fn rewrite(
    language: &Language,
    grammar: &Grammar,
    production: ProductionId,
) -> Option<[String; 2]> {
    let (action, _) = grammar.productions[production].action.as_ref()?;
    let words = action.trim_start().strip_prefix("=>")?.split_whitespace();
    let mut text = Vec::from_iter(words).join(" ");
    let [construct, _] = parts(language, grammar, production);
    // Backwards, since `$12` starts with `$1`.
    for (at, part) in construct.iter().enumerate().rev() {
        text = text.replace(&format!("${}", at + 1), part);
    }
    Some([construct.join(" "), text])
}

/// What stands for each symbol: in the construct, and in its RPN.
fn parts(language: &Language, grammar: &Grammar, production: ProductionId) -> [Vec<String>; 2] {
    let symbols = &grammar.productions[production].symbols;
    let (mut construct, mut children) = (Vec::new(), Vec::new());
    for (at, &symbol) in symbols.iter().enumerate() {
        let name = grammar.name(symbol);
        if let (Symbol::Token(_), [only]) = (symbol, &language.spellings(name)[..]) {
            construct.push(shortened(only, usize::MAX));
            children.push(language.settings.respell(only).to_owned());
            continue;
        }
        let count = |among: &[Symbol]| among.iter().filter(|&&one| one == symbol).count();
        let part = match count(symbols) {
            1 => format!("<{name}>"),
            _ => format!("<{name} {}>", count(&symbols[..=at])),
        };
        construct.push(part.clone());
        children.push(part);
    }
    [construct, children]
}

struct Scheme<'a> {
    template: &'a Template,
    /// What stands for the code of each child.
    children: Vec<String>,
}

impl Scheme<'_> {
    fn pieces(&self, pieces: &[Piece]) -> String {
        Vec::from_iter(pieces.iter().map(|piece| self.piece(piece))).join(" ")
    }

    /// What is no word of RPN stands in parentheses.
    fn piece(&self, piece: &Piece) -> String {
        let child = |child: &Child| self.child(child);
        match piece {
            Piece::Code(part) => child(part).to_owned(),
            Piece::Unary(sign) => format!("(unary {})", child(sign)),
            Piece::Text(part) => format!("(text of {})", child(part)),
            Piece::Same(first, last) => format!("({} must repeat {})", child(last), child(first)),
            Piece::Each(each) => {
                let (list, body) = (child(&each.list), self.pieces(&each.body));
                format!("(for each <item> of {list}: {body})")
            }
            Piece::Label(label) => self.label(label),
            Piece::Place(label) => self.label(label) + ":",
            Piece::Temporary(index) => format!("#{}", self.template.temporaries[*index]),
            Piece::OuterTemporary(name) => format!("^#{name}"),
            Piece::Word(word) => word.name().to_owned(),
            Piece::Builtin(word) => word.name().to_owned(),
            Piece::Constant(constant) => constant.text.to_string(),
            Piece::Declare(declaration, names, typing) => {
                let (names, typing) = (child(names), self.typing(typing));
                match declaration {
                    Declaration::Explicit => format!("(declare {names}{typing})"),
                    Declaration::Implicit => format!("(declare {names}{typing} if it is new)"),
                    Declaration::Parameter => format!("(parameter {names}{typing})"),
                }
            }
            Piece::Typed(typing, body) => {
                format!("(declaring{}: {})", self.typing(typing), self.pieces(body))
            }
            Piece::Scope(body) => format!("(in a new scope: {})", self.pieces(body)),
            Piece::Function(name, typing, body) => {
                let (name, typing) = (child(name), self.typing(typing));
                format!("(function {name}{typing}: {})", self.pieces(body))
            }
            Piece::Call(callee, arguments) => {
                let callee = match callee {
                    Callee::SpelledBy(name) => child(name),
                    Callee::Named(name) => name,
                };
                let arguments = Vec::from_iter(arguments.iter().map(child)).join(", ");
                match arguments.is_empty() {
                    true => format!("(call {callee})"),
                    false => format!("(call {callee} with {arguments})"),
                }
            }
            Piece::Return(Some(value)) => format!("(return {})", child(value)),
            Piece::Return(None) => "(return)".to_owned(),
            Piece::Result => "(the function's result)".to_owned(),
        }
    }

    fn child(&self, child: &Child) -> &str {
        match *child {
            Child::Numbered(index) => &self.children[index],
            Child::Item => "<item>",
        }
    }

    fn label(&self, label: &Label) -> String {
        match label {
            Label::Own(index) => self.template.labels[*index].to_string(),
            Label::Outer(name) => format!("^{name}"),
            Label::Named(name) => self.child(name).to_owned(),
        }
    }

    /// ` as constant int`, or nothing.
    fn typing(&self, typing: &Typing) -> String {
        let name = match &typing.source {
            TypeSource::Absent => None,
            TypeSource::Named(own) => Some(own.name()),
            TypeSource::SpelledBy(part) => Some(self.child(part)),
            TypeSource::Outer => Some("the enclosing type"),
        };
        let constant = typing.is_constant.then_some("constant");
        let reference = typing.is_reference.then_some("by reference");
        match &Vec::from_iter([constant, name, reference].into_iter().flatten())[..] {
            [] => String::new(),
            words => format!(" as {}", words.join(" ")),
        }
    }
}
