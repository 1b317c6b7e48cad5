//! Plain edge lists: `A B 4`, `A -> B 4` or `A - B`, a line each.

use super::Draft;
use super::statements::split;
use crate::error::excerpt;
use crate::problems::written::amount;
use crate::text::Text;
use crate::{Error, Result};

const FORM: &str =
    "write one edge a line, as in `Ash Birch 4`; with start, goal and h, as in `edge Ash Birch 4` and `h Ash 3`";

pub(super) fn read(text: &Text) -> Result<Draft> {
    let (mut draft, mut has_costs) = (Draft::default(), None);
    for (number, line) in text.lines() {
        let spaced = line
            .replace("->", " -> ")
            .replace('→', " -> ")
            .replace("< ->", " <->")
            .replace(['(', ')'], " ")
            .replace(": ", " ");
        // With no space in it, a line is a pair of names from a spreadsheet. Otherwise a comma may be a decimal mark.
        let spaced = if line.trim().contains(char::is_whitespace) {
            spaced.replace(", ", " ")
        } else {
            spaced.replace([',', ';'], " ")
        };
        let mut words = Vec::new();
        split(&spaced, &mut words);
        if let [pair, cost] = words[..]
            && let Some((from, to)) = pair.split_once('-').filter(|(from, to)| !from.is_empty() && !to.is_empty())
            && amount("cost", cost).is_ok()
        {
            words = vec![from, "-", to, cost];
        }
        let two_way = words.get(1).and_then(|&word| {
            [("->", false), ("-", true), ("--", true), ("<->", true)].into_iter().find(|sign| sign.0 == word)
        });
        if two_way.is_some() {
            words.remove(1);
        }
        let is_header = |from: &str| draft.edges.is_empty() && ["from", "source"].contains(&&*from.to_lowercase());
        let unreadable =
            |cause: &str| Error::input(format!("`{}` {cause}; {FORM}", excerpt(line.trim()))).at(text.place(number));
        let (from, to, cost) = match words[..] {
            [] => continue,
            [from, ..] if is_header(from) => continue,
            [from, to] => (from, to, None),
            [from, to, cost] => {
                (from, to, Some(amount("cost", cost).map_err(|error| unreadable(&format!("is no edge: {error}")))?))
            }
            [_] => return Err(unreadable("is no edge")),
            _ => return Err(unreadable("has several neighbours, or a name with spaces and no quotes")),
        };
        if *has_costs.get_or_insert(cost.is_some()) != cost.is_some() {
            return Err(unreadable(
                "does not match the first edge, as only one of them has a cost; start a title with #",
            ));
        }
        draft.assumes_one_way |= two_way.is_none();
        draft.add(from, to, cost.unwrap_or(1.0), two_way.is_some_and(|sign| sign.1));
    }
    match has_costs {
        None => return Err(Error::input(format!("there is no graph in it; {FORM}")).at(&text.name)),
        Some(false) => draft.notes.push("no edge has a cost, so each costs 1".to_owned()),
        Some(true) => (),
    }
    Ok(draft)
}
