//! What graphs and rule files have in common: names, and costs written as decimals.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::error::excerpt;
use crate::{Error, Result};

/// Names, numbered in the order in which they first appear.
#[derive(Default)]
pub(crate) struct Names {
    /// All of them, end to end.
    text: String,
    ends: Vec<u32>,
    /// Each number with its name's hash, so that growing reads no name again.
    numbers: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

impl Names {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn get(&self, number: u32) -> &str {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start as usize..self.ends[number as usize] as usize]
    }

    fn hash(&self, name: &str) -> u32 {
        self.hasher.hash_one(name) as u32
    }

    fn widen(hash: u32) -> u64 {
        u64::from(hash) << 32 | u64::from(hash)
    }

    pub(super) fn find(&self, name: &str) -> Option<u32> {
        let hash = self.hash(name);
        self.numbers
            .find(Self::widen(hash), |&(number, other)| other == hash && self.get(number) == name)
            .map(|entry| entry.0)
    }

    /// The number of a name, which is added if it is new.
    pub(super) fn number(&mut self, name: &str) -> u32 {
        self.find(name).unwrap_or_else(|| {
            let (number, hash) = (self.len() as u32, self.hash(name));
            self.text.push_str(name);
            self.ends.push(self.text.len() as u32);
            self.numbers.insert_unique(Self::widen(hash), (number, hash), |&(_, hash)| Self::widen(hash));
            number
        })
    }

    /// Two of the first names that differ only in letter case, which a spreadsheet's user may not mean. Single letters
    /// are often meant to.
    pub(crate) fn lookalikes(&self) -> Option<[&str; 2]> {
        let mut seen = hashbrown::HashMap::new();
        let mut names =
            (0..self.len().min(10_000) as u32).map(|number| self.get(number)).filter(|name| name.chars().count() > 1);
        names.find_map(|name| Some([seen.insert(name.to_lowercase(), name)?, name]))
    }

    /// Another name that differs from this one only in letter case, or by a slip of the finger.
    pub(super) fn nearest(&self, number: u32) -> Option<&str> {
        let name = self.get(number).to_lowercase();
        let others = (0..self.len().min(1000) as u32).filter(|&other| other != number).map(|other| self.get(other));
        let distances = others
            .filter(|other| other.len() < 100)
            .map(|other| (strsim::damerau_levenshtein(&name, &other.to_lowercase()), other));
        distances.min().filter(|&(distance, _)| distance <= name.len() / 4).map(|(_, other)| other)
    }

    /// The number of a name that must be there.
    pub(super) fn known(&self, what: &str, name: &str) -> Result<u32> {
        self.find(name).ok_or_else(|| {
            let some: Vec<&str> = (0..self.len().min(1000) as u32)
                .map(|number| self.get(number))
                .filter(|name| name.len() < 100)
                .collect();
            Error::unknown(what, name, &some)
        })
    }
}

/// Sums of a million such costs are still far from overflow.
const LARGEST_COST: f64 = 1e100;

/// An estimate, which is infinite where no goal can be reached.
pub(super) fn estimate(written: &str) -> Result<f64> {
    if is_infinite(written) { Ok(f64::INFINITY) } else { amount("heuristic", written) }
}

pub(super) fn is_infinite(written: &str) -> bool {
    ["inf", "infinity", "∞"].iter().any(|word| written.trim_start_matches('+').eq_ignore_ascii_case(word))
}

/// A cost, with a decimal point or comma.
pub(super) fn amount(what: &str, written: &str) -> Result<f64> {
    if written.contains(',') && !written.starts_with('0') && crate::text::sheet::may_be_thousands(written, ',') {
        let [whole, decimal] = ["", "."].map(|mark| written.replace(',', mark));
        return Err(Error::input(format!("the {what} `{written}` is ambiguous; write {whole} or {decimal}")));
    }
    let number = written.parse().or_else(|_| written.replace(',', ".").replace('−', "-").parse());
    let fault = match number {
        Ok(number @ 0.0..=LARGEST_COST) => return Ok(f64::abs(number)),
        Ok(..0.0) => "is negative, and these searches need numbers from 0 up",
        Ok(0.0..) => "is too large; the limit is 1e100",
        _ => "is not a number",
    };
    Err(Error::input(format!("the {what} `{}` {fault}", excerpt(written))))
}

/// Multiplies amounts by the power of ten that makes them whole, and returns it, or 1 if there is none.
///
/// Sums are then exact, so 0.1 + 0.2 ties with 0.3, as it does on paper.
pub(super) fn make_whole(amounts: &mut [&mut [f64]]) -> f64 {
    let works = |unit: &f64| {
        let is_whole =
            |&amount: &f64| amount * unit < 1e12 && ((amount * unit).round() / unit).to_bits() == amount.to_bits();
        amounts.iter().all(|list| list.iter().filter(|amount| amount.is_finite()).all(is_whole))
    };
    let Some(unit) = [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6].into_iter().find(works) else { return 1.0 };
    amounts.iter_mut().flat_map(|list| list.iter_mut()).for_each(|amount| *amount = (*amount * unit).round());
    unit
}

/// For each of `owners` numbers, the places in `keys` that hold it.
pub(super) struct Groups {
    starts: Vec<u32>,
    places: Vec<u32>,
}

impl Groups {
    pub(super) fn new(owners: usize, keys: impl Iterator<Item = u32> + Clone) -> Self {
        let mut starts = vec![0; owners + 2];
        keys.clone().for_each(|key| starts[key as usize + 2] += 1);
        (2..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        let mut places = vec![0; starts[owners + 1] as usize];
        for (key, place) in keys.zip(0..) {
            places[starts[key as usize + 1] as usize] = place;
            starts[key as usize + 1] += 1;
        }
        Self { starts, places }
    }

    #[inline]
    pub(super) fn of(&self, owner: u32) -> &[u32] {
        &self.places[self.starts[owner as usize] as usize..self.starts[owner as usize + 1] as usize]
    }
}
