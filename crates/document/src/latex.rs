//! Text for a LaTeX document. No character of it can be a command.

use crate::SYMBOL_MARK;
use denguelab_core::Symbolic;
use denguelab_core::notation::latex_letters;

const SUBSCRIPTS: [&str; 2] = ["₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", "0123456789aehijklmnoprstuvx"];
const SUPERSCRIPTS: [&str; 2] = ["⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789−+"];

/// A card's text, in which marks and backticks set off names.
pub fn text(marked: &str) -> String {
    let mut latex = String::new();
    for (index, part) in marked.split([SYMBOL_MARK, '`']).enumerate() {
        let is_name = index % 2 == 1
            && part
                .chars()
                .all(|character| character.is_alphanumeric() || character == '_');
        match Symbolic::parse(part).filter(|_| is_name) {
            Some(name) => latex += &format!("${}$", name.latex()),
            None => latex.extend(part.chars().map(character)),
        }
    }
    latex
}

fn counterpart([scripts, plain]: [&str; 2], script: char) -> Option<String> {
    let (_, plain) = scripts
        .chars()
        .zip(plain.chars())
        .find(|&(other, _)| other == script)?;
    Some(character(plain))
}

fn character(character: char) -> String {
    if let Some(plain) = counterpart(SUBSCRIPTS, character) {
        return format!(r"\textsubscript{{{plain}}}");
    }
    if let Some(plain) = counterpart(SUPERSCRIPTS, character) {
        return format!(r"\textsuperscript{{{plain}}}");
    }
    let command = match character {
        '#' | '%' | '&' | '_' => return format!(r"\{character}"),
        // Brackets and a star could be read as the option of a line break.
        '[' | ']' | '*' => return format!("{{{character}}}"),
        '<' | '>' | '|' => return format!("${character}$"),
        '$' => r"$\$$",
        '{' => r"$\{$",
        '}' => r"$\}$",
        '\\' => r"$\backslash$",
        '^' => r"\^{}",
        '~' => r"$\sim$",
        '"' | '”' | '»' => "''",
        '“' | '«' => "``",
        '‘' => "`",
        '’' => "'",
        '–' => "--",
        '—' => "---",
        '…' => r"\ldots{}",
        '−' => "$-$",
        '×' => r"$\times$",
        '·' => r"$\cdot$",
        '±' => r"$\pm$",
        '≈' => r"$\approx$",
        '≤' => r"$\le$",
        '≥' => r"$\ge$",
        '→' => r"$\to$",
        '∞' => r"$\infty$",
        // A combining macron, as on a mean
        '\u{304}' => r"\llap{\={\ }}",
        '°' => r"$^\circ$",
        '\u{a0}' | '\u{202f}' => "~",
        _ if character.is_whitespace() => " ",
        'Ð' | 'ð' | 'Þ' | 'þ' | '÷' => return code_point(character),
        '!'..='z' | '¡' | '¿' | 'À'..='ÿ' => return character.into(),
        _ => {
            let letters = latex_letters(&character.to_string());
            return letters.map_or_else(
                || code_point(character),
                |letters| format!("${}$", letters.concat()),
            );
        }
    };
    command.into()
}

/// For a character that plain LaTeX cannot set.
fn code_point(character: char) -> String {
    format!("{{[U+{:04X}]}}", u32::from(character))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_become_symbols_and_commands_become_text() {
        assert_eq!(
            text("R₀ at \u{1}beta_1\u{1} is 5% β"),
            r"R\textsubscript{0} at $\beta_{1}$ is 5\% $\beta$"
        );
        assert_eq!(
            text(r"`\input{x}` ^^5c 登"),
            r"$\backslash$input$\{$x$\}$ \^{}\^{}5c {[U+767B]}"
        );
    }
}
