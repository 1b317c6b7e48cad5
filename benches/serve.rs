//! How soon `spar serve` answers on loopback: alone, with 50 clients at once, and beside slow searches.

mod harness;
#[path = "harness/server.rs"]
mod server;

use std::process::Command;

use harness::{SPAR, timed};
use serde_json::json;
use server::Server;

/// Each client asks for so many moves of a greedy model, each on a new connection.
fn measure(title: &str, server: &Server, (model, moves): (&str, &str), clients: usize, requests: usize) {
    let ask = |_| timed(|| server.post("/api/move", &json!({ "agent": model, "moves": moves })).0);
    let results: Vec<(u16, f64)> = std::thread::scope(|scope| {
        let threads: Vec<_> =
            (0..clients).map(|_| scope.spawn(|| (0..requests).map(ask).collect::<Vec<_>>())).collect();
        threads.into_iter().flat_map(|thread| thread.join().expect("the client gets its answers")).collect()
    });
    let mut times: Vec<f64> = results.iter().map(|(_, seconds)| seconds * 1e3).collect();
    times.sort_by(f64::total_cmp);
    let [median, most, slowest] = [50, 99, 100].map(|percent| times[(times.len() - 1) * percent / 100]);
    let errors = results.iter().filter(|(status, _)| *status != 200).count();
    println!(
        "{model}, {title}: median {median:.2} ms, 99% within {most:.2} ms, slowest {slowest:.1} ms, {errors} errors in {}",
        times.len()
    );
}

fn main() {
    let (server, connect4) = (Server::start(Command::new(SPAR).arg("serve")), ("connect4", "4453"));
    for model in [("tictactoe", "5"), connect4, ("nim", "3"), ("othello", "d3")] {
        measure("one client, with the first loading", &server, model, 1, 1000);
    }
    measure("50 clients", &server, connect4, 50, 200);
    std::thread::scope(|scope| {
        for _ in 0..10 {
            scope.spawn(|| server.post("/api/move", &json!({ "agent": "alphabeta:40", "game": "connect4" })));
        }
        measure("one client beside ten slow searches", &server, connect4, 1, 1000);
    });
}
