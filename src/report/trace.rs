//! The course's tables of a search: open and closed after each expansion, or AO*'s revisions and marks.

use std::cmp::Reverse;

use serde::Serialize;

use super::table::{aligned, decimal};
use crate::problems::Shown;
use crate::problems::rules::Rules;
use crate::search::{Algorithm, AndOrObserver, Bound, Cost, Observer, Reached, Revision};

/// A trace stops after so many rows, or when open and closed have so many states.
const MOST_ROWS: usize = 200;
const MOST_STATES: usize = 1000;

fn cut_short() -> String {
    format!("The trace stops here, at its limit of {MOST_ROWS} rows or {MOST_STATES} states; the search went on.\n")
}

/// A state on the open or the closed list.
#[derive(Clone, Serialize)]
struct Item {
    state: String,
    g: f64,
    h: f64,
    f: f64,
    parent: Option<String>,
    #[serde(skip)]
    depth: usize,
    #[serde(skip)]
    is_goal: bool,
}

/// One expansion, with the lists after it. The first row of a round has no state, and its last may be the goal.
#[derive(Serialize)]
pub(crate) struct Row {
    state: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bound: Option<f64>,
    open: Vec<Item>,
    closed: Vec<Item>,
}

/// Watches a path search.
pub(crate) struct Trace<'a, P> {
    problem: &'a P,
    algorithm: Algorithm,
    pub rows: Vec<Row>,
    /// Oldest first. Rows are sorted only when they are shown.
    open: Vec<Item>,
    closed: Vec<Item>,
    current: Option<String>,
    bound: Option<f64>,
    pub is_cut: bool,
}

impl<'a, P: Shown> Trace<'a, P> {
    pub(crate) fn new(problem: &'a P, algorithm: Algorithm) -> Self {
        Self {
            problem,
            algorithm,
            rows: Vec::new(),
            open: Vec::new(),
            closed: Vec::new(),
            current: None,
            bound: None,
            is_cut: false,
        }
    }

    /// Ends the row of the state that was selected last.
    pub(crate) fn end_row(&mut self) {
        if self.is_cut || self.open.len() + self.closed.len() == 0 {
            return;
        }
        let mut open = self.open.clone();
        let (bits, shallowest) = (f64::to_bits, open.iter().map(|item| item.depth).min().unwrap_or(0));
        match self.algorithm {
            Algorithm::BreadthFirst => (),
            Algorithm::Lead(lead) => {
                open.sort_by_key(|item| ((item.depth - shallowest).saturating_sub(lead), Reverse(item.depth)));
            }
            Algorithm::DepthFirst | Algorithm::IterativeDeepening | Algorithm::IdaStar => {
                open.sort_by_key(|item| Reverse(item.depth));
            }
            Algorithm::Dijkstra | Algorithm::Greedy | Algorithm::AStar | Algorithm::AStarB => {
                open.sort_by_key(|item| (bits(item.f), Reverse(bits(item.g)), !item.is_goal));
            }
        }
        self.rows.push(Row { state: self.current.take(), bound: self.bound.take(), open, closed: self.closed.clone() });
        self.is_cut = self.rows.len() >= MOST_ROWS;
    }

    pub(crate) fn table(&self) -> String {
        let informed =
            matches!(self.algorithm, Algorithm::Greedy | Algorithm::AStar | Algorithm::AStarB | Algorithm::IdaStar);
        let item = |item: &Item| {
            let numbers = [item.g, item.h, item.f].map(decimal);
            format!(
                "{}({}, {})",
                item.state,
                numbers[..if informed { 3 } else { 1 }].join(", "),
                item.parent.as_deref().unwrap_or("-")
            )
        };
        let list = |items: &[Item]| items.iter().map(item).collect::<Vec<_>>().join(" ");
        let form = if informed { "state(g, h, f, parent)" } else { "state(g, parent)" };
        let mut rows = vec![vec!["expand".to_owned(), format!("open: {form}"), "closed".to_owned()]];
        rows.extend(self.rows.iter().map(|row| {
            let start = row.bound.map_or("(start)".to_owned(), |bound| format!("(bound {})", decimal(bound)));
            vec![row.state.clone().unwrap_or(start), list(&row.open), list(&row.closed)]
        }));
        aligned(&rows, 3) + &if self.is_cut { cut_short() } else { String::new() }
    }
}

impl<P: Shown> Observer<P> for Trace<'_, P> {
    fn opened(&mut self, Reached { state, g, h, parent }: Reached<P>) {
        self.is_cut |= self.open.len() + self.closed.len() >= MOST_STATES;
        if self.is_cut {
            return;
        }
        let f = if self.algorithm == Algorithm::Greedy { h } else { g.plus(h) };
        let [g, h, f] = [g, h, f].map(|cost| self.problem.amount(cost));
        let (name, parent) = (self.problem.name(state), parent.map(|parent| self.problem.name(parent)));
        let depth = parent.as_ref().and(self.closed.last()).map_or(0, |expanding| expanding.depth + 1);
        let item = Item { state: name, g, h, f, parent, depth, is_goal: self.problem.is_goal(state) };
        self.closed.retain(|other| other.state != item.state);
        let keeps_copies = matches!(
            self.algorithm,
            Algorithm::DepthFirst | Algorithm::Lead(_) | Algorithm::IterativeDeepening | Algorithm::IdaStar
        );
        match self.open.iter_mut().find(|other| !keeps_copies && other.state == item.state) {
            Some(older) => *older = item,
            None => self.open.push(item),
        }
    }

    fn selected(&mut self, state: &P::State) {
        self.end_row();
        if self.is_cut {
            return;
        }
        // Of several copies, it is the one that stands first in the row just ended.
        let name = self.problem.name(state);
        let Some(item) = self.rows.last().and_then(|row| row.open.iter().find(|item| item.state == name)).cloned()
        else {
            return;
        };
        if matches!(self.algorithm, Algorithm::IterativeDeepening | Algorithm::IdaStar) {
            // These remember only their path.
            self.closed.truncate(item.depth);
            let copy = self.open.iter().position(|other| other.state == name && other.depth == item.depth);
            copy.map(|copy| self.open.remove(copy));
        } else {
            self.open.retain(|other| other.state != name);
        }
        self.closed.push(item);
        self.current = Some(name);
    }

    fn deepened(&mut self, bound: Bound<P::Cost>) {
        self.end_row();
        (self.open, self.closed) = Default::default();
        self.bound = match bound {
            Bound::None => None,
            Bound::Depth(depth) => Some(depth as f64),
            Bound::Cost(cost) => Some(self.problem.amount(cost)),
        };
    }
}

/// Watches an AND/OR search.
pub(crate) struct AndOrTrace<'a> {
    rules: &'a Rules,
    pub steps: Vec<Step>,
    pub expanded: std::collections::HashSet<u32>,
    pub is_cut: bool,
}

#[derive(Serialize)]
pub(crate) struct Step {
    node: String,
    revised: Vec<Revised>,
}

#[derive(Serialize)]
struct Revised {
    node: String,
    /// Before and after.
    cost: Option<[f64; 2]>,
    mark: Option<String>,
    solved: bool,
}

impl<'a> AndOrTrace<'a> {
    pub(crate) fn new(rules: &'a Rules) -> Self {
        Self { rules, steps: Vec::new(), expanded: std::collections::HashSet::new(), is_cut: false }
    }

    pub(crate) fn table(&self) -> String {
        let mut rows = vec![["expand", "revise", "cost", "mark", ""].map(String::from).to_vec()];
        for step in &self.steps {
            let first = rows.len();
            rows.extend(step.revised.iter().map(|revised| {
                let cost = revised.cost.map_or(String::new(), |[old, new]| {
                    if old < new { format!("{} → {}", decimal(old), decimal(new)) } else { decimal(new) }
                });
                let label =
                    if revised.mark.is_none() { "unsolvable" } else { ["", "solved"][usize::from(revised.solved)] };
                vec![
                    String::new(),
                    revised.node.clone(),
                    cost,
                    revised.mark.clone().unwrap_or_default(),
                    label.to_owned(),
                ]
            }));
            rows.resize(rows.len().max(first + 1), vec![String::new()]);
            rows[first][0].clone_from(&step.node);
        }
        aligned(&rows, 5) + &if self.is_cut { cut_short() } else { String::new() }
    }
}

impl AndOrObserver<Rules> for AndOrTrace<'_> {
    fn expanded(&mut self, &node: &u32) {
        self.expanded.insert(node);
        self.is_cut |= self.steps.len() >= MOST_ROWS;
        if !self.is_cut {
            self.steps.push(Step { node: self.rules.names().get(node).to_owned(), revised: Vec::new() });
        }
    }

    fn revised(&mut self, Revision { node, costs, mark, solved }: Revision<Rules>) {
        if let Some(step) = self.steps.last_mut().filter(|_| !self.is_cut) {
            let cost = costs.map(|(old, new)| [old, new].map(|cost| self.rules.amount(cost)));
            step.revised.push(Revised {
                node: self.rules.names().get(*node).to_owned(),
                cost,
                mark: mark.map(|&rule| self.rules.rule_name(rule)),
                solved,
            });
            self.is_cut = step.revised.len() >= MOST_STATES;
        }
    }
}
