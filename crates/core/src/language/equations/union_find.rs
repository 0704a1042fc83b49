//! Disjoint sets of indexes: union–find with path halving.

use indexmap::IndexMap;

pub struct UnionFind {
    parents: Vec<usize>,
}

impl UnionFind {
    /// Each index below `count` starts in a set by itself.
    pub fn new(count: usize) -> Self {
        Self {
            parents: (0..count).collect(),
        }
    }

    /// The lowest member of the set that has this member.
    fn find(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    pub fn union(&mut self, first: usize, second: usize) {
        let first_root = self.find(first);
        let second_root = self.find(second);
        self.parents[first_root.max(second_root)] = first_root.min(second_root);
    }

    /// Groups some members by their sets, in order of first appearance.
    pub fn partition(&mut self, members: impl IntoIterator<Item = usize>) -> Vec<Vec<usize>> {
        let mut by_root: IndexMap<usize, Vec<usize>> = IndexMap::new();
        for member in members {
            by_root.entry(self.find(member)).or_default().push(member);
        }
        by_root.into_values().collect()
    }
}
