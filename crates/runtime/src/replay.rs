//! Reading the [`trace`](crate::trace) back.

use crate::system::Event;
use crate::trace::{TIME_SET, TIME_STEP};

/// Takes the output of a simulation. A pair of observers is an observer, and so is an optional one.
pub trait Observer {
    /// Every change before this time, in ticks, has been given. The same time may come again.
    fn time(&mut self, _now: u64) {}

    /// A slot's new value, lowest word first. Of several at one time, the last holds.
    fn change(&mut self, _slot: u32, _value: &[u32]) {}

    /// Output, a message or a `$dump` task.
    fn event(&mut self, _event: &Event) {}

    /// Whether to stop the run. It is asked between batches, so some more output may follow.
    fn has_enough(&self) -> bool {
        false
    }
}

/// Turns the words of a trace into calls of an [`Observer`].
pub struct Replay {
    /// The words in each slot's value.
    lengths: Vec<u32>,
    now: u64,
}

impl Replay {
    pub fn new(slot_widths: &[u32]) -> Replay {
        Replay { lengths: slot_widths.iter().map(|width| width.div_ceil(32)).collect(), now: 0 }
    }

    /// Plays the next whole records, and gives the time that they reach.
    #[inline]
    pub fn play(&mut self, mut words: &[u32], observer: &mut (impl Observer + ?Sized)) -> u64 {
        while let [first, rest @ ..] = words {
            words = match (*first, rest) {
                (slot @ ..TIME_STEP, _) => {
                    let (value, rest) = rest.split_at(self.lengths[slot as usize] as usize);
                    observer.change(slot, value);
                    words = rest;
                    continue;
                }
                (TIME_SET, [low, high, rest @ ..]) => {
                    self.now = u64::from(*high) << 32 | u64::from(*low);
                    rest
                }
                (step, _) => {
                    self.now += u64::from(step - TIME_STEP);
                    rest
                }
            };
            observer.time(self.now);
        }
        self.now
    }
}

/// Implements [`Observer`] for a type that holds observers, given its optional parts and when it has enough.
macro_rules! forward {
    ([$($generics:tt)*] $type:ty, $this:ident => $parts:tt, $enough:expr) => {
        impl<$($generics)*> Observer for $type {
            #[inline]
            fn time(&mut self, now: u64) {
                let $this = self;
                forward!(@each $parts time(now));
            }

            #[inline]
            fn change(&mut self, slot: u32, value: &[u32]) {
                let $this = self;
                forward!(@each $parts change(slot, value));
            }

            fn event(&mut self, event: &Event) {
                let $this = self;
                forward!(@each $parts event(event));
            }

            fn has_enough(&self) -> bool {
                let $this = self;
                $enough
            }
        }
    };
    (@each [$($part:expr),*] $method:ident $arguments:tt) => {
        $(if let Some(part) = $part { part.$method $arguments })*
    };
}

forward!([A: Observer, B: Observer] (A, B), pair => [Some(&mut pair.0), Some(&mut pair.1)], pair.0.has_enough() || pair.1.has_enough());
forward!([T: Observer] Option<T>, option => [option], option.as_ref().is_some_and(T::has_enough));
forward!([T: Observer + ?Sized] &mut T, inner => [Some(&mut **inner)], (**inner).has_enough());

#[cfg(test)]
mod tests {
    use super::*;

    impl Observer for Vec<String> {
        fn time(&mut self, now: u64) {
            self.push(format!("#{now}"));
        }

        fn change(&mut self, slot: u32, value: &[u32]) {
            self.push(format!("{slot}={value:?}"));
        }
    }

    #[test]
    fn steps_jumps_and_wide_values_are_read() {
        let mut seen = Vec::new();
        Replay::new(&[1, 33]).play(&[0, 1, TIME_STEP | 5, 1, u32::MAX, 1, TIME_SET, 2, 1, 0, 0], &mut seen);
        assert_eq!(seen, ["0=[1]", "#5", "1=[4294967295, 1]", "#4294967298", "0=[0]"]);
    }
}
