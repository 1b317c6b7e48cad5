//! An explicit graph with a start, goals and a heuristic.

mod csv;
mod dimacs;
#[cfg(feature = "cli")]
mod dot;
mod json;
mod matrix;
mod plain;
mod properties;
mod statements;

use super::Shown;
use super::written::{Groups, Names, make_whole};
use crate::error::excerpt;
use crate::search::Problem;
use crate::text::Text;
use crate::{Error, Result};

/// One line of a graph file.
#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub from: u32,
    pub to: u32,
    pub two_way: bool,
}

/// What a reader finds in a file.
#[derive(Default)]
struct Draft {
    names: Names,
    edges: Vec<Edge>,
    costs: Vec<f64>,
    /// It may be shorter than the list of names.
    h: Vec<f64>,
    /// The name, and the place of its line.
    start: Option<(String, String)>,
    goals: Vec<u32>,
    /// Nodes 1 to this exist even without an arc.
    numbered: u64,
    /// Whether the format leaves open if its rows go both ways.
    assumes_one_way: bool,
    /// What was assumed or left out.
    notes: Vec<String>,
}

impl Draft {
    fn add(&mut self, from: &str, to: &str, cost: f64, two_way: bool) {
        self.edges.push(Edge { from: self.names.number(from), to: self.names.number(to), two_way });
        self.costs.push(cost);
    }

    fn set_h(&mut self, name: &str, h: f64) {
        let node = self.names.number(name) as usize;
        self.h.resize(self.names.len(), 0.0);
        self.h[node] = h;
    }

    /// Reads whichever format the text is in.
    fn read(text: &Text) -> Result<Self> {
        #[cfg(feature = "cli")]
        if dot::is_meant(text) {
            return dot::read(text);
        }
        if let Some(matrix) = matrix::read_nested(text) {
            matrix
        } else if json::is_meant(text) {
            json::read(text)
        } else if dimacs::is_meant(text) {
            dimacs::read(text)
        } else if statements::is_meant(text) {
            statements::read(text)
        } else if let Some(matrix) = matrix::read(text) {
            matrix
        } else if csv::is_meant(text) {
            csv::read(text)
        } else {
            plain::read(text)
        }
    }

    /// Notes what users often mean otherwise.
    fn note_doubts(&mut self, two_way: bool) {
        let mut has_edge = vec![false; self.names.len()];
        self.edges.iter().flat_map(|edge| [edge.from, edge.to]).for_each(|node| has_edge[node as usize] = true);
        for node in
            (0..self.h.len() as u32).filter(|&node| self.h[node as usize] > 0.0 && !has_edge[node as usize]).take(5)
        {
            let fix =
                self.names.nearest(node).map_or(String::new(), |near| format!("; did you mean `{}`?", excerpt(near)));
            self.notes.push(format!("`{}` has an h, but no edge{fix}", excerpt(self.names.get(node))));
        }
        for node in ["h", "H", "heuristic"].into_iter().filter_map(|name| self.names.find(name)) {
            let edges = self.edges.iter().filter(|edge| edge.from == node || edge.to == node).count();
            if edges + 2 >= self.names.len().max(4) {
                let name = self.names.get(node);
                self.notes.push(format!(
                    "`{name}` is read as a node; for a heuristic, write lines such as `edge A B 4` and `h A 3`, or \
                     {{\"graph\": …, \"h\": …}}"
                ));
            }
        }
        let lacks_reverse = |edge: &Edge| {
            !edge.two_way && !self.edges.iter().any(|other| (other.from, other.to) == (edge.to, edge.from))
        };
        if self.assumes_one_way && !two_way && self.edges.iter().take(20).any(lacks_reverse) {
            self.notes.push("each arc is read as one way; --two-way lets it go both ways".to_owned());
        }
    }

    fn node(&mut self, what: &str, name: &str) -> Result<u32> {
        match name.trim().parse::<u64>() {
            Ok(number) if (1..=self.numbered).contains(&number) => Ok(self.names.number(&number.to_string())),
            _ if self.numbered > 0 => {
                Err(Error::input(format!("unknown {what} `{name}`; the nodes are 1 to {}", self.numbered)))
            }
            _ => self.names.known(what, name.trim()),
        }
    }
}

/// What the command line adds to a file.
#[derive(Clone, Copy, Default)]
pub(crate) struct Query<'a> {
    pub from: Option<&'a str>,
    pub to: Option<&'a str>,
    /// Whether every arc also goes the other way.
    pub two_way: bool,
}

pub(crate) struct Graph {
    pub names: Names,
    pub edges: Vec<Edge>,
    pub costs: Vec<f64>,
    pub h: Vec<f64>,
    pub start: u32,
    goals: Vec<bool>,
    /// For each node, its ways out, in the order of the file. Way 2n is edge n, and way 2n + 1 is its reverse.
    ways: Groups,
    /// Costs and heuristics are stored as multiples of 1 / unit.
    unit: f64,
    /// What was assumed or left out in reading it.
    pub notes: Vec<String>,
}

impl Graph {
    pub(crate) fn read(text: &Text, query: Query) -> Result<Self> {
        let mut draft = Draft::read(text)?;
        let missing =
            |what, option| Error::input(format!("the graph has no {what}; name one with {option} NODE")).at(&text.name);
        if let Some(to) = query.to {
            draft.goals = vec![draft.node("goal", to).map_err(|error| error.at(&text.name))?];
        }
        let start = query.from.map(|from| (from.to_owned(), text.name.clone())).or(draft.start.take());
        let (start, place) = start.ok_or_else(|| missing("start", "--from"))?;
        let start = draft.node("start", &start).map_err(|error| error.at(place))?;
        if draft.goals.is_empty() {
            return Err(missing("goal", "--to"));
        }

        draft.note_doubts(query.two_way);
        let Draft { names, mut edges, mut costs, mut h, notes, .. } = draft;
        let mut goals = vec![false; names.len()];
        draft.goals.iter().for_each(|&goal| goals[goal as usize] = true);
        for edge in &mut edges {
            edge.two_way |= query.two_way;
        }
        h.resize(names.len(), 0.0);
        let unit = make_whole(&mut [&mut costs, &mut h]);
        Ok(Self { ways: Self::ways(&edges, names.len(), false), names, edges, costs, h, start, goals, unit, notes })
    }

    /// The ways out of each node, or those into it.
    fn ways(edges: &[Edge], nodes: usize, inwards: bool) -> Groups {
        // The reverse of a one-way edge belongs to a node that does not exist.
        let owners = edges.iter().flat_map(|edge| {
            let (near, far) = if inwards { (edge.to, edge.from) } else { (edge.from, edge.to) };
            [near, if edge.two_way && near != far { far } else { nodes as u32 }]
        });
        Groups::new(nodes + 1, owners)
    }

    /// The node at the other end of each of a node's ways, and the cost.
    #[inline]
    fn neighbours<'a>(&'a self, ways: &'a Groups, node: u32) -> impl Iterator<Item = (u32, f64)> + 'a {
        ways.of(node)
            .iter()
            .map(|&way| way as usize / 2)
            .map(move |edge| (self.edges[edge].from ^ self.edges[edge].to ^ node, self.costs[edge]))
    }
}

impl Problem for Graph {
    type State = u32;
    type Cost = f64;

    fn start(&self) -> u32 {
        self.start
    }

    fn is_goal(&self, &node: &u32) -> bool {
        self.goals[node as usize]
    }

    #[inline]
    fn successors(&self, &node: &u32, mut visit: impl FnMut(u32, f64)) {
        self.neighbours(&self.ways, node).for_each(|(next, cost)| visit(next, cost));
    }

    fn heuristic(&self, &node: &u32) -> f64 {
        self.h[node as usize]
    }

    fn index(&self, &node: &u32) -> Option<usize> {
        Some(node as usize)
    }
}

impl Shown for Graph {
    fn name(&self, &node: &u32) -> String {
        self.names.get(node).to_owned()
    }

    fn amount(&self, cost: f64) -> f64 {
        cost / self.unit
    }

    fn why_unsolvable(&self) -> String {
        let both_ways: Vec<Edge> = self.edges.iter().map(|&edge| Edge { two_way: true, ..edge }).collect();
        let (ways, mut open, mut seen) =
            (Self::ways(&both_ways, self.names.len(), false), vec![self.start], vec![false; self.names.len()]);
        while let Some(node) = open.pop() {
            if self.is_goal(&node) {
                return "Every way to the goal goes against an arc; --two-way lets arcs go both ways.".to_owned();
            }
            open.extend(
                self.neighbours(&ways, node)
                    .map(|(next, _)| next)
                    .filter(|&next| !std::mem::replace(&mut seen[next as usize], true)),
            );
        }
        format!(
            "No edges join {} to a goal, in either direction; check how the names are spelt.",
            excerpt(self.names.get(self.start))
        )
    }
}
