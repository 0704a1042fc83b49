//! Several measures side by side: none, each alone, and all together.

use crate::parts::Context;
use denguelab_core::control::{Effect, Measure};
use denguelab_core::{Note, Outbreak};
use denguelab_document::format::{duration, number};
use denguelab_document::words::people;
use denguelab_document::{Block, Table, inert};
use denguelab_scenario::Message;
use denguelab_scenario::page::measure_name;
use denguelab_words::{say, tr};

/// Counts of cases within this share of all cases are a tie.
const TIE: f64 = 1e-3;

pub fn blocks(
    Context {
        scenario, instance, ..
    }: Context<'_>,
    alone: &[Effect],
    together: &Effect,
) -> Vec<Block> {
    let amount = |amount: f64| people(amount, scenario.model().proportions());
    let all: Vec<&Measure> = instance.measures().iter().collect();
    let mut named: Vec<(String, &Effect)> = all
        .iter()
        .map(|own| inert(&measure_name(instance, own, &all)))
        .zip(alone)
        .collect();
    let summary = summary(&named, scenario.days(), &amount);
    named.push((tr!("All together").into(), together));

    let horizon = together.later.map(|later| later.day);
    let row = |name: &str, run: &Outbreak, averted: [Option<f64>; 2]| {
        let peak = run
            .peak
            .map(|peak| say!("{} on day {}", amount(peak.value), number(peak.day, 2)));
        let figures = [peak, run.total_cases.map(amount), averted[0].map(amount)];
        let later = horizon.map(|_| averted[1].map(amount));
        [Some(name.into())]
            .into_iter()
            .chain(figures)
            .chain(later)
            .map(|cell| cell.unwrap_or("–".into()))
            .collect()
    };
    let rows = named.iter().map(|(name, own)| {
        row(
            name,
            &own.with,
            [own.averted, own.later.map(|later| later.averted)],
        )
    });
    let head = [
        String::new(),
        tr!("Peak").into(),
        tr!("Cases").into(),
        say!("Averted in {}", duration(scenario.days())),
    ];
    let table = Table {
        name: tr!("Measures compared").into(),
        head: head
            .into_iter()
            .chain(horizon.map(|day| say!("Averted in {}", duration(day))))
            .collect(),
        rows: [row(tr!("No measures"), &together.without, [None; 2])]
            .into_iter()
            .chain(rows)
            .collect(),
        ..Table::default()
    };
    summary
        .map(Block::Summary)
        .into_iter()
        .chain([Block::Tables(vec![table])])
        .chain(caveats(&named))
        .collect()
}

/// Which averts most within the run, and which in the end if that is another.
fn summary(
    alone: &[(String, &Effect)],
    days: f64,
    amount: &dyn Fn(f64) -> String,
) -> Option<String> {
    let best = |averted: fn(&Effect) -> Option<f64>| {
        let mut counts: Vec<(&str, f64)> = alone
            .iter()
            .map(|(name, own)| Some((name.as_str(), averted(own)?)))
            .collect::<Option<_>>()?;
        counts.sort_by(|a, b| b.1.total_cmp(&a.1));
        Some([counts[0], counts[1]])
    };
    let ([(name, most), (second, next)], span) = (best(|own| own.averted)?, duration(days));
    let tie = TIE * alone[0].1.without.total_cases?;
    let now = match most {
        _ if most <= tie => say!("In {span}, no measure alone averts many cases."),
        _ if most - next <= tie => say!(
            "In {span}, “{name}” and “{second}” each avert about {} cases.",
            amount(most)
        ),
        _ => say!(
            "In {span}, “{name}” averts the most cases: {}, against {} for “{second}”.",
            amount(most),
            amount(next)
        ),
    };
    let later = best(|own| Some(own.later?.averted))
        .filter(|[first, next]| first.0 != name && first.1 - next.1 > tie);
    Some(match later.zip(alone[0].1.later) {
        Some(([(other, _), _], later)) => {
            say!(
                "{now} Over {}, it is “{other}” that averts the most.",
                duration(later.day)
            )
        }
        None => now,
    })
}

/// A note on what is averted is said of its own row, and any other once.
fn caveats(named: &[(String, &Effect)]) -> Vec<Block> {
    let mut messages: Vec<Message> = Vec::new();
    for (name, note) in named
        .iter()
        .flat_map(|(name, own)| own.notes.iter().map(move |note| (name, note)))
    {
        let mut message = Message::from(note);
        if matches!(note, Note::Delayed { .. } | Note::Unfinished { .. }) {
            message.text = format!("{name}: {}", message.text);
        }
        messages.extend((!messages.contains(&message)).then_some(message));
    }
    messages.into_iter().map(Block::Notice).collect()
}
