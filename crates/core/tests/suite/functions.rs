//! Functions, tests, and measures that add or repeat.

use crate::*;
use denguelab_core::control::{Strength, strength_needed};
use std::f64::consts::PI;

#[test]
fn each_function_and_test_has_its_value() {
    let cases = [
        ("mod(7, 3) + mod(-1, 5) + floor(-0.5)", 4.0),
        ("pow(2, 10) + log10(1000) + ln(1)", 1027.0),
        ("4*atan(1)", PI),
        ("tanh(1e-20)*1e20 + tanh(900) + floor(tan(1.5))", 16.0),
        (
            "if(1 < 2 < 3, 1, 0) + if(1 < 3 < 2, 2, 0) + if(2 >= 2 > 1, 4, 0)",
            5.0,
        ),
        (
            "if(1 == 1 and 2 != 2, 1, 0) + if(1 == 2 or 2 != 3, 2, 0)",
            2.0,
        ),
        (
            "if(1 < 2 or 1 > 2 and 1 > 2, 1, 0) + if((1 < 2 or 1 > 2) and 1 > 2, 2, 0)",
            1.0,
        ),
        ("3*(2 > 1) - (2 < 1)", 3.0),
        ("hump(1, twice(2)) + mod(1, 1, 1)", 6.0),
    ];
    let definitions = "let hump(x, top) = max(0, x*(top - x))\ntwice(x) = 2*x\n";
    for (expression, expected) in cases {
        let shadowing = if expression.contains("1, 1, 1") {
            "let mod(a, b, c) = a + b + c"
        } else {
            ""
        };
        assert_eq!(
            instance(
                &model(&format!("state X = {expression}\n{definitions}{shadowing}")),
                &[]
            )
            .initial()[0],
            expected,
            "{expression}"
        );
    }
}

#[test]
fn keywords_can_be_used_as_names() {
    let words = "index time sum self where and or mod floor add every times d dt years curve";
    let declarations: String = words
        .split(' ')
        .map(|word| format!("param {word} = 1\n"))
        .collect();
    let text = format!(
        "{declarations}state X = 0\nstate index2 = 5\nindex2 -> X : ({})*if(and < or + where, 1, 0)",
        words.replace(' ', " + ")
    );
    assert_close(run(&text, &[0.25]).columns[0][0], 4.0, 1e-9);
    let of_compartments = "state time = 2\nstate index = 0\ninfected d = 1\ntime -> index : 1\nd -> : d\nmeasure add : move 1 from time to index on 1";
    assert_close(run(of_compartments, &[1.5]).columns[1][0], 2.5, 1e-9);
}

#[test]
fn no_step_is_lost_to_a_floor_or_a_remainder() {
    let integral =
        |rate: &str, days: f64| run(&format!("state X = 0\n-> X : {rate}"), &[days]).columns[0][0];
    assert_close(
        integral("if(mod(t, 100) < 0.001, 1000, 0)", 5050.0),
        51.0,
        1e-6,
    );
    assert_close(integral("floor(t)", 100.0), 4950.0, 1e-9);
    assert_close(integral("mod(t, 7)", 700.0), 2450.0, 1e-9);
    assert_close(integral("1 - tanh(t - 4000)^2", 9000.0), 2.0, 1e-6);
    assert_close(integral("1 + floor(X)", 1.0 + 0.5 + 1.0 / 3.0), 3.0, 1e-6);
}

#[test]
fn a_remainder_of_the_time_is_a_season() {
    for wet in ["mod(t, 365) < 73", "t/365 - floor(t/365) < 0.2"] {
        let text = format!(
            "period 365\nstate S = 1\ninfected I = 0\n=> I : if({wet}, 1, 0.125)*S*I\nI -> : 0.25*I"
        );
        assert_close(r0_of(&model(&text), &[]), 1.2, 1e-6);
    }
}

#[test]
fn additions_repeat_as_often_as_they_are_asked_to() {
    let total =
        |measure: &str| run(&format!("state X = 0\nmeasure m : {measure}"), &[100.0]).columns[0][0];
    assert_eq!(total("add 5 to X on 10 every 7 times 3"), 15.0);
    assert_eq!(total("add 1 to X on 0.5 every 10"), 10.0);
    assert_close(total("add 6 to X on 10 for 2 every 20 times 2"), 12.0, 1e-9);
    let scaled = run(
        "param a = 1\nstate X = 0\n-> X : a\nmeasure m : scale a by 0 on 0 for 2 every 10",
        &[100.0],
    );
    assert_close(scaled.columns[0][0], 80.0, 1e-9);
}

#[test]
fn the_least_release_that_lasts_is_the_threshold() {
    let needed = |rate: &str| {
        let model = model(&format!(
            "state p = 0\n-> p : {rate}\noffer release : add 0.1 to p"
        ));
        let instance = instance(&model, &[]);
        strength_needed(&instance, &instance.offers()[0]).unwrap()
    };
    let Strength::Release(least) = needed("0.1*p*(1 - p)*(p - 0.3)") else {
        panic!()
    };
    assert_close(least, 0.3, 1e-3);
    assert_eq!(
        [needed("-0.1*p"), needed("0"), needed("0.1*p*(1 - p)")],
        [Strength::Never; 3]
    );
}
