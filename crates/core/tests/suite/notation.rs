//! Models written out for programs with limits of their own.

use crate::*;
use denguelab_core::notation::{Script, latex, script};

#[test]
fn latex_sets_any_name_in_ascii() {
    let text = "param βh = 1\nparam Σ = 1\nparam 人口 = 1\nparam ação_ζ = 1\nstate población = 1\n-> población : βh*Σ*人口*ação_ζ";
    let written = latex(&model(text));
    let (key, equations) = written.split_once('\n').unwrap();
    assert_eq!(key, "% X_{[1]} = 人口");
    assert!(equations.is_ascii(), "{equations}");
    for part in [
        r"\mathrm{poblaci\acute{o}n}",
        r"\mathrm{\beta h}\,\Sigma\,X_{[1]}",
        r"\mathrm{a\text{\c{c}}\tilde{a}o\_\zeta }",
    ] {
        assert!(equations.contains(part), "{equations}");
    }
}

#[test]
fn an_r_script_never_opens_as_many_brackets_as_stop_its_parser() {
    for (before, after) in [("if(t < 1, 1, ", ")"), ("1/(1 + ", ")"), ("sin(", ")^2")] {
        let model = model(&format!(
            "state X = 1\n-> X : {}t{}",
            before.repeat(60),
            after.repeat(60)
        ));
        let text = script(Script::R, &instance(&model, &[]), 2.0, 1.0).unwrap();
        let depths = text.chars().scan(0, |depth, c| {
            *depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
            Some(*depth)
        });
        assert!(depths.max() < Some(50) && text.contains(".part2"), "{text}");
    }
}
