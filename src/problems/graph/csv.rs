//! Edge lists from a spreadsheet: `from,to,cost`, with or without a header and a title.

use super::Draft;
use crate::error::excerpt;
use crate::problems::written::amount;
use crate::text::sheet::{self, Row};
use crate::text::{Text, fold};
use crate::{Error, Result};

const HEADINGS: [&[&str]; 3] = [
    &["from", "source", "src", "origin"],
    &["to", "target", "dst", "destination"],
    &["cost", "weight", "distance", "length"],
];

pub(super) fn read(text: &Text) -> Result<Draft> {
    let delimiter = sheet::likeliest_delimiter(text, 3).ok_or_else(|| {
        let cause =
            "this is not a graph; write lines such as `edge S A 3`, a CSV list of `from,to,cost`, or a DIMACS file";
        Error::input(cause).at(text.place(1))
    })?;
    let mut rows = sheet::rows(text, 1, delimiter)
        .filter(|row| row.as_ref().map_or(true, |row| !row.cell(0).starts_with('#')))
        .peekable();
    // Titles and a header have no number where a cost would be.
    let is_heading = |row: &Row| {
        !row.cells.iter().skip(2).any(|cell| has_a_number(cell, delimiter))
            && (row.cells.len() < 3 || !has_a_number(row.cell(0), delimiter))
    };
    let mut headings = Vec::new();
    while let Some(row) = rows.next_if(|row| {
        headings.len() < 100 && row.as_ref().is_ok_and(|row| is_heading(row) && columns(headings.last()).is_none())
    }) {
        headings.push(row?);
    }
    let header = headings.last().filter(|row| row.cells.len() >= 3);
    let [from, to, cost] = columns(header).unwrap_or([0, 1, 2]);

    let mut draft = Draft::default();
    for row in rows {
        let row = row?;
        let mut apply = || {
            if header.is_some_and(|header| header.cells == row.cells) {
                return Ok(());
            }
            if row.cells.len() > header.map_or(3, |header| header.cells.len()) {
                let cause =
                    "this row has too many cells; write `from,to,cost`, with quotes around a cell that holds a comma";
                return Err(Error::input(cause));
            }
            if [from, to, cost].iter().any(|&column| row.cell(column).is_empty()) {
                return Err(Error::input("this row needs two nodes and a cost"));
            }
            draft.add(row.cell(from), row.cell(to), cost_in(row.cell(cost), delimiter)?, false);
            Ok(())
        };
        apply().map_err(|error| error.at(text.place(row.line)))?;
    }

    // A first edge with a broken cost looks like a heading, until its nodes turn up again.
    let is_an_edge = |row: &&Row| {
        row.cells.len() > 1
            && columns(Some(row)).is_none()
            && (0..2).any(|column| draft.names.find(row.cell(column)).is_some())
    };
    match headings.iter().find(is_an_edge).or(headings.last().filter(|_| draft.edges.is_empty())) {
        Some(row) if columns(Some(row)).is_some() => {
            Err(Error::input("there are no edges under the header").at(text.place(row.line)))
        }
        Some(row) => {
            Err(Error::input(format!("the cost `{}` is not a number", excerpt(row.cell(2)))).at(text.place(row.line)))
        }
        None => Ok(draft),
    }
}

/// Where a header has the two nodes and the cost, if it names all three.
fn columns(header: Option<&Row>) -> Option<[usize; 3]> {
    let [from, to, cost] = HEADINGS.map(|names| header?.cells.iter().position(|cell| names.contains(&&*fold(cell))));
    Some([from?, to?, cost?])
}

fn has_a_number(cell: &str, delimiter: char) -> bool {
    cell.parse::<f64>().is_ok() || sheet::number(cell, delimiter).is_ok()
}

fn cost_in(cell: &str, delimiter: char) -> Result<f64> {
    if sheet::may_be_thousands(cell, delimiter) {
        let cause = format!(
            "the cost `{cell}` could have decimals or thousands; write it without a mark for thousands, or with a fourth decimal"
        );
        return Err(Error::input(cause));
    }
    amount("cost", cell)
        .or_else(|error| sheet::number(cell, delimiter).ok().filter(|cost| (0.0..1e100).contains(cost)).ok_or(error))
}
