//! A grid with its expanded cells and its path.

use plotters::style::{Color, RGBColor, WHITE};

use super::picture::{Anchor, Font, Picture};
use crate::problems::grid::{Cell, Grid, Route};
use crate::search::Observer;

const PATH: RGBColor = RGBColor(213, 94, 0);

/// Which cells a search has expanded.
pub(crate) struct Expanded<'a> {
    grid: &'a Grid,
    cells: Vec<bool>,
}

impl<'a> Expanded<'a> {
    pub(crate) fn new(grid: &'a Grid) -> Self {
        Self { grid, cells: vec![false; grid.width * grid.height] }
    }

    pub(crate) fn draw(&self, route: Route, path: &[Cell], title: &str) -> Picture {
        let (grid, mut picture) = (self.grid, Picture::empty());
        let size = (1024 / grid.width.max(grid.height)).clamp(1, 28) as f64;
        let block = |left: f64, top: f64, right: f64, bottom: f64| {
            [(left, top), (right, top), (right, bottom), (left, bottom)].map(|(x, y)| (x * size, y * size)).to_vec()
        };
        picture.area(block(0.0, 0.0, grid.width as f64, grid.height as f64), RGBColor(245, 245, 245).to_rgba());

        // One shape for each run of like cells in a row. Expanded runs go on under walls, which makes them fewer.
        let cells: Vec<Cell> = grid.cells().collect();
        let (is_wall, is_expanded) = (
            |cell: &Cell| !grid.is_passable(*cell),
            |cell: &Cell| self.cells[grid.place(*cell)] || !grid.is_passable(*cell),
        );
        for (colour, belongs) in
            [(RGBColor(158, 202, 235), &is_expanded as &dyn Fn(&Cell) -> bool), (RGBColor(60, 60, 60), &is_wall)]
        {
            let runs = cells.chunk_by(|a, b| a.y == b.y && belongs(a) == belongs(b)).filter(|run| belongs(&run[0]));
            for run in runs.filter(|run| colour == RGBColor(60, 60, 60) || !run.iter().all(is_wall)) {
                let (x, y) = (f64::from(run[0].x), f64::from(run[0].y));
                picture.area(block(x, y, x + run.len() as f64, y + 1.0), colour.to_rgba());
            }
        }

        let centre = |cell: &Cell| ((f64::from(cell.x) + 0.5) * size, (f64::from(cell.y) + 0.5) * size);
        picture.line(path.iter().map(centre).collect::<Vec<_>>(), (size / 4.0).max(2.5), PATH);
        for (cell, letter) in [(route.from, "S"), (route.to, "G")] {
            let (x, y) = centre(&cell);
            let angles = (0..32).map(|step| f64::from(step) / 32.0 * std::f64::consts::TAU);
            picture
                .area(angles.map(|angle| (x + 11.0 * angle.cos(), y + 11.0 * angle.sin())).collect(), PATH.to_rgba());
            picture.label(letter, (x, y + 1.0), Anchor::Middle, Font { size: 14.0, bold: true, colour: WHITE });
        }
        picture.framed(title, "Orange: the path. Blue: expanded. Dark: walls.")
    }
}

impl Observer<Route<'_>> for Expanded<'_> {
    fn selected(&mut self, &cell: &Cell) {
        self.cells[self.grid.place(cell)] = true;
    }
}
