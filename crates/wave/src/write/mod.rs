//! The streaming writer: what is recorded and when. The two encoders say how.

mod fst;
mod slots;
mod spool;
mod vcd;

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use self::fst::FstEncoder;
use self::slots::{Shape, Slots};
use self::spool::Spool;
use self::vcd::VcdEncoder;
use crate::Header;

/// Why a waveform could not be written.
#[derive(Debug, thiserror::Error)]
pub enum WriteError {
    #[error("cannot write the waveform: {0}")]
    Io(#[from] io::Error),
    #[error("cannot write the waveform: {0}")]
    Fst(String),
    #[error("the waveform's variable `{0}` has no bits, or differs in width or kind from its alias")]
    BadVariable(String),
    #[error("the waveform's time goes back from {from} to {to}")]
    TimeGoesBack { from: u64, to: u64 },
}

/// A point at which every value is listed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Checkpoint {
    Start,
    Off,
    On,
}

enum Encoder<W: Write> {
    Vcd(VcdEncoder<W>),
    Fst(Box<FstEncoder>),
}

/// Writes a waveform in constant memory. The same calls always give the same bytes.
///
/// Every value starts at zero. The file starts at the first time given, with the values as they stand when that
/// time is left. Nothing is complete until [`finish`](Self::finish).
pub struct Writer<W: Write = Spool> {
    encoder: Encoder<W>,
    slots: Slots,
    now: Option<u64>,
    /// The last time that reached the encoder.
    stamped: Option<u64>,
    window: (u64, u64),
    dumping: bool,
    /// Whether a change goes to the file now: it has started, the window is open and dumping is on.
    live: bool,
}

impl Writer {
    /// Creates an FST file if `path` ends in `.fst`, and a VCD file otherwise.
    pub fn create(path: impl AsRef<Path>, header: &Header) -> Result<Self, WriteError> {
        let path = path.as_ref();
        let slots = Slots::new(header)?;
        let file = File::create(path)?;
        let encoder = if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("fst")) {
            Encoder::Fst(Box::new(FstEncoder::new(file, header, &slots)?))
        } else {
            Encoder::Vcd(VcdEncoder::new(Spool::new(file)?, header, &slots)?)
        };
        Ok(Self::new(encoder, slots))
    }
}

impl<W: Write> Writer<W> {
    /// Writes VCD to `out`, which needs no buffer of its own.
    pub fn vcd(out: W, header: &Header) -> Result<Self, WriteError> {
        let slots = Slots::new(header)?;
        Ok(Self::new(Encoder::Vcd(VcdEncoder::new(out, header, &slots)?), slots))
    }

    fn new(encoder: Encoder<W>, slots: Slots) -> Self {
        Self { encoder, slots, now: None, stamped: None, window: (0, u64::MAX), dumping: true, live: false }
    }

    /// Records only the ticks from `start` to `end`, both included.
    pub fn with_window(self, start: u64, end: u64) -> Self {
        Self { window: (start, end.max(start)), ..self }
    }

    /// Moves on to a time, in ticks of the header's timescale. Errors of earlier changes surface here.
    #[inline]
    pub fn time(&mut self, time: u64) -> Result<(), WriteError> {
        match self.now {
            Some(from) if time < from => return Err(WriteError::TimeGoesBack { from, to: time }),
            Some(now) if self.stamped.is_none() && time > now.max(self.window.0) => self.start(),
            _ => {}
        }
        self.now = Some(time);
        self.live &= time <= self.window.1;
        match &mut self.encoder {
            Encoder::Vcd(vcd) => Ok(vcd.drain_if_full()?),
            Encoder::Fst(fst) => fst.check(),
        }
    }

    /// Sets a slot, least significant word first. Missing words are zero, and surplus bits are dropped.
    ///
    /// A value equal to the last writes nothing, nor does a slot that no variable names.
    #[inline]
    pub fn change(&mut self, slot: u32, value: &[u32]) {
        self.now.get_or_insert(0);
        let Some(index) = self.slots.set(slot, value) else { return };
        if self.live {
            self.stamp(self.now.unwrap_or(0));
            self.encode(index);
        }
    }

    /// `$dumpoff`: every value shows as unknown until [`dump_on`](Self::dump_on).
    pub fn dump_off(&mut self) {
        self.now.get_or_insert(0);
        if self.live {
            self.checkpoint(Checkpoint::Off, self.now.unwrap_or(0));
        }
        (self.dumping, self.live) = (false, false);
    }

    /// `$dumpon`: lists the current values, including changes given while dumping was off.
    pub fn dump_on(&mut self) {
        let now = self.now.unwrap_or(0);
        if !self.dumping && self.stamped.is_some() && now <= self.window.1 {
            self.checkpoint(Checkpoint::On, now);
            self.live = true;
        }
        self.dumping = true;
    }

    /// Ends the file at the last time given.
    pub fn finish(mut self) -> Result<(), WriteError> {
        let now = self.now.unwrap_or(0);
        if self.stamped.is_none() {
            self.window.0 = self.window.0.min(now);
            self.start();
        }
        self.stamp(now.min(self.window.1));
        match self.encoder {
            Encoder::Vcd(vcd) => Ok(vcd.finish()?),
            Encoder::Fst(fst) => fst.finish(),
        }
    }

    #[cold]
    fn start(&mut self) {
        let time = self.now.unwrap_or(0).clamp(self.window.0, self.window.1);
        self.checkpoint(if self.dumping { Checkpoint::Start } else { Checkpoint::Off }, time);
        self.live = self.dumping;
    }

    fn checkpoint(&mut self, checkpoint: Checkpoint, time: u64) {
        self.stamp(time);
        if let Encoder::Vcd(vcd) = &mut self.encoder {
            vcd.begin(checkpoint);
        }
        for index in 0..self.slots.len() {
            match (self.slots.get(index).0, &mut self.encoder) {
                (Shape::Event, _) => {}
                (_, _) if checkpoint != Checkpoint::Off => self.encode(index),
                (shape, Encoder::Vcd(vcd)) => vcd.unknown(index, shape),
                (shape, Encoder::Fst(fst)) => fst.unknown(index, shape),
            }
        }
        if let Encoder::Vcd(vcd) = &mut self.encoder {
            vcd.end();
        }
    }

    #[inline]
    fn stamp(&mut self, time: u64) {
        if self.stamped < Some(time) {
            self.stamped = Some(time);
            match &mut self.encoder {
                Encoder::Vcd(vcd) => vcd.time(time),
                Encoder::Fst(fst) => fst.time(time),
            }
        }
    }

    #[inline]
    fn encode(&mut self, index: usize) {
        let (shape, words) = self.slots.get(index);
        match &mut self.encoder {
            Encoder::Vcd(vcd) => vcd.change(index, shape, words),
            Encoder::Fst(fst) => fst.change(index, shape, words),
        }
    }
}

/// A name as one word that no reader takes for a keyword.
pub(crate) fn token(name: &str) -> String {
    let word = name.replace(|c: char| c.is_whitespace() || c.is_control(), "_").replace("$end", "_end");
    if word.is_empty() { "_".to_owned() } else { word }
}

/// Appends the low `count` bits of `words` as digits, most significant first.
#[inline]
fn push_binary(text: &mut Vec<u8>, words: &[u32], count: u32) {
    let mut left = count;
    while left > 0 {
        let take = (left - 1) % 32 + 1;
        left -= take;
        // Writing all 32 digits and cutting the surplus is faster than a copy of varying length.
        let bytes = (words[left as usize / 32] << (32 - take)).to_be_bytes();
        let end = text.len() + take as usize;
        text.extend_from_slice(bytes.map(|byte| DIGITS[usize::from(byte)]).as_flattened());
        text.truncate(end);
    }
}

/// The eight binary digits of each byte.
static DIGITS: [[u8; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut n = 0;
    while n < 256 * 8 {
        table[n / 8][n % 8] = b'0' + ((n / 8) >> (7 - n % 8) & 1) as u8;
        n += 1;
    }
    table
};

fn real(words: &[u32]) -> f64 {
    f64::from_bits(u64::from(words[1]) << 32 | u64::from(words[0]))
}
