//! The course's table of AO*: each expansion, and the revisions that it causes, with their arithmetic.

use std::collections::{HashMap, HashSet};

use serde::Serialize;

use super::table::{Format, decimal, wrapped};
use super::trace::{MOST_ROWS, MOST_STATES, cut_short};
use crate::problems::rules::Rules;
use crate::search::{AndOrObserver, AndOrProblem, Revision};

/// Of a problem with more rules, only the marked one is worked out.
const MOST_RULES: usize = 8;

/// Watches an AND/OR search.
pub(crate) struct AndOrTrace<'a> {
    rules: &'a Rules,
    pub steps: Vec<Step>,
    pub expanded: HashSet<u32>,
    /// The latest estimate of each problem that has been revised.
    pub costs: HashMap<u32, f64>,
    pub is_cut: bool,
    /// The revisions since the last expansion.
    pending: Vec<Revised>,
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
    /// For each of its rules, as in `2 + b(5) + c(9) = 16`.
    sums: Vec<String>,
    #[serde(skip)]
    number: u32,
    #[serde(skip)]
    rule: Option<u32>,
}

impl<'a> AndOrTrace<'a> {
    pub(crate) fn new(rules: &'a Rules) -> Self {
        Self {
            rules,
            steps: Vec::new(),
            expanded: HashSet::new(),
            costs: HashMap::new(),
            is_cut: false,
            pending: Vec::new(),
        }
    }

    /// Ends the step of the last expansion. The search settles problems from the cheapest up, and a reader wants each
    /// after the subproblems that changed it.
    pub(crate) fn end_step(&mut self) {
        let mut left: HashMap<u32, Revised> = HashMap::new();
        let mut stack: Vec<(u32, Option<Revised>)> =
            self.pending.iter().rev().map(|revised| (revised.number, None)).collect();
        left.extend(self.pending.drain(..).map(|revised| (revised.number, revised)));
        while let Some((node, entered)) = stack.pop() {
            if let Some(mut revised) = entered {
                revised.sums = self.sums(&revised);
                self.steps
                    .last_mut()
                    .into_iter()
                    .zip(Some(revised))
                    .for_each(|(step, revised)| step.revised.push(revised));
            } else if let Some(revised) = left.remove(&node) {
                stack.push((node, Some(revised)));
                let below = self.rules.rules_of(node).iter().flat_map(|&rule| self.rules.body(rule));
                stack.extend(below.filter(|child| left.contains_key(child)).map(|&child| (child, None)));
            }
        }
    }

    fn estimate(&self, node: u32) -> f64 {
        let first = || self.rules.amount(self.rules.own_cost(node).unwrap_or(self.rules.heuristic(&node)));
        self.costs.get(&node).copied().unwrap_or_else(first)
    }

    fn sums(&self, revised: &Revised) -> Vec<String> {
        let (rules, own) = (self.rules, self.rules.rules_of(revised.number));
        let sum = |&rule: &u32| {
            let cost = rules.amount(rules.cost(rule));
            let terms = rules
                .body(rule)
                .iter()
                .map(|&child| format!("{}({})", rules.names().get(child), shown(self.estimate(child))));
            let total = rules.body(rule).iter().fold(cost, |sum, &child| sum + self.estimate(child));
            let label = rules.label(rule).map_or(String::new(), |label| format!("{label}: "));
            let mark = if revised.rule == Some(rule) { "  ← marked" } else { "" };
            format!(
                "{label}{} = {}{mark}",
                [decimal(cost)].into_iter().chain(terms).collect::<Vec<_>>().join(" + "),
                shown(total)
            )
        };
        let is_shown =
            |&&rule: &&u32| revised.cost.is_some() && (own.len() <= MOST_RULES || revised.rule == Some(rule));
        own.iter().filter(is_shown).map(sum).collect()
    }

    /// As text, no line is wider than `width`.
    pub(crate) fn table(&self, format: Format, width: usize) -> String {
        let end = if self.is_cut && format != Format::Csv { format!("\n{}", cut_short()) } else { String::new() };
        if format == Format::Text {
            let step = |(number, step): (usize, &Step)| {
                let mut text = format!("Step {number}: expand {}\n", step.node);
                for revised in &step.revised {
                    text += &wrapped("  ", format!("{}: {}", revised.node, revised.change()).split(' '), width);
                    text.extend(revised.sums.iter().map(|sum| wrapped("      ", sum.split(' '), width)));
                }
                text
            };
            return (1..).zip(&self.steps).map(step).collect::<Vec<_>>().join("\n") + &end;
        }
        let mut rows = vec![["step", "expand", "revise", "result", "arithmetic"].map(String::from).to_vec()];
        for (number, step) in (1..).zip(&self.steps) {
            let cells =
                step.revised.iter().map(|revised| [revised.node.clone(), revised.change(), revised.sums.join("; ")]);
            let cells = cells.chain(step.revised.is_empty().then(Default::default));
            rows.extend(cells.map(|cells| [format!("{number}"), step.node.clone()].into_iter().chain(cells).collect()));
        }
        format.table(&rows) + &end
    }
}

fn shown(cost: f64) -> String {
    if cost.is_infinite() { "∞".to_owned() } else { decimal(cost) }
}

impl Revised {
    /// `5 → 7, solved`
    fn change(&self) -> String {
        let cost = self.cost.map(|[old, new]| {
            if old < new { format!("{} → {}", shown(old), shown(new)) } else { format!("stays {}", shown(new)) }
        });
        let label = match (&self.mark, self.solved, self.cost) {
            (None, ..) => Some("unsolvable".to_owned()),
            (Some(rule), true, None) => Some(format!("solved by {rule}")),
            (Some(_), true, Some(_)) => Some("solved".to_owned()),
            (Some(_), false, _) => None,
        };
        cost.into_iter().chain(label).collect::<Vec<_>>().join(", ")
    }
}

impl AndOrObserver<Rules> for AndOrTrace<'_> {
    fn expanded(&mut self, &node: &u32) {
        self.end_step();
        self.expanded.insert(node);
        self.is_cut |= self.steps.len() >= MOST_ROWS;
        if !self.is_cut {
            self.steps.push(Step { node: self.rules.names().get(node).to_owned(), revised: Vec::new() });
        }
    }

    fn revised(&mut self, Revision { node: &number, costs, mark, solved }: Revision<Rules>) {
        let cost = costs.map(|(old, new)| [old, new].map(|cost| self.rules.amount(cost)));
        self.costs
            .extend(cost.map(|[_, new]| new).or(mark.is_none().then_some(f64::INFINITY)).map(|new| (number, new)));
        if !self.is_cut {
            let (node, rule) = (self.rules.names().get(number).to_owned(), mark.copied());
            let mark = rule.map(|rule| self.rules.rule_name(rule));
            self.pending.push(Revised { node, cost, mark, solved, sums: Vec::new(), number, rule });
            self.is_cut = self.pending.len() >= MOST_STATES;
        }
    }
}
