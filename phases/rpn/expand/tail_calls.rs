//! Finds the calls that are the last thing their function does. No template need mark them, since
//! they show in the code: nothing but jumps lies between such a call and a `give`.
//!
//! A `demand(bool)` may lie there too, and the call then skips it. So the right side of an `and` can
//! be checked, and still be the step of a loop.

use std::collections::HashMap;

use base::files::RpnFile;
use base::files::rpn::{Item, ItemKind};
use base::words::Word;

/// `apply @end Jump … @end: give`  ⇒  `apply.tail @end Jump … @end: give`
pub(super) fn mark_tail_calls(file: &mut RpnFile) {
    let labels = file.labels.iter();
    let addresses: HashMap<_, _> = labels.map(|it| (&it.name, it.address as usize)).collect();
    let code = &mut file.code;
    // Going backwards, the answer for the target of a forward jump is known already.
    let mut leads_to_give = vec![false; code.len() + 1];
    for address in (0..code.len()).rev() {
        let is_jump = code.get(address + 1).and_then(word) == Some(Word::Jump);
        let demands_bool = demands_bool(&code[address..]);
        let item = &mut code[address];
        leads_to_give[address] = match is_jump {
            true => (addresses.get(&item.word)).is_some_and(|&target| leads_to_give[target]),
            false if demands_bool => leads_to_give[address + 2],
            false => word(item) == Some(Word::Give),
        };
        match word(item).filter(|_| leads_to_give[address + 1]) {
            Some(Word::Apply) => item.word = Word::TailApply.name().into(),
            Some(Word::Spread) => item.word = Word::TailSpread.name().into(),
            _ => {}
        }
    }
}

/// Whether the code starts with `:bool expect`, outside a builtin.
fn demands_bool(code: &[Item]) -> bool {
    matches!(code, [tag, check, ..]
        if tag.word == ":bool" && word(check) == Some(Word::Expect) && check.called().is_none())
}

fn word(item: &Item) -> Option<Word> {
    (item.kind == ItemKind::Operator).then(|| Word::named(&item.word))?
}
