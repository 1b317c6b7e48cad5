//! Files that a released version wrote must open for ever. Never change the fixtures; add a folder for a new version.

use std::path::Path;

use crate::sandbox::Sandbox;

/// A sandbox with a copy of a fixture as the folder `run`.
fn with_run(fixture: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("run")).unwrap();
    for file in Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(fixture).read_dir().unwrap() {
        let file = file.unwrap();
        std::fs::copy(file.path(), sandbox.path("run").join(file.file_name())).unwrap();
    }
    sandbox
}

#[test]
fn a_finished_table_run_of_version_1_opens_whole() {
    let sandbox = with_run("v1/table");
    assert!(sandbox.ok("train run/config.toml --out run").err.contains("already finished"));
    assert_eq!(sandbox.ok("export run/model.spar").out, sandbox.text("run/expected.csv"));
    assert!(sandbox.text("run/curves.svg").contains("against random"));
}

#[test]
fn a_table_checkpoint_of_version_1_resumes() {
    let sandbox = with_run("v1/table-stopped");
    assert!(sandbox.ok("train run/config.toml --out run").err.contains("Resuming"));
    sandbox.ok("train run/config.toml --out whole");
    assert_eq!(sandbox.ok("export run").out, sandbox.ok("export whole").out);
    assert_eq!(sandbox.text("run/metrics.csv"), sandbox.text("whole/metrics.csv"));
}

#[test]
fn a_finished_network_run_of_version_1_opens_whole() {
    let sandbox = with_run("v1/network");
    assert!(sandbox.ok("train run/config.toml --out run").out.contains("of 10 solved positions"));
    assert_eq!(sandbox.ok("inspect run 12 --json").out, sandbox.text("run/expected.json"));
}

#[test]
fn a_network_checkpoint_of_version_1_resumes() {
    let sandbox = with_run("v1/network-stopped");
    assert!(sandbox.ok("train run/config.toml --out run").err.contains("Resuming"));
    sandbox.ok("train run/config.toml --out whole");
    assert_eq!(sandbox.json("inspect run 12"), sandbox.json("inspect whole 12"));
}
