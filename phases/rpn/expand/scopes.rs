//! The symbol table: what each name means at this point of the walk. In the end it gives the
//! file's tables of scopes and identifiers.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ptr;

use smol_str::{SmolStr, format_smolstr};

use super::foresight::Site;
use super::functions::Function;
use super::groups::Group;
use super::name::Name;
use super::types::SourceType;
use base::files::Token;
use base::files::rpn::{self, Identifier, Mode, Origin};
use base::source::names::{did_you_mean, key, quoted};
use base::source::{Diagnostic, limits};
use language::template::Definition;
use language::{Globals, Settings};

const PROGRAM: usize = 0;
/// The prelude's scope. The program sees its names, though it does not lie inside it.
const LIBRARY: usize = 1;

#[derive(Default)]
pub(super) struct Scopes<'a> {
    /// The rows of the identifiers table.
    pub variables: Vec<Variable<'a>>,
    /// Every scope so far.
    scopes: Vec<Scope<'a>>,
    pub current: usize,
    /// The program's scope, or the library's while the prelude is expanded.
    outermost: usize,
    /// The group that is open directly in the current scope.
    pub group: Option<Group<'a>>,
    /// The meanings of each visible name, innermost last, but for the library's.
    bindings: HashMap<SmolStr, Vec<Binding<'a>>>,
    library: HashMap<SmolStr, Binding<'a>>,
    /// The keys of the library's names that the program does not see.
    pub private: HashSet<SmolStr>,
    /// All of the prelude, of which only what is needed is in `library`.
    pub prelude: &'a [Definition],
    /// The keys of the names that have been declared in the library, and sought there.
    pub declared_in_library: BTreeSet<SmolStr>,
    pub used_in_library: BTreeSet<SmolStr>,
    marks: Vec<SmolStr>,
    ignores_case: bool,
    pub has_late_globals: bool,
    allows_redeclaring: bool,
    suggestions: usize,
}

pub(super) struct Variable<'a> {
    /// It lacks the names of its scope and its type.
    pub row: Identifier,
    /// Absent until the first store decides it.
    pub of: Option<SourceType>,
    pub site: Option<Site<'a>>,
    pub progress: Progress,
    /// For a captured variable, the one whose cell it is.
    original: Option<usize>,
    scope: usize,
}

/// How far the walk has come with a variable's declaration.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Progress {
    /// A global that has only been used.
    Undeclared,
    /// Its group has begun.
    Foreseen,
    Declared,
    /// Its `bind` has been passed.
    Bound,
}

#[derive(Default)]
struct Scope<'a> {
    parent: usize,
    /// That of its function.
    name: Option<SmolStr>,
    /// The function values that it is in, itself included.
    depth: usize,
    outer_group: Option<Group<'a>>,
    /// The keys of its bindings.
    keys: Vec<SmolStr>,
    has_variables: bool,
    is_closed: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Binding<'a> {
    pub meaning: Meaning<'a>,
    /// Absent for a name that the program did not declare itself.
    pub token: Option<&'a Token>,
    scope: usize,
    group: Option<Group<'a>>,
    mark: Option<usize>,
}

#[derive(Clone, Copy)]
pub(super) enum Meaning<'a> {
    Variable(usize),
    Constant(usize),
    Function(Function<'a>),
    /// It has nothing but its mark.
    Mark,
    /// Declared twice, and reported. It fits every use.
    Disputed,
}

impl Meaning<'_> {
    pub fn of(row: usize, is_constant: bool) -> Self {
        match is_constant {
            true => Self::Constant(row),
            false => Self::Variable(row),
        }
    }

    pub fn row(self) -> Option<usize> {
        match self {
            Self::Variable(row) | Self::Constant(row) => Some(row),
            _ => None,
        }
    }
}

impl<'a> Scopes<'a> {
    pub fn new(settings: &Settings) -> Self {
        Self {
            scopes: vec![Scope::default(), Scope::default()],
            ignores_case: settings.ignore_case,
            has_late_globals: settings.globals == Globals::Late,
            allows_redeclaring: settings.redeclare,
            ..Self::default()
        }
    }

    pub fn open_library(&mut self) {
        (self.current, self.outermost) = (LIBRARY, LIBRARY);
    }

    pub fn open_program(&mut self) {
        (self.current, self.outermost) = (PROGRAM, PROGRAM);
    }

    pub fn is_in_library(&self) -> bool {
        self.outermost == LIBRARY
    }

    /// Opens the scope of a function, or of a block.
    pub fn open(&mut self, name: Option<SmolStr>) {
        let parent = std::mem::replace(&mut self.current, self.scopes.len());
        self.scopes.push(Scope {
            parent,
            name,
            depth: self.scopes[parent].depth,
            outer_group: self.group.take(),
            ..Scope::default()
        });
    }

    /// Makes the scope just opened that of a function value.
    pub fn detach(&mut self) {
        self.scopes[self.current].depth += 1;
    }

    pub fn close(&mut self) {
        let scope = &mut self.scopes[self.current];
        for key in scope.keys.drain(..) {
            self.bindings.get_mut(&key).and_then(Vec::pop);
        }
        scope.is_closed = true;
        (self.current, self.group) = (scope.parent, scope.outer_group);
    }

    pub fn is_open(&self, scope: usize) -> bool {
        !self.scopes[scope].is_closed
    }

    /// A row that no name leads to yet.
    pub fn add_variable(&mut self, name: SmolStr, kind: Option<SourceType>, mode: Mode) -> usize {
        let mut row = Identifier::new(name, "");
        row.mode = mode;
        self.variables.push(Variable {
            row,
            of: kind,
            site: None,
            progress: Progress::Declared,
            original: None,
            scope: self.current,
        });
        self.scopes[self.current].has_variables = true;
        self.variables.len() - 1
    }

    /// As [`add_variable`](Self::add_variable), for a name that stands in the program.
    pub fn add_written(
        &mut self,
        name: impl Into<Name<'a>>,
        kind: Option<SourceType>,
        mode: Mode,
    ) -> usize {
        let name = name.into();
        let row = self.add_variable(name.text.into(), kind, mode);
        self.variables[row].row.origin = Origin(name.position());
        self.variables[row].site = Some(name.site);
        row
    }

    /// The row by which the function value of `scope` knows a variable from around it.
    pub fn add_captured(&mut self, original: usize, scope: usize) -> usize {
        let Identifier { name, origin, .. } = self.variables[original].row.clone();
        let row = self.within(scope, |it| {
            it.add_variable(name, Some(SourceType::ANY), Mode::Captured)
        });
        self.variables[row].row.origin = origin;
        self.variables[row].original = Some(original);
        row
    }

    /// A variable of the outermost scope that no declaration has made, and that one may hide.
    pub fn add_global(&mut self, name: &str, progress: Progress) -> usize {
        self.add_undeclared(name, self.outermost, progress)
    }

    /// The library's variable of this name, which is added if there is none.
    pub fn library_variable(&mut self, name: &str) -> usize {
        let known = self.in_library(name).and_then(|it| it.meaning.row());
        known.unwrap_or_else(|| self.add_undeclared(name, LIBRARY, Progress::Bound))
    }

    /// A global that no name leads to.
    pub fn add_hidden_global(&mut self, name: SmolStr) -> usize {
        self.within(LIBRARY, |scopes| {
            scopes.add_variable(name, Some(SourceType::ANY), Mode::Variable)
        })
    }

    fn add_undeclared(&mut self, name: &str, scope: usize, progress: Progress) -> usize {
        self.within(scope, |scopes| {
            let row = scopes.add_variable(name.into(), Some(SourceType::ANY), Mode::Variable);
            scopes.variables[row].progress = progress;
            scopes.bind(name, None, Meaning::Variable(row));
            row
        })
    }

    fn within(&mut self, scope: usize, add: impl FnOnce(&mut Self) -> usize) -> usize {
        let current = std::mem::replace(&mut self.current, scope);
        let row = add(self);
        self.current = current;
        row
    }

    /// Whether there is one such variable for the whole run, which no function value need capture.
    pub fn is_global(&self, row: usize) -> bool {
        let Variable { scope, row, .. } = &self.variables[row];
        *scope <= LIBRARY && row.mode != Mode::Temporary
    }

    /// The number of function values that a variable's declaration is in.
    pub fn depth_of(&self, row: usize) -> usize {
        self.scopes[self.variables[row].scope].depth
    }

    pub fn declares_late_globals(&self) -> bool {
        self.has_late_globals && self.current == self.outermost
    }

    pub fn declare(
        &mut self,
        name: impl Into<Name<'a>>,
        meaning: Meaning<'a>,
    ) -> Result<(), Diagnostic> {
        let Name { text, token, .. } = name.into();
        self.note_declaration(text);
        let may_hide = self.allows_redeclaring || self.declares_late_globals();
        let is_rival = |it: &Binding| !may_hide || it.group.is_some() && it.group == self.group;
        let rival = self.here(text).filter(is_rival);
        let tokens = rival.and_then(|it| it.token).zip(token);
        let Some((other, own)) = tokens.filter(|&(other, own)| !ptr::eq(other, own)) else {
            self.bind(text, token, meaning);
            return Ok(());
        };
        // Functions are declared ahead of their place, so neither meaning is surely the first.
        if let Some(Meaning::Function(_)) = rival.map(|binding| binding.meaning) {
            let first = std::cmp::min_by_key(other, own, |token| token.position());
            self.bind(text, Some(first), Meaning::Disputed);
        }
        Err(twice("duplicate-name", "", "declared", [other, own]))
    }

    /// The variable that a `declare` or a `group` has made for this name's `bind`.
    pub fn awaited(&self, name: Name<'a>) -> Option<usize> {
        let row = self.get(name.text)?.meaning.row()?;
        let Variable { site, progress, .. } = self.variables[row];
        (site == Some(name.site) && progress != Progress::Bound).then_some(row)
    }

    pub fn make_constant(&mut self, name: &str) {
        if let Some(binding) = self.get_mut(name) {
            binding.meaning = (binding.meaning.row()).map_or(binding.meaning, Meaning::Constant);
        }
    }

    /// `mark(NAME, VALUE)`
    pub fn mark(&mut self, name: &str, value: SmolStr) {
        self.note_declaration(name);
        if self.here(name).is_none() {
            self.bind(name, None, Meaning::Mark);
        }
        let mark = self.marks.len();
        self.marks.push(value);
        if let Some(binding) = self.get_mut(name) {
            binding.mark = Some(mark);
        }
    }

    fn note_declaration(&mut self, name: &str) {
        if self.current == LIBRARY {
            self.declared_in_library.insert(self.key(name));
        }
    }

    /// Asks for the prelude's definition of a name, unless something hides it here.
    fn note_use(&mut self, name: &str) {
        if self.leads_to_library(name) {
            self.used_in_library.insert(self.key(name));
        }
    }

    /// Whether the prelude declares a name, though this program may not need that definition.
    pub fn is_in_prelude(&self, name: &str) -> bool {
        let key = self.key(name);
        self.prelude.iter().any(|it| it.declares.contains(&key))
    }

    pub fn mark_of(&self, name: &str) -> Option<&str> {
        Some(&self.marks[self.get(name)?.mark?])
    }

    fn bind(&mut self, name: &str, token: Option<&'a Token>, meaning: Meaning<'a>) {
        let (key, scope) = (self.key(name), self.current);
        let binding = Binding {
            meaning,
            token,
            scope,
            group: self.group,
            mark: None,
        };
        if scope == LIBRARY {
            self.library.insert(key, binding);
        } else {
            self.scopes[scope].keys.push(key.clone());
            self.bindings.entry(key).or_default().push(binding);
        }
    }

    /// What two spellings of one name share.
    pub fn key(&self, name: &str) -> SmolStr {
        key(name, self.ignores_case)
    }

    pub fn get(&self, name: &str) -> Option<Binding<'a>> {
        let key = self.key(name);
        let own = self.bindings.get(&key).and_then(|it| it.last());
        (own.or_else(|| self.library.get(&key).filter(|_| self.may_see(&key)))).copied()
    }

    fn get_mut(&mut self, name: &str) -> Option<&mut Binding<'a>> {
        let key = self.key(name);
        let own = self.bindings.get_mut(&key).and_then(|it| it.last_mut());
        own.or(self.library.get_mut(&key))
    }

    /// A name's meaning in the current scope itself.
    pub fn here(&self, name: &str) -> Option<Binding<'a>> {
        self.get(name).filter(|it| it.scope == self.current)
    }

    /// A name's meaning in the library, whatever hides it.
    pub fn in_library(&self, name: &str) -> Option<Binding<'a>> {
        self.library.get(&self.key(name)).copied()
    }

    /// Whether a name means here what the library says, if the library has it.
    pub fn leads_to_library(&self, name: &str) -> bool {
        let key = self.key(name);
        self.bindings.get(&key).is_none_or(Vec::is_empty) && self.may_see(&key)
    }

    pub fn may_see(&self, key: &str) -> bool {
        self.is_in_library() || !self.private.contains(key)
    }

    /// The error has no position yet.
    pub fn find(&mut self, name: &str) -> Result<Binding<'a>, Diagnostic> {
        self.note_use(name);
        let found = self
            .get(name)
            .filter(|it| !matches!(it.meaning, Meaning::Mark));
        found.ok_or_else(|| {
            self.suggestions += 1;
            let hint = if self.bindings.contains_key(&self.key(name)) {
                Some("it was declared in a scope that has ended".to_owned())
            } else if self.suggestions <= limits::SUGGESTIONS {
                let own = (self.bindings.iter()).filter_map(|(key, it)| Some((key, it.last()?)));
                let own = own.map(|(key, it)| it.token.map_or(key.as_str(), Token::text));
                let library = self.prelude.iter().flat_map(|it| &it.declares);
                let visible = own.chain(library.map(SmolStr::as_str).filter(|it| self.may_see(it)));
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
        for (index, scope) in self.scopes.iter().enumerate().skip(1) {
            // A function value outlives the frames around it, so its parent is the main code.
            let is_detached = scope.depth > self.scopes[scope.parent].depth;
            let outer = rows[if is_detached { PROGRAM } else { scope.parent }];
            let row = table.len();
            if !scope.has_variables && scope.name.is_none() {
                rows.push(outer);
                continue;
            }
            let library = (index == LIBRARY).then(|| SmolStr::new_static("library"));
            let name = match &scope.name.clone().or(library) {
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
        let identifier = |variable: &Variable<'a>| Identifier {
            scope: (variable.scope > 0).then(|| table[rows[variable.scope]].name.clone()),
            type_name: (variable
                .original
                .map_or(variable, |it| &self.variables[it])
                .row)
                .type_name
                .clone(),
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
