//! The command as a user meets it: what it prints, where, and with what status.

use serde_json::Value;
use std::process::{Command, Stdio};

const MODEL: &str =
    "param β = 0.6\r\nstate S = 99\r\ninfected I = 1\r\nS => I : β*S*I/100\r\nI -> : I/5\r\n";

struct Outcome {
    status: i32,
    output: String,
    errors: String,
}

fn denguelab(arguments: &[&str]) -> Outcome {
    let result = Command::new(env!("CARGO_BIN_EXE_denguelab"))
        .args(arguments)
        .output()
        .unwrap();
    Outcome {
        status: result.status.code().unwrap(),
        output: String::from_utf8(result.stdout).unwrap(),
        errors: String::from_utf8(result.stderr).unwrap(),
    }
}

fn with_model(bytes: &[u8], arguments: &[&str]) -> Outcome {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    denguelab(&[arguments, &["--model", file.path().to_str().unwrap()]].concat())
}

fn json(outcome: Outcome) -> Value {
    assert_eq!(outcome.status, 0, "{}", outcome.errors);
    serde_json::from_str(&outcome.output).unwrap()
}

#[test]
fn each_analysis_prints_json() {
    assert_eq!(
        json(denguelab(&["models"]))["models"][1]["presets"][0],
        "flatten"
    );
    assert_eq!(
        json(denguelab(&["r0", "https://example.org/?model=sir&beta=1"]))["r0"],
        4.0
    );
    assert_eq!(
        json(denguelab(&["simulate", "model=sir"]))["series"]["I"]
            .as_array()
            .unwrap()
            .len(),
        2001
    );
    assert_eq!(
        json(denguelab(&["effective", "model=sir&S=490&R=500"]))["strains"]["1"][0],
        0.98
    );
    assert_eq!(
        json(denguelab(&[
            "threshold",
            "model=sir&vary.name=beta&vary.from=1&vary.to=2"
        ]))["value"],
        Value::Null
    );
}

#[test]
fn each_analysis_prints_a_table() {
    let table = |arguments: &[&str]| denguelab(&[arguments, &["--csv"]].concat()).output;
    assert!(
        table(&["simulate", "model=sir&days=1&step=1"])
            .starts_with("t,S,I,R,cases,attack\n0,990,10,0,0,0\n1,984.")
    );
    assert!(
        table(&["r0", "model=sir"])
            .starts_with("quantity,value\nr0,2\nstrains.1,2\nseasonal,false\n")
    );
    assert!(table(&["effective", "model=sir"]).starts_with("t,strains.1\n0,1.98\n"));
    assert!(
        table(&["threshold", "model=sir&vary.name=beta"])
            .starts_with("name,from,to,value\nbeta,0,2,0.25")
    );
    assert!(table(&["models"]).contains("\nsir,A simple outbreak (SIR),flatten below-threshold\n"));
}

#[test]
fn a_model_file_is_read_as_utf_8_or_utf_16() {
    let marked = format!("\u{feff}{MODEL}");
    let utf16 =
        |order: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    for bytes in [
        MODEL.into(),
        marked.clone().into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ] {
        assert_eq!(json(with_model(&bytes, &["r0", "β=1"]))["r0"], 5.0);
    }
}

#[test]
fn errors_go_to_standard_error_with_status_1() {
    let cases = [
        (denguelab(&["r0", "model=sir&bta=1"]), "`bta=1`"),
        (denguelab(&["threshold", "model=sir"]), "`vary.name`"),
        (
            denguelab(&["simulate", "step=1e-9"]),
            "past the limit of 1,000,001",
        ),
        (
            denguelab(&["r0", "--model", "missing.model"]),
            "missing.model cannot be read",
        ),
        (
            with_model(b"state X = 1\nstate Y = 1 \"Ni\xf1os\"", &["r0"]),
            "line 2 is not UTF-8 text",
        ),
        (
            with_model(&[b' '; 600_000], &["r0"]),
            "longer than the limit",
        ),
        (
            with_model(b"param gamma = 1\nstate X = 1\nX -> : gama*X", &["r0"]),
            "line 3, column 8: unknown name `gama` (did you mean `gamma`?)",
        ),
        (
            with_model(b"state X = 1\n-> X : X*X", &["simulate"]),
            "blows up near day 1:",
        ),
    ];
    for (outcome, message) in cases {
        assert_eq!((outcome.status, &outcome.output[..]), (1, ""));
        assert!(outcome.errors.contains(message), "{}", outcome.errors);
    }
}

#[test]
fn a_warning_comes_with_the_answer() {
    let outcome = denguelab(&["r0", "model=sir&beta=5"]);
    assert!(outcome.errors.starts_with("warning: `beta` is 5, outside"));
    assert!(
        json(outcome)["notes"][0]
            .as_str()
            .unwrap()
            .contains("`beta`")
    );
}

#[test]
fn an_unknown_command_or_flag_has_status_2() {
    assert_eq!(
        [
            denguelab(&["simulat"]),
            denguelab(&["r0", "--nonsense"]),
            denguelab(&[])
        ]
        .map(|outcome| outcome.status),
        [2; 3]
    );
    assert!(
        denguelab(&["threshold", "--help"])
            .output
            .contains("vary.name=m")
    );
}

#[test]
fn a_reader_that_stops_early_is_no_error() {
    for format in [&["--csv"][..], &[]] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_denguelab"));
        let mut child = command
            .arg("simulate")
            .args(format)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        drop(child.stdout.take());
        let result = child.wait_with_output().unwrap();
        assert!(result.status.success() && result.stderr.is_empty());
    }
}

#[test]
fn the_long_run_has_tables_too() {
    let table = |analysis: &str, link: &str| denguelab(&[analysis, link, "--csv"]).output;
    assert!(table("equilibria", "model=katri").starts_with(
        "strains,stable,verdict,leading_real_part,period,dimension,invasion.1,state.S_H,"
    ));
    assert!(
        table("bifurcation", "model=sir&vary.name=beta")
            .lines()
            .nth(1)
            .unwrap()
            .starts_with("transcritical,0.25")
    );
    assert!(table("sensitivity", "model=sir").contains("\nelasticity.gamma,-"));
    assert_eq!(table("map", "model=katri-wave").lines().count(), 10_001);
}

#[test]
fn a_file_of_cases_is_read_or_its_choice_is_named() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(
        &file,
        "city;date;cases\na;2024-01-01;5\nb;2024-01-01;6\na;2024-01-08;\na;2024-01-15;7\n",
    )
    .unwrap();
    let data = |arguments: &[&str]| {
        denguelab(
            &[
                &["data", "--data", file.path().to_str().unwrap()],
                arguments,
            ]
            .concat(),
        )
    };
    let asked = data(&[]);
    assert!(
        asked.status == 1 && asked.errors.contains("`data.where=city:a`"),
        "{}",
        asked.errors
    );
    assert_eq!(
        data(&["data.where=city:a", "--csv"]).output,
        "t,date,value\n0,2024-01-01,5\n7,2024-01-08,\n14,2024-01-15,7\n"
    );
    assert!(
        denguelab(&["data", "--data", "no-such-file.csv"])
            .errors
            .contains("no-such-file.csv")
    );
    for analysis in ["seasons", "wavelet", "coherence"] {
        let table = denguelab(&[
            analysis,
            "data.source=philippines&coherence.surrogates=5",
            "--csv",
        ])
        .output;
        assert!(
            table.lines().count() > 12 && table.lines().all(|line| line.contains(',')),
            "{table}"
        );
    }
}

#[test]
fn the_answer_is_the_same_on_any_number_of_cores_and_a_pipe_gets_no_progress() {
    let on = |cores: &str| denguelab(&["chance", "model=sir&chance.runs=30", "--cores", cores]);
    let one = on("1");
    let many = on("64");
    assert_eq!((many.status, many.errors.as_str()), (0, ""));
    assert!(one.output == many.output);
    assert_eq!(on("0").status, 2);
    assert!(on("0").errors.contains("a whole number from 1 up"));
}

#[test]
fn the_bulletin_is_one_file_in_the_language_of_the_link() {
    let link = "data.source=taiwan&data.to=2015-09-06&lang=es&bulletin.title=<i>Norte";
    let outcome = denguelab(&["bulletin", link, "--comment", "<script>1 & 2"]);
    assert_eq!(outcome.status, 0, "{}", outcome.errors);
    for expected in [
        "<html lang='es'>",
        "&lt;i&gt;Norte",
        "&lt;script&gt;1 &amp; 2",
        "<svg",
        "semanas",
    ] {
        assert!(outcome.output.contains(expected), "{expected}");
    }
    for unexpected in ["<script", "<i>", " src=", " href=", "weeks"] {
        assert!(!outcome.output.contains(unexpected), "{unexpected}");
    }
}

#[test]
fn a_forecast_prints_the_table_of_the_forecast_hubs() {
    let link = "data.source=taiwan&data.to=2015-09-06&forecast.weeks=4";
    let table = denguelab(&["forecast", link, "--csv"]).output;
    let lines: Vec<&str> = table.lines().collect();
    assert_eq!(
        lines[0],
        "reference_date,target,horizon,target_end_date,location,output_type,output_type_id,value"
    );
    assert_eq!(lines.len(), 1 + 4 * 23);
    assert!(
        lines[1].starts_with("2015-09-12,wk inc case,1,2015-09-19,"),
        "{}",
        lines[1]
    );
}
