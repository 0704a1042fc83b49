//! The force of infection in a serological survey, and the value that gives a model that force.

use super::declaration::{AnalysisResult, Computation, Declaration};
use super::sensitivity::Interval;
use super::table::Table;
use crate::cases::{Data, add_notes, refusal_error};
use crate::link::{FileSlot, Message, keys, quote, write_number};
use crate::scenario::Axis;
use denguelab_core::long_run::{settled_force, values_giving};
use denguelab_core::{YEAR_DAYS, check_range, has_seasons};
use denguelab_series::serology::{
    AgeGroup, Assay, CatalyticFit, Survey, SurveyReading, by_year_of_age, fit,
};
use denguelab_series::surveillance::Estimate;
use denguelab_words::{say, tr};
use serde::Serialize;

pub(super) const SEROLOGY: Declaration<SerologyAnswer> = Declaration {
    name: "serology",
    about: "The force of infection in a survey of antibodies by age, and the value that gives the model that force",
    help: "Examples:\n  denguelab serology --data survey.csv\n  denguelab serology 'serology.sensitivity=0.95&serology.specificity=0.98' --data survey.csv\n  denguelab serology 'model=serotypes&vary.name=b' --data survey.csv",
    keys: &[
        keys::SEROLOGY_SENSITIVITY,
        keys::SEROLOGY_SPECIFICITY,
        keys::SEROLOGY_LIFESPAN,
        keys::VARY.name,
        keys::VARY.from,
        keys::VARY.to,
    ],
    answer: Computation::Serial(answer),
    table: |answer| Table::of_entries(&answer.groups, &[]),
};

/// The age that WHO's advice on vaccines uses.
pub const WHO_AGE: f64 = 9.0;
const USUAL_LIFESPAN: f64 = 70.0;
const SIGNIFICANCE: f64 = 0.05;
/// With more sites than this, only their sum is fitted.
const MAX_SITES: usize = 200;

#[derive(Clone, Debug)]
pub struct SerologyReport {
    /// By whole years of age, or by the file's bands.
    pub groups: Vec<AgeGroup>,
    pub assay: Assay,
    /// In years.
    pub lifespan: f64,
    pub fit: CatalyticFit,
    pub sites: Vec<SiteEntry>,
    pub notes: Vec<Message>,
}

impl SerologyReport {
    /// `rising` must rise with the force.
    fn of_force(&self, rising: impl Fn(f64) -> f64) -> Estimate {
        let force = self.fit.force;
        Estimate {
            value: rising(force.value),
            low: rising(force.low),
            high: rising(force.high),
        }
    }

    pub fn infected_by(&self, age: f64) -> Estimate {
        self.of_force(|force| -(-force * age).exp_m1())
    }

    /// That of each of so many like and independent serotypes, from person to person, with lifelong
    /// immunity and a constant death rate.
    pub fn r0(&self, serotype_count: u32) -> Estimate {
        self.of_force(|force| 1.0 + force * self.lifespan / f64::from(serotype_count))
    }
}

/// `None` without a file.
pub fn reading(data: Data<'_>) -> Option<SurveyReading> {
    Some(
        data.file_in(FileSlot::Cases)?
            .read_survey(&data.choices(FileSlot::Cases)),
    )
}

pub fn assay(data: Data<'_>) -> Assay {
    let settings = data.scenario.settings();
    Assay {
        sensitivity: settings.number(keys::SEROLOGY_SENSITIVITY).unwrap_or(1.0),
        specificity: settings.number(keys::SEROLOGY_SPECIFICITY).unwrap_or(1.0),
    }
}

pub fn lifespan(data: Data<'_>) -> f64 {
    data.scenario
        .settings()
        .number(keys::SEROLOGY_LIFESPAN)
        .unwrap_or(USUAL_LIFESPAN)
}

pub fn report(data: Data<'_>, reading: &SurveyReading) -> Result<SerologyReport, Message> {
    let Survey { groups, sites, .. } = reading.survey.as_ref().map_err(refusal_error)?;
    let sites = if sites.len() > MAX_SITES {
        &[]
    } else {
        &sites[..]
    };
    let assay = assay(data);
    let whole = fit(groups, assay).map_err(|refusal| refusal_error(&refusal))?;

    let mut notes = Vec::new();
    add_notes(&mut notes, &reading.notes);
    if whole.is_poor() {
        notes.push(Message::warning(tr!(
            "A constant force of infection does not fit these ages. It may have changed over the years or with age, or the test may be imperfect. The force is only an average, and its interval has been widened."
        )));
    } else if whole.p_value.is_none() {
        notes.push(Message::remark(tr!(
            "There are too few people or ages to test whether the force is constant."
        )));
    }
    if whole
        .p_value_of_sites(sites, assay)
        .is_some_and(|p_value| p_value < SIGNIFICANCE)
    {
        notes.push(Message::warning(tr!(
            "The sites differ by more than chance. The force is an average of these sites, and its interval does not hold for any one of them."
        )));
    }
    let site_entries = sites.iter().map(|site| SiteEntry {
        name: site.name.clone(),
        tested: site.groups.iter().map(|group| group.tested).sum(),
        force: fit(&site.groups, assay).ok().map(|fit| fit.force.into()),
    });
    Ok(SerologyReport {
        groups: by_year_of_age(groups),
        assay,
        lifespan: lifespan(data),
        fit: whole,
        sites: site_entries.collect(),
        notes,
    })
}

/// The value that gives the model a force, per year. What is approximate about it goes into `notes`.
pub fn matching_value(
    data: Data<'_>,
    (input, (from, to)): Axis,
    force: Estimate,
    notes: &mut Vec<Message>,
) -> Result<Match, Message> {
    check_range(from, to)?;
    let name = data.scenario.model().input(input).name.clone();
    let forces = [force.value, force.low, force.high].map(|force| force / YEAR_DAYS as f64);
    let [Some(value), at_low, at_high] = values_giving(data.instance, input, (from, to), forces)
    else {
        let text = say!(
            "No value of `{}` from {} to {} makes this model settle at that force of infection. The range may be too narrow, or the model may have no births and no loss of immunity.",
            quote(&name),
            write_number(from),
            write_number(to)
        );
        return Err(Message::error(text).with_key(keys::VARY.name));
    };
    let matched = data.instance.with(input, value)?;
    if !settled_force(&matched)?.is_stable || has_seasons(&matched)? {
        notes.push(Message::remark(tr!(
            "This model has seasons or cycles. The force was matched at its equilibrium without them, so a long run's mean force will differ somewhat."
        )));
    }
    let rises =
        at_low.is_none_or(|other| other <= value) && at_high.is_none_or(|other| other >= value);
    let [low, high] = if rises {
        [at_low, at_high]
    } else {
        [at_high, at_low]
    };
    Ok(Match {
        name,
        value,
        low,
        high,
    })
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SerologyAnswer {
    /// Per year.
    pub force: Interval,
    pub infected_by_9: Interval,
    /// With one serotype, and for each of four.
    pub r0: Interval,
    pub r0_of_four: Interval,
    /// Of Pearson's test of a constant force.
    pub p_value: Option<f64>,
    pub groups: Vec<GroupEntry>,
    pub sites: Vec<SiteEntry>,
    #[serde(rename = "match", skip_serializing_if = "Option::is_none")]
    pub matching: Option<Match>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct GroupEntry {
    pub from: f64,
    pub to: f64,
    pub tested: f64,
    pub positive: f64,
    /// The proportion that the curve expects to test positive.
    pub fitted: f64,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SiteEntry {
    pub name: String,
    pub tested: f64,
    /// `None` if it has no upper limit.
    pub force: Option<Interval>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Match {
    pub name: String,
    pub value: f64,
    /// Those for the ends of the force's interval; `None` outside the range that was searched.
    pub low: Option<f64>,
    pub high: Option<f64>,
}

fn answer(data: Data<'_>) -> AnalysisResult<SerologyAnswer> {
    let reading = reading(data).ok_or_else(|| {
        Message::error(tr!("This needs a survey: a file with the columns `age`, `tested` and `positive`, given with `--data`."))
    })?;
    let mut report = report(data, &reading)?;
    let force = report.fit.force;
    let matching = match data.scenario.settings().input(keys::VARY.name) {
        Some(_) => Some(matching_value(
            data,
            data.scenario.varied(),
            force,
            &mut report.notes,
        )?),
        None => None,
    };
    let group_entry = |group: &AgeGroup| GroupEntry {
        from: group.ages.from,
        to: group.ages.to,
        tested: group.tested,
        positive: group.positive,
        fitted: report.assay.positive_share(force.value, group.ages),
    };
    let answer = SerologyAnswer {
        force: force.into(),
        infected_by_9: report.infected_by(WHO_AGE).into(),
        r0: report.r0(1).into(),
        r0_of_four: report.r0(4).into(),
        p_value: report.fit.p_value,
        groups: report.groups.iter().map(group_entry).collect(),
        sites: report.sites,
        matching,
    };
    Ok((answer, report.notes))
}
