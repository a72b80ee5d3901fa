//! Quotes the arguments of a printed command, so that it can be pasted.

/// Double quotes mean the same to sh, cmd and PowerShell, but for these signs.
const ACTIVE_IN_QUOTES: &str = "\"“”„$`\\%!";

pub fn line<'a>(arguments: impl IntoIterator<Item = &'a str>) -> String {
    Vec::from_iter(arguments.into_iter().map(word)).join(" ")
}

/// What cannot be written for all three shells is written for sh.
pub fn word(text: &str) -> String {
    let is_plain = |it: char| it.is_alphanumeric() || "-_./=:".contains(it);
    if text.contains(|it: char| ACTIVE_IN_QUOTES.contains(it) || it.is_control()) {
        // It fails only on NUL, which no argument can hold.
        shlex::try_quote(text).unwrap_or_default().into_owned()
    } else if !text.is_empty() && text.chars().all(is_plain) {
        text.to_owned()
    } else {
        format!("\"{text}\"")
    }
}
