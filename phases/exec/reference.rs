//! The reference stack machine: RPN as `course-notes/words.md` describes it, in one plain loop.
//!
//! It knows the words and the settings of Z99, Calc and LS, and takes no shortcut. The rest of this
//! crate gives the same results faster, and a test holds the two equal.

use std::cmp::Ordering;
use std::str::SplitWhitespace;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::{STEP_LIMIT, numerals};
use base::files::rpn::{Division, MachineSettings, Truth, Unassigned};
use base::words::{Address, Atom, Literal, Role, Type, VariableId, Verified, Word};

use Value::{Bool, Int, Label, Place, Real, Text};

#[derive(Clone)]
enum Value {
    Int(BigInt),
    Real(f64),
    Bool(bool),
    Text(String),
    /// A variable that is to be stored into, and so is not read.
    Place(VariableId),
    Label(Address),
}

/// The code of a run-time error.
pub type Fault = &'static str;

const MISMATCH: Fault = "type-mismatch";
/// What only the real machine has.
const UNSUPPORTED: Fault = "unsupported";

pub struct StackMachine<'a> {
    verified: &'a Verified<'a>,
    settings: &'a MachineSettings,
    /// Whether ints are `bigint`s, which never overflow.
    is_unbounded: bool,
    stack: Vec<Value>,
    /// One for each row of the identifiers table. Each starts with no value.
    variables: Vec<Option<Value>>,
    input: SplitWhitespace<'a>,
    pub output: String,
    /// The item being performed. A fault is blamed on it.
    pub address: usize,
    pub steps: u64,
}

impl<'a> StackMachine<'a> {
    pub fn new(verified: &'a Verified<'a>, input: &'a str) -> Self {
        let program = &verified.program;
        let constants = program.constants.iter().map(|(literal, _)| literal.kind());
        let variables = program.variables.iter().map(|it| program.types.kind(it.of));
        Self {
            verified,
            settings: &program.file.settings,
            is_unbounded: constants.chain(variables).any(|kind| kind == Type::BigInt),
            stack: Vec::new(),
            variables: vec![None; program.variables.len()],
            input: input.split_whitespace(),
            output: String::new(),
            address: 0,
            steps: 0,
        }
    }

    /// Performs one item after another, until the code ends or an item fails.
    pub fn run(&mut self, max_steps: u64) -> Result<(), Fault> {
        let (program, settings) = (&self.verified.program, self.settings);
        if settings.truncate_reals
            || settings.bools_are_ints
            || settings.unassigned == Unassigned::Zero
        {
            return Err(UNSUPPORTED);
        }
        while let Some(&item) = program.code.get(self.address) {
            if self.steps == max_steps {
                return Err(STEP_LIMIT);
            }
            let mut next = self.address + 1;
            match item {
                Atom::Constant(id) => self.stack.push(constant(&program.constants[id.index()].0)?),
                Atom::Label(target) => self.stack.push(Label(target)),
                Atom::Variable(id) => self.stack.push(self.variable(id)?),

                Atom::Word(Word::Store) => {
                    let (value, id) = (self.pop(), self.pop_place());
                    self.variables[id.index()] = Some(self.converted(value, self.type_of(id))?);
                }
                Atom::Word(Word::Read) => {
                    let id = self.pop_place();
                    // Bad input is blamed on the variable, which is the item before.
                    let value = self.read(self.type_of(id));
                    self.variables[id.index()] = Some(value.inspect_err(|_| self.address -= 1)?);
                }
                Atom::Word(word @ (Word::Print | Word::Write)) => {
                    let value = self.pop();
                    self.output += &self.printed(&value);
                    self.output += if word == Word::Write { "\n" } else { "" };
                }

                Atom::Word(Word::Jump) => next = self.pop_label(),
                Atom::Word(Word::JumpIfFalse) => {
                    let (target, condition) = (self.pop_label(), self.pop());
                    if !self.holds(condition)? {
                        next = target;
                    }
                }

                Atom::Word(word @ (Word::Negate | Word::Identity | Word::Not)) => {
                    let operand = self.pop();
                    self.stack.push(self.unary(word, operand)?);
                }
                Atom::Word(word) if word.operands().len() == 2 => {
                    let (right, left) = (self.pop(), self.pop());
                    self.stack.push(self.binary(word, left, right)?);
                }
                _ => return Err(UNSUPPORTED),
            }
            self.address = next;
            self.steps += 1;
        }
        Ok(())
    }

    /// Each variable as `write` would print it, if it has a value.
    pub fn variables(&self) -> Vec<Option<String>> {
        let printed = |value: &Option<Value>| Some(self.printed(value.as_ref()?));
        self.variables.iter().map(printed).collect()
    }

    fn pop(&mut self) -> Value {
        self.stack.pop().expect("the verifier counts operands")
    }

    fn pop_place(&mut self) -> VariableId {
        let Place(id) = self.pop() else {
            unreachable!("the verifier has found a place here")
        };
        id
    }

    fn pop_label(&mut self) -> usize {
        let Label(target) = self.pop() else {
            unreachable!("the verifier has found a label here")
        };
        target.index()
    }

    /// A variable is read when it is pushed, unless the word that will take it wants its place.
    fn variable(&self, id: VariableId) -> Result<Value, Fault> {
        match self.verified.use_of(self.address.into()).role {
            Role::Place => Ok(Place(id)),
            _ => (self.variables[id.index()].clone()).ok_or("unassigned-variable"),
        }
    }

    fn type_of(&self, id: VariableId) -> Type {
        let program = &self.verified.program;
        program.types.kind(program.variable(id).of)
    }

    /// What a variable of the type `kind` holds when `value` is stored in it.
    fn converted(&self, value: Value, kind: Type) -> Result<Value, Fault> {
        match (&value, kind) {
            (Int(_), Type::Int | Type::BigInt) | (Real(_), Type::Real) => Ok(value),
            (Bool(_), Type::Bool) | (Text(_), Type::Text) | (_, Type::Any) => Ok(value),
            (Int(int), Type::Real) if !self.settings.strict_numbers => Ok(Real(to_real(int))),
            _ => Err(MISMATCH),
        }
    }

    fn read(&mut self, kind: Type) -> Result<Value, Fault> {
        let word = self.input.next().ok_or("end-of-input")?;
        constant(&Literal::of_input(word, kind, self.settings).or(Err("bad-input"))?)
    }

    fn printed(&self, value: &Value) -> String {
        match value {
            Int(int) => numerals::with_own_minus(int.to_string(), &self.settings.numbers),
            Real(real) => numerals::real(*real, &self.settings.numbers),
            Bool(truth) => self.settings.bool_word(*truth).to_owned(),
            Text(text) => text.clone(),
            Place(_) | Label(_) => unreachable!("the verifier has found a value here"),
        }
    }

    /// Whether `JF` goes on with the next item.
    fn holds(&self, condition: Value) -> Result<bool, Fault> {
        let number = match condition {
            Bool(truth) => return Ok(truth),
            Int(int) => to_real(&int),
            Real(real) => real,
            _ => return Err(MISMATCH),
        };
        match self.settings.truth {
            Truth::Nonzero => Ok(number != 0.0),
            Truth::Positive => Ok(number > 0.0),
            Truth::Bool => Err(MISMATCH),
            Truth::NotFalse | Truth::NotFalseOrNil => Ok(true),
        }
    }

    fn unary(&self, word: Word, operand: Value) -> Result<Value, Fault> {
        match (word, operand) {
            (Word::Negate, Int(int)) => self.checked(-int),
            (Word::Negate, Real(real)) => Ok(Real(-real)),
            (Word::Identity, number @ (Int(_) | Real(_))) => Ok(number),
            (Word::Not, Bool(truth)) => Ok(Bool(!truth)),
            (Word::Not, Int(_)) if self.settings.truth != Truth::Bool => Err(UNSUPPORTED),
            _ => Err(MISMATCH),
        }
    }

    fn binary(&self, word: Word, left: Value, right: Value) -> Result<Value, Fault> {
        let may_mix = !self.settings.strict_numbers;
        match (left, right) {
            (Int(left), Int(right)) => self.of_ints(word, left, right),
            (Real(left), Real(right)) => of_reals(word, left, right),
            (Int(left), Real(right)) if may_mix => of_reals(word, to_real(&left), right),
            (Real(left), Int(right)) if may_mix => of_reals(word, left, to_real(&right)),
            (Bool(left), Bool(right)) => match word {
                Word::And => Ok(Bool(left && right)),
                Word::Or => Ok(Bool(left || right)),
                Word::Equal | Word::NotEqual => compared(word, left.cmp(&right)),
                Word::Xor => Err(UNSUPPORTED),
                _ => Err(MISMATCH),
            },
            (Text(_), Text(_)) => Err(UNSUPPORTED),
            _ => Err(MISMATCH),
        }
    }

    fn of_ints(&self, word: Word, left: BigInt, right: BigInt) -> Result<Value, Fault> {
        let division = self.settings.division;
        self.checked(match word {
            Word::Add => left + right,
            Word::Subtract => left - right,
            Word::Multiply => left * right,
            Word::Divide | Word::Remainder if right.is_zero() => return Err("division-by-zero"),
            Word::Divide if division == Division::Floor => left.div_floor(&right),
            Word::Divide if division == Division::Truncate => left / right,
            Word::Divide if division == Division::Exact && left.is_multiple_of(&right) => {
                left / right
            }
            Word::Remainder if division == Division::Floor => left.mod_floor(&right),
            Word::Remainder => left % right,
            Word::Power if self.is_unbounded => return Err(UNSUPPORTED),
            // Of 1 and -1, every power is an int.
            Word::Power if left.bits() == 1 => left.pow(right.is_odd().into()),
            // Of any larger base, the 64th power overflows already.
            Word::Power if !right.is_negative() => left.pow(right.to_u32().unwrap_or(64).min(64)),
            Word::Divide | Word::Power => return of_reals(word, to_real(&left), to_real(&right)),
            Word::And | Word::Or if self.settings.truth == Truth::Bool => return Err(MISMATCH),
            _ if word.is_comparison() => return compared(word, left.cmp(&right)),
            _ => return Err(UNSUPPORTED),
        })
    }

    /// An int has 64 bits.
    fn checked(&self, int: BigInt) -> Result<Value, Fault> {
        let fits = self.is_unbounded || int.to_i64().is_some();
        fits.then_some(Int(int)).ok_or("overflow")
    }
}

fn of_reals(word: Word, left: f64, right: f64) -> Result<Value, Fault> {
    let result = match word {
        Word::Add => left + right,
        Word::Subtract => left - right,
        Word::Multiply => left * right,
        Word::Divide if right == 0.0 => return Err("division-by-zero"),
        Word::Divide => left / right,
        Word::Power if left == 0.0 && right < 0.0 => return Err("division-by-zero"),
        Word::Power => left.powf(right),
        _ => return compared(word, left.partial_cmp(&right).ok_or("not-a-number")?),
    };
    match result {
        _ if result.is_nan() => Err("not-a-number"),
        _ if result.is_infinite() => Err("overflow"),
        _ => Ok(Real(result)),
    }
}

fn compared(word: Word, order: Ordering) -> Result<Value, Fault> {
    Ok(Bool(match word {
        Word::Less => order.is_lt(),
        Word::LessOrEqual => order.is_le(),
        Word::Greater => order.is_gt(),
        Word::GreaterOrEqual => order.is_ge(),
        Word::Equal => order.is_eq(),
        Word::NotEqual => order.is_ne(),
        _ => return Err(MISMATCH),
    }))
}

fn constant(literal: &Literal) -> Result<Value, Fault> {
    Ok(match literal {
        Literal::Int(int) => Int(BigInt::from(*int)),
        Literal::Big(int) => Int(BigInt::clone(int)),
        Literal::Real(bits) => Real(f64::from_bits(*bits)),
        Literal::Bool(truth) => Bool(*truth),
        Literal::Char(byte) => Text(char::from(*byte).to_string()),
        Literal::Text(bytes) => Text(String::from_utf8_lossy(bytes).into_owned()),
        _ => return Err(UNSUPPORTED),
    })
}

fn to_real(int: &BigInt) -> f64 {
    int.to_f64().expect("too large an int becomes an infinity")
}
