//! The part of an AND/OR graph that a search has generated, with its marks.

use std::ops::Range;

use super::{AndOrProblem, Derivation, DerivationOf, Revision};
use crate::search::numbering::Numbering;
use crate::search::{Budget, Cost, SearchResult};

pub(super) const ROOT: usize = 0;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Label {
    /// Not yet expanded.
    Leaf,
    Expanded,
    Solved,
    Unsolvable,
}

pub(super) struct Vertex {
    pub label: Label,
    /// The chosen connector.
    pub mark: Option<u32>,
    connectors: Range<u32>,
    /// The latest arc that leads here.
    last_use: u32,
}

pub(super) struct Connector<P: AndOrProblem> {
    pub head: u32,
    pub cost: P::Cost,
    rule: P::Rule,
    arcs: Range<u32>,
}

/// From a connector to one subproblem.
struct Arc {
    connector: u32,
    child: u32,
    /// The arc before this one that leads to the same child.
    earlier_use: u32,
}

/// Problems and connectors are numbered in the order in which they appear.
pub(super) struct Explicit<'a, P: AndOrProblem> {
    pub problem: &'a P,
    numbering: Numbering<P::Node>,
    pub vertices: Vec<Vertex>,
    pub connectors: Vec<Connector<P>>,
    arcs: Vec<Arc>,
    expanded: u64,
}

impl<'a, P: AndOrProblem> Explicit<'a, P> {
    pub(super) fn new(problem: &'a P) -> Self {
        let mut graph = Self {
            problem,
            numbering: Numbering::new(),
            vertices: Vec::new(),
            connectors: Vec::new(),
            arcs: Vec::new(),
            expanded: 0,
        };
        graph.number(&problem.root());
        graph
    }

    fn number(&mut self, node: &P::Node) -> usize {
        let (number, is_new) = self.numbering.number(node, None);
        if is_new {
            let label = if self.problem.is_solved(self.node(number)) { Label::Solved } else { Label::Leaf };
            self.vertices.push(Vertex { label, mark: None, connectors: 0..0, last_use: NONE });
        }
        number
    }

    pub(super) fn node(&self, vertex: usize) -> &P::Node {
        &self.numbering.states()[vertex]
    }

    pub(super) fn size(&self) -> usize {
        self.vertices.len() + self.connectors.len() + self.arcs.len()
    }

    pub(super) fn can_expand(&self, budget: Budget) -> bool {
        self.expanded < budget.0 && self.size() < Numbering::<P::Node>::MOST
    }

    pub(super) fn expand(&mut self, vertex: usize) {
        let (first, node) = (self.connectors.len() as u32, self.node(vertex).clone());
        self.problem.connectors(&node, |rule, cost, children| {
            let (connector, first_arc) = (self.connectors.len() as u32, self.arcs.len() as u32);
            for child in children {
                let child = self.number(child);
                let earlier_use = std::mem::replace(&mut self.vertices[child].last_use, self.arcs.len() as u32);
                self.arcs.push(Arc { connector, child: child as u32, earlier_use });
            }
            self.connectors.push(Connector {
                head: vertex as u32,
                cost,
                rule,
                arcs: first_arc..self.arcs.len() as u32,
            });
        });
        self.vertices[vertex].connectors = first..self.connectors.len() as u32;
        self.vertices[vertex].label = Label::Expanded;
        self.expanded += 1;
    }

    pub(super) fn is_settled(&self, vertex: usize) -> bool {
        matches!(self.vertices[vertex].label, Label::Solved | Label::Unsolvable)
    }

    pub(super) fn connectors_of(&self, vertex: usize) -> Range<usize> {
        let Range { start, end } = self.vertices[vertex].connectors;
        start as usize..end as usize
    }

    pub(super) fn children(&self, connector: usize) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        self.connectors[connector].arcs.clone().map(|arc| self.arcs[arc as usize].child as usize)
    }

    /// The connectors that need a problem, once for each time that they need it, each with its head.
    pub(super) fn uses(&self, vertex: usize) -> impl Iterator<Item = (usize, usize)> {
        let arc = |index: u32| self.arcs.get(index as usize);
        let arcs = std::iter::successors(arc(self.vertices[vertex].last_use), move |used| arc(used.earlier_use));
        arcs.map(|arc| (arc.connector as usize, self.connectors[arc.connector as usize].head as usize))
    }

    pub(super) fn revision(&self, vertex: usize, costs: Option<(P::Cost, P::Cost)>) -> Revision<'_, P> {
        let Vertex { label, mark, .. } = self.vertices[vertex];
        let mark = mark.map(|connector| &self.connectors[connector as usize].rule);
        Revision { node: self.node(vertex), costs, mark, solved: label == Label::Solved }
    }

    /// What the marks lead to from the root, or `None` if they run in a circle.
    pub(super) fn derivation(&self) -> Option<DerivationOf<P>> {
        // A problem has an entry once it is entered, and a cost once it is left.
        let mut costs: hashbrown::HashMap<usize, Option<P::Cost>> = hashbrown::HashMap::new();
        let (mut steps, mut stack) = (Vec::new(), vec![(ROOT, false)]);
        while let Some((vertex, leaving)) = stack.pop() {
            match self.vertices[vertex].mark.map(|connector| connector as usize) {
                None => drop(costs.insert(vertex, Some(P::Cost::ZERO))),
                Some(connector) if leaving => {
                    let own = self.connectors[connector].cost;
                    let sum = self.children(connector).try_fold(own, |sum, child| Some(sum.plus(costs[&child]?)))?;
                    costs.insert(vertex, Some(sum));
                }
                Some(_) if costs.contains_key(&vertex) => (),
                Some(connector) => {
                    costs.insert(vertex, None);
                    steps.push((self.node(vertex).clone(), self.connectors[connector].rule.clone()));
                    stack.push((vertex, true));
                    stack.extend(self.children(connector).rev().map(|child| (child, false)));
                }
            }
        }
        Some(Derivation { steps, cost: costs[&ROOT]? })
    }

    pub(super) fn counts<Solution>(&self) -> SearchResult<Solution> {
        SearchResult { expanded: self.expanded, generated: 1 + self.arcs.len() as u64, ..SearchResult::new() }
    }

    /// The result of a search that has nothing left to do.
    pub(super) fn result(&self) -> SearchResult<DerivationOf<P>> {
        match (self.vertices[ROOT].label == Label::Solved).then(|| self.derivation()).flatten() {
            Some(derivation) => self.counts().solved(derivation),
            None => self.counts(),
        }
    }
}
