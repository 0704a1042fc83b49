//! What each variable is called in a language that has reserved words of its own.

use crate::system::System;
use denguelab_core::notation::greek_letter_name;
use std::collections::{HashMap, HashSet};

pub struct Identifiers {
    by_name: HashMap<String, String>,
}

impl Identifiers {
    /// Keeps every name that `legal_form` leaves as it is. Others get `_` until they are free.
    pub fn new(system: &System, legal_form: impl Fn(&str) -> String) -> Self {
        let mut taken: HashSet<String> = system.variables.keys().cloned().collect();
        let mut by_name = HashMap::new();
        for name in system.variables.keys() {
            let mut identifier = legal_form(name);
            while identifier != *name && !taken.insert(identifier.clone()) {
                identifier.push('_');
            }
            by_name.insert(name.clone(), identifier);
        }
        Self { by_name }
    }

    pub fn of<'n>(&'n self, name: &'n str) -> &'n str {
        self.by_name.get(name).map_or(name, String::as_str)
    }
}

/// A name of ASCII letters, digits and `_` that starts with no digit, with Greek letters spelt out.
pub fn in_ascii(name: &str) -> String {
    let mut ascii = String::new();
    for character in name.chars() {
        match greek_letter_name(character) {
            Some(letter) => ascii += letter,
            None if character.is_ascii_alphanumeric() => ascii.push(character),
            None => ascii.push('_'),
        }
    }
    if ascii.is_empty() || ascii.starts_with(|first: char| first.is_ascii_digit()) {
        ascii.insert(0, '_');
    }
    ascii
}

/// `reserved` has spaces between its words.
pub fn avoiding(reserved: &str, name: String) -> String {
    if reserved.split_whitespace().any(|word| word == name) {
        name + "_"
    } else {
        name
    }
}

/// A stranger's text on one line, so that it cannot end a comment.
pub fn single_line(text: &str) -> String {
    let is_gap = |character: char| character.is_whitespace() || character.is_control();
    let words: Vec<&str> = text.split(is_gap).filter(|word| !word.is_empty()).collect();
    words.join(" ")
}
