//! Global sensitivity: first-order and total Sobol indices (Sobol', 2001) of R₀, the peak and the
//! total of cases.

use super::JobKind;
use super::bar_chart::{BarSeries, bar_chart};
use crate::parts::charts::chart_block;
use crate::parts::fields::{
    button, button_with_edits, number_field, picker, remove_key, seed_field, switch,
};
use crate::parts::jobs::JobLink;
use crate::parts::labels::{brief_name, input_label, input_list, name_in_sentence};
use crate::parts::{Context, ProgressCallback, aside, notice};
use denguelab_core::sensitivity::Sobol;
use denguelab_core::{Failure, Input, Model};
use denguelab_document::chart::Ink;
use denguelab_document::format::{number, percent};
use denguelab_document::{Block, Card, Field, Job, Width};
use denguelab_scenario::{Level, Scenario, keys};
use denguelab_words::{say, tr};

/// How many inputs the first press of the button varies.
const DEFAULT_INPUT_COUNT: usize = 4;
/// The fewest samples that are drawn while more are still to come.
const MIN_SAMPLES_TO_DRAW: usize = 16;

pub fn card(context: Context<'_>) -> Card {
    let scenario = context.scenario;
    let inputs = scenario.settings().inputs(keys::SOBOL_INPUTS);
    let card = |blocks: Vec<Block>| {
        let title = tr!("Global sensitivity analysis");
        Card::new(JobKind::Sobol.id(), title, Width::Full, blocks)
    };
    if inputs.is_empty() {
        return card(invitation(scenario));
    }
    let ranges = inputs
        .iter()
        .flat_map(|&input| range_fields(scenario, input, inputs))
        .collect();
    let blocks = vec![
        Block::JobResult,
        Block::Fields(ranges),
        Block::Fields(sampling_fields(scenario, inputs)),
    ];
    Card {
        job: Some(job(context, inputs)),
        ..card(blocks)
    }
}

/// The value of `sobol.inputs` for some inputs; `None` for none.
fn inputs_value(model: &Model, inputs: &[Input]) -> Option<String> {
    (!inputs.is_empty()).then(|| input_list(model, inputs))
}

/// The keys of the two ends of an input's range.
fn range_keys(name: &str) -> [String; 2] {
    keys::PER_INPUT.map(|prefix| format!("{prefix}{name}"))
}

fn invitation(scenario: &Scenario) -> Vec<Block> {
    let text = tr!(
        "Sobol indices divide the uncertainty of R₀, the peak and the total cases among parameters that vary together. They need a few thousand runs. Partial rank correlations come with them."
    );
    let mut inputs = scenario.ranked_inputs();
    inputs.truncate(DEFAULT_INPUT_COUNT);
    let value = inputs_value(scenario.model(), &inputs);
    let start = button(
        tr!("Compute Sobol indices"),
        keys::SOBOL_INPUTS,
        value.as_deref(),
    );
    vec![aside(text), Block::Fields(vec![start])]
}

/// Boxes for the ends of an input's range, and a button that leaves the input out.
fn range_fields(scenario: &Scenario, input: Input, all_inputs: &[Input]) -> [Field; 3] {
    let quantity = scenario.model().input(input);
    let name = brief_name(quantity);
    let (from, to) = scenario.sobol_range(input);
    let [from_key, to_key] = range_keys(&quantity.name);
    let others: Vec<Input> = all_inputs
        .iter()
        .copied()
        .filter(|&other| other != input)
        .collect();
    let leave_out = vec![
        (
            keys::SOBOL_INPUTS.into(),
            inputs_value(scenario.model(), &others),
        ),
        remove_key(&from_key),
        remove_key(&to_key),
    ];
    [
        number_field(
            &say!("{} from", name_in_sentence(quantity)),
            &say!("Lowest {name}"),
            &from_key,
            from,
            (f64::NEG_INFINITY, to),
        ),
        number_field(
            tr!("to"),
            &say!("Highest {name}"),
            &to_key,
            to,
            (from, f64::INFINITY),
        ),
        button_with_edits(&say!("Omit {}", brief_name(quantity)), leave_out),
    ]
}

/// A picker that adds an input, and the number of samples and their seed.
fn sampling_fields(scenario: &Scenario, inputs: &[Input]) -> Vec<Field> {
    let model = scenario.model();
    let current = input_list(model, inputs);
    // The value of each option is the whole list, with one more name.
    let mut options = vec![(current.clone(), tr!("a parameter…").into())];
    for input in scenario.ranked_inputs() {
        if !inputs.contains(&input) {
            let extended = format!("{current},{}", model.input(input).name);
            options.push((extended, input_label(model, input)));
        }
    }
    let (sample_count, seed) = scenario.sobol_plan();
    let counts = [
        ("64", "64"),
        ("256", "256"),
        ("1024", &number(1024.0, 4)),
        ("4096", tr!("4,096 samples")),
    ];
    vec![
        picker(tr!("Add"), keys::SOBOL_INPUTS, options, &current),
        switch(
            tr!("Samples"),
            keys::SOBOL_SAMPLES,
            &counts,
            &sample_count.to_string(),
        ),
        seed_field(seed),
    ]
}

fn job(Context { link, scenario, .. }: Context<'_>, inputs: &[Input]) -> Job {
    // The slider of an input matters only until both ends of its range are given.
    let with_whole_range: Vec<&str> = inputs
        .iter()
        .map(|&input| scenario.model().input(input).name.as_str())
        .filter(|name| range_keys(name).iter().all(|key| link.get(key).is_some()))
        .collect();
    JobLink::new(link)
        .without_inputs(&with_whole_range)
        .into_job(JobKind::Sobol.id())
}

/// Reports a picture each time the number of samples doubles.
pub async fn compute(
    scenario: &Scenario,
    report: ProgressCallback<'_>,
) -> Result<Vec<Block>, Failure> {
    let (sample_count, _) = scenario.sobol_plan();
    let samples = scenario
        .sobol_stage(&mut |so_far| {
            let done = so_far.rows();
            let is_drawn =
                done.is_power_of_two() && (MIN_SAMPLES_TO_DRAW..sample_count).contains(&done);
            let interim = is_drawn.then(|| blocks(scenario, so_far));
            report((done as f64 / sample_count as f64, interim));
        })
        .await?;
    Ok(blocks(scenario, &samples))
}

fn blocks(scenario: &Scenario, samples: &Sobol) -> Vec<Block> {
    let method = say!(
        "From {} samples of uniform ranges. The lines across the bars are 95% bootstrap intervals.",
        number(samples.rows() as f64, 9)
    );
    let mut blocks = Vec::new();
    for output in [Output::R0, Output::Peak, Output::TotalCases] {
        blocks.extend(output_blocks(scenario, samples, output));
    }
    blocks.push(Block::Aside(method));
    blocks
}

fn output_blocks(scenario: &Scenario, samples: &Sobol, output: Output) -> Vec<Block> {
    let model = scenario.model();
    let inputs = scenario.settings().inputs(keys::SOBOL_INPUTS);
    let Some(indices) = samples.indices(output as usize) else {
        return vec![notice(Level::Remark, output.no_indices_text().into())];
    };
    let mut blocks = Vec::new();
    if indices.rows < samples.rows() {
        let share = percent(1.0 - indices.rows as f64 / samples.rows() as f64);
        blocks.push(notice(Level::Warning, output.left_out_text(&share)));
    }

    let most_influential = inputs
        .iter()
        .zip(&indices.total)
        .max_by(|(_, a), (_, b)| a.value.total_cmp(&b.value));
    let finding =
        most_influential.map(|(&input, _)| output.finding(&name_in_sentence(model.input(input))));
    let series = [
        BarSeries {
            label: tr!("Alone").into(),
            ink: Ink::Series(1),
            estimates: indices.first,
        },
        BarSeries {
            label: tr!("With its interactions").into(),
            ink: Ink::Series(4),
            estimates: indices.total,
        },
    ];
    let chart = bar_chart(model, inputs, output.axis_title(), (-0.05, 1.05), &series);
    blocks.extend(finding.map(Block::Summary));
    blocks.push(chart_block(chart));
    blocks
}

/// An output of the model whose variance is shared out, with its index in [`Sobol`].
#[derive(Clone, Copy)]
enum Output {
    R0 = 0,
    Peak = 1,
    TotalCases = 2,
}

impl Output {
    fn axis_title(self) -> &'static str {
        match self {
            Self::R0 => tr!("Proportion of the variance of R₀"),
            Self::Peak => tr!("Proportion of the variance of the peak"),
            Self::TotalCases => tr!("Proportion of the variance of total cases"),
        }
    }

    fn finding(self, name: &str) -> String {
        match self {
            Self::R0 => say!("Over these ranges, {name} matters most to R₀."),
            Self::Peak => say!("Over these ranges, {name} matters most to the peak."),
            Self::TotalCases => {
                say!("Over these ranges, {name} matters most to the total of cases.")
            }
        }
    }

    fn no_indices_text(self) -> &'static str {
        match self {
            Self::R0 => tr!(
                "There are no indices for R₀: it does not vary over these ranges, or has no finite value."
            ),
            Self::Peak => tr!(
                "There are no indices for the peak: it does not vary over these ranges, or has no finite value."
            ),
            Self::TotalCases => tr!(
                "There are no indices for the total of cases: it does not vary over these ranges, or has no finite value."
            ),
        }
    }

    fn left_out_text(self, share: &str) -> String {
        match self {
            Self::R0 => {
                say!("In {share} of the samples R₀ had no finite value, and those are omitted.")
            }
            Self::Peak => say!(
                "In {share} of the samples the peak had no finite value, and those are omitted."
            ),
            Self::TotalCases => say!(
                "In {share} of the samples the total of cases had no finite value, and those are omitted."
            ),
        }
    }
}
