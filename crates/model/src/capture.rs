//! Running a design until it has drawn.

use std::fmt;
use std::time::Duration;

use v2rs_runtime::Device;
use v2rs_vga::Frame;
use v2rs_wave::Time;

use crate::Screen;

/// The design runs this much longer than the last frame at most.
const STEP: Duration = Duration::from_micros(20);

/// Why a frame has not come, in words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NoFrame(String);

impl fmt::Display for NoFrame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for NoFrame {}

/// The next whole frames. Generated code calls this with a screen for its design's pins.
pub fn capture_frames(device: &mut Device, mut screen: Screen, count: usize) -> Result<Vec<Frame>, NoFrame> {
    screen.wait_from(Time::from_fs(device.now().as_nanos() * 1_000_000), None);
    let (screen, mut frames) = (device.observe(screen), Vec::new());
    while frames.len() < count {
        device.run_for(STEP);
        let mut screen = screen.borrow_mut();
        frames.extend(std::iter::from_fn(|| screen.take_frame()).take(count - frames.len()));
        if frames.len() < count && (screen.has_given_up() || device.finished()) {
            return Err(NoFrame(screen.explain()));
        }
    }
    Ok(frames)
}
