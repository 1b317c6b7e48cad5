//! The `spar` command.

fn main() -> std::process::ExitCode {
    sparring::cli::main()
}
