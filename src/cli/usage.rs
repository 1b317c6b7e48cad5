//! Parses the command line, and amends what clap says of a bad one.

use std::io::Write;

use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, FromArgMatches};

use super::{Arguments, wrap};
use crate::text::visible;

/// It deletes work, so nobody should be led to it by a slip of the finger.
const DESTRUCTIVE: &str = "--force";

/// The commands, by what a user wants to do.
pub(super) const TASKS: [(&str, &[&str]); 5] = [
    ("Learn", &["train", "replay", "sweep", "plot", "init"]),
    ("Play and look inside", &["play", "serve", "move", "inspect", "export"]),
    ("Judge", &["match", "tournament", "audit", "prove", "grade", "review"]),
    ("Search and solve", &["search", "tree", "solve", "book"]),
    ("Find your way", &["list", "completions"]),
];

/// The command line, with a help page that lists the commands by task, which clap cannot do itself.
fn grouped() -> clap::Command {
    let command = Arguments::command();
    let line = |name: &&str| {
        let about = command.find_subcommand(name)?.get_about()?.to_string();
        Some(crate::report::table::wrapped(&format!("  {name:12} "), about.split(' '), 80))
    };
    let lists = TASKS.map(|(task, names)| format!("{task}:\n{}", names.iter().filter_map(line).collect::<String>()));
    let template = format!(
        "{{about}}\n\n{{usage-heading}} {{usage}}\n\n{}\nOptions:\n{{options}}{{after-help}}",
        lists.join("\n")
    );
    command.help_template(template)
}

/// Ends the program if the arguments are wrong, or ask for help.
pub(super) fn parse() -> Arguments {
    let parsed = grouped().try_get_matches().and_then(|matches| Arguments::from_arg_matches(&matches));
    parsed.unwrap_or_else(|error| {
        // clap mixes the user's words with its own colours, so the message comes from words that are safe to show.
        let shown = std::env::args_os().map(|word| word.to_str().map_or(word.clone(), |word| visible(word).into()));
        let mut error = grouped().try_get_matches_from(shown).err().unwrap_or_else(|| clap::Error::new(error.kind()));
        if !error.use_stderr() {
            error.exit();
        }
        withhold_destructive(&mut error);
        let _ = write!(anstream::stderr(), "{}", wrap::for_stderr(error.render().ansi().to_string()));
        std::process::exit(error.exit_code())
    })
}

fn withhold_destructive(error: &mut clap::Error) {
    if error.kind() != ErrorKind::UnknownArgument {
        return;
    }
    // The line of usage repeats the suggestion.
    for part in [ContextKind::SuggestedArg, ContextKind::Suggested, ContextKind::Usage] {
        if error.get(part).is_some_and(|text| text.to_string().contains(DESTRUCTIVE)) {
            error.remove(part);
        }
    }
}
