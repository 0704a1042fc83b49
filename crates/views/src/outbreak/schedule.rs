//! The best schedule of some parameters, drawn above the outbreak that it gives.

use super::timing::{objective_label, objective_picker};
use super::{JobKind, pontryagin};
use crate::parts::charts::{Coordinates, chart_block};
use crate::parts::fields::{
    ANY_NUMBER, button_with_edits, inclusive_number_field, inline_text, picker, remove_key,
    set_key, tick_box,
};
use crate::parts::jobs::JobLink;
use crate::parts::labels::{axis_title, brief_name, input_list, input_option, plain_name};
use crate::parts::{Context, ProgressCallback, aside, message_blocks, tile};
use denguelab_core::{Failure, Input, rounded};
use denguelab_document::chart::{Chart, Horizontal, Shape, Stroke, Trace};
use denguelab_document::format::{DAYS_A_YEAR, duration, number};
use denguelab_document::{Block, Card, Edits, Field, Width, without_marks};
use denguelab_scenario::analyses::schedule::{self, ScheduleReport, limit_key};
use denguelab_scenario::{Message, Scenario, keys, limits, write_number};
use denguelab_words::{say, tr};

const MAX_CONTROLS: usize = 4;
const MAX_TALLIES: usize = 6;
/// The significant digits of a value in the link.
const LINK_DIGITS: usize = 4;
const EFFORT: &str = "effort";
const SCHEDULE_HEIGHT: f64 = 170.0;

/// `None` for a model without parameters, and in an embed that does not ask for it.
pub fn card(context: Context<'_>) -> Option<Card> {
    let scenario = context.scenario;
    let controls = scenario.settings().inputs(keys::PLAN_VARY);
    if scenario.model().parameters().is_empty() || (controls.is_empty() && context.link.is_embed())
    {
        return None;
    }
    let id = JobKind::Schedule.id();
    let card = |width, blocks| Card::new(id, tr!("What is the best schedule?"), width, blocks);
    let mut blocks = vec![Block::Fields(control_pickers(scenario, controls))];
    if controls.is_empty() {
        blocks.insert(0, aside(tr!("Optimal control finds the value of a parameter for each week, inside its range, that makes an outcome least.")));
        return Some(card(Width::Folded, blocks));
    }
    blocks.push(Block::Fields(timing_fields(scenario)));
    blocks.extend(budget_blocks(context, controls));
    blocks.push(Block::JobResult);
    let job = JobLink::new(context.link)
        .ignoring(&[keys::PLAN_DAY])
        .into_job(id);
    Some(Card {
        job: Some(job),
        ..card(Width::Full, blocks)
    })
}

/// A picker for each control, and one for a further control.
fn control_pickers(scenario: &Scenario, controls: &[Input]) -> Vec<Field> {
    let model = scenario.model();
    let mut pickers = Vec::new();
    for position in 0..(controls.len() + 1).min(MAX_CONTROLS) {
        let list_with = |choice: Option<Input>| {
            let mut list = controls.to_vec();
            list.splice(position..(position + 1).min(controls.len()), choice);
            input_list(model, &list)
        };
        let mut options = vec![(list_with(None), tr!("None").into())];
        for input in scenario.ranked_inputs() {
            let is_free = !controls.contains(&input) || controls.get(position) == Some(&input);
            if is_free && matches!(input, Input::Parameter(_)) {
                let (_, text) = input_option(model, input);
                options.push((list_with(Some(input)), text));
            }
        }
        let label = if position == 0 {
            tr!("Control")
        } else {
            tr!("Another control")
        };
        pickers.push(picker(
            label,
            keys::PLAN_VARY,
            options,
            &input_list(model, controls),
        ));
    }
    pickers
}

fn timing_fields(scenario: &Scenario) -> Vec<Field> {
    let bounds = (limits::SHORTEST_REPEAT, limits::DAYS);
    vec![
        objective_picker(scenario),
        inclusive_number_field(
            tr!("every"),
            tr!("Days in each step"),
            keys::PLAN_EVERY,
            schedule::step(scenario),
            bounds,
        ),
        inline_text(tr!("days")),
        inclusive_number_field(
            tr!("until day"),
            tr!("Last day of the schedule"),
            keys::PLAN_UNTIL,
            schedule::until(scenario),
            bounds,
        ),
    ]
}

/// A budget for each of the model's own tallies, or else an offer of one.
fn budget_blocks(context: Context<'_>, controls: &[Input]) -> Vec<Block> {
    let scenario = context.scenario;
    let model = scenario.model();
    let mut fields = Vec::new();
    for tally in model
        .tallies()
        .iter()
        .filter(|tally| tally.quantity.name != "cases")
        .take(MAX_TALLIES)
    {
        let key = limit_key(&tally.quantity.name);
        let label = say!(
            "Budget for “{}”",
            without_marks(&plain_name(&tally.quantity))
        );
        let limit = scenario.settings().number(&key);
        let first_limit = rounded(0.1 * schedule::until(scenario) / model.time_unit(), 1);
        let edit = if limit.is_some() {
            remove_key(&key)
        } else {
            set_key(&key, &first_limit)
        };
        fields.push(tick_box(&label, limit.is_some(), vec![edit]));
        fields
            .extend(limit.map(|limit| inclusive_number_field("", &label, &key, limit, ANY_NUMBER)));
    }
    if !fields.is_empty()
        || model.observable_named(EFFORT).is_some()
        || model.input_named(EFFORT).is_some()
    {
        return vec![Block::Fields(fields)];
    }
    let square = |&input: &Input| {
        let name = &model.input(input).name;
        let value = context.instance.value(input);
        let (low, high) = scenario.range(input);
        format!(
            "(({name} - {})/{})^2",
            write_number(value),
            write_number((value - low).max(high - value))
        )
    };
    let squares: Vec<String> = controls.iter().map(square).collect();
    let offer = Field::Rewrite {
        label: tr!("Add a tally of effort to the model").into(),
        is_on: None,
        text: format!(
            "{}\ntally {EFFORT} = 0 : {}\n",
            model.text().trim_end(),
            squares.join(" + ")
        ),
    };
    vec![
        aside(tr!(
            "Here control costs nothing. A budget needs a tally, such as one that adds up the square of each change."
        )),
        Block::Fields(vec![offer]),
    ]
}

pub async fn compute(
    scenario: &Scenario,
    progress: ProgressCallback<'_>,
) -> Result<Vec<Block>, Message> {
    let model = scenario.model();
    let report = schedule::report(scenario, &mut |share| progress((share, None))).await?;
    let label = objective_label(model, report.problem.objective);
    let span = duration(scenario.days());
    let summary = if report.helps() || !report.problem.budgets.is_empty() {
        say!(
            "In a run of {span}, this schedule makes “{label}” {}, compared with {} without it.",
            number(report.least, 3),
            number(report.without, 3)
        )
    } else {
        say!("In a run of {span}, no schedule was found that lowers “{label}”.")
    };
    let mut blocks = vec![Block::Summary(summary)];
    blocks.extend(charts(&report)?.into_iter().map(chart_block));

    let mut tiles = Vec::new();
    for tally in model.tallies().iter().take(MAX_TALLIES) {
        if let Some(&Some(value)) = report.tallies.get(&tally.quantity.name) {
            tiles.push(tile(
                &without_marks(&brief_name(&tally.quantity)),
                number(value, 3),
                tr!("With the schedule."),
            ));
        }
    }
    if !tiles.is_empty() {
        blocks.push(Block::Tiles(tiles));
    }
    blocks.extend(message_blocks(report.notes.clone()));
    blocks.push(match measure_edits(scenario, &report) {
        Some(edits) => Block::Fields(vec![button_with_edits(
            tr!("Use this schedule as a measure"),
            edits,
        )]),
        None => aside(tr!(
            "A link cannot contain more measures. Write others in the model's text."
        )),
    });
    blocks.push(Block::Folded(
        tr!("The Hamiltonian and the adjoint equations").into(),
        false,
        pontryagin::blocks(&report),
    ));
    Ok(blocks)
}

/// A chart for each control, and then the infected people.
fn charts(report: &ScheduleReport<'_>) -> Result<Vec<Chart>, Failure> {
    let problem = &report.problem;
    let model = problem.instance.model();
    let horizontal = Horizontal::Time {
        years: problem.days > 3.0 * DAYS_A_YEAR,
    };
    let chart =
        |title: &str, traces| Chart::new(horizontal.clone(), (0.0, problem.days), title, traces);
    let mut charts = Vec::new();
    for (control, values) in problem
        .controls
        .iter()
        .zip(report.values.chunks(problem.step_count()))
    {
        let mut steps = Coordinates::default();
        for (index, &value) in values.iter().enumerate() {
            steps.push(problem.step * index as f64, value);
            steps.push(
                (problem.step * (index + 1) as f64).min(problem.until),
                value,
            );
        }
        let usual = problem.instance.parameters()[control.parameter];
        if problem.until < problem.days {
            steps.push(problem.until, usual);
            steps.push(problem.days, usual);
        }
        let title = axis_title(&model.parameters()[control.parameter].quantity);
        let traces = vec![steps.into_trace("", Stroke::nth(1), Shape::Line)];
        charts.push(Chart {
            level: Some(usual),
            height: Some(SCHEDULE_HEIGHT),
            ..chart(&title, traces)
        });
    }

    let [without, with] = report.runs()?;
    // The sum of the infected people follows the model's columns.
    let infected = model.columns().count();
    if with.peak.is_some() {
        let traces = vec![
            Trace::new(
                tr!("Without the schedule"),
                Stroke::faint(),
                Shape::FaintLine,
                without.t,
                without.columns[infected].clone(),
            ),
            Trace::new(
                tr!("With the schedule"),
                Stroke::nth(0),
                Shape::Area,
                with.t,
                with.columns[infected].clone(),
            ),
        ];
        charts.push(chart(tr!("Infected people"), traces));
    }
    Ok(charts)
}

/// The edits that write each control as a measure, in place of any earlier schedule of it. `None`
/// if the link has no room.
fn measure_edits(scenario: &Scenario, report: &ScheduleReport<'_>) -> Option<Edits> {
    let problem = &report.problem;
    let is_taken = |stem: &&str| {
        scenario
            .measures()
            .iter()
            .any(|(key, measure)| key == stem && !schedule::is_replaced(scenario, measure))
    };
    let mut free_stems = keys::MEASURES.into_iter().filter(|stem| !is_taken(stem));
    let mut edits = Vec::new();
    for (control, values) in problem
        .controls
        .iter()
        .zip(report.values.chunks(problem.step_count()))
    {
        let stem = free_stems.next()?;
        let key = |detail: &str| format!("{stem}.{detail}");
        let values: Vec<String> = values
            .iter()
            .map(|&value| rounded(value, LINK_DIGITS))
            .collect();
        edits.extend(
            [
                "on", "when", "passes", "level", "until", "yearly", "every", "times", "share",
            ]
            .map(|detail| remove_key(&key(detail))),
        );
        edits.extend([
            set_key(stem, "set"),
            set_key(
                &key("of"),
                &scenario.model().parameters()[control.parameter]
                    .quantity
                    .name,
            ),
            set_key(&key("values"), &values.join("_")),
            set_key(&key("step"), &write_number(problem.step)),
            set_key(&key("for"), &write_number(problem.until)),
        ]);
    }
    Some(edits)
}
