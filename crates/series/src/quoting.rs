//! The file's own text in a message.

/// Characters of the file's text that a message quotes.
pub const QUOTED_LENGTH: usize = 60;

/// The file's text, shortened and with nothing in it that could steer a terminal or end a quotation.
pub fn quote(text: &str) -> String {
    quote_up_to(text, QUOTED_LENGTH)
}

pub fn quote_up_to(text: &str, length: usize) -> String {
    let safe = |c: char| {
        if c.is_control() {
            ' '
        } else if c == '`' {
            '\''
        } else {
            c
        }
    };
    text.chars()
        .take(length)
        .map(safe)
        .chain(text.chars().nth(length).map(|_| '…'))
        .collect()
}
