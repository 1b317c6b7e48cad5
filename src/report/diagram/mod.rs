//! Pictures of graphs: as DOT for Graphviz, or laid out here as SVG and PNG.

mod dot;
#[cfg(feature = "plot")]
mod drawing;
mod searches;
#[cfg(feature = "plot")]
mod tree;

use std::path::Path;

use crate::{Error, Result, atomic};

pub(crate) use searches::{Explored, of_graph, of_rules};

/// The most nodes and links in a DOT file.
pub(crate) const MOST_IN_DOT: usize = 100_000;

/// Nodes and links, with no positions yet.
#[derive(Default)]
pub(crate) struct Diagram {
    pub title: String,
    /// What the colours and shapes mean.
    pub key: String,
    /// Whether it runs from the top down, and not from left to right.
    pub downwards: bool,
    /// Whether it is a tree whose children keep their order.
    pub is_tree: bool,
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
}

pub(crate) struct Node {
    pub label: String,
    /// A second line, in smaller letters.
    pub note: String,
    pub form: Form,
    pub tone: Tone,
}

pub(crate) struct Link {
    pub from: usize,
    pub to: usize,
    pub label: String,
    pub directed: bool,
    pub marked: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Round,
    /// A goal, or a solved problem.
    Double,
    Square,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tone {
    Plain,
    Expanded,
    /// Part of the solution.
    Marked,
    /// Never looked at.
    Pruned,
}

impl Tone {
    pub(crate) fn of(marked: bool, expanded: bool) -> Self {
        match (marked, expanded) {
            (true, _) => Self::Marked,
            (false, true) => Self::Expanded,
            (false, false) => Self::Plain,
        }
    }

    /// The colours of the outline and the inside, and the width of the outline.
    fn style(self) -> ([u8; 3], [u8; 3], f64) {
        match self {
            Self::Plain => ([90, 90, 90], [255, 255, 255], 1.2),
            Self::Expanded => ([90, 90, 90], [207, 228, 243], 1.2),
            Self::Marked => ([213, 94, 0], [253, 226, 200], 3.0),
            Self::Pruned => ([176, 176, 176], [238, 238, 238], 1.2),
        }
    }
}

impl Diagram {
    fn tone_of(&self, link: &Link) -> Tone {
        if self.nodes[link.to].tone == Tone::Pruned { Tone::Pruned } else { Tone::of(link.marked, false) }
    }
}

#[cfg(feature = "plot")]
impl Diagram {
    /// Writes a `.dot`, `.svg` or `.png` file. `fix` says how to get a smaller diagram.
    pub(crate) fn save(&self, path: &Path, fix: &str) -> Result<()> {
        let is_dot = is_dot(path)?;
        let (most, other) = match (is_dot, self.is_tree) {
            (true, _) => (MOST_IN_DOT, String::new()),
            (false, true) => (tree::MOST, String::new()),
            (false, false) => (drawing::MOST, format!(", or draw a .dot file, which can have {MOST_IN_DOT}")),
        };
        if self.nodes.len() + self.links.len() > most {
            let cause = format!("this is too large to draw: the limit is {most} nodes and links; {fix}{other}");
            return Err(Error::input(cause));
        }
        if is_dot {
            return atomic::write(path, self.to_dot());
        }
        if self.is_tree { self.draw_tree() } else { self.draw() }.save(path)
    }

    /// The most nodes of a tree that this kind of file can have.
    pub(crate) fn most_tree_nodes(path: &Path) -> Result<usize> {
        Ok(if is_dot(path)? { MOST_IN_DOT } else { tree::MOST } / 2)
    }
}

#[cfg(feature = "plot")]
fn is_dot(path: &Path) -> Result<bool> {
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("dot" | "gv") => Ok(true),
        Some("svg" | "png") => Ok(false),
        _ => Err(Error::input("unknown picture format; end the name with .svg, .png or .dot").at(path.display())),
    }
}
