//! A problem of your own, solved with A*: four people cross a bridge at night.
//!
//! They have one torch, the bridge holds two, and a pair walks at the slower one's pace.
//! Run it with `cargo run --example bridge`.

use sparring::search::{AStar, Budget, Problem};

struct Bridge {
    /// How many minutes each person takes.
    minutes: [u32; 4],
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Night {
    crossed: [bool; 4],
    torch_crossed: bool,
}

impl Problem for Bridge {
    type State = Night;
    type Cost = u32;

    fn start(&self) -> Night {
        Night { crossed: [false; 4], torch_crossed: false }
    }

    fn is_goal(&self, night: &Night) -> bool {
        night.crossed == [true; 4]
    }

    fn successors(&self, night: &Night, mut visit: impl FnMut(Night, u32)) {
        let with_torch = || (0..4).filter(|&person| night.crossed[person] == night.torch_crossed);
        for a in with_torch() {
            // Someone who is paired with themselves walks alone.
            for b in with_torch().filter(|&b| b >= a) {
                let mut next = Night { torch_crossed: !night.torch_crossed, ..*night };
                (next.crossed[a], next.crossed[b]) = (next.torch_crossed, next.torch_crossed);
                visit(next, self.minutes[a].max(self.minutes[b]));
            }
        }
    }

    /// The slowest person who is still waiting has to cross, so this is never too high.
    fn heuristic(&self, night: &Night) -> u32 {
        (0..4).filter(|&person| !night.crossed[person]).map(|person| self.minutes[person]).max().unwrap_or(0)
    }
}

fn main() {
    let bridge = Bridge { minutes: [1, 2, 5, 10] };
    let mut search = AStar::new(&bridge);
    for _ in 0..3 {
        if let Some(expanded) = search.step() {
            println!("expanded {:?} with g = {} and h = {}", expanded.state.crossed, expanded.g, expanded.h);
        }
    }

    let result = search.finish(Budget::default());
    let path = result.solution.expect("everyone can cross");
    println!("{} minutes, found in {} expansions:", path.cost, result.expanded);
    for night in &path.states {
        let across: Vec<u32> =
            (0..4).filter(|&person| night.crossed[person]).map(|person| bridge.minutes[person]).collect();
        println!("  across: {across:?}");
    }
    assert_eq!(path.cost, 17);
}
