use crate::*;
use denguelab_core::sensitivity::{Sobol, elasticities};
use std::f64::consts::PI;

#[test]
fn elasticities_are_signed_and_dependent_parameters_follow() {
    let model = model(
        "param a = 0.2\nparam b = 3*a^2\nparam g = 0.3\nparam mu = 0.1\nparam off = 0\ninfected I = 1\n=> I : (b + off)*I\nI -> : (g + mu)*I",
    );
    let (_, found) = elasticities(&instance(&model, &[]), &mut |_| {})
        .unwrap()
        .strains
        .remove(0);
    for (&actual, expected) in found.iter().zip([2.0, 1.0, -0.75, -0.25, 0.0]) {
        assert_close(actual, expected, 1e-6);
    }
}

#[test]
fn a_jump_has_no_elasticity() {
    let model = model("param a = 1\ninfected I = 1\n=> I : if(a > 1, 3, 2)*I\nI -> : I");
    let found = elasticities(&instance(&model, &[]), &mut |_| {}).unwrap();
    let (_, by_parameter) = &found.strains[0];
    assert!(by_parameter[0].is_nan());
}

/// Ishigami and Homma's function, whose indices are known exactly.
#[test]
fn sobol_indices_match_the_ishigami_function() {
    let a = 7.0;
    let b = 0.1;
    let parts = [
        0.5 * (1.0 + b * PI.powi(4) / 5.0).powi(2),
        a * a / 8.0,
        8.0 * b * b * PI.powi(8) / 225.0,
    ];
    let [first, second, joint] = parts.map(|part| part / parts.iter().sum::<f64>());
    let mut sobol = Sobol::new(vec![(-PI, PI); 3], 1).unwrap();
    for _ in 0..4096 {
        sobol.add_row(|x| {
            vec![
                x[0].sin() * (1.0 + b * x[2].powi(4)) + a * x[1].sin().powi(2),
                5.0,
            ]
        });
    }
    let indices = sobol.indices(0).unwrap();
    for (estimate, exact) in indices.first.iter().chain(&indices.total).zip([
        first,
        second,
        0.0,
        first + joint,
        second,
        joint,
    ]) {
        assert!(
            (estimate.value - exact).abs() < 0.01 && (estimate.low..estimate.high).contains(&exact),
            "{estimate:?} is not {exact}"
        );
    }
    assert!(sobol.indices(1).is_none());
}
