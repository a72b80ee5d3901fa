//! Writes a program's code by walking its tree and expanding the template of each node.
//!
//! With `expr: expr "+" term { $1 $3 + }`, the node for `2 + 3` gets the code of its first child,
//! that of its third, and the word `+`. A production with no template gets its children's code.
//! Start at [`Expander::node`] and [`Expander::piece`]; the other files each serve a few pieces.

mod builtins;
mod check;
mod closures;
mod conditions;
mod constructs;
mod declarations;
mod file;
mod foresight;
mod functions;
mod globals;
mod groups;
mod initialisers;
mod instance;
mod name;
mod once;
mod operands;
mod places;
mod prelude;
mod scopes;
mod shapes;
mod stack;
mod strings;
mod structures;
mod tail_calls;
mod type_forms;
mod type_names;
mod type_table;
mod types;

use std::collections::BTreeSet;

use super::Translation;
use super::code::Code;
use super::productions::{Productions, start_of};
use base::files::rpn::{Item, Mode};
use base::files::{Branch, Node};
use base::source::allowance::Allowance;
use base::source::{Diagnostic, Position, Span, limits};
use base::words::{Stacks, Word};
use closures::Closure;
use constructs::Construct;
use declarations::Declared;
use foresight::Foresight;
use functions::{Body, Function};
use instance::Instance;
use language::template::{Piece, Templates};
use language::{Language, Settings};
use prelude::needed_definitions;
use scopes::Scopes;
use stack::Operand;
use structures::NewRecord;
use type_forms::Building;
use type_names::{TypeDefinition, TypeNames};
use types::SourceType;

pub(super) use prelude::survey;

/// The error is a fault after which nothing can be translated.
type Expanded<T = ()> = Result<T, Diagnostic>;

pub(super) fn expand(root: &Node, language: &Language, templates: &Templates) -> Translation {
    let mut foreseen = Foresight {
        definitions: needed_definitions(templates, BTreeSet::new()),
        ..Foresight::default()
    };
    for _ in 0..limits::EXPANSION_PASSES {
        let mut pass = Expander::run(root, language, templates, foreseen).map_err(|it| vec![it])?;
        if pass.learned == pass.foreseen {
            let mut file = pass.finish()?;
            if language.settings.tail_calls {
                tail_calls::mark_tail_calls(&mut file);
            }
            return Ok(file);
        }
        foreseen = std::mem::take(&mut pass.learned);
    }
    let message = "each pass over this program finds other declarations than the last";
    let hint = "a template's `if` may test a name that one of its own branches declares";
    Err(vec![Diagnostic::new("bad-template", message).hint(hint)])
}

struct Expander<'a> {
    language: &'a Language,
    settings: &'a Settings,
    templates: &'a Templates,
    productions: Productions<'a>,
    code: Code,
    scopes: Scopes<'a>,
    /// The nodes being expanded that have labels or hidden variables, outermost first.
    constructs: Vec<Construct<'a>>,
    /// What `index` stands for.
    index: usize,
    /// What `^` stands for.
    handed_down: Option<Declared<'a>>,
    type_names: TypeNames<'a>,
    building: Building<'a>,
    new_record: Option<NewRecord<'a>>,
    /// The functions met so far.
    functions: Vec<Function<'a>>,
    /// The function values being expanded, outermost first.
    closures: Vec<Closure>,
    /// The rows of the globals that keep the values of `once`.
    kept: Vec<usize>,
    /// What the last pass learned, and what this one has so far.
    foreseen: Foresight<'a>,
    learned: Foresight<'a>,
    /// The function being expanded, or the main code.
    body: Body<'a>,
    faults: Vec<Diagnostic>,
    /// The checker's stack, and those that jumps have carried.
    stacks: Stacks<Operand>,
    /// Nodes and pieces expanded so far, and the most that may be.
    work: usize,
    work_limit: usize,
    allowance: Allowance,
}

impl<'a> Expander<'a> {
    fn new(
        language: &'a Language,
        templates: &'a Templates,
        foreseen: Foresight<'a>,
        nodes: usize,
    ) -> Self {
        Self {
            language,
            settings: &language.settings,
            templates,
            productions: Productions::new(language),
            code: Code::default(),
            scopes: Scopes::new(&language.settings),
            constructs: Vec::new(),
            index: 0,
            handed_down: None,
            type_names: TypeNames::default(),
            building: Building::default(),
            new_record: None,
            functions: Vec::new(),
            closures: Vec::new(),
            kept: Vec::new(),
            foreseen,
            learned: Foresight::default(),
            body: Body::default(),
            faults: Vec::new(),
            stacks: Stacks::default(),
            work: 0,
            allowance: Allowance::default(),
            work_limit: limits::EXPANSION + nodes * limits::EXPANSION_PER_NODE,
        }
    }

    /// One pass over the prelude and the program.
    fn run(
        root: &'a Node,
        language: &'a Language,
        templates: &'a Templates,
        foreseen: Foresight<'a>,
    ) -> Expanded<Self> {
        let mut expander = Self::new(language, templates, foreseen, root.walk().count());
        expander.learned.types = expander.foreseen.types.for_next_pass();
        expander.begin_library()?;
        expander.clear_kept_values();
        expander.prelude()?;
        expander.scopes.open_program();
        expander.copy_redefined();
        expander.predefine()?;
        expander.foresee_functions();
        expander.node(root)?;
        expander.end_pass();
        Ok(expander)
    }

    fn end_pass(&mut self) {
        self.end_body();
        if !self.functions.is_empty() {
            self.code.word(Word::Return, Position::default());
        }
        (self.learned.functions).sort_by_key(|it| (it.outer_scope, it.number));
        let used = std::mem::take(&mut self.scopes.used_in_library);
        self.learned.definitions = needed_definitions(self.templates, used);
    }

    /// Writes the code of a node.
    fn node(&mut self, node: &'a Node) -> Expanded {
        let branch = match node {
            Node::Leaf(token) => return self.operand(token),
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
                builtin: None,
            };
            self.open_construct(instance);
            self.pieces(&template.pieces, instance)?;
            self.close_construct(instance);
            Ok(())
        })
    }

    fn pieces(&mut self, pieces: &'a [Piece], instance: Instance<'a>) -> Expanded {
        self.charge(pieces.len(), instance.branch)?;
        limits::descend(|| pieces.iter().try_for_each(|it| self.piece(it, instance)))
    }

    /// Writes the code of one piece of a template. `course-notes/templates.md` lists them.
    fn piece(&mut self, piece: &'a Piece, instance: Instance<'a>) -> Expanded {
        match piece {
            Piece::Code(child) => self.child(instance.child(*child))?,
            Piece::Unary(child) => self.unary_word(instance.child(*child), instance)?,
            Piece::Text(child) => self.text(instance.child(*child), instance)?,
            Piece::Same(opening, closing) => {
                self.same(instance.child(*opening), instance.child(*closing));
            }
            Piece::Symbol(child) => self.symbol_of(*child, instance)?,
            Piece::Count(list) => {
                let count = self.count_of(*list, instance)?;
                self.count(count, instance.position());
            }
            Piece::Index => self.count(self.index, instance.position()),
            Piece::Each(each) => {
                let outer = self.index;
                for (index, item) in self
                    .items(instance.child(each.list))?
                    .into_iter()
                    .enumerate()
                {
                    self.charge(1, instance.branch)?;
                    self.renew(each, instance);
                    self.index = index;
                    self.pieces(
                        &each.body,
                        Instance {
                            item: Some(item),
                            ..instance
                        },
                    )?;
                }
                self.index = outer;
            }
            Piece::If(test, then, otherwise) => match self.holds(test, instance)? {
                true => self.pieces(then, instance)?,
                false => self.pieces(otherwise, instance)?,
            },
            Piece::Mark(name, value) => self.mark(name, value, instance)?,
            Piece::Error(message, culprit) => self.forbid(message, *culprit, instance)?,
            Piece::Label(label) => self.label(label, instance)?,
            Piece::Place(label) => self.place(label, instance)?,
            Piece::Temporary(index) => {
                self.temporary(instance.construct, *index, instance.position());
            }
            Piece::OuterTemporary(name) => self.outer_temporary(name, instance)?,
            Piece::Word(word) => self.operator(*word, instance.operator(word.symbol())),
            Piece::Builtin(word) => self.library_word(*word, instance.operator(word.name())),
            Piece::Constant(constant) => self.constant(constant, instance.position())?,
            Piece::Void => self.void(instance.span()),
            Piece::Demand(typing, noun) => {
                let wanted = self
                    .declared(*typing, instance)?
                    .kind
                    .unwrap_or(SourceType::Void);
                self.demand(wanted, noun.as_deref().unwrap_or("this"));
            }
            Piece::Name(name) => {
                let name = self.named(name, instance)?;
                let written = self.name(name);
                self.recover(written, name.span);
            }
            Piece::Library(name) => self.library_value(name, instance.position()),
            Piece::Bind(name, typing) => {
                self.bind(self.named(name, instance)?, *typing, instance)?
            }
            Piece::Once(body) => self.once(body, instance)?,
            Piece::Group(body) => self.group(body, instance)?,
            Piece::Declare(declaration, names, typing) => {
                self.declare(*declaration, instance.child(*names), *typing, instance)?;
            }
            Piece::Typed(typing, body) => {
                let declared = self.declared(*typing, instance)?;
                let outer = self.handed_down.replace(declared);
                self.pieces(body, instance)?;
                self.handed_down = outer;
            }
            Piece::Type(None, _) => {}
            &Piece::Type(Some(ref name), typing) => {
                let name = self.named(name, instance)?;
                self.define_type(TypeDefinition {
                    name,
                    typing,
                    instance,
                })?;
            }
            Piece::Field(name) => {
                self.field(self.spelling(instance.child(*name), instance.branch)?);
            }
            Piece::Record(typing, body) => self.new_record(*typing, body, instance)?,
            Piece::Part(name, value) => self.part(*name, instance.child(*value), instance)?,
            Piece::Fill(typing) => self.new_array(*typing, instance)?,
            Piece::Initialise(name, value) => {
                let name = self.spelling(instance.child(*name), instance.branch)?;
                self.initialise(name, instance.child(*value))?;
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
            Piece::Lambda(name, body) => {
                let name = self.named(name, instance)?;
                self.lambda(name, instance.construct, |it| it.pieces(body, instance))?;
            }
            Piece::Parameter { name, is_rest } => {
                let mode = if *is_rest { Mode::Rest } else { Mode::Value };
                self.parameter(self.named(name, instance)?, None, mode, false, instance)?;
            }
            Piece::Apply(callee, arguments) => self.apply(*callee, arguments, instance)?,
            Piece::Return(value) => self.leave(*value, instance)?,
            Piece::Result => self.result(instance),
        }
        Ok(())
    }

    /// Templates can make code that grows exponentially, so all work is counted.
    fn charge(&mut self, work: usize, branch: &Branch) -> Expanded {
        /// A fault takes the memory of about this many items.
        const FAULT_WEIGHT: usize = 10;
        self.work += work;
        let most = self.work_limit;
        if self.work + self.faults.len() * FAULT_WEIGHT <= most {
            return self.expect_memory();
        }
        let message = format!("the translation is over its limit of {most} template pieces");
        let hint = "a template that repeats a child doubles the code at each level of nesting";
        let fault = Diagnostic::new("limit", message).at(start_of(branch));
        Err(fault.hint(hint))
    }

    /// Each list may double, and the verifier then takes as much again.
    fn expect_memory(&self) -> Expanded {
        const ROW_BYTES: usize = 350;
        let (items, constants) = self.code.size();
        let rows = constants + self.scopes.variables.len() + self.faults.len();
        let bytes = items * size_of::<Item>() + self.stacks.bytes() + rows * ROW_BYTES;
        self.allowance.expect_room(bytes, 2 * bytes)
    }

    /// Notes a fault after which the rest can still be translated.
    fn report(&mut self, code: &str, message: String, span: Span) {
        self.faults.push(Diagnostic::new(code, message).at(span));
    }
}
