//! Breaks a template or an operator, in the ways in which a student's translator may be broken.

use cfgrammar::PIdx;

use base::words::Word;
use language::template::{Constant, Label, Piece, Template, Templates};

/// A language's templates, of which one is broken.
pub(super) struct Mutant {
    /// Ends the sentence "no case notices if …".
    pub damage: &'static str,
    /// The whole template is broken, so a case that uses it well must notice.
    pub is_gross: bool,
    /// A jump back is left out, which only a loop that turns twice can show.
    pub stops_loop: bool,
    pub templates: Templates,
}

type Damaged = (&'static str, Vec<Piece>);

/// A statement has no value to spoil, and an expression cannot be skipped. The verifier rejects
/// such a mutant, and the other of the two is the one that asks for a visible effect.
pub(super) fn of_template(templates: &Templates, production: PIdx<u32>) -> Vec<Mutant> {
    let Some(template) = templates.get(production) else {
        return Vec::new();
    };
    let pieces = template.pieces.as_slice();
    let mut gross = Vec::new();
    // A lone constant may be a condition, which stays true if it grows.
    if pieces.iter().any(has_effect) && !matches!(pieces, [Piece::Constant(_)]) {
        let past = || Label::Own(template.labels.len());
        let jump = [Piece::Label(past()), Piece::Word(Word::Jump)];
        let skipped = [&jump, pieces, &[Piece::Place(past())]].concat();
        gross.push(("it does nothing", skipped));
        let one = constant("1".to_owned()).into_iter();
        let spoiled = pieces
            .iter()
            .cloned()
            .chain(one)
            .chain([Piece::Word(Word::Add)]);
        gross.push(("its value is wrong", spoiled.collect()));
    }
    // `2 - 1` would not show that anything is subtracted.
    if let [Piece::Code(_), right @ Piece::Code(_), Piece::Code(_)] = pieces {
        gross.push(("only its second operand is used", vec![right.clone()]));
    }
    let gross_count = gross.len();
    let mutant = |(number, (damage, pieces))| {
        let mut broken = Template::clone(template);
        broken.pieces = pieces;
        broken.labels.push("".into());
        Mutant {
            damage,
            is_gross: number < gross_count,
            stops_loop: jumps_back(&broken.pieces) < jumps_back(&template.pieces),
            templates: templates.with(production, broken),
        }
    };
    let all = gross.into_iter().chain(damaged(pieces));
    all.enumerate().map(mutant).collect()
}

/// The words that an operator is mistaken for.
pub(super) fn rivals(word: &str) -> &'static [&'static str] {
    match word {
        "+" | "^" | "/" | "div" => &["*"],
        "-" | "*" => &["+"],
        "mod" => &["div"],
        "<" | ">=" => &["<=", ">"],
        ">" | "<=" => &[">=", "<"],
        "==" => &["<=", ">="],
        "!=" => &["<", ">"],
        "and" | "xor" => &["or"],
        "or" => &["and"],
        "u+" => &["u-"],
        "u-" | "int" => &["u+"],
        "write" | "print" => &["drop"],
        _ if word.starts_with("system.") => &["u+"],
        _ => &[],
    }
}

/// Each way to break one piece.
fn damaged(pieces: &[Piece]) -> Vec<Damaged> {
    let mut all = Vec::new();
    for at in 0..pieces.len() {
        let mut put = |damage, length: usize, new: &[Piece]| {
            all.push((
                damage,
                [&pieces[..at], new, &pieces[at + length..]].concat(),
            ));
        };
        let [drop, jump] = [Word::Drop, Word::Jump].map(Piece::Word);
        match &pieces[at..] {
            [label @ Piece::Label(_), Piece::Word(Word::JumpIfFalse), ..] => {
                put("a test never jumps", 2, std::slice::from_ref(&drop));
                put("a test always jumps", 2, &[drop, label.clone(), jump]);
            }
            [Piece::Label(_), Piece::Word(Word::Jump), ..] => put("a jump is left out", 2, &[]),
            [Piece::Code(_) | Piece::Word(Word::Not), ..] => put("a part is left out", 1, &[]),
            [Piece::Constant(old), ..] => {
                if let Some(new) = another(old) {
                    put("a constant is wrong", 1, &[new]);
                }
            }
            [Piece::Scope(body), ..] => put("it opens no scope", 1, body),
            _ => {}
        }
        for (number, body) in pieces[at].bodies().into_iter().enumerate() {
            for (damage, body) in damaged(body) {
                let mut piece = pieces[at].clone();
                *piece.bodies_mut()[number] = body;
                put(damage, 1, &[piece]);
            }
        }
    }
    all
}

fn jumps_back(pieces: &[Piece]) -> usize {
    let is_back = |at: usize| {
        let is_place = |it: &Piece| matches!((it, &pieces[at]), (Piece::Place(Label::Own(place)), Piece::Label(Label::Own(label))) if place == label);
        pieces[..at].iter().any(is_place)
    };
    let inside = |piece: &Piece| {
        piece
            .bodies()
            .into_iter()
            .map(|it| jumps_back(it))
            .sum::<usize>()
    };
    let count = |at| usize::from(is_back(at)) + inside(&pieces[at]);
    (0..pieces.len()).map(count).sum()
}

fn another(old: &Constant) -> Option<Piece> {
    constant(match (old.text.parse::<bool>(), old.text.parse::<i32>()) {
        (Ok(truth), _) => (!truth).to_string(),
        (_, Ok(number)) => (i64::from(number) + 1).to_string(),
        _ => return None,
    })
}

fn constant(text: String) -> Option<Piece> {
    Constant::try_from(text).ok().map(Piece::Constant)
}

/// Whether the piece has code that runs where it stands. A function's does not.
fn has_effect(piece: &Piece) -> bool {
    match piece {
        Piece::Declare(..) | Piece::Same(..) | Piece::Place(_) | Piece::Function(..) => false,
        Piece::Parameter { .. } | Piece::Mark(..) | Piece::Error(..) => false,
        Piece::Void | Piece::Demand(..) => false,
        Piece::Each(_) | Piece::If(..) | Piece::Typed(..) | Piece::Scope(_) | Piece::Group(_) => {
            piece.bodies().into_iter().flatten().any(has_effect)
        }
        _ => true,
    }
}
