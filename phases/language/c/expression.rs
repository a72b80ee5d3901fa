//! Evaluates expressions. An operator with an unknown operand mostly has an unknown result.

use std::mem::replace;

use super::evaluator::Evaluator;
use super::memory::{Key, Memory, Place, Root, Shape, Value};
use super::tree::{Expression, ExpressionKind as Kind, Name, Operator, Variable};

/// A value, and the place that holds it if that is known.
pub(super) type Operand = (Option<Place>, Value);

/// Stands for all variables that other files define.
pub const EXTERN: &str = "extern";

impl<'a> Evaluator<'a> {
    pub(super) fn value(&mut self, expression: &'a Expression) -> Value {
        decayed(self.operand(expression))
    }

    pub(super) fn operand(&mut self, expression: &'a Expression) -> Operand {
        self.step(|this| match &expression.kind {
            Kind::Name(name) => this.name(name),
            Kind::Index(whole, index) => {
                let (whole, index) = (this.operand(whole), this.value(index));
                this.element(whole, index)
            }
            Kind::Member(whole, field) => {
                let ((place, whole), key) = (this.operand(whole), Key::Field(field.clone()));
                let value = whole.item(&key).clone();
                (place.map(|place| place.at(key)), value)
            }
            _ => (None, this.compute(expression)),
        })
    }

    fn compute(&mut self, expression: &'a Expression) -> Value {
        match &expression.kind {
            Kind::Integer(number) => Value::Integer(*number),
            Kind::Defined(name, number) => self.constant(name, Some(*number)),
            Kind::Character(byte) => Value::character(*byte),
            Kind::Text(text) => {
                (self.uses.texts).extend(self.scene.is_none().then(|| text.clone()));
                Value::Pointer(Place::of(Root::Literal(text[..].into())).at(Key::Index(0)))
            }
            Kind::Binary(operator @ (Operator::And | Operator::Or), left, right) => {
                let is_or = *operator == Operator::Or;
                let goes_on = self.value(left).truth().map(|truth| truth != is_or);
                let cut_short = self.split(goes_on, left.line);
                let right = self.value(right).truth();
                self.world.join(cut_short);
                let is_decided = goes_on == Some(false) || right == Some(is_or);
                Value::of_truth(is_decided.then_some(is_or).or(goes_on.and(right)))
            }
            Kind::Binary(operator, left, right) => {
                let (one, (place, other)) = (self.value(left), self.operand(right));
                // `stream >> number`
                if *operator == Operator::ShiftRight && one.number().is_none() {
                    place.iter().for_each(|place| self.spoil(place));
                }
                let other = decayed((place, other));
                self.binary(*operator, one, other)
            }
            Kind::Not(operand) => Value::of_truth(self.value(operand).truth().map(|it| !it)),
            Kind::AddressOf(operand) => {
                let place = self.operand(operand).0;
                place.iter().for_each(|place| self.note_change(place));
                place.map_or(Value::Unknown, Value::Pointer)
            }
            Kind::Assign(operator, target, source) => {
                let source = self.value(source);
                self.assign(target, *operator, source).1
            }
            Kind::Postfix(target, step) => {
                (self.assign(target, Some(Operator::Add), Value::Integer(*step))).0
            }
            Kind::Conditional(condition, one, other) => {
                let failed = self.test(condition);
                let mut value = self.value(one);
                let held = replace(&mut self.world, failed);
                let other = self.value(other);
                match (held.is_reached, self.world.is_reached) {
                    (true, true) => self.world.memory.join_values(&mut value, &other),
                    (true, false) => {}
                    (false, _) => value = other,
                }
                self.world.join(held);
                value
            }
            Kind::Call(callee, arguments) => self.call(callee, arguments),
            Kind::Cast(of_type, operand) => {
                let value = self.value(operand);
                self.convert(of_type, value)
            }
            Kind::SizeOf(of_type) => self.size_of(of_type, &Value::Unknown).into(),
            Kind::Unknown(words) => self.skim(words.clone(), true),
            Kind::Unread => {
                self.doubt(super::UNREAD_CODE);
                Value::Unknown
            }
            _ => {
                for operand in expression.operands() {
                    self.value(operand);
                }
                Value::Unknown
            }
        }
    }

    pub(super) fn local(&self, name: &str) -> Option<&(&'a Variable, Place)> {
        let own = &self.locals[self.calls.last().map_or(0, |call| call.1)..];
        own.iter().rfind(|(variable, _)| variable.name == name)
    }

    pub(super) fn variable(&self, name: &str) -> Option<&'a Variable> {
        let global = || self.program.globals.iter().rfind(|it| it.name == name);
        self.local(name).map(|local| local.0).or_else(global)
    }

    pub(super) fn name(&mut self, name: &Name) -> Operand {
        let local = self.local(name).map(|local| local.1.clone());
        let place = local.unwrap_or_else(|| Place::global(name));
        if let (Root::Global(name), None) = (&place.root, self.scene) {
            self.uses.touched.insert(name.clone());
        }
        let value = match self.world.memory.variables.contains_key(&place.root) {
            true => self.world.memory.read(&place),
            false => (self.steering_word(name)).unwrap_or_else(|| self.constant(name, None)),
        };
        (Some(place), value)
    }

    pub(super) fn constant(&mut self, name: &str, number: Option<i64>) -> Value {
        // Headers define these two alike, unless they are tokens.
        let number = number
            .or((name == "TRUE").then_some(1))
            .or((name == "FALSE").then_some(0));
        let standard = Value::Integer(match name {
            "YY_NULL" | "YYEOF" | "EXIT_SUCCESS" => 0,
            "EXIT_FAILURE" => 1,
            "ERANGE" => 34,
            "EOF" | "npos" => -1,
            "SHRT_MAX" => i16::MAX.into(),
            "INT_MAX" | "INT32_MAX" => i32::MAX.into(),
            "INT_MIN" | "INT32_MIN" => i32::MIN.into(),
            "UINT_MAX" | "UINT32_MAX" => u32::MAX.into(),
            _ => {
                let value = (self.meaning)(name).unwrap_or(Value::Named(name.into(), number));
                if let (Value::Token(name), None) = (&value, self.scene) {
                    self.uses.tokens.insert(name.clone());
                }
                return value;
            }
        });
        (self.meaning)(name).unwrap_or(standard)
    }

    pub(super) fn element(&mut self, whole: Operand, index: Value) -> Operand {
        let key = index.number().map_or(Key::Unknown, Key::Index);
        let place = match whole {
            (Some(place), map) if map.shape() == Some(Shape::Map) => self.entry(place, map, index),
            (place, whole @ Value::Object(_)) => {
                return (place.map(|it| it.at(key.clone())), whole.item(&key).clone());
            }
            (_, Value::Pointer(place)) => place.moved(index.number()),
            _ => return Operand::default(),
        };
        let value = self.world.memory.read(&place);
        (Some(place), value)
    }

    /// Gives the old value and the new one.
    fn assign(
        &mut self,
        target: &'a Expression,
        operator: Option<Operator>,
        source: Value,
    ) -> (Value, Value) {
        let (place, old) = self.operand(target);
        let mut new = match (old.shape(), operator) {
            (Some(Shape::Text), Some(Operator::Add)) if place.is_some() => {
                // While it is shared, the string would be copied.
                drop(old);
                place.iter().for_each(|place| self.append(place, &source));
                return Default::default();
            }
            (Some(Shape::Text), _) => self.string(&source),
            (_, Some(operator)) => self.binary(operator, old.clone(), source),
            (_, None) => source,
        };
        if let Kind::Name(name) = &target.kind {
            match self.variable(name) {
                Some(variable) => new = self.convert(&variable.of_type, new),
                None if name == "yyin" || name == "yychar" => self.doubt(format!("`{name}`")),
                None if name.starts_with("yy") => {}
                None => _ = self.uses.touched.insert(EXTERN.into()),
            }
        }
        match place {
            Some(place) => self.store(&place, new.clone()),
            None => self.write_anywhere(),
        }
        (old, new)
    }

    /// A write through an unknown pointer may reach each variable whose address we have lost.
    pub(super) fn write_anywhere(&mut self) {
        let Memory { variables, lost } = &mut self.world.memory;
        for (root, value) in variables {
            // On loading all pointers are unknown, and only what was just written is known.
            let is_written = matches!(root, Root::Global(name) if self.uses.written.contains(name));
            if is_written || lost.contains(root) {
                value.spoil();
            }
        }
    }

    pub(super) fn store(&mut self, place: &Place, value: Value) {
        self.note_change(place);
        if let Some(held) = self.world.memory.change(place) {
            *held = value;
        }
    }

    pub(super) fn spoil(&mut self, place: &Place) {
        self.note_change(place);
        self.world.memory.spoil(place);
    }

    pub(super) fn note_change(&mut self, place: &Place) {
        if let (Root::Global(name), None) = (&place.root, self.scene) {
            self.uses.written.insert(name.clone());
        }
    }

    /// The length of a text that was made in a way that we cannot follow.
    pub(super) fn unknown_length(&self) -> Value {
        let most =
            |scene: &tables::Scene| self.world.steering.resume.saturating_sub(scene.opened_at);
        (self.scene).map_or(Value::Unknown, |scene| Value::AtMost(most(scene) as i64))
    }

    pub(super) fn binary(&mut self, operator: Operator, left: Value, right: Value) -> Value {
        use {Operator::*, Value::*};
        let is_equality = matches!(operator, Equal | NotEqual);
        let compares =
            is_equality || matches!(operator, Less | LessOrEqual | Greater | GreaterOrEqual);
        let apply = |left, right| Value::from(operator.apply(left, right));
        let is_text = [&left, &right]
            .map(Value::shape)
            .contains(&Some(Shape::Text));
        match (&left, &right, left.number(), right.number()) {
            _ if operator == Comma => right,
            (.., Some(left), Some(right)) => apply(left, right),
            _ if is_text && operator == Add => {
                let texts = self.piece(&left).zip(self.piece(&right));
                let joined = texts.map(|(left, right)| [left, right].concat());
                Value::characters(Shape::Text, joined.as_deref())
            }
            _ if is_text && compares => (self.text(&left).zip(self.text(&right)))
                .map_or(Unknown, |(left, right)| apply(left.cmp(&right) as i64, 0)),
            (Token(left), Token(right), ..) if is_equality => apply((left != right).into(), 0),
            (Token(_), .., Some(..=0)) | (Pointer(_), .., Some(0)) if compares => apply(1, 0),
            (_, Token(_), Some(..=0), _) | (_, Pointer(_), Some(0), _) if compares => apply(0, 1),
            (Token(token), .., Some(number)) | (_, Token(token), Some(number), _)
                if is_equality =>
            {
                apply(
                    ((self.meaning)(&number.to_string()) != Some(Token(token.clone()))).into(),
                    0,
                )
            }
            (AtMost(most), .., Some(limit)) if compares && *most < limit => apply(0, 1),
            (_, AtMost(most), Some(limit), _) if compares && *most < limit => apply(1, 0),
            (AtMost(most), .., Some(more @ 0..)) | (_, AtMost(most), Some(more @ 0..), _)
                if operator == Add =>
            {
                AtMost(most.saturating_add(more))
            }
            (Pointer(one), Pointer(other), ..) => {
                let indices = one.index().zip(other.index());
                match indices.filter(|_| one.moved(None) == other.moved(None)) {
                    Some((one, other)) => apply(one, other),
                    None if operator == Subtract => self.unknown_length(),
                    None => Unknown,
                }
            }
            (Unknown | Named(_, None) | Integer(0), Pointer(_), ..) if operator == Subtract => {
                self.unknown_length()
            }
            (Pointer(place), .., distance) | (_, Pointer(place), distance, _)
                if operator == Add =>
            {
                Pointer(place.moved(distance))
            }
            (Pointer(place), .., distance) if operator == Subtract => {
                Pointer(place.moved(distance.and_then(i64::checked_neg)))
            }
            _ => Unknown,
        }
    }
}

/// An array stands for the address of its first element.
pub(super) fn decayed((place, value): Operand) -> Value {
    match (place, value.shape()) {
        (Some(place), Some(Shape::Array)) => Value::Pointer(place.at(Key::Index(0))),
        _ => value,
    }
}
