//! Assembles the page's data, linking each stage to those before it.

use std::mem::take;

use super::code::Code;
use super::data::{Item, Notes, Program, remark};
use super::moves::moves;
use super::positions::origins;
use super::recording::Recording;
use super::stages::Stages;
use super::text::Text;
use super::tokens::Tokens;
use super::tree::{Tree, token_numbered};
use super::{constructs, faults, tables};
use base::files::{Header, RpnFile, TreeFile};
use base::source::names::counted;
use base::source::{Phase, Source, limits};
use language::Language;
use pipeline::rpn;

pub(super) fn link(
    stages: &mut Stages,
    language: Option<&Language>,
    run: Option<Recording>,
) -> Program {
    let mut program = Program {
        notes: take(&mut stages.notes),
        ..Program::default()
    };
    let last_item = run.as_ref().and_then(Recording::failed_item);
    if run.is_none() {
        program.notes.run.clone_from(&stages.obstacle);
    }
    leave_out_huge_stages(stages, &mut program.notes);
    let stages = &*stages;
    let text = stages.source.as_ref().map(Text::new);
    let mut linker = Linker {
        program,
        stages,
        language,
        text: text.as_ref(),
        tokens: Tokens::default(),
        tree: Tree::default(),
        ours: None,
        refused: None,
    };
    linker.tokens();
    linker.parse();
    linker.tree();
    linker.code();
    linker.faults(last_item);
    Program {
        source: text.as_ref().map(|text| text.text.clone()),
        files: text.iter().flat_map(|text| text.files.clone()).collect(),
        tokens: stages.tokens.is_some().then_some(linker.tokens.list),
        tree: stages.tree.is_some().then_some(linker.tree.nodes),
        run: run.filter(|_| stages.code.is_some()),
        ..linker.program
    }
}

/// A stage is shown whole or not at all, so that no link leads nowhere.
fn leave_out_huge_stages(stages: &mut Stages, notes: &mut Notes) {
    fn bound<T>(
        stage: &mut Option<T>,
        size: fn(&T) -> usize,
        most: usize,
        unit: &str,
    ) -> Option<String> {
        let size = stage.as_ref().map(size).filter(|&size| size > most)?;
        *stage = None;
        Some(format!(
            "Left out: it has {size} {unit}, and a page holds {most}"
        ))
    }
    let length = |source: &Source| {
        let others = source.origins.iter().map(|it| it.text.len());
        source.text.len() + others.sum::<usize>()
    };
    let bytes = limits::PAGE_SOURCE;
    if let Some(note) = bound(&mut stages.source, length, bytes, "bytes") {
        notes.source = note;
    }
    let most = limits::PAGE_TOKENS;
    if let Some(note) = bound(&mut stages.tokens, |it| it.tokens.len(), most, "tokens") {
        (notes.parse, notes.tokens) = (note.clone(), note);
    }
    let nodes = |file: &TreeFile| file.tree.iter().flat_map(|root| root.walk()).count();
    if let Some(note) = bound(&mut stages.tree, nodes, limits::PAGE_NODES, "nodes") {
        notes.tree = note;
    }
    let most = limits::PAGE_ITEMS;
    if let Some(note) = bound(&mut stages.code, |it| it.code.len(), most, "items") {
        notes.tables = "Left out, with the RPN".into();
        (notes.run, notes.code) = (notes.tables.clone(), note);
    }
}

struct Linker<'a> {
    program: Program,
    stages: &'a Stages,
    language: Option<&'a Language>,
    text: Option<&'a Text>,
    tokens: Tokens,
    tree: Tree,
    /// Our translation of the [numbered](Tree::numbered) tree.
    ours: Option<RpnFile>,
    /// The token that our parser could not take.
    refused: Option<usize>,
}

impl Linker<'_> {
    fn tokens(&mut self) {
        let Some(file) = &self.stages.tokens else {
            return;
        };
        let source = self.stages.source.as_ref().zip(self.text);
        self.tokens = Tokens::new(&file.tokens, source, self.language);
        if let strays @ 1.. = self.tokens.strays {
            let sentence = format!("The source lacks {}", counted(strays, "token"));
            remark(&mut self.program.notes.tokens, &sentence);
        }
        if let displaced @ 1.. = self.tokens.displaced {
            let sentence = format!("The source has {} elsewhere", counted(displaced, "token"));
            remark(&mut self.program.notes.tokens, &sentence);
        }
    }

    fn parse(&mut self) {
        let notes = &mut self.program.notes;
        let file = self.stages.tokens.as_ref();
        let file = file.filter(|file| file.header.errors.is_empty());
        let Some((file, language)) = file.zip(self.language) else {
            if notes.parse.is_empty() {
                let cause = self.stages.tokens.as_ref().map(|_| &self.stages.obstacle);
                notes.parse.clone_from(cause.unwrap_or(&notes.tokens));
            }
            return;
        };
        let Some((parse, productions, refused)) = moves(&file.tokens, language) else {
            notes.parse = "Not reached: a token is of a kind that the language lacks".into();
            return;
        };
        if self.stages.is_tree_given {
            notes.parse = "The steps of phasekit's parser on these tokens".into();
        }
        (self.program.parse, self.program.productions) = (Some(parse), productions);
        self.refused = refused;
    }

    fn tree(&mut self) {
        let Some(TreeFile {
            header,
            tree: Some(root),
            is_abstract,
        }) = &self.stages.tree
        else {
            return;
        };
        self.tree = Tree::new(root, &self.tokens.list);
        if let (strays @ 1.., Some(_)) = (self.tree.strays, &self.stages.tokens) {
            let sentence = format!("The tokens lack {strays} of its leaves");
            remark(&mut self.program.notes.tree, &sentence);
        }
        let numbered = TreeFile {
            header: Header {
                errors: Vec::new(),
                ..header.clone()
            },
            tree: Some(self.tree.numbered(root)),
            is_abstract: *is_abstract,
        };
        self.ours = (self.language).and_then(|language| rpn(&numbered, language).ok());
    }

    fn code(&mut self) {
        let Some(file) = &self.stages.code else {
            return;
        };
        let ours = self.ours.as_ref().filter(|it| it.header.errors.is_empty());
        let has_positions = self.stages.is_about(&file.header.source);
        let (origins, are_borrowed) = origins(file, has_positions, &self.tokens, ours);
        let mut code = Code::new(file, origins, has_positions, &self.tokens);
        let notes = &mut self.program.notes;
        if are_borrowed && self.stages.is_code_given {
            remark(&mut notes.code, "Linked by its likeness to phasekit's RPN");
        }
        constructs::link(&mut code.items, file, &self.tokens.list, &self.tree);
        let ignores_case = self.language.is_some_and(|it| {
            it.settings.ignore_case || it.settings.translator.is_some_and(|own| own.ignores_case)
        });
        let tables = tables::tables(file, &code, &self.tokens.list, ours, ignores_case);
        self.program.tables = Some(tables);
        (self.program.code, self.program.end_labels) = (Some(code.items), code.end_labels);
    }

    /// `last_item` is the one at which the run failed, if the recording got that far.
    fn faults(&mut self, last_item: Option<usize>) {
        let items = self.program.code.as_deref().unwrap_or_default();
        let ours = self.ours.as_ref().map_or(&[][..], |it| &it.header.errors);
        let mut ours = ours.iter();
        for (diagnostic, source) in self.stages.faults.iter().take(limits::SHOWN_DIAGNOSTICS) {
            let mut fault = faults::described(diagnostic, source);
            if self.stages.is_about(source) {
                fault.place(diagnostic, self.text, &self.tokens);
            }
            let cause = match diagnostic.phase {
                Some(Phase::Parse) => self.refused,
                Some(Phase::Rpn) => (ours.next())
                    .filter(|our| our.message == diagnostic.message)
                    .and_then(|our| token_numbered(our.line)),
                Some(Phase::Exec) => {
                    let at_token = || {
                        let is_there = |it: &Item| it.token == fault.token;
                        fault.token.and_then(|_| items.iter().rposition(is_there))
                    };
                    let item = diagnostic.item.map(|it| it as usize).or(last_item);
                    fault.item = item.or_else(at_token).filter(|&it| it < items.len());
                    fault.item.and_then(|item| items[item].token)
                }
                Some(Phase::Lex) | None => None,
            };
            fault.or_at(cause, &self.tokens);
            self.program.errors.push(fault);
        }
    }
}
