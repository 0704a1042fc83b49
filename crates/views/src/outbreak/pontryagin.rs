//! The necessary conditions of a best schedule, as a paper prints them.

use crate::parts::aside;
use crate::parts::labels::marked_symbol;
use crate::parts::typesetting::{self, Equation, Math, Passage};
use denguelab_document::Block;
use denguelab_scenario::analyses::schedule::ScheduleReport;
use denguelab_words::{say, tr};

pub fn blocks(report: &ScheduleReport<'_>) -> Vec<Block> {
    let Some(conditions) = report.conditions() else {
        return vec![aside(tr!(
            "They are written for cases or a tally, in a small model with no other measures, and with no `if` or table in its rates."
        ))];
    };
    let model = report.problem.instance.model();
    let hamiltonian = Math::new("<mi>ℋ</mi>", r"\mathcal{H}");
    let by = |name: &str| hamiltonian.partial().over(&Math::of(name).partial());
    let differential = |name: &str| Math::of("d").then(&Math::of(name));

    let mut passages = vec![Passage::Text(tr!("The Hamiltonian is the rate of the outcome, plus each compartment's rate of change times its adjoint (Pontryagin et al. 1962).").into())];
    let mut definitions =
        vec![Equation::new(hamiltonian.clone()).equals_sum(&conditions.hamiltonian)];
    definitions.extend(
        conditions
            .names
            .iter()
            .map(|(name, formula)| Equation::new(Math::of(name)).equals(formula)),
    );
    passages.push(Passage::Equations(definitions));
    for multiplier in &conditions.multipliers {
        passages.push(Passage::Text(say!("The constant {} is the Lagrange multiplier of a budget. It is not negative, and it is 0 unless all of that budget is used.", marked_symbol(multiplier))));
    }

    passages.push(Passage::Text(tr!("Each adjoint is 0 on the last day of the run, and follows its equation backwards in time.").into()));
    let mut adjoints = Vec::new();
    for adjoint in &conditions.adjoints {
        let negated = Math::new("<mo form='prefix'>−</mo>", "-")
            .then(&by(&model.column(adjoint.compartment).name));
        adjoints.push(
            Equation::new(differential(&adjoint.name).over(&differential("t")))
                .equals(negated)
                .equals_sum(&adjoint.rate),
        );
    }
    passages.push(Passage::Equations(adjoints));

    passages.push(Passage::Text(tr!("Where a control is inside its range, its derivative below is 0. For a schedule of steps, this holds for the mean over each step. The schedule itself was found by a direct method.").into()));
    let derivatives = conditions.stationarity.iter().map(|control| {
        Equation::new(by(&model.parameters()[control.parameter].quantity.name))
            .equals_sum(&control.derivative)
    });
    passages.push(Passage::Equations(derivatives.collect()));
    typesetting::blocks(&passages)
}
