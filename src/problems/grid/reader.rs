//! Reads Moving AI maps and scenarios, and drawn mazes.

use super::{Cell, Grid, Route};
use crate::error::excerpt;
use crate::text::Text;
use crate::{Error, Result};

impl Grid {
    /// Reads a `.map` file or a maze, whichever the text is.
    pub(crate) fn read(text: &Text) -> Result<Self> {
        let is_header = |(_, line): (usize, &str)| {
            ["type", "height", "width"].iter().any(|word| first_word(line).eq_ignore_ascii_case(word))
        };
        if text.lines().take(20).any(is_header) { read_map(text) } else { read_maze(text) }
    }
}

fn first_word(line: &str) -> &str {
    line.split_whitespace().next().unwrap_or("")
}

fn check_size(width: usize, height: usize) -> Result<()> {
    if width.max(height) > Grid::LONGEST_SIDE || width * height > Grid::MOST_CELLS {
        let cause = format!(
            "a grid of {width}×{height} is too large; the limit is {} cells, such as 2048×2048",
            Grid::MOST_CELLS
        );
        return Err(Error::input(cause));
    }
    Ok(())
}

fn ragged(found: usize, width: usize) -> Error {
    Error::input(format!("the map is ragged: this row has {found} cells, and should have {width}"))
}

fn read_map(text: &Text) -> Result<Grid> {
    let mut lines = text.lines().map(|(number, line)| (number, line.trim())).filter(|(_, line)| !line.is_empty());
    let (mut width, mut height, mut last) = (0, 0, 1);
    for (number, line) in lines.by_ref() {
        last = number;
        match line.to_lowercase().split_whitespace().map(|word| (word, word.parse())).collect::<Vec<_>>()[..] {
            [("map", _)] => break,
            [("type", _), ("octile", _)] => (),
            [("width", _), (_, Ok(cells @ 1..))] => width = cells,
            [("height", _), (_, Ok(cells @ 1..))] => height = cells,
            _ if line.starts_with('#') => (),
            _ => {
                let cause = format!(
                    "cannot read `{}`; the header is `type octile`, `height H`, `width W` and `map`",
                    excerpt(line)
                );
                return Err(Error::input(cause).at(text.place(number)));
            }
        }
        check_size(width, height).map_err(|error| error.at(text.place(number)))?;
    }
    if width == 0 || height == 0 {
        return Err(Error::input("the header needs `height H` and `width W` before `map`").at(text.place(last)));
    }

    let mut passable = Vec::new();
    for (number, line) in lines {
        last = number;
        let fault = match line.chars().find(|c| !".GS@OTW".contains(c.to_ascii_uppercase())) {
            Some(c) => {
                Error::input(format!("unknown terrain {c:?}; a map has . G S for ground and @ O T W for obstacles"))
            }
            None if line.len() != width => ragged(line.len(), width),
            None if passable.len() == width * height => {
                Error::input(format!("the map has more than the {height} rows of its header"))
            }
            None => {
                passable.extend(line.bytes().map(|terrain| b".GSgs".contains(&terrain)));
                continue;
            }
        };
        return Err(fault.at(text.place(number)));
    }
    if passable.len() < width * height {
        let cause = format!("the map ends after {} of the {height} rows of its header", passable.len() / width);
        return Err(Error::input(cause).at(text.place(last)));
    }
    Ok(Grid::new(width, passable, true))
}

/// Editors strip the spaces at the end of a line, so only a row of a maze that is drawn with spaces may be short, and
/// only if the maze has no wall on its right.
fn read_maze(text: &Text) -> Result<Grid> {
    let is_row = |(_, line): &(usize, &str)| !line.trim().is_empty() && !line.starts_with(';');
    let rows = || text.lines().filter(is_row).map(|(number, line)| (number, line.trim_end()));
    let has_spaces = rows().any(|(_, row)| row.contains(' '));
    let open_sided = has_spaces && rows().any(|(_, row)| !row.ends_with('#'));
    let mut widths = rows().map(|(_, row)| row.chars().count());
    let Some(width) = (if open_sided { widths.max() } else { widths.next() }) else {
        return Err(Error::input("there is no map in it").at(&text.name));
    };
    check_size(width, rows().count()).map_err(|error| error.at(&text.name))?;

    let (mut passable, mut marks) = (Vec::new(), [None, None]);
    for ((number, row), y) in rows().zip(0..) {
        let mut read_row = || {
            for (c, x) in row.chars().take(width).zip(0..) {
                let mark = match c {
                    '#' | ' ' | '.' | '·' => continue,
                    'S' | 's' => &mut marks[0],
                    'G' | 'g' => &mut marks[1],
                    _ => {
                        return Err(Error::input(format!(
                            "unknown cell {c:?}; a maze has # for walls, . or spaces, S and G, and a title starts with ;"
                        )));
                    }
                };
                if mark.replace(Cell { x, y }).is_some() {
                    return Err(Error::input(format!("this is a second {c}; keep one")));
                }
            }
            let found = row.chars().count();
            if found == width || open_sided { Ok(()) } else { Err(ragged(found, width)) }
        };
        read_row().map_err(|error| error.at(text.place(number)))?;
        passable.extend(row.chars().map(|c| c != '#').chain(std::iter::repeat(true)).take(width));
    }
    Ok(Grid { start: marks[0], goal: marks[1], ..Grid::new(width, passable, false) })
}

/// The queries of a `.scen` file. A line is a bucket, the map's name, width and height, the start, the goal and a length.
pub(crate) fn read_scenario<'a>(grid: &'a Grid, text: &Text) -> Result<Vec<(Route<'a>, f64)>> {
    let query = |line: &str| {
        // From the end, as the map's name may have spaces.
        let words: Vec<&str> = line.split([' ', '\t', ';']).filter(|word| !word.is_empty()).collect();
        let [_, _, .., width, height, x, y, goal_x, goal_y, length] = words[..] else {
            return Err(Error::input(format!(
                "cannot read `{}`; a query has nine fields, from its bucket to its length",
                excerpt(line)
            )));
        };
        if (width.parse(), height.parse()) != (Ok(grid.width), Ok(grid.height)) {
            let (width, height) = (excerpt(width), excerpt(height));
            return Err(Error::input(format!(
                "this query is for a map of {width}×{height}, not {}×{}",
                grid.width, grid.height
            )));
        }
        let route =
            Route { grid, from: grid.cell(&format!("{x},{y}"))?, to: grid.cell(&format!("{goal_x},{goal_y}"))? };
        Ok((route, crate::problems::written::amount("length", length)?))
    };
    let is_query = |(_, line): &(usize, &str)| {
        !matches!(&*first_word(line).to_lowercase(), "" | "version") && !line.starts_with('#')
    };
    let queries =
        text.lines().filter(is_query).map(|(number, line)| query(line).map_err(|error| error.at(text.place(number))));
    let queries: Vec<_> = queries.collect::<Result<_>>()?;
    if queries.is_empty() { Err(Error::input("there are no queries in it").at(&text.name)) } else { Ok(queries) }
}
