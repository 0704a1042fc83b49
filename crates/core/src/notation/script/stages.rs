//! The stages of a script: the spans of time between discontinuities, each solved afresh.
//!
//! A measure is an intervention that scales parameters or moves individuals. A spell is one
//! interval of time during which a measure is in force.

use super::syntax::{ListItem, ScriptDialect};
use crate::messages::Failure;
use crate::model::{Action, Instance, Measure, Model};
use crate::notation::end_name;
use crate::notation::expression::Dialect;
use crate::numerics::graph::Graph;
use crate::numerics::ode::switch_times;
use crate::run::ActiveInterval;
use rustc_hash::FxHashSet;

/// The list of stages for a run of `days`. The spells must be in the order of their starts.
pub fn stages(
    dialect: &ScriptDialect,
    instance: &Instance<'_>,
    spells: &[ActiveInterval],
    days: f64,
) -> Result<String, Failure> {
    let mut first_starts = vec![f64::NAN; instance.measures().len()];
    for spell in spells.iter().rev() {
        first_starts[spell.measure] = spell.from;
    }
    let mut upcoming = spells.iter().peekable();
    let mut active: Vec<ActiveInterval> = Vec::new();
    let mut stages = Vec::new();
    for day in stage_starts(instance, spells, days) {
        while let Some(&spell) = upcoming.next_if(|spell| spell.from <= day) {
            active.push(spell);
        }
        active.retain(|spell| spell.from == day || day < spell.to);
        let code = stage(dialect, instance, &active, &first_starts, day)?;
        stages.push(ListItem::uncommented(code));
    }
    Ok(dialect.list_lines(1, &stages))
}

/// Day 0, and the days on which a measure starts or ends or a rate switches with time.
fn stage_starts(instance: &Instance<'_>, spells: &[ActiveInterval], days: f64) -> Vec<f64> {
    let model = instance.model();
    let mut rates = model.flow_rate_nodes();
    rates.extend(model.tallies.iter().map(|tally| tally.rate));
    let mut graph = Graph::default();
    let rates = graph.specialise(&model.graph, &rates, instance.parameters());
    let mut starts = switch_times(&graph, &rates, days);

    // The script itself stops at each point of the weather.
    let weather_days = weather_day_bits(model, days);
    starts.retain(|&day| day > 1e-9 && !weather_days.contains(&day.to_bits()));
    for spell in spells {
        starts.extend([spell.from, spell.to]);
        let changes = instance.measures()[spell.measure]
            .action
            .change_days(spell.from);
        starts.extend(changes.filter(|&day| day < spell.to));
    }
    starts.push(0.0);
    starts.retain(|&day| day < days);
    starts.sort_by(f64::total_cmp);
    starts.dedup();
    starts
}

/// The bits of each day of the run on which the weather has a point.
fn weather_day_bits(model: &Model, days: f64) -> FxHashSet<u64> {
    let mut bits = FxHashSet::default();
    for weather in model
        .curves
        .iter()
        .filter_map(|curve| curve.weather.as_ref())
    {
        for (day, _) in weather.points(0.0, days) {
            bits.insert(day.to_bits());
        }
        bits.extend(weather.afterwards.breakpoints(0.0, days).map(f64::to_bits));
    }
    bits
}

/// The stage that starts on `day`: the parameters that differ, the moves made at once, and those
/// made each day. `first_starts` has the day on which each measure first started.
fn stage(
    dialect: &ScriptDialect,
    instance: &Instance<'_>,
    active: &[ActiveInterval],
    first_starts: &[f64],
    day: f64,
) -> Result<String, Failure> {
    let measures = instance.measures();
    let continuing = active.iter().filter(|spell| spell.to > day);
    let scaled = instance.scaled_on(
        day,
        continuing.map(|spell| (&measures[spell.measure], spell.from)),
    )?;
    let changes = changed_parameters(dialect, instance, &scaled).join(", ");

    let mut instant_moves = Vec::new();
    let mut daily_moves = Vec::new();
    for spell in active {
        let measure = &measures[spell.measure];
        let size = size_of_move(measure, spell, first_starts[spell.measure]);
        let moves = moves(dialect, instance.model(), &measure.action, size);
        if !measure.is_gradual() {
            instant_moves.extend(moves);
        } else if spell.to > day {
            daily_moves.extend(moves);
        }
    }
    let at_once = instant_moves.join(", ");
    let daily = daily_moves.join(", ");
    Ok(dialect.python_or_r(
        format!("({day:?}, {{{changes}}}, [{at_once}], [{daily}])"),
        format!("list({day:?}, c({changes}), list({at_once}), list({daily}))"),
    ))
}

fn changed_parameters(
    dialect: &ScriptDialect,
    original: &Instance<'_>,
    scaled: &Instance<'_>,
) -> Vec<String> {
    let mut entries = Vec::new();
    for (index, parameter) in original.model().parameters.iter().enumerate() {
        let value = scaled.parameters()[index];
        if value != original.parameters()[index] {
            entries.push(dialect.entry(&parameter.quantity.name, &dialect.number(value)));
        }
    }
    entries
}

/// The size of a move, or its daily rate over the measure's stated length if it is gradual.
fn size_of_move(measure: &Measure, spell: &ActiveInterval, first_start: f64) -> f64 {
    let Some(length) = measure.length(first_start) else {
        return measure.size;
    };
    let nominal_spell = ActiveInterval {
        to: spell.from + length,
        ..*spell
    };
    nominal_spell.daily_rate(measure)
}

/// Each of an action's transfers as a source, a destination, a share and a number.
fn moves(dialect: &ScriptDialect, model: &Model, action: &Action, size: f64) -> Vec<String> {
    let is_share = matches!(action, Action::MoveShare(..));
    let share = if is_share { size } else { 0.0 };
    let number = if is_share { 0.0 } else { size };
    let mut moves = Vec::new();
    for (from, to) in action.transfers() {
        let from = end_name(model, from);
        let to = end_name(model, to);
        moves.push(dialect.tuple(&format!("\"{from}\", \"{to}\", {share:?}, {number:?}")));
    }
    moves
}
