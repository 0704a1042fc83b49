//! Whether the flows can keep a strain going at all, or use up those that it needs.

use super::face::spread;
use crate::model::Instance;
use crate::numerics::linalg;

/// States at which each flow's direction is read.
const PROBES: usize = 16;

/// Whether anything renews those that the strain of these compartments infects, by itself or beside the other strains.
/// `scales` has the size of each compartment's population.
pub fn is_renewed(instance: &Instance<'_>, scales: &[f64], strain: &[usize]) -> bool {
    let alone = (0..scales.len())
        .map(|i| strain.contains(&i) || !instance.model().is_infected(i))
        .collect();
    [alone, vec![true; scales.len()]].into_iter().any(|filled| {
        let lasting = lasting(instance, scales, filled);
        strain.iter().any(|&member| lasting[member])
    })
}

/// What is left of the `filled` compartments once all have emptied that lose to somewhere with no way back.
fn lasting(instance: &Instance<'_>, scales: &[f64], mut filled: Vec<bool>) -> Vec<bool> {
    loop {
        let moves = moves(instance, scales, &filled);
        let has_no_way_back = |member: usize| {
            let reached = linalg::closure(moves.len(), vec![member], |from, to| moves[from][to]);
            let returning = linalg::closure(moves.len(), vec![member], |to, from| moves[from][to]);
            reached
                .iter()
                .zip(returning)
                .any(|(&reached, returns)| reached && !returns)
        };
        let is_fed = |member: usize| {
            linalg::closure(moves.len(), vec![filled.len()], |from, to| moves[from][to])[member]
        };
        let draining: Vec<usize> = (0..filled.len())
            .filter(|&i| filled[i] && has_no_way_back(i) && !is_fed(i))
            .collect();
        if draining.is_empty() {
            return filled;
        }
        draining
            .into_iter()
            .for_each(|member| filled[member] = false);
    }
}

/// Whether anything moves from each compartment to each other. The last place is the outside: births and deaths.
fn moves(instance: &Instance<'_>, scales: &[f64], filled: &[bool]) -> Vec<Vec<bool>> {
    let (model, outside) = (instance.model(), filled.len());
    let mut moves = vec![vec![false; outside + 1]; outside + 1];
    for probe in 0..PROBES {
        let mut state = instance.initial().to_vec();
        for i in 0..outside {
            state[i] = if filled[i] {
                scales[i] * 1e-4f64.powf(spread(probe, i))
            } else {
                0.0
            };
        }
        let t = instance.period().unwrap_or(0.0) * probe as f64 / PROBES as f64;
        let values = model.graph.values(instance.parameters(), t, &state);
        for flow in &model.flows {
            let [from, to] = [flow.from, flow.to].map(|end| end.unwrap_or(outside));
            let rate = values[flow.rate.index()];
            moves[from][to] |= rate > 0.0;
            moves[to][from] |= rate < 0.0;
        }
    }
    moves
}
