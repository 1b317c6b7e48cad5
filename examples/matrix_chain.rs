//! A problem of your own, solved with AO*: the cheapest order in which to multiply matrices.
//!
//! A product is split at any one place (OR), and then both halves must be computed (AND).
//! Run it with `cargo run --example matrix_chain`.

use std::collections::HashMap;
use std::ops::Range;

use sparring::search::{AndOrAlgorithm, AndOrProblem, Budget};

/// Matrix `i` has `sizes[i]` rows and `sizes[i + 1]` columns.
struct Chain {
    sizes: Vec<u64>,
}

impl AndOrProblem for Chain {
    /// The product of these matrices.
    type Node = Range<usize>;
    /// The first matrix of the right half.
    type Rule = usize;
    /// Multiplications of numbers.
    type Cost = u64;

    fn root(&self) -> Range<usize> {
        0..self.sizes.len() - 1
    }

    fn is_solved(&self, product: &Range<usize>) -> bool {
        product.len() == 1
    }

    fn connectors(&self, &Range { start, end }: &Range<usize>, mut visit: impl FnMut(usize, u64, &[Range<usize>])) {
        for split in start + 1..end {
            visit(split, self.sizes[start] * self.sizes[split] * self.sizes[end], &[start..split, split..end]);
        }
    }

    /// The last multiplication alone costs at least this much.
    fn heuristic(&self, &Range { start, end }: &Range<usize>) -> u64 {
        self.sizes[start] * self.sizes[start + 1..end].iter().min().unwrap_or(&0) * self.sizes[end]
    }
}

fn bracketed(product: Range<usize>, splits: &HashMap<Range<usize>, usize>) -> String {
    match splits.get(&product) {
        Some(&split) => {
            format!("({} {})", bracketed(product.start..split, splits), bracketed(split..product.end, splits))
        }
        None => format!("M{}", product.end),
    }
}

fn main() {
    let chain = Chain { sizes: vec![30, 35, 15, 5, 10, 20, 25] };
    let result = AndOrAlgorithm::AoStar.run(&chain, Budget::default());
    let solution = result.solution.expect("every chain can be multiplied");
    let order = bracketed(chain.root(), &solution.steps.into_iter().collect());
    println!("{order} takes {} multiplications, found in {} expansions", solution.cost, result.expanded);
    assert_eq!(solution.cost, 15_125);
}
