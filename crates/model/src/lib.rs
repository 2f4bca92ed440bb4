//! The test's side of `v2rs::Build`: what the generated code links. It holds no parser, so it
//! builds in seconds.
//!
//! A generated type dereferences to a [`Device`], which has the time and the clocks. Its `record` gives a
//! [`Recording`], and its `capture_frame` a [`vga::Frame`].

mod capture;
mod recording;
mod screen;

pub use capture::{NoFrame, capture_frames};
pub use recording::Recording;
pub use screen::Screen;
pub use v2rs_runtime::system::Settings;
pub use v2rs_runtime::{Bits, Device};
pub use {v2rs_runtime as runtime, v2rs_vga as vga, v2rs_wave as wave};

/// Brings in the module that `build.rs` has generated for a top module, and its type.
#[macro_export]
macro_rules! include_model {
    ($name:literal) => {
        include!(concat!(env!("OUT_DIR"), "/", $name, ".rs"));
    };
}
