use crate::{assert_close, r0, refusal, text, value_on};

const TIME: &str = r#"<csymbol definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol>"#;

/// `A` decays at the rate `k` in a compartment of size 2, and `B` is beside it.
pub fn decay(attributes: &str, lists: &str) -> String {
    format!(
        r#"<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
<model id="decay" {attributes}>
<listOfCompartments><compartment id="V" size="2"/></listOfCompartments>
<listOfSpecies><species id="A" compartment="V" initialAmount="6"/><species id="B" compartment="V" initialConcentration="0"/></listOfSpecies>
<listOfParameters><parameter id="k" value="0.1"/><parameter id="record" value="0"/></listOfParameters>
<listOfReactions><reaction id="loss"><listOfReactants><speciesReference species="A" stoichiometry="1"/></listOfReactants>
<kineticLaw><math><apply><times/><ci>V</ci><ci>k</ci><ci>A</ci></apply></math></kineticLaw></reaction></listOfReactions>
{lists}</model></sbml>"#
    )
}

fn apply(operator: &str, left: &str, right: &str) -> String {
    let term = |text: &str| match text.parse::<f64>() {
        _ if text.starts_with('<') => text.into(),
        Ok(_) => format!("<cn>{text}</cn>"),
        Err(_) => format!("<ci>{text}</ci>"),
    };
    format!("<apply><{operator}/>{}{}</apply>", term(left), term(right))
}

fn event(trigger: &str, assignments: &[(&str, String)]) -> String {
    let assignments: Vec<String> = assignments
        .iter()
        .map(|(target, value)| {
            format!(
                r#"<eventAssignment variable="{target}"><math>{value}</math></eventAssignment>"#
            )
        })
        .collect();
    format!(
        "<listOfEvents><event><trigger><math>{trigger}</math></trigger><listOfEventAssignments>{}</listOfEventAssignments></event></listOfEvents>",
        assignments.concat()
    )
}

pub fn with_events() -> String {
    let doubling = [("k", apply("times", "k", "2"))];
    let events = [
        event(&apply("geq", TIME, "5"), &doubling),
        event(&apply("gt", TIME, "2"), &doubling),
    ];
    decay("", &events.concat())
}

#[test]
fn a_concentration_follows_its_compartment() {
    assert_close(
        value_on(&text(&decay("", "")), "A", 10.0),
        3.0 * (-1.0_f64).exp(),
    );
    let growth =
        r#"<listOfRules><rateRule variable="V"><math><cn>1</cn></math></rateRule></listOfRules>"#;
    assert_close(
        value_on(&text(&decay("", growth)), "A", 10.0),
        6.0 * (-1.0_f64).exp() / 12.0,
    );
}

#[test]
fn a_declared_unit_of_time_is_honoured() {
    for seconds in [1.0, 3600.0, 86_400.0, 31_536_000.0, 31_557_600.0] {
        let unit = format!(
            r#"<listOfUnitDefinitions><unitDefinition id="u"><listOfUnits><unit kind="second" multiplier="{seconds}"/></listOfUnits></unitDefinition></listOfUnitDefinitions>"#
        );
        let halving = event(
            &apply("geq", TIME, "5"),
            &[("A", apply("divide", "A", "2"))],
        );
        let model = text(&decay(r#"timeUnits="u""#, &(unit + &halving)));
        assert_close(
            value_on(&model, "A", 10.0 * seconds / 86_400.0),
            1.5 * (-1.0_f64).exp(),
        );
    }
}

#[test]
fn events_at_fixed_times_change_parameters_in_order() {
    let exponent: f64 = 2.0 * 0.1 + 3.0 * 0.2 + 5.0 * 0.4;
    assert_close(
        value_on(&text(&with_events()), "A", 10.0),
        3.0 * (-exponent).exp(),
    );
}

#[test]
fn an_event_moves_a_share_or_switches_at_a_level() {
    let moved = apply("times", "0.25", "A");
    let transfer = [
        ("A", apply("minus", "A", &moved)),
        ("B", apply("plus", "B", &moved)),
    ];
    let model = text(&decay("", &event(&apply("geq", TIME, "10"), &transfer)));
    assert_close(value_on(&model, "B", 20.0), 0.75 * (-1.0_f64).exp());
    let stop = event(&apply("lt", "A", "1"), &[("k", "<cn>0</cn>".into())]);
    assert_close(value_on(&text(&decay("", &stop)), "A", 50.0), 1.0);
}

#[test]
fn an_event_that_only_records_is_left_out_aloud_and_any_other_is_refused() {
    let trigger = apply("lt", "A", "1");
    let model = text(&decay("", &event(&trigger, &[("record", TIME.into())])));
    assert!(
        model.contains("the dynamics do not use them: record. Line 8"),
        "{model}"
    );
    let refill = decay("", &event(&trigger, &[("A", "<cn>3</cn>".into())]));
    assert!(refusal(&refill).starts_with("Line 8 of the file: The event `event_1`"));
}

#[test]
fn a_function_that_stands_in_for_a_random_draw_is_not_taken_at_its_word() {
    let lists = r#"<listOfFunctionDefinitions><functionDefinition id="RUNIFORM"><annotation><distribution definition="uniform"/></annotation>
        <math><lambda><bvar><ci>a</ci></bvar><ci>a</ci></lambda></math></functionDefinition></listOfFunctionDefinitions>
        <listOfRules><assignmentRule variable="k"><math><apply><ci>RUNIFORM</ci><cn>1</cn></apply></math></assignmentRule></listOfRules>"#;
    assert!(refusal(&decay("", lists)).contains("`RUNIFORM`"));
}

#[test]
fn what_cannot_be_expressed_is_refused_by_name() {
    let package =
        r#"<listOfSubmodels xmlns="http://www.sbml.org/sbml/level3/version1/comp/version1"/>"#;
    for (lists, expected) in [
        (
            "<listOfRules><algebraicRule/></listOfRules>",
            "`algebraicRule`",
        ),
        (package, "package `comp`"),
        ("<listOfSurprises/>", "`listOfSurprises`"),
        (
            r#"<listOfParameters><parameter id="k"/></listOfParameters>"#,
            "defines `k` twice",
        ),
    ] {
        let message = refusal(&decay("", lists));
        assert!(
            message.starts_with("Line 8") && message.contains(expected),
            "{message}"
        );
    }
    assert!(refusal("<html/>").contains("not an SBML model"));
}

#[test]
fn a_name_cannot_become_a_line_of_the_model() {
    let model = text(&decay(r#"name="a\&quot;&#10;dA/dt = 1 # &lt;b&gt;""#, ""));
    let title = denguelab_core::Model::parse(&model)
        .unwrap()
        .title()
        .unwrap()
        .to_owned();
    assert_eq!(title, r#"a\" dA/dt = 1 # <b>"#);
}

#[test]
fn a_published_model_has_its_published_r0() {
    let path = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../../shared/data/sbml/giordano2020-sidarthe.xml"
    );
    let Ok(file) = std::fs::read_to_string(path) else {
        return eprintln!("skipped: the published models are absent");
    };
    // Giordano et al. (2020) give 2.38 before any measure.
    assert!((r0(&text(&file)) - 2.38).abs() < 0.01);
}
