//! Depth-first and breadth-first AND/OR search, which ignore costs and stop at the first solution.
//!
//! Labels spread upwards by counting, so a problem on a cycle simply waits until something else solves it.

use std::collections::VecDeque;

use super::explicit::{Explicit, Label, ROOT};
use super::{AndOrObserver, AndOrProblem, DerivationOf};
use crate::search::{Budget, SearchResult};

pub(super) fn search<P: AndOrProblem>(
    problem: &P,
    depth_first: bool,
    budget: Budget,
    observer: &mut impl AndOrObserver<P>,
) -> SearchResult<DerivationOf<P>> {
    let (mut graph, mut labelling) = (Explicit::new(problem), Labelling::default());
    // Problems to expand, each with the connector that needs it.
    let mut open = VecDeque::from([(ROOT, None)]);
    while let Some((vertex, needed_by)) = open.pop_front().filter(|_| !graph.is_settled(ROOT)) {
        let is_moot = |connector: usize| {
            labelling.unsolved[connector].is_none() || graph.is_settled(graph.connectors[connector].head as usize)
        };
        if graph.vertices[vertex].label != Label::Leaf || needed_by.is_some_and(is_moot) {
            continue;
        }
        if !graph.can_expand(budget) {
            return graph.counts().out_of_budget();
        }
        observer.expanded(graph.node(vertex));
        labelling.expand(&mut graph, vertex, observer);
        let children = graph
            .connectors_of(vertex)
            .flat_map(|connector| graph.children(connector).map(move |child| (child, Some(connector))));
        if depth_first { children.rev().for_each(|entry| open.push_front(entry)) } else { open.extend(children) }
    }
    graph.result()
}

/// The counts that tell when a problem is solved or unsolvable.
#[derive(Default)]
pub(super) struct Labelling {
    /// For each connector, how many of its subproblems are not solved yet. `None` once one is unsolvable.
    pub unsolved: Vec<Option<usize>>,
    /// For each expanded problem, how many of its connectors can still work.
    hopes: Vec<usize>,
}

impl Labelling {
    /// Expands a problem, and labels all that this settles.
    pub(super) fn expand<P: AndOrProblem>(
        &mut self,
        graph: &mut Explicit<P>,
        vertex: usize,
        observer: &mut impl AndOrObserver<P>,
    ) {
        graph.expand(vertex);
        for connector in graph.connectors_of(vertex) {
            let count = |label| graph.children(connector).filter(|&child| graph.vertices[child].label == label).count();
            self.unsolved
                .push((count(Label::Unsolvable) == 0).then(|| graph.children(connector).len() - count(Label::Solved)));
        }
        self.hopes.resize(graph.vertices.len(), 0);
        self.hopes[vertex] = self.unsolved[graph.connectors_of(vertex)].iter().flatten().count();

        // Problems to settle, each with the connector that solves it, if any does.
        let solver = graph.connectors_of(vertex).find(|&connector| self.unsolved[connector] == Some(0));
        let mut settled = VecDeque::new();
        settled.extend((solver.is_some() || self.hopes[vertex] == 0).then_some((vertex, solver)));
        while let Some((vertex, solver)) = settled.pop_front() {
            if graph.is_settled(vertex) {
                continue;
            }
            graph.vertices[vertex].label = if solver.is_some() { Label::Solved } else { Label::Unsolvable };
            graph.vertices[vertex].mark = solver.map(|connector| connector as u32);
            observer.revised(graph.revision(vertex, None));
            for (connector, head) in graph.uses(vertex) {
                let Some(unsolved) = self.unsolved[connector] else { continue };
                self.unsolved[connector] = solver.map(|_| unsolved - 1);
                self.hopes[head] -= usize::from(solver.is_none());
                match solver {
                    Some(_) if unsolved == 1 => settled.push_back((head, Some(connector))),
                    None if self.hopes[head] == 0 => settled.push_back((head, None)),
                    _ => (),
                }
            }
        }
    }
}
