//! Adjacency matrices, with or without the nodes' names along the top and the side. A row has the arcs from its node.

use super::Draft;
use crate::problems::written::{amount, is_infinite};
use crate::text::{Text, sheet};
use crate::{Error, Result};

const MOST_NODES: usize = 5000;

fn is_no_arc(cell: &str) -> bool {
    ["", "-", "–", "x", "X"].contains(&cell) || is_infinite(cell) || cell.parse() == Ok(0.0)
}

fn is_entry(cell: &str) -> bool {
    is_no_arc(cell) || cell.replace(',', ".").parse::<f64>().is_ok()
}

fn is_title(cells: &[String]) -> bool {
    cells.len() < 2 || (!is_entry(&cells[0]) && cells[1..].iter().all(String::is_empty))
}

/// The same as [`read`] for nested lists of numbers.
pub(super) fn read_nested(text: &Text) -> Option<Result<Draft>> {
    let lists = text.content.split_once('=').map_or(&*text.content, |(_, value)| value).trim().strip_prefix('[')?;
    let row = |list: &str| list.trim_start_matches([',', '[', ' ', '\t', '\r', '\n']).replace(['\r', '\n'], " ");
    let rows: Vec<_> = lists.split(']').map(row).collect();
    (lists.trim_start().starts_with('[') && !lists.contains(['"', '\'']))
        .then(|| read(&Text::new(&text.name, &rows.join("\n"))))?
}

/// `None` if the text is no matrix.
pub(super) fn read(text: &Text) -> Option<Result<Draft>> {
    let delimiter = sheet::likeliest_delimiter(text, 3);
    let cells = |line: &str| -> Vec<String> {
        let line = line.trim_matches([' ', '[', ']']);
        let cells = line.split(|c: char| delimiter.map_or(c.is_whitespace(), |delimiter| c == delimiter));
        cells
            .filter(|cell| delimiter.is_some() || !cell.is_empty())
            .map(|cell| cell.trim().trim_matches('"').to_owned())
            .collect()
    };
    let is_row =
        |(_, line): &(usize, &str)| !line.trim_matches([' ', '\t', ',', ';']).is_empty() && !line.starts_with('#');
    let mut rows = text
        .lines()
        .filter(is_row)
        .map(|(number, line)| (number, cells(line)))
        .skip_while(|(_, cells)| is_title(cells));
    let (line, top) = rows.next().filter(|(_, top)| top.len() <= MOST_NODES)?;
    let mut rows: Vec<_> = rows.take(top.len() + 1).collect();

    let side: Vec<String> = rows.iter().map(|(_, cells)| cells[0].clone()).collect();
    let is_named =
        side.len() > 1 && (top == side || top[1..] == side) && !(top.len() == side.len() + 1 && top[0] == "0");
    let (names, mut draft) =
        (if is_named { side } else { (0..top.len()).map(|node| node.to_string()).collect() }, Draft::default());
    if is_named {
        for (_, cells) in &mut rows {
            cells.remove(0);
        }
    } else {
        rows.insert(0, (line, top));
        let is_square = rows.len() == names.len() && rows.iter().all(|(_, cells)| cells.len() == names.len());
        let has_empty_diagonal = || rows.iter().enumerate().all(|(node, (_, cells))| is_no_arc(&cells[node]));
        if !(is_square && has_empty_diagonal() && rows.iter().flat_map(|(_, cells)| cells).all(|cell| is_entry(cell))) {
            return None;
        }
        draft.notes.push("this is read as a matrix, whose nodes are numbered from 0".to_owned());
    }
    for name in &names {
        draft.names.number(name);
    }
    let read_row = |(from, (line, cells)): (&String, &(usize, Vec<String>))| {
        if cells.iter().skip(names.len()).any(|cell| !cell.is_empty())
            || (cells.len() < names.len() && delimiter.is_none())
        {
            let cause = format!("this row of the matrix has {} entries, for {} nodes", cells.len(), names.len());
            return Err(Error::input(cause).at(text.place(*line)));
        }
        for (to, cell) in names.iter().zip(cells).filter(|(_, cell)| !is_no_arc(cell)) {
            draft.add(from, to, amount("cost", cell).map_err(|error| error.at(text.place(*line)))?, false);
        }
        Ok(())
    };
    let read = names.iter().zip(&rows).try_for_each(read_row);
    Some(read.map(|()| Draft { assumes_one_way: true, ..draft }))
}
