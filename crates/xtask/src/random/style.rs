//! What sets one design apart from the next.

use fastrand::Rng;

use super::signal::pick;

/// Many optimisations apply only to plain designs, which independent choices would hardly ever make.
#[derive(Clone, Copy)]
pub struct Style {
    /// The most bits in a signal.
    pub widest: u32,
    /// How deep operators nest.
    pub depth: u32,
    pub second_clock: bool,
    pub falling_edges: bool,
}

impl Style {
    pub fn random(rng: &mut Rng) -> Self {
        let (widest, depth) = (*pick(rng, &[12, 64, 300, 300]), rng.u32(1..4));
        Style { widest, depth, second_clock: rng.bool(), falling_edges: rng.bool() }
    }

    /// A width, most often small or next to the size of a machine word.
    pub fn width(self, rng: &mut Rng) -> u32 {
        let width = match rng.u8(..20) {
            0..3 => 1,
            3..9 => rng.u32(2..17),
            9..11 => 8,
            11..13 => rng.u32(31..34),
            13..15 => rng.u32(63..66),
            15..17 => rng.u32(127..130),
            17..19 => rng.u32(17..127),
            _ => rng.u32(130..301),
        };
        (width - 1) % self.widest + 1
    }
}
