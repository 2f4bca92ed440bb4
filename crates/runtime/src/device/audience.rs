//! Where a device's output goes.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use crate::system::{Event, Severity};
use crate::{Host, Observer, Replay};

/// Bytes of output that wait to be taken.
const KEPT: usize = 1 << 20;

pub(super) struct Audience {
    replay: Replay,
    pub observers: Vec<Weak<RefCell<dyn Observer>>>,
    pub output: Vec<u8>,
}

impl Audience {
    pub fn new(slot_widths: &[u32]) -> Audience {
        Audience { replay: Replay::new(slot_widths), observers: Vec::new(), output: Vec::new() }
    }

    /// Tells the observers the time. False if there are none.
    pub fn reach(&mut self, now: u64) -> bool {
        self.observers.retain(|observer| observer.upgrade().map(|alive| alive.borrow_mut().time(now)).is_some());
        !self.observers.is_empty()
    }

    /// Through `print!`, which `cargo test` captures.
    pub fn print(&mut self) {
        print!("{}", String::from_utf8_lossy(&std::mem::take(&mut self.output)));
    }
}

impl Host for Rc<RefCell<Audience>> {
    fn event(&mut self, _now: u64, event: Event) {
        let mut audience = self.borrow_mut();
        match event {
            Event::Text(text) => audience.output.extend(text),
            Event::ErrorText(text) => eprint!("{}", String::from_utf8_lossy(&text)),
            Event::Message { severity, file, line, text } => {
                eprintln!("{file}:{line}: {}: {text}", if severity == Severity::Error { "error" } else { "warning" });
            }
            _ => {}
        }
        if audience.output.len() > KEPT {
            audience.print();
        }
    }

    fn trace(&mut self, words: &[u32]) {
        let Audience { replay, observers, .. } = &mut *self.borrow_mut();
        let alive: Vec<_> = observers.iter().filter_map(Weak::upgrade).collect();
        replay.play(words, &mut Everyone(&alive));
    }
}

struct Everyone<'a>(&'a [Rc<RefCell<dyn Observer>>]);

impl Observer for Everyone<'_> {
    fn time(&mut self, now: u64) {
        self.0.iter().for_each(|observer| observer.borrow_mut().time(now));
    }

    fn change(&mut self, slot: u32, value: &[u32]) {
        self.0.iter().for_each(|observer| observer.borrow_mut().change(slot, value));
    }
}
