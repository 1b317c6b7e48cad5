//! The λ-return, which carries a result back over many moves of one game, under any rule.

use super::{Target, Turn};

/// Blends the values of a turn with its own target, before earlier turns read them.
///
/// An exploratory move says nothing about best play, so it leaves max Q alone (Watkins' Q(λ)).
#[inline]
pub(super) fn blend(turn: &mut Turn, target: Target, lambda: f32) {
    let blended = |value: f32| {
        if target.applies_to(value) { (1.0 - lambda) * value + lambda * target.value() } else { value }
    };
    turn.q = blended(turn.q);
    if !turn.explored {
        turn.max_q = blended(turn.max_q);
    }
}
