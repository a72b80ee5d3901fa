//! Expands the template of each node of a tree into code.

use std::collections::HashSet;

use super::Draft;
use super::code::{Code, LabelId};
use super::productions::{Productions, start_of};
use super::scopes::Scopes;
use crate::files::{Branch, Node, RpnFile, Token};
use crate::language::template::{Child, Piece, Template, Templates, TypeSource};
use crate::language::{Language, Settings};
use crate::source::names::quoted;
use crate::source::{Diagnostic, Position, limits};
use crate::words::{Address, Type, Word};

/// The error is a fault after which nothing can be translated.
pub(super) fn expand(
    root: &Node,
    language: &Language,
    templates: &Templates,
) -> Result<Draft, Diagnostic> {
    let mut expander = Expander {
        settings: &language.settings,
        templates,
        productions: Productions::new(language),
        code: Code::default(),
        scopes: Scopes::default(),
        faults: Vec::new(),
        reported: HashSet::new(),
        work: 0,
    };
    expander.node(root)?;
    let Expander {
        code,
        scopes,
        faults,
        reported,
        ..
    } = expander;
    let file = RpnFile {
        identifiers: scopes.identifiers,
        ..code.finish()
    };
    Ok(Draft {
        file,
        faults,
        reported,
    })
}

struct Expander<'a> {
    settings: &'a Settings,
    templates: &'a Templates,
    productions: Productions<'a>,
    code: Code,
    scopes: Scopes<'a>,
    faults: Vec<Diagnostic>,
    reported: HashSet<Address>,
    /// Nodes and pieces expanded so far.
    work: usize,
}

/// One use of a template.
#[derive(Clone, Copy)]
struct Instance<'a, 'b> {
    branch: &'a Branch,
    template: &'a Template,
    labels: &'b [LabelId],
    /// What `$` stands for.
    item: Option<&'a Node>,
}

impl<'a> Instance<'a, '_> {
    fn child(&self, child: Child) -> &'a Node {
        match (child, self.item) {
            (Child::Numbered(index), _) => &self.branch.children[index],
            (Child::Item, Some(item)) => item,
            (Child::Item, None) => unreachable!("the reader allows `$` only inside `[ ]`"),
        }
    }

    /// Where the template's own words come from: the first token that it does not
    /// mention, which is its operator or keyword.
    fn position(&self) -> Position {
        let children = self.branch.children.iter().zip(&self.template.mentions);
        let mut unmentioned = children.filter(|(_, is_mentioned)| !**is_mentioned);
        let keyword = unmentioned.find_map(|(child, _)| child.token());
        keyword.map_or_else(|| start_of(self.branch).start, Token::position)
    }
}

impl<'a> Expander<'a> {
    fn node(&mut self, node: &'a Node) -> Result<(), Diagnostic> {
        let branch = match node {
            Node::Leaf(token) => {
                self.operand(token);
                return Ok(());
            }
            Node::Branch(branch) => branch,
        };
        self.charge(branch)?;
        limits::descend(|| {
            let Some(template) = self.template_of(branch)? else {
                return branch
                    .children
                    .iter()
                    .try_for_each(|child| self.node(child));
            };
            let labels: Vec<LabelId> = template
                .labels
                .iter()
                .map(|_| self.code.fresh_label())
                .collect();
            self.pieces(
                &template.pieces,
                Instance {
                    branch,
                    template,
                    labels: &labels,
                    item: None,
                },
            )?;
            self.code.list(labels);
            Ok(())
        })
    }

    fn pieces(
        &mut self,
        pieces: &'a [Piece],
        instance: Instance<'a, '_>,
    ) -> Result<(), Diagnostic> {
        for piece in pieces {
            self.charge(instance.branch)?;
            match piece {
                Piece::Code(child) => self.child(instance.child(*child))?,
                Piece::Unary(child) => {
                    let token = self.spelling(instance.child(*child), instance.branch)?;
                    self.spelled_word("u", token)?;
                }
                Piece::Each(list, body) => {
                    for item in self.items(instance.child(*list)) {
                        self.pieces(
                            body,
                            Instance {
                                item: Some(item),
                                ..instance
                            },
                        )?;
                    }
                }
                Piece::Label(label) => self
                    .code
                    .label(instance.labels[*label], instance.position()),
                Piece::Place(label) => self.code.place(instance.labels[*label]),
                Piece::Word(word) => self.code.word(*word, instance.position()),
                Piece::Constant(text, kind) => {
                    let position = instance.position();
                    let written = self.code.constant(text, *kind, position);
                    written
                        .map_err(|message| Diagnostic::new("bad-constant", message).at(position))?;
                }
                Piece::Declare(names, kind) => {
                    self.declare(instance.child(*names), kind, instance)?
                }
            }
        }
        Ok(())
    }

    /// `$n`: a child that is only an operator's token stands for that word.
    fn child(&mut self, child: &'a Node) -> Result<(), Diagnostic> {
        match self.lone_token(child)? {
            Some(token) if self.is_punctuation(token) => {
                // A statement such as `skip` is a keyword alone, and has no code.
                let is_keyword =
                    child.token().is_none() && token.text.starts_with(char::is_alphabetic);
                self.spelled_word("", token)
                    .or_else(|fault| if is_keyword { Ok(()) } else { Err(fault) })
            }
            _ => self.node(child),
        }
    }

    /// A name or a constant. Other tokens have no code.
    fn operand(&mut self, token: &'a Token) {
        let address = self.code.here();
        let written = if self.settings.is_name(token.kind()) {
            self.code.variable(token.text(), token.position());
            self.scopes.find(token)
        } else if let Some(&kind) = self.settings.constants.get(token.kind()) {
            let written =
                self.code
                    .constant(self.settings.respell(token.text()), kind, token.position());
            written.map_err(|message| Diagnostic::new("bad-constant", message).at(token.span()))
        } else {
            Ok(())
        };
        if let Err(fault) = written {
            self.faults.push(fault);
            self.reported.insert(address);
        }
    }

    fn spelled_word(&mut self, prefix: &str, token: &Token) -> Result<(), Diagnostic> {
        let name = format!("{prefix}{}", self.settings.respell(token.text()));
        let word = Word::named(&name).ok_or_else(|| {
            Diagnostic::new(
                "unknown-word",
                format!("there is no RPN word {}", quoted(&name)),
            )
            .at(token.span())
            .hint("name the word that it stands for under `spellings` in the language's settings")
        })?;
        self.code.word(word, token.position());
        Ok(())
    }

    fn declare(
        &mut self,
        names: &'a Node,
        kind: &TypeSource,
        instance: Instance<'a, '_>,
    ) -> Result<(), Diagnostic> {
        let kind: Type = match *kind {
            TypeSource::Named(kind) => kind,
            TypeSource::SpelledBy(child) => {
                let token = self.spelling(instance.child(child), instance.branch)?;
                let kind = self.settings.respell(token.text()).parse();
                kind.map_err(|message: String| {
                    Diagnostic::new("unknown-type", message).at(token.span())
                })?
            }
        };
        for name in names
            .leaves()
            .filter(|token| self.settings.is_name(token.kind()))
        {
            self.charge(instance.branch)?;
            self.faults.extend(self.scopes.declare(name, kind).err());
        }
        Ok(())
    }

    /// The items of a list, flat or nested, without its punctuation.
    fn items(&self, list: &'a Node) -> Vec<&'a Node> {
        let (mut items, mut pending) = (Vec::new(), vec![list]);
        while let Some(node) = pending.pop() {
            match node {
                Node::Branch(branch) if branch.rule == list.symbol() => {
                    pending.extend(branch.children.iter().rev())
                }
                Node::Leaf(token) if self.is_punctuation(token) => {}
                item => items.push(item),
            }
        }
        items
    }

    /// The one token of a child that spells an operator or a type.
    fn spelling(&self, child: &'a Node, parent: &Branch) -> Result<&'a Token, Diagnostic> {
        self.lone_token(child)?.ok_or_else(|| {
            let message = format!(
                "the template of `{}` needs {} to be a single token",
                parent.rule,
                quoted(child.symbol())
            );
            Diagnostic::new("bad-template", message).at(start_of(parent))
        })
    }

    /// The token that a node comes down to through single children with no templates.
    fn lone_token(&self, mut node: &'a Node) -> Result<Option<&'a Token>, Diagnostic> {
        while let Node::Branch(branch) = node {
            match (&branch.children[..], self.productions.of(branch)?) {
                ([only], Some(production)) if self.templates.get(production).is_none() => {
                    node = only
                }
                _ => break,
            }
        }
        Ok(node.token())
    }

    fn template_of(&self, branch: &Branch) -> Result<Option<&'a Template>, Diagnostic> {
        Ok(self
            .productions
            .of(branch)?
            .and_then(|production| self.templates.get(production)))
    }

    fn is_punctuation(&self, token: &Token) -> bool {
        !self.settings.is_name(token.kind()) && !self.settings.constants.contains_key(token.kind())
    }

    fn charge(&mut self, branch: &Branch) -> Result<(), Diagnostic> {
        self.work += 1;
        if self.work <= limits::EXPANSION {
            return Ok(());
        }
        let message = format!(
            "the translation is over its limit of {} template pieces",
            limits::EXPANSION
        );
        Err(Diagnostic::new("limit", message)
            .at(start_of(branch))
            .hint("a template that repeats a child doubles the code at each level of nesting"))
    }
}
