//! What the parser can expect. Each phrase has whole sentences, so that they can be translated.

use denguelab_words::say;

pub const NAME: &str = "a name";
pub const TEXT: &str = "text in quotation marks";
pub const OPERAND: &str = "a number, a name or a bracket";
pub const WHOLE_NUMBER: &str = "a whole number";
pub const END_OF_LINE: &str = "the end of the line";
pub const TIME_UNIT: &str = "`days`, `weeks`, `months` or `years`";
pub const COMPARISON: &str = "`<`, `<=`, `>` or `>=`";
pub const ABOVE_OR_BELOW: &str = "`<` or `>`";
pub const ACTION: &str = "`scale`, `move` or `add`";
pub const OF_OR_FROM: &str = "`of` after a share, or `from` after a number";

/// `what` is one of the phrases above, or a symbol.
pub fn but_found(what: &str, found: &str) -> String {
    match what {
        NAME => say!("expected a name, but found `{found}`"),
        TEXT => say!("expected text in quotation marks, but found `{found}`"),
        OPERAND => say!("expected a number, a name or a bracket, but found `{found}`"),
        WHOLE_NUMBER => say!("expected a whole number, but found `{found}`"),
        END_OF_LINE => say!("expected the end of the line, but found `{found}`"),
        TIME_UNIT => say!("expected `days`, `weeks`, `months` or `years`, but found `{found}`"),
        COMPARISON => say!("expected `<`, `<=`, `>` or `>=`, but found `{found}`"),
        ABOVE_OR_BELOW => say!("expected `<` or `>`, but found `{found}`"),
        ACTION => say!("expected `scale`, `move` or `add`, but found `{found}`"),
        OF_OR_FROM => {
            say!("expected `of` after a proportion, or `from` after a number, but found `{found}`")
        }
        _ => say!("expected {what}, but found `{found}`"),
    }
}

/// `what` is one of the phrases above, or a symbol.
pub fn but_line_ends(what: &str) -> String {
    match what {
        NAME => say!("expected a name, but the line ends"),
        TEXT => say!("expected text in quotation marks, but the line ends"),
        OPERAND => say!("expected a number, a name or a bracket, but the line ends"),
        WHOLE_NUMBER => say!("expected a whole number, but the line ends"),
        END_OF_LINE => say!("expected the end of the line, but the line ends"),
        TIME_UNIT => say!("expected `days`, `weeks`, `months` or `years`, but the line ends"),
        COMPARISON => say!("expected `<`, `<=`, `>` or `>=`, but the line ends"),
        ABOVE_OR_BELOW => say!("expected `<` or `>`, but the line ends"),
        ACTION => say!("expected `scale`, `move` or `add`, but the line ends"),
        OF_OR_FROM => {
            say!("expected `of` after a proportion, or `from` after a number, but the line ends")
        }
        _ => say!("expected {what}, but the line ends"),
    }
}
