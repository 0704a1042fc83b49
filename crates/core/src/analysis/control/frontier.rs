//! The cost-effectiveness frontier of some strategies.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Strategy {
    pub cost: f64,
    pub averted: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Standing {
    /// With the incremental cost-effectiveness ratio against the cheaper strategy before it on the
    /// frontier. The cheapest has none.
    Frontier { icer: Option<f64> },
    /// Another costs no more and averts no fewer.
    Dominated,
    /// A mix of two others would.
    ExtendedlyDominated,
}

/// The standing of each strategy. A gain of at most `tolerance` cases is none.
pub fn standings(strategies: &[Strategy], tolerance: f64) -> Vec<Standing> {
    let mut order: Vec<usize> = (0..strategies.len()).collect();
    order.sort_by(|&a, &b| {
        let [a, b] = [strategies[a], strategies[b]];
        a.cost
            .total_cmp(&b.cost)
            .then(b.averted.total_cmp(&a.averted))
    });
    let icer = |cheaper: usize, dearer: usize| {
        let [cheaper, dearer] = [strategies[cheaper], strategies[dearer]];
        (dearer.cost - cheaper.cost) / (dearer.averted - cheaper.averted)
    };

    // The lower convex hull, by a monotone chain
    let mut standings = vec![Standing::Dominated; strategies.len()];
    let mut frontier: Vec<usize> = Vec::new();
    for index in order {
        if frontier
            .last()
            .is_some_and(|&last| strategies[index].averted <= strategies[last].averted + tolerance)
        {
            continue;
        }
        while let [.., before, last] = frontier[..]
            && icer(before, last) > icer(last, index)
        {
            standings[last] = Standing::ExtendedlyDominated;
            frontier.pop();
        }
        standings[index] = Standing::Frontier {
            icer: frontier.last().map(|&last| icer(last, index)),
        };
        frontier.push(index);
    }
    standings
}
