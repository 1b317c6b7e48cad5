//! The horizontal axis: episodes, evenly or by powers of ten.

use super::axis::{Axis, Scale, count_label};

/// The share of a logarithmic axis that lies between episode 0 and the first power of ten.
const GAP: f64 = 0.07;
/// The exponent of the highest power of ten that a count of episodes can reach.
const HIGHEST: i32 = u64::MAX.ilog10() as i32;

/// How episodes are spread along the axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Spacing {
    #[default]
    Linear,
    Logarithmic,
}

impl Spacing {
    /// Logarithmic if the first evaluation after episode 0 comes within a quarter of the longest wait for one, as an
    /// even axis would then crowd the start. The episodes are in order.
    pub(super) fn suiting(episodes: &[u64]) -> Self {
        let longest = episodes.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or(0);
        let is_dense = episodes.iter().find(|&&episode| episode > 0).is_some_and(|&first| first <= longest / 4);
        if is_dense { Self::Logarithmic } else { Self::Linear }
    }
}

pub(super) enum Episodes {
    Linear(Axis),
    /// From one power of ten, given as its exponent, to the last episode. Episode 0 stands apart at the left.
    Logarithmic {
        lowest: i32,
        last: f64,
    },
}

impl Episodes {
    /// `first` is the first evaluation after episode 0.
    pub(super) fn new(spacing: Spacing, first: f64, last: f64) -> Self {
        match spacing {
            Spacing::Linear => Self::Linear(Axis::new(Scale::Count, (0.0, last), 7.0)),
            Spacing::Logarithmic => {
                let lowest = (first.min(last).max(1.0).log10() + 1e-9).floor() as i32;
                Self::Logarithmic { lowest, last: last.max(10_f64.powi(lowest + 1)) }
            }
        }
    }

    /// How far along the axis an episode is, from 0 to 1.
    pub(super) fn share(&self, episode: f64) -> f64 {
        match *self {
            Self::Linear(ref axis) => axis.share(episode),
            Self::Logarithmic { lowest, last } => {
                let start = 10_f64.powi(lowest);
                if episode < start {
                    GAP * episode / start
                } else {
                    GAP + (1.0 - GAP) * (episode / start).ln() / (last / start).ln()
                }
            }
        }
    }

    /// Each tick's episode and label.
    pub(super) fn ticks(&self) -> Vec<(f64, String)> {
        match *self {
            Self::Linear(ref axis) => axis.ticks().collect(),
            Self::Logarithmic { lowest, last } => {
                let powers: Vec<f64> =
                    (lowest..=HIGHEST).map(|n| 10_f64.powi(n)).take_while(|&power| power <= last).collect();
                let shown = powers.iter().copied().step_by(powers.len().div_ceil(9));
                [0.0].into_iter().chain(shown).map(|episode| (episode, count_label(episode))).collect()
            }
        }
    }

    /// The episodes of the short ticks between powers of ten.
    pub(super) fn minor_ticks(&self) -> Vec<f64> {
        match *self {
            Self::Linear(_) => Vec::new(),
            Self::Logarithmic { lowest, last } => (lowest..=HIGHEST)
                .flat_map(|n| (2..10).map(move |times| f64::from(times) * 10_f64.powi(n)))
                .take_while(|&episode| episode <= last)
                .collect(),
        }
    }

    /// How far along the axis it is broken, if it is.
    pub(super) fn gap(&self) -> Option<f64> {
        matches!(self, Self::Logarithmic { .. }).then_some(GAP / 2.0)
    }

    pub(super) fn title(&self) -> &'static str {
        match self {
            Self::Linear(_) => "Self-play episodes",
            Self::Logarithmic { .. } => "Self-play episodes (log scale)",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_dense_start_asks_for_logarithms() {
        assert_eq!(Spacing::suiting(&[0, 300, 500, 1000, 3000, 5000]), Spacing::Logarithmic);
        for even in [&[0, 2000, 4000, 4100][..], &[0, 7], &[0], &[]] {
            assert_eq!(Spacing::suiting(even), Spacing::Linear);
        }
    }

    #[test]
    fn decades_are_equally_long_and_zero_stands_apart() {
        let axis = Episodes::new(Spacing::Logarithmic, 300.0, 100_000.0);
        let ticks: Vec<_> = axis.ticks().iter().map(|(at, label)| format!("{label} {:.2}", axis.share(*at))).collect();
        assert_eq!(ticks, ["0 0.00", "100 0.07", "1k 0.38", "10k 0.69", "100k 1.00"]);
    }
}
