//! From the trace to waveform files.

mod dump;
mod header;

use std::path::Path;

use v2rs_wave::{Header, WriteError, Writer};

pub use self::dump::Dump;
pub use self::header::{header, visible_signals};
use crate::{Error, Observer, Replacement};

/// Writes the trace as VCD, or as FST if the name ends in `.fst`. An older file stays until [`finish`](Self::finish).
pub struct WaveFile {
    writer: Writer,
    file: Replacement,
    error: Option<WriteError>,
}

impl WaveFile {
    pub fn create(path: &Path, header: &Header) -> Result<WaveFile, Error> {
        let file = Replacement::new(path)?;
        let writer = Writer::create(file.path(), header).map_err(|error| write_error(path, error))?;
        Ok(WaveFile { writer, file, error: None })
    }

    /// Records only the ticks from `start` to `end`, both included.
    #[must_use]
    pub fn with_window(self, start: u64, end: u64) -> WaveFile {
        WaveFile { writer: self.writer.with_window(start, end), ..self }
    }

    pub fn finish(self) -> Result<(), Error> {
        self.error.map_or_else(|| self.writer.finish(), Err).map_err(|error| write_error(self.file.target(), error))?;
        self.file.commit()
    }
}

fn write_error(path: &Path, error: WriteError) -> Error {
    match error {
        WriteError::Io(cause) => Error::write(path, cause),
        other => Error::write(path, other),
    }
}

impl Observer for WaveFile {
    #[inline]
    fn time(&mut self, now: u64) {
        if let Err(error) = self.writer.time(now) {
            self.error.get_or_insert(error);
        }
    }

    #[inline]
    fn change(&mut self, slot: u32, value: &[u32]) {
        self.writer.change(slot, value);
    }

    fn has_enough(&self) -> bool {
        self.error.is_some()
    }
}
