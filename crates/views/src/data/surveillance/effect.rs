//! The cases during a campaign, beside those that were to be expected without it.

use super::controls::note_blocks;
use super::{recent, wording};
use crate::data::{axis, outbreaks};
use crate::parts::charts::chart_block;
use crate::parts::fields::tick_box;
use denguelab_document::chart::{Chart, Selection, Shape, Stroke};
use denguelab_document::dates::date;
use denguelab_document::format::number;
use denguelab_document::{Block, Field, Table};
use denguelab_scenario::analyses::effect::{self, EffectReport, Verdict};
use denguelab_scenario::data::{Data, Series};
use denguelab_scenario::keys;
use denguelab_series::surveillance::effect::Effect;
use denguelab_words::{say, tr};

/// The weeks that the chart shows before the campaign, and after it.
const WEEKS_BEFORE: usize = 104;
const WEEKS_AFTER: usize = 26;

pub fn has_campaign(data: Data<'_>) -> bool {
    data.link.get(keys::EFFECT_FROM).is_some()
}

pub fn blocks(data: Data<'_>, series: &Series) -> Vec<Block> {
    let fields = Block::Fields(fields(data));
    if !has_campaign(data) {
        let question =
            tr!("When was the campaign? Type its dates as in 2023-03-05, or drag over the chart.");
        return vec![
            Block::Summary(question.into()),
            fields,
            choosing_chart(data, series),
        ];
    }
    let report = match effect::report(data) {
        Ok(report) => report,
        Err(error) => return vec![Block::Notice(error), fields, choosing_chart(data, series)],
    };
    let (warnings, remarks) = note_blocks(data, &report.notes);
    let mut blocks = vec![
        Block::Summary(sentence(&report)),
        fields,
        chart_block(chart(&report)),
    ];
    blocks.extend(warnings);
    blocks.extend([
        Block::Tables(vec![table(&report)]),
        Block::Aside(method(&report)),
    ]);
    blocks.extend(remarks);
    blocks
}

fn fields(data: Data<'_>) -> Vec<Field> {
    let text_box = |label: &str, key: &str| Field::Text {
        label: label.into(),
        key: key.into(),
        current: data.link.get(key).unwrap_or_default().into(),
    };
    let mut fields = vec![
        text_box(tr!("First day of the campaign"), keys::EFFECT_FROM),
        text_box(tr!("Last day to count"), keys::EFFECT_TO),
    ];
    let is_on = data.link.get(keys::EFFECT_AGAINST).is_some();
    let has_others = || {
        data.places(&mut Vec::new())
            .is_ok_and(|all| all.places.iter().any(|place| !place.is_chosen))
    };
    if is_on || has_others() {
        let list = (!is_on).then(|| keys::ALL_OTHERS.into());
        fields.push(tick_box(
            tr!("Compare with other places"),
            is_on,
            vec![(keys::EFFECT_AGAINST.into(), list)],
        ));
    }
    if is_on {
        fields.push(text_box(
            tr!("Their names, or * for all"),
            keys::EFFECT_AGAINST,
        ));
    }
    fields
}

fn choosing_chart(data: Data<'_>, series: &Series) -> Block {
    let selection = Selection {
        keys: [keys::EFFECT_FROM, keys::EFFECT_TO].map(String::from),
        clears: Vec::new(),
        ..outbreaks::selection(data, series)
    };
    chart_block(Chart {
        selection: Some(selection),
        ..axis::counts_chart(series, vec![axis::bars(series)])
    })
}

fn ratio_text(effect: &Effect) -> String {
    let [value, low, high] =
        [effect.ratio.value, effect.ratio.low, effect.ratio.high].map(|ratio| number(ratio, 2));
    say!("{value} (95% interval: {low} to {high})")
}

pub fn sentence(report: &EffectReport) -> String {
    let effect = report.chosen();
    let counts = &report.counts;
    let verdict = match report.verdict() {
        Verdict::Fewer => tr!(
            "There were clearly fewer cases than expected, but that is not proof that the campaign was the cause."
        ),
        Verdict::More => tr!(
            "There were clearly more cases than expected, but that is not proof that the campaign was the cause."
        ),
        Verdict::CannotTell => tr!(
            "We cannot tell whether the campaign worked: differences like this also happen without one."
        ),
    };
    let numbers = say!(
        "From {} to {}, the cases were {}, against about {} expected. The ratio is {}.",
        date(counts.time(effect.rows.start)),
        date(counts.time(effect.rows.end) - 1.0),
        wording::count(effect.seen),
        wording::rough_count(effect.expected),
        ratio_text(effect)
    );
    format!("{verdict} {numbers}")
}

pub fn method(report: &EffectReport) -> String {
    let count = report.chosen().placebo_count;
    if report.from_other_places.is_some() {
        say!(
            "The expected cases are the forecast from the campaign's start, times how far the other places departed from theirs. The interval comes from the same calculation on {count} earlier dates."
        )
    } else {
        say!(
            "The expected cases are the forecast from the campaign's start. The interval comes from the same calculation on {count} earlier dates."
        )
    }
}

pub fn chart(report: &EffectReport) -> Chart {
    let counts = &report.counts;
    let effect = report.chosen();
    let first = effect
        .rows
        .start
        .saturating_sub(counts.rows_in(WEEKS_BEFORE));
    let shown = first..(effect.rows.end + counts.rows_in(WEEKS_AFTER)).min(counts.last_row() + 1);
    let shape = if effect.rows.len() > 1 {
        Shape::Line
    } else {
        Shape::Dots(4.0)
    };
    let expected = recent::trace(
        counts,
        &effect.rows,
        tr!("Expected without the campaign"),
        Stroke::nth(0),
        shape,
        effect.expected_by_row.clone(),
    );
    Chart {
        spans: vec![(counts.time(effect.rows.start), counts.time(effect.rows.end))],
        ..recent::chart(counts, &shown, vec![recent::bars(counts, &shown), expected])
    }
}

fn table(report: &EffectReport) -> Table {
    let row = |name: String, effect: &Effect| {
        vec![
            name,
            wording::count(effect.seen),
            wording::rough_count(effect.expected),
            ratio_text(effect),
        ]
    };
    let mut rows = vec![row(
        tr!("The place's own past").into(),
        &report.from_own_past,
    )];
    if let Some(effect) = &report.from_other_places {
        rows.push(row(
            say!("Its past and other places ({})", report.control_count),
            effect,
        ));
    }
    Table {
        name: tr!("Cases seen and expected").into(),
        head: [
            tr!("Expected from"),
            tr!("Seen"),
            tr!("Expected"),
            tr!("Ratio"),
        ]
        .map(String::from)
        .into(),
        rows,
        ..Table::default()
    }
}
