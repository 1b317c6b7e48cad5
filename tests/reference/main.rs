//! Checks against right answers that other people computed. The data is not part of the project, so these tests are
//! ignored unless asked for: `SPARRING_DATA=path/to/data cargo test --test reference -- --ignored`.

mod counts;

use std::path::PathBuf;

fn path(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("SPARRING_DATA").expect("SPARRING_DATA names the folder of reference data"))
        .join(name)
}

/// The words of each line of a file, without the comments.
fn rows(name: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(path(name)).unwrap();
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    lines.map(|line| line.split_whitespace().map(String::from).collect()).collect()
}
