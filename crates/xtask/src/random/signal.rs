//! Signals, and when they change.
//!
//! A design is race-free because no process reads a signal in a phase in which another one changes it.

use fastrand::Rng;

/// A set of phases. The root clocks change in round 0 of an instant, and a non-blocking write of
/// round `n` lands in round `n + 1`. The testbench acts between those instants.
pub type Phases = u8;

pub const ANY_PHASE: Phases = Phases::MAX;
pub const BETWEEN_EDGES: Phases = 1 << 7;

pub const fn round(number: u32) -> Phases {
    1 << number
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Written only by `<=`, so its new value is there before any process of that round runs.
    Register,
    /// A net, or a variable written by `=`.
    Active,
    Constant,
}

/// The indices of a vector or an array.
#[derive(Clone, Copy)]
pub struct Range {
    pub low: i32,
    pub length: u32,
    pub ascending: bool,
}

impl Range {
    pub fn plain(length: u32) -> Self {
        Range { low: 0, length, ascending: false }
    }

    pub fn random(rng: &mut Rng, length: u32) -> Self {
        Range { low: if rng.u8(..4) == 0 { rng.i32(-9..10) } else { 0 }, length, ascending: rng.u8(..6) == 0 }
    }

    /// `[left:right]` for `length` indices, the lowest of them `offset` above the range's own.
    pub fn part(self, offset: u32, length: u32) -> String {
        let low = self.low + offset as i32;
        let high = low + length as i32 - 1;
        if self.ascending { format!("[{low}:{high}]") } else { format!("[{high}:{low}]") }
    }

    pub fn whole(self) -> String {
        self.part(0, self.length)
    }
}

#[derive(Clone)]
pub struct Signal {
    pub name: String,
    pub kind: Kind,
    pub signed: bool,
    pub bits: Range,
    /// The addresses of a memory.
    pub words: Option<Range>,
    pub changes: Phases,
}

impl Signal {
    pub fn new(name: impl Into<String>, kind: Kind, width: u32, changes: Phases) -> Self {
        Signal { name: name.into(), kind, signed: false, bits: Range::plain(width), words: None, changes }
    }

    pub fn random(rng: &mut Rng, name: String, kind: Kind, width: u32, changes: Phases) -> Self {
        Signal { signed: rng.u8(..3) == 0, bits: Range::random(rng, width), ..Signal::new(name, kind, width, changes) }
    }

    pub fn width(&self) -> u32 {
        self.bits.length
    }

    /// What follows `reg`, `wire` or the like in its declaration.
    pub fn declarator(&self) -> String {
        let sign = if self.signed { "signed " } else { "" };
        let words = self.words.map(Range::whole).unwrap_or_default();
        format!("{sign}{} {}{words}", self.bits.whole(), self.name)
    }
}

/// A sized number, often at an end of its range.
pub fn literal(rng: &mut Rng, width: u32, signed: bool) -> String {
    let ones = |count: u32| "1".repeat(count as usize);
    let sign = if signed { "s" } else { "" };
    match rng.u8(..12) {
        0 => format!("{width}'{sign}b0"),
        1 => format!("{width}'{sign}b1"),
        2 => format!("{width}'{sign}b{}", ones(width)),
        3 => format!("{width}'{sign}b1{}", ones(width - 1).replace('1', "0")),
        _ => {
            let first = rng.u32(..2 << ((width - 1) % 4));
            let rest: String = (0..(width - 1) / 4).map(|_| rng.digit(16)).collect();
            format!("{width}'{sign}h{first:x}{rest}")
        }
    }
}

pub fn pick<'a, T>(rng: &mut Rng, items: &'a [T]) -> &'a T {
    &items[rng.usize(..items.len())]
}
