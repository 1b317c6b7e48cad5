//! Chooses round ticks for an axis, and words them.

/// How the values on an axis are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scale {
    /// A share, always from `0%` to `100%`.
    Percent,
    /// `0.25`
    Plain,
    /// `50k`, `1.5M`
    Count,
}

/// An axis from zero to `end`.
pub(super) struct Axis {
    pub end: f64,
    step: f64,
    scale: Scale,
}

impl Axis {
    /// An axis that reaches `largest` in at most `most_steps` round steps.
    pub(super) fn new(scale: Scale, largest: f64, most_steps: f64) -> Self {
        let end = if scale == Scale::Percent || largest < 1e-5 { 1.0 } else { largest };
        let least = end / most_steps;
        let power = 10_f64.powf(least.log10().floor());
        let fits = |step: &f64| *step >= least * 0.999 && (scale != Scale::Count || step.fract() == 0.0);
        let step = [1.0, 2.0, 2.5, 5.0, 10.0].map(|round| round * power).into_iter().find(fits).unwrap_or(1.0);
        // Episodes end where training did. Values end on a tick, so that the highest can be read off.
        let end = if scale == Scale::Count { end } else { (end / step - 1e-9).ceil() * step };
        Self { end, step, scale }
    }

    /// Each tick's value and label.
    pub(super) fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let values = (0..=(self.end / self.step + 1e-9) as u32).map(|steps| f64::from(steps) * self.step);
        values.map(|value| (value, self.label(value)))
    }

    fn label(&self, value: f64) -> String {
        let (unit, suffix) = match self.scale {
            Scale::Percent => (0.01, "%"),
            Scale::Plain => (1.0, ""),
            Scale::Count => [(1e18, "E"), (1e15, "P"), (1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "k")]
                .into_iter()
                .find(|&(unit, _)| value >= unit)
                .unwrap_or((1.0, "")),
        };
        format!("{}{suffix}", (value / unit * 1e7).round() / 1e7)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_short() {
        for (scale, largest, steps, expected) in [
            (Scale::Count, 300_000.0, 6.0, "0 50k 100k 150k 200k 250k 300k"),
            (Scale::Count, 2_200_000.0, 6.0, "0 500k 1M 1.5M 2M"),
            (Scale::Count, 13.0, 6.0, "0 5 10"),
            (Scale::Count, 0.0, 6.0, "0 1"),
            (Scale::Percent, 0.3, 4.0, "0% 25% 50% 75% 100%"),
            (Scale::Plain, 0.28, 4.0, "0 0.1 0.2 0.3"),
        ] {
            let labels: Vec<_> = Axis::new(scale, largest, steps).ticks().map(|(_, label)| label).collect();
            assert_eq!(labels.join(" "), expected);
        }
    }
}
