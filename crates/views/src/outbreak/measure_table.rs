//! Several measures side by side: none, each alone, and all together.

use crate::parts::labels::plain_name;
use crate::parts::{Context, NO_VALUE, message_blocks, push_unique};
use denguelab_core::control::{Effect, Measure};
use denguelab_core::{Note, Outbreak};
use denguelab_document::format::{duration, number};
use denguelab_document::words::people;
use denguelab_document::{Block, Table, without_marks};
use denguelab_scenario::analyses::control::tallies_of;
use denguelab_scenario::page::measure_name;
use denguelab_scenario::{Message, Scenario};
use denguelab_words::{say, tr};

/// Counts of cases within this share of all cases are a tie.
const TIE_SHARE: f64 = 1e-3;

struct NamedEffect<'a> {
    name: String,
    effect: &'a Effect,
}

/// `each_alone` has the effect of each of two or more measures.
pub fn blocks(context: Context<'_>, each_alone: &[Effect], together: &Effect) -> Vec<Block> {
    let measures: Vec<&Measure> = context.instance.measures().iter().collect();
    let mut effects = Vec::new();
    for (measure, effect) in measures.iter().zip(each_alone) {
        let name = without_marks(&measure_name(context.instance, measure, &measures));
        effects.push(NamedEffect { name, effect });
    }

    let mut blocks = Vec::new();
    if let Some(summary) = summary(context.scenario, &effects) {
        blocks.push(Block::Summary(summary));
    }
    let names: Vec<&str> = effects.iter().map(|named| named.name.as_str()).collect();
    effects.push(NamedEffect {
        name: names.join(" + "),
        effect: together,
    });
    blocks.push(Block::Tables(vec![table(
        context.scenario,
        &effects,
        together,
    )]));
    blocks.extend(caveats(&effects));
    blocks
}

fn table(scenario: &Scenario, effects: &[NamedEffect<'_>], together: &Effect) -> Table {
    let mut head = vec![
        String::new(),
        tr!("Peak").into(),
        tr!("Cases").into(),
        say!("Averted in {}", duration(scenario.days())),
    ];
    if let Some(later) = together.later {
        head.push(say!("Averted in {}", duration(later.day)));
    }

    let model = scenario.model();
    for tally in model.tallies() {
        if tally.quantity.name != "cases" {
            head.push(without_marks(&plain_name(&tally.quantity)));
        }
    }

    let amount = |value: f64| people(value, scenario.model().proportions());
    let cell = |value: Option<f64>| value.map_or(NO_VALUE.into(), amount);
    let row = |name: &str, run: &Outbreak, averted: Option<f64>, averted_later: Option<f64>| {
        let peak = match run.peak {
            Some(peak) => say!("{} on day {}", amount(peak.value), number(peak.day, 2)),
            None => NO_VALUE.into(),
        };
        let mut cells = vec![name.into(), peak, cell(run.total_cases), cell(averted)];
        if together.later.is_some() {
            cells.push(cell(averted_later));
        }
        for value in tallies_of(model, run).into_values() {
            cells.push(value.map_or(NO_VALUE.into(), |value| number(value, 3)));
        }
        cells
    };
    let mut rows = vec![row(tr!("No measures"), &together.without, None, None)];
    for NamedEffect { name, effect } in effects {
        rows.push(row(
            name,
            &effect.with,
            effect.averted,
            averted_later(effect),
        ));
    }
    Table {
        name: tr!("Measures compared").into(),
        head,
        rows,
        ..Table::default()
    }
}

fn averted_later(effect: &Effect) -> Option<f64> {
    effect.later.map(|later| later.averted)
}

#[derive(Clone, Copy)]
struct Score<'a> {
    name: &'a str,
    averted: f64,
}

/// The two measures that avert the most cases; `None` unless `averted_by` knows of every measure.
fn best_two<'a>(
    effects: &'a [NamedEffect<'_>],
    averted_by: fn(&Effect) -> Option<f64>,
) -> Option<[Score<'a>; 2]> {
    let mut scores = Vec::new();
    for NamedEffect { name, effect } in effects {
        scores.push(Score {
            name,
            averted: averted_by(effect)?,
        });
    }
    scores.sort_by(|a, b| b.averted.total_cmp(&a.averted));
    Some([scores[0], scores[1]])
}

/// Which measure averts most within the run, and which in the long term if that is another.
fn summary(scenario: &Scenario, effects: &[NamedEffect<'_>]) -> Option<String> {
    let [best, runner_up] = best_two(effects, |effect| effect.averted)?;
    let tie_margin = TIE_SHARE * effects[0].effect.without.total_cases?;
    let amount = |score: Score<'_>| people(score.averted, scenario.model().proportions());
    let span = duration(scenario.days());
    let name = best.name;
    let second = runner_up.name;
    let now = if best.averted <= tie_margin {
        say!("In {span}, no measure alone averts many cases.")
    } else if best.averted - runner_up.averted <= tie_margin {
        say!(
            "In {span}, “{name}” and “{second}” each avert about {} cases.",
            amount(best)
        )
    } else {
        say!(
            "In {span}, “{name}” averts the most cases: {}, compared with {} for “{second}”.",
            amount(best),
            amount(runner_up)
        )
    };

    if let Some([later_best, later_runner_up]) = best_two(effects, averted_later)
        && later_best.name != best.name
        && later_best.averted - later_runner_up.averted > tie_margin
        && let Some(later) = effects[0].effect.later
    {
        let other = later_best.name;
        return Some(say!(
            "{now} Over {}, however, “{other}” averts the most.",
            duration(later.day)
        ));
    }
    Some(now)
}

/// A note on the averted cases is given with the name of its row, and any other note once.
fn caveats(effects: &[NamedEffect<'_>]) -> Vec<Block> {
    let mut messages = Vec::new();
    for NamedEffect { name, effect } in effects {
        for note in &effect.notes {
            let mut message = Message::from(note);
            if matches!(note, Note::Delayed { .. } | Note::Unfinished { .. }) {
                message.text = format!("{name}: {}", message.text);
            }
            push_unique(&mut messages, message);
        }
    }
    message_blocks(messages)
}
