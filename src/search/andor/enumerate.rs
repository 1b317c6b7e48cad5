//! Every solution of an AND/OR graph.

use super::blind::Labelling;
use super::explicit::{Explicit, Label, ROOT};
use super::{AndOrProblem, Derivation};
use crate::search::{Budget, SearchResult};

/// Lists every way to give one rule to each problem that is needed, such that no problem helps to solve itself.
///
/// It generates the whole graph first. There can be exponentially many solutions, so each rule that it tries, and each
/// step of a solution that it lists, also counts as an expansion.
#[expect(clippy::type_complexity, reason = "an alias would hide from the docs what is returned")]
pub(crate) fn all_solutions<P: AndOrProblem>(
    problem: &P,
    budget: Budget,
) -> SearchResult<Vec<Derivation<P::Node, P::Rule, P::Cost>>> {
    let (mut graph, mut labelling) = (Explicit::new(problem), Labelling::default());
    let mut vertex = ROOT;
    while vertex < graph.vertices.len() {
        if graph.vertices[vertex].label == Label::Leaf {
            if !graph.can_expand(budget) {
                return graph.counts().out_of_budget();
            }
            labelling.expand(&mut graph, vertex, &mut ());
        }
        vertex += 1;
    }
    let mut counts = graph.counts();
    if graph.vertices[ROOT].label != Label::Solved {
        return counts;
    }

    // Every problem that needs a rule now has a mark. From here on, only those in `needed` have a meaningful one.
    let mut unneeded: Vec<bool> = graph.vertices.iter().map(|vertex| vertex.mark.is_some()).collect();
    let mut needed: Vec<usize> = std::mem::take(&mut unneeded[ROOT]).then_some(ROOT).into_iter().collect();
    // For each of the first problems of `needed`: the connectors not yet tried, and how long `needed` was before.
    let (mut choices, mut solutions) = (Vec::new(), Vec::new());
    loop {
        if let Some(&vertex) = needed.get(choices.len()) {
            choices.push((graph.connectors_of(vertex), needed.len()));
        } else {
            counts.expanded += needed.len() as u64;
            solutions.extend(graph.derivation());
        }
        let connector = loop {
            let Some((untried, length)) = choices.last_mut() else { return counts.solved(solutions) };
            needed.drain(*length..).for_each(|vertex| unneeded[vertex] = true);
            match untried.find(|&connector| labelling.unsolved[connector] == Some(0)) {
                Some(connector) => break connector,
                None => choices.pop(),
            };
        };
        if counts.expanded >= budget.0 {
            return counts.out_of_budget();
        }
        counts.expanded += 1;
        graph.vertices[needed[choices.len() - 1]].mark = Some(connector as u32);
        needed.extend(graph.children(connector).filter(|&child| std::mem::take(&mut unneeded[child])));
    }
}
