//! Path search against Nathan Sturtevant's grid queries, Richard Korf's puzzles, and the roads of Rome.

use crate::{path, rows, spar};

#[test]
#[ignore = "needs the reference data"]
fn every_moving_ai_query_has_its_published_length() {
    for map in ["arena", "random512-10-0", "maze512-32-0"].map(|name| format!("grids/{name}.map")) {
        let scenario = format!("{map}.scen");
        let answers = spar(&["search", "grid", &path(&map), "--scenario", &path(&scenario)]);
        let queries = &rows(&scenario)[1..];
        assert_eq!(answers.as_array().unwrap().len(), queries.len());
        for (index, query) in queries.iter().enumerate() {
            let published: f64 = query[8].parse().unwrap();
            assert!((answers[index]["cost"].as_f64().unwrap() - published).abs() <= 1e-5 * published, "{query:?}");
        }
    }
}

#[test]
#[ignore = "needs the reference data"]
fn korfs_puzzles_are_solved_optimally() {
    let puzzles = rows("puzzles/korf-1-50.txt");
    assert_eq!(puzzles.len(), 50);
    for row in puzzles {
        assert_eq!(spar(&["search", "puzzle", &row[1..17].join(" ")])["cost"].to_string(), row[17]);
    }
}

#[test]
#[ignore = "needs the reference data"]
fn romes_roads_cost_what_the_pathfinding_crate_says() {
    let mut arcs = vec![Vec::new(); 3354];
    for row in rows("graphs/rome99.gr").iter().filter(|row| row.first().is_some_and(|word| word == "a")) {
        let [from, to, cost] = [1, 2, 3].map(|column| row[column].parse::<usize>().unwrap());
        arcs[from].push((to, cost));
    }
    for query in 1..=100 {
        let (from, to) = (1 + query * 997 % 3353, 1 + query * 1733 % 3353);
        let (_, cost) = pathfinding::prelude::dijkstra(&from, |&node| arcs[node].clone(), |&node| node == to).unwrap();
        let algorithm = ["dijkstra", "astar", "astar-b"][query % 3];
        let (from, to) = (from.to_string(), to.to_string());
        assert_eq!(
            spar(&["search", "graph", &path("graphs/rome99.gr"), "--from", &from, "--to", &to, "-a", algorithm])["cost"],
            cost
        );
    }
}
