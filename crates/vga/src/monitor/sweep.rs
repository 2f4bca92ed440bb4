//! The sync pulses of one frame, measured in time.

use super::recording::{Edge, Recording};

/// Anything with fewer lines is a glitch on vsync rather than a frame.
const FEWEST_LINES: usize = 8;

/// How far rounding to picoseconds can move the distance between two edges.
pub(super) const JITTER_PS: f64 = 2.5;

pub(super) struct Sweep {
    /// The leading edges of vsync.
    pub(super) begin: u64,
    pub(super) end: u64,
    pub(super) vsync_ps: u64,
    pub(super) vsync_level: bool,
    pub(super) hsync_ps: u64,
    pub(super) hsync_level: bool,
    /// The usual distance between leading edges of hsync.
    pub(super) line_ps: f64,
    /// The distance between each leading edge of hsync and the next.
    pub(super) lengths: Vec<u64>,
    /// The start of each line.
    pub(super) rows: Vec<u64>,
}

impl Sweep {
    pub(super) fn measure(recording: &Recording, begin: Edge, pulse_end: u64, end: u64) -> Option<Self> {
        let all = &recording.hsync.edges;
        let inside = &all[all.partition_point(|e| e.time < begin.time)..all.partition_point(|e| e.time <= end)];
        if inside.len() < 2 * FEWEST_LINES {
            return None;
        }
        let [low, high] = [false, true].map(|level| median(spans(inside, level, 1)));
        let hsync_level = high < low;
        let lengths = spans(inside, hsync_level, 2);
        let line_ps = mean_near(&lengths, median(lengths.clone()) as f64, JITTER_PS);

        // Line 0 starts at the leading edge of hsync nearest to that of vsync.
        let half = (line_ps / 2.0).round() as u64;
        let leading = all.iter().filter(|edge| edge.level == hsync_level).map(|edge| edge.time);
        let mut rows: Vec<u64> = leading.filter(|&time| time.saturating_add(half) < end).collect();
        match rows.partition_point(|&time| time < begin.time.saturating_add(half)) {
            0 => rows.insert(0, rows.first()?.saturating_sub(2 * half)),
            before => drop(rows.drain(..before - 1)),
        }
        Some(Self {
            begin: begin.time,
            end,
            vsync_ps: pulse_end - begin.time,
            vsync_level: begin.level,
            hsync_ps: low.min(high),
            hsync_level,
            line_ps,
            lengths,
            rows,
        })
    }

    /// The length of the frame in lines.
    pub(super) fn lines(&self) -> f64 {
        (self.end - self.begin) as f64 / self.line_ps
    }

    pub(super) fn refresh_hz(&self) -> f64 {
        1e12 / (self.end - self.begin) as f64
    }
}

/// The times from each edge that goes to `level` until `count` edges later.
fn spans(edges: &[Edge], level: bool, count: usize) -> Vec<u64> {
    edges.windows(count + 1).filter(|run| run[0].level == level).map(|run| run[count].time - run[0].time).collect()
}

fn median(mut values: Vec<u64>) -> u64 {
    let middle = values.len() / 2;
    *values.select_nth_unstable(middle).1
}

/// The mean of the values that lie within `tolerance` of `centre`.
pub(super) fn mean_near(values: &[u64], centre: f64, tolerance: f64) -> f64 {
    let near = || values.iter().map(|&value| value as f64).filter(|value| (value - centre).abs() <= tolerance);
    match near().count() {
        0 => centre,
        count => near().sum::<f64>() / count as f64,
    }
}
