//! AO*'s cost revision, in a form that is right on cycles and shared subproblems.
//!
//! Only the expanded problems and their ancestors through marks can change. They are settled from the cheapest up, as in
//! Knuth's generalisation of Dijkstra's algorithm: a connector counts once all its subproblems are settled, so no
//! problem supports itself, and one that is never settled is unsolvable. An estimate never falls, because an earlier
//! one was a lower bound too. That is what keeps the marks outside the revision right under an inconsistent heuristic.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::explicit::{Explicit, Label};
use super::{AndOrObserver, AndOrProblem};
use crate::search::Cost;
use crate::search::cost::sealed::Ranked;

/// The estimated cost of each problem.
pub(super) struct Estimates<P: AndOrProblem> {
    values: Vec<P::Cost>,
    /// Which problems are under revision and not yet settled.
    pending: Vec<bool>,
    /// For each of those, its best connector so far.
    offers: Vec<Option<Offer<P::Cost>>>,
    /// For each of their connectors, how many subproblems are pending.
    waiting: Vec<u32>,
    queue: BinaryHeap<Reverse<(u64, usize)>>,
}

#[derive(Clone, Copy)]
struct Offer<C> {
    cost: C,
    solved: bool,
    connector: u32,
}

impl<P: AndOrProblem> Estimates<P> {
    pub(super) fn new(graph: &Explicit<P>) -> Self {
        let mut estimates = Self {
            values: Vec::new(),
            pending: Vec::new(),
            offers: Vec::new(),
            waiting: Vec::new(),
            queue: BinaryHeap::new(),
        };
        estimates.cover(graph);
        estimates
    }

    /// Gives each new problem its heuristic.
    pub(super) fn cover(&mut self, graph: &Explicit<P>) {
        let first =
            |vertex| if graph.is_settled(vertex) { P::Cost::ZERO } else { graph.problem.heuristic(graph.node(vertex)) };
        self.values.extend((self.values.len()..graph.vertices.len()).map(first));
        self.pending.resize(graph.vertices.len(), false);
        self.offers.resize(graph.vertices.len(), None);
        self.waiting.resize(graph.connectors.len(), 0);
    }

    pub(super) fn value(&self, vertex: usize) -> P::Cost {
        self.values[vertex]
    }

    /// The estimated cost of a connector with its subproblems.
    pub(super) fn through(&self, graph: &Explicit<P>, connector: usize) -> P::Cost {
        graph.children(connector).fold(graph.connectors[connector].cost, |sum, child| sum.plus(self.values[child]))
    }

    /// Revises after the problems `changed` were expanded, and returns how many steps that took.
    pub(super) fn revise(
        &mut self,
        graph: &mut Explicit<P>,
        mut changed: Vec<usize>,
        observer: &mut impl AndOrObserver<P>,
    ) -> i64 {
        let mut work = self.add_marked_ancestors(graph, &mut changed);
        for &vertex in &changed {
            for connector in graph.connectors_of(vertex) {
                work += 1 + graph.children(connector).len();
                self.waiting[connector] = graph.children(connector).filter(|&child| self.pending[child]).count() as u32;
                self.offer(graph, connector);
            }
        }

        while let Some(Reverse((_, vertex))) = self.queue.pop() {
            let Some(Offer { cost, solved, connector }) = self.offers[vertex].take() else { continue };
            let (old, old_mark) = (self.values[vertex], graph.vertices[vertex].mark.replace(connector));
            self.values[vertex] = if cost > old { cost } else { old };
            self.pending[vertex] = false;
            graph.vertices[vertex].label = if solved { Label::Solved } else { Label::Expanded };
            if cost > old || solved || old_mark != Some(connector) {
                observer.revised(graph.revision(vertex, Some((old, self.values[vertex]))));
            }
            for (connector, head) in graph.uses(vertex) {
                if self.pending[head] {
                    self.waiting[connector] -= 1;
                    self.offer(graph, connector);
                }
            }
        }

        for vertex in changed {
            if std::mem::take(&mut self.pending[vertex]) {
                (graph.vertices[vertex].label, graph.vertices[vertex].mark) = (Label::Unsolvable, None);
                observer.revised(graph.revision(vertex, None));
            }
        }
        work as i64
    }

    /// Makes these problems pending, and adds all whose marks lead to them. Returns the steps taken.
    fn add_marked_ancestors(&mut self, graph: &Explicit<P>, changed: &mut Vec<usize>) -> usize {
        for &vertex in &*changed {
            self.pending[vertex] = true;
        }
        let (mut done, mut work) = (0, 0);
        while let Some(&vertex) = changed.get(done) {
            for (connector, head) in graph.uses(vertex) {
                work += 1;
                if graph.vertices[head].mark == Some(connector as u32)
                    && !std::mem::replace(&mut self.pending[head], true)
                {
                    changed.push(head);
                }
            }
            done += 1;
        }
        work
    }

    /// Lets a connector bid for its head, if its subproblems are settled. Ties go to a solved one, then to the first.
    fn offer(&mut self, graph: &Explicit<P>, connector: usize) {
        let labels = || graph.children(connector).map(|child| graph.vertices[child].label);
        if self.waiting[connector] > 0 || labels().any(|label| label == Label::Unsolvable) {
            return;
        }
        let (cost, solved) = (self.through(graph, connector), labels().all(|label| label == Label::Solved));
        let (head, offer) =
            (graph.connectors[connector].head as usize, Offer { cost, solved, connector: connector as u32 });
        let order = |offer: Offer<P::Cost>| (offer.cost.rank(), !offer.solved, offer.connector);
        if self.offers[head].is_none_or(|best| order(offer) < order(best)) {
            self.offers[head] = Some(offer);
            self.queue.push(Reverse((cost.rank().max(self.values[head].rank()), head)));
        }
    }
}
