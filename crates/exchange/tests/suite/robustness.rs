//! Damaged and oversized files get a model or a refusal, and never a panic or a hang.

use crate::sbml::{decay, with_events};
use crate::{refusal, text_with};
use denguelab_exchange::Format;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[test]
fn entities_are_not_expanded() {
    let file = format!(
        "<!DOCTYPE sbml [<!ENTITY a \"text\">]>{}",
        decay(r#"name="&a;""#, "")
    );
    assert!(refusal(&file).contains("DTD"));
}

#[test]
fn depth_is_limited() {
    let deep = 100_000;
    for file in [
        "<a>".repeat(deep),
        "<a b='/>'><!-- </a> -->".repeat(deep),
        format!("initial(x) <- 1\nderiv(x) <- {}x", "(".repeat(deep)),
        format!("initial(x) <- 1\nderiv(x) <- {}x", "-".repeat(deep)),
        format!("initial(x) <- 1\nderiv(x) <- x{}", "/x".repeat(deep)),
    ] {
        assert!(refusal(&file).contains("levels deep"), "{}", &file[..40]);
    }
}

#[test]
fn what_grows_exponentially_is_refused() {
    let mut functions = String::new();
    for level in 0..40 {
        let call = format!("<apply><ci>f{}</ci><ci>x</ci></apply>", level + 1);
        let body = if level == 39 {
            "<ci>x</ci>".into()
        } else {
            format!("<apply><plus/>{call}{call}</apply>")
        };
        functions += &format!(
            r#"<functionDefinition id="f{level}"><math><lambda><bvar><ci>x</ci></bvar>{body}</lambda></math></functionDefinition>"#
        );
    }
    let lists = format!(
        r#"<listOfFunctionDefinitions>{functions}</listOfFunctionDefinitions><listOfRules><assignmentRule variable="k">
        <math><apply><ci>f0</ci><ci>A</ci></apply></math></assignmentRule></listOfRules>"#
    );
    assert!(refusal(&decay("", &lists)).contains("too large"));
    for file in [
        "deriv(x[,]) <- 1\ninitial(x[,]) <- 1\ndim(x) <- c(1e9, 1e18)",
        "deriv(x) <- a[80]\ninitial(x) <- 1\ndim(a) <- 80\na[1] <- x\na[2:80] <- a[i - 1] + a[i - 1]",
    ] {
        assert!(refusal(file).contains("too large"), "{}", refusal(file));
    }
}

/// Cuts a file into words and signs, and deletes, copies or swaps some of them.
fn mutated(file: &str, changes: &[(usize, usize, u8)]) -> String {
    let mut pieces: Vec<&str> = file
        .split_inclusive(|character: char| !character.is_alphanumeric())
        .collect();
    for &(first, second, kind) in changes {
        let [first, second] = [first, second].map(|index| index % pieces.len());
        match kind {
            0 => _ = pieces.remove(first),
            1 => pieces.insert(first, pieces[second]),
            // A word of the same kind keeps the syntax sound, so the later phases are reached.
            _ => {
                let ends_alike =
                    |piece: &&&str| piece.chars().last() == pieces[first].chars().last();
                pieces[first] = pieces.iter().cycle().skip(second).find(ends_alike).unwrap();
            }
        }
    }
    pieces.concat()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_mutated_file_gives_a_model_or_a_reason(
        which in 0..3_usize,
        changes in prop::collection::vec((0..10_000_usize, 0..10_000_usize, 0..6_u8), 1..4),
    ) {
        let files = [&with_events(), include_str!("ross.R"), include_str!("ages.R")];
        let file = mutated(files[which], &changes);
        prop_assume!(Format::of(&file).is_some());
        match text_with(&file, &[]) {
            Ok(text) => prop_assert!(denguelab_core::Model::parse(&text).is_ok()),
            Err(refusal) => prop_assert!(!refusal.to_string().contains("converted model"), "{refusal}\n{file}"),
        }
    }
}
