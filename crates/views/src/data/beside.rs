//! The months and years of a model with curves, beside those of the cases.

use super::axis;
use super::common::notices;
use super::profile::{by_month, monthly};
use denguelab_document::chart::{Chart, Horizontal, Shape, Stroke, Trace};
use denguelab_document::format::number;
use denguelab_document::{Block, Card, Width};
use denguelab_scenario::data::{Data, Series, SideBySide};
use denguelab_words::{say, tr};

pub fn cards(data: Data<'_>, series: &Series) -> Vec<Card> {
    let (title, mut notes) = (tr!("The season, in the model and the data"), Vec::new());
    let SideBySide {
        months,
        years,
        sizes,
        month_correlation,
        year_correlation,
    } = match data.side_by_side(series, &mut notes) {
        Ok(found) => found,
        Err(error) => {
            return vec![Card::new(
                "months",
                title,
                Width::Full,
                vec![Block::Aside(error.text)],
            )];
        }
    };
    let lines = [
        (tr!("Data"), Stroke::nth(1)),
        (tr!("Model"), Stroke::nth(0)),
    ];
    let [of_data, of_model] = months.map(|own| {
        let known = (0..12).filter(|&month| !own[month].is_nan());
        known
            .max_by(|&a, &b| own[a].total_cmp(&own[b]))
            .map_or("–", |month| axis::months()[month])
    });
    let rounded = |correlation: f64| number((100.0 * correlation).round() / 100.0, 2);
    let mut season = say!("The data peak in {of_data}, and the model in {of_model}.");
    season.extend(month_correlation.is_finite().then(|| {
        say!(
            " The two profiles have a correlation of {}.",
            rounded(month_correlation)
        )
    }));
    let traces = lines
        .iter()
        .zip(months)
        .map(|(line, values)| monthly(line.0, line.1, Shape::Line, values))
        .collect();
    let blocks = [
        Block::Aside(season),
        by_month(tr!("Month over its year's mean"), 1.0, traces),
    ];
    let season = Card::new(
        "months",
        title,
        Width::Half,
        blocks.into_iter().chain(notices(notes)).collect(),
    );

    let promise = tr!(
        "A model that has the season right need not tell which years are large. This is no forecast."
    );
    let text = match year_correlation.is_finite() {
        true => say!(
            "Over {} years, their sizes have a correlation of {}. {promise}",
            years.len(),
            rounded(year_correlation)
        ),
        false => promise.into(),
    };
    let (x, labels): (Vec<f64>, Vec<String>) = years
        .iter()
        .map(|&year| (f64::from(year), year.to_string()))
        .unzip();
    let trace = |(line, sizes): (&(&str, Stroke), Vec<f64>)| Trace {
        readings: labels.clone(),
        ..Trace::new(line.0, line.1, Shape::Line, x.clone(), sizes)
    };
    let horizontal = Horizontal::Parameter {
        name: tr!("Year").into(),
        title: tr!("Year").into(),
    };
    let chart = Chart::new(
        horizontal,
        (x[0] - 0.5, x[x.len() - 1] + 0.5),
        tr!("Year over the mean year"),
        lines.iter().zip(sizes).map(trace).collect(),
    );
    let chart = Chart {
        level: Some(1.0),
        ticks: [x.into_iter().zip(labels).collect(), Vec::new()],
        ..chart
    };
    let blocks = [Block::Aside(text)]
        .into_iter()
        .chain((years.len() > 1).then(|| Block::Chart(chart.into())));
    vec![
        season,
        Card::new(
            "years",
            tr!("The size of each year"),
            Width::Half,
            blocks.collect(),
        ),
    ]
}
