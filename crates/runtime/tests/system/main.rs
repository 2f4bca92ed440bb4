//! System tasks. Expected values are those of Icarus Verilog 13, or of the vendors' descriptions of their files.

mod files;
mod formats;
mod memories;
mod numbers;

use std::path::{Path, PathBuf};

use v2rs_runtime::Bits;
use v2rs_runtime::system::{Arg, Event, Function, Settings, Site, System, Value};

const SITE: Site = Site { file: "tb.v", line: 7, scope: "tb", unit: -9 };

/// A run under `` `timescale 1ns/1ps ``, at 1.5 ns.
struct Run(System);

impl Run {
    fn new() -> Run {
        Run::with(|_| {})
    }

    fn with(set: impl FnOnce(&mut Settings)) -> Run {
        let mut settings = Settings::default();
        set(&mut settings);
        Run(System::new(settings, -12, -12))
    }

    /// Reads from a folder, writes to it, and stays inside it.
    fn inside(folder: &Path) -> Run {
        Run::with(|settings| {
            settings.search_dirs = vec![folder.to_owned()];
            settings.output_dir = Some(folder.to_owned());
            settings.confine_to = Some(vec![folder.to_owned()]);
        })
    }

    fn call(&mut self, function: Function, args: &[Arg]) -> Value {
        self.0.call(function, &SITE, 1500, args)
    }

    fn integer(&mut self, function: Function, args: &[Arg]) -> i64 {
        self.call(function, args).bits(64).to_i64(true).unwrap()
    }

    fn text(&mut self, function: Function, args: &[Arg]) -> String {
        String::from_utf8(self.call(function, args).bits(8000).to_text()).unwrap()
    }

    fn result(&mut self, position: u32) -> i64 {
        self.integer(Function::Result(position), &[])
    }

    fn printed(&self) -> String {
        let text = |event: &Event| if let Event::Text(text) = event { text.clone() } else { Vec::new() };
        String::from_utf8(self.0.events.iter().flat_map(text).collect()).unwrap()
    }

    fn messages(&mut self) -> Vec<String> {
        let message = |event| if let Event::Message { text, .. } = event { Some(text) } else { None };
        self.0.events.drain(..).filter_map(message).collect()
    }
}

fn text(text: &str) -> Arg<'_> {
    Arg::Text(text.as_bytes())
}

fn int(value: i64) -> Arg<'static> {
    Arg::Signed(Bits::from_i64(value, 32))
}

fn reg(value: u64, width: u32) -> Arg<'static> {
    Arg::Unsigned(Bits::from_u64(value, width))
}

fn empty_folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("system").join(name);
    std::fs::remove_dir_all(&folder).ok();
    std::fs::create_dir_all(&folder).unwrap();
    folder
}
