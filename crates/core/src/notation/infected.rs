//! The line of a model's text that names its infected.

/// With this line, equations that leave the infected in doubt run without any.
pub const UNKNOWN_INFECTED: &str = "infected unknown";

/// What follows the keyword, if the line starts with `infected`.
fn after_keyword(line: &str) -> Option<&str> {
    let code = line.split('#').next().unwrap_or_default().trim();
    Some(code.strip_prefix("infected ")?.trim())
}

/// Whether the text has the line [`UNKNOWN_INFECTED`].
pub fn leaves_infected_open(text: &str) -> bool {
    text.lines()
        .any(|line| after_keyword(line) == after_keyword(UNKNOWN_INFECTED))
}

/// The text with these as its infected, and the number of the line that says so. `None` if the
/// text names infected of its own.
pub fn with_infected(text: &str, names: &[&str]) -> Option<(String, usize)> {
    let mut lines: Vec<&str> = text.lines().collect();
    let mut position = lines.len();
    for (index, line) in lines.iter_mut().enumerate() {
        if leaves_infected_open(line) {
            *line = "";
            position = index;
        } else if after_keyword(line).is_some_and(|rest| rest.starts_with(char::is_alphabetic)) {
            return None;
        }
    }
    let infected = format!("infected {}", names.join(", "));
    match lines.get_mut(position) {
        Some(line) => *line = &infected,
        None => lines.push(&infected),
    }
    Some((lines.join("\n") + "\n", position + 1))
}
