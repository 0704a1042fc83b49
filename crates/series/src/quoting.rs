//! Makes text from a file safe to quote in a message.

/// The most characters of the file's text that a message quotes.
pub const QUOTED_LENGTH: usize = 60;

/// Shortens text, and replaces what could control a terminal or end a quotation in backticks.
pub fn quote(text: &str) -> String {
    quote_up_to(text, QUOTED_LENGTH)
}

/// Like [`quote`], with a limit of `length` characters.
pub fn quote_up_to(text: &str, length: usize) -> String {
    let mut characters = text.chars();
    let mut quoted: String = characters.by_ref().take(length).map(sanitise).collect();
    if characters.next().is_some() {
        quoted.push('…');
    }
    quoted
}

fn sanitise(character: char) -> char {
    if character.is_control() {
        ' '
    } else if character == '`' {
        '\''
    } else {
        character
    }
}
