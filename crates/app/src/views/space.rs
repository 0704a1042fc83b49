//! The Space view: the wave, its speed against a parameter, and the profile of its front.

use super::parts::{
    button, compartment_at, compartment_picker, compartment_title, job_for, notices, number_field, parameter_axis,
    room_for, settings_in, switch, usual_compartment, varying_card,
};
use super::{Context, Report, wave};
use crate::chart::{Chart, Horizontal, Ink, Mark, Shape, Stroke, Trace};
use crate::document::{Block, Card, Field, Width};
use crate::format::number;
use denguelab_core::space::{Front, Onset, Outlook, outlook, profile, speeds};
use denguelab_core::{Failure, Note, check_range, rounded};
use denguelab_scenario::long_run::Axis;
use denguelab_scenario::space::{r0_forbids_wave, why_no_wave, why_nothing_spreads};
use denguelab_scenario::{Level, Message, Scenario, keys, write_number};
use denguelab_words::{say, tr};

pub const SPEED_JOB: &str = "speed";
pub const PROFILE_JOB: &str = "profile";
/// Even spans of the range in the curve of speeds.
const SPANS: u32 = 48;

pub fn shown(scenario: &Scenario) -> usize {
    compartment_at(scenario, keys::WAVE_SHOW).unwrap_or(usual_compartment(scenario.model()))
}

pub fn show_picker(scenario: &Scenario) -> Field {
    compartment_picker(tr!("Show"), keys::WAVE_SHOW, scenario.model(), shown(scenario), &[])
}

/// What `vary.*` gives, or else the first parameter of movement.
fn varied(scenario: &Scenario) -> Axis {
    scenario.axis(keys::VARY, scenario.model().spatial_parameters().first().copied().unwrap_or(scenario.varied().0))
}

pub fn cards(context: Context<'_>) -> Result<Vec<Card>, Failure> {
    let Context { scenario, instance, .. } = context;
    if !scenario.model().moves() {
        let edits = [(keys::MODEL, Some("katri-wave"))].into_iter().chain(
            context
                .link
                .pairs()
                .filter(|pair| ![keys::MODEL, keys::VIEW, keys::LANG].contains(&pair.0))
                .map(|pair| (pair.0, None)),
        );
        let other = Field::Button {
            label: tr!("Open a model that spreads").into(),
            edits: edits.map(|(key, value)| (key.into(), value.map(String::from))).collect(),
        };
        let offers = vec![button(tr!("Edit this model"), keys::VIEW, Some("model")), other];
        return Ok(vec![Card::new(
            "no-space",
            "",
            Width::Full,
            vec![Block::Summary(Failure::NoSpace.to_string()), Block::Fields(offers)],
        )]);
    }
    let outlook = outlook(instance)?;
    let fronts = outlook.speeds.fronts;
    let picture = scenario.settings().text(keys::WAVE_PICTURE).unwrap_or("wave");
    let mut card = match (picture, fronts) {
        ("speed", _) => {
            let axis = varied(scenario);
            let now = |front: &Front| Mark {
                x: instance.value(axis.0),
                y: front.speed,
                label: tr!("Now").into(),
                filled: true,
            };
            let mut marks: Vec<Mark> = fronts.iter().flatten().map(now).collect();
            marks.dedup();
            Card { marks, ..varying_card(context, SPEED_JOB, tr!("Speed against"), axis, Vec::new(), &[]) }
        }
        _ if !outlook.has_wave() => no_wave_card(&outlook),
        ("profile", Some([_, front])) => profile_card(context, front, outlook.onset),
        ("profile", None) => {
            let text =
                tr!("A front that needs a large introduction has only one speed and one shape. The wave shows both.");
            Card::new("no-profile", "", Width::Full, vec![Block::Summary(text.into())])
        }
        _ => wave::card(context, &outlook),
    };
    // The wave's job gives its own, since solving it can overturn the outlook.
    if card.id != wave::JOB {
        card.blocks.extend(outlook.caveat().map(|caveat| Block::Notice(caveat.into())));
    }
    card.blocks.extend(notices(&outlook.speeds.notes));
    let pictures = [("wave", tr!("The wave")), ("speed", tr!("Its speed")), ("profile", tr!("The front's shape"))];
    card.blocks.insert(0, Block::Fields(vec![switch(tr!("Picture"), keys::WAVE_PICTURE, &pictures, picture)]));
    Ok(vec![card])
}

fn no_wave_card(outlook: &Outlook) -> Card {
    let mut blocks = vec![Block::Summary(why_nothing_spreads(outlook).into())];
    if r0_forbids_wave(outlook) {
        blocks.push(Block::Fields(vec![button(tr!("See what would take R₀ above 1"), keys::VIEW, Some("threshold"))]));
    }
    Card::new("no-wave", "", Width::Full, blocks)
}

pub fn speed_curve(scenario: &Scenario, report: Report<'_>) -> Result<Vec<Block>, Failure> {
    let (instance, (input, (from, to))) = (scenario.instance()?, varied(scenario));
    check_range(from, to)?;
    // A speed rises as a square root from zero, so the first span is cut finer.
    let shares =
        [0.0, 0.05, 0.2, 0.5].into_iter().chain((1..=SPANS).map(f64::from)).map(|span| span / f64::from(SPANS));
    let mut is_held_somewhere = false;
    let at = |share: f64| {
        report((share, None));
        let value = from + share * (to - from);
        let found = instance.with(input, value).and_then(|other| speeds(&other)).ok();
        is_held_somewhere |= found.as_ref().is_some_and(|found| found.notes.contains(&Note::SlowChangesHeld));
        (value, found.and_then(|found| found.fronts).map_or([f64::NAN; 2], |fronts| fronts.map(|front| front.speed)))
    };
    let (x, both): (Vec<f64>, Vec<[f64; 2]>) = shares.map(at).unzip();
    let line = |label: &str, side: usize| {
        Trace::new(
            label,
            Stroke::nth(1 - side),
            Shape::Line,
            x.clone(),
            both.iter().map(|speeds| speeds[side]).collect::<Vec<_>>(),
        )
    };
    let traces = if both.iter().any(|speeds| (speeds[0] - speeds[1]).abs() > 0.0) {
        vec![line(tr!("Towards +x"), 1), line(tr!("Towards −x"), 0)]
    } else {
        vec![line(tr!("Speed"), 1)]
    };
    let retreats = both.iter().flatten().any(|&speed| speed < 0.0);
    let gaps = if both.iter().any(|speeds| speeds[0].is_nan()) {
        tr!(" Where there is no line, a few cases die out.")
    } else {
        ""
    };
    let text = say!(
        "This is the speed at which the first few cases carry a wave outwards.{}{gaps}",
        if retreats { tr!(" Below zero, the wind blows that front backwards.") } else { "" }
    );
    let chart =
        Chart::new(parameter_axis(scenario.model().input(input)), (from, to), tr!("Predicted speed, km a day"), traces);
    let mut blocks = vec![Block::Summary(text), Block::Chart(Chart { level: retreats.then_some(0.0), ..chart }.into())];
    // The card has the notes of the present value.
    if is_held_somewhere && !speeds(&instance)?.notes.contains(&Note::SlowChangesHeld) {
        blocks.extend(notices([&Note::SlowChangesHeld]));
    }
    Ok(blocks)
}

fn profile_card(Context { link, scenario, .. }: Context<'_>, front: Front, onset: Onset) -> Card {
    let usual = rounded(front.speed + 0.2 * front.speed.abs().max(1e-3), 2).parse().unwrap_or(front.speed);
    let speed = scenario.settings().number(keys::WAVE_SPEED).unwrap_or(usual);
    let fields = vec![
        number_field(
            tr!("A front at"),
            tr!("Speed of the front"),
            keys::WAVE_SPEED,
            speed,
            (f64::NEG_INFINITY, f64::INFINITY),
        ),
        show_picker(scenario),
    ];
    let least = number(front.speed, 4);
    let least = Block::Aside(if onset == Onset::Pushed {
        say!("Speeds are in km a day towards +x. None is below {least}, and none below the measured speed of the wave.")
    } else {
        say!(
            "Speeds are in km a day towards +x. The least is {}, and that is the one which a local outbreak reaches.",
            least
        )
    });
    let settings =
        [settings_in(link, &[keys::WAVE_SHOW]), vec![(keys::WAVE_SPEED.into(), write_number(speed))]].concat();
    Card {
        job: Some(job_for(PROFILE_JOB, link, &[], &settings)),
        ..Card::new(PROFILE_JOB, "", Width::Full, vec![Block::Fields(fields), least, Block::JobResult])
    }
}

pub fn front_profile(scenario: &Scenario, _: Report<'_>) -> Result<Vec<Block>, Failure> {
    let (model, instance, shown) = (scenario.model(), scenario.instance()?, shown(scenario));
    let speed = scenario.settings().number(keys::WAVE_SPEED).unwrap_or_default();
    let front = match profile(&instance, speed) {
        Ok(Some(front)) if front.has_outrun => {
            return Ok(vec![Block::Summary(
                tr!("No front is this slow: the many cases behind it push it faster.").into(),
            )]);
        }
        Ok(Some(front)) => front,
        Ok(None) => return Ok(vec![Block::Summary(why_no_wave(true).into())]),
        Err(failure @ (Failure::TooSlow { .. } | Failure::NoFixedFront)) => {
            return Ok(vec![Block::Summary(failure.to_string())]);
        }
        Err(failure) => return Err(failure),
    };
    let range = (front.x[0], front.x[front.x.len() - 1]);
    let own = &front.columns[shown];
    let shape = Trace::new(&compartment_title(model, shown), Stroke::nth(0), Shape::Area, front.x.clone(), own.clone());
    let horizontal = Horizontal::Parameter { name: "km".into(), title: tr!("Distance ahead of the front (km)").into() };
    let text = say!(
        "This shape moves to the right at {} km a day without changing. Ahead of it no one is infected.",
        number(speed, 4)
    );
    let mut blocks = vec![
        Block::Summary(text),
        Block::Chart(Chart::new(horizontal, range, &compartment_title(model, shown), vec![shape]).into()),
    ];
    if !front.settled {
        blocks.push(Block::Notice(Message::new(
            Level::Warning,
            tr!("The shape had not come to rest when the search ended, so this is only its latest form."),
        )));
    }
    let in_other_group = model.infected().into_iter().rfind(|&other| model.is_person(other) != model.is_person(shown));
    if let Some(other) = in_other_group.or((0..front.columns.len()).find(|&other| other != shown)) {
        let across = &front.columns[other];
        let end =
            |at: usize, label: &str, filled: bool| Mark { x: across[at], y: own[at], label: label.into(), filled };
        let path =
            Trace::new(tr!("The front"), Stroke::solid(Ink::Series(0)), Shape::Path, across.clone(), own.clone());
        let horizontal =
            Horizontal::Parameter { name: model.column(other).name.clone(), title: compartment_title(model, other) };
        let chart =
            Chart::new(horizontal, room_for(across.iter().copied()), &compartment_title(model, shown), vec![path]);
        let chart = Chart {
            y_range: Some(room_for(own.iter().copied())),
            marks: vec![end(own.len() - 1, tr!("Ahead"), false), end(0, tr!("Behind"), true)],
            ..chart
        };
        blocks.extend([
            Block::Aside(
                tr!("The same front as a path in the phase plane: what one place goes through as it passes.").into(),
            ),
            Block::Chart(chart.into()),
        ]);
    }
    Ok(blocks)
}
