//! A prefix network: which spans of columns get a generate and a propagate, and from which two others.

/// The span of the columns from `top` down to `low`. Node `i` is column `i` alone, for each column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PrefixNode {
    pub top: usize,
    pub low: usize,
    /// The two nodes that it joins.
    pub upper: usize,
    pub lower: usize,
}

#[derive(Clone, Debug)]
pub struct PrefixNetwork {
    /// Only those in `by_top` are in use.
    pub nodes: Vec<PrefixNode>,
    /// For each column the joining nodes that end there, the longest first. So a node's parts come after
    /// it, when columns are taken from the top.
    pub by_top: Vec<Vec<usize>>,
    /// For each column, whether it propagates by OR and not by XOR.
    pub uses_or: Vec<bool>,
    free: Vec<usize>,
}

impl PrefixNetwork {
    /// Ladner and Fischer's: Sklansky's network on every 2^`levels`-th column, and Brent and Kung's between.
    pub fn ladner_fischer(columns: usize, levels: u32) -> Self {
        Self::by_rule(columns, &|top, low| {
            let (count, halved) = (top + 1, top >> (top ^ low).ilog2() << (top ^ low).ilog2());
            let is_between =
                low == 0 && count.trailing_zeros() < levels && !count.is_power_of_two();
            if is_between { count & (count - 1) } else { halved }
        })
    }

    /// Kogge and Stone's network on every `step`-th column. With a step of 2 it is Han and Carlson's.
    pub fn kogge_stone(columns: usize, step: usize) -> Self {
        Self::by_rule(columns, &|top, low| {
            if (top + 1) % step == 0 { top + 1 - (1 << (top - low).ilog2()) } else { top }
        })
    }

    pub fn ripple(columns: usize) -> Self {
        Self::by_rule(columns, &|top, _| top)
    }

    /// `split` gives the lowest column of a span's upper part.
    fn by_rule(columns: usize, split: &dyn Fn(usize, usize) -> usize) -> Self {
        let leaf = |top| PrefixNode { top, low: top, upper: top, lower: top };
        let mut network = Self {
            nodes: (0..columns).map(leaf).collect(),
            by_top: vec![Vec::new(); columns],
            uses_or: vec![false; columns],
            free: Vec::new(),
        };
        (0..columns).for_each(|top| _ = network.grown(top, 0, split));
        network
    }

    fn grown(&mut self, top: usize, low: usize, split: &dyn Fn(usize, usize) -> usize) -> usize {
        self.find(top, low).unwrap_or_else(|| {
            let middle = split(top, low);
            let (upper, lower) =
                (self.grown(top, middle, split), self.grown(middle - 1, low, split));
            self.join(upper, lower)
        })
    }

    #[must_use]
    pub fn propagating_by_or(mut self, uses_or: bool) -> Self {
        self.uses_or.fill(uses_or);
        self
    }

    pub fn columns(&self) -> usize {
        self.by_top.len()
    }

    pub fn find(&self, top: usize, low: usize) -> Option<usize> {
        if top == low {
            Some(top)
        } else {
            self.by_top[top].iter().copied().find(|&node| self.nodes[node].low == low)
        }
    }

    /// Adds the node for two neighbouring spans, which has none yet.
    pub fn join(&mut self, upper: usize, lower: usize) -> usize {
        let node =
            PrefixNode { top: self.nodes[upper].top, low: self.nodes[lower].low, upper, lower };
        let id = self.free.pop().unwrap_or(self.nodes.len());
        if id == self.nodes.len() {
            self.nodes.push(node);
        }
        self.nodes[id] = node;
        let place =
            self.by_top[node.top].partition_point(|&other| self.nodes[other].low < node.low);
        self.by_top[node.top].insert(place, id);
        id
    }

    /// Nothing may read it.
    pub fn remove(&mut self, node: usize) {
        self.by_top[self.nodes[node].top].retain(|&other| other != node);
        self.free.push(node);
    }

    /// The joining nodes, each after its parts.
    pub fn in_order(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.by_top.iter().flat_map(|column| column.iter().rev()).copied()
    }

    /// Whether every node joins two neighbouring spans that come before it.
    #[cfg(test)]
    pub fn is_sound(&self) -> bool {
        let mut seen: Vec<_> = (0..self.columns()).collect();
        self.in_order().all(|id| {
            let PrefixNode { top, low, upper, lower } = self.nodes[id];
            let are_seen = seen.contains(&upper) && seen.contains(&lower);
            seen.push(id);
            let (upper, lower) = (self.nodes[upper], self.nodes[lower]);
            are_seen && (upper.top, upper.low, lower.low) == (top, lower.top + 1, low)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_classic_networks_have_their_known_sizes() {
        let networks = [
            PrefixNetwork::ladner_fischer(16, 0),
            PrefixNetwork::ladner_fischer(16, 4),
            PrefixNetwork::ripple(16),
        ];
        assert_eq!(networks.each_ref().map(|network| network.in_order().count()), [32, 26, 15]);
        for network in networks
            .into_iter()
            .chain((0..40).map(|columns| PrefixNetwork::ladner_fischer(columns, 2)))
        {
            assert!(
                network.is_sound()
                    && (0..network.columns()).all(|top| network.find(top, 0).is_some())
            );
        }
    }
}
