//! A serological survey by age, with the curve of a constant force of infection.

use super::common::{first_card, series_of};
use super::source;
use crate::parts::charts::chart_block;
use crate::parts::fields::{button, inclusive_number_field, input_picker, set_key};
use crate::parts::{OpenedFiles, aside, tile};
use denguelab_document::chart::{Chart, Horizontal, Ink, Shape, Stroke, Trace};
use denguelab_document::format::{number, percent, to_digits};
use denguelab_document::{Block, Card, Field, Subject, Table, Tile, without_marks};
use denguelab_scenario::analyses::serology::{self, SerologyReport, SiteEntry, WHO_AGE};
use denguelab_scenario::data::Data;
use denguelab_scenario::{FileSlot, Level, Message, keys, write_number};
use denguelab_series::serology::{AgeGroup, Ages, SurveyReading};
use denguelab_series::surveillance::Estimate;
use denguelab_words::{say, tr, translate};

const CURVE_INTERVALS: u32 = 100;

pub fn cards(data: Data<'_>, opened: &OpenedFiles) -> Vec<Card> {
    // A file of dated cases was opened for another question, and is no faulty survey.
    let holds_cases =
        || series_of(&data.reading_of(FileSlot::Cases)).is_some_and(|series| series.is_dated);
    let reading =
        serology::reading(data).filter(|reading| reading.survey.is_ok() || !holds_cases());
    let mut blocks = match (opened.error(FileSlot::Cases), reading) {
        (Some(error), _) => vec![Block::Notice(error.clone())],
        (None, Some(reading)) => survey_blocks(data, &reading),
        (None, None) => vec![
            Block::Summary(
                tr!("A survey of antibodies by age shows how many people are infected each year.")
                    .into(),
            ),
            aside(tr!(
                "Use a table with the columns `age`, `tested` and `positive`, or a row for each person with `age` and `result`. Ages may be bands such as 5–9, and there may be a column `site`."
            )),
        ],
    };
    let file_name = data
        .file_in(FileSlot::Cases)
        .map(|file| file.name().to_owned());
    let invitation = tr!("Drop a CSV or Excel file of a survey here.");
    blocks.push(match file_name {
        Some(_) => source::opener(data, FileSlot::Cases, invitation),
        None => Block::Opener(FileSlot::Cases, invitation.into()),
    });
    blocks.push(Block::Subject(Subject {
        text: tr!("Serological survey").into(),
        file: file_name,
        ..Subject::default()
    }));
    vec![first_card(blocks)]
}

fn survey_blocks(data: Data<'_>, reading: &SurveyReading) -> Vec<Block> {
    let key_of = |setting| FileSlot::Cases.setting_key(setting);
    let choices: Vec<Field> = reading
        .guesses
        .iter()
        .map(|guess| source::guess_field(guess, &guess.label, &key_of))
        .collect();
    let mut blocks = Vec::new();
    if !choices.is_empty() {
        blocks.push(Block::Fields(choices));
    }
    if let Err(refusal) = &reading.survey {
        blocks.insert(0, source::refusal_notice(refusal));
        return blocks;
    }
    match serology::report(data, reading) {
        Ok(report) => blocks.extend(result_blocks(data, &report)),
        Err(error) => blocks.extend([Block::Notice(error), settings(data)]),
    }
    blocks
}

fn result_blocks(data: Data<'_>, report: &SerologyReport) -> Vec<Block> {
    let (remarks, warnings): (Vec<&Message>, Vec<&Message>) = report
        .notes
        .iter()
        .partition(|note| note.level == Level::Remark);
    let mut blocks = vec![Block::Summary(sentence(report)), chart_block(chart(report))];
    blocks.extend(warnings.into_iter().cloned().map(Block::Notice));
    blocks.extend([Block::Tiles(tiles(report)), settings(data)]);
    let method = tr!(
        "The curve assumes a force that is the same at all ages and in all years. R₀ is from person to person, and also assumes lifelong immunity, a constant death rate and serotypes that do not interact."
    );
    let mut sentences = vec![method];
    sentences.extend(remarks.iter().map(|note| note.text.as_str()));
    blocks.push(Block::Aside(sentences.join(" ")));
    if !report.sites.is_empty() {
        blocks.push(Block::Folded(
            tr!("Each site").into(),
            false,
            vec![Block::Tables(vec![site_table(report)])],
        ));
    }
    blocks.extend(match_blocks(data, report));
    blocks.extend(anchor_block(data, report));
    blocks
}

fn sentence(report: &SerologyReport) -> String {
    let by_who_age = report.infected_by(WHO_AGE);
    say!(
        "Each year, about {} of those who have never had dengue are infected. By age 9, {} have been infected (95% interval: {} to {}).",
        percent(report.infected_by(1.0).value),
        percent(by_who_age.value),
        percent(by_who_age.low),
        percent(by_who_age.high)
    )
}

fn tiles(report: &SerologyReport) -> Vec<Tile> {
    let estimate_tile = |title: &str, estimate: Estimate| {
        let interval = say!(
            "95% interval: {} to {}",
            number(estimate.low, 3),
            number(estimate.high, 3)
        );
        tile(title, number(estimate.value, 3), &interval)
    };
    let mut tiles = vec![estimate_tile(
        tr!("Force of infection, per year"),
        report.fit.force,
    )];
    // Without any infection, R₀ may be anywhere below 1.
    if report.fit.force.low > 0.0 {
        tiles.push(estimate_tile(
            tr!("R₀ if there is one serotype"),
            report.r0(1),
        ));
        tiles.push(estimate_tile(
            tr!("R₀ of each if there are four"),
            report.r0(4),
        ));
    }
    tiles
}

fn chart(report: &SerologyReport) -> Chart {
    let oldest = report
        .groups
        .iter()
        .map(|group| group.ages.to)
        .fold(WHO_AGE + 1.0, f64::max);
    let ages: Vec<f64> = (0..=CURVE_INTERVALS)
        .map(|index| oldest * f64::from(index) / f64::from(CURVE_INTERVALS))
        .collect();
    let curve = |label: &str, shape: Shape, force: f64| {
        let percentage_at = |&age: &f64| {
            100.0
                * report
                    .assay
                    .positive_share(force, Ages { from: age, to: age })
        };
        Trace::new(
            label,
            Stroke::nth(0),
            shape,
            ages.clone(),
            ages.iter().map(percentage_at).collect::<Vec<_>>(),
        )
    };
    let force = report.fit.force;
    let mut traces = vec![
        curve(tr!("95% interval"), Shape::Band, force.high),
        curve("", Shape::Edge, force.low),
        curve(tr!("Constant force"), Shape::Line, force.value),
    ];
    traces.extend(observed_traces(&report.groups));
    let horizontal = Horizontal::Parameter {
        name: tr!("Age").into(),
        title: tr!("Age (years)").into(),
    };
    Chart {
        y_range: Some((0.0, 102.0)),
        ..Chart::new(horizontal, (0.0, oldest), tr!("Positive (%)"), traces)
    }
}

/// Each group's 95% interval as a vertical line, and its percentage as a dot.
fn observed_traces(groups: &[AgeGroup]) -> [Trace; 2] {
    let mut groups = groups.to_vec();
    groups.sort_by(|a, b| a.ages.midpoint().total_cmp(&b.ages.midpoint()));
    let mut line_ages = Vec::new();
    let mut line_ends = Vec::new();
    for group in &groups {
        let [low, high] = group.wilson_interval();
        line_ages.extend([group.ages.midpoint(); 3]);
        line_ends.extend([100.0 * low, 100.0 * high, f64::NAN]);
    }
    let ages: Vec<f64> = groups.iter().map(|group| group.ages.midpoint()).collect();
    let percentages: Vec<f64> = groups
        .iter()
        .map(|group| 100.0 * group.positive / group.tested)
        .collect();
    [
        Trace::new(
            "",
            Stroke::solid(Ink::Neutral),
            Shape::Contour,
            line_ages,
            line_ends,
        ),
        Trace::new(
            tr!("Survey"),
            Stroke::nth(1),
            Shape::Dots(4.0),
            ages,
            percentages,
        ),
    ]
}

fn settings(data: Data<'_>) -> Block {
    let assay = serology::assay(data);
    let field = |label: &str, key: &str, value: f64, bounds| {
        inclusive_number_field(label, label, key, value, bounds)
    };
    Block::Fields(vec![
        field(
            tr!("The test's sensitivity"),
            keys::SEROLOGY_SENSITIVITY,
            assay.sensitivity,
            (0.01, 1.0),
        ),
        field(
            tr!("The test's specificity"),
            keys::SEROLOGY_SPECIFICITY,
            assay.specificity,
            (0.01, 1.0),
        ),
        field(
            tr!("Lifespan (years)"),
            keys::SEROLOGY_LIFESPAN,
            serology::lifespan(data),
            (1.0, 120.0),
        ),
    ])
}

fn site_table(report: &SerologyReport) -> Table {
    let row = |site: &SiteEntry| {
        let force = site.force.map_or_else(
            || tr!("No upper limit").to_owned(),
            |force| {
                let [value, low, high] =
                    [force.value, force.low, force.high].map(|force| number(force, 3));
                say!("{value} (95% interval: {low} to {high})")
            },
        );
        vec![without_marks(&site.name), number(site.tested, 9), force]
    };
    Table {
        name: tr!("Each site").into(),
        head: [
            tr!("Site"),
            tr!("Tested"),
            tr!("Force of infection, per year"),
        ]
        .map(String::from)
        .into(),
        rows: report.sites.iter().map(row).collect(),
        ..Table::default()
    }
}

/// The button that keeps the force in the link, for a series of cases to be followed from.
fn anchor_block(data: Data<'_>, report: &SerologyReport) -> Option<Block> {
    let force = to_digits(report.fit.force.value, 3);
    if force <= 0.0 || force > keys::MAX_FORCE {
        return None;
    }
    Some(
        if data.scenario.settings().number(keys::TRACK_FORCE) == Some(force) {
            aside(tr!(
                "Now drop this place's file of cases. Its years will be followed from this force of infection."
            ))
        } else {
            let label = tr!("Use this force with years of cases");
            Block::Fields(vec![button(
                label,
                keys::TRACK_FORCE,
                Some(&write_number(force)),
            )])
        },
    )
}

/// The value that gives the model this force, with the button that sets it.
fn match_blocks(data: Data<'_>, report: &SerologyReport) -> Vec<Block> {
    let scenario = data.scenario;
    let model = scenario.model();
    let axis = scenario.varied();
    let (input, _) = axis;
    let title = model.title().map_or_else(
        || tr!("Your model").into(),
        |title| without_marks(translate(title)),
    );
    let picker = input_picker(
        tr!("Parameter to match"),
        keys::VARY,
        model,
        &scenario.ranked_inputs(),
        input,
    );
    let mut notes = Vec::new();
    let found = match serology::matching_value(data, axis, report.fit.force, &mut notes) {
        Ok(found) => found,
        Err(error) => return vec![Block::Fields(vec![picker]), Block::Aside(error.text)],
    };
    let value = to_digits(found.value, 4);
    let shown = number(value, 4);
    let name = &found.name;
    let mut fields = vec![picker];
    let text = if data.instance.value(input) == value {
        say!("“{title}” now has `{name}` = {shown}, so it settles at this force of infection.")
    } else {
        fields.push(Field::Primary {
            label: tr!("Set the model to this force").into(),
            edits: vec![set_key(&keys::for_name(name), &write_number(value))],
        });
        say!("With `{name}` = {shown}, “{title}” settles at this force of infection.")
    };
    let mut sentences = vec![text];
    sentences.extend(notes.into_iter().map(|note| note.text));
    vec![Block::Fields(fields), Block::Aside(sentences.join(" "))]
}
