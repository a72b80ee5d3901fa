//! A tree goes in; the template of each of its nodes is expanded, and code comes out.
//!
//! This file walks the tree and the pieces. `shapes` reads a child as a list or as one token,
//! `operands` writes names and constants, `declarations`, `functions` and `constructs` expand the
//! pieces of those kinds, and `check` holds the finished code to its types.

mod check;
mod constructs;
mod declarations;
mod functions;
mod operands;
mod scopes;
mod shapes;

use super::Translation;
use super::code::{Code, Mark};
use super::productions::{Productions, start_of};
use base::files::rpn::ItemKind;
use base::files::{Branch, Node, RpnFile, Token};
use base::source::names::quoted;
use base::source::{Diagnostic, Position, Span, limits};
use base::words::{Builtin, Word};
use check::Watch;
use constructs::Construct;
use declarations::Declared;
use functions::{Body, Function};
use language::template::{Child, Each, Piece, Template, Templates};
use language::{Language, Settings};
use scopes::Scopes;

/// The error is a fault after which nothing can be translated.
type Expanded<T = ()> = Result<T, Diagnostic>;

pub(super) fn expand(root: &Node, language: &Language, templates: &Templates) -> Translation {
    let pass = |foreseen| Expander::run(root, language, templates, foreseen).map_err(|it| vec![it]);
    let mut expander = pass(Vec::new())?;
    // A call may come before its function, so a second pass starts with all that the first met.
    if !expander.functions.is_empty() {
        let functions = std::mem::take(&mut expander.functions);
        drop(expander);
        expander = pass(functions)?;
    }
    expander.finish(root)
}

struct Expander<'a> {
    language: &'a Language,
    settings: &'a Settings,
    templates: &'a Templates,
    productions: Productions<'a>,
    code: Code,
    /// A file of just the language's settings, which say how its numbers are spelled.
    blank: RpnFile,
    scopes: Scopes<'a>,
    /// The nodes being expanded that have labels or hidden variables, outermost first.
    constructs: Vec<Construct<'a>>,
    /// What `^` stands for.
    handed_down: Option<Declared<'a>>,
    /// The functions met so far.
    functions: Vec<Function<'a>>,
    /// Those that the first pass met, in the order of their scopes.
    foreseen: Vec<Function<'a>>,
    /// The function being expanded, or the main code.
    body: Body<'a>,
    faults: Vec<Diagnostic>,
    /// Items that can be judged only when the code is whole.
    watched: Vec<(Mark, Watch<'a>)>,
    /// Nodes and pieces expanded so far.
    work: usize,
    /// The most that may be. The nodes of `uncounted` raise it when it is first reached.
    work_limit: usize,
    uncounted: Option<&'a Node>,
}

/// One use of a template.
#[derive(Clone, Copy)]
struct Instance<'a> {
    branch: &'a Branch,
    template: &'a Template,
    /// Its place in [`Expander::constructs`], if it has labels or hidden variables.
    construct: usize,
    /// What `$` stands for.
    item: Option<&'a Node>,
}

impl<'a> Instance<'a> {
    fn child(&self, child: Child) -> &'a Node {
        match (child, self.item) {
            (Child::Numbered(index), _) => &self.branch.children[index],
            (Child::Item, Some(item)) => item,
            (Child::Item, None) => unreachable!("the reader allows `$` only inside `[ ]`"),
        }
    }

    /// The first token that the template does not mention, which is its operator or keyword.
    fn keyword(&self) -> Option<&'a Token> {
        let children = self.branch.children.iter().zip(&self.template.mentions);
        let mut unmentioned = children.filter(|(_, is_mentioned)| !**is_mentioned);
        unmentioned.find_map(|(child, _)| child.token())
    }

    /// What a message calls the construct.
    fn name(&self) -> String {
        quoted(
            self.keyword()
                .map_or(&*self.branch.rule, |token| &token.text),
        )
    }

    fn span(&self) -> Span {
        self.keyword()
            .map_or_else(|| start_of(self.branch), Token::span)
    }

    /// Where the template's own words come from.
    fn position(&self) -> Position {
        self.keyword()
            .map_or_else(|| start_of(self.branch).start, Token::position)
    }
}

impl<'a> Expander<'a> {
    fn run(
        root: &'a Node,
        language: &'a Language,
        templates: &'a Templates,
        mut foreseen: Vec<Function<'a>>,
    ) -> Expanded<Self> {
        foreseen.sort_by_key(|function| function.outer_scope);
        let mut expander = Self {
            language,
            settings: &language.settings,
            templates,
            productions: Productions::new(language),
            code: Code::default(),
            blank: RpnFile {
                settings: language.settings.machine.clone(),
                ..RpnFile::default()
            },
            scopes: Scopes::new(language.settings.ignore_case),
            constructs: Vec::new(),
            handed_down: None,
            functions: Vec::new(),
            foreseen,
            body: Body::default(),
            faults: Vec::new(),
            watched: Vec::new(),
            work: 0,
            work_limit: limits::EXPANSION,
            uncounted: Some(root),
        };
        expander.predefine()?;
        expander.foresee_functions();
        expander.node(root)?;
        expander.end_body();
        if !expander.functions.is_empty() {
            expander.code.word(Word::Return, Position::default());
        }
        Ok(expander)
    }

    fn node(&mut self, node: &'a Node) -> Expanded {
        let branch = match node {
            Node::Leaf(token) => {
                self.operand(token);
                return Ok(());
            }
            Node::Branch(branch) => branch,
        };
        self.charge(1, branch)?;
        limits::descend(|| {
            let Some(template) = self.template_of(branch)? else {
                return (branch.children.iter()).try_for_each(|child| self.node(child));
            };
            let instance = Instance {
                branch,
                template,
                construct: self.constructs.len(),
                item: None,
            };
            self.open_construct(template);
            self.pieces(&template.pieces, instance)?;
            self.close_construct(instance);
            Ok(())
        })
    }

    fn pieces(&mut self, pieces: &'a [Piece], instance: Instance<'a>) -> Expanded {
        self.charge(pieces.len(), instance.branch)?;
        limits::descend(|| {
            pieces
                .iter()
                .try_for_each(|piece| self.piece(piece, instance))
        })
    }

    fn piece(&mut self, piece: &'a Piece, instance: Instance<'a>) -> Expanded {
        match piece {
            Piece::Code(child) => self.child(instance.child(*child))?,
            Piece::Unary(child) => {
                let token = self.spelling(instance.child(*child), instance.branch)?;
                self.unary_word(token)?;
            }
            Piece::Text(child) => self.text(instance.child(*child), instance)?,
            Piece::Same(opening, closing) => {
                self.same(instance.child(*opening), instance.child(*closing));
            }
            Piece::Each(each) => self.each(each, instance)?,
            Piece::Label(label) => self.label(label, instance)?,
            Piece::Place(label) => self.place(label, instance)?,
            Piece::Temporary(index) => {
                self.temporary(instance.construct, *index, instance.position());
            }
            Piece::OuterTemporary(name) => self.outer_temporary(name, instance)?,
            Piece::Word(Word::Drop) if self.forget_missing_value() => {}
            Piece::Word(word) => self.code.word(*word, instance.position()),
            Piece::Builtin(word) => {
                (self.code).named(ItemKind::Operator, word.name(), instance.position());
            }
            Piece::Constant(constant) => self.constant(constant, instance.position())?,
            Piece::Declare(declaration, names, typing) => {
                self.declare(*declaration, instance.child(*names), *typing, instance)?;
            }
            Piece::Typed(typing, body) => {
                let declared = self.declared(*typing, instance)?;
                let outer = self.handed_down.replace(declared);
                self.pieces(body, instance)?;
                self.handed_down = outer;
            }
            Piece::Scope(body) => {
                self.scopes.open(None);
                self.foresee_functions();
                self.pieces(body, instance)?;
                self.scopes.close();
            }
            Piece::Function(name, typing, body) => {
                self.function(instance.child(*name), *typing, body, instance)?;
            }
            Piece::Call(callee, arguments) => self.call(callee, arguments, instance)?,
            Piece::Return(value) => self.leave(*value, instance)?,
            Piece::Result => self.result(instance),
        }
        Ok(())
    }

    /// `$n`: a child that is only an operator's token stands for that word.
    fn child(&mut self, child: &'a Node) -> Expanded {
        match self.lone_token(child)? {
            Some(token) if self.is_punctuation(token) => {
                // A statement such as `skip` or `;` is a token alone, and has no code.
                let is_statement = child.token().is_none()
                    && (token.text.starts_with(char::is_alphabetic) || token.text == ";");
                self.spelled_word("", token)
                    .or_else(|fault| if is_statement { Ok(()) } else { Err(fault) })
            }
            _ => self.node(child),
        }
    }

    fn each(&mut self, each: &'a Each, instance: Instance<'a>) -> Expanded {
        for item in self.items(instance.child(each.list))? {
            self.charge(1, instance.branch)?;
            self.renew(each, instance);
            let item = Some(item);
            self.pieces(&each.body, Instance { item, ..instance })?;
        }
        Ok(())
    }

    /// `u$n`. A word such as `not` is unary as it is.
    fn unary_word(&mut self, token: &Token) -> Expanded {
        let word = Word::named(&self.respelled(token.text()));
        let is_unary = word.is_some_and(|word| word.operands().len() == 1);
        self.spelled_word(if is_unary { "" } else { "u" }, token)
    }

    fn spelled_word(&mut self, prefix: &str, token: &Token) -> Expanded {
        let name = format!("{prefix}{}", self.respelled(token.text()));
        if Word::named(&name).is_none() && Builtin::named(&name).is_none() {
            let message = format!("there is no RPN word {}", quoted(&name));
            return Err(Diagnostic::new("unknown-word", message)
                .at(token.span())
                .hint(
                    "name the word that it stands for under `spellings` in the language's settings",
                ));
        }
        self.code.named(ItemKind::Operator, &name, token.position());
        Ok(())
    }

    fn charge(&mut self, work: usize, branch: &Branch) -> Expanded {
        /// A fault takes the memory of about this many items.
        const FAULT_WEIGHT: usize = 10;
        self.work += work;
        let spent = self.work + self.faults.len() * FAULT_WEIGHT;
        if let Some(root) = self.uncounted.take_if(|_| spent > limits::EXPANSION) {
            self.work_limit += root.walk().count() * limits::EXPANSION_PER_NODE;
        }
        if spent <= self.work_limit {
            return Ok(());
        }
        let message = format!(
            "the translation is over its limit of {} template pieces",
            self.work_limit
        );
        Err(Diagnostic::new("limit", message)
            .at(start_of(branch))
            .hint("a template that repeats a child doubles the code at each level of nesting"))
    }
}
