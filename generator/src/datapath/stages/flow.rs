//! A minimum cut, by Dinic's algorithm. petgraph's begins its search anew for each path, which takes a
//! large multiplier minutes.

use std::collections::VecDeque;

pub const SOURCE: usize = 0;
pub const SINK: usize = 1;
pub const UNBOUNDED: u32 = u32::MAX / 2;

pub struct FlowNetwork {
    /// For each vertex, the arcs that leave it. Arc `i ^ 1` is the reverse of arc `i`.
    leaving: Vec<Vec<usize>>,
    /// Where each arc goes, and what it can still carry.
    arcs: Vec<(usize, u32)>,
}

impl Default for FlowNetwork {
    fn default() -> Self {
        Self { leaving: vec![Vec::new(); 2], arcs: Vec::new() }
    }
}

impl FlowNetwork {
    pub fn vertex(&mut self) -> usize {
        self.leaving.push(Vec::new());
        self.leaving.len() - 1
    }

    pub fn arc(&mut self, from: usize, to: usize, capacity: u32) {
        if from != SINK && to != SOURCE {
            for (from, to, capacity) in [(from, to, capacity), (to, from, 0)] {
                self.leaving[from].push(self.arcs.len());
                self.arcs.push((to, capacity));
            }
        }
    }

    /// How far the sink is from each vertex, by arcs that are not full.
    fn distances(&self) -> Vec<Option<usize>> {
        let (mut distances, mut queue) =
            (vec![None; self.leaving.len()], VecDeque::from([(SINK, 0)]));
        distances[SINK] = Some(0);
        while let Some((vertex, distance)) = queue.pop_front() {
            for &arc in &self.leaving[vertex] {
                let from = self.arcs[arc].0;
                if self.arcs[arc ^ 1].1 > 0 && distances[from].is_none() {
                    distances[from] = Some(distance + 1);
                    queue.push_back((from, distance + 1));
                }
            }
        }
        distances
    }

    /// Sends one unit at a time along shortest paths, until none is left.
    fn saturate(&mut self, distances: &[Option<usize>]) {
        let (mut tried, mut path, mut vertex) =
            (vec![0; self.leaving.len()], Vec::<usize>::new(), SOURCE);
        loop {
            if vertex == SINK {
                for arc in path.drain(..) {
                    self.arcs[arc].1 -= 1;
                    self.arcs[arc ^ 1].1 += 1;
                }
                vertex = SOURCE;
            }
            match self.leaving[vertex].get(tried[vertex]).map(|&arc| (arc, self.arcs[arc])) {
                Some((arc, (to, 1..)))
                    if distances[to].map(|distance| distance + 1) == distances[vertex] =>
                {
                    path.push(arc);
                    vertex = to;
                }
                Some(_) => tried[vertex] += 1,
                None => {
                    let Some(arc) = path.pop() else { return };
                    vertex = self.arcs[arc ^ 1].0;
                    tried[vertex] += 1;
                }
            }
        }
    }

    /// For each vertex, whether it is on the source's side, which is as large as a least cut allows.
    pub fn least_cut(mut self) -> Vec<bool> {
        loop {
            let distances = self.distances();
            if distances[SOURCE].is_none() {
                return distances.iter().map(Option::is_none).collect();
            }
            self.saturate(&distances);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cut_is_the_least_of_all() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let arcs: Vec<_> =
                (0..20).map(|_| (random.usize(..8), random.usize(..8), random.u32(1..4))).collect();
            let mut network = FlowNetwork::default();
            (2..8).for_each(|_| _ = network.vertex());
            arcs.iter().for_each(|&(from, to, capacity)| network.arc(from, to, capacity));
            let size = |is_before: &dyn Fn(usize) -> bool| {
                arcs.iter()
                    .filter(|arc| is_before(arc.0) && !is_before(arc.1))
                    .map(|arc| arc.2)
                    .sum::<u32>()
            };
            let (found, least) = (
                network.least_cut(),
                (0..64).map(|set: usize| size(&|vertex| (set << 2 | 1) >> vertex & 1 == 1)).min(),
            );
            assert!(found[SOURCE] && !found[SINK]);
            assert_eq!(Some(size(&|vertex| found[vertex])), least);
        }
    }
}
