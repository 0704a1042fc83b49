//! A job's link leaves out the settings that the job says it ignores. These tests fail if one of
//! those would change its result.

use super::{cards, run_job};
use denguelab_scenario::{FileSlot, Link, keys};

/// Settings that hold for any model, none at its default. Every case has them.
const GENERAL_SETTINGS: &str = "days=60&random.seed=7&chart.scale=log&chart.time=years\
    &chance.runs=4&chance.early=3&sobol.samples=16&long.axis=r0&long.periods=41&long.runs=0\
    &wave.days=30&wave.cell=2&wave.distance=9&wave.speed=5&channel.year=2015\
    &wavelet.transform=sqrt&wavelet.detrend=1&wavelet.rectify=1&wavelet.from=3\
    &coherence.period=60&coherence.surrogates=2&fit.likelihood=poisson&fit.reporting=0.5\
    &fit.start=estimate&fit.background=estimate&step=2";

/// Settings that name the inputs and compartments of the SIR model.
const SIR: &str = "model=sir&vary.name=gamma&vary.from=0.1&vary.to=0.9&long.show=R&chance.show=R\
    &phase.x=S&phase.y=R&sobol.inputs=beta,gamma&sobol.from.beta=0.4&sobol.to.beta=0.6\
    &map.x.name=gamma&map.x.from=0.6&map.x.to=0.9&map.y.name=beta&map.y.from=0.1&map.y.to=0.3\
    &fit.free=beta&fit.to=I&data.with=I";

const TAIWAN_2015: &str = "view=data&data.source=taiwan&data.from=2015-05-17&data.to=2016-05-08\
    &data.start=2015-05-10";

const WAVE: &str = "view=space&model=katri-wave";

/// Compares each job's result on its link with the result when the settings that were left out are
/// put back, for the view that these parts of a query open.
fn assert_jobs_have_their_settings(query_parts: &[&str]) {
    let query = format!("{GENERAL_SETTINGS}&{}", query_parts.join("&"));
    let page_link = Link::parse(&query);
    let jobs: Vec<_> = cards(&query)
        .into_iter()
        .filter_map(|card| card.job)
        .collect();
    assert!(!jobs.is_empty(), "{query_parts:?}");
    for job in jobs {
        let job_link = Link::parse(&job.link);
        let expected = run_job(&job.name, &job_link);
        let left_out: Vec<(&str, &str)> = page_link
            .pairs()
            .filter(|&(key, _)| job_link.get(key).is_none() && is_job_setting(key))
            .collect();
        let changes_result = |settings: &[(&str, &str)]| {
            let mut link = job_link.clone();
            for &(key, value) in settings {
                link.set(key, Some(value));
            }
            // As text, so that NaN equals itself.
            format!("{:?}", run_job(&job.name, &link)) != format!("{expected:?}")
        };
        if changes_result(&left_out) {
            let culprits: Vec<_> = left_out
                .chunks(1)
                .filter(|setting| changes_result(setting))
                .collect();
            panic!("the job `{}` must not ignore {culprits:?}", job.name);
        }
    }
}

/// The values of inputs are dropped on purpose, and a job gets its series already read.
fn is_job_setting(key: &str) -> bool {
    keys::name_in(key).is_none() && !FileSlot::Cases.is_reading_key(key)
}

#[test]
fn outbreak_jobs() {
    assert_jobs_have_their_settings(&[SIR]);
}

#[test]
fn threshold_jobs() {
    assert_jobs_have_their_settings(&[SIR, "view=threshold"]);
}

#[test]
fn long_run_jobs() {
    assert_jobs_have_their_settings(&[SIR, "view=long-run"]);
    assert_jobs_have_their_settings(&[SIR, "view=long-run&long.picture=map"]);
}

#[test]
fn space_jobs() {
    assert_jobs_have_their_settings(&[WAVE, "wave.picture=wave"]);
    assert_jobs_have_their_settings(&[WAVE, "wave.picture=speed"]);
    assert_jobs_have_their_settings(&[WAVE, "wave.picture=profile"]);
}

#[test]
fn data_jobs() {
    assert_jobs_have_their_settings(&[SIR, TAIWAN_2015, "data.picture=power"]);
    assert_jobs_have_their_settings(&[SIR, TAIWAN_2015, "data.picture=power&wavelet.of=I"]);
    assert_jobs_have_their_settings(&[SIR, TAIWAN_2015, "data.picture=coherence"]);
    assert_jobs_have_their_settings(&[SIR, TAIWAN_2015, "data.picture=fit"]);
}
