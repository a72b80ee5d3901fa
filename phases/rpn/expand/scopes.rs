//! The symbol table: what each name means at this point of the walk. In the end it gives the
//! file's tables of scopes and identifiers.

use std::collections::{HashMap, HashSet};
use std::ptr;

use smol_str::{SmolStr, format_smolstr};

use super::functions::Function;
use base::files::Token;
use base::files::rpn::{self, Identifier, Mode, Origin};
use base::source::names::{did_you_mean, key, quoted};
use base::source::{Diagnostic, limits};
use base::words::Type;

#[derive(Default)]
pub(super) struct Scopes<'a> {
    /// The rows of the identifiers table.
    pub variables: Vec<Variable>,
    /// Every scope so far, the program's first.
    scopes: Vec<Scope>,
    pub current: usize,
    /// The meanings of each visible name, innermost last.
    bindings: HashMap<SmolStr, Vec<Binding<'a>>>,
    ignores_case: bool,
    suggestions: usize,
}

pub(super) struct Variable {
    /// It lacks the name of its scope.
    pub row: Identifier,
    /// The first store decides its type.
    pub is_untyped: bool,
    scope: usize,
}

#[derive(Default)]
struct Scope {
    parent: usize,
    function: Option<SmolStr>,
    /// The keys of its bindings.
    keys: Vec<SmolStr>,
    has_variables: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Binding<'a> {
    pub meaning: Meaning<'a>,
    /// Absent for a name that the program did not declare itself.
    pub token: Option<&'a Token>,
    scope: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Meaning<'a> {
    Variable(usize),
    Constant(usize),
    Function(Function<'a>),
    /// Declared twice, and reported. It fits every use.
    Disputed,
}

impl<'a> Scopes<'a> {
    pub fn new(ignores_case: bool) -> Self {
        Self {
            scopes: vec![Scope::default()],
            ignores_case,
            ..Self::default()
        }
    }

    /// Opens the scope of a function, or of a block.
    pub fn open(&mut self, function: Option<SmolStr>) {
        let parent = std::mem::replace(&mut self.current, self.scopes.len());
        self.scopes.push(Scope {
            parent,
            function,
            ..Scope::default()
        });
    }

    pub fn close(&mut self) {
        let scope = &mut self.scopes[self.current];
        for key in scope.keys.drain(..) {
            self.bindings.get_mut(&key).and_then(Vec::pop);
        }
        self.current = scope.parent;
    }

    /// A row that no name leads to yet.
    pub fn add_variable(&mut self, name: SmolStr, kind: Option<Type>, mode: Mode) -> usize {
        let scope = self.current;
        self.scopes[scope].has_variables = true;
        let mut row = Identifier::new(name, kind.unwrap_or(Type::Any).name());
        row.mode = mode;
        self.variables.push(Variable {
            row,
            is_untyped: kind.is_none(),
            scope,
        });
        self.variables.len() - 1
    }

    /// As [`add_variable`](Self::add_variable), for a name that stands in the program.
    pub fn add_written(&mut self, name: &Token, kind: Option<Type>, mode: Mode) -> usize {
        let row = self.add_variable(name.text.clone(), kind, mode);
        self.variables[row].row.origin = Origin(name.position());
        row
    }

    /// A variable that the program starts with, and may declare again.
    pub fn predefine(&mut self, name: &str) -> usize {
        let row = self.add_variable(name.into(), Some(Type::Any), Mode::Variable);
        self.bind(name, None, Meaning::Variable(row));
        row
    }

    pub fn declare(&mut self, name: &'a Token, meaning: Meaning<'a>) -> Result<(), Diagnostic> {
        let Some(other) = (self.declaration_here(name)).filter(|&it| !ptr::eq(it, name)) else {
            self.bind(name.text(), Some(name), meaning);
            return Ok(());
        };
        // Functions are declared ahead of their place, so neither meaning is surely the first.
        if let Some(Meaning::Function(_)) = self.get(name.text()).map(|binding| binding.meaning) {
            let first = std::cmp::min_by_key(other, name, |token| token.position());
            self.bind(name.text(), Some(first), Meaning::Disputed);
        }
        Err(twice("duplicate-name", "", "declared", [other, name]))
    }

    pub fn is_declared_by(&self, name: &Token) -> bool {
        self.declaration_here(name)
            .is_some_and(|other| ptr::eq(other, name))
    }

    fn declaration_here(&self, name: &Token) -> Option<&'a Token> {
        let binding = self.get(&name.text)?;
        binding.token.filter(|_| binding.scope == self.current)
    }

    fn bind(&mut self, name: &str, token: Option<&'a Token>, meaning: Meaning<'a>) {
        let (key, scope) = (self.key(name), self.current);
        self.scopes[scope].keys.push(key.clone());
        self.bindings.entry(key).or_default().push(Binding {
            meaning,
            token,
            scope,
        });
    }

    /// What two spellings of one name share.
    pub fn key(&self, name: &str) -> SmolStr {
        key(name, self.ignores_case)
    }

    pub fn get(&self, name: &str) -> Option<Binding<'a>> {
        self.bindings.get(&self.key(name))?.last().copied()
    }

    /// The error has no position yet.
    pub fn find(&mut self, name: &str) -> Result<Binding<'a>, Diagnostic> {
        self.get(name).ok_or_else(|| {
            self.suggestions += 1;
            let hint = if self.bindings.contains_key(&self.key(name)) {
                Some("it was declared in a scope that has ended".to_owned())
            } else if self.suggestions <= limits::SUGGESTIONS {
                let visible = self.bindings.iter().filter_map(|(key, found)| {
                    Some(found.last()?.token.map_or(key.as_str(), Token::text))
                });
                did_you_mean(name, visible)
            } else {
                None
            };
            let message = format!("{} is not declared", quoted(name));
            Diagnostic::new("undeclared-name", message).maybe_hint(hint)
        })
    }

    /// The scopes table, and for each scope its row or that of the nearest one around it.
    ///
    /// A block that declares nothing has no row.
    pub fn table(&self) -> (Vec<rpn::Scope>, Vec<usize>) {
        let program = SmolStr::new_static("program");
        let mut taken = HashSet::from([program.clone()]);
        let mut table = vec![rpn::Scope {
            name: program,
            level: 0,
            parent: None,
        }];
        let mut rows = vec![0];
        for scope in &self.scopes[1..] {
            let (outer, row) = (rows[scope.parent], table.len());
            if !scope.has_variables && scope.function.is_none() {
                rows.push(outer);
                continue;
            }
            let name = match &scope.function {
                Some(name) if taken.insert(name.clone()) => name.clone(),
                name => format_smolstr!("{}#{row}", name.as_deref().unwrap_or("block")),
            };
            let (level, parent) = (table[outer].level + 1, Some(table[outer].name.clone()));
            table.push(rpn::Scope {
                name,
                level,
                parent,
            });
            rows.push(row);
        }
        (table, rows)
    }

    /// The identifiers table, given what [`table`](Self::table) gave.
    pub fn identifiers(&self, table: &[rpn::Scope], rows: &[usize]) -> Vec<Identifier> {
        let identifier = |variable: &Variable| Identifier {
            scope: (variable.scope > 0).then(|| table[rows[variable.scope]].name.clone()),
            ..variable.row.clone()
        };
        self.variables.iter().map(identifier).collect()
    }
}

/// The fault of a name or a label that stands in two places. It is shown at the later one.
pub(super) fn twice(code: &str, noun: &str, verb: &str, mut tokens: [&Token; 2]) -> Diagnostic {
    tokens.sort_by_key(|token| token.position());
    let [first, second] = tokens;
    let message = format!("{noun}{} is {verb} twice", quoted(second.text()));
    let fault = Diagnostic::new(code, message).at(second.span());
    noting(fault, Some(first), format!("first {verb} here"))
}

/// Adds a note at another token, if there is one and it has a position.
pub(super) fn noting(
    fault: Diagnostic,
    token: Option<&Token>,
    note: impl Into<String>,
) -> Diagnostic {
    match token.filter(|token| token.position().is_known()) {
        Some(token) => fault.note_at(token.span(), note),
        None => fault,
    }
}
