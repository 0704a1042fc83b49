//! Every catalogue model out as SBML and odin and in again, and the choice of the infected.

use crate::paper::ask_of;
use crate::*;
use denguelab_exchange::{Format, Values, import};
use denguelab_scenario::catalogue;

fn imported(answer: &Value) -> String {
    let file = answer["text"].as_str().unwrap();
    import(Format::of(file).unwrap(), file, &Values::new())
        .unwrap()
        .text
}

fn assert_same_run(original: &Value, text: &str, context: &str) {
    let again = ask_of("simulate", text, "days=400&step=50");
    for (name, values) in original["series"].as_object().unwrap() {
        let values = crate::pictures::numbers(values);
        let scale = values
            .iter()
            .fold(0.0, |largest, value| value.abs().max(largest));
        // odin reserves some names, and an output that never changes comes back as a parameter.
        let found = again["series"]
            .get(name)
            .or(again["series"].get(format!("{name}_")));
        let Some(found) = found else {
            assert!(
                values.iter().all(|&value| value == values[0]),
                "{context}: {name}"
            );
            continue;
        };
        for (ours, theirs) in values.iter().zip(crate::pictures::numbers(found)).skip(1) {
            assert!(
                (ours - theirs).abs() <= 1e-5 * scale,
                "{context}: {name} is {theirs}, not {ours}"
            );
        }
    }
}

#[test]
fn out_and_in_again_keeps_r0_and_the_run() {
    let mut links: Vec<String> = catalogue::entries()
        .iter()
        .map(|entry| format!("model={}", entry.id))
        .collect();
    links.push("season=0.4&measure.1=spraying".into());
    for link in links {
        let r0 = ask("r0", &link)["r0"].as_f64().unwrap();
        let run = ask("simulate", &format!("{link}&days=400&step=50"));
        for format in ["sbml", "odin"] {
            let text = imported(&ask(format, &link));
            let context = format!("{link} as {format}");
            assert_close(&ask_of("r0", &text, "")["r0"], r0, 1e-6, &context);
            assert_same_run(&run, &text, &context);
        }
    }
}

#[test]
fn curves_go_too_when_they_repeat_step_or_are_delayed() {
    let text = "curve rain = 15: 3, 135: 5, 320: 1 repeats\ncurve price = 20: 1, 120: 4 steps\n\
        state x = 1\n-> x : rain(t - 40) + price\nx -> : x/10";
    let run = ask_of("simulate", text, "days=400&step=50");
    for format in ["sbml", "odin"] {
        assert_same_run(&run, &imported(&ask_of(format, text, "")), format);
    }
}

#[test]
fn a_measure_that_does_not_go_is_named_in_the_answer_and_in_the_file() {
    let answer = ask("sbml", "measure.1=vaccination");
    for part in ["notes", "text"] {
        assert!(
            answer[part]
                .to_string()
                .contains("lacks these control measures: Vaccination")
        );
    }
}

#[test]
fn the_link_may_choose_the_infected_of_a_text_that_leaves_them_open() {
    use denguelab_scenario::{Analysis, Link, run};
    let text = "infected unknown\ndS/dt = -S*I\ndI/dt = S*I - I/4\ndx/dt = y*(1 - x) - x\ndy/dt = x*(1 - y) - 2*y\nS(0) = 1, I(0) = 0.01";
    let r0 = |text: &str, query: &str| {
        let mut link = Link::parse(query);
        link.set_text(text);
        run(Analysis::R0, &link)
            .map(|_| ())
            .map_err(|errors| errors[0].to_string())
    };
    assert!(ask_of("simulate", text, "")["series"]["I"].is_array());
    assert!(r0(text, "").unwrap_err().contains("model.infected"));
    assert_close(
        &ask_of("r0", text, "model.infected=I&I=0")["r0"],
        4.0,
        1e-9,
        "R₀",
    );
    for list in ["J", "I%0Adx/dt=0", "I,,x"] {
        assert!(
            r0(text, &format!("model.infected={list}"))
                .unwrap_err()
                .contains("not a list")
        );
    }
    let declared = text.replace("unknown", "I");
    assert!(
        r0(&declared, "model.infected=S")
            .unwrap_err()
            .contains("already says")
    );
}
