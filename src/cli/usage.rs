//! Parses the command line, and amends what clap says of a bad one.

use std::io::Write;

use clap::Parser;
use clap::error::{ContextKind, ErrorKind};

use super::{Arguments, wrap};
use crate::text::visible;

/// It deletes work, so nobody should be led to it by a slip of the finger.
const DESTRUCTIVE: &str = "--force";

/// Ends the program if the arguments are wrong, or ask for help.
pub(super) fn parse() -> Arguments {
    Arguments::try_parse().unwrap_or_else(|error| {
        // clap mixes the user's words with its own colours, so the message comes from words that are safe to show.
        let shown = std::env::args_os().map(|word| word.to_str().map_or(word.clone(), |word| visible(word).into()));
        let mut error = Arguments::try_parse_from(shown).err().unwrap_or_else(|| clap::Error::new(error.kind()));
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
