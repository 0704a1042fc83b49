//! Sentences in the reader's language. The English in the source is the key to each translation.
//!
//! Each thread speaks English until it is told to [`adopt`] another language.
//!
//! ```
//! use denguelab_words::{adopt, pack, say};
//!
//! let (name, share) = ("Ana", 0.5);
//! assert_eq!(say!("{name} has {share:.2} of {}", 7), "Ana has 0.50 of 7");
//! assert_eq!(say!("{} in {}, `{}`, {}", 12000, 2015, 12000, "12000"), "12,000 in 2015, `12000`, 12000");
//! adopt("pt", ",.", pack([("{name} has {share:.2} of {}", "De {0}, {name} tem {share:.2}")]));
//! assert_eq!(say!("{name} has {share:.2} of {}", 7), "De 7, Ana tem 0,50");
//! ```

/// `format!` for a sentence that is translated. Its arguments are taken from the scope or by position.
pub use denguelab_macros::say;

use std::cell::RefCell;
use std::fmt::Display;

/// Text without arguments, translated.
#[macro_export]
macro_rules! tr {
    ($english:literal) => {
        $crate::translate($english)
    };
}

/// Marks text in a constant, which is given to [`translate`] where it is used.
#[macro_export]
macro_rules! later {
    ($english:literal) => {
        $english
    };
}

/// The languages that the site has.
pub const TAGS: [&str; 3] = ["en", "es", "pt"];

struct Language {
    index: usize,
    marks: [char; 2],
    /// Each translation with the [`digest`] of its English, in order of that.
    pairs: Vec<(u32, &'static str)>,
}

const ENGLISH: Language = Language {
    index: 0,
    marks: ['.', ','],
    pairs: Vec::new(),
};

thread_local! {
    static SPOKEN: RefCell<Language> = const { RefCell::new(ENGLISH) };
}

/// FNV-1a. It stands for the English in what is downloaded, which halves that.
pub fn digest(english: &str) -> u32 {
    english.bytes().fold(0x811c_9dc5, |digest, byte| {
        (digest ^ u32::from(byte)).wrapping_mul(0x0100_0193)
    })
}

/// English texts and their translations, in the form that [`adopt`] takes.
pub fn pack<'a>(pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    let mut lines: Vec<String> = pairs
        .into_iter()
        .map(|(english, text)| format!("{:08x}{text}\n", digest(english)))
        .collect();
    lines.sort();
    lines.concat()
}

/// Speaks a language from now on. `marks` are those for decimals and thousands. The texts stay in memory,
/// since translated text may still be in use.
pub fn adopt(tag: &str, marks: &str, texts: String) {
    let pair =
        |line: &'static str| Some((u32::from_str_radix(line.get(..8)?, 16).ok()?, &line[8..]));
    SPOKEN.set(Language {
        index: TAGS.iter().position(|known| *known == tag).unwrap_or(0),
        marks: [0, 1].map(|index| marks.chars().nth(index).unwrap_or('.')),
        pairs: texts.leak().lines().filter_map(pair).collect(),
    });
}

/// The index of this thread's language in [`TAGS`].
pub fn spoken() -> usize {
    SPOKEN.with_borrow(|language| language.index)
}

/// The marks for decimals and for thousands.
pub fn marks() -> [char; 2] {
    SPOKEN.with_borrow(|language| language.marks)
}

/// A number written with a point, with the reader's decimal mark instead.
pub fn decimal(number: String) -> String {
    number
        .chars()
        .map(|c| if c == '.' { marks()[0] } else { c })
        .collect()
}

/// A number written with a point, with the reader's marks for decimals and thousands instead.
pub fn grouped(number: &str) -> String {
    let mut text = decimal(number.into());
    let [_, thousands_mark] = marks();
    let start = usize::from(number.starts_with('-'));
    let whole_digits = number[start..]
        .bytes()
        .take_while(u8::is_ascii_digit)
        .count();
    for from_end in (3..whole_digits).step_by(3) {
        text.insert(start + whole_digits - from_end, thousands_mark);
    }
    text
}

/// A value in a sentence. A whole number that is too long to be a year gets marks for thousands.
fn in_sentence(value: &dyn Display) -> String {
    let text = value.to_string();
    let is_long = text.len() > 4 && text.bytes().all(|byte| byte.is_ascii_digit());
    // Only a number takes a sign, so the user's codes stay as they are.
    if is_long && format!("{value:+}").starts_with('+') {
        grouped(&text)
    } else {
        text
    }
}

/// Text that has no translation stays as it is.
pub fn translate(english: &str) -> &str {
    SPOKEN.with_borrow(|Language { pairs, .. }| {
        // English has no table, and needs no digest.
        if pairs.is_empty() {
            return english;
        }
        match pairs.binary_search_by_key(&digest(english), |&(digest, _)| digest) {
            Ok(index) => {
                let (_, translation) = pairs[index];
                translation
            }
            Err(_) => english,
        }
    })
}

/// The name or number of each gap in a template, with the text that follows it.
pub fn gaps(template: &str) -> impl Iterator<Item = (String, &str)> {
    let mut unnamed = 0..;
    template
        .split('{')
        .skip(1)
        .filter_map(|piece| piece.split_once('}'))
        .map(
            move |(inside, after)| match inside.split(':').next().unwrap_or_default() {
                "" => (unnamed.next().unwrap_or(0usize).to_string(), after),
                name => (name.to_owned(), after),
            },
        )
}

/// What [`say!`] calls, with a value for each distinct gap of the English in turn.
#[doc(hidden)]
pub fn fill(english: &str, values: &[&dyn Display]) -> String {
    let mut names = Vec::new();
    for (name, _) in gaps(english) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    let template = translate(english);
    let mut text = template.split('{').next().unwrap_or_default().to_owned();
    for (name, after) in gaps(template) {
        let value = names
            .iter()
            .position(|known| *known == name)
            .map_or(&"" as &dyn Display, |index| values[index]);
        let is_in_code = text.matches('`').count() % 2 == 1;
        if is_in_code {
            text += &value.to_string();
        } else {
            text += &in_sentence(value);
        }
        text += after;
    }
    text
}
