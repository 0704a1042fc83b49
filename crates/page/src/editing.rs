//! How the link changes when the model's text is edited.
//!
//! A `sheet` is the [`ModelDescription`] of the open model.

use denguelab_scenario::page::ModelDescription;
use denguelab_scenario::{Link, Message, keys};

/// The words at which a declaration's value ends.
const ATTRIBUTES: [&str; 5] = ["in", "step", "unit", "strain", "where"];
/// The operators whose `=` assigns nothing.
const NON_ASSIGNING_OPERATORS: [&str; 5] = ["=>", "<=", ">=", "==", "!="];

/// A `name = value` in a model's text.
#[derive(Debug, PartialEq)]
struct Assignment {
    name: String,
    /// Without spaces.
    value: String,
}

/// A line without its comment and without what is in quotation marks.
fn strip_strings_and_comment(line: &str) -> String {
    let line = line.replace("\\\"", "");
    let unquoted_parts: Vec<&str> = line.split(['"', '“', '”']).step_by(2).collect();
    let unquoted = unquoted_parts.join(" ");
    unquoted.split('#').next().unwrap_or_default().to_owned()
}

/// The byte offset of the last comma or semicolon outside brackets.
fn last_separator(text: &str) -> Option<usize> {
    let mut depth = 0;
    for (offset, character) in text.char_indices().rev() {
        match character {
            ')' | ']' => depth += 1,
            '(' | '[' => depth -= 1,
            ',' | ';' if depth == 0 => return Some(offset),
            _ => {}
        }
    }
    None
}

/// The assignments in a model's text. The parser is not used, since the text may have errors.
fn assignments_in(text: &str) -> Vec<Assignment> {
    let mut assignments = Vec::new();
    for line in text.lines() {
        let mut code = strip_strings_and_comment(line);
        for operator in NON_ASSIGNING_OPERATORS {
            code = code.replace(operator, "<");
        }
        // Between two `=` stand one assignment's value, a separator, and the next one's name.
        let parts: Vec<&str> = code.split('=').collect();
        for index in 1..parts.len() {
            let mut left = parts[index - 1];
            if index > 1
                && let Some(separator) = last_separator(left)
            {
                left = &left[separator + 1..];
            }
            let mut right = parts[index];
            if index + 1 < parts.len()
                && let Some(separator) = last_separator(right)
            {
                right = &right[..separator];
            }
            if let Some(assignment) = parse_assignment(left, right) {
                assignments.push(assignment);
            }
        }
    }
    assignments
}

/// Reads the two sides of an `=`. A differential equation is not an assignment.
fn parse_assignment(left: &str, right: &str) -> Option<Assignment> {
    let is_derivative = left.contains(['\'', '/']);
    if is_derivative {
        return None;
    }
    let before_brackets = left.split(['[', '(']).next()?;
    let name = before_brackets.split_whitespace().last()?;
    let value: String = right
        .split_whitespace()
        .take_while(|word| !ATTRIBUTES.contains(word))
        .collect();
    Some(Assignment {
        name: name.to_owned(),
        value: value.trim_end_matches([',', ';', '.']).to_owned(),
    })
}

fn values_assigned_to<'a>(name: &str, assignments: &'a [Assignment]) -> Vec<&'a str> {
    assignments
        .iter()
        .filter(|assignment| assignment.name == name)
        .map(|assignment| assignment.value.as_str())
        .collect()
}

/// The name under which the text declares a control: for an element, that of its family.
fn declared_name<'a>(name: &'a str, sheet: &'a ModelDescription) -> &'a str {
    let control = sheet.controls.iter().find(|control| control.name == name);
    match control.and_then(|control| control.family) {
        Some(family) => &sheet.families[family].name,
        None => name,
    }
}

/// Replaces the link's preset with the values and settings that it stands for.
pub fn expand_preset(link: &mut Link, sheet: &ModelDescription) {
    if link.get(keys::PRESET).is_none() {
        return;
    }
    link.set(keys::PRESET, None);
    let mut not_overridden = Link::parse(&sheet.preset_query);
    not_overridden.retain(|key| link.get(key).is_none());
    for (key, value) in not_overridden.pairs() {
        link.set(key, Some(value));
    }
}

/// Puts a new text in the link. Where the text gives a name another value, the link's value for it
/// is dropped, since that would override the edit. All else stays.
pub fn apply_text(link: &mut Link, text: &str, old_sheet: Option<&ModelDescription>) {
    link.set_text(text);
    let Some(old_sheet) = old_sheet else { return };

    let old_assignments = assignments_in(&old_sheet.text);
    let new_assignments = assignments_in(text);
    let is_changed = |key: &str| {
        let Some(name) = keys::name_in(key) else {
            return false;
        };
        let name = declared_name(name, old_sheet);
        let new_values = values_assigned_to(name, &new_assignments);
        !new_values.is_empty() && new_values != values_assigned_to(name, &old_assignments)
    };

    let preset = Link::parse(&old_sheet.preset_query);
    if preset.pairs().any(|(key, _)| is_changed(key)) {
        expand_preset(link, old_sheet);
    }
    link.retain(|key| !is_changed(key));
}

/// The link's keys that these errors are about. An error in the model's text gives none.
pub fn keys_with_errors(errors: &[Message]) -> Vec<String> {
    errors
        .iter()
        .filter(|error| error.place.is_none())
        .filter_map(|error| error.key.clone())
        .collect()
}

/// Drops some keys, and those that mean nothing without them: `measure.1.on` goes with `measure.1`,
/// and `vary.to` with `vary.name`.
pub fn drop_keys(link: &mut Link, dropped: &[String]) {
    for key in dropped {
        link.set(key, None);
        let parent = if keys::MEASURES.contains(&key.as_str()) {
            Some(key.as_str())
        } else {
            key.strip_suffix(".name")
        };
        if let Some(parent) = parent {
            link.retain(|other| !is_child_key(other, parent));
        }
    }
}

fn is_child_key(key: &str, parent: &str) -> bool {
    key.strip_prefix(parent)
        .is_some_and(|rest| rest.starts_with('.'))
}

/// Drops the keys that an edited model no longer accepts, and returns them. A preset that is
/// refused is expanded instead, so that the next call drops only its invalid keys.
pub fn drop_invalid_keys(
    link: &mut Link,
    errors: &[Message],
    old_sheet: Option<&ModelDescription>,
) -> Vec<String> {
    let invalid = keys_with_errors(errors);
    if let Some(old_sheet) = old_sheet
        && !old_sheet.preset_query.is_empty()
        && invalid.iter().any(|key| key == keys::PRESET)
    {
        expand_preset(link, old_sheet);
        return Vec::new();
    }

    // One invalid setting of a measure removes the whole measure.
    let mut dropped = Vec::new();
    for key in &invalid {
        let measure = keys::MEASURES
            .into_iter()
            .find(|measure| key.starts_with(measure));
        dropped.push(measure.unwrap_or(key).to_owned());
    }
    dropped.dedup();
    drop_keys(link, &dropped);
    dropped
}

#[cfg(test)]
mod tests {
    use super::*;
    use denguelab_scenario::page::page;

    /// The query and R₀ after `from` is replaced with `to` in the model's text.
    fn edited(query: &str, from: &str, to: &str) -> (String, f64) {
        let mut link = Link::parse(query);
        let sheet = page(&link).sheet.unwrap();
        assert!(sheet.text.contains(from));
        apply_text(&mut link, &sheet.text.replace(from, to), Some(&sheet));
        for _ in 0..3 {
            let errors = page(&link).refusal;
            drop_invalid_keys(&mut link, &errors, Some(&sheet));
        }
        let query = link.query().replace("&model.edited=1", "");
        let r0 = page(&link).headline.unwrap().r0;
        (query, r0)
    }

    #[test]
    fn an_edit_wins_over_the_link_and_all_else_stays() {
        let rest =
            "gamma=0.5&measure.1=vaccination&pin.1=beta%3D0.8&chance.runs=200&vary.name=beta";
        let query = format!("model=sir&beta=1&{rest}");
        assert_eq!(
            edited(&query, "beta = 0.5", "beta = 0.75"),
            (format!("model=sir&{rest}"), 1.5)
        );
        assert_eq!(
            edited("model=sir&preset=flatten", "gamma*I", "2*gamma*I"),
            ("model=sir&preset=flatten".into(), 0.66)
        );
        assert_eq!(
            edited("model=sir&preset=flatten", "beta = 0.5", "beta = 1"),
            ("model=sir".into(), 4.0)
        );
    }

    #[test]
    fn a_new_range_or_label_keeps_the_value() {
        for declaration in [
            "0.5 in 0..3",
            "0.5 step 0.1 in 0..2",
            "0.5 in 0..2 # = 1\n#",
        ] {
            assert_eq!(
                edited("model=sir&beta=1", "0.5 in 0..2", declaration),
                ("model=sir&beta=1".into(), 4.0)
            );
        }
    }

    #[test]
    fn only_keys_that_use_a_removed_name_are_dropped() {
        let query = "model=sir&preset=flatten&pin.1=gamma%3D1&pin.2=beta%3D1\
            &vary.name=gamma&vary.to=1&measure.1=vaccination";
        let kept = "model=sir&preset=flatten&pin.2=beta%3D1&measure.1=vaccination";
        assert_eq!(edited(query, "gamma", "g"), (kept.into(), 1.32));

        let query = "model=sir&preset=flatten\
            &measure.1=scale&measure.1.of=beta&measure.1.by=2&chance.runs=9";
        assert_eq!(
            edited(query, "beta", "b"),
            ("model=sir&chance.runs=9".into(), 2.0)
        );
    }

    #[test]
    fn assignments_that_share_a_line_are_separated() {
        let assignments = assignments_in(
            "m = max(4, 2), a[k] = 1, 2; x(0) = 0.1 in 0..1 \"a = b\".\ndx/dt = -x\nS => I : b",
        );
        let expected = [("m", "max(4,2)"), ("a", "1,2"), ("x", "0.1")];
        let expected = expected.map(|(name, value)| Assignment {
            name: name.into(),
            value: value.into(),
        });
        assert_eq!(assignments, expected);
    }
}
