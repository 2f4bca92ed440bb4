//! From the trace of a design's video pins to frames.

use std::collections::VecDeque;

use v2rs_runtime::Observer;
use v2rs_vga::{Config, Frame, Monitor, NoPicture, Pins, Report};
use v2rs_wave::{Time, Timescale};

/// The places of the single pins in the traced signal. Red, green and blue follow.
const HSYNC: u32 = 0;
const VSYNC: u32 = 1;
const BLANK: u32 = 2;
const RESET: u32 = 3;
const COLOURS: u32 = 4;

/// How long the screen waits for a frame, unless lines are coming too slowly to have filled a few.
const PATIENCE: Time = Time::from_ps(200_000_000_000);
const PATIENCE_LINES: u64 = 5000;
/// In periods of the fastest clock. Pulses further apart are no lines, and waiting for many would take minutes.
const LONGEST_LINE: f64 = 250_000.0;
/// PLLs start within this many changes of the pins, which are played again to a monitor that knows of them.
const EARLY_CHANGES: usize = 4096;

/// The monitor, as an observer of a run. Its times are picoseconds.
pub struct Screen {
    monitor: Monitor,
    config: Config,
    blank_name: Option<String>,
    slots: Vec<u32>,
    tick_fs: u128,
    now: u64,
    /// The pins as they are now, if the monitor has yet to hear of it.
    pending: Option<u64>,
    pins: u64,
    early: Vec<(u64, u64)>,
    frames: VecDeque<Frame>,
    /// The lines of a design that has yet to show a frame tell how slow it is.
    line_start: u64,
    line_ps: Option<u64>,
    lines_since_frame: u64,
    waiting_since: u64,
    patience: u64,
    /// All the colour bits that were ever high.
    lit: u64,
}

impl Screen {
    /// The first slot holds the pins. Each other holds a PLL's period: 64 bits of ticks above 64 of their divisor.
    pub fn new(config: Config, blank_name: Option<String>, timescale: Timescale, slots: &[usize]) -> Screen {
        Screen {
            monitor: Monitor::new(config.clone()),
            config,
            blank_name,
            slots: slots.iter().map(|&slot| slot as u32).collect(),
            tick_fs: timescale.tick().as_fs(),
            now: 0,
            pending: None,
            pins: 0,
            early: Vec::new(),
            frames: VecDeque::new(),
            line_start: 0,
            line_ps: None,
            lines_since_frame: 0,
            waiting_since: 0,
            patience: picoseconds(PATIENCE),
            lit: 0,
        }
    }

    /// The wait for a frame does not begin before `start`, and lasts `patience` if that is given.
    pub fn wait_from(&mut self, start: Time, patience: Option<Time>) {
        self.waiting_since = self.waiting_since.max(picoseconds(start));
        self.patience = patience.map_or(self.patience, picoseconds);
    }

    /// The oldest frame that has not been taken.
    #[inline]
    pub fn take_frame(&mut self) -> Option<Frame> {
        self.frames.pop_front()
    }

    /// The time between the last two rising edges of hsync.
    pub fn line_time(&self) -> Option<Time> {
        self.line_ps.map(Time::from_ps)
    }

    /// Whether a frame is so long overdue that none is to be expected.
    pub fn has_given_up(&self) -> bool {
        self.now.saturating_sub(self.waiting_since) > self.patience && !self.is_filling_slowly()
    }

    /// Whether lines come, but too few so far to have made a frame.
    fn is_filling_slowly(&self) -> bool {
        let clock_ps = self.config.clock_periods_ps.iter().copied().fold(f64::INFINITY, f64::min);
        self.line_ps.is_some_and(|line_ps| line_ps as f64 / clock_ps < LONGEST_LINE)
            && self.now - self.line_start < self.patience / 2
            && self.lines_since_frame < PATIENCE_LINES
            && self.no_picture() != Some(NoPicture::SyncsSwapped)
    }

    /// At the end of the run, completes a frame whose last edge has come.
    pub fn finish(&mut self) {
        self.settle();
        self.frames.extend(std::iter::from_fn(|| self.monitor.finish()));
    }

    /// The last frame's report, with the faults of the earlier ones.
    pub fn report(&self) -> Option<Report> {
        self.monitor.report()
    }

    /// Why nothing has been seen, if that is so.
    pub fn no_picture(&self) -> Option<NoPicture> {
        self.monitor.no_picture()
    }

    /// Why a frame has not come, or is black, in words.
    pub fn explain(&self) -> String {
        let frames = self.monitor.frames();
        match (self.no_picture(), &self.blank_name) {
            (Some(NoPicture::AllBlack), Some(pin)) if self.lit != 0 => {
                format!("the picture is all black: `{pin}` blanks the screen whenever there is colour")
            }
            (Some(reason), _) if frames == 0 || reason == NoPicture::AllBlack => reason.to_string(),
            _ if self.pins >> RESET & 1 == 1 => format!("after frame {frames}, {}", NoPicture::HeldInReset),
            _ => format!("no whole frame follows frame {frames}"),
        }
    }

    #[inline]
    fn settle(&mut self) {
        let Some(pins) = self.pending.take() else { return };
        if (pins & !self.pins) >> HSYNC & 1 == 1 {
            self.line_ps = (self.line_start > 0).then_some(self.now - self.line_start);
            self.line_start = self.now;
            self.lines_since_frame += 1;
        }
        if self.early.len() < EARLY_CHANGES {
            self.early.push((self.now, pins));
        }
        self.lit |= pins >> COLOURS;
        self.show(self.now, pins);
    }

    #[inline]
    fn show(&mut self, time: u64, pins: u64) {
        let bit = |place: u32| pins >> place & 1 == 1;
        let [red, green, _] = self.config.colour_bits;
        let [red, green, blue] = [0, red, red + green].map(|offset| (pins >> (COLOURS + offset)) as u16);
        if (std::mem::replace(&mut self.pins, pins) ^ pins) >> RESET & 1 == 1 {
            self.monitor.reset(time, bit(RESET));
            (self.waiting_since, self.lines_since_frame) = (self.waiting_since.max(time), 0);
        }
        let pins = Pins { hsync: bit(HSYNC), vsync: bit(VSYNC), red, green, blue, blank: bit(BLANK) };
        if let Some(frame) = self.monitor.change(time, pins) {
            (self.waiting_since, self.lines_since_frame) = (self.waiting_since.max(time), 0);
            self.frames.push_back(frame);
        }
    }

    #[cold]
    fn add_clock(&mut self, value: &[u32]) {
        let period = double_word(&value[2..]) as f64 / double_word(value) as f64 * self.tick_fs as f64 / 1e3;
        let is_early = self.early.len() < EARLY_CHANGES && self.monitor.frames() == 0;
        if period.is_normal() && is_early && !self.config.clock_periods_ps.contains(&period) {
            self.config.clock_periods_ps.push(period);
            (self.monitor, self.pins) = (Monitor::new(self.config.clone()), 0);
            self.early.clone().into_iter().for_each(|(time, pins)| self.show(time, pins));
        }
    }
}

impl Observer for Screen {
    #[inline]
    fn time(&mut self, now: u64) {
        let now = if self.tick_fs == 1000 { now } else { picoseconds(Time::from_fs(self.tick_fs * u128::from(now))) };
        if now > self.now {
            self.settle();
            self.now = now;
        }
    }

    #[inline]
    fn change(&mut self, slot: u32, value: &[u32]) {
        if slot == self.slots[0] {
            self.pending = Some(double_word(value));
        } else if self.slots.contains(&slot) {
            self.add_clock(value);
        }
    }
}

#[inline]
fn double_word(words: &[u32]) -> u64 {
    u64::from(words[0]) | u64::from(words.get(1).copied().unwrap_or(0)) << 32
}

fn picoseconds(time: Time) -> u64 {
    time.as_ps().unwrap_or(u64::MAX)
}
