//! Windows in the state, which a long step could leap over.

use crate::*;
use proptest::prelude::*;
use std::f64::consts::PI;

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn no_shape_of_window_is_stepped_over(middle in 50.0..900.0f64, power in -2.0..1.0f64, stiffness in prop::sample::select(vec![0.0, 1e6])) {
        let half_width = 10f64.powf(power);
        let shapes = [
            ("if(abs(x - c) < w, 1, 0)", 2.0),
            ("if((x - c + w)*(c + w - x) > 0, 1, 0)", 2.0),
            ("if(x > c - w, if(x < c + w, 1, 0), 0)", 2.0),
            ("if(x > c - w, 1, 0) - if(x > c + w, 1, 0)", 2.0),
            ("max(0, 1 - abs(x - c)/w)", 1.0),
            ("max(0, 1 - ((x - c)/w)^2)", 4.0 / 3.0),
            ("min(1, max(0, (x - c)/w)) - min(1, max(0, (x - c)/w - 2))", 2.0),
            ("exp(-((x - c)/w)^2)", PI.sqrt()),
        ];
        for (shape, area) in shapes {
            let text = format!(
                "param c = {middle}\nparam w = {half_width}\nstate x = 0\nstate y = 1\nstate z = 0\n-> x : 1\n-> y : {shape}\n-> z : {stiffness}*(1 - z)"
            );
            let gained = run(&text, &[0.0, 1000.0]).columns[1][1] - 1.0;
            prop_assert!((gained / (area * half_width) - 1.0).abs() < 1e-4, "{shape}: {gained}");
        }
    }
}

#[test]
fn a_level_that_is_only_just_passed_at_a_peak_is_seen() {
    // x = t·(200 − t) is above 9,999.99 for 0.2 days.
    let text = "state x = 0\nstate v = 200\nstate y = 0\n-> x : v\n-> v : -2\n-> y : if(x > 9999.99, 1, 0)";
    assert_close(run(text, &[0.0, 190.0]).columns[2][1], 0.2, 1e-6);
}
