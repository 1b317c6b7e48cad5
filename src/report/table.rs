//! Aligned tables and readable numbers for a terminal.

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
