use crate::{assert_close, r0, refusal, text, text_with, value_on};
use denguelab_exchange::Reason;

const DECAY: &str = "deriv(x) <- -x\ninitial(x) <- 1\n";

#[test]
fn course_files_run_to_independent_values() {
    let ross = text(include_str!("ross.R"));
    assert_close(value_on(&ross, "Ih", 90.0), 0.113_160_665_675_590_7);
    assert!(ross.contains("left out, and the dynamics do not use them: before, weekly. Line 16"));
    assert_close(r0(&ross), (4.0_f64 * 0.09 * 0.2 * 0.4 * 14.0 / 0.1).sqrt());
    assert_close(
        value_on(&text(include_str!("ages.R")), "I_3", 60.0),
        263.338_710_072_785_5,
    );
}

#[test]
fn operators_bind_as_in_r() {
    for (formula, expected) in [
        ("-2^2", -4.0),
        ("2^-1 * 3", 1.5),
        ("2^3^2", 512.0),
        ("8 / 2 / 2 - 1 - 2", -1.0),
        ("8 / (2 * 2) - (1 - 2)", 3.0),
        ("-7 %% 3 * 2", 4.0),
        ("7 %/% 2", 3.0),
        ("1 + if (!t < 0 && t >= 0 || FALSE) 2 else 3 + 4", 3.0),
        ("(t > -1) * 5", 5.0),
        (
            "round(2.5) + round(3.5) + round(-1.5) + sign(-3) + trunc(-1.7)",
            2.0,
        ),
        ("log(8, 2) + ceiling(0.2) + 1e-1 + 2L", 6.1),
    ] {
        let file = format!("{DECAY}output(y) <- 0 * x + ({formula})");
        assert_close(value_on(&text(&file), "y", 1.0), expected);
    }
}

#[test]
fn values_that_are_left_to_r_are_asked_for_and_then_used() {
    let file = "deriv(x[]) <- -sum(m[i, ]) * k * x[i]\ninitial(x[]) <- 1\nm[, ] <- user()\n\
        dim(m) <- user()\ndim(x) <- dim(m, 1)\nk <- user() # Speed";
    let Reason::MissingValues(missing) = text_with(file, &[]).unwrap_err().reason else {
        panic!("nothing was asked for");
    };
    let asked: Vec<_> = missing
        .iter()
        .map(|value| (value.name.as_str(), value.rank))
        .collect();
    assert_eq!(asked, [("m", 2), ("k", 0)]);
    let model = text_with(file, &[("m", "1, 2; 3, 4"), ("k", "1/7")]).unwrap();
    assert_close(value_on(&model, "x_2", 1.0), (-1.0_f64).exp());
    let ragged = text_with(file, &[("m", "1, 2; 3"), ("k", "1")]);
    assert_eq!(ragged.unwrap_err().reason, Reason::BadValues("m".into()));
}

#[test]
fn interpolation_becomes_a_curve() {
    for (mode, integral) in [("linear", 20.0), ("constant", 10.0)] {
        let file = format!(
            "deriv(x) <- rate\ninitial(x) <- 0\nrate <- interpolate(days, rates, \"{mode}\")\n\
             days <- parameter()\nrates <- parameter()\ndim(days, rates) <- parameter(rank = 1)"
        );
        let model = text_with(&file, &[("days", "0, 10"), ("rates", "1, 3")]).unwrap();
        assert_close(value_on(&model, "x", 10.0), integral);
    }
}

#[test]
fn later_assignments_see_earlier_ones_and_a_test_guards_a_subscript() {
    let file = "gen <- odin::odin({\n n <- user(3)\n dim(a) <- n; dim(x) <- n\n a[] <- i\n a[2:n] <- a[i - 1] + a[i]\n\
        deriv(x[]) <- if (i == n) 0 else a[i + 1]\n initial(x[]) <- 0\n})\nmod <- gen$new()";
    assert_close(value_on(&text(file), "x_2", 1.0), 6.0);
}

#[test]
fn names_that_the_model_language_would_misread_are_changed() {
    let file = "deriv(S.h) <- -exp * exp(0) * S.h * S_h\ninitial(S.h) <- 1\nexp <- 2\nS_h <- 0.5";
    assert_close(value_on(&text(file), "S_h_", 1.0), (-1.0_f64).exp());
}

#[test]
fn what_cannot_be_expressed_is_refused_by_name_and_line() {
    for (file, expected) in [
        (
            "initial(x) <- 1\nold <- delay(x, 10)\nderiv(x) <- -old",
            "Line 2 of the file: The model language has no `delay`",
        ),
        (
            "initial(x) <- 1\nupdate(x) <- x",
            "Line 2 of the file: `update`",
        ),
        (
            "initial(x) <- 1\nderiv(x) <- rbinom(x, 0.1)",
            "Line 2 of the file: The model language has nothing like `rbinom()`",
        ),
        (
            "deriv(x) <- y\ninitial(x) <- 1",
            "Line 1 of the file: The file does not define `y`",
        ),
        ("deriv(x) <- 1", "Line 1 of the file: `initial(x)`"),
        (
            "deriv(x) <- a\ninitial(x) <- 1\na <- b\nb <- a",
            "is defined in terms of itself",
        ),
        (
            "deriv(x[]) <- x[i + 1]\ninitial(x[]) <- 1\ndim(x) <- 2",
            "Line 1 of the file: A size or a subscript of `x`",
        ),
    ] {
        assert!(refusal(file).contains(expected), "{}", refusal(file));
    }
}

#[test]
fn a_text_of_our_own_with_a_function_named_deriv_stays_as_it_is() {
    let own = "deriv(y) = -y\ndx/dt = deriv(x)\nx(0) = 1\n";
    assert_eq!(text(own), own);
}
