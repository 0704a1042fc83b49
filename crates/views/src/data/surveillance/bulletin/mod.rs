//! The bulletin: two pages that hold the answers of the week, for the page and for the command.

mod html;

use super::controls::{epidemic_years_box, incomplete_picker};
use super::{effect, forecast, growth, places, wording};
use denguelab_document::{Block, Bulletin, Field};
use denguelab_scenario::analyses::places::{PlaceStatus, PlacesReport};
use denguelab_scenario::data::{Data, Files, with_weather};
use denguelab_scenario::{FileSlot, Level, Link, Message, Scenario, analyses, keys};
use denguelab_series::DataFile;
use denguelab_series::channel::Exclusion;
use denguelab_series::surveillance::Counts;
use denguelab_words::{say, tr, translate};

const STYLES: &str = include_str!("bulletin.css");
/// The rows of places, and of provinces, that fit on the first page.
const MAX_PLACES: usize = 12;
const MAX_PROVINCES: usize = 4;
const RT_WEEKS: usize = 52;
/// In the units of a chart's `height`.
const RT_HEIGHT: f64 = 215.0;
const FORECAST_HEIGHT: f64 = 270.0;

pub fn blocks(data: Data<'_>) -> Result<Vec<Block>, Message> {
    let title = Field::Text {
        label: tr!("Title").into(),
        key: keys::BULLETIN_TITLE.into(),
        current: data
            .link
            .get(keys::BULLETIN_TITLE)
            .unwrap_or_default()
            .into(),
    };
    let fields = vec![title, incomplete_picker(data), epidemic_years_box(data)];
    Ok(vec![Block::Fields(fields), Block::Bulletin(write(data)?)])
}

/// The bulletin of a link and its files, in this thread's language.
pub fn bulletin(
    link: &Link,
    files: &Files,
    weather: Option<&DataFile>,
) -> Result<Bulletin, Vec<Message>> {
    let (link, _) = with_weather(link, files, weather)?;
    let scenario = Scenario::open(&link)?;
    let instance = scenario
        .instance()
        .map_err(|failure| vec![scenario.explain(failure.into())])?;
    let data = Data {
        link: &link,
        scenario: &scenario,
        instance: &instance,
        files,
    };
    write(data).map_err(|error| vec![scenario.explain(error)])
}

/// The parts of a bulletin, as they are gathered.
#[derive(Default)]
struct Draft {
    headlines: Vec<String>,
    /// HTML.
    sections: String,
    warnings: Vec<String>,
    methods: Vec<String>,
}

impl Draft {
    fn add_warnings(&mut self, notes: &[Message]) {
        for note in notes.iter().filter(|note| note.level != Level::Remark) {
            if !self.warnings.contains(&note.text) {
                self.warnings.push(note.text.clone());
            }
        }
    }

    /// A question with no answer says why.
    fn add_refusal(&mut self, title: &str, error: &Message) {
        self.sections += &html::section(title, &html::element("p", "", &error.text));
    }

    fn add_growth(&mut self, data: Data<'_>, counts: Counts) {
        let title = tr!("Is it growing?");
        let report = match analyses::rt::report_on(data, counts, Vec::new()) {
            Ok(report) => report,
            Err(error) => return self.add_refusal(title, &error),
        };
        self.headlines.push(growth::sentence(&report));
        self.sections += &html::section(
            title,
            &html::figure(growth::chart(&report, RT_WEEKS), RT_HEIGHT),
        );
        self.methods.push(growth::method(&report));
        self.add_warnings(&report.notes);
    }

    fn add_forecast(&mut self, data: Data<'_>, counts: Counts) {
        let title = tr!("What comes next?");
        let report = match analyses::forecast::report_on(data, counts, Vec::new()) {
            Ok(report) => report,
            Err(error) => return self.add_refusal(title, &error),
        };
        self.headlines.push(forecast::sentence(&report));
        let mut body = html::figure(forecast::chart(data, &report), FORECAST_HEIGHT);
        body += &html::tiles(&forecast::season_tiles(&report));
        body += &html::table(&forecast::forecast_table(&report));
        if let Some(table) = forecast::record_table(&report) {
            body += &html::table(&table);
            body += &html::element("p", "b-small", &forecast::record_legend(&report));
        }
        self.sections += &html::section(title, &body);
        self.methods.push(forecast::method().into());
        self.add_warnings(&report.notes);
    }

    fn add_effect(&mut self, data: Data<'_>) {
        let title = tr!("Did it work?");
        match analyses::effect::report(data) {
            Ok(report) => {
                let body = html::element("p", "", &effect::sentence(&report))
                    + &html::element("p", "b-small", &effect::method(&report));
                self.sections += &html::section(title, &body);
            }
            Err(error) => self.add_refusal(title, &error),
        }
    }
}

/// The place that the link chooses, or else the sum of all.
fn subject(data: Data<'_>, report: &PlacesReport) -> (PlaceStatus, Counts) {
    let chosen = data
        .counts(&mut Vec::new())
        .ok()
        .filter(|_| !report.is_whole_chosen);
    match chosen {
        Some(counts) => (PlaceStatus::of(&counts, &data.exclusion()), counts),
        None => (report.whole.clone(), report.counts.clone()),
    }
}

fn write(data: Data<'_>) -> Result<Bulletin, Message> {
    let report = analyses::places::report(data)?;
    let (place, counts) = subject(data, &report);
    let when = wording::latest_period(&counts);
    let mut draft = Draft::default();
    draft
        .headlines
        .push(places::whole_sentence(&counts, &place.status));
    draft.headlines.extend(places::places_sentence(&report));
    draft.methods.push(range_method(data));
    draft.add_warnings(&report.notes);
    draft.add_growth(data, counts.clone());
    draft.add_forecast(data, counts);
    if effect::has_campaign(data) {
        draft.add_effect(data);
    }

    let heading = data
        .link
        .get(keys::BULLETIN_TITLE)
        .unwrap_or(tr!("Dengue bulletin"));
    let subtitle = format!("{} · {when}", place.name);
    let before_comment = [
        format!("<article class='bulletin'><style>{STYLES}</style>\n"),
        html::element("h1", "", heading),
        html::element("p", "b-subtitle", &subtitle),
        html::list("b-headlines", &draft.headlines),
        if draft.warnings.is_empty() {
            String::new()
        } else {
            html::list("b-warnings", &draft.warnings)
        },
        format!(
            "<section>{}<div class='b-comment'>",
            html::element("h2", "", tr!("The analyst's comments"))
        ),
    ];
    let after_comment = [
        "</div></section>\n".into(),
        html::section(tr!("Where is it unusual?"), &place_tables(&report)),
        draft.sections,
        html::section(tr!("Methods"), &html::list("b-small", &draft.methods)),
        html::element("p", "b-small", &source(data)),
        "</article>".into(),
    ];
    Ok(Bulletin {
        title: format!("{heading}: {subtitle}"),
        before_comment: before_comment.concat(),
        after_comment: after_comment.concat(),
    })
}

fn place_tables(report: &PlacesReport) -> String {
    let provinces = &report.provinces[..report.provinces.len().min(MAX_PROVINCES)];
    let places = &report.places[..report.places.len().min(MAX_PLACES - provinces.len())];
    let mut tables = html::place_table(&places::table(report, places));
    let mut legend = places::legend();
    if places.len() < report.places.len() {
        legend = format!(
            "{} {legend}",
            say!(
                "These are the {} most unusual of {} places.",
                places.len(),
                report.places.len()
            )
        );
    }
    if !provinces.is_empty() {
        let mut table = places::table(report, provinces);
        table.table.head[0] = say!(
            "Provinces ({} of {})",
            provinces.len(),
            report.provinces.len()
        );
        tables += &html::place_table(&table);
    }
    tables + &html::element("p", "b-small", &legend)
}

fn range_method(data: Data<'_>) -> String {
    let range = tr!(
        "The usual range, or endemic channel, lies between the quartiles of the cases in the same week or month of up to seven earlier years."
    );
    let left_out = match data.exclusion() {
        Exclusion::None => return range.into(),
        Exclusion::EpidemicYears => {
            tr!("Years with more than twice the median year's cases are left out.").into()
        }
        Exclusion::Years(years) => say!(
            "These years are left out: {}.",
            years
                .iter()
                .map(i16::to_string)
                .collect::<Vec<_>>()
                .join(", ")
        ),
    };
    format!("{range} {left_out}")
}

fn source(data: Data<'_>) -> String {
    let mut sentences = vec![tr!("Made with Dengue Lab.").to_owned()];
    let file_name = data
        .file_in(FileSlot::Cases)
        .and_then(|file| file.name().rsplit(['/', '\\']).next());
    sentences.extend(
        file_name
            .filter(|name| !name.is_empty())
            .map(|name| say!("Data: {name}.")),
    );
    sentences.extend(
        data.sample_in(FileSlot::Cases)
            .map(|sample| translate(sample.credit).into()),
    );
    if data.incomplete_count() > 0 {
        sentences.push(say!(
            "Last counts left out as incomplete: {}.",
            data.incomplete_count()
        ));
    }
    sentences.join(" ")
}
