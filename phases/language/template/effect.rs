//! Follows one template from left to right, to find how many values it adds to the stack.

use super::{Child, Label, Piece, Template, Term, Test};
use base::source::names::counted;
use base::words::{Gives, Row, Word};

/// `None` depends on the program, and fits everywhere.
pub(super) type Effect = Option<i64>;

/// The effect of a child's code, inside the brackets of these lists.
type OfChild<'a> = &'a dyn Fn(Child, &[Child]) -> Effect;

const LOOSE_LABEL: &str = "a label must be followed by `JF` or `Jump`, or by `:` to place it";

/// The error is a message.
pub(super) fn of_template(template: &Template, of_child: OfChild) -> Result<Effect, String> {
    let mut walk = Walk {
        template,
        of_child,
        lists: Vec::new(),
        depth: Some(0),
        landings: vec![None; template.labels.len()],
        has_left: false,
        uneven: Vec::new(),
    };
    let effect = walk.apart(&template.pieces)?;
    // Of two such, the second may make up for the first.
    match &walk.uneven[..] {
        [Some(message)] => Err(message.clone()),
        _ => Ok(effect),
    }
}

struct Walk<'a> {
    template: &'a Template,
    of_child: OfChild<'a>,
    /// The lists whose brackets are open.
    lists: Vec<Child>,
    depth: Effect,
    /// The depth at each label.
    landings: Vec<Effect>,
    /// A `Jump` is the last piece so far.
    has_left: bool,
    /// For each `if` whose branches differ, a message, unless its test may be the reason.
    uneven: Vec<Option<String>>,
}

impl Walk<'_> {
    fn pieces(&mut self, pieces: &[Piece]) -> Result<(), String> {
        for (index, piece) in pieces.iter().enumerate() {
            let previous = index.checked_sub(1).map(|index| &pieces[index]);
            let effect = match piece {
                Piece::Code(child) => (self.of_child)(*child, &self.lists),
                Piece::Each(each) => {
                    self.lists.push(each.list);
                    let of_item = self.apart(&each.body)?;
                    self.lists.pop();
                    of_item.filter(|&effect| effect == 0)
                }
                Piece::If(test, then, otherwise) => {
                    self.branches(test, then, otherwise)?;
                    continue;
                }
                Piece::Typed(_, body) | Piece::Scope(body) | Piece::Group(body) => {
                    self.pieces(body)?;
                    continue;
                }
                Piece::Once(body) => match self.apart(body)? {
                    Some(1) | None => Some(1),
                    Some(_) => return Err("the body of `once` must leave one value".to_owned()),
                },
                Piece::Function(.., body) => self.body(body, 0, "it must leave it empty")?,
                Piece::Lambda(_, body) => self.body(body, 1, "it must leave its result")?,
                Piece::Word(word) if word.is_jump() => {
                    self.jump(*word, previous)?;
                    continue;
                }
                Piece::Place(label) => {
                    self.place(label)?;
                    continue;
                }
                Piece::Word(word) if word.takes_several() => of_counted_word(*word, previous),
                Piece::Word(word) => of_word(word.row()),
                Piece::Builtin(word) => of_word(word.row()),
                Piece::Label(label) => match pieces.get(index + 1) {
                    Some(Piece::Word(word)) if word.is_jump() => Some(1),
                    Some(Piece::Code(_)) => None,
                    // The template that uses this one may jump to it.
                    None if !matches!(label, Label::Own(_)) => None,
                    _ => return Err(LOOSE_LABEL.to_owned()),
                },
                Piece::Record(_, body) => self.apart(body).map(|_| Some(1))?,
                Piece::Bind(..) | Piece::Fill(_) => Some(-1),
                Piece::Type(..) | Piece::Field(_) | Piece::Initialise(..) => Some(0),
                Piece::Part(..) => Some(1),
                Piece::Unary(_) | Piece::Same(..) | Piece::Mark(..) | Piece::Error(..) => Some(0),
                Piece::Declare(..) | Piece::Parameter { .. } => Some(0),
                Piece::Demand(..) | Piece::Return(_) => Some(0),
                Piece::Text(_) | Piece::Symbol(_) | Piece::Count(_) | Piece::Index => Some(1),
                Piece::Temporary(_) | Piece::OuterTemporary(_) | Piece::Result => Some(1),
                Piece::Constant(_) | Piece::Void | Piece::Name(_) | Piece::Library(_) => Some(1),
                Piece::Call(..) | Piece::Apply(..) => Some(1),
            };
            self.add(effect);
            self.has_left = matches!(piece, Piece::Word(Word::Give));
        }
        Ok(())
    }

    /// The effect of some pieces by themselves. Code that never goes on, such as `break`, has none.
    fn apart(&mut self, pieces: &[Piece]) -> Result<Effect, String> {
        let landings = vec![None; self.landings.len()];
        let outer = (
            self.depth.replace(0),
            std::mem::replace(&mut self.landings, landings),
        );
        self.has_left = false;
        self.pieces(pieces)?;
        let effect = self.depth.filter(|_| !self.has_left);
        (self.depth, self.landings) = outer;
        Ok(effect)
    }

    /// A function's body, which must leave as many values as its piece does.
    fn body(&mut self, body: &[Piece], wanted: i64, rule: &str) -> Result<Effect, String> {
        let wanted_here = wanted * i64::from(!matches!(body.last(), Some(Piece::Return(_))));
        match self.apart(body)?.filter(|&found| found != wanted_here) {
            Some(found) => Err(format!(
                "on the stack, this function's body {}, but {rule}",
                described(found)
            )),
            None => Ok(Some(wanted)),
        }
    }

    fn branches(&mut self, test: &Test, then: &[Piece], otherwise: &[Piece]) -> Result<(), String> {
        let (before, mut ends) = (self.depth, Vec::new());
        for branch in [then, otherwise] {
            (self.depth, self.has_left) = (before, false);
            self.pieces(branch)?;
            ends.extend((!self.has_left).then_some(self.depth));
        }
        self.has_left = ends.is_empty();
        self.depth = ends.first().copied().flatten();
        if let [Some(one), Some(other)] = ends[..]
            && one != other
        {
            let is_number = |term: &Term| matches!(term, Term::Count(_) | Term::Index);
            let counts = matches!(test, Test::Compared(left, _, right) if is_number(left) || is_number(right));
            let [one, other] = [one, other].map(|end| described(end - before.unwrap_or(0)));
            let message =
                format!("on the stack, one branch of this `if` {one}, but the other {other}");
            self.uneven.push((!counts).then_some(message));
            self.depth = None;
        }
        self.depth = self.depth.filter(|_| !ends.contains(&None));
        Ok(())
    }

    fn add(&mut self, effect: Effect) {
        self.depth = (self.depth.zip(effect)).map(|(depth, effect)| depth.saturating_add(effect));
        self.depth = self.depth.filter(|depth| i32::try_from(*depth).is_ok());
    }

    fn jump(&mut self, word: Word, previous: Option<&Piece>) -> Result<(), String> {
        self.add(of_word(word.row()));
        self.has_left = !word.falls_through();
        match previous {
            Some(Piece::Label(Label::Own(label))) if word != Word::Leave => self.land(*label),
            Some(Piece::Label(_) | Piece::Code(_)) => Ok(()),
            _ => Err(format!("`{word}` needs a label just before it")),
        }
    }

    fn place(&mut self, label: &Label) -> Result<(), String> {
        let has_left = std::mem::take(&mut self.has_left);
        match *label {
            Label::Own(label) if has_left => self.depth = self.landings[label],
            Label::Own(label) => self.land(label)?,
            _ if has_left => self.depth = None,
            _ => {}
        }
        Ok(())
    }

    fn land(&mut self, label: usize) -> Result<(), String> {
        match (self.landings[label], self.depth) {
            (Some(one), Some(other)) if one != other => Err(format!(
                "on the stack, one way to `@{}` {}, but another {}",
                self.template.labels[label],
                described(one),
                described(other)
            )),
            (known, depth) => {
                self.landings[label] = known.or(depth);
                Ok(())
            }
        }
    }
}

/// `2 apply` and `2 make` take the count, that many values and one more, and leave one.
fn of_counted_word(word: Word, previous: Option<&Piece>) -> Effect {
    match (word, previous?) {
        (Word::Apply | Word::TailApply | Word::Make, Piece::Constant(count)) => {
            Some(-1 - i64::from(count.text.parse::<u32>().ok()?))
        }
        _ => None,
    }
}

/// What `call` leaves depends on its routine.
fn of_word(row: &Row) -> Effect {
    let is_known = row.signatures[0].1 != Gives::OfRoutine;
    is_known.then(|| row.results() as i64 - row.operands().len() as i64)
}

pub(super) fn described(effect: i64) -> String {
    let values = counted(effect.unsigned_abs() as usize, "value");
    match effect {
        0 => "leaves nothing".to_owned(),
        1.. => format!("leaves {values}"),
        _ => format!("takes {values} more than it leaves"),
    }
}
