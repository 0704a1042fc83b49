//! The bifurcations of a diagram, in words and in a table.

use crate::parts::labels::{name_in_sentence, strains_label};
use denguelab_core::Model;
use denguelab_core::long_run::{Bifurcation, BifurcationKind, Diagram};
use denguelab_document::Table;
use denguelab_document::format::{duration, number};
use denguelab_words::{say, tr};

pub fn kind_name(point: &Bifurcation) -> &'static str {
    match point.kind {
        BifurcationKind::Fold => tr!("Fold"),
        BifurcationKind::Hopf => tr!("Hopf"),
        _ if point.pitchfork => tr!("Pitchfork"),
        _ => tr!("Transcritical"),
    }
}

/// Describes the most notable bifurcation of those that change stability: a fold, else a Hopf
/// point, else the first. `name` is that of the varied input.
pub fn summary(diagram: &Diagram, name: &str) -> String {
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
            say!("There is one bifurcation (a change in long-term behaviour), at {name} = {value}.")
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
            branch_name(model, diagram, point.branch),
            stability_change(point).into(),
            number(value, 7),
            number(point.state[shown], 4),
        ]);
    }
    let head = vec![
        tr!("Point").into(),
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
