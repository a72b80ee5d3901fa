//! The rows that stand for each item of the RPN.

use super::Kind::{self, Bool, Float, Int, Mixed, Text, Unknown};
use super::{Lack, Subject, Writer};
use base::files::rpn::Truth;
use base::source::names::quoted;
use base::words::{Address, Atom, Literal, Role, RoutineId, VariableId, Word};

pub(super) const MIXED: &str = "a value whose type depends on how the program runs";

impl<'a> Writer<'a> {
    pub(super) fn item(&mut self) -> Result<(), Lack> {
        let pushed = match self.program.code[self.here.index()] {
            Atom::Constant(id) => self.constant(&self.program.constants[id.index()].0)?,
            Atom::Variable(id) => self.variable(id)?,
            Atom::Label(target) => return self.label(target),
            Atom::Word(Word::Call) => self.call()?,
            Atom::Word(word) => self.word(word)?,
            Atom::Builtin(_) => return Err(self.lack_of_word()),
            // The word that takes a name knows what to make of it.
            _ => Unknown,
        };
        self.state.stack.push(pushed);
        Ok(())
    }

    fn lack_of_word(&self) -> Lack {
        let item = self.program.item(self.here);
        quoted(item.called().unwrap_or(&item.word))
    }

    fn pop(&mut self) -> Result<Kind, Lack> {
        match self.state.stack.pop().unwrap_or_default() {
            Mixed => Err(MIXED.into()),
            kind => Ok(kind),
        }
    }

    pub(super) fn literal(&self, address: Address) -> Option<&'a Literal> {
        match self.program.code[address.index()] {
            Atom::Constant(id) => Some(&self.program.constants[id.index()].0),
            _ => None,
        }
    }

    fn next_word(&self) -> Option<Word> {
        match self.program.code.get(self.here.index() + 1) {
            Some(&Atom::Word(word)) => Some(word),
            _ => None,
        }
    }

    fn constant(&mut self, literal: &Literal) -> Result<Kind, Lack> {
        let kind = Kind::of(literal.kind())?;
        let text = match literal {
            Literal::Int(int) => int.to_string(),
            Literal::Unsigned(int) => int.to_string(),
            Literal::Big(int) => int.to_string(),
            Literal::Real(bits) => format!("{:?}", f64::from_bits(*bits)),
            Literal::Bool(truth) => truth.to_string(),
            Literal::Char(byte) => return self.string(&[*byte]),
            Literal::Text(bytes) => return self.string(bytes),
            _ => return Err(self.lack_of_word()),
        };
        self.sheet.row(text, kind.name());
        Ok(kind)
    }

    /// A string has no escapes, but one that is printed at once can be printed line by line.
    fn string(&mut self, bytes: &[u8]) -> Result<Kind, Lack> {
        let mut text = str::from_utf8(bytes).or(Err("a string that is not UTF-8"))?;
        let is_printed = matches!(self.next_word(), Some(Word::Print | Word::Write));
        while is_printed && let Some((line, rest)) = text.split_once('\n') {
            self.sheet.string(line)?;
            self.end_line();
            text = rest;
        }
        self.sheet.string(text).map(|()| Text)
    }

    fn declared(&self, id: VariableId) -> Result<Kind, Lack> {
        let variable = self.program.variable(id);
        let kind = Kind::of(self.program.types.kind(variable.of))?;
        match variable.mode.is_reference() || variable.is_in_cell() {
            true => Err(format!(
                "a reference, such as {}",
                quoted(self.program.name_of(id))
            )),
            false => Ok(kind),
        }
    }

    pub(super) fn held_by(&self, id: VariableId) -> Result<Kind, Lack> {
        Ok(match (self.declared(id)?, self.program.routines.len()) {
            (Unknown, 1) => self.state.variables.get(&id).copied().unwrap_or_default(),
            (Unknown, _) => self.known(Subject::Variable(id)),
            (kind, _) => kind,
        })
    }

    /// Converts the top of the stack for the variable `id`, which then holds a value of that type.
    fn convert_for(&mut self, id: VariableId, value: Kind) -> Result<Kind, Lack> {
        if self.declared(id)? == Unknown && self.program.routines.len() == 1 {
            self.state.variables.insert(id, value);
        } else if self.declared(id)? == Unknown {
            self.learn(Subject::Variable(id), value);
        }
        self.convert(value, self.held_by(id)?)
    }

    pub(super) fn zero(&mut self, id: VariableId) {
        let (kind, zero) = match self.declared(id) {
            Ok(Int | Unknown) => (Int, "0 ="),
            Ok(Float) => (Float, "0.0 ="),
            Ok(Bool) => (Bool, "false ="),
            Ok(Text) => (Text, "\"\" ="),
            _ => return,
        };
        // Whatever is wrong with the variable is reported where it is used.
        _ = self.convert_for(id, kind);
        self.variable_row(id, kind, "l-val");
        self.emit(zero);
    }

    fn variable(&mut self, id: VariableId) -> Result<Kind, Lack> {
        let (owner, user) = (self.program.variable(id).owner, self.sheet.routine);
        if ![RoutineId::MAIN, user, self.program.routine(user).parent].contains(&owner) {
            return Err("a variable of a routine that is two levels further out".into());
        }
        if self.verified.use_of(self.here).role != Role::Place {
            return self.load(id);
        }
        let kind = match self.declared(id)? {
            Unknown => self.known(Subject::Target(self.here)),
            kind => kind,
        };
        self.variable_row(id, kind, "l-val");
        Ok(Unknown)
    }

    /// An `r-val` is read only when it is taken. If the variable may change by then, an operator
    /// that changes nothing takes it at once.
    fn load(&mut self, id: VariableId) -> Result<Kind, Lack> {
        let kind = self.held_by(id)?;
        self.variable_row(id, kind, "r-val");
        let (code, taker) = (&self.program.code, self.verified.use_of(self.here).by);
        let may_change = |address: usize| match code[address] {
            Atom::Word(Word::Call) => self.shared.contains(&id),
            Atom::Word(word) => (Word::Store..=Word::Read).contains(&word),
            _ => false,
        };
        let is_copied = matches!(
            code.get(taker.index()),
            Some(Atom::Word(Word::Duplicate | Word::Peek))
        );
        if is_copied
            || self.at_labels.contains_key(&taker)
            || (self.here.index() + 1..taker.index()).any(may_change)
        {
            self.emit(match kind {
                Float => "1.0 *",
                Bool => "NOT NOT",
                Text => "\"\" CAT",
                _ => "1 *",
            });
        }
        Ok(kind)
    }

    /// The variable among this word's operands, and the item that named it.
    fn place(&self, word: Word) -> Result<(VariableId, Address), Lack> {
        let operands = self.verified.operands(self.here, word.operands().len());
        let mut origin = operands[usize::from(word == Word::StoreInto)].origin;
        loop {
            match self.program.code[origin.index()] {
                Atom::Variable(id) => return Ok((id, origin)),
                Atom::Word(Word::Peek) => origin = self.verified.operands(origin, 1)[0].origin,
                _ => return Err("a store into a part of a value".into()),
            }
        }
    }

    fn store(&mut self, word: Word, value: Kind) -> Result<VariableId, Lack> {
        let (id, origin) = self.place(word)?;
        let kind = self.convert_for(id, value)?;
        self.learn(Subject::Target(origin), kind);
        self.emit("=");
        Ok(id)
    }

    /// What a jump needs done to the stack comes before its label.
    fn label(&mut self, target: Address) -> Result<(), Lack> {
        match self.next_word() {
            Some(Word::JumpIfFalse) => _ = self.pop().and_then(|kind| self.condition(kind))?,
            Some(Word::Jump | Word::Leave) => {
                let kept = self.verified.stacks.height(self.verified.before(target));
                while self.state.stack.len() > kept {
                    self.state.stack.pop();
                    self.emit("POP");
                }
            }
            _ => return Err("a label that its jump does not follow at once".into()),
        }
        self.flow(target);
        self.sheet.label((target, ""));
        Ok(())
    }

    fn condition(&mut self, kind: Kind) -> Result<Kind, Lack> {
        self.emit(match (kind, self.program.file.settings.truth) {
            (Bool | Unknown, _) => "",
            (_, Truth::NotFalse | Truth::NotFalseOrNil) => "POP true",
            (Int, Truth::Positive) => "0 >",
            (Float, Truth::Positive) => "0.0 >",
            _ => return self.convert(kind, Bool),
        });
        Ok(Bool)
    }

    /// The type of its result, which is dropped if the word has none.
    fn word(&mut self, word: Word) -> Result<Kind, Lack> {
        use Word::*;
        let rows = match word {
            JumpIfFalse => "JF",
            Jump | Leave => "JMP",
            Drop => "POP",
            // The language's own errors need only stop the run.
            Fail => "POP 1 0 % POP",
            Return | Halt => return self.leave(word).map(|()| Unknown),
            Peek => {
                let (id, _) = self.place(word)?;
                return self.load(id);
            }
            StoreInto | Check => {
                self.state.stack.pop();
                let value = self.pop()?;
                if word == StoreInto {
                    self.emit("SWAP");
                    self.store(word, value)?;
                }
                return Ok(value);
            }
            Read => {
                let kind = self.declared(self.place(word)?.0)?;
                match kind {
                    Kind::Int => "INP s2i =",
                    Float => "INP s2f =",
                    Kind::Text => "INP =",
                    Kind::Bool => return Err("reading a bool".into()),
                    _ => return Err("reading into a variable that has no type".into()),
                }
            }
            _ if word.operands().is_empty() => return Err(self.lack_of_word()),
            _ => return self.pop().and_then(|top| self.of_value(word, top)),
        };
        self.emit(rows);
        Ok(Unknown)
    }

    /// A word that takes the value `top`.
    fn of_value(&mut self, word: Word, top: Kind) -> Result<Kind, Lack> {
        let (rows, result) = match (word, top) {
            (Word::Store | Word::Keep, _) => {
                self.state.stack.pop();
                let id = self.store(word, top)?;
                return if word == Word::Keep {
                    self.load(id)
                } else {
                    Ok(Unknown)
                };
            }
            (Word::Duplicate, _) => {
                self.state.stack.push(top);
                ("DUP", top)
            }
            (Word::Identity, Int | Float | Unknown) => ("", top),
            (Word::Negate, Int | Float | Unknown) => ("NEG", top),
            (Word::Negate, Bool) => ("b2i NEG", Int),
            (Word::Not, Bool | Unknown) => ("NOT", Bool),
            (Word::Not, _) if self.fails_when_run() => ("NOT", Bool),
            (Word::Int, _) | (Word::Ord, Int | Bool) => return self.convert(top, Int),
            (Word::Real, _) => return self.convert(top, Float),
            (Word::Bool, _) => return self.condition(top),
            (Word::Text, _) => return self.spell(top),
            (Word::Write | Word::Print, _) => return self.print(word, top).map(|()| Unknown),
            (Word::Give, _) => return self.give(top).map(|()| Unknown),
            _ if word <= Word::Remainder
                || word.is_comparison()
                || matches!(word, Word::And | Word::Or | Word::Xor | Word::Concat) =>
            {
                let left = self.pop()?;
                return self.binary(word, left, top);
            }
            _ => return Err(self.lack_of_word()),
        };
        self.emit(rows);
        Ok(result)
    }

    /// Makes a string of the top, as the language prints it.
    fn spell(&mut self, kind: Kind) -> Result<Kind, Lack> {
        let settings = &self.program.file.settings;
        let (test, digits) = match kind {
            Float => ("DUP 0.0 <", "f2s"),
            _ => ("DUP 0 <", "i2s"),
        };
        match (kind, &settings.numbers.minus) {
            (Text, _) => {}
            (Bool, _) if settings.bools_are_ints => self.emit("b2i i2s"),
            (Bool, _) => {
                self.emit("@else JF");
                self.sheet.string(settings.bool_word(true))?;
                self.emit("@end JMP @else:");
                self.sheet.string(settings.bool_word(false))?;
                self.emit("@end:");
            }
            (_, None) => self.emit(digits),
            (_, Some(minus)) => {
                [test, "@else JF NEG", digits]
                    .into_iter()
                    .for_each(|rows| self.emit(rows));
                self.sheet.string(minus)?;
                ["SWAP CAT @end JMP @else:", digits, "@end:"]
                    .into_iter()
                    .for_each(|rows| self.emit(rows));
            }
        }
        Ok(Text)
    }

    fn print(&mut self, word: Word, kind: Kind) -> Result<(), Lack> {
        let settings = &self.program.file.settings;
        let has_own_spelling = match kind {
            Bool => {
                settings.bools_are_ints
                    || [true, false].map(|it| settings.bool_word(it)) != ["true", "false"]
            }
            _ => settings.numbers.minus.is_some(),
        };
        if has_own_spelling || self.gathers_lines {
            self.spell(kind)?;
        }
        let is_spent = match self.literal(Address(self.here.0.saturating_sub(1))) {
            _ if self.at_labels.contains_key(&self.here) => false,
            Some(Literal::Text(bytes)) => bytes.last().is_none_or(|&last| last == b'\n'),
            other => other == Some(&Literal::Char(b'\n')),
        };
        match word {
            Word::Write => self.end_line(),
            _ if is_spent => self.emit("POP"),
            _ => self.emit("$line SWAP CAT &line SWAP = &open true ="),
        }
        Ok(())
    }

    fn end_line(&mut self) {
        if self.gathers_lines {
            self.emit("$line SWAP CAT OUT");
            self.start_line();
        } else {
            self.emit("OUT");
        }
    }

    pub(super) fn start_line(&mut self) {
        self.emit("&line \"\" = &open false =");
    }

    pub(super) fn result_of(&self, id: RoutineId) -> Result<Option<Kind>, Lack> {
        let Some(of) = self.program.routine(id).signature.result else {
            return Ok(None);
        };
        Ok(Some(match Kind::of(self.program.types.kind(of))? {
            Unknown => self.known(Subject::Result(id)),
            kind => kind,
        }))
    }

    fn give(&mut self, value: Kind) -> Result<(), Lack> {
        self.learn(Subject::Result(self.sheet.routine), value);
        self.convert(
            value,
            self.result_of(self.sheet.routine)?.unwrap_or_default(),
        )?;
        self.emit("RET");
        Ok(())
    }

    /// `return`, or `halt`. The machine has no exit status.
    fn leave(&mut self, word: Word) -> Result<(), Lack> {
        let routine = self.program.routine(self.sheet.routine);
        let is_main = self.sheet.routine == RoutineId::MAIN;
        match word {
            Word::Halt if is_main => self.emit("POP"),
            Word::Halt => return Err("an end of the program within a routine".into()),
            _ => {}
        }
        if let Some(result) = routine.result {
            let kind = self.held_by(result)?;
            self.variable_row(result, kind, "r-val");
            return self.give(kind);
        }
        if !is_main {
            self.emit("RET");
        } else if self.here.index() + 1 < routine.code.end {
            self.sheet.label((routine.code.end.into(), ""));
            self.emit("JMP");
        }
        Ok(())
    }

    fn call(&mut self) -> Result<Kind, Lack> {
        let callee = self.verified.operands(self.here, 1)[0].origin;
        let Atom::Routine(id) = self.program.code[callee.index()] else {
            return Err("a routine as a value".into());
        };
        let routine = self.program.routine(id);
        if self.nested.contains(&id) && routine.parent != self.sheet.routine {
            return Err(
                "a call of an inner routine from elsewhere than the routine around it".into(),
            );
        }
        self.state.stack.pop();
        // Only the top can be converted, so the arguments above another wait in temporaries.
        let mut waiting = Vec::new();
        for (rank, &parameter) in routine.parameters.iter().enumerate().rev() {
            let argument = self.pop()?;
            let kind = self.convert_for(parameter, argument)?;
            let below = self
                .state
                .stack
                .iter()
                .rev()
                .zip(routine.parameters[..rank].iter().rev());
            let mut below = below.map(|(&kind, &parameter)| (kind, self.declared(parameter)));
            if below.any(|(kind, wanted)| wanted.is_ok_and(|it| it != kind && it != Unknown)) {
                self.temporary_row(&rank.to_string(), kind, "l-val");
                self.emit("SWAP =");
                waiting.push((rank, kind));
            }
        }
        for (rank, kind) in waiting.into_iter().rev() {
            self.temporary_row(&rank.to_string(), kind, "r-val");
        }
        self.sheet.callees.insert(id);
        self.sheet.row(&self.names.functions[id.index()], "CALL");
        Ok(self.result_of(id)?.unwrap_or_default())
    }
}
