//! Edge lists from a spreadsheet: `from,to,cost`, with or without a header and a title.

use super::Draft;
use crate::error::excerpt;
use crate::problems::written::amount;
use crate::text::sheet::{self, Row};
use crate::text::{Text, fold};
use crate::{Error, Result};

const HEADINGS: [&[&str]; 3] = [
    &["from", "source", "src", "origin", "node1", "city1", "u"],
    &["to", "target", "dst", "destination", "node2", "city2", "v"],
    &["cost", "weight", "distance", "length", "km", "miles", "time", "w", "edgecost", "edgeweight"],
];

pub(super) fn is_meant(text: &Text) -> bool {
    sheet::likeliest_delimiter(text, 3).is_some()
}

pub(super) fn read(text: &Text) -> Result<Draft> {
    let delimiter = sheet::likeliest_delimiter(text, 3).unwrap_or(',');
    // A row that starts with # is a comment, unless that is a node's name: one that also stands later in some row.
    let is_name = |name: &str| {
        name.len() > 1
            && !name.starts_with("# ")
            && [format!("{delimiter}{name}"), format!("{delimiter} {name}")]
                .iter()
                .any(|later| text.content.contains(later))
    };
    let (mut comments, mut skipped) = (0, None);
    let is_comment = |row: &Row| {
        comments += usize::from(row.cell(0).starts_with('#'));
        let is_comment = row.cell(0).starts_with('#') && (comments > 200 || !is_name(row.cell(0)));
        if is_comment && !row.cell(0).starts_with("# ") && has_a_number(row.cell(2), delimiter) {
            skipped.get_or_insert(row.line);
        }
        is_comment
    };
    let mut draft = read_rows(text, delimiter, is_comment)?;
    draft.notes.extend(skipped.map(|line| format!("line {line} starts with #, and so is a comment and no edge")));
    Ok(draft)
}

fn read_rows(text: &Text, delimiter: char, mut is_comment: impl FnMut(&Row) -> bool) -> Result<Draft> {
    let mut rows = sheet::rows(text, 1, delimiter).filter(|row| !row.as_ref().is_ok_and(&mut is_comment)).peekable();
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

    let kind =
        header.and_then(|header| header.cells.iter().position(|cell| ["type", "direction"].contains(&&*fold(cell))));
    let mut draft = Draft { assumes_one_way: kind.is_none(), ..Draft::default() };
    let used = [Some(from), Some(to), Some(cost), kind];
    for (_, name) in header
        .iter()
        .flat_map(|header| header.cells.iter().enumerate())
        .filter(|&(column, _)| !used.contains(&Some(column)))
    {
        draft.notes.push(format!("the column `{}` is not used", excerpt(name)));
    }
    // The line of the first row, while every row is a name and two numbers.
    let mut places = None;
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
            let is_a_place = !has_a_number(row.cell(from), delimiter) && has_a_number(row.cell(to), delimiter);
            if let Some(line) = places.filter(|_| {
                !is_a_place
                    && draft.names.find(row.cell(to)).is_some()
                    && !has_a_number(row.cell(to), delimiter)
                    && draft.edges.len() > 1
            }) {
                return Err(Error::input(format!(
                    "the edges start here, but the section from line {line} has a name and two numbers in each row, like \
                     places on a map; keep only the rows of `from,to,cost`"
                )));
            }
            places = places.or(draft.edges.is_empty().then_some(row.line)).filter(|_| is_a_place);
            let two_way =
                kind.is_some_and(|kind| ["undirected", "both", "mutual", "twoway"].contains(&&*fold(row.cell(kind))));
            draft.assumes_one_way |= !two_way && kind.is_some_and(|kind| fold(row.cell(kind)) != "directed");
            draft.add(row.cell(from), row.cell(to), cost_in(row.cell(cost), delimiter)?, two_way);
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

/// Where a header has the two nodes and the cost, if it names the nodes. The cost may be the only other column.
fn columns(header: Option<&Row>) -> Option<[usize; 3]> {
    let [from, to, cost] = HEADINGS.map(|names| header?.cells.iter().position(|cell| names.contains(&&*fold(cell))));
    let others: Vec<usize> = (0..header?.cells.len()).filter(|&column| ![from, to].contains(&Some(column))).collect();
    Some([from?, to?, cost.or(others.first().copied().filter(|_| others.len() == 1))?])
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
