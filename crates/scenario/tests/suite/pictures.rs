//! The requests behind the page's pictures, against closed forms and against the other answers.

use crate::*;
use denguelab_scenario::Analysis;
use denguelab_scenario::data::DataFile;
use denguelab_scenario::run_with;
use std::rc::Rc;

const LOGISTIC: &str =
    "param r = 1 in 0.5..2\nparam D = 1\ninfected U = 0\n=> U : r*U*(1 - U)\ndiffuse U : D";
const SEASONAL_SIS: &str = "period 30\nparam beta = 0.03 in 0.025..0.05\nstate S = 9\ninfected I = 1\n\
    S => I : beta*(1 + 0.8*cos(2*pi*t/30))*S*I\nI -> S : I/5";

fn with_text(text: &str, query: &str) -> String {
    let mut link = Link::parse(query);
    link.set_text(text);
    link.to_string()
}

pub fn numbers(list: &Value) -> Vec<f64> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|value| value.as_f64().unwrap_or(f64::NAN))
        .collect()
}

#[test]
fn every_analysis_has_a_table_whose_rows_fit_its_headings() {
    let query = "season=0.3&vary.name=b&vary.from=0.3&vary.to=0.5&long.periods=40&chance.runs=3&days=100&data.source=taiwan&\
                 data.from=2015-05-17&data.with=cases&fit.free=b&coherence.surrogates=0";
    for &analysis in Analysis::ALL {
        let link = match analysis {
            Analysis::StrainMap => "model=hawks".into(),
            Analysis::Wave | Analysis::Spread | Analysis::Speeds | Analysis::Profile => {
                with_text(LOGISTIC, "vary.name=r")
            }
            Analysis::Yearly => with_text(SEASONAL_SIS, "vary.name=beta"),
            Analysis::Plan => "model=sir&measure.1=distancing".into(),
            Analysis::Cycles => with_text(SEASONAL_SIS, "vary.name=beta"),
            Analysis::Boundaries => with_text(crate::paper::TREATMENT, ""),
            Analysis::Curves => "model=climate".into(),
            Analysis::Seasons | Analysis::Track => "data.source=taiwan".into(),
            Analysis::Effect => {
                "data.source=taiwan&effect.from=2015-08-02&effect.to=2015-10-25".into()
            }
            Analysis::Serology => String::new(),
            _ => query.into(),
        };
        let survey = (analysis == Analysis::Serology)
            .then(|| Rc::new(DataFile::open("", "age,n,positive\n5,40,12".into()).unwrap()));
        let answer = run_with(analysis, &Link::parse(&link), &[survey, None])
            .unwrap_or_else(|errors| panic!("{analysis:?}: {errors:?}"));
        let table = answer.content.table();
        let widths: Vec<usize> = table.rows.map(|row| row.len()).collect();
        assert!(
            !widths.is_empty() && widths.iter().all(|&width| width == table.headings.len()),
            "{analysis:?}"
        );
        assert_eq!(analysis.name().parse(), Ok(analysis));
    }
}

#[test]
fn the_weeks_of_an_outbreak_add_up_and_its_peak_is_the_closed_form() {
    let answer = ask("outbreak", "model=sir&days=700");
    assert_close(
        &answer["cases"],
        numbers(&answer["weekly_cases"]).iter().sum(),
        1e-9,
        "the total",
    );
    assert_close(
        &answer["peak"],
        1000.0 - 500.0 * (1.0 + (990.0f64 / 500.0).ln()),
        1e-6,
        "the peak",
    );
}

#[test]
fn the_disease_free_cycle_is_that_of_a_forced_linear_population() {
    let text = "period 10\nstate M = 1\ninfected I = 0\n-> M : 2 + cos(2*pi*t/10)\nM -> : M\n=> I : M*I\nI -> : I";
    let answer = ask("disease-free", &with_text(text, ""));
    let omega = std::f64::consts::TAU / 10.0;
    for (row, t) in numbers(&answer["t"]).into_iter().enumerate() {
        let expected =
            2.0 + ((omega * t).cos() + omega * (omega * t).sin()) / (1.0 + omega * omega);
        assert_close(&answer["series"]["M"][row], expected, 1e-6, "M");
    }
    assert_eq!(
        numbers(&ask("disease-free", "model=sir")["series"]["S"]),
        [1000.0]
    );
}

#[test]
fn a_sweep_gives_r0_at_each_value() {
    let answer = ask("sweep", "model=sir&vary.name=beta&vary.from=0.1&vary.to=1");
    for (row, beta) in numbers(&answer["values"]).into_iter().enumerate() {
        assert_close(&answer["r0"][row], 4.0 * beta, 1e-12, "R₀");
    }
    assert_close(&answer["crossings"][0], 0.25, 1e-9, "the crossing");
}

#[test]
fn a_strain_map_has_the_values_that_give_each_r0() {
    let map = ask("strain-map", "model=hawks");
    let [x_name, y_name] = ["x_name", "y_name"].map(|name| map[name].as_str().unwrap());
    let there = ask(
        "r0",
        &format!(
            "model=hawks&{x_name}={}&{y_name}={}",
            map["x_values"][70], map["y_values"][5]
        ),
    );
    assert_close(&there["strains"]["1"], numbers(&map["x"])[70], 1e-7, "R₁");
    assert_close(&there["strains"]["2"], numbers(&map["y"])[5], 1e-7, "R₂");
    assert_eq!(
        [&map["outcomes"][5][70], &map["outcomes"][0][0]],
        ["1", "none"]
    );
    assert!(
        run(Analysis::StrainMap, &Link::parse("model=sir")).unwrap_err()[0]
            .text
            .contains("two strains")
    );
}

#[test]
fn a_diagram_gives_r0_along_its_branches_only_when_asked() {
    let link = "model=sir&vary.name=beta";
    assert!(ask("bifurcation", link)["branches"][0].get("r0").is_none());
    let branch = &ask("bifurcation", &format!("{link}&long.axis=r0"))["branches"][0];
    assert_close(
        &branch["r0"][9],
        4.0 * numbers(&branch["values"])[9],
        1e-9,
        "R₀",
    );
}

#[test]
fn a_predator_keeps_to_its_closed_curve_between_its_nullclines() {
    let text = "state X = 2\nstate Y = 1\n-> X : X\nX -> Y : X*Y\nY -> : Y";
    let plane = ask(
        "phase",
        &with_text(text, "days=20&phase.x=X&phase.y=Y&phase.starts=3_1"),
    );
    for (path, start) in [(&plane["path"], 2.0f64), (&plane["added"][0], 3.0)] {
        for (x, y) in numbers(&path["x"]).into_iter().zip(numbers(&path["y"])) {
            assert!((x - x.ln() + y - y.ln() - (start - start.ln() + 1.0)).abs() < 1e-6);
        }
    }
    for line in [&plane["nullclines"][0]["y"], &plane["nullclines"][1]["x"]].map(numbers) {
        assert!(
            line.len() > 100
                && line
                    .iter()
                    .all(|value| value.is_nan() || (value - 1.0).abs() < 1e-9)
        );
    }
}

#[test]
fn the_yearly_sample_lies_on_the_stable_orbit() {
    let sample = &ask("yearly", &with_text(SEASONAL_SIS, "vary.name=beta"))["samples"][40];
    let beta = sample["value"].as_f64().unwrap();
    let orbit = &ask("orbits", &with_text(SEASONAL_SIS, &format!("beta={beta}")))["orbits"][1];
    assert!(sample["cycle"] == 1 && orbit["stable"] == true);
    assert_close(
        &orbit["largest_multiplier"],
        (30.0 * (0.2 - 10.0 * beta)).exp(),
        1e-3,
        "the multiplier",
    );
    assert_close(
        &sample["states"][0]["I"],
        numbers(&orbit["series"]["I"])[0],
        1e-5,
        "I",
    );
}

#[test]
fn fishers_wave_has_its_speeds_its_shape_and_its_spread() {
    let speeds = ask("speeds", &with_text(LOGISTIC, "vary.name=r"));
    for (row, r) in numbers(&speeds["values"]).into_iter().enumerate() {
        assert_close(&speeds["left"][row], 2.0 * r.sqrt(), 1e-6, "the speed");
    }
    // At this speed U = (1 + e^(x/√6))⁻², give or take a shift (Ablowitz and Zeppetella 1979).
    let front = ask(
        "profile",
        &with_text(LOGISTIC, &format!("wave.speed={}", 5.0 / 6f64.sqrt())),
    );
    let position_of = |level: f64| {
        numbers(&front["x"])[numbers(&front["series"]["U"]).partition_point(|&u| u > level)]
    };
    assert!((position_of(0.04) - position_of(0.64) - 6f64.sqrt() * 16f64.ln()).abs() < 0.2);
    let spread = ask("spread", &with_text(LOGISTIC, ""));
    assert_close(&spread["values"][120][240], 1.0, 1e-3, "the middle");
    assert_close(
        &spread["right"][120],
        2.0 * numbers(&spread["t"])[120],
        0.1,
        "the front",
    );
}

#[test]
fn the_model_beside_weekly_data_is_its_weekly_cases() {
    let beside = ask(
        "compare",
        "data.source=taiwan&data.from=2015-05-17&data.to=2016-05-08",
    );
    assert_close(
        &beside["with_values"][12],
        numbers(&ask("outbreak", "")["weekly_cases"])[12],
        1e-6,
        "week 13",
    );
}
