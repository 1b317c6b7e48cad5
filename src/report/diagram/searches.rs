//! Diagrams of searches, with the solution marked.

use std::collections::{HashMap, HashSet};

use super::{Diagram, Form, Link, MOST_IN_DOT, Node, Tone};
use crate::problems::Shown;
use crate::problems::graph::Graph;
use crate::problems::rules::Rules;
use crate::report::table::decimal;
use crate::search::{AndOrProblem, Bound, Observer, Problem, Reached};

const PATH_KEY: &str = "Thick orange: the path. Blue: expanded. Double ring: a goal.";

/// The tree that a search has grown, up to just past what can be drawn.
pub(crate) struct Explored<P: Problem> {
    /// Each state with its parent's number, and whether it has been expanded.
    states: Vec<(P::State, Option<usize>, bool)>,
    numbers: HashMap<P::State, usize>,
}

impl<P: Problem> Explored<P> {
    pub(crate) fn new() -> Self {
        Self { states: Vec::new(), numbers: HashMap::new() }
    }

    fn was_expanded(&self, state: &P::State) -> bool {
        self.numbers.get(state).is_some_and(|&number| self.states[number].2)
    }
}

impl<P: Problem> Observer<P> for Explored<P> {
    fn opened(&mut self, Reached { state, parent, .. }: Reached<P>) {
        if self.states.len() <= MOST_IN_DOT {
            let parent = parent.and_then(|parent| self.numbers.get(parent).copied());
            let number = *self.numbers.entry(state.clone()).or_insert(self.states.len());
            match self.states.get_mut(number) {
                Some(known) => known.1 = parent,
                None => self.states.push((state.clone(), parent, false)),
            }
        }
    }

    fn selected(&mut self, state: &P::State) {
        self.numbers.get(state).into_iter().for_each(|&number| self.states[number].2 = true);
    }

    fn deepened(&mut self, _: Bound<P::Cost>) {
        *self = Self::new();
    }
}

impl<P: Shown> Explored<P> {
    /// The states that the search generated, each under its parent.
    pub(crate) fn diagram(&self, problem: &P, path: &[P::State], title: String) -> Diagram {
        let parents_on_path: HashMap<_, _> =
            path.windows(2).map(|step| (&step[1], self.numbers.get(&step[0]).copied())).collect();
        let mut diagram = Diagram { title, key: PATH_KEY.into(), downwards: true, ..Diagram::default() };
        for (to, (state, parent, expanded)) in self.states.iter().enumerate() {
            let marked = parents_on_path.contains_key(state) || path.first() == Some(state);
            diagram.nodes.push(state_node(problem, state, Tone::of(marked, *expanded)));
            let parent = parents_on_path.get(state).unwrap_or(parent);
            diagram.links.extend(parent.map(|from| Link { from, to, label: String::new(), directed: true, marked }));
        }
        diagram
    }
}

fn state_node<P: Shown>(problem: &P, state: &P::State, tone: Tone) -> Node {
    let form = if problem.is_goal(state) { Form::Double } else { Form::Round };
    Node { label: problem.name(state), note: estimate(problem.amount(problem.heuristic(state))), form, tone }
}

fn estimate(h: f64) -> String {
    if h > 0.0 { format!("h = {}", decimal(h)) } else { String::new() }
}

/// The whole of an explicit graph.
pub(crate) fn of_graph(graph: &Graph, explored: &Explored<Graph>, path: &[u32], title: String) -> Diagram {
    let on_path: HashSet<u32> = path.iter().copied().collect();
    let node = |node| state_node(graph, &node, Tone::of(on_path.contains(&node), explored.was_expanded(&node)));
    let nodes = (0..graph.names.len() as u32).take(MOST_IN_DOT + 1).map(node).collect();

    // Of parallel edges, a step of the path takes the cheapest.
    let mut steps: HashMap<(u32, u32), Option<usize>> =
        path.windows(2).map(|step| ((step[0], step[1]), None)).collect();
    for (number, edge) in graph.edges.iter().enumerate() {
        for way in [Some((edge.from, edge.to)), edge.two_way.then_some((edge.to, edge.from))].into_iter().flatten() {
            if let Some(taken) =
                steps.get_mut(&way).filter(|taken| taken.is_none_or(|other| graph.costs[number] < graph.costs[other]))
            {
                *taken = Some(number);
            }
        }
    }
    let taken: HashSet<usize> = steps.into_values().flatten().collect();
    let links = graph.edges.iter().enumerate().take(MOST_IN_DOT).map(|(number, edge)| Link {
        from: edge.from as usize,
        to: edge.to as usize,
        label: decimal(graph.amount(graph.costs[number])),
        directed: !edge.two_way,
        marked: taken.contains(&number),
    });
    Diagram { title, key: PATH_KEY.into(), nodes, links: links.collect(), ..Diagram::default() }
}

/// The part of an AND/OR graph that the root can reach. `steps` are the problems and rules of the solution.
pub(crate) fn of_rules(rules: &Rules, expanded: &HashSet<u32>, steps: &[(u32, u32)], title: String) -> Diagram {
    let key =
        "A box is a rule, which needs all its arrows. Thick orange: the solution. Blue: expanded. Double ring: a fact.";
    let mut diagram = Diagram { title, key: key.into(), downwards: true, ..Diagram::default() };
    let used: HashSet<u32> = steps.iter().map(|&(_, rule)| rule).collect();
    let needed: HashSet<u32> =
        steps.iter().flat_map(|(head, rule)| rules.body(*rule).iter().chain([head])).copied().collect();
    let (mut places, mut problems) = (HashMap::new(), Vec::new());
    let mut place = |diagram: &mut Diagram, problems: &mut Vec<(u32, usize)>, node: u32| {
        *places.entry(node).or_insert_with(|| {
            problems.push((node, diagram.nodes.len()));
            diagram.nodes.push(Node {
                label: rules.names().get(node).to_owned(),
                note: estimate(rules.amount(rules.heuristic(&node))),
                form: if rules.is_solved(&node) { Form::Double } else { Form::Round },
                tone: Tone::of(needed.contains(&node), expanded.contains(&node)),
            });
            diagram.nodes.len() - 1
        })
    };
    place(&mut diagram, &mut problems, rules.root());
    let mut done = 0;
    while let Some(&(node, from)) = problems.get(done).filter(|_| diagram.nodes.len() <= MOST_IN_DOT) {
        rules.connectors(&node, |rule, cost, body| {
            let (marked, square, cost) = (used.contains(&rule), diagram.nodes.len(), decimal(rules.amount(cost)));
            let label = rules.label(rule).map_or(cost.clone(), |label| format!("{label}: {cost}"));
            diagram.nodes.push(Node { label, note: String::new(), form: Form::Square, tone: Tone::of(marked, false) });
            diagram.links.push(Link { from, to: square, label: String::new(), directed: false, marked });
            for &child in body {
                let to = place(&mut diagram, &mut problems, child);
                diagram.links.push(Link { from: square, to, label: String::new(), directed: true, marked });
            }
        });
        done += 1;
    }
    diagram
}
