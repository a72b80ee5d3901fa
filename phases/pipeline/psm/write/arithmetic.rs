//! Writes the operators, and the conversions that their operands need.
//!
//! The machine's `/` and `^` give floats, which hold 53 bits. Where the result must be an int, a
//! loop finds it exactly.

use super::Kind::{self, Bool, Float, Int, Text, Unknown};
use super::{Lack, Writer};
use base::files::rpn::{Checks, Division, Truth};
use base::words::{Atom, Literal, Type, Verified, Word};

/// Moves two operands from the stack to temporaries.
const OPERANDS: &str = "&b SWAP = &a SWAP =";
/// `%` has the divisor's sign, and this has the dividend's.
const TRUNCATED_REMAINDER: &str = "$a $b % DUP $a * 0 < b2i $b * -";
/// Divides `a` by `b`, of which it is a multiple. Each round finds 53 more bits of the quotient.
const EXACT_QUOTIENT: &str = "
    0 @top: $a 0 != @end JF
        $a $b / f2i DUP &a SWAP $b * $a SWAP - = +
    @top JMP @end:";
/// Of 1 and -1 every power is an int. Of another base, a negative exponent divides by zero.
const EXACT_POWER: &str = "
    $a $a * 1 == @large JF &b $b 2 % = @large:
    1 $b 0 >= b2i % POP
    1 @top: DUP 0 != $b 0 > AND @end JF
        $a * &b $b 1 - =
    @top JMP @end:";
/// Every int up to this is a float too.
const EXACT_IN_A_FLOAT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// For each item, whether its result goes where only an int will do.
pub(super) fn whole_results(verified: &Verified) -> Vec<bool> {
    let program = &verified.program;
    let settings = &program.file.settings;
    let rounds = matches!(settings.division, Division::Floor | Division::Truncate);
    let wants_int =
        |kind: Type| kind.is_whole() && !settings.truncate_reals || kind == Type::Any && rounds;
    let mut is_whole = vec![false; program.code.len()];
    for address in (0..is_whole.len()).rev() {
        let taker = verified.use_of(address.into()).by;
        let result = verified.stacks.top(verified.after(address.into()));
        let (Some(&Atom::Word(word)), Some(result)) = (program.code.get(taker.index()), result)
        else {
            continue;
        };
        let operands = verified.operands(taker, word.operands().len());
        let has_real = operands.iter().any(|entry| entry.kind == Type::Real);
        is_whole[address] = match (word, &operands[..]) {
            (Word::Store | Word::Keep, [place, _]) | (Word::StoreInto, [_, place]) => {
                wants_int(place.kind)
            }
            (Word::Call, [callee]) => match program.code[callee.origin.index()] {
                Atom::Routine(id) => {
                    let mut parameters = program.routine(id).signature.parameters.iter().rev();
                    let above = callee.depth.saturating_sub(result.depth + 1) as usize;
                    (parameters.nth(above))
                        .is_some_and(|&(of, _)| wants_int(program.types.kind(of)))
                }
                _ => false,
            },
            (Word::Give, _) => (program
                .routines
                .iter()
                .find(|it| it.code.contains(&address)))
            .and_then(|routine| routine.signature.result)
            .is_some_and(|of| wants_int(program.types.kind(of))),
            (Word::Quotient | Word::Remainder, _) => true,
            (Word::Divide, _) if rounds => !has_real,
            _ => word <= Word::Identity && !has_real && is_whole[taker.index()],
        };
    }
    is_whole
}

impl Writer<'_> {
    /// Converts the top of the stack.
    pub(super) fn convert(&mut self, from: Kind, to: Kind) -> Result<Kind, Lack> {
        self.emit(match (from, to) {
            _ if from == to || from == Unknown || to == Unknown => "",
            (Int, Float) => "i2f",
            (Float, Int) => "f2i",
            (Bool, Int) => "b2i",
            (Bool, Float) => "b2i i2f",
            (Int, Bool) => "i2b",
            (Float, Bool) => "0.0 !=",
            (_, Kind::Mixed) => return Err(super::items::MIXED.into()),
            _ => {
                return Err(format!(
                    "a value of type {} as one of type {}",
                    from.name(),
                    to.name()
                ));
            }
        });
        Ok(to)
    }

    /// Whether an operand that the machine refuses is the language's own run-time error too.
    pub(super) fn fails_when_run(&self) -> bool {
        let settings = &self.program.file.settings;
        settings.checks == Checks::Dynamic && settings.truth == Truth::Bool
    }

    pub(super) fn binary(&mut self, word: Word, left: Kind, right: Kind) -> Result<Kind, Lack> {
        let settings = &self.program.file.settings;
        let plain = match word {
            Word::Quotient => "/",
            Word::Remainder => "%",
            Word::And => "AND",
            Word::Or => "OR",
            Word::Xor => "!=",
            Word::Concat => "CAT",
            _ => word.name(),
        };
        let is_logical = matches!(word, Word::And | Word::Or | Word::Xor);
        let is_number =
            |kind| matches!(kind, Int | Float) || kind == Bool && settings.bools_are_ints;
        let (rows, result) = match (left, right) {
            (Unknown, _) | (_, Unknown) => (plain, Unknown),
            (Text, Text) if word.is_comparison() => return Err("a comparison of strings".into()),
            (Text, Text) if matches!(word, Word::Add | Word::Concat) => ("CAT", Text),
            (Bool, Bool) if is_logical || matches!(word, Word::Equal | Word::NotEqual) => {
                (plain, Bool)
            }
            _ if is_number(left) && is_number(right) && !is_logical => {
                return self.of_numbers(word, plain, left, right);
            }
            _ if self.fails_when_run() => (plain, Unknown),
            _ => {
                return Err(format!(
                    "`{}` of {} and {}",
                    word.symbol(),
                    left.name(),
                    right.name()
                ));
            }
        };
        self.emit(rows);
        Ok(result)
    }

    fn of_numbers(
        &mut self,
        word: Word,
        plain: &'static str,
        left: Kind,
        right: Kind,
    ) -> Result<Kind, Lack> {
        let division = self.program.file.settings.division;
        let are_ints = left != Float && right != Float;
        let is_whole = are_ints
            && match (word, division) {
                (Word::Divide, Division::Real) => false,
                (Word::Divide, Division::Exact) | (Word::Power, _) => {
                    self.is_whole[self.here.index()]
                }
                _ => true,
            };
        let is_inexact = !is_whole || self.fits_a_float(word);
        let common = if !are_ints || word == Word::Power && is_inexact {
            Float
        } else {
            Int
        };
        self.convert(right, common)?;
        if left != common {
            self.emit("SWAP");
            self.convert(left, common)?;
            self.emit("SWAP");
        }
        let remainder = match (word, division) {
            (Word::Divide, Division::Exact) | (_, Division::Floor) => "$a $b %",
            _ => TRUNCATED_REMAINDER,
        };
        let rows: &[&'static str] = match word {
            Word::Divide | Word::Quotient | Word::Power if is_whole && is_inexact => {
                &[plain, "f2i"]
            }
            Word::Divide | Word::Quotient if is_whole => {
                &[OPERANDS, "&a $a", remainder, "- =", EXACT_QUOTIENT]
            }
            Word::Power if is_whole => &[OPERANDS, EXACT_POWER],
            Word::Remainder if is_whole && division != Division::Floor => &[OPERANDS, remainder],
            _ => &[plain],
        };
        rows.iter().for_each(|rows| self.emit(rows));
        Ok(match word {
            _ if word.is_comparison() => Bool,
            _ if is_whole => Int,
            _ => Float,
        })
    }

    /// Whether both operands are constants, and so small that floats lose nothing of the result.
    fn fits_a_float(&self, word: Word) -> bool {
        let operands = self.verified.operands(self.here, 2);
        let constants = operands
            .iter()
            .filter(|entry| !entry.is_joined)
            .filter_map(|entry| match self.literal(entry.origin)? {
                Literal::Int(int) => u32::try_from(*int).ok(),
                Literal::Big(big) => u32::try_from(&**big).ok(),
                _ => None,
            });
        matches!(Vec::from_iter(constants.map(f64::from))[..], [left, right]
            if word != Word::Power || left.powf(right) < EXACT_IN_A_FLOAT)
    }
}
