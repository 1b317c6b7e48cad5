//! Aligned tables and readable numbers for a terminal.

use crate::experiment::text_cell;
use crate::text::visible;

/// Rows of cells in columns, two spaces apart. The first `left` columns are text, and the rest line up on the right.
pub(crate) fn aligned(rows: &[Vec<String>], left: usize) -> String {
    let width = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max();
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let pad = |(column, cell): (usize, &String)| {
        let padding = " ".repeat(widths[column] - cell.chars().count());
        if column < left { visible(cell) + &padding } else { padding + &visible(cell) }
    };
    rows.iter()
        .map(|row| row.iter().enumerate().map(pad).collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n")
        .collect()
}

/// How a trace is written.
#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum Format {
    Text,
    Markdown,
    Csv,
}

impl Format {
    /// Rows of text, of which the first is the header.
    pub(crate) fn table(self, rows: &[Vec<String>]) -> String {
        let line = |row: &Vec<String>| match self {
            Self::Markdown => {
                format!("| {} |\n", row.iter().map(|cell| markdown(cell)).collect::<Vec<_>>().join(" | "))
            }
            Self::Text | Self::Csv => {
                let cell = |cell: &String| if cell.parse::<f64>().is_ok() { cell.clone() } else { text_cell(cell) };
                row.iter().map(cell).collect::<Vec<_>>().join(",") + "\n"
            }
        };
        let mut lines: Vec<String> = rows.iter().map(line).collect();
        match self {
            Self::Text => return aligned(rows, usize::MAX),
            Self::Markdown => lines.insert(1, "|---".repeat(rows[0].len()) + "|\n"),
            Self::Csv => (),
        }
        lines.concat()
    }
}

/// Text that Markdown shows as it is.
fn markdown(text: &str) -> String {
    let escaped = |c: char| [r"\`*_[]<>|&~$!".contains(c).then_some('\\'), Some(c)];
    visible(text.trim()).chars().flat_map(escaped).flatten().collect()
}

/// `lead` and then the items, on lines of at most `width` that are indented as far as `lead` reaches.
pub(crate) fn wrapped<T: AsRef<str>>(lead: &str, items: impl IntoIterator<Item = T>, width: usize) -> String {
    let (mut text, indent) = (lead.to_owned(), lead.chars().count());
    let mut used = indent;
    for item in items {
        let length = item.as_ref().chars().count();
        if used > indent && used + 1 + length > width {
            text.extend(["\n", &" ".repeat(indent)]);
            used = indent;
        }
        text.extend([if used > indent { " " } else { "" }, item.as_ref()]);
        used += length + usize::from(used > indent);
    }
    text.trim_end().to_owned() + "\n"
}

/// Boards, each under its title, in as many rows of at most `width` as they need.
pub(crate) fn side_by_side(boards: &[(String, Vec<Vec<String>>)], width: usize) -> String {
    let cell_width = boards
        .iter()
        .flat_map(|(_, rows)| rows.iter().flatten())
        .map(|cell| cell.chars().count())
        .max()
        .unwrap_or(0)
        .max(1);
    let lines = |(title, rows): &(String, Vec<Vec<String>>)| {
        let cell = |cell: &String| format!("{:>cell_width$}", if cell.is_empty() { "·" } else { cell });
        let rows = rows.iter().map(|row| row.iter().map(cell).collect::<Vec<_>>().join(" "));
        Some(title.clone()).filter(|title| !title.is_empty()).into_iter().chain(rows).collect::<Vec<_>>()
    };
    let blocks: Vec<Vec<String>> = boards.iter().map(lines).collect();
    let widest = blocks.iter().flatten().map(|line| line.chars().count()).max().unwrap_or(0);
    let strip = |blocks: &[Vec<String>]| {
        let line = |index: usize| {
            blocks.iter().map(|block| format!("{:widest$}", block[index])).collect::<Vec<_>>().join("    ")
        };
        (0..blocks[0].len()).map(|index| line(index).trim_end().to_owned() + "\n").collect::<String>() + "\n"
    };
    blocks.chunks((width.saturating_add(4) / (widest + 4)).max(1)).map(strip).collect()
}

/// `1,234,567`
pub(crate) fn grouped(number: u64) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", grouped(number / 1000), number % 1000) }
}

/// `13`, or `3.414214`: at most six decimals, unless that would leave nothing.
pub(crate) fn decimal(number: f64) -> String {
    let rounded = (number * 1e6).round() / 1e6;
    if (rounded == 0.0 && number != 0.0) || number.abs() >= 1e16 {
        format!("{number:e}")
    } else {
        (rounded + 0.0).to_string()
    }
}

/// A number for scripts: without a decimal point if it is whole, and `null` if it is not finite.
pub(crate) fn json_number(value: f64) -> serde_json::Value {
    if value.fract() == 0.0 && value.abs() < 9e15 { (value as i64).into() } else { value.into() }
}

/// A number for scripts, with the digits that an `f32` has and no more.
pub(crate) fn json_float(value: f32) -> serde_json::Value {
    value.to_string().parse::<f64>().ok().into()
}

/// `62.5%`
pub(crate) fn percent(part: f64, whole: u64) -> String {
    if whole == 0 { "-".to_owned() } else { format!("{:.1}%", 100.0 * part / whole as f64) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_lines_up_left_and_numbers_right() {
        let rows = [vec!["ε".to_owned(), grouped(1_002_003)], vec!["rate".to_owned(), percent(5.0, 8)]];
        assert_eq!(aligned(&rows, 1), "ε     1,002,003\nrate      62.5%\n");
    }
}
