//! The `with` statement, inside which a name may be a field of the innermost record that has it.

use std::collections::HashMap;

use super::Checker;
use crate::model::{Expression, Statement, TypeId, TypeKind};
use base::files::Node;
use rpn::reading::Name;

/// The records that `with` has opened.
#[derive(Default)]
pub(super) struct OpenRecords {
    /// Innermost last.
    stack: Vec<Expression>,
    /// The positions there of the records of each type.
    by_type: HashMap<TypeId, Vec<usize>>,
    /// How many more are at fault.
    pub faulty: usize,
}

impl OpenRecords {
    pub fn iter(&self) -> impl Iterator<Item = &Expression> {
        self.stack.iter()
    }

    fn open(&mut self, record: Expression) {
        self.by_type
            .entry(record.ty)
            .or_default()
            .push(self.stack.len());
        self.stack.push(record);
    }

    fn close_from(&mut self, first: usize) {
        for record in self.stack.drain(first..) {
            self.by_type.entry(record.ty).or_default().pop();
        }
    }
}

impl Checker {
    pub(super) fn with_statement(
        &mut self,
        records: &[&Node],
        body: &Node,
        list: &mut Vec<Statement>,
    ) {
        let (outer, outer_faulty) = (self.frame.records.stack.len(), self.frame.records.faulty);
        let mut steps = Vec::new();
        for node in records {
            let record = self
                .value_of(node)
                .and_then(|record| match self.kind(record.ty) {
                    TypeKind::Record(_) => Ok(self.pinned(record, &mut steps)),
                    _ => Err(self.mismatch("a record after `with`", &record)),
                });
            match record {
                Ok(record) => self.frame.records.open(record),
                Err(_) => self.frame.records.faulty += 1,
            }
        }
        list.extend(steps.into_iter().map(Statement::from));
        self.statement(body, list);
        self.frame.records.close_from(outer);
        self.frame.records.faulty = outer_faulty;
    }

    /// The innermost open record that has this field. Either the open records or the types with
    /// such a field may be many, so the fewer are searched.
    pub(super) fn opened_record(&self, name: &Name) -> Option<&Expression> {
        let OpenRecords { stack, by_type, .. } = &self.frame.records;
        if stack.is_empty() {
            return None;
        }
        let key = name.key();
        let owners = self.field_owners.get(&key)?;
        if stack.len() <= owners.len() {
            return stack
                .iter()
                .rfind(|record| self.field_number(record.ty, &key).is_some());
        }
        let positions = owners.iter().filter_map(|ty| by_type.get(ty)?.last());
        positions.max().map(|&innermost| &stack[innermost])
    }
}
