//! The Outbreak view: a run sorted into panels, beside the runs that it is compared with.

use super::framing::{Framing, Spike, framing};
use super::names::measure_title;
use super::runs::{Computed, Order, RunPicture, Store};
use super::variants::{Role, Variant, names, variants};
use crate::link::{Level, Message, keys};
use crate::scenario::{Panel, Scenario, layout};
use denguelab_core::{Failure, Instance, days_of_period};
use denguelab_words::say;
use serde::{Deserialize, Serialize};

/// A run among those that are drawn together.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NamedRun {
    pub name: String,
    pub role: Role,
    /// For a pinned run and a compared value.
    pub r0: Option<f64>,
    /// What its numbers must be read with.
    pub notes: Vec<Message>,
    pub run: RunPicture,
}

/// The first spell of one of the present run's measures.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bar {
    /// `measure.N`, unless the model's text holds the measure.
    pub key: Option<String>,
    pub title: String,
    pub from: f64,
    pub to: f64,
}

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
            .find(|own| own.role == Role::NoMeasures)
            .map(|own| &own.run)
    }

    /// The present run with the pinned ones and the compared values, unless it is alone.
    pub fn compared(&self) -> Vec<&NamedRun> {
        let compared: Vec<_> = self
            .runs
            .iter()
            .filter(|own| !matches!(own.role, Role::OneMeasure | Role::NoMeasures))
            .collect();
        if compared.len() > 1 {
            compared
        } else {
            Vec::new()
        }
    }
}

/// Whether the model's curves are the same in every run.
fn share_curves(runs: &[Variant<'_>]) -> bool {
    let first = &runs[0].instance;
    if runs.len() == 1 || first.model().curves().is_empty() {
        return true;
    }
    let days = days_of_period(first);
    let curves = first.usual_curves(&days);
    runs[1..]
        .iter()
        .all(|own| own.instance.usual_curves(&days) == curves)
}

/// Why a run beside the present one is missing. A pin's key lets the page offer to remove it.
fn refusal(role: &Role, failure: &Failure) -> Message {
    let text = match role {
        Role::Pin(_) => say!("A pinned run cannot be drawn. {failure}"),
        Role::NoMeasures => say!("The run without the measures cannot be drawn. {failure}"),
        _ => say!("One of the compared runs cannot be drawn. {failure}"),
    };
    let key = match role {
        Role::Pin(key) => Some(key.clone()),
        Role::Value(_) => Some(keys::COMPARE_VALUES.into()),
        _ => None,
    };
    Message {
        key,
        ..Message::new(Level::Warning, text)
    }
}

pub fn picture<'a>(
    scenario: &'a Scenario,
    instance: &Instance<'a>,
    messages: &mut Vec<Message>,
) -> Result<OutbreakPicture, Failure> {
    let (model, days, settings, mut store) = (
        scenario.model(),
        scenario.days(),
        scenario.settings(),
        Store::open(),
    );
    let window = (
        settings.number(keys::CHART_FROM).unwrap_or(0.0),
        settings.number(keys::CHART_TO).unwrap_or(days).min(days),
    );
    let (mut drawn, mut computed): (Vec<Variant<'_>>, Vec<Computed>) = (Vec::new(), Vec::new());
    for variant in variants(scenario, instance, &mut |role, failure| {
        messages.push(refusal(&role, &failure))
    })? {
        let wants_r0 = matches!(variant.role, Role::Pin(_) | Role::Value(_));
        match store.run(
            &variant.instance,
            Order {
                days,
                window,
                wants_r0,
            },
        ) {
            Ok(run) => {
                computed.push(run);
                drawn.push(variant);
            }
            Err(failure) if variant.role == Role::Present => return Err(failure),
            Err(failure) => messages.push(refusal(&variant.role, &failure)),
        }
    }
    messages.extend(computed[0].notes.iter().cloned());

    let panels = layout(model).0;
    let framing =
        choose_framing(scenario, &panels, &computed, &mut store).unwrap_or(Framing::Plain);
    if let Framing::First(end) | Framing::Split { first_end: end, .. } = framing {
        for (variant, Computed { run, .. }) in drawn.iter().zip(&mut computed) {
            let order = Order {
                days: end,
                window: (0.0, end),
                wants_r0: false,
            };
            run.close_up = Some(store.run(&variant.instance, order)?.run.curves);
        }
    }
    let bars = bars(scenario, instance, &computed[0].run);
    let share_curves = share_curves(&drawn);
    let named = names(&drawn).into_iter().zip(drawn).zip(computed);
    let runs = named
        .map(
            |((name, Variant { role, .. }), Computed { run, r0, notes })| NamedRun {
                name,
                role,
                r0,
                notes,
                run,
            },
        )
        .collect();
    Ok(OutbreakPicture {
        proportions: model.proportions(),
        days,
        first_date: scenario.first_date(),
        window,
        framing,
        panels,
        runs,
        bars,
        share_curves,
    })
}

/// `None` if the link sets its own window or scale, or if any run needs the whole of it.
fn choose_framing(
    scenario: &Scenario,
    panels: &[Panel],
    runs: &[Computed],
    store: &mut Store,
) -> Option<Framing> {
    let has_any = |keys: &[&str]| keys.iter().any(|key| scenario.settings().has(key));
    if has_any(&[keys::CHART_FROM, keys::CHART_TO, keys::CHART_SCALE]) {
        return None;
    }
    let infected = panels.first()?.lines.first()?.column;
    let spike = |Computed { run, .. }: &Computed| {
        run.peak
            .and_then(|_| Spike::of(&run.curves.t, &run.curves.columns[infected]))
    };
    let spikes: Vec<Spike> = runs.iter().map(spike).collect::<Option<_>>()?;
    // The run before any slider moved must be a spike too, or the axis would jump under the user's hand.
    let days = scenario.days();
    let order = Order {
        days,
        window: (0.0, days),
        wants_r0: false,
    };
    spike(
        &store
            .run(&scenario.instance_keeping(|_| false).ok()?, order)
            .ok()?,
    )?;
    let has_measures = !runs[0].run.spells.is_empty();
    Some(framing(
        &spikes,
        days == scenario.default_days() && !has_measures && !has_any(&[keys::CHART_SHOW]),
    ))
}

fn bars(scenario: &Scenario, instance: &Instance<'_>, run: &RunPicture) -> Vec<Bar> {
    let of_model = instance.measures().len() - scenario.measures().len();
    let bar = |(place, measure): (usize, _)| {
        let spell = run.spells.iter().find(|spell| spell.measure == place)?;
        let key = place
            .checked_sub(of_model)
            .map(|place| scenario.measures()[place].0.into());
        Some(Bar {
            key,
            title: measure_title(scenario.model(), measure),
            from: spell.from,
            to: spell.to.min(scenario.days()),
        })
    };
    // The model's own may be many, and then their tint is enough.
    instance
        .measures()
        .iter()
        .enumerate()
        .filter_map(bar)
        .filter(|bar| bar.key.is_some() || of_model <= 3)
        .collect()
}
