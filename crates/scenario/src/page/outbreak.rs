//! The Outbreak view: a run sorted into panels, beside the runs that it is compared with.
//!
//! A panel is a set of lines that are charted together, and a line is one quantity over time.

use super::framing::{Framing, Spike, frame_spikes};
use super::names::measure_title;
use super::runs::{ComputedRun, RunCache, RunPicture, RunRequest};
use super::variants::{Role, Variant, variant_names, variants};
use crate::link::{Message, keys};
use crate::scenario::{Layout, Panel, Scenario};
use denguelab_core::{Failure, Instance, days_of_period};
use denguelab_words::say;
use serde::{Deserialize, Serialize};

/// The most measures in a model's text that each get a bar. More than this are only tinted.
const MOST_MODEL_BARS: usize = 3;

/// One of the runs that are drawn together.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NamedRun {
    pub name: String,
    pub role: Role,
    /// For a pinned run and a compared value.
    pub r0: Option<f64>,
    /// The warnings and remarks on its numbers.
    pub notes: Vec<Message>,
    pub run: RunPicture,
}

/// The first period in which one of the present run's measures acts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bar {
    /// `measure.N`, unless the model's text holds the measure.
    pub key: Option<String>,
    pub title: String,
    pub from: f64,
    pub to: f64,
}

/// All that the Outbreak view draws: its panels, its runs and the bars of its measures.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OutbreakPicture {
    pub proportions: bool,
    pub days: f64,
    /// The day of the calendar that is day 0, under weather that has dates.
    pub first_date: Option<f64>,
    pub window: (f64, f64),
    pub framing: Framing,
    pub panels: Vec<Panel>,
    /// The present run comes first.
    pub runs: Vec<NamedRun>,
    pub bars: Vec<Bar>,
    /// Whether the model's curves are the same in every run.
    pub share_curves: bool,
}

impl OutbreakPicture {
    pub fn run(&self) -> &RunPicture {
        &self.runs[0].run
    }

    /// The present run without its measures, if it has any.
    pub fn without(&self) -> Option<&RunPicture> {
        self.runs
            .iter()
            .find(|named| named.role == Role::NoMeasures)
            .map(|named| &named.run)
    }

    /// The present run with the pinned ones and the compared values, unless it is alone.
    pub fn compared(&self) -> Vec<&NamedRun> {
        let compared: Vec<_> = self
            .runs
            .iter()
            .filter(|named| !matches!(named.role, Role::OneMeasure | Role::NoMeasures))
            .collect();
        if compared.len() > 1 {
            compared
        } else {
            Vec::new()
        }
    }
}

/// Whether the model's curves are the same in every run.
fn have_same_curves(variants: &[Variant<'_>]) -> bool {
    let present = &variants[0].instance;
    if variants.len() == 1 || present.model().curves().is_empty() {
        return true;
    }
    let days = days_of_period(present);
    let curves = present.usual_curves(&days);
    variants[1..]
        .iter()
        .all(|variant| variant.instance.usual_curves(&days) == curves)
}

/// Says why a run beside the present one is missing. Its key lets the page offer to remove it.
fn missing_run_warning(role: &Role, failure: &Failure) -> Message {
    let text = match role {
        Role::Pin(_) => say!("A pinned run cannot be drawn. {failure}"),
        Role::NoMeasures => say!("The run without the measures cannot be drawn. {failure}"),
        _ => say!("One of the compared runs cannot be drawn. {failure}"),
    };
    let warning = Message::warning(text);
    match role {
        Role::Pin(key) => warning.with_key(key),
        Role::Value(_) => warning.with_key(keys::COMPARE_VALUES),
        _ => warning,
    }
}

/// Computes the present run and those beside it, and appends their notes to `messages`.
pub fn picture<'a>(
    scenario: &'a Scenario,
    instance: &Instance<'a>,
    messages: &mut Vec<Message>,
) -> Result<OutbreakPicture, Failure> {
    let model = scenario.model();
    let days = scenario.days();
    let settings = scenario.settings();
    let window_start = settings.number(keys::CHART_FROM).unwrap_or(0.0);
    let window_end = settings.number(keys::CHART_TO).unwrap_or(days).min(days);
    let window = (window_start, window_end);

    let mut cache = RunCache::for_new_picture();
    let all_variants = variants(scenario, instance, &mut |role, failure| {
        messages.push(missing_run_warning(&role, &failure))
    })?;
    let mut drawn_variants = Vec::new();
    let mut computed_runs = Vec::new();
    for variant in all_variants {
        let wants_r0 = matches!(variant.role, Role::Pin(_) | Role::Value(_));
        let request = RunRequest {
            days,
            window,
            wants_r0,
        };
        match cache.run(&variant.instance, request) {
            Ok(computed) => {
                computed_runs.push(computed);
                drawn_variants.push(variant);
            }
            Err(failure) if variant.role == Role::Present => return Err(failure),
            Err(failure) => messages.push(missing_run_warning(&variant.role, &failure)),
        }
    }
    messages.extend_from_slice(&computed_runs[0].notes);

    let mut panels = Layout::of(model).panels;
    let framing =
        choose_framing(scenario, &panels, &computed_runs, &mut cache).unwrap_or(Framing::Plain);
    if let Framing::First(end) | Framing::Split { first_end: end, .. } = framing {
        for (variant, computed) in drawn_variants.iter().zip(&mut computed_runs) {
            let close_up = cache.run(&variant.instance, RunRequest::whole(end))?;
            computed.run.close_up = Some(close_up.run.curves);
        }
    }
    let main_output = model
        .main_output()
        .map(|output| output.quantity.name.as_str());
    let first_line = settings.text(keys::VIEW_FIRST).or(main_output);
    let has_first_line = |panel: &Panel| {
        panel
            .lines
            .iter()
            .any(|line| Some(line.id.as_str()) == first_line)
    };
    if let Some(index) = panels.iter().position(has_first_line) {
        panels[..=index].rotate_right(1);
    }
    let bars = measure_bars(scenario, instance, &computed_runs[0].run);
    Ok(OutbreakPicture {
        proportions: model.proportions(),
        days,
        first_date: scenario.first_date(),
        window,
        framing,
        panels,
        runs: name_runs(&drawn_variants, computed_runs),
        bars,
        share_curves: have_same_curves(&drawn_variants),
    })
}

fn name_runs(variants: &[Variant<'_>], computed_runs: Vec<ComputedRun>) -> Vec<NamedRun> {
    let names = variant_names(variants);
    let mut named_runs = Vec::new();
    for (index, (name, computed)) in names.into_iter().zip(computed_runs).enumerate() {
        named_runs.push(NamedRun {
            name,
            role: variants[index].role.clone(),
            r0: computed.r0,
            notes: computed.notes,
            run: computed.run,
        });
    }
    named_runs
}

/// `None` if the link sets a window or a scale, or if any run does not start with a spike.
fn choose_framing(
    scenario: &Scenario,
    panels: &[Panel],
    computed_runs: &[ComputedRun],
    cache: &mut RunCache,
) -> Option<Framing> {
    let settings = scenario.settings();
    let chart_keys = [keys::CHART_FROM, keys::CHART_TO, keys::CHART_SCALE];
    if chart_keys.iter().any(|key| settings.has(key)) {
        return None;
    }
    let infected_column = panels.first()?.lines.first()?.column;
    let mut spikes = Vec::new();
    for computed in computed_runs {
        spikes.push(spike_of(&computed.run, infected_column)?);
    }
    // The run before any slider moved must have a spike too, or the axis would jump during a drag.
    let days = scenario.days();
    let preset_instance = scenario.preset_instance().ok()?;
    let preset_run = cache.run(&preset_instance, RunRequest::whole(days)).ok()?;
    spike_of(&preset_run.run, infected_column)?;

    let has_measures = !computed_runs[0].run.spells.is_empty();
    let may_crop =
        days == scenario.default_days() && !has_measures && !settings.has(keys::CHART_SHOW);
    Some(frame_spikes(&spikes, may_crop))
}

fn spike_of(run: &RunPicture, infected_column: usize) -> Option<Spike> {
    run.peak?;
    Spike::find(&run.curves.t, &run.curves.columns[infected_column])
}

/// A bar for each measure that acts in the run.
fn measure_bars(scenario: &Scenario, instance: &Instance<'_>, run: &RunPicture) -> Vec<Bar> {
    // The measures in the model's text come before the link's.
    let model_measure_count = instance.measures().len() - scenario.measures().len();
    let mut bars = Vec::new();
    for (index, measure) in instance.measures().iter().enumerate() {
        let Some(spell) = run.spells.iter().find(|spell| spell.measure == index) else {
            continue;
        };
        let key = if index >= model_measure_count {
            let (key, _) = scenario.measures()[index - model_measure_count];
            Some(key.into())
        } else if model_measure_count <= MOST_MODEL_BARS {
            None
        } else {
            continue;
        };
        bars.push(Bar {
            key,
            title: measure_title(scenario.model(), measure),
            from: spell.from,
            to: spell.to.min(scenario.days()),
        });
    }
    bars
}
