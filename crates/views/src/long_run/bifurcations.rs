//! The bifurcations of a diagram, in words and in a table.

use crate::parts::NO_VALUE;
use crate::parts::labels::{name_in_sentence, strains_label};
use denguelab_core::Model;
use denguelab_core::long_run::{Bifurcation, BifurcationKind, Criticality, Diagram, NormalForm};
use denguelab_document::format::{duration, number, safe_limit};
use denguelab_document::{Block, Table};
use denguelab_scenario::analyses::bifurcation::Elimination;
use denguelab_words::{say, tr};

pub fn kind_name(point: &Bifurcation) -> &'static str {
    match point.kind {
        BifurcationKind::Fold => tr!("Fold"),
        BifurcationKind::Hopf => tr!("Hopf"),
        _ if point.pitchfork => tr!("Pitchfork"),
        _ => tr!("Transcritical"),
    }
}

fn criticality(point: &Bifurcation) -> Option<Criticality> {
    point.normal_form.map(NormalForm::criticality)
}

fn backward_summary(elimination: Elimination, name: &str) -> String {
    // R₀ is rounded down, since it is a bound to stay below.
    let r0 = safe_limit(elimination.r0, 3, false);
    let value = number(elimination.value, 4);
    if elimination.is_fold {
        say!(
            "The bifurcation at R₀ = 1 is backward, so infection can persist below 1. No endemic equilibrium was found below R₀ = {r0}, which is at {name} = {value}."
        )
    } else {
        say!(
            "The bifurcation at R₀ = 1 is backward, so infection can persist below 1. An endemic equilibrium was followed down to R₀ = {r0}, at {name} = {value}, and may go on past that."
        )
    }
}

/// Describes the most notable bifurcation of those that change stability: a backward one, else a fold,
/// else a Hopf point, else the first. `name` is that of the varied input.
pub fn summary(diagram: &Diagram, elimination: Option<Elimination>, name: &str) -> String {
    if let Some(elimination) = elimination {
        return backward_summary(elimination, name);
    }
    let stability_changes: Vec<&Bifurcation> = diagram
        .points
        .iter()
        .filter(|point| point.changes_stability)
        .collect();
    let first_of =
        |kind: BifurcationKind| stability_changes.iter().find(|point| point.kind == kind);
    let most_notable = first_of(BifurcationKind::Fold)
        .or(first_of(BifurcationKind::Hopf))
        .or(stability_changes.first());
    let Some(point) = most_notable else {
        return summary_without_change(diagram, name);
    };
    let value = number(point.value, 4);
    match point.kind {
        BifurcationKind::Fold => say!(
            "There is a fold bifurcation at {name} = {value}. Near it, the outcome can change suddenly, and can depend on the initial conditions."
        ),
        BifurcationKind::Hopf if point.stable_below => {
            say!(
                "As {name} rises above {value}, an equilibrium is replaced by growing oscillations."
            )
        }
        BifurcationKind::Hopf => {
            say!(
                "As {name} falls below {value}, an equilibrium is replaced by growing oscillations."
            )
        }
        _ if stability_changes.len() == 1 => {
            let sentence = say!(
                "There is one bifurcation (a change in long-term behaviour), at {name} = {value}."
            );
            match criticality(point) {
                Some(Criticality::Forward) => format!("{sentence} {}", tr!("It is forward.")),
                _ => sentence,
            }
        }
        _ => say!(
            "There are {} bifurcations (changes in long-term behaviour), the first at {name} = {value}.",
            stability_changes.len()
        ),
    }
}

fn summary_without_change(diagram: &Diagram, name: &str) -> String {
    if diagram.branches.is_empty() {
        say!("No equilibrium was found over this range of {name}.")
    } else if diagram.points.is_empty() {
        say!(
            "Over this range of {name} the equilibria move, but none appears, disappears or changes its stability."
        )
    } else {
        say!(
            "Over this range of {name} only unstable equilibria have bifurcations, so no stable one appears or disappears."
        )
    }
}

/// A row for each bifurcation. `range_width` is that of the varied input's range.
pub fn table(
    model: &Model,
    diagram: &Diagram,
    input_name: &str,
    shown: usize,
    range_width: f64,
) -> Table {
    let mut rows = Vec::new();
    for point in &diagram.points {
        // A point at 0 is found a rounding error away from it.
        let is_at_zero = point.value.abs() < 1e-12 * range_width;
        let value = if is_at_zero { 0.0 } else { point.value };
        rows.push(vec![
            description(point),
            direction_name(point).into(),
            branch_name(model, diagram, point.branch),
            stability_change(point).into(),
            number(value, 7),
            number(point.state[shown], 4),
        ]);
    }
    let head = vec![
        tr!("Point").into(),
        tr!("Direction").into(),
        tr!("On the branch").into(),
        tr!("Stability").into(),
        input_name.into(),
        name_in_sentence(model.column(shown)),
    ];
    Table {
        name: tr!("Bifurcations").into(),
        head,
        rows,
        ..Table::default()
    }
}

/// The strains on a branch, with its number if another branch has the same.
fn branch_name(model: &Model, diagram: &Diagram, branch: usize) -> String {
    let strains = &diagram.branches[branch].strains;
    let name = strains_label(model, strains);
    let with_same_strains = diagram
        .branches
        .iter()
        .filter(|other| other.strains == *strains);
    if with_same_strains.count() > 1 {
        say!("{name} (branch {})", branch + 1)
    } else {
        name
    }
}

fn direction_name(point: &Bifurcation) -> &'static str {
    match criticality(point) {
        Some(Criticality::Forward) => tr!("Forward"),
        Some(Criticality::Backward) => tr!("Backward"),
        Some(Criticality::Supercritical) => tr!("Supercritical"),
        Some(Criticality::Subcritical) => tr!("Subcritical"),
        None => NO_VALUE,
    }
}

/// The coefficients behind each direction, if any point has one.
pub fn coefficients(diagram: &Diagram, name: &str) -> Option<Block> {
    let mut sentences = Vec::new();
    for point in &diagram.points {
        let value = number(point.value, 4);
        match point.normal_form {
            Some(NormalForm::Transcritical { a, b }) => sentences.push(say!(
                "At {name} = {value}, the coefficients of Castillo-Chavez and Song (2004) are a = {} and b = {}.",
                number(a, 4),
                number(b, 4)
            )),
            Some(NormalForm::Hopf { lyapunov }) => sentences.push(say!(
                "At {name} = {value}, the first Lyapunov coefficient is {}.",
                number(lyapunov, 3)
            )),
            _ => {}
        }
    }
    if sentences.is_empty() {
        return None;
    }
    sentences.push(
        tr!("Their sizes depend on how the eigenvectors are scaled, but their signs do not.")
            .into(),
    );
    Some(Block::Aside(sentences.join(" ")))
}

fn description(point: &Bifurcation) -> String {
    if let Some(period) = point.period {
        return say!(
            "Hopf: oscillations with a period of {} neither grow nor decrease",
            duration(period)
        );
    }
    let text = match point.kind {
        BifurcationKind::Fold => tr!("Fold: two equilibria meet and disappear"),
        _ if point.pitchfork => tr!("Pitchfork: another branch leaves at a right angle"),
        _ => tr!("Transcritical: another branch meets this one"),
    };
    text.into()
}

fn stability_change(point: &Bifurcation) -> &'static str {
    if !point.changes_stability {
        tr!("No change: unstable on both sides")
    } else if point.kind == BifurcationKind::Fold {
        tr!("Changes: one of the two is stable")
    } else if point.stable_below {
        tr!("Changes: stable below this value")
    } else {
        tr!("Changes: stable above this value")
    }
}
