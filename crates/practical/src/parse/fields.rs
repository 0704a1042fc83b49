//! The `name: text` lines of a fenced block.

use crate::mistake::{Mistake, quoted};
use denguelab_words::say;

pub struct Field {
    pub line: usize,
    /// Empty on a line that names no field.
    pub name: String,
    pub text: String,
}

pub struct Fenced {
    /// That of the opening fence.
    pub line: usize,
    pub fields: Vec<Field>,
}

impl Field {
    pub fn mistake(&self, reason: impl Into<String>) -> Mistake {
        Mistake::new(self.line, reason)
    }

    /// The names in a list that is separated by commas or spaces.
    pub fn names(&self) -> Vec<String> {
        self.text
            .split([',', ' '])
            .filter(|name| !name.is_empty())
            .map(str::to_owned)
            .collect()
    }
}

impl Fenced {
    /// An indented line continues the one before it. A first line that is a link needs no name.
    pub fn read(fence_line: usize, body: &str) -> Self {
        let mut fields: Vec<Field> = Vec::new();
        for (index, line) in body.lines().enumerate() {
            let trimmed = line.trim();
            if trimmed.is_empty() {
                continue;
            }
            if let Some(previous) = fields.last_mut()
                && line.starts_with([' ', '\t'])
            {
                previous.text.push(' ');
                previous.text += trimmed;
                continue;
            }
            let named = trimmed.split_once(':').filter(|(name, text)| {
                name.chars().all(char::is_alphabetic) && !text.starts_with("//")
            });
            let (name, text) = match named {
                Some(named) => named,
                None if fields.is_empty() && trimmed.contains('=') => ("link", trimmed),
                None => ("", trimmed),
            };
            fields.push(Field {
                line: fence_line + 1 + index,
                name: name.to_lowercase(),
                text: text.trim().into(),
            });
        }
        Self {
            line: fence_line,
            fields,
        }
    }

    /// Refuses a field that is unknown or empty, and a second one of those that are `single`.
    pub fn check(&self, single: &[&str], repeatable: &[&str]) -> Result<(), Mistake> {
        for field in &self.fields {
            let name = field.name.as_str();
            if !single.contains(&name) && !repeatable.contains(&name) {
                let start = if name.is_empty() { &field.text } else { name };
                let known = [single, repeatable].concat().join(", ");
                return Err(field.mistake(say!(
                    "`{}` is not known here. A line starts with one of these words and a colon: {known}.",
                    quoted(start)
                )));
            }
            if field.text.is_empty() {
                return Err(field.mistake(say!("Nothing follows `{name}:`.")));
            }
            if single.contains(&name)
                && self
                    .first(name)
                    .is_some_and(|first| first.line != field.line)
            {
                return Err(field.mistake(say!("This block already has a line `{name}:`.")));
            }
        }
        Ok(())
    }

    pub fn first(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.name == name)
    }

    pub fn all(&self, name: &'static str) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(move |field| field.name == name)
    }
}
