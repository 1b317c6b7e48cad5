//! `spar search andor`

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::{Answer, Options, Status};
use crate::cli::console;
use crate::problems::LARGEST_FILE;
use crate::problems::rules::Rules;
use crate::report::diagram;
use crate::report::table::decimal;
use crate::report::table::json_number;
use crate::report::trace::AndOrTrace;
use crate::search::{AndOrAlgorithm, AndOrProblem, Derivation, SearchResult, all_solutions};
use crate::{Error, Result};

type Solution = Derivation<u32, u32, f64>;

/// The cheapest solution of an AND/OR graph that is written as rules
#[derive(clap::Args)]
#[command(after_help = "Example:\n  spar search andor experiments/search/nilsson.rules --trace --draw nilsson.svg")]
pub(super) struct AndOrSearch {
    /// Statements such as: d :- a, e @ 3.  g.  h(d) = 2.  ?- d.
    file: PathBuf,
    /// The problem to solve, in place of the file's query
    #[arg(long, value_name = "NAME")]
    from: Option<String>,
    /// List every solution, the cheapest first
    #[arg(long)]
    all: bool,
}

impl AndOrSearch {
    pub(super) fn run(self, options: &Options) -> Status {
        let rules = Rules::read(&console::read(&self.file, LARGEST_FILE)?, self.from.as_deref())?;
        let (budget, algorithm) =
            (options.budget(false, rules.names().len()), options.algorithm(AndOrAlgorithm::AoStar)?);
        if self.all {
            options.check_plain("--all")?;
            return options.tell(&list(&rules, all_solutions(&rules, budget))?);
        }
        if options.compare {
            return options
                .tell_all(AndOrAlgorithm::ALL, |algorithm| counts(&rules, algorithm, &algorithm.run(&rules, budget)));
        }

        let mut trace = AndOrTrace::new(&rules);
        let watched = options.trace || options.draw.is_some();
        let result =
            if watched { algorithm.observe(&rules, budget, &mut trace) } else { algorithm.run(&rules, budget) };
        let mut answer = counts(&rules, algorithm, &result);
        if let Some(solution) = &result.solution {
            cost(&rules, solution)?;
            if options.as_json {
                answer.fields.push(("rules", names(&rules, solution).into()));
            } else {
                answer.text = solution.steps.iter().map(|&(_, rule)| written(&rules, rule)).collect();
            }
        }
        if let Some(file) = &options.draw {
            let steps = result.solution.as_ref().map_or(&[][..], |solution| &solution.steps);
            diagram::of_rules(&rules, &trace.expanded, steps, answer.headline())
                .save(file, "draw a subproblem with --from")?;
        }
        if options.trace {
            answer.text = format!("{}\n{}", trace.table(), answer.text);
            answer.fields.extend([("trace", json!(trace.steps)), ("trace_is_whole", (!trace.is_cut).into())]);
        }
        options.tell(&answer)
    }
}

fn counts(rules: &Rules, algorithm: AndOrAlgorithm, result: &SearchResult<Solution>) -> Answer {
    Answer {
        cost: result.solution.as_ref().map(|solution| rules.amount(solution.cost)),
        ..Answer::new(algorithm, result)
    }
}

/// Shared subproblems count each time, so a cost can double with every rule.
fn cost(rules: &Rules, solution: &Solution) -> Result<f64> {
    let too_large = || Error::failed("there is a solution, but its cost is past 1e308 and cannot be counted");
    Some(rules.amount(solution.cost)).filter(|cost| cost.is_finite()).ok_or_else(too_large)
}

fn names(rules: &Rules, solution: &Solution) -> Vec<String> {
    solution.steps.iter().map(|&(_, rule)| rules.rule_name(rule)).collect()
}

/// A rule as a line of a rule file.
fn written(rules: &Rules, rule: u32) -> String {
    let label = rules.label(rule).map_or(String::new(), |label| format!("{label}: "));
    format!("{label}{} @ {}.\n", rules.clause(rule), decimal(rules.amount(rules.cost(rule))))
}

fn list(rules: &Rules, mut result: SearchResult<Vec<Solution>>) -> Result<Answer> {
    let (mut answer, mut solutions) = (Answer::new("all", &result), result.solution.take().unwrap_or_default());
    if result.status == crate::search::Status::Budget {
        return Ok(answer);
    }
    solutions.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let (mut lines, mut all) = (vec![format!("{} solutions\n", solutions.len())], Vec::<Value>::new());
    for solution in &solutions {
        let needed = solution.steps.iter().flat_map(|&(_, rule)| rules.body(rule));
        let facts: BTreeSet<&str> =
            needed.filter(|node| rules.is_solved(node)).map(|&node| rules.names().get(node)).collect();
        let (cost, names, facts) = (cost(rules, solution)?, names(rules, solution), Vec::from_iter(facts));
        lines.push(format!("cost {}: {}, from the facts {}\n", decimal(cost), names.join("; "), facts.join(" ")));
        all.push(json!({ "cost": json_number(cost), "rules": names, "facts": facts }));
    }
    answer.cost = solutions.first().map(|cheapest| rules.amount(cheapest.cost));
    answer.fields.extend(all.first().map(|cheapest| ("rules", cheapest["rules"].clone())));
    answer.fields.extend([("solutions", all.len().into()), ("all", all.into())]);
    Ok(Answer { text: lines.concat(), ..answer })
}
