//! Pictures of graphs: as DOT for Graphviz, or laid out here as SVG and PNG.

mod dot;
#[cfg(feature = "plot")]
mod drawing;
mod searches;

pub(crate) use searches::{Explored, of_graph, of_rules};

/// The most nodes and links in a DOT file.
pub(crate) const MOST_IN_DOT: usize = 100_000;

/// Nodes and links, with no positions yet.
#[derive(Default)]
pub(crate) struct Diagram {
    pub title: String,
    /// What the colours and shapes mean.
    pub key: &'static str,
    /// Whether it runs from the top down, and not from left to right.
    pub downwards: bool,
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
        }
    }
}

impl Diagram {
    fn check_size(&self, most: usize, fix: &str) -> crate::Result<()> {
        match self.nodes.len() + self.links.len() {
            size if size > most => Err(crate::Error::input(format!(
                "this is too large to draw: the limit is {most} nodes and links; {fix}"
            ))),
            _ => Ok(()),
        }
    }

    /// Writes a `.dot`, `.svg` or `.png` file. `fix` says how to get a smaller diagram.
    #[cfg(feature = "plot")]
    pub(crate) fn save(&self, path: &std::path::Path, fix: &str) -> crate::Result<()> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("dot" | "gv") => {
                self.check_size(MOST_IN_DOT, fix).and_then(|()| crate::atomic::write(path, self.to_dot()))
            }
            Some("svg" | "png") => {
                self.check_size(drawing::MOST, &format!("{fix}, or draw a .dot file, which can have {MOST_IN_DOT}"))?;
                self.draw().save(path)
            }
            _ => {
                Err(crate::Error::input("unknown picture format; end the name with .svg, .png or .dot")
                    .at(path.display()))
            }
        }
    }
}
