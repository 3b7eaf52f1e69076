//! Random sparse graphs, and independence numbers found with no code from the solvers.

use std::collections::BTreeSet;

use super::draw::Draw;
use super::shape::cubic_edges;
use crate::model::Graph;

/// Larger graphs could take minutes, so their instances state no optimum.
pub const MOST_VERTICES_SOLVED: usize = 100;

/// Uniform among the graphs whose vertices all have degree 3. An odd count has no such graph, so
/// its last vertex has degree 2. Below four vertices the graph is complete.
pub fn random_cubic(vertices: usize, draw: &mut Draw) -> Graph {
    if vertices < 4 {
        let pairs = (0..vertices).flat_map(|v| (0..v).map(move |u| (u, v)));
        return Graph {
            vertices,
            edges: pairs.collect(),
        };
    }
    let mut ends: Vec<usize> = (0..2 * cubic_edges(vertices)).map(|end| end / 3).collect();
    // About one pairing in seven has neither a loop nor a double edge.
    loop {
        for last in (1..ends.len()).rev() {
            ends.swap(last, draw.between(0, last as i64) as usize);
        }
        let pairs = ends.chunks_exact(2).filter(|pair| pair[0] != pair[1]);
        let edges: BTreeSet<_> = pairs
            .map(|pair| (pair[0].min(pair[1]), pair[0].max(pair[1])))
            .collect();
        if 2 * edges.len() == ends.len() {
            return Graph { vertices, edges };
        }
    }
}

/// α(G), unless the graph has more than [`MOST_VERTICES_SOLVED`] vertices.
pub fn independence_number(graph: &Graph) -> Option<usize> {
    if graph.vertices > MOST_VERTICES_SOLVED {
        return None;
    }
    let mut search = Search {
        neighbours: vec![0; graph.vertices],
        best: 0,
    };
    for &(u, v) in &graph.edges {
        search.neighbours[u] |= 1 << v;
        search.neighbours[v] |= 1 << u;
    }
    search.extend(0, (1 << graph.vertices) - 1);
    Some(search.best)
}

type Set = u128;

fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let vertex = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set ^= 1 << vertex;
        Some(vertex)
    })
}

struct Search {
    neighbours: Vec<Set>,
    best: usize,
}

impl Search {
    /// Looks for the best way to add vertices of `free` to an independent set of size `taken`.
    fn extend(&mut self, mut taken: usize, mut free: Set) {
        // A set holds at most one vertex of a clique, and loses nothing by holding the one that has
        // no other neighbours.
        while let Some(vertex) = members(free).find(|&v| self.is_clique(self.neighbours[v] & free))
        {
            taken += 1;
            free &= !self.with_neighbours(vertex);
        }
        self.best = self.best.max(taken);
        let busiest = members(free).max_by_key(|&v| (self.neighbours[v] & free).count_ones());
        if let Some(vertex) = busiest.filter(|_| taken + self.cliques_covering(free) > self.best) {
            self.extend(taken + 1, free & !self.with_neighbours(vertex));
            self.extend(taken, free & !(1 << vertex));
        }
    }

    fn with_neighbours(&self, vertex: usize) -> Set {
        self.neighbours[vertex] | 1 << vertex
    }

    fn is_clique(&self, set: Set) -> bool {
        members(set).all(|vertex| set & !self.with_neighbours(vertex) == 0)
    }

    fn cliques_covering(&self, mut set: Set) -> usize {
        let mut cliques = 0;
        while set != 0 {
            cliques += 1;
            let mut candidates = set;
            while let Some(vertex) = members(candidates).next() {
                set ^= 1 << vertex;
                candidates &= self.neighbours[vertex];
            }
        }
        cliques
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn graphs_are_cubic_and_their_independence_numbers_match_brute_force() {
        for vertices in 4..=15 {
            let graph = random_cubic(vertices, &mut Draw::named("test"));
            for v in 0..vertices {
                let degree = graph
                    .edges
                    .iter()
                    .filter(|edge| edge.0 == v || edge.1 == v)
                    .count();
                let short = vertices % 2 == 1 && v + 1 == vertices;
                assert_eq!(degree, if short { 2 } else { 3 });
            }
            let independent = |set: &u32| {
                graph
                    .edges
                    .iter()
                    .all(|(u, v)| set >> u & set >> v & 1 == 0)
            };
            let largest = (0..1 << vertices)
                .filter(independent)
                .map(u32::count_ones)
                .max();
            assert_eq!(
                independence_number(&graph),
                largest.map(|size| size as usize)
            );
        }
    }
}
