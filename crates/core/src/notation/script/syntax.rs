//! The syntax of Python and of R.

use super::Script;
use crate::language::greek_letter_name;
use crate::notation::expression::{Dialect, Precedence, Printed};
use crate::numerics::graph::Binary;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;

/// The keywords of both languages, and the names that their templates use beside the model's.
const RESERVED: &str = "False None True and as assert async await break class continue def del \
    elif else except finally for from global if import in is lambda nonlocal not or pass raise \
    return try while with yield function next repeat NA NULL TRUE FALSE Inf NaN NA_integer_ \
    NA_real_ NA_character_ NA_complex_ np abs min max state values flow curve WEATHER";
/// R's parser stops at 50 open brackets, and each level may open two.
const MAX_R_DEPTH: usize = 20;
const NUMBERS_PER_LINE: usize = 12;

/// One line of a list, with a comment that may be empty.
pub struct ListItem {
    pub code: String,
    pub comment: String,
}

impl ListItem {
    pub fn uncommented(code: String) -> Self {
        Self {
            code,
            comment: String::new(),
        }
    }
}

pub struct ScriptDialect {
    language: Script,
    /// What each of the model's names is called in the script.
    identifiers: FxHashMap<String, String>,
    /// In R, the deeply nested parts of expressions, which are named `.part1` and so on.
    hoisted: RefCell<Vec<String>>,
}

/// A user's text on one line, so that it cannot end a comment.
pub fn single_line(text: &str) -> String {
    let is_break = |character: char| character.is_control() || character.is_whitespace();
    text.replace(is_break, " ")
}

/// A name that both languages accept: it is in ASCII, and does not start with `_`.
fn ascii_identifier(name: &str) -> String {
    let mut identifier = String::new();
    if name.starts_with('_') {
        identifier.push('x');
    }
    for character in name.chars() {
        if character.is_ascii() {
            identifier.push(character);
        } else if let Some(greek_name) = greek_letter_name(character) {
            identifier += greek_name;
        } else {
            identifier += &format!("u{:x}", u32::from(character));
        }
    }
    identifier
}

impl ScriptDialect {
    /// Gives each of the model's `names` an identifier that is neither reserved nor taken.
    pub fn new<'n>(language: Script, names: impl Iterator<Item = &'n String>) -> Self {
        let mut taken: FxHashSet<String> = RESERVED.split_whitespace().map(str::to_owned).collect();
        let mut identifiers = FxHashMap::default();
        for name in names {
            let mut identifier = ascii_identifier(name);
            while !taken.insert(identifier.clone()) {
                identifier.push('_');
            }
            identifiers.insert(name.clone(), identifier);
        }
        Self {
            language,
            identifiers,
            hoisted: RefCell::default(),
        }
    }

    pub fn python_or_r<T>(&self, python: T, r: T) -> T {
        match self.language {
            Script::Python => python,
            Script::R => r,
        }
    }

    fn indent(&self, depth: usize) -> String {
        self.python_or_r("    ", "  ").repeat(depth)
    }

    /// The name of the function that gives a curve at any time. No identifier can be the same.
    pub fn curve_function_name(&self, curve: &str) -> String {
        format!("{}{curve}", self.python_or_r("_", "."))
    }

    /// A vector of numbers.
    pub fn array(&self, numbers: &[String]) -> String {
        let lines: Vec<String> = numbers
            .chunks(NUMBERS_PER_LINE)
            .map(|line| line.join(", "))
            .collect();
        let inside = lines.join(",\n        ");
        self.python_or_r(format!("np.array([{inside}])"), format!("c({inside})"))
    }

    /// A tuple in Python, and a list in R.
    pub fn tuple(&self, inside: &str) -> String {
        format!("{}({inside})", self.python_or_r("", "list"))
    }

    /// An entry of a dictionary in Python, and of a named vector in R.
    pub fn entry(&self, key: &str, value: &str) -> String {
        self.python_or_r(
            format!("\"{key}\": {value}"),
            format!("\"{key}\" = {value}"),
        )
    }

    /// What reads such an entry.
    pub fn look_up(&self, dictionary: &str, key: &str) -> String {
        self.python_or_r(
            format!("{dictionary}[\"{key}\"]"),
            format!("{dictionary}[[\"{key}\"]]"),
        )
    }

    pub fn assignment(&self, depth: usize, name: &str, value: &str) -> String {
        let indent = self.indent(depth);
        let operator = self.python_or_r("=", "<-");
        format!("{indent}{} {operator} {value}", self.name(name))
    }

    /// The items of a list, one on each line. R allows no comma after the last.
    pub fn list_lines(&self, depth: usize, items: &[ListItem]) -> String {
        let mut lines = Vec::new();
        for (index, item) in items.iter().enumerate() {
            let mut line = self.indent(depth) + &item.code;
            if self.language == Script::Python || index + 1 < items.len() {
                line.push(',');
            }
            let comment = item.comment.trim();
            if !comment.is_empty() {
                line += &format!("  # {}", single_line(comment));
            }
            lines.push(line);
        }
        lines.join("\n")
    }

    pub fn hoisted_count(&self) -> usize {
        self.hoisted.borrow().len()
    }

    /// The lines that define the hoisted parts, except the first `skipped`. R evaluates each
    /// lazily, so they may come before the names that they use.
    pub fn hoisted_definitions(&self, skipped: usize) -> String {
        let mut lines = String::new();
        for (part, number) in self.hoisted.borrow().iter().zip(1..).skip(skipped) {
            lines += &format!("  delayedAssign(\".part{number}\", {part})\n");
        }
        lines
    }

    /// Sets a part of an R expression aside, and returns the variable that stands for it.
    fn hoist(&self, code: String) -> String {
        let mut hoisted = self.hoisted.borrow_mut();
        hoisted.push(code);
        format!(".part{}", hoisted.len())
    }

    /// R has no `a < x < b`, so there `x` is written twice, or is hoisted if it is long.
    fn r_comparison(&self, signs: &[&str], sides: Vec<Printed>) -> String {
        let mut texts = Vec::new();
        for side in sides {
            let is_long_in_chain = signs.len() > 1 && side.depth > 2;
            texts.push(if is_long_in_chain {
                self.hoist(side.text)
            } else {
                self.hoist_if_deep(side).text
            });
        }
        let comparisons: Vec<String> = std::iter::zip(signs, texts.windows(2))
            .map(|(sign, pair)| format!("{} {sign} {}", pair[0], pair[1]))
            .collect();
        comparisons.join(" & ")
    }
}

impl Dialect for ScriptDialect {
    fn number(&self, value: f64) -> String {
        format!("{value:?}")
    }

    fn name(&self, name: &str) -> String {
        match self.identifiers.get(name) {
            Some(identifier) => identifier.clone(),
            None if name == "pi" => self.python_or_r("np.pi", "pi").into(),
            None => name.into(),
        }
    }

    fn brackets(&self, inside: &str) -> String {
        format!("({inside})")
    }

    fn operator(&self, op: Binary, _: bool) -> &'static str {
        match op {
            Binary::Add => " + ",
            Binary::Sub => " - ",
            Binary::Mul => " * ",
            _ => " / ",
        }
    }

    fn fraction(&self, _: &str, _: &str) -> Option<String> {
        None
    }

    fn power(&self, base: &str, exponent: Printed) -> String {
        let operator = self.python_or_r("**", "^");
        format!(
            "{base}{operator}{}",
            self.operand(exponent, Precedence::Atom)
        )
    }

    fn call(&self, function: &str, arguments: &[String]) -> String {
        let function = match (self.language, function) {
            (Script::R, "mod") => "`%%`".into(),
            (Script::R, _) | (Script::Python, "abs") => function.into(),
            (Script::Python, "atan") => "np.arctan".into(),
            (Script::Python, "min") => "np.minimum".into(),
            (Script::Python, "max") => "np.maximum".into(),
            (Script::Python, _) => format!("np.{function}"),
        };
        format!("{function}({})", arguments.join(", "))
    }

    /// Python's built-in floats raise an error where NumPy's give an infinity, and R's `if` stops
    /// at a NaN.
    fn conditional(&self, [test, yes, no]: [String; 3]) -> String {
        self.python_or_r(
            format!("np.float64({yes} if {test} else {no})"),
            format!("ifelse({test}, {yes}, {no})"),
        )
    }

    fn token(&self, token: &str) -> String {
        let token = match (self.language, token) {
            (Script::R, "and") => "&",
            (Script::R, "or") => "|",
            _ => token,
        };
        format!(" {token} ")
    }

    fn comparison(&self, signs: &[&str], sides: Vec<Printed>) -> String {
        if self.language == Script::R {
            return self.r_comparison(signs, sides);
        }
        let mut text = sides[0].text.clone();
        for (sign, side) in signs.iter().zip(&sides[1..]) {
            text += &format!(" {sign} {}", side.text);
        }
        text
    }

    fn points(&self, points: &[[String; 2]], is_stepped: bool, period: Option<&String>) -> String {
        let days: Vec<String> = points.iter().map(|[day, _]| day.clone()).collect();
        let values: Vec<String> = points.iter().map(|[_, value]| value.clone()).collect();
        format!(
            "curve(t, {}, {}, {}, {})",
            self.array(&days),
            self.array(&values),
            period.map_or("0", String::as_str),
            u8::from(is_stepped)
        )
    }

    fn curve_at(&self, curve: String, time: &str) -> String {
        format!("{}({time})", self.curve_function_name(&curve))
    }

    fn hoist_if_deep(&self, part: Printed) -> Printed {
        if self.language == Script::R && part.depth >= MAX_R_DEPTH {
            Printed::atom(self.hoist(part.text))
        } else {
            part
        }
    }
}
