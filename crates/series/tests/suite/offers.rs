//! Every answer that is offered to a question leads to a series.

use crate::*;
use denguelab_series::weather::Kind;

const MOST_QUESTIONS: usize = 4;
/// The answers that are tried at each end of a long list.
const TRIED: usize = 12;

fn answers(file: &DataFile, choices: &Choices) -> Option<Vec<Choices>> {
    let (setting, values) = file
        .read(choices)
        .series
        .clone()
        .err()?
        .remedy
        .unwrap_or((Setting::Time, Vec::new()));
    let tried = values
        .iter()
        .enumerate()
        .filter(|&(index, _)| index < TRIED || index + TRIED >= values.len());
    Some(
        tried
            .map(|(_, value)| choices.clone().with(setting, value))
            .collect(),
    )
}

fn leads_to_series(file: &DataFile, choices: &Choices, questions: usize) -> bool {
    answers(file, choices).is_none_or(|answers| {
        questions > 0
            && answers
                .iter()
                .any(|answer| leads_to_series(file, answer, questions - 1))
    })
}

fn assert_no_dead_end(name: &str, bytes: Vec<u8>) {
    let file = DataFile::open(name, bytes).unwrap();
    for answer in answers(&file, &Choices::default()).unwrap_or_default() {
        assert!(
            leads_to_series(&file, &answer, MOST_QUESTIONS),
            "{name}: {answer:?}"
        );
    }
}

#[test]
fn every_first_answer_leads_to_a_series() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/files")).unwrap();
    for entry in folder {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert_no_dead_end(&name, made_up(&name));
    }
}

#[test]
#[ignore = "needs the published files"]
fn every_first_answer_about_a_published_file_leads_to_a_series() {
    let published = [
        "colombia_valle_wide.csv",
        "dengai_labels_train.csv",
        "google_dengue_trends_world.csv",
        "mexico_dge_weekly_cumulative.xlsx",
        "mexico_opendengue_national.csv",
        "paho_plisa_utf16.csv",
        "peru_lambayeque_week_by_year.xlsx",
        "singapore_moh_bulletin.csv",
        "tabnet_brazil_2025_weekly.csv",
    ];
    for name in published {
        assert_no_dead_end(name, published_file(name));
    }
}

#[test]
#[ignore = "needs the published files"]
fn every_column_that_is_offered_as_weather_gives_possible_values() {
    let published = [
        "dengai_features_weekly.csv",
        "ghcn_iquitos_daily_2000_2013.csv",
        "ghcn_san_juan_daily_1990_2010.csv",
        "infodengue_fortaleza.csv",
        "nasa_power_cuenca_daily.csv",
        "open_meteo_colombo_daily_2007_2024.csv",
    ];
    for name in published {
        let file = DataFile::open(name, published_file(name)).unwrap();
        let offered = file.read(&Choices::default()).weather.clone();
        assert!(
            offered.iter().any(|column| column.suits_a_curve()),
            "{name}"
        );
        for column in offered.iter().filter(|column| column.suits_a_curve()) {
            let chosen = Choices::default()
                .with(Setting::Column, &column.name)
                .as_weather(column.kind);
            let possible = match column.kind {
                Kind::Temperature => 5.0..35.0,
                Kind::Rain => 0.5..20.0,
                _ => f64::MIN..f64::MAX,
            };
            for choices in answers(&file, &chosen).unwrap_or_else(|| vec![chosen.clone()]) {
                let series = file
                    .read(&choices)
                    .series
                    .clone()
                    .unwrap_or_else(|refusal| panic!("{name}: {refusal}"));
                let mean = series.total() / series.known().count() as f64;
                assert!(possible.contains(&mean), "{name}, {choices:?}: {mean}");
            }
        }
    }
}
