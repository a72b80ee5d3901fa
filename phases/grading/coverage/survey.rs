//! Tells which goals a program meets: by looking at it, or by running it again with a part broken.

use std::collections::BTreeMap;
use std::io;
use std::ops::Range;

use cfgrammar::{PIdx, Symbol};

use super::Goal;
use super::mutants::{self, Mutant};
use crate::hunt::{Comment, Trial, comments};
use base::files::rpn::{Division, ItemKind, Truth};
use base::files::{Node, RpnFile, RunFile, Token};
use base::source::{Diagnostic, Phase, Source, limits};
use exec::Options;
use language::Language;
use language::template::Piece;
use pipeline::Compiled;
use rpn::Productions;

/// Operators whose chains have one value, however they are grouped.
const ASSOCIATIVE: [&str; 6] = ["+", "*", "and", "or", "&&", "||"];

pub(crate) struct Survey<'a> {
    pub language: &'a Language,
    pub comments: Vec<Comment>,
    productions: Productions<'a>,
    /// For each production, those of its template.
    mutants: Vec<Vec<Mutant>>,
    /// The spellings in lower case of each kind of token. A kind that has many has none here.
    spellings: BTreeMap<&'a str, Vec<String>>,
}

/// A program, with what our phases make of it.
pub(crate) struct Specimen {
    pub trial: Trial,
    pub compiled: Compiled,
    pub run: RunFile,
}

/// Where a program may meet a goal.
#[derive(Clone, Default)]
pub(crate) struct Site {
    pub tokens: Range<usize>,
    pub production: Option<PIdx<u32>>,
}

type Sites = Vec<(Goal, Site)>;

impl Specimen {
    pub fn fault(&self) -> Option<&Diagnostic> {
        self.run.header.errors.first()
    }

    pub fn tokens(&self) -> &[Token] {
        self.compiled.tokens.tokens()
    }
}

impl<'a> Survey<'a> {
    pub fn new(language: &'a Language) -> Self {
        let settings = &language.settings;
        let templates = (language.templates.as_ref()).filter(|_| settings.translator.is_none());
        let mutants = |production| Some(mutants::of_template(templates?, production));
        let filtered = settings.filter.map_or(&[][..], |it| it.consumed_tokens);
        let kinds = (language.lexicon.rules.iter()).filter_map(|rule| rule.kind.as_deref());
        let spellings = |kind| language.spellings(kind).into_iter().map(str::to_lowercase);
        Self {
            language,
            comments: comments(language),
            productions: Productions::new(language),
            mutants: (language.syntax.grammar.iter_pidxs())
                .map(|production| mutants(production).unwrap_or_default())
                .collect(),
            spellings: kinds
                .filter(|kind| !settings.errors.contains_key(*kind) && !filtered.contains(kind))
                .map(|kind| (kind, spellings(kind).collect()))
                .collect(),
        }
    }

    /// The goals that can be read off the language's files. Programs bring up more.
    pub fn goals(&self) -> impl Iterator<Item = Goal> {
        let grammar = &self.language.syntax.grammar;
        let mut goals = Vec::from(Phase::ALL.map(Goal::Rejection));
        for production in grammar
            .iter_pidxs()
            .filter(|&it| it != grammar.start_prod())
        {
            goals.push(Goal::Production(production));
            goals.extend(self.template_goals(production));
        }
        for (&kind, spellings) in &self.spellings {
            let texts = spellings.iter().cloned().map(Some);
            let texts = texts.chain(spellings.is_empty().then_some(None));
            goals.extend(texts.map(|text| Goal::Token(kind.into(), text)));
        }
        goals.extend((self.comments.iter()).map(|comment| Goal::Comment(comment.opening.clone())));
        goals.into_iter()
    }

    /// Whether some program is bound to meet the goal, in a language with no useless parts.
    pub fn is_essential(&self, goal: &Goal) -> bool {
        !matches!(*goal, Goal::Template(production, number) if !self.mutant(production, number).is_gross)
    }

    pub fn is_turn_of_loop(&self, goal: &Goal) -> bool {
        matches!(*goal, Goal::Template(production, number) if self.mutant(production, number).stops_loop)
    }

    pub fn declares_constant(&self, goal: &Goal) -> bool {
        let (Goal::Production(production), Some(templates)) = (goal, &self.language.templates)
        else {
            return false;
        };
        let mut pieces = templates
            .get(*production)
            .into_iter()
            .flat_map(|it| it.walk());
        pieces.any(|it| matches!(it, Piece::Declare(.., typing) | Piece::Bind(_, typing) | Piece::Typed(typing, _) if typing.is_constant))
    }

    pub(super) fn mutant(&self, production: PIdx<u32>, number: usize) -> &Mutant {
        &self.mutants[usize::from(production)][number]
    }

    pub fn keywords(&self) -> impl Iterator<Item = &String> {
        let is_word = |text: &&String| text.len() > 1 && text.chars().all(char::is_alphabetic);
        self.spellings.values().flatten().filter(is_word)
    }

    pub fn examine(&self, trial: &Trial, steps: u64) -> Option<Specimen> {
        let source = Source::new("", &trial.text);
        let tokens = pipeline::lex(&source, self.language);
        let tree = parse::parse(&tokens, self.language);
        // A language that has no templates yet can still be lexed and parsed.
        let rpn = pipeline::rpn(&tree, self.language).unwrap_or_else(|_| RpnFile {
            header: tree.header.clone(),
            ..RpnFile::default()
        });
        Some(Specimen {
            run: run(&rpn, trial, steps)?,
            compiled: Compiled { tokens, tree, rpn },
            trial: trial.clone(),
        })
    }

    /// The goals of its tokens, its tree and its code that a program may meet.
    pub fn sites(&self, specimen: &Specimen) -> Sites {
        let mut sites = Sites::new();
        let mut owners = vec![Site::default(); specimen.tokens().len()];
        if let Some(root) = &specimen.compiled.tree.tree {
            self.visit(root, 0, &mut sites, &mut owners);
        }
        for (token, site) in specimen.tokens().iter().zip(&owners) {
            sites.push((self.token_goal(token), site.clone()));
        }
        let rpn = &specimen.compiled.rpn;
        for (address, at) in self.operators(specimen) {
            let (sign, word) = (&specimen.tokens()[at].text, &rpn.code[address].word);
            let rivals = mutants::rivals(word).iter().map(|by| Goal::Operator {
                sign: sign.to_lowercase().into(),
                word: word.clone(),
                by,
            });
            let setting = match word.as_str() {
                "/" => Some(Goal::Division),
                "JF" if rpn.settings.truth == Truth::Positive => Some(Goal::Truth),
                _ => None,
            };
            sites.extend(rivals.chain(setting).map(|goal| (goal, owners[at].clone())));
        }
        sites
    }

    pub fn meets(&self, specimen: &Specimen, goal: &Goal) -> bool {
        let Compiled { tree, rpn, .. } = &specimen.compiled;
        let (tokens, fault) = (specimen.tokens(), specimen.fault());
        let phase = fault.and_then(|fault| fault.phase);
        let is_noticed = |edit: &dyn Fn(&mut RpnFile)| {
            let mut broken = rpn.clone();
            edit(&mut broken);
            // A word that does not fit its operands is no test of the output.
            let run = rerun(&broken, specimen).filter(|run| run.steps > 0);
            run.is_some_and(|run| differ(&run, &specimen.run))
        };
        match goal {
            Goal::Rejection(wanted) => {
                phase == Some(*wanted) && self.error_goal(specimen).is_some()
            }
            Goal::Error(..) => self.error_goal(specimen).as_ref() == Some(goal),
            _ if phase == Some(Phase::Lex) => false,
            Goal::Token(kind, _) => {
                (tokens.iter()).any(|token| token.kind == *kind && self.token_goal(token) == *goal)
            }
            Goal::Comment(opening) => {
                let count = |text: &str| text.to_lowercase().matches(opening).count();
                count(&specimen.trial.text) > tokens.iter().map(|it| count(&it.text)).sum()
            }
            Goal::KeywordInName => tokens.iter().any(|token| {
                let begins = |keyword: &String| token.text.to_lowercase().starts_with(keyword);
                self.language.settings.is_name(&token.kind) && self.keywords().any(begins)
            }),
            Goal::Production(production) => self.uses(specimen, *production),
            _ if !rpn.header.errors.is_empty() => false,
            Goal::Template(production, number) => {
                let templates = &self.mutant(*production, *number).templates;
                let root = tree
                    .tree
                    .as_ref()
                    .filter(|_| self.uses(specimen, *production));
                root.is_some_and(|root| {
                    let broken = rpn::by_templates(root, self.language, templates);
                    let run = broken.and_then(|broken| rerun(&broken, specimen));
                    run.is_none_or(|run| differ(&run, &specimen.run))
                })
            }
            Goal::Operator { sign, word, by } => {
                let mut places = self.operators(specimen);
                places.retain(|&(address, at)| {
                    rpn.code[address].word == *word && tokens[at].text.to_lowercase() == *sign
                });
                !places.is_empty()
                    && is_noticed(&|broken| {
                        for &(address, _) in &places {
                            broken.code[address].word = (*by).into();
                        }
                    })
            }
            Goal::Division => is_noticed(&|broken| {
                broken.settings.division = match broken.settings.division {
                    Division::Truncate => Division::Floor,
                    _ => Division::Truncate,
                };
            }),
            Goal::Truth => is_noticed(&|broken| broken.settings.truth = Truth::default()),
            Goal::Associativity(_) | Goal::Precedence(..) => (self.sites(specimen).iter())
                .any(|(own, site)| own == goal && self.needs_no_brackets(specimen, &site.tokens)),
        }
    }

    /// `None` also for a run that a limit ends, since limits are ours and not the language's.
    pub fn error_goal(&self, specimen: &Specimen) -> Option<Goal> {
        let is_ours = |code: &str| code.ends_with("limit") || code == "no-files";
        let fault = specimen.fault().filter(|fault| !is_ours(&fault.code))?;
        let mut own = self.language.settings.errors.iter();
        let own = own.find(|(_, message)| **message == fault.message);
        let name = own.map_or(&fault.code, |(kind, _)| kind);
        Some(Goal::Error(fault.phase?, name.clone()))
    }

    /// Whether the program goes wrong if `range` is put in brackets. In a language that has none,
    /// it does.
    fn needs_no_brackets(&self, specimen: &Specimen, range: &Range<usize>) -> bool {
        let mut tokens = specimen.compiled.tokens.clone();
        let brackets = pipeline::lex(&Source::new("", "()"), self.language).tokens;
        let Ok([opening, closing]) = <[Token; 2]>::try_from(brackets) else {
            return true;
        };
        tokens.tokens.insert(range.end, closing);
        tokens.tokens.insert(range.start, opening);
        let code = pipeline::rpn(&parse::parse(&tokens, self.language), self.language);
        let run = code.ok().and_then(|code| rerun(&code, specimen));
        run.is_none_or(|run| differ(&run, &specimen.run))
    }

    /// The address of each word that comes from a keyword or a sign, with that token's number.
    fn operators(&self, specimen: &Specimen) -> Vec<(usize, usize)> {
        let tokens = specimen.tokens();
        let items = specimen.compiled.rpn.code.iter().enumerate();
        let words = items.filter(|(_, item)| item.kind == ItemKind::Operator);
        words
            .filter_map(|(address, item)| {
                let at = tokens.binary_search_by_key(&item.position(), Token::position);
                Some((address, at.ok().filter(|&at| self.is_closed(&tokens[at]))?))
            })
            .collect()
    }

    fn is_closed(&self, token: &Token) -> bool {
        (self.spellings.get(token.kind())).is_some_and(|spellings| !spellings.is_empty())
    }

    fn token_goal(&self, token: &Token) -> Goal {
        let text = self.is_closed(token).then(|| token.text.to_lowercase());
        Goal::Token(token.kind.clone(), text)
    }

    fn template_goals(&self, production: PIdx<u32>) -> impl Iterator<Item = Goal> + use<> {
        let count = self.mutants[usize::from(production)].len();
        (0..count).map(move |number| Goal::Template(production, number))
    }

    fn uses(&self, specimen: &Specimen, production: PIdx<u32>) -> bool {
        let grammar = &self.language.syntax.grammar;
        let rule = grammar.rule_name_str(grammar.prod_to_rule(production));
        let mut nodes = specimen.compiled.tree.tree.iter().flat_map(Node::walk);
        nodes.any(|(_, node)| node.symbol() == rule && self.used_by(node).contains(&production))
    }

    /// The node's production. A list that is written flat may have several.
    fn used_by(&self, node: &Node) -> Vec<PIdx<u32>> {
        let Node::Branch(branch) = node else {
            return Vec::new();
        };
        let grammar = &self.language.syntax.grammar;
        let (Ok(None), Some(rule)) = (self.productions.of(branch), grammar.rule_idx(&branch.rule))
        else {
            return self.productions.of(branch).into_iter().flatten().collect();
        };
        let is_shown = |production: &PIdx<u32>| {
            let names = (grammar.prod(*production).iter()).filter_map(|symbol| match *symbol {
                Symbol::Rule(own) if own == rule => None,
                Symbol::Rule(other) => Some(grammar.rule_name_str(other)),
                Symbol::Token(token) => grammar.token_name(token),
            });
            let names: Vec<&str> = names.collect();
            let is_same = |run: &[Node]| run.iter().map(Node::symbol).eq(names.iter().copied());
            names.is_empty() || branch.children.windows(names.len()).any(is_same)
        };
        (grammar.rule_to_prods(rule).iter().copied())
            .filter(is_shown)
            .collect()
    }

    /// Adds the sites of a node that starts at the token `start`, and returns where it ends. The
    /// owner of a token is the smallest phrase that holds more than that token.
    fn visit(&self, node: &Node, start: usize, sites: &mut Sites, owners: &mut [Site]) -> usize {
        let mut end = start + usize::from(node.token().is_some());
        let mut bounds = vec![start];
        for child in node.children() {
            end = limits::descend(|| self.visit(child, end, sites, owners));
            bounds.push(end);
        }
        let used = self.used_by(node);
        let site = |tokens, production| Site { tokens, production };
        for &production in &used {
            let goals = self
                .template_goals(production)
                .chain([Goal::Production(production)]);
            sites.extend(goals.map(|goal| (goal, site(start..end, Some(production)))));
        }
        for part in bounds
            .windows(2)
            .filter(|part| part[1] - part[0] == 1 && end - start > 1)
        {
            owners[part[0]] = site(start..end, used.first().copied());
        }
        // The site of a grouping is what the other grouping would put in brackets.
        if let Some((left, sign, right)) = self.infix(node) {
            let is_ordered = !ASSOCIATIVE.contains(&self.language.settings.respell(&sign.text));
            let chain = || Goal::Associativity(sign.text.clone());
            if let Some((first, inner, _)) = self.infix(left.past_chains())
                && inner.text == sign.text
                && is_ordered
            {
                sites.push((chain(), site(start + first.leaves().count() + 1..end, None)));
            }
            if let Some((middle, inner, _)) = self.infix(right.past_chains()) {
                let goal = match inner.kind == sign.kind {
                    true => is_ordered.then(chain),
                    false => Some(Goal::Precedence(sign.kind.clone(), inner.kind.clone())),
                };
                let other = start..bounds[2] + middle.leaves().count();
                sites.extend(goal.map(|goal| (goal, site(other, None))));
            }
        }
        end
    }

    /// The parts of `a - b`, which has a template, unlike `a, b`.
    fn infix<'n>(&self, node: &'n Node) -> Option<(&'n Node, &'n Token, &'n Node)> {
        let [left @ Node::Branch(_), sign, right @ Node::Branch(_)] = node.children() else {
            return None;
        };
        let sign = sign
            .past_chains()
            .token()
            .filter(|sign| self.is_closed(sign))?;
        let has_mutants = |&production: &PIdx<u32>| self.template_goals(production).count() > 0;
        (self.used_by(node).iter().any(has_mutants)).then_some((left, sign, right))
    }
}

fn run(code: &RpnFile, trial: &Trial, steps: u64) -> Option<RunFile> {
    let options = Options::default()
        .max_steps(steps)
        .max_memory(limits::ANSWER_MEMORY)
        .no_files(true);
    pipeline::exec(code, &mut trial.input.as_slice(), &mut io::sink(), &options).ok()
}

/// A mutant that runs much longer than the original counts as an endless loop.
fn rerun(code: &RpnFile, original: &Specimen) -> Option<RunFile> {
    run(code, &original.trial, 4 * original.run.steps + 200)
}

fn differ(one: &RunFile, other: &RunFile) -> bool {
    one.output.trim_ascii_end() != other.output.trim_ascii_end()
        || one.header.errors.is_empty() != other.header.errors.is_empty()
}
