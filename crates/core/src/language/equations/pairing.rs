//! Pairs the losses of some compartments with the gains of others. Whatever is paired, the flows add up to the equations.

use super::algebra::{Algebra, Makeup, Product};
use super::fingerprint::Print;
use super::pieces;
use crate::language::syntax::Expression;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

/// Past this many parts, no more terms are multiplied out.
const MOST_LEAVES: usize = 50_000;
/// The parts that one is compared with.
const MOST_CANDIDATES: usize = 200;

pub struct Found {
    pub from: Option<usize>,
    pub to: Option<usize>,
    pub rate: Expression,
    /// The equation that it is listed under.
    pub equation: usize,
}

/// A gain or a loss as it is written.
struct Piece {
    equation: usize,
    compartment: usize,
    product: Product,
}

/// A piece, or a part of one that was multiplied out.
struct Leaf {
    piece: usize,
    product: Product,
    makeup: Makeup,
    /// The share of it that is paired, and the amounts.
    used: f64,
    amounts: Vec<Product>,
    /// For a gain, the compartment that each amount comes from.
    sources: Vec<usize>,
}

/// A compartment's gains or its losses: the pieces, and the amounts that are paired.
type Side<'p> = (Vec<usize>, Vec<&'p Product>);

struct Pairing<'p, 'a> {
    algebra: &'p Algebra<'a>,
    pieces: Vec<Piece>,
    leaves: Vec<Leaf>,
}

/// `equations` has each one's compartment and name. `is_read` says whether any rate depends on a compartment.
pub fn flows(algebra: &Algebra<'_>, equations: &[(usize, &str)], is_read: impl Fn(usize) -> bool) -> Vec<Found> {
    let mut pairing = Pairing { algebra, pieces: Vec::new(), leaves: Vec::new() };
    for (equation, (&(compartment, name), &root)) in equations.iter().zip(&algebra.equations).enumerate() {
        let has_room = pairing.pieces.len() < MOST_LEAVES;
        let products =
            if has_room { pieces::of_equation(algebra, root, compartment, name) } else { algebra.summands(root) };
        for product in products.into_iter().filter(|own| algebra.strict(own) != Print::ZERO) {
            pairing.leaves.push(pairing.leaf(pairing.pieces.len(), product.clone()));
            pairing.pieces.push(Piece { equation, compartment, product });
        }
    }
    // A count of cases has the same term as the compartment that they enter, and must not take its place.
    for wants_read in [true, false] {
        for opens_names in [None, Some(false), Some(true)] {
            let takes_part = |piece: &Piece| piece.product.is_negative || is_read(piece.compartment) == wants_read;
            opens_names.into_iter().for_each(|opens_names| pairing.refine(opens_names, takes_part));
            pairing.pair_equals(takes_part);
            opens_names.into_iter().for_each(|_| pairing.pair_shares(takes_part));
        }
    }
    pairing.found()
}

impl Pairing<'_, '_> {
    fn leaf(&self, piece: usize, product: Product) -> Leaf {
        let makeup = self.algebra.makeup(&product);
        Leaf { piece, product, makeup, used: 0.0, amounts: Vec::new(), sources: Vec::new() }
    }

    fn compartment(&self, leaf: usize) -> usize {
        self.pieces[self.leaves[leaf].piece].compartment
    }

    fn refine(&mut self, opens_names: bool, takes_part: impl Fn(&Piece) -> bool) {
        for leaf in std::mem::take(&mut self.leaves) {
            let piece = &self.pieces[leaf.piece];
            if !leaf.amounts.is_empty() || !takes_part(piece) || self.leaves.len() > MOST_LEAVES {
                self.leaves.push(leaf);
                continue;
            }
            let parts = pieces::finer(self.algebra, &leaf.product, piece.compartment, opens_names);
            let keeps_sign = parts.iter().all(|own| own.is_negative == leaf.product.is_negative);
            let parts = if keeps_sign { parts } else { vec![leaf.product] };
            let parts: Vec<Leaf> = parts.into_iter().map(|own| self.leaf(leaf.piece, own)).collect();
            self.leaves.extend(parts);
        }
    }

    fn link(&mut self, gain: usize, loss: usize, amount: Product, shares: [f64; 2]) {
        let source = self.compartment(loss);
        self.leaves[gain].sources.push(source);
        for (leaf, share) in [gain, loss].into_iter().zip(shares) {
            self.leaves[leaf].used += share;
            self.leaves[leaf].amounts.push(amount.clone());
        }
    }

    /// The gains or the losses that take part and are not used up.
    fn open(&self, are_losses: bool, takes_part: &impl Fn(&Piece) -> bool) -> Vec<usize> {
        let is_open = |own: &Leaf| {
            own.product.is_negative == are_losses && own.used < 1.0 + 1e-9 && takes_part(&self.pieces[own.piece])
        };
        (0..self.leaves.len()).filter(|&leaf| is_open(&self.leaves[leaf])).collect()
    }

    fn grouped(&self, leaves: Vec<usize>, key: impl Fn(&Leaf) -> Print) -> FxHashMap<Print, Vec<usize>> {
        let mut groups: FxHashMap<Print, Vec<usize>> = FxHashMap::default();
        leaves.into_iter().for_each(|leaf| groups.entry(key(&self.leaves[leaf])).or_default().push(leaf));
        groups
    }

    fn pair_equals(&mut self, takes_part: impl Fn(&Piece) -> bool) {
        let mut losses = self.grouped(self.open(true, &takes_part), |own| self.algebra.loose(&own.product));
        for gain in self.open(false, &takes_part) {
            let Some(equal) = losses.get_mut(&self.algebra.loose(&self.leaves[gain].product)) else { continue };
            let is_free = |leaf: usize| self.leaves[leaf].amounts.is_empty();
            let fits =
                |&loss: &usize| is_free(gain) && is_free(loss) && self.compartment(loss) != self.compartment(gain);
            if let Some(place) = equal.iter().take(MOST_CANDIDATES).position(fits) {
                self.link(gain, equal.remove(place), self.leaves[gain].product.clone(), [1.0; 2]);
            }
        }
    }

    /// A gain may be a share of a loss, or else a loss a share of a gain. Of several wholes, the most alike is taken.
    fn pair_shares(&mut self, takes_part: impl Fn(&Piece) -> bool) {
        for is_part_loss in [false, true] {
            let wholes = self.grouped(self.open(!is_part_loss, &takes_part), |own| own.makeup.state);
            for part in self.open(is_part_loss, &takes_part) {
                let own = &self.leaves[part];
                let share = |&whole: &usize| {
                    let other = &self.leaves[whole];
                    let share = own.makeup.share_of(&other.makeup).filter(|share| other.used + share <= 1.0 + 1e-9)?;
                    // Any number is a share of a larger one, and any rate of a bare compartment.
                    let is_telling = !is_part_loss || !other.makeup.others.is_empty();
                    (self.compartment(whole) != self.compartment(part) && is_telling).then_some((whole, share))
                };
                let candidates =
                    wholes.get(&own.makeup.state).filter(|_| own.amounts.is_empty() && own.makeup.state != Print::ONE);
                let shares = candidates.into_iter().flatten().take(MOST_CANDIDATES).filter_map(share);
                let likeness = |own: &(usize, f64)| std::cmp::Reverse(self.leaves[own.0].makeup.others.len());
                match shares.min_by_key(likeness) {
                    Some((whole, share)) if is_part_loss => self.link(whole, part, own.product.clone(), [share, 1.0]),
                    Some((whole, share)) => self.link(part, whole, own.product.clone(), [1.0, share]),
                    None => {}
                }
            }
        }
    }

    fn total(&self, products: &[&Product]) -> Print {
        products.iter().fold(Print::ZERO, |sum, own| sum + self.algebra.strict(own))
    }

    fn found(&self) -> Vec<Found> {
        let mut of_piece: Vec<Vec<&Leaf>> = vec![Vec::new(); self.pieces.len()];
        self.leaves.iter().for_each(|leaf| of_piece[leaf.piece].push(leaf));
        let mut flows = Vec::new();
        // By the compartment, and by whether they are its losses.
        let mut sides: IndexMap<(usize, bool), Side<'_>> = IndexMap::new();
        for (place, Piece { equation, compartment, product }) in self.pieces.iter().enumerate() {
            sides.entry((*compartment, product.is_negative)).or_default().0.push(place);
            for (source, amounts) in self.inflows(product, &of_piece[place]) {
                sides.entry((*compartment, false)).or_default().1.extend(&amounts);
                sides.entry((source, true)).or_default().1.extend(&amounts);
                let rate = self.algebra.difference(&amounts, &[]);
                flows.extend(rate.map(|rate| Found {
                    from: Some(source),
                    to: Some(*compartment),
                    rate,
                    equation: *equation,
                }));
            }
        }
        for ((compartment, is_loss), (pieces, amounts)) in sides {
            let (from, to) = (is_loss.then_some(compartment), (!is_loss).then_some(compartment));
            let equation = self.pieces[pieces[0]].equation;
            let rates = self.unpaired(&pieces, &of_piece, &amounts);
            flows.extend(rates.into_iter().map(|rate| Found { from, to, rate, equation }));
        }
        flows.sort_by_key(|flow| (flow.equation, flow.to.is_none()));
        flows
    }

    /// What a gain takes from each source. One that comes whole from a single source keeps its text.
    fn inflows<'s>(&self, whole: &'s Product, leaves: &[&'s Leaf]) -> IndexMap<usize, Vec<&'s Product>> {
        let mut inflows: IndexMap<usize, Vec<&Product>> = IndexMap::new();
        for (&source, amount) in leaves.iter().flat_map(|leaf| leaf.sources.iter().zip(&leaf.amounts)) {
            inflows.entry(source).or_default().push(amount);
        }
        if let (1, Some((_, amounts))) = (inflows.len(), inflows.first_mut())
            && amounts.iter().fold(Print::ZERO, |sum, own| sum + self.algebra.loose(own)) == self.algebra.loose(whole)
        {
            *amounts = vec![whole];
        }
        inflows
    }

    /// The rates of what is left of a compartment's gains or losses.
    fn unpaired(&self, pieces: &[usize], of_piece: &[Vec<&Leaf>], paired: &[&Product]) -> Vec<Expression> {
        let is_touched = |&piece: &usize| of_piece[piece].iter().any(|leaf| !leaf.amounts.is_empty());
        let (touched, whole): (Vec<usize>, Vec<usize>) = pieces.iter().partition(|own| is_touched(own));
        let written: Vec<&Product> = touched.iter().map(|&piece| &self.pieces[piece].product).collect();
        let leaves = touched.iter().flat_map(|&piece| &of_piece[piece]);
        let mut rests: Vec<[Vec<&Product>; 2]> =
            leaves.map(|own| [vec![&own.product], own.amounts.iter().collect()]).collect();
        let size = |[added, taken]: &[Vec<&Product>; 2]| self.total(added) - self.total(taken);
        // A link may set a parameter apart from its definition, so a rest that leans on one is written as a difference.
        let all = [written, paired.into()];
        if rests.iter().fold(Print::ZERO, |sum, rest| sum + size(rest)) != size(&all) {
            rests = vec![all];
        }
        let rests = rests.iter().filter(|rest| size(rest) != Print::ZERO);
        let rates = rests.filter_map(|[added, taken]| self.algebra.difference(added, taken));
        rates.chain(whole.iter().map(|&piece| self.algebra.expression(&self.pieces[piece].product))).collect()
    }
}
