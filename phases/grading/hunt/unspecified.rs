//! Recognises programs for which another machine may rightly print something else.

use base::files::RpnFile;
use base::files::rpn::{ItemKind, Scoping};

/// Words and names of dynamic code whose results, or their order, are up to the machine. So is the
/// wording of an error that `try` catches.
const OPEN_WORDS: &[&str] = &["typeid", "identity", "hash_code", "set", "map", "try"];
const OPEN_NAMES: &[&str] = &[
    "Set",
    "Map",
    "Random",
    "hash_code",
    "class_id",
    "get_fields",
    "get_methods",
    "now",
    "pause",
    "measure_time",
    "mem_in_use",
    "max_mem",
    "mem_info",
    "get_launch_args",
];

pub(super) fn is_unspecified(code: &RpnFile, output: &[u8]) -> bool {
    let has_open_item = code.code.iter().any(|item| match item.kind {
        ItemKind::Operator => OPEN_WORDS.contains(&&*item.word),
        _ => OPEN_NAMES.contains(&&*item.word),
    });
    // A value without a text of its own is printed as `<Function>`.
    let has_open_text =
        (output.windows(2)).any(|pair| pair[0] == b'<' && pair[1].is_ascii_uppercase());
    match code.settings.scope {
        Scoping::Dynamic => has_open_item || has_open_text,
        Scoping::Static => (code.code.iter()).any(|item| item.word == "system.randomize"),
    }
}
