//! A diagram in Graphviz's DOT language. Nodes are called by number, so users' text appears only in quoted labels.

use super::{Diagram, Form, Tone};

/// Graphviz reads backslashes and HTML entities even inside quotes.
fn escaped(text: &str) -> String {
    text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;").replace(char::is_control, " ")
}

fn colour([red, green, blue]: [u8; 3]) -> String {
    format!("\"#{red:02x}{green:02x}{blue:02x}\"")
}

impl Diagram {
    pub(super) fn to_dot(&self) -> String {
        let direction = if self.downwards { "TB" } else { "LR" };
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
            let label = escaped(&node.label) + if node.note.is_empty() { "" } else { "\\n" } + &escaped(&node.note);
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
            format!(
                "  n{} -> n{} [label=\"{}\", color={}, penwidth={width}{arrow}{dashes}];",
                link.from,
                link.to,
                escaped(&link.label),
                colour(line)
            )
        }));
        lines.join("\n") + "\n}\n"
    }
}
