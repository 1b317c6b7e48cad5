//! Search beside the `pathfinding` crate, and how it scales. `SPARRING_DATA` names the folder of public data.

mod harness;

use std::fmt::Write;
use std::hash::Hash;
use std::process::Command;

use harness::{SPAR, data, medians, rows, timed, wanted, watch};
use pathfinding::prelude::astar;
use sparring::search::{Algorithm, Budget, Problem};

fn main() {
    let parts: [(&str, fn()); 5] =
        [("puzzles", puzzles), ("rome", rome), ("grids", grids), ("korf", korf), ("scaling", scaling)];
    parts.into_iter().filter(|(name, _)| wanted(name)).for_each(|(_, part)| part());
}

/// The same closures serve both libraries, and states are hashed in both.
struct Closures<State, Successors, Heuristic> {
    start: State,
    goal: State,
    successors: Successors,
    heuristic: Heuristic,
}

impl<State: Copy + Eq + Hash, Next: Iterator<Item = (State, u32)>, S: Fn(&State) -> Next, H: Fn(&State) -> u32> Problem
    for Closures<State, S, H>
{
    type State = State;
    type Cost = u32;

    fn start(&self) -> State {
        self.start
    }

    fn is_goal(&self, state: &State) -> bool {
        *state == self.goal
    }

    fn successors(&self, state: &State, mut visit: impl FnMut(State, u32)) {
        (self.successors)(state).for_each(|(next, cost)| visit(next, cost));
    }

    fn heuristic(&self, state: &State) -> u32 {
        (self.heuristic)(state)
    }
}

fn race<State: Copy + Eq + Hash, Next: Iterator<Item = (State, u32)>>(
    name: &str,
    queries: &[(State, State)],
    successors: impl Fn(&State) -> Next,
    heuristic: impl Fn(&State) -> u32,
) {
    let [ours, theirs] = medians(5, || {
        let ours = |&(start, goal)| {
            Algorithm::AStar
                .run(&Closures { start, goal, successors: &successors, heuristic: &heuristic }, Budget::default())
                .solution
                .map(|path| path.cost)
        };
        let theirs = |(start, goal): &(State, State)| {
            astar(start, &successors, &heuristic, |state| state == goal).map(|path| path.1)
        };
        let (ours, theirs) = (
            timed(|| queries.iter().map(ours).collect::<Vec<_>>()),
            timed(|| queries.iter().map(theirs).collect::<Vec<_>>()),
        );
        assert_eq!(ours.0, theirs.0);
        [ours.1, theirs.1]
    });
    println!("{name}: {ours:.3} s, pathfinding {theirs:.3} s, ratio {:.2}", theirs / ours);
}

fn puzzles() {
    sliding::<3>(300, 200);
    sliding::<4>(12, 70);
}

/// Puzzles that are so many random moves from the goal, with four bits for each cell, under the Manhattan distance.
fn sliding<const SIDE: usize>(count: usize, shuffle: usize) {
    let tile = |state: u64, cell: usize| (state >> (4 * cell) & 15) as usize;
    let successors = move |&state: &u64| {
        let blank = (0..SIDE * SIDE).find(|&cell| tile(state, cell) == 0).unwrap_or(0);
        let cells = [
            (blank >= SIDE, blank.wrapping_sub(SIDE)),
            (blank < SIDE * (SIDE - 1), blank + SIDE),
            (blank % SIDE > 0, blank.wrapping_sub(1)),
            (blank % SIDE < SIDE - 1, blank + 1),
        ];
        cells
            .into_iter()
            .filter(|cell| cell.0)
            .map(move |(_, cell)| (state ^ (tile(state, cell) as u64 * (1 << (4 * cell) | 1 << (4 * blank))), 1))
    };
    let distance = |cell: usize, tile: usize| {
        u32::from(tile > 0) * ((cell / SIDE).abs_diff(tile / SIDE) + (cell % SIDE).abs_diff(tile % SIDE)) as u32
    };
    let distances: [[u32; 16]; 16] = std::array::from_fn(|cell| std::array::from_fn(|tile| distance(cell, tile)));
    let heuristic = |&state: &u64| (0..SIDE * SIDE).map(|cell| distances[cell][tile(state, cell)]).sum();

    let (goal, mut rng) = ((0..(SIDE * SIDE) as u64).map(|tile| tile << (4 * tile)).sum(), harness::rng());
    let mut step = |(state, before): (u64, u64), _| {
        let next: Vec<u64> = successors(&state).map(|(next, _)| next).filter(|&next| next != before).collect();
        (next[rng(next.len())], state)
    };
    let queries: Vec<_> = (0..count).map(|_| ((0..shuffle).fold((goal, 0), &mut step).0, goal)).collect();
    race(&format!("{count} {}-puzzles", SIDE * SIDE - 1), &queries, successors, heuristic);
}

fn rome() {
    let (mut arcs, mut rng) = (vec![Vec::new(); 3354], harness::rng());
    for row in rows("graphs/rome99.gr").iter().filter(|row| row.first().is_some_and(|word| word == "a")) {
        let [from, to, cost] = [1, 2, 3].map(|column| row[column].parse::<u32>().expect("a number"));
        arcs[from as usize].push((to, cost));
    }
    let queries: Vec<_> = (0..1000).map(|_| (1 + rng(3353) as u32, 1 + rng(3353) as u32)).collect();
    race("1000 routes in Rome", &queries, |&node| arcs[node as usize].iter().copied(), |_| 0);
}

/// Our time includes starting `spar` and reading the files.
fn grids() {
    for (name, every) in [("random512-10-0", 4), ("maze512-32-0", 80)] {
        let (map, scenario) = (format!("grids/{name}.map"), rows(&format!("grids/{name}.map.scen")));
        let cells: Vec<Vec<bool>> =
            rows(&map)[4..].iter().map(|row| row[0].bytes().map(|terrain| terrain == b'.').collect()).collect();
        let free = |x: i32, y: i32| cells.get(y as usize).and_then(|row| row.get(x as usize)) == Some(&true);
        let successors = |&(x, y): &(i32, i32)| {
            let steps = [(0, -1), (1, 0), (0, 1), (-1, 0), (1, -1), (1, 1), (-1, 1), (-1, -1)].into_iter();
            steps
                .filter(move |&(dx, dy)| free(x + dx, y + dy) && free(x + dx, y) && free(x, y + dy))
                .map(move |(dx, dy)| ((x + dx, y + dy), if dx * dy == 0 { 985 } else { 1393 }))
        };
        let solve = |query: &Vec<String>| {
            let [x, y, goal_x, goal_y] = [4, 5, 6, 7].map(|column| query[column].parse::<i32>().expect("a number"));
            let octile = |&(x, y): &(i32, i32)| {
                985 * x.abs_diff(goal_x).max(y.abs_diff(goal_y)) + 408 * x.abs_diff(goal_x).min(y.abs_diff(goal_y))
            };
            astar(&(x, y), successors, octile, |&cell| cell == (goal_x, goal_y)).expect("a path").1
        };
        let (queries, file): (Vec<_>, _) =
            (scenario[1..].iter().step_by(every).collect(), tempfile::NamedTempFile::new().expect("a file"));
        std::fs::write(&file, queries.iter().map(|query| query.join("\t")).collect::<Vec<_>>().join("\n"))
            .expect("a file");
        let [ours, theirs] = medians(3, || {
            let ours = timed(|| {
                watch(
                    Command::new(SPAR)
                        .args(["search", "grid", &data(&map), "--threads", "1", "--scenario"])
                        .arg(file.path()),
                )
            });
            [ours.1, timed(|| queries.iter().map(|query| solve(query)).max()).1]
        });
        println!(
            "{} queries on {name}: {ours:.2} s, pathfinding {theirs:.2} s, ratio {:.2}",
            queries.len(),
            theirs / ours
        );
    }
}

fn korf() {
    let (cache, puzzles) = (tempfile::tempdir().expect("a folder"), rows("puzzles/korf-1-50.txt"));
    let solve = |row: &Vec<String>| {
        watch(Command::new(SPAR).args(["search", "puzzle"]).args(&row[1..17]).env("SPAR_CACHE", cache.path()))
    };
    let ((_, peak), seconds) = timed(|| solve(&puzzles[11]));
    println!("building the pattern databases: {seconds:.1} s and {:.0} MB", peak / 1e6);
    let (optimal, seconds) =
        timed(|| puzzles.iter().filter(|row| solve(row).0.contains(&format!("cost {},", row[17]))).count());
    println!("Korf's puzzles: {optimal} of {} optimal in {seconds:.1} s", puzzles.len());
}

/// Each shape writes the lines of one node, given the number of nodes and a source of random numbers.
type Shape = fn(usize, usize, &mut dyn FnMut(usize) -> usize) -> String;

fn scaling() {
    let shapes: [(&str, &str, Shape); 4] = [
        ("graph", "chain", |node, _, _| format!("arc n{node} n{} 1\n", node + 1)),
        ("graph", "random", |node, nodes, rng| {
            format!("arc n{node} n{} {}\nedge n{node} n{} {}\n", node + 1, 100 + rng(9), rng(nodes), 1 + rng(9))
        }),
        ("andor", "chain", |node, _, _| format!("n{node} :- n{}.\n", node + 1)),
        ("andor", "cyclic", |node, nodes, rng| {
            format!("n{node} :- n{} @ 2. n{node} :- n{}, n{}.\n", node + 1, rng(node + 1), rng(nodes))
        }),
    ];
    for (kind, name, shape) in shapes {
        let files = [100_000, 1_000_000].map(|nodes| {
            let (mut rng, file) = (harness::rng(), tempfile::NamedTempFile::new().expect("a file"));
            let mut text: String = (0..nodes).map(|node| shape(node, nodes, &mut rng)).collect();
            if kind == "graph" { write!(text, "start n0\ngoal n{nodes}") } else { write!(text, "n{nodes}. ?- n0.") }
                .expect("room");
            std::fs::write(&file, text).map(|()| file).expect("a file")
        });
        let seconds = |file: &tempfile::NamedTempFile| {
            timed(|| {
                Command::new(SPAR)
                    .args(["search", kind])
                    .arg(file.path())
                    .output()
                    .is_ok_and(|output| output.status.success())
            })
        };
        let [small, large] = medians(3, || {
            files.each_ref().map(seconds).map(|(solved, seconds)| if solved { seconds } else { f64::NAN })
        });
        println!("{kind} {name}: 100,000 nodes {small:.2} s, a million {large:.2} s, ratio {:.1}", large / small);
    }
}
