//! A diagram in Graphviz's DOT language. Nodes are called by number, so users' text appears only in quoted labels.

use super::{Diagram, Form, Layout, Tone};

/// Graphviz reads backslashes and HTML entities even inside quotes.
fn escaped(text: &str) -> String {
    text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;").replace(char::is_control, " ")
}

fn colour([red, green, blue]: [u8; 3]) -> String {
    format!("\"#{red:02x}{green:02x}{blue:02x}\"")
}

impl Diagram {
    pub(super) fn to_dot(&self) -> String {
        let direction = if self.layout == Layout::Springs { "LR" } else { "TB" };
        let mut lines = vec![
            "digraph {".to_owned(),
            format!(
                "  graph [rankdir={direction}, ordering=out, labelloc=t, fontname=sans, label=\"{}\\n{}\"];",
                escaped(&self.title),
                self.key
            ),
            "  node [style=filled, fontname=sans];\n  edge [fontname=sans];".to_owned(),
        ];
        lines.extend(self.nodes.iter().enumerate().map(|(number, node)| {
            let (outline, inside, width) = node.tone.style();
            let rows = node.board.iter().map(|row| {
                row.iter().map(|cell| if cell.is_empty() { "·" } else { cell }).collect::<Vec<_>>().join(" ")
            });
            let lines = rows.chain([node.label.clone()]).chain(node.notes.iter().cloned());
            let label = lines.map(|line| escaped(&line)).collect::<Vec<_>>().join("\\n");
            let form = match node.form {
                Form::Round => "",
                Form::Double => ", peripheries=2",
                Form::Square => ", shape=box",
            };
            let ink = if node.tone == Tone::Pruned { ", fontcolor=grey50" } else { "" };
            format!(
                "  n{number} [label=\"{label}\", color={}, fillcolor={}, penwidth={width}{form}{ink}];",
                colour(outline),
                colour(inside)
            )
        }));
        lines.extend(self.links.iter().map(|link| {
            let ((line, _, width), arrow) = (self.tone_of(link).style(), if link.directed { "" } else { ", dir=none" });
            let dashes = if self.tone_of(link) == Tone::Pruned { ", style=dashed" } else { "" };
            // Graphviz has no arcs, so the branches of an AND start from one dot.
            let tail =
                link.connector.map_or(String::new(), |number| format!(", sametail=c{number}, dir=both, arrowtail=dot"));
            format!(
                "  n{} -> n{} [label=\"{}\", color={}, penwidth={width}{arrow}{dashes}{tail}];",
                link.from,
                link.to,
                escaped(&link.label),
                colour(line)
            )
        }));
        lines.join("\n") + "\n}\n"
    }
}
