//! Diagrams of searches, with the solution marked.

use std::collections::{HashMap, HashSet};

use super::{Diagram, Form, Layout, Link, MOST_IN_DOT, Node, Tone};
use crate::problems::Shown;
use crate::problems::graph::Graph;
use crate::problems::rules::Rules;
use crate::report::revisions::AndOrTrace;
use crate::report::table::decimal;
use crate::search::{AndOrProblem, Bound, Cost, Observer, Problem, Reached};

const PATH_KEY: &str = "Thick orange: the path. Blue: expanded. Double ring: a goal.";

/// The tree that a search has grown, up to just past what can be drawn.
pub(crate) struct Explored<P: Problem> {
    states: Vec<Generated<P>>,
    numbers: HashMap<P::State, usize>,
    expansions: usize,
}

struct Generated<P: Problem> {
    state: P::State,
    parent: Option<usize>,
    g: P::Cost,
    /// Its place in the order of expansion, from 1.
    turn: Option<usize>,
}

impl<P: Problem> Explored<P> {
    pub(crate) fn new() -> Self {
        Self { states: Vec::new(), numbers: HashMap::new(), expansions: 0 }
    }

    fn was_expanded(&self, state: &P::State) -> bool {
        self.numbers.get(state).is_some_and(|&number| self.states[number].turn.is_some())
    }
}

impl<P: Problem> Observer<P> for Explored<P> {
    fn opened(&mut self, Reached { state, parent, g, .. }: Reached<P>) {
        if self.states.len() <= MOST_IN_DOT {
            let parent = parent.and_then(|parent| self.numbers.get(parent).copied());
            let number = *self.numbers.entry(state.clone()).or_insert(self.states.len());
            match self.states.get_mut(number) {
                Some(known) => (known.parent, known.g) = (parent, g),
                None => self.states.push(Generated { state: state.clone(), parent, g, turn: None }),
            }
        }
    }

    fn selected(&mut self, state: &P::State) {
        self.expansions += 1;
        self.numbers.get(state).into_iter().for_each(|&number| self.states[number].turn = Some(self.expansions));
    }

    fn deepened(&mut self, _: Bound<P::Cost>) {
        *self = Self::new();
    }
}

impl<P: Shown> Explored<P> {
    /// The states that the search generated, each under its parent.
    pub(crate) fn diagram(&self, problem: &P, path: &[P::State], title: String) -> Diagram {
        let on_path: HashMap<_, _> =
            path.windows(2).map(|step| (&step[1], self.numbers.get(&step[0]).copied())).collect();
        let mut children = vec![Vec::new(); self.states.len()];
        for (number, Generated { state, parent, .. }) in self.states.iter().enumerate().skip(1) {
            on_path.get(state).unwrap_or(parent).iter().for_each(|&parent| children[parent].push(number));
        }
        let key = format!("{PATH_KEY} #: the order of expansion.");
        let mut diagram = Diagram { title, key, layout: Layout::Tree, ..Diagram::default() };
        let mut stack = Vec::from_iter((!self.states.is_empty()).then_some((0, None)));
        while let Some((number, from)) = stack.pop() {
            let (Generated { state, g, turn, .. }, to) = (&self.states[number], diagram.nodes.len());
            let (marked, h) = (on_path.contains_key(state) || path.first() == Some(state), problem.heuristic(state));
            let [g, h, f] = [*g, h, g.plus(h)].map(|cost| decimal(problem.amount(cost)));
            let turn = turn.map(|turn| format!("#{turn}"));
            let mut node = state_node(problem, state, Tone::of(marked, turn.is_some()));
            node.notes = vec![format!("g {g}  h {h}"), format!("f {f}")];
            match problem.board(state).filter(|rows| rows.len() <= 8) {
                Some(board) => (node.board, node.label) = (board, turn.unwrap_or_default()),
                None => node.notes.extend(turn),
            }
            diagram.nodes.push(node);
            diagram.links.extend(from.map(|from| Link { from, to, marked, ..Link::default() }));
            stack.extend(children[number].iter().rev().map(|&child| (child, Some(to))));
        }
        diagram
    }
}

fn state_node<P: Shown>(problem: &P, state: &P::State, tone: Tone) -> Node {
    let (form, h) =
        (if problem.is_goal(state) { Form::Double } else { Form::Round }, problem.amount(problem.heuristic(state)));
    let notes = Vec::from_iter((h > 0.0).then(|| format!("h = {}", decimal(h))));
    Node { label: problem.name(state), notes, form, tone, ..Node::default() }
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
        connector: None,
    });
    Diagram { title, key: PATH_KEY.into(), nodes, links: links.collect(), ..Diagram::default() }
}

/// The part of an AND/OR graph that the root can reach. `steps` are the problems and rules of the solution.
pub(crate) fn of_rules(rules: &Rules, trace: &AndOrTrace, steps: &[(u32, u32)], title: String) -> Diagram {
    let key = "An arc joins an AND. Thick orange: the solution. Blue: expanded. Double ring: a fact. h → revised cost.";
    let mut diagram = Diagram { title, key: key.into(), layout: Layout::Layers, ..Diagram::default() };
    let used: HashSet<u32> = steps.iter().map(|&(_, rule)| rule).collect();
    let needed: HashSet<u32> =
        steps.iter().flat_map(|(head, rule)| rules.body(*rule).iter().chain([head])).copied().collect();
    let (mut places, mut problems) = (HashMap::from([(rules.root(), 0)]), vec![rules.root()]);
    while let Some(&node) = problems.get(diagram.nodes.len()).filter(|_| diagram.nodes.len() <= MOST_IN_DOT) {
        let (from, h) = (diagram.nodes.len(), rules.amount(rules.own_cost(node).unwrap_or(rules.heuristic(&node))));
        let revised = trace.costs.get(&node).copied().filter(|&cost| cost > h);
        let mut notes = vec![
            [Some(h), revised]
                .into_iter()
                .flatten()
                .map(|cost| decimal(cost).replace("inf", "∞"))
                .collect::<Vec<_>>()
                .join(" → "),
        ];
        for &rule in rules.rules_of(node) {
            let (body, cost) = (rules.body(rule), decimal(rules.amount(rules.cost(rule))));
            let mut label = rules.label(rule).map_or(cost.clone(), |label| format!("{label}: {cost}"));
            notes.extend(body.is_empty().then(|| format!("solved at {label}")));
            for &child in body {
                let to = *places.entry(child).or_insert_with(|| {
                    problems.push(child);
                    problems.len() - 1
                });
                let (label, connector) = (std::mem::take(&mut label), (body.len() > 1).then_some(rule));
                diagram.links.push(Link { from, to, label, directed: true, marked: used.contains(&rule), connector });
            }
        }
        let form = if rules.is_solved(&node) { Form::Double } else { Form::Round };
        let tone = Tone::of(needed.contains(&node), trace.expanded.contains(&node));
        diagram.nodes.push(Node { label: rules.names().get(node).to_owned(), notes, form, tone, ..Node::default() });
    }
    part_crowded_ands(&mut diagram);
    diagram
}

/// Gives an AND a small node of its own where its arc might cross the branches of other rules.
fn part_crowded_ands(diagram: &mut Diagram) {
    let mut stems = Vec::new();
    for links in diagram.links.chunk_by_mut(|a, b| a.from == b.from) {
        if links.len() <= 3 || links.iter().all(|link| link.connector == links[0].connector) {
            continue;
        }
        for branches in links.chunk_by_mut(|a, b| a.connector == b.connector).filter(|and| and[0].connector.is_some()) {
            let (Link { from, marked, .. }, to) = (&branches[0], diagram.nodes.len());
            let stem = Link { from: *from, to, marked: *marked, directed: true, ..Link::default() };
            let notes = vec![std::mem::take(&mut branches[0].label)];
            diagram.nodes.push(Node {
                notes,
                form: Form::Square,
                tone: Tone::of(stem.marked, false),
                ..Node::default()
            });
            for branch in branches {
                branch.from = to;
            }
            stems.push(stem);
        }
    }
    diagram.links.extend(stems);
}
