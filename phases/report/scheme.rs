//! A production's template as a textbook writes it: `while <test> do <body>` and its RPN.

use std::cmp::Ordering;

use base::source::names::shortened;
use language::Language;
use language::template::{
    BuiltinTemplate, Child, Declaration, Label, Naming, Piece, Template, Term, Test, TypeForm,
    TypeSource, Typing,
};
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

/// A builtin with its operands' types, and its RPN.
pub(crate) fn builtin(builtin: &BuiltinTemplate) -> [String; 2] {
    let BuiltinTemplate {
        name,
        parameters,
        template,
    } = builtin;
    let children = Vec::from_iter((1..=parameters.len()).map(|it| format!("<operand {it}>")));
    let mut code = match template.mentions.contains(&true) {
        true => Vec::new(),
        false => children.clone(),
    };
    code.push(Scheme { template, children }.pieces(&template.pieces));
    let types = Vec::from_iter(parameters.iter().map(|it| it.name())).join(", ");
    [format!("{name} ({types})"), code.join(" ")]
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
            Piece::Code(part) => child(part),
            Piece::Unary(sign) => format!("(unary {})", child(sign)),
            Piece::Text(part) => format!("(text of {})", child(part)),
            Piece::Symbol(part) => format!("(symbol of {})", child(part)),
            Piece::Count(list) => format!("({})", self.term(&Term::Count(*list))),
            Piece::Index => format!("({})", self.term(&Term::Index)),
            Piece::If(test, then, otherwise) => {
                let [then, otherwise] = [then, otherwise].map(|branch| self.pieces(branch));
                match (self.test(test), then.as_str(), otherwise.as_str()) {
                    (test, _, "") => format!("(if {test}: {then})"),
                    (test, "", _) => format!("(unless {test}: {otherwise})"),
                    (test, ..) => format!("(if {test}: {then}; otherwise: {otherwise})"),
                }
            }
            Piece::Mark(name, value) => {
                format!("(mark {} as {})", self.name(name), self.term(value))
            }
            Piece::Error(message, culprit) => {
                let text = culprit.as_ref().map(child).unwrap_or_default();
                format!("(error: {})", message.replace("{}", &text))
            }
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
            Piece::Void => "(no value)".to_owned(),
            Piece::Demand(typing, _) => match self.typing(typing).as_str() {
                "" => "(check that it has no value)".to_owned(),
                typing => format!("(check it{typing})"),
            },
            Piece::Name(name) => self.name(name),
            Piece::Library(name) => format!("(the library's {name})"),
            Piece::Bind(name, typing) => {
                format!(
                    "(declare {}{} with this value)",
                    self.name(name),
                    self.typing(typing)
                )
            }
            Piece::Once(body) => format!("(the first time only: {})", self.pieces(body)),
            Piece::Group(body) => format!("(declared together: {})", self.pieces(body)),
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
            Piece::Call(callee, arguments) => self.call(&self.name(callee), arguments),
            Piece::Lambda(name, body) => {
                format!(
                    "(function value {}: {})",
                    self.name(name),
                    self.pieces(body)
                )
            }
            Piece::Parameter { name, is_rest } => match is_rest {
                true => format!("(parameter {} for the other arguments)", self.name(name)),
                false => format!("(parameter {})", self.name(name)),
            },
            Piece::Apply(callee, arguments) => self.call(&child(callee), arguments),
            Piece::Return(Some(value)) => format!("(return {})", child(value)),
            Piece::Return(None) => "(return)".to_owned(),
            Piece::Type(None, typing) => format!("(a type, read{})", self.typing(typing)),
            Piece::Type(Some(name), typing) => {
                format!(
                    "(declare the type {}{})",
                    self.name(name),
                    self.typing(typing)
                )
            }
            Piece::Field(name) => format!("{} .", self.child(name)),
            Piece::Record(typing, body) => {
                format!(
                    "{} (a new record{})",
                    self.pieces(body),
                    self.typing(typing)
                )
            }
            Piece::Part(_, value) => self.child(value),
            Piece::Fill(typing) => format!("(a new array{})", self.typing(typing)),
            Piece::Initialise(name, value) => {
                format!(
                    "(initialise {} with {})",
                    self.child(name),
                    self.child(value)
                )
            }
            Piece::Result => "(the function's result)".to_owned(),
        }
    }

    fn call(&self, callee: &str, arguments: &[Child]) -> String {
        let arguments = Vec::from_iter(arguments.iter().map(|it| self.child(it))).join(", ");
        match arguments.is_empty() {
            true => format!("(call {callee})"),
            false => format!("(call {callee} with {arguments})"),
        }
    }

    fn child(&self, child: &Child) -> String {
        match *child {
            Child::Numbered(index) => self.children[index].clone(),
            Child::Item => "<item>".to_owned(),
            Child::Part(path) => {
                let path = &self.template.paths[path];
                format!("{}.{}", self.child(&path.whole), path.index + 1)
            }
        }
    }

    fn name(&self, naming: &Naming) -> String {
        match naming {
            Naming::SpelledBy(child) => self.child(child),
            Naming::Named(name) => name.to_string(),
        }
    }

    fn test(&self, test: &Test) -> String {
        match test {
            Test::Declared(name) => format!("{} is declared", self.name(name)),
            Test::Marked(name, value) => {
                format!("{} is marked as {}", self.name(name), self.term(value))
            }
            Test::Compared(left, order, right) => {
                let sign = match order {
                    Ordering::Less => "<",
                    Ordering::Equal => "=",
                    Ordering::Greater => ">",
                };
                format!("{} {sign} {}", self.term(left), self.term(right))
            }
        }
    }

    fn term(&self, term: &Term) -> String {
        match term {
            Term::Text(child) => self.child(child),
            Term::Count(list) => format!("the count of {}", self.child(list)),
            Term::Index => "the number of <item>".to_owned(),
            Term::Fixed(text) => text.to_string(),
        }
    }

    fn label(&self, label: &Label) -> String {
        match label {
            Label::Own(index) => self.template.labels[*index].to_string(),
            Label::Outer(name) => format!("^{name}"),
            Label::Named(name) => self.child(name),
        }
    }

    fn type_form(&self, form: &TypeForm) -> String {
        let part = |typing| self.typing(typing).replacen(" as", "", 1);
        match form {
            TypeForm::Named(name) => self.child(name),
            TypeForm::Array(of, low, high) => {
                let bounds = Vec::from_iter(low.iter().chain([high]).map(|it| self.term(it)));
                format!("array[{}] of{}", bounds.join(".."), part(of))
            }
            TypeForm::Dynamic(of) => format!("array of{}", part(of)),
            TypeForm::Open(of) => format!("open array of{}", part(of)),
            TypeForm::Record(body) => format!("record of {}", self.pieces(body)),
            TypeForm::Reference(of) => format!("reference to{}", part(of)),
        }
    }

    /// ` as constant int`, or nothing.
    fn typing(&self, typing: &Typing) -> String {
        let name = match &typing.source {
            TypeSource::Absent => None,
            TypeSource::Named(own) => Some(own.name().to_owned()),
            TypeSource::SpelledBy(part) => Some(self.child(part)),
            TypeSource::Formed(index) => Some(self.type_form(&self.template.types[*index])),
            TypeSource::Outer => Some("the enclosing type".to_owned()),
        };
        let constant = typing.is_constant.then_some("constant");
        let reference = typing.is_reference.then_some("by reference");
        match &Vec::from_iter([constant, name.as_deref(), reference].into_iter().flatten())[..] {
            [] => String::new(),
            words => format!(" as {}", words.join(" ")),
        }
    }
}
