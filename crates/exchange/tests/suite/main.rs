mod odin;
mod robustness;
mod sbml;

use denguelab_core::{Instance, Model, Reproduction, simulate};
use denguelab_exchange::{Format, Refusal, Values, import};

fn text_with(file: &str, values: &[(&str, &str)]) -> Result<String, Refusal> {
    let values: Values = values
        .iter()
        .map(|&(name, value)| (name.into(), value.into()))
        .collect();
    Ok(import(Format::of(file).unwrap(), file, &values)?.text)
}

fn text(file: &str) -> String {
    text_with(file, &[]).unwrap()
}

fn refusal(file: &str) -> String {
    text_with(file, &[]).unwrap_err().to_string()
}

fn value_on(text: &str, name: &str, day: f64) -> f64 {
    let model = Model::parse(text).unwrap();
    let run = simulate(&Instance::new(&model, &[]).unwrap(), &[day]).unwrap();
    let column = model.columns().position(|column| column.name == name);
    run.columns[column.unwrap()][0]
}

fn r0(text: &str) -> f64 {
    let model = Model::parse(text).unwrap();
    let instance = Instance::new(&model, &[]).unwrap();
    Reproduction::with_notes(&instance, &mut Vec::new())
        .unwrap()
        .r0()
        .unwrap()
}

#[track_caller]
fn assert_close(value: f64, expected: f64) {
    assert!(
        (value - expected).abs() <= 1e-6 * expected.abs(),
        "{value} is not {expected}"
    );
}
