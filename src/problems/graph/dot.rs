//! Graphviz's DOT. An edge costs its `cost`, `label`, `weight` or `len`, and a node may have an `h`.

use graphviz_rust::dot_structures::{Attribute, Edge, EdgeTy, Graph, GraphAttributes, Id, Stmt, Vertex};

use super::Draft;
use crate::problems::written::{amount, estimate};
use crate::text::Text;
use crate::{Error, Result};

/// The parser recurses, and keeps the whole syntax in memory.
const DEEPEST: usize = 8;
const LARGEST: usize = 16 << 20;

pub(super) fn is_meant(text: &Text) -> bool {
    let is_opening = |line: &str| {
        let first = line.split([' ', '\t', '{']).next().unwrap_or(line).to_lowercase();
        ["graph", "digraph", "strict"].contains(&&*first)
            && !line.split('{').next().is_some_and(|head| head.contains('='))
    };
    text.lines().take(50).any(|(_, line)| is_opening(line.trim())) && text.content.trim_end().ends_with(['}', ';'])
}

pub(super) fn read(text: &Text) -> Result<Draft> {
    let depths = text.content.bytes().scan(0_usize, |depth, byte| {
        *depth = (*depth + usize::from(b"{<".contains(&byte))).saturating_sub(usize::from(b"}>".contains(&byte)));
        Some(*depth)
    });
    if text.content.len() > LARGEST || depths.max() > Some(DEEPEST) {
        return Err(
            Error::input(format!("the limits of a DOT file are 16 MiB and {DEEPEST} levels of nesting")).at(&text.name)
        );
    }
    let graph = graphviz_rust::parse(&text.content).map_err(|cause| {
        let line = cause.split_once("--> ").and_then(|(_, place)| place.split(':').next()?.parse().ok());
        Error::input("this is not valid DOT; write edges as in `graph { A -- B [label=4]; }`")
            .at(text.place(line.unwrap_or(1)))
    })?;
    let (statements, two_way) = match graph {
        Graph::Graph { stmts, .. } => (stmts, true),
        Graph::DiGraph { stmts, .. } => (stmts, false),
    };
    let mut draft = Draft::default();
    read_statements(&statements, two_way, Vec::new(), &mut draft).map(|()| draft).map_err(|error| error.at(&text.name))
}

fn name(id: &Id) -> String {
    let (Id::Html(text) | Id::Escaped(text) | Id::Plain(text) | Id::Anonymous(text)) = id;
    text.strip_prefix('"').and_then(|text| text.strip_suffix('"')).unwrap_or(text).replace("\\\"", "\"")
}

fn find(attributes: &[Attribute], key: &str) -> Option<String> {
    attributes.iter().rfind(|Attribute(other, _)| name(other) == key).map(|Attribute(_, value)| name(value))
}

/// `defaults` are the attributes of edges that the enclosing graphs have set.
fn read_statements(statements: &[Stmt], two_way: bool, mut defaults: Vec<Attribute>, draft: &mut Draft) -> Result<()> {
    for statement in statements {
        match statement {
            Stmt::Node(node) => {
                let label = find(&node.attributes, "label").unwrap_or_default().replace(' ', "");
                let warning = "an h inside a label is not used; write it as in `A [h=6]`".to_owned();
                if label.contains("h=") && find(&node.attributes, "h").is_none() && !draft.notes.contains(&warning) {
                    draft.notes.push(warning);
                }
                let h = find(&node.attributes, "h")
                    .or_else(|| find(&node.attributes, "heuristic"))
                    .map(|h| estimate(&h))
                    .transpose()?;
                let node = name(&node.id.0);
                draft.names.number(&node);
                if let Some(h) = h {
                    draft.set_h(&node, h);
                }
            }
            Stmt::Subgraph(inner) => read_statements(&inner.stmts, two_way, defaults.clone(), draft)?,
            Stmt::GAttribute(GraphAttributes::Edge(more)) => defaults.extend(more.iter().cloned()),
            Stmt::Edge(edge) => read_edge(edge, two_way, &defaults, draft)?,
            Stmt::Attribute(_) | Stmt::GAttribute(_) => (),
        }
    }
    Ok(())
}

fn read_edge(edge: &Edge, two_way: bool, defaults: &[Attribute], draft: &mut Draft) -> Result<()> {
    let attributes = [defaults, &edge.attributes].concat();
    let given: Vec<String> =
        ["cost", "label", "weight", "len"].into_iter().filter_map(|key| find(&attributes, key)).collect();
    let cost = given.iter().find_map(|cost| amount("cost", cost.trim()).ok());
    let note = "an edge that has no `label` or `weight` costs 1".to_owned();
    let cost = match (cost, given.first()) {
        (Some(cost), _) => cost,
        (None, Some(other)) => amount("cost", other)?,
        (None, None) => {
            if !draft.notes.contains(&note) {
                draft.notes.push(note);
            }
            1.0
        }
    };
    let two_way = find(&attributes, "dir").map_or(two_way, |dir| ["none", "both"].contains(&&*dir));
    let ends = match &edge.ty {
        EdgeTy::Pair(from, to) => vec![nodes(from)?, nodes(to)?],
        EdgeTy::Chain(chain) => chain.iter().map(nodes).collect::<Result<_>>()?,
    };
    for pair in ends.windows(2) {
        for from in &pair[0] {
            pair[1].iter().for_each(|to| draft.add(from, to, cost, two_way));
        }
    }
    Ok(())
}

/// One end of an edge: a node, or several in braces.
fn nodes(end: &Vertex) -> Result<Vec<String>> {
    let of_statement = |statement: &Stmt| {
        let Stmt::Node(node) = statement else {
            return Err(Error::input("the end of an edge can list only nodes, as in `A -> {B C}`"));
        };
        Ok(name(&node.id.0))
    };
    match end {
        Vertex::N(node) => Ok(vec![name(&node.0)]),
        Vertex::S(group) if group.stmts.len() > 1000 => {
            Err(Error::input("the end of an edge can list at most 1000 nodes"))
        }
        Vertex::S(group) => group.stmts.iter().map(of_statement).collect(),
    }
}
