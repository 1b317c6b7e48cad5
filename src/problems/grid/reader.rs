//! Reads Moving AI maps and scenarios, and drawn mazes.

use super::{Grid, Route};
use crate::error::excerpt;
use crate::text::Text;
use crate::{Error, Result};

impl Grid {
    /// Reads a `.map` file or a maze, whichever the text is.
    pub(crate) fn read(text: &Text) -> Result<Self> {
        let is_header = |(_, line): (usize, &str)| {
            ["type", "height", "width"].iter().any(|word| first_word(line).eq_ignore_ascii_case(word))
        };
        if text.lines().take(20).any(is_header) { read_map(text) } else { super::maze::read(text) }
    }
}

fn first_word(line: &str) -> &str {
    line.split_whitespace().next().unwrap_or("")
}

pub(super) fn check_size(width: usize, height: usize) -> Result<()> {
    if width.max(height) > Grid::LONGEST_SIDE || width * height > Grid::MOST_CELLS {
        let cause = format!(
            "a grid of {width}×{height} is too large; the limit is {} cells, such as 2048×2048",
            Grid::MOST_CELLS
        );
        return Err(Error::input(cause));
    }
    Ok(())
}

pub(super) fn ragged(found: usize, width: usize) -> Error {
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

    let (mut passable, mut water) = (Vec::new(), Vec::new());
    for (number, line) in lines {
        last = number;
        let fault = match line.chars().find(|c| !".GS@OTW".contains(c.to_ascii_uppercase())) {
            Some(c) => Error::input(format!(
                "unknown terrain {c:?}; a map has . G S for ground, W for water and @ O T for obstacles"
            )),
            None if line.len() != width => ragged(line.len(), width),
            None if passable.len() == width * height => {
                Error::input(format!("the map has more than the {height} rows of its header"))
            }
            None => {
                passable.extend(line.bytes().map(|terrain| b".GSWgsw".contains(&terrain)));
                water.extend(line.bytes().map(|terrain| terrain.eq_ignore_ascii_case(&b'w')));
                continue;
            }
        };
        return Err(fault.at(text.place(number)));
    }
    if passable.len() < width * height {
        let cause = format!("the map ends after {} of the {height} rows of its header", passable.len() / width);
        return Err(Error::input(cause).at(text.place(last)));
    }
    Ok(Grid::new(width, passable, true).with_water(&water))
}

/// A query of a scenario.
pub(crate) struct Query<'a> {
    /// Or why it cannot be asked, as when it ends on a wall.
    pub route: Result<Route<'a>>,
    pub length: f64,
    /// Half a unit of the length's last decimal.
    pub rounding: f64,
}

/// The queries of a `.scen` file. A line is a bucket, the map's name, width and height, the start, the goal and a length.
pub(crate) fn read_scenario<'a>(grid: &'a Grid, text: &Text) -> Result<Vec<Query<'a>>> {
    let query = |number, line: &str| {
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
        let [from, to] = [(x, y), (goal_x, goal_y)].map(|(x, y)| grid.place_named(&format!("{x},{y}")));
        let (from, to) = (from?, to?);
        let route = grid.free(from).and(grid.free(to)).map(|_| Route { grid, from, to });
        let length = length.replace(',', ".");
        let decimals = length.split_once('.').map_or(9, |(_, decimals)| decimals.len().min(9));
        let (route, length) =
            (route.map_err(|error| error.at(text.place(number))), crate::problems::written::amount("length", &length)?);
        Ok(Query { route, length, rounding: 0.5 / 10_f64.powi(decimals as i32) })
    };
    let is_query = |(_, line): &(usize, &str)| {
        !matches!(&*first_word(line).to_lowercase(), "" | "version") && !line.starts_with('#')
    };
    let queries = text
        .lines()
        .filter(is_query)
        .map(|(number, line)| query(number, line).map_err(|error| error.at(text.place(number))));
    let queries: Vec<_> = queries.collect::<Result<_>>()?;
    if queries.is_empty() { Err(Error::input("there are no queries in it").at(&text.name)) } else { Ok(queries) }
}
