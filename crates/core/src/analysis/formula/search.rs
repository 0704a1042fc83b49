//! Chooses among derivations. One is accepted only if it agrees with the numerical R₀ in the
//! scenario and at several points around it.

use super::derivation::Derivation;
use super::point::{self, Point};
use super::translation::Lets;
use crate::messages::Note;
use crate::numerics::graph::{Gradient, Graph};

/// The number of perturbed points at which a formula must agree, and the most that are tried.
const CHECK_POINTS: usize = 3;
const MAX_CHECK_ATTEMPTS: usize = 8;

/// Derivations that have passed the check.
pub struct Verified<'a> {
    /// The derivation with every `let` name replaced by its definition.
    pub inlined: Derivation,
    /// The derivation that keeps the model's `let` names, if that is shorter or has fewer unexplained numbers.
    pub abbreviated: Option<Derivation>,
    /// The parameters that both take to be 0.
    pub zero_parameters: Vec<usize>,
    /// The points around the scenario at which both were checked.
    pub check_points: Vec<Point<'a>>,
}

impl Verified<'_> {
    fn is_closed_form(&self) -> bool {
        self.inlined.is_closed_form()
    }
}

pub struct Search<'a> {
    pub graph: &'a Graph,
    /// Each flow's derivatives by the infected compartments, as nodes of `graph`.
    pub flow_gradients: &'a [Gradient],
    pub scenario: &'a Point<'a>,
}

impl<'a> Search<'a> {
    /// A formula should still hold when a parameter leaves 0. If no such formula has a closed form,
    /// one that keeps those parameters at 0 is tried. The error says why there is no formula.
    pub fn run(&self) -> Result<Verified<'a>, Note> {
        let zero_parameters = point::raisable_zeros(&self.scenario.instance);
        if zero_parameters.is_empty() {
            return self.derive_and_check(self.scenario, Vec::new());
        }
        let general = self.derive_away_from_zero(&zero_parameters);
        if general.as_ref().is_ok_and(Verified::is_closed_form) {
            return general;
        }
        match self.derive_and_check(self.scenario, zero_parameters) {
            Ok(special) if special.is_closed_form() || general.is_err() => Ok(special),
            _ => general,
        }
    }

    fn derive_away_from_zero(&self, zero_parameters: &[usize]) -> Result<Verified<'a>, Note> {
        let raised = point::with_zeros_raised(&self.scenario.instance, zero_parameters)
            .and_then(|instance| Point::new(instance, self.graph))
            .map_err(|_| Note::FormulaUnconfirmed)?;
        self.derive_and_check(&raised, Vec::new())
    }

    fn derive_and_check(
        &self,
        base: &Point<'a>,
        zero_parameters: Vec<usize>,
    ) -> Result<Verified<'a>, Note> {
        let derive = |lets| {
            Derivation::new(
                self.graph,
                self.flow_gradients,
                base,
                &zero_parameters,
                lets,
            )
        };
        let inlined = derive(Lets::Inline)?;
        let check_points = self.check_points(base, &inlined);
        let agrees = |derivation: &Derivation| {
            check_points.iter().all(|point| derivation.agrees_at(point))
                && derivation.agrees_at(base)
                && derivation.agrees_at(self.scenario)
        };
        if check_points.len() < CHECK_POINTS || !agrees(&inlined) {
            return Err(Note::FormulaUnconfirmed);
        }

        let is_better = |named: &Derivation| {
            (named.has_avoided_number || named.size() < inlined.size()) && agrees(named)
        };
        let abbreviated = derive(Lets::Keep).ok().filter(is_better);
        Ok(Verified {
            inlined,
            abbreviated,
            zero_parameters,
            check_points,
        })
    }

    /// Up to [`CHECK_POINTS`] points around `base` at which a derivation's assumptions hold.
    fn check_points<'m>(&self, base: &Point<'m>, derivation: &Derivation) -> Vec<Point<'m>> {
        (0..MAX_CHECK_ATTEMPTS)
            .filter_map(|seed| point::perturbed(&base.instance, seed).ok())
            .filter_map(|instance| Point::new(instance, self.graph).ok())
            .filter(|point| derivation.applies_at(point))
            .take(CHECK_POINTS)
            .collect()
    }
}
