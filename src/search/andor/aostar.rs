//! AO*: follow the marks from the root to a leaf, expand it, and revise costs and marks upwards.
//!
//! A revision can touch the whole graph, so revising after every expansion takes quadratic time on a long chain. The
//! search therefore has an allowance of work, which grows with the graph. While it is overdrawn, more leaves are
//! expanded before the next revision, the most promising first. That changes no cost, and no small graph gets that far.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::explicit::{Explicit, Label, ROOT};
use super::revision::Estimates;
use super::{AndOrObserver, AndOrProblem, DerivationOf};
use crate::search::{Budget, Cost, SearchResult};

/// Steps along arcs that the search may spend: some at the start, and more for each thing that it generates.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub initial: i64,
    pub growth: i64,
}

impl Allowance {
    pub(super) const DEFAULT: Self = Self { initial: 2_000_000, growth: 1 };
}

pub(super) fn search<P: AndOrProblem>(
    problem: &P,
    budget: Budget,
    allowance: Allowance,
    observer: &mut impl AndOrObserver<P>,
) -> SearchResult<DerivationOf<P>> {
    let mut graph = Explicit::new(problem);
    let mut estimates = Estimates::new(&graph);
    let mut reserve = Reserve::new(estimates.value(ROOT).to_f64());
    let mut work = 0;
    while !graph.is_settled(ROOT) {
        if !graph.can_expand(budget) {
            return graph.counts().out_of_budget();
        }
        let (mut next, mut expanded) = (Some(marked_leaf(&graph, &mut work)), Vec::new());
        while let Some(leaf) = next {
            observer.expanded(graph.node(leaf));
            graph.expand(leaf);
            estimates.cover(&graph);
            reserve.add_children(&graph, &estimates, leaf);
            expanded.push(leaf);
            let overdrawn = work > allowance.initial + allowance.growth * graph.size() as i64;
            next = (overdrawn && graph.can_expand(budget)).then(|| reserve.next_leaf(&graph)).flatten();
        }
        work += estimates.revise(&mut graph, expanded, observer);
    }
    graph.result()
}

/// The first unexpanded leaf of the best partial solution.
fn marked_leaf<P: AndOrProblem>(graph: &Explicit<P>, work: &mut i64) -> usize {
    let mut vertex = ROOT;
    // A problem that is not settled has a subproblem under its mark that is not either.
    while let Some(child) = graph.vertices[vertex]
        .mark
        .and_then(|mark| graph.children(mark as usize).inspect(|_| *work += 1).find(|&child| !graph.is_settled(child)))
    {
        vertex = child;
    }
    vertex
}

/// The leaves to expand while revisions are put off.
struct Reserve {
    /// For each problem, the estimated cost of a whole solution through it, when it was generated.
    totals: Vec<f64>,
    /// By the bits of that total, and the newest first.
    leaves: BinaryHeap<(Reverse<u64>, usize)>,
    /// The largest total that the best connector of an expanded problem has had.
    reach: f64,
    /// How often it has asked for a revision rather than go past that reach.
    hesitations: u32,
}

impl Reserve {
    fn new(root: f64) -> Self {
        Self { totals: vec![root], leaves: BinaryHeap::new(), reach: root, hesitations: 0 }
    }

    fn add_children<P: AndOrProblem>(&mut self, graph: &Explicit<P>, estimates: &Estimates<P>, vertex: usize) {
        let (rest, mut least) = ((self.totals[vertex] - estimates.value(vertex).to_f64()).max(0.0), f64::INFINITY);
        for connector in graph.connectors_of(vertex) {
            let total = rest + estimates.through(graph, connector).to_f64();
            least = least.min(total);
            for child in graph.children(connector) {
                if child == self.totals.len() {
                    self.totals.push(total);
                    self.leaves.extend((!graph.is_settled(child)).then_some((Reverse(total.to_bits()), child)));
                }
            }
        }
        self.reach = if least.is_finite() { self.reach.max(least) } else { self.reach };
    }

    fn next_leaf<P: AndOrProblem>(&mut self, graph: &Explicit<P>) -> Option<usize> {
        while self.leaves.peek().is_some_and(|&(_, leaf)| graph.vertices[leaf].label != Label::Leaf) {
            self.leaves.pop();
        }
        let &(_, leaf) = self.leaves.peek()?;
        // The heuristic may rule this leaf out, and a revision would tell. A few of those are always affordable.
        if self.totals[leaf] > self.reach && self.hesitations < graph.size().ilog2() / 2 {
            self.hesitations += 1;
            return None;
        }
        Some(leaf)
    }
}
