//! The graph of infection, reduced to the routes between a few compartments (de-Camino-Beck, Lewis and van den
//! Driessche 2009).

use super::algebra::{Algebra, Atom, Product};
use super::disease_free::Solution;
use super::translation::Translator;
use crate::numerics::graph::{Binary, Gradient, Unary};
use crate::numerics::linalg::irreducible_blocks;
use std::collections::BTreeMap;

/// The steps that may be tried in following routes.
const PATIENCE: usize = 4000;
/// From this many equal stages in a row, they are one factor with a power.
const CHAIN: usize = 3;

/// What a factor is. Compartments are given by their places among all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Meaning {
    /// The chance that an individual gets from one compartment to another.
    Passing { from: usize, to: usize },
    /// Those that an individual gives rise to otherwise, as by laying infected eggs.
    Offspring { from: usize, to: usize },
    /// The factor by which loops that lead back to a compartment multiply it.
    Loop { at: usize },
    /// The time spent in a compartment.
    Stay { at: usize },
    /// The new infections that an individual causes in a unit of time.
    Infecting { from: usize, to: usize },
}

#[derive(Clone)]
pub struct Step {
    pub meaning: Meaning,
    pub value: Product,
    pub flows: Vec<usize>,
}

pub type Route = Vec<Step>;

/// A rate for each individual, and the flows that make it up.
type Edge = (Product, Vec<usize>);
/// Edges by their source and then their destination.
type Edges = BTreeMap<(usize, usize), Edge>;

/// F and V. On the diagonal of V are the rates of leaving.
pub struct Infections {
    new: Edges,
    moves: Edges,
    exits: BTreeMap<usize, Edge>,
}

/// Routes from one compartment to another, and their sum.
pub struct Cell {
    pub ends: (usize, usize),
    pub routes: Vec<Route>,
    pub total: Product,
}

/// Compartments among which infection goes round.
pub struct Circuit {
    pub members: Vec<usize>,
    /// The generations of infection in each route. The reproduction number is this root of the cells' spectral radius.
    pub generations: usize,
    pub cells: Vec<Cell>,
    pub total: Option<Product>,
}

impl Infections {
    /// `slopes` are those of each flow by the infected compartments. `None` if one has no closed form.
    pub fn new(
        translator: &mut Translator<'_>,
        solution: &Solution,
        slopes: &[Gradient],
    ) -> Option<Self> {
        let (model, mut sums) = (
            translator.model,
            BTreeMap::<(bool, usize, usize), (Vec<Product>, Vec<usize>)>::new(),
        );
        for (place, (flow, gradient)) in model.flows.iter().zip(slopes).enumerate() {
            let ends = [(flow.to, flow.infects, 1.0), (flow.from, false, -1.0)];
            for (end, is_new, sign) in ends.into_iter().filter_map(|own| {
                Some((own.0.filter(|&end| model.is_infected(end))?, own.1, own.2))
            }) {
                for &(source, slope) in gradient {
                    let rate = translator.rate(slope)?;
                    let rate = solution.apply(&mut translator.algebra, rate);
                    if !rate.is_zero() {
                        let (terms, flows) = sums.entry((is_new, source, end)).or_default();
                        terms.push(rate.scaled(sign));
                        flows.push(place);
                    }
                }
            }
        }
        let (mut new, mut moves, mut exits) = (Edges::new(), Edges::new(), BTreeMap::new());
        for ((is_new, from, to), (terms, flows)) in sums {
            match translator.algebra.sum(&terms) {
                rate if rate.is_zero() => None,
                rate if is_new => new.insert((from, to), (rate, flows)),
                rate if from == to => exits.insert(from, (rate.scaled(-1.0), flows)),
                rate => moves.insert((from, to), (rate, flows)),
            };
        }
        Some(Self { new, moves, exits })
    }

    /// The circuits among some compartments. `None` if the routes are too many, or if one has no end.
    pub fn circuits(&self, algebra: &mut Algebra, members: &[usize]) -> Option<Vec<Circuit>> {
        let blocks = irreducible_blocks(members, |a, b| {
            self.new.contains_key(&(a, b)) || self.moves.contains_key(&(a, b))
        });
        let infects = |block: &Vec<usize>| {
            self.new
                .keys()
                .any(|ends| block.contains(&ends.0) && block.contains(&ends.1))
        };
        blocks
            .into_iter()
            .filter(infects)
            .map(|members| {
                Reducer {
                    graph: self,
                    algebra,
                    members,
                    patience: PATIENCE,
                }
                .circuit()
            })
            .collect()
    }
}

struct Reducer<'a> {
    graph: &'a Infections,
    algebra: &'a mut Algebra,
    members: Vec<usize>,
    patience: usize,
}

fn product(route: &[Step]) -> Product {
    route.iter().fold(Product::number(1.0), |product, step| {
        product.times(&step.value)
    })
}

fn divisor(a: usize, b: usize) -> usize {
    if b == 0 { a } else { divisor(b, a % b) }
}

impl<'a> Reducer<'a> {
    fn spend(&mut self) -> Option<()> {
        self.patience = self.patience.checked_sub(1)?;
        Some(())
    }

    fn leaving(&self, edges: &'a Edges, from: usize) -> Vec<(usize, &'a Edge)> {
        let own = edges
            .range((from, 0)..(from + 1, 0))
            .map(|(ends, edge)| (ends.1, edge));
        own.filter(|own| self.members.contains(&own.0)).collect()
    }

    /// Every way from `at` to `goal` by moves, past none of `visited`. Loops count where they are first met.
    fn ways(&mut self, at: usize, goal: usize, visited: &mut Vec<usize>) -> Option<Vec<Route>> {
        visited.push(at);
        let onward = if at == goal {
            Some(vec![Vec::new()])
        } else {
            self.onward(at, goal, visited)
        };
        let loops = onward
            .as_ref()
            .filter(|ways| !ways.is_empty())
            .map_or(Some(None), |_| self.loops(at, visited));
        visited.pop();
        let loops = loops?;
        Some(
            onward?
                .into_iter()
                .map(|way| loops.iter().cloned().chain(way).collect())
                .collect(),
        )
    }

    /// The ways that start with a move out of `at`. One to a `goal` that has been visited ends as it arrives.
    fn onward(&mut self, at: usize, goal: usize, visited: &mut Vec<usize>) -> Option<Vec<Route>> {
        let (mut found, exit) = (Vec::new(), self.graph.exits.get(&at)?);
        for (to, (rate, flows)) in self.leaving(&self.graph.moves, at) {
            self.spend()?;
            let is_own = flows.iter().all(|flow| exit.1.contains(flow));
            let meaning = if is_own {
                Meaning::Passing { from: at, to }
            } else {
                Meaning::Offspring { from: at, to }
            };
            let step = Step {
                meaning,
                value: rate.over(&exit.0),
                flows: [&flows[..], &exit.1].concat(),
            };
            let rests = match visited.contains(&to) {
                true => Vec::from_iter((to == goal).then(Vec::new)),
                false => self.ways(to, goal, visited)?,
            };
            found.extend(
                rests
                    .into_iter()
                    .map(|rest| [vec![step.clone()], rest].concat()),
            );
        }
        Some(found)
    }

    /// 1/(1 − gain), for the loops back to `at` that avoid the others visited.
    fn loops(&mut self, at: usize, visited: &mut Vec<usize>) -> Option<Option<Step>> {
        let is_entered = self
            .graph
            .moves
            .keys()
            .any(|ends| ends.1 == at && !visited.contains(&ends.0));
        let loops = if is_entered {
            self.onward(at, at, visited)?
        } else {
            Vec::new()
        };
        let terms: Vec<Product> = [Product::number(1.0)]
            .into_iter()
            .chain(loops.iter().map(|own| product(own).scaled(-1.0)))
            .collect();
        let value = self.algebra.plain_sum(&terms).power(-1);
        let flows = loops
            .iter()
            .flatten()
            .flat_map(|step| step.flows.first().copied())
            .collect();
        Some((!loops.is_empty()).then_some(Step {
            meaning: Meaning::Loop { at },
            value,
            flows,
        }))
    }

    /// The ways from being infected into one compartment to time spent in another, with equal stages joined.
    fn lives(&mut self, entry: usize, source: usize) -> Option<Vec<Route>> {
        let (rate, flows) = self.graph.exits.get(&source)?;
        let stay = Step {
            meaning: Meaning::Stay { at: source },
            value: rate.power(-1),
            flows: flows.clone(),
        };
        let ways = self.ways(entry, source, &mut Vec::new())?;
        Some(
            ways.iter()
                .map(|way| [self.with_chains(way), vec![stay.clone()]].concat())
                .collect(),
        )
    }

    /// A stage that all pass is left out.
    fn with_chains(&mut self, way: &[Step]) -> Route {
        let ends = |step: &Step| {
            if let Meaning::Passing { from, to } = step.meaning {
                Some((from, to))
            } else {
                None
            }
        };
        let mut route = Vec::new();
        for run in way.chunk_by(|a, b| a.value == b.value && ends(a).is_some() && ends(b).is_some())
        {
            match ends(&run[0]).zip(ends(&run[run.len() - 1])) {
                Some(_)
                    if run[0].value.factors.is_empty()
                        && (run[0].value.number - 1.0).abs() < 1e-14 => {}
                Some(((from, _), (_, to))) if run.len() >= CHAIN => route.push(Step {
                    meaning: Meaning::Passing { from, to },
                    value: self
                        .algebra
                        .bracketed(&run[0].value)
                        .power(run.len() as i32),
                    flows: run.iter().flat_map(|step| step.flows.clone()).collect(),
                }),
                _ => route.extend_from_slice(run),
            }
        }
        route
    }

    /// One generation, between the compartments that infections enter or, if those are fewer, between those that infect.
    fn generation(&mut self) -> Option<BTreeMap<(usize, usize), Vec<Route>>> {
        let infections: Vec<(usize, usize, Step)> = (self.members.iter())
            .flat_map(|&from| {
                self.leaving(&self.graph.new, from)
                    .into_iter()
                    .map(move |own| (from, own))
            })
            .map(|(from, (to, edge))| {
                (
                    from,
                    to,
                    Step {
                        meaning: Meaning::Infecting { from, to },
                        value: edge.0.clone(),
                        flows: edge.1.clone(),
                    },
                )
            })
            .collect();
        let among = |end: fn(&(usize, usize, Step)) -> usize| {
            self.members
                .iter()
                .copied()
                .filter(|&member| infections.iter().any(|own| end(own) == member))
                .collect::<Vec<_>>()
        };
        let (sources, entries) = (among(|own| own.0), among(|own| own.1));
        let mut cells = BTreeMap::<_, Vec<Route>>::new();
        for (&entry, &source) in entries
            .iter()
            .flat_map(|entry| sources.iter().map(move |source| (entry, source)))
        {
            for life in self.lives(entry, source)? {
                for (from, to, step) in &infections {
                    let (ends, route) = match sources.len() < entries.len() {
                        true if *to == entry => {
                            ((*from, source), [vec![step.clone()], life.clone()])
                        }
                        false if *from == source => {
                            ((entry, *to), [life.clone(), vec![step.clone()]])
                        }
                        _ => continue,
                    };
                    self.spend()?;
                    cells.entry(ends).or_default().push(route.concat());
                }
            }
        }
        Some(cells)
    }

    fn circuit(mut self) -> Option<Circuit> {
        let single = self.generation()?;
        // Infection may visit classes of compartments in turn, as hosts and vectors. Then only the smallest class need stay.
        let (mut depths, mut waiting, mut generations) =
            (BTreeMap::new(), vec![(single.keys().next()?.0, 0usize)], 0);
        while let Some((node, depth)) = waiting.pop() {
            match depths.get(&node) {
                Some(&known) => generations = divisor(generations, depth.abs_diff(known)),
                None => waiting.extend(
                    single
                        .keys()
                        .filter(|ends| ends.0 == node)
                        .map(|ends| (ends.1, depth + 1)),
                ),
            }
            depths.entry(node).or_insert(depth);
        }
        let class = |turn: usize| {
            depths
                .iter()
                .filter(|own| own.1 % generations == turn)
                .map(|own| *own.0)
                .collect::<Vec<_>>()
        };
        let kept = (0..generations).map(class).min_by_key(Vec::len)?;
        let mut reached: BTreeMap<_, Vec<Route>> = kept
            .iter()
            .map(|&node| ((node, node), vec![Vec::new()]))
            .collect();
        for _ in 0..generations {
            for ((start, end), routes) in std::mem::take(&mut reached) {
                for (&(_, to), further) in single.range((end, 0)..(end + 1, 0)) {
                    for (first, second) in routes
                        .iter()
                        .flat_map(|first| further.iter().map(move |second| (first, second)))
                    {
                        self.spend()?;
                        reached
                            .entry((start, to))
                            .or_default()
                            .push([&first[..], second].concat());
                    }
                }
            }
        }
        let cell = |(ends, routes): (_, Vec<Route>)| Cell {
            ends,
            total: self
                .algebra
                .plain_sum(&routes.iter().map(|own| product(own)).collect::<Vec<_>>()),
            routes,
        };
        let mut cells: Vec<Cell> = reached.into_iter().map(cell).collect();
        let total = radius(self.algebra, &kept, &mut cells).map(|radius| match generations {
            1 => radius,
            2 => self.algebra.call(Atom::Unary(Unary::Sqrt, radius)),
            _ => self.algebra.call(Atom::Binary(
                Binary::Pow,
                radius,
                Product::number(1.0 / generations as f64),
            )),
        });
        Some(Circuit {
            members: self.members,
            generations,
            cells,
            total,
        })
    }
}

/// The spectral radius, where it has a closed form. Of a matrix of rank one, only the diagonal is kept.
fn radius(algebra: &mut Algebra, nodes: &[usize], cells: &mut Vec<Cell>) -> Option<Product> {
    let totals: BTreeMap<(usize, usize), Product> = cells
        .iter()
        .map(|own| (own.ends, own.total.clone()))
        .collect();
    let at = |from: usize, to: usize| {
        totals
            .get(&(from, to))
            .cloned()
            .unwrap_or(Product::number(0.0))
    };
    let follows_first = |&(from, to): &(usize, usize)| {
        let ratio = at(from, to)
            .times(&at(nodes[0], nodes[0]))
            .over(&at(from, nodes[0]).times(&at(nodes[0], to)));
        algebra.probe(&ratio)[..3]
            .iter()
            .all(|own| (own - 1.0).abs() < 1e-10)
    };
    if nodes.len() == 1 || (totals.len() == nodes.len().pow(2) && totals.keys().all(follows_first))
    {
        cells.retain(|own| own.ends.0 == own.ends.1);
        return Some(algebra.plain_sum(&nodes.iter().map(|&own| at(own, own)).collect::<Vec<_>>()));
    }
    // With two nodes, or with one that every route passes, it is the larger root of a quadratic.
    let is_hub = |&&hub: &&usize| {
        nodes.len() == 2 || totals.keys().all(|ends| ends.0 == hub || ends.1 == hub)
    };
    let hub = *nodes.iter().find(is_hub)?;
    let others: Vec<usize> = nodes.iter().copied().filter(|&own| own != hub).collect();
    let (a, d) = (at(hub, hub), at(others[0], others[0]));
    let across = algebra.plain_sum(
        &others
            .iter()
            .map(|&own| at(hub, own).times(&at(own, hub)))
            .collect::<Vec<_>>(),
    );
    let difference = algebra.plain_sum(&[a.clone(), d.scaled(-1.0)]);
    let discriminant = algebra.plain_sum(&[difference.power(2), across.scaled(4.0)]);
    let root = algebra.call(Atom::Unary(Unary::Sqrt, discriminant));
    Some(algebra.plain_sum(&[a, d, root]).scaled(0.5))
}
