//! The bifurcation diagram, against an input or against R₀.

use super::diagram_chart::{Abscissa, MAX_ALWAYS_NAMED, branches_chart, period_chart};
use super::orbit_diagram::{self, PlottedRun};
use super::{JobKind, bifurcations, cycles};
use crate::parts::charts::chart_block;
use crate::parts::fields::{button, shown_compartment_picker, switch};
use crate::parts::jobs::sweep_card;
use crate::parts::labels::name_in_sentence;
use crate::parts::{Context, ProgressCallback, aside, message_blocks, notice, notices};
use denguelab_core::long_run::{BifurcationKind, Cycles, Diagram};
use denguelab_core::{Failure, Note, has_seasons};
use denguelab_document::chart::{Chart, Click};
use denguelab_document::{Block, Card, Field};
use denguelab_scenario::analyses::attractor::{self, COLUMNS, Column};
use denguelab_scenario::analyses::bifurcation::{self, R0Axis, elimination, is_against_r0};
use denguelab_scenario::analyses::cycles as cycle_analysis;
use denguelab_scenario::{Level, Scenario, keys};
use denguelab_words::{say, tr};

/// The diagram is drawn again after this many cycles.
const CYCLES_A_DRAWING: usize = 12;

/// The keys of this card's controls, which the jobs of the cards beside it ignore.
pub const KEYS_OF_SWEEP: [&str; 6] = [
    keys::VARY.name,
    keys::VARY.from,
    keys::VARY.to,
    keys::LONG_AXIS,
    keys::LONG_RUNS,
    keys::LONG_CYCLES,
];

pub fn card(context: Context<'_>) -> Card {
    let picker = shown_compartment_picker(context.scenario, keys::LONG_SHOW);
    card_with_fields(context, vec![picker])
}

/// For use under another card that chooses the compartment.
pub fn card_without_picker(context: Context<'_>) -> Card {
    card_with_fields(context, Vec::new())
}

fn card_with_fields(context: Context<'_>, mut fields: Vec<Field>) -> Card {
    let scenario = context.scenario;
    let against_r0 = is_against_r0(scenario);
    let options = [("parameter", tr!("Parameter")), ("r0", "R₀")];
    let current = if against_r0 { "r0" } else { "parameter" };
    fields.push(switch(tr!("Axis"), keys::LONG_AXIS, &options, current));

    let axis = scenario.varied();
    let (input, _) = axis;
    let value = context.instance.value(input);
    let present_x = if against_r0 {
        R0Axis::of(scenario).map(|mut r0_axis| r0_axis.at(value))
    } else {
        Some(value)
    };
    Card {
        vertical_line: present_x,
        ..sweep_card(
            context,
            JobKind::Diagram.id(),
            tr!("As a function of"),
            axis,
            fields,
        )
    }
}

/// Continues the equilibria, then adds cycles if they are asked for, and long runs if they are
/// asked for or needed.
pub async fn compute(
    scenario: &Scenario,
    report: ProgressCallback<'_>,
) -> Result<Vec<Block>, Failure> {
    let diagram = bifurcation::find(scenario, &mut |share| report((share, None)))?;
    let has_hopf_point = diagram
        .points
        .iter()
        .any(|point| point.kind == BifurcationKind::Hopf);
    let may_have_cycles = has_hopf_point || diagram.notes.contains(&Note::Averaged);
    let wants_cycles = may_have_cycles && scenario.settings().text(keys::LONG_CYCLES) == Some("1");
    let mut buttons = Vec::new();
    let mut cycles = None;
    if wants_cycles {
        cycles = Some(follow_cycles(scenario, &diagram, report)?);
        buttons.push(button(tr!("Hide the cycles"), keys::LONG_CYCLES, None));
    } else if may_have_cycles {
        buttons.push(button(
            tr!("Follow the cycles"),
            keys::LONG_CYCLES,
            Some("1"),
        ));
    }
    let blocks_with = |runs: &[Column]| blocks(scenario, &diagram, cycles.as_ref(), runs, &buttons);

    if !wants_long_runs(scenario, &diagram, wants_cycles)? {
        buttons.push(button(
            tr!("Add the peaks and troughs of long runs"),
            keys::LONG_RUNS,
            Some("1"),
        ));
        return Ok(blocks(scenario, &diagram, cycles.as_ref(), &[], &buttons));
    }
    report((0.0, Some(blocks_with(&[]))));
    let runs = attractor::columns(scenario, &mut |so_far| {
        let is_drawn = so_far.len().is_multiple_of(4);
        report((
            so_far.len() as f64 / COLUMNS as f64,
            is_drawn.then(|| blocks_with(so_far)),
        ));
    })
    .await?;
    Ok(blocks_with(&runs))
}

/// Their number is not known beforehand, so the progress only approaches its end.
fn follow_cycles(
    scenario: &Scenario,
    diagram: &Diagram,
    report: ProgressCallback<'_>,
) -> Result<Cycles, Failure> {
    let mut count: usize = 0;
    cycle_analysis::find(scenario, diagram, &mut |so_far| {
        let interim = count
            .is_multiple_of(CYCLES_A_DRAWING)
            .then(|| blocks(scenario, diagram, Some(so_far), &[], &[]));
        count += 1;
        report((count as f64 / (count as f64 + 100.0), interim));
    })
}

fn wants_long_runs(
    scenario: &Scenario,
    diagram: &Diagram,
    shows_cycles: bool,
) -> Result<bool, Failure> {
    let (input, (from, to)) = scenario.varied();
    let at_middle = scenario.instance()?.with(input, 0.5 * (from + to));
    if let Some(flag) = scenario.settings().text(keys::LONG_RUNS) {
        return Ok(flag == "1");
    }
    let is_seasonal = at_middle.is_ok_and(|instance| has_seasons(&instance) == Ok(true));
    Ok(!shows_cycles && (is_seasonal || orbit_diagram::is_needed(diagram, (from, to))))
}

fn blocks(
    scenario: &Scenario,
    diagram: &Diagram,
    cycles: Option<&Cycles>,
    runs: &[Column],
    buttons: &[Field],
) -> Vec<Block> {
    let model = scenario.model();
    let (input, (from, to)) = scenario.varied();
    let input_name = name_in_sentence(model.input(input));
    let mut abscissa = Abscissa {
        r0: R0Axis::of(scenario),
    };

    let mut sentences = vec![bifurcations::summary(
        diagram,
        elimination(scenario, diagram),
        &input_name,
    )];
    sentences.extend(cycles.and_then(|cycles| cycles::summary(cycles, &input_name)));
    let mut blocks = vec![Block::Summary(sentences.join(" "))];
    let mut cycle_details = Vec::new();
    if is_against_r0(scenario) && !abscissa.is_r0() {
        let text = say!(
            "R₀ does not change with {}, so the axis is the parameter.",
            input_name
        );
        blocks.push(notice(Level::Remark, text));
    }
    if let Some(chart) = branches_chart(scenario, diagram, cycles, &mut abscissa) {
        if let Some(cycles) = cycles {
            cycle_details.push(chart_block(period_chart(&chart, cycles, &mut abscissa)));
        }
        if runs.is_empty() {
            blocks.push(chart_block(chart));
        } else {
            blocks.extend(long_run_blocks(
                scenario,
                diagram,
                chart,
                runs,
                &mut abscissa,
            ));
        }
        let legend = tr!(
            "Each line is an equilibrium: solid where it is stable and dashed where it is not. The search is numerical, and stability is local."
        );
        blocks.push(aside(legend));
        if cycles.is_some() {
            blocks.push(aside(tr!(
                "Each pair of thin lines is the highest and the lowest value of a cycle."
            )));
        }
    }
    if !buttons.is_empty() {
        blocks.push(Block::Fields(buttons.to_vec()));
    }
    if !diagram.points.is_empty() {
        let shown = scenario.shown(keys::LONG_SHOW);
        let table = bifurcations::table(model, diagram, &input_name, shown, to - from);
        let title = tr!("Each bifurcation").into();
        let is_short = diagram.points.len() <= MAX_ALWAYS_NAMED;
        blocks.push(Block::Folded(
            title,
            is_short,
            [
                vec![Block::Tables(vec![table])],
                Vec::from_iter(bifurcations::coefficients(diagram, &input_name)),
            ]
            .concat(),
        ));
    }
    if let Some(cycles) = cycles {
        if !cycles.points.is_empty() {
            cycle_details.insert(0, Block::Tables(vec![cycles::table(cycles, &input_name)]));
        }
        blocks.push(Block::Folded(
            tr!("The cycles and their periods").into(),
            false,
            cycle_details,
        ));
        blocks.extend(message_blocks(cycle_analysis::notes(
            cycles,
            &model.input(input).name,
        )));
    }
    blocks.extend(notices(&diagram.notes));
    blocks
}

/// The chart with the peaks and troughs of long runs, their Lyapunov exponents, and a legend.
fn long_run_blocks(
    scenario: &Scenario,
    diagram: &Diagram,
    chart: Chart,
    runs: &[Column],
    abscissa: &mut Abscissa<'_>,
) -> Vec<Block> {
    let plotted: Vec<PlottedRun<'_>> = runs
        .iter()
        .map(|run| PlottedRun {
            x: abscissa.position(run.value),
            run,
        })
        .collect();
    let is_clickable = !abscissa.is_r0();
    let click = is_clickable.then(|| load_scenario_click(scenario));
    let charts = orbit_diagram::charts(chart, &plotted, click);
    let mut blocks: Vec<Block> = charts.into_iter().map(chart_block).collect();

    let mut legend = String::new();
    legend += tr!(
        "Dots are the peaks and troughs at the end of a long run from these initial conditions. A few dots show a cycle. A band of dots with a Lyapunov exponent above 0 shows chaos."
    );
    if is_clickable {
        legend += tr!(" A click loads that scenario.");
    }
    if diagram.notes.contains(&Note::Averaged) {
        legend +=
            tr!(" The dots include the seasons. Only the lines come from the averaged model.");
    }
    let failed = runs
        .iter()
        .filter(|run| run.peaks.is_empty() && run.troughs.is_empty())
        .count();
    if failed > 0 {
        legend += &say!(" Runs with no peak or trough, and so no dots: {failed}.");
    }
    blocks.push(Block::Aside(legend));
    blocks
}

/// A click sets the varied input to the value of the nearest run. Its height sets nothing.
fn load_scenario_click(scenario: &Scenario) -> Click {
    let (input, _) = scenario.varied();
    let key = keys::for_name(&scenario.model().input(input).name);
    Click::Set([
        (key, attractor::values(scenario).into()),
        (String::new(), vec![0.0].into()),
    ])
}
