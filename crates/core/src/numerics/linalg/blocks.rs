//! Reachability in a directed graph, and the block triangular form of a matrix.

use super::Matrix;

/// Marks `seeds`, and all of the `size` vertices that can be reached from them by a graph search.
/// `has_edge(from, to)` says whether one vertex leads to another.
pub fn reachable(
    size: usize,
    seeds: impl IntoIterator<Item = usize>,
    has_edge: impl Fn(usize, usize) -> bool,
) -> Vec<bool> {
    let mut reached = vec![false; size];
    let mut unexplored: Vec<usize> = seeds.into_iter().collect();
    for &seed in &unexplored {
        reached[seed] = true;
    }
    while let Some(from) = unexplored.pop() {
        for (to, is_reached) in reached.iter_mut().enumerate() {
            if !*is_reached && has_edge(from, to) {
                *is_reached = true;
                unexplored.push(to);
            }
        }
    }
    reached
}

/// The strongly connected components of a graph on `members`, by forward and backward search. A
/// matrix with these edges is block triangular, so its eigenvalues are those of the blocks, and a
/// tie between two blocks does no harm.
pub fn irreducible_blocks(
    members: &[usize],
    has_edge: impl Fn(usize, usize) -> bool,
) -> Vec<Vec<usize>> {
    let size = members.len();
    let mut assigned = vec![false; size];
    let mut blocks = Vec::new();
    while let Some(first) = assigned.iter().position(|&is_assigned| !is_assigned) {
        let descendants = reachable(size, [first], |from, to| {
            !assigned[to] && has_edge(members[from], members[to])
        });
        let in_block = reachable(size, [first], |to, from| {
            descendants[from] && has_edge(members[from], members[to])
        });
        let mut block = Vec::new();
        for (index, &member) in members.iter().enumerate() {
            if in_block[index] {
                assigned[index] = true;
                block.push(member);
            }
        }
        blocks.push(block);
    }
    blocks
}

/// The principal submatrix with the rows and columns of `members`.
pub fn submatrix(matrix: &Matrix, members: &[usize]) -> Matrix {
    Matrix::from_fn(members.len(), members.len(), |row, column| {
        matrix[(members[row], members[column])]
    })
}

/// The diagonal blocks of a matrix's block triangular form.
pub fn diagonal_blocks(matrix: &Matrix) -> Vec<Matrix> {
    let indexes: Vec<usize> = (0..matrix.nrows()).collect();
    irreducible_blocks(&indexes, |row, column| matrix[(row, column)] != 0.0)
        .iter()
        .map(|block| submatrix(matrix, block))
        .collect()
}
