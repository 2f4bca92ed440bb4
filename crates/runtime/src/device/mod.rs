//! A model inside a Rust program. The generated type of a design adds a method for each port to this.

mod audience;
mod value;

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use self::audience::Audience;
pub use self::value::PortValue;
use crate::system::Settings;
use crate::{Bits, Model, Observer, Simulation, Status};

/// What drives a design's inputs, as v2rs has worked it out. Ports count as in the [`Layout`](crate::Layout).
#[derive(Clone, Copy, Debug)]
pub struct Wiring {
    /// Each clock's port and rate in hertz. The first is the one that [`Device::tick`] counts.
    pub clocks: &'static [(usize, f64)],
    /// Each reset's port, bit and active level.
    pub resets: &'static [(usize, u32, bool)],
    /// The port and bit of each input that rests high.
    pub high: &'static [(usize, u32)],
}

/// A running design: its time, its clocks and its output.
///
/// Each change of an input takes effect at once. Clocks start low, and run whenever time passes.
///
/// # Panics
///
/// The methods that run the design panic if it exceeds a limit, as an oscillating loop does.
pub struct Device {
    simulation: Simulation,
    wiring: Wiring,
    clocks: Vec<Drive>,
    audience: Rc<RefCell<Audience>>,
    finished: bool,
}

/// A clock on an input. Half a period is `half / divisor` ticks.
struct Drive {
    port: usize,
    half: u64,
    divisor: u64,
    /// When it was started. `None` while the program sets the port by hand.
    since: Option<u64>,
}

impl Device {
    #[doc(hidden)]
    pub fn new(model: Box<dyn Model>, wiring: Wiring, settings: Settings) -> Device {
        let audience = Rc::new(RefCell::new(Audience::new(model.layout().slots)));
        let simulation = Simulation::new(model, settings, Box::new(Rc::clone(&audience)));
        let mut device = Device { simulation, wiring, clocks: Vec::new(), audience, finished: false };
        wiring.high.iter().for_each(|&(port, bit)| device.write_bit(port, bit, true));
        wiring.clocks.iter().for_each(|&(port, hertz)| device.start_clock(port, hertz));
        device.settle();
        device
    }

    /// Runs to the end of the first clock's period: it rises, and then falls. With no clock, 10 ns pass.
    pub fn tick(&mut self) {
        self.ticks(1);
    }

    /// Runs for `count` periods of the first clock, many times faster than as many calls of [`tick`](Self::tick).
    pub fn ticks(&mut self, count: u64) {
        let Some(&Drive { port, half, divisor, since }) = self.clocks.first() else {
            return self.run_for(Duration::from_nanos(count.saturating_mul(10)));
        };
        let since = since.unwrap_or_else(|| self.restart(port));
        // Edges fall on whole ticks, rounded down.
        let (period, divisor) = (2 * u128::from(half), u128::from(divisor));
        let done = ((u128::from(self.simulation.now() - since) + 1) * divisor - 1) / period;
        let end = (done + u128::from(count)).saturating_mul(period) / divisor + u128::from(since);
        self.run_until(end.try_into().unwrap_or(u64::MAX));
    }

    /// Lets time pass.
    pub fn run_for(&mut self, time: Duration) {
        let ticks = (time.as_nanos() * 1_000_000 / self.tick_fs()).try_into().unwrap_or(u64::MAX);
        self.run_until(self.simulation.now().saturating_add(ticks));
    }

    /// Runs a testbench until it calls `$finish` or has nothing left to do.
    pub fn run_to_end(&mut self) {
        self.run_until(u64::MAX);
    }

    /// Holds the design's resets for at least 1 us and four periods of the clock, and releases them.
    pub fn reset(&mut self) {
        let resets = self.wiring.resets;
        resets.iter().for_each(|&(port, bit, active)| self.write_bit(port, bit, active));
        let end = self.now() + Duration::from_micros(1);
        self.ticks(4);
        while self.now() < end && !self.finished {
            self.tick();
        }
        resets.iter().for_each(|&(port, bit, active)| self.write_bit(port, bit, !active));
        self.settle();
    }

    /// Makes an input a clock of this rate, from now on and starting low.
    ///
    /// # Panics
    ///
    /// If no input of one bit has this name, or the rate does not fit the design's time step.
    pub fn clock(&mut self, name: &str, hertz: f64) {
        let ports = self.simulation.layout().ports;
        let port = ports.iter().position(|port| port.name == name && port.clock.is_some());
        self.start_clock(port.unwrap_or_else(|| panic!("no input of one bit is called `{name}`")), hertz);
        self.settle();
    }

    /// The rate of each clock, in hertz.
    #[doc(hidden)]
    pub fn clock_rates(&self) -> impl Iterator<Item = f64> {
        self.clocks.iter().map(|clock| clock.divisor as f64 / 2e3)
    }

    /// The simulated time, in whole nanoseconds.
    pub fn now(&self) -> Duration {
        let nanoseconds = u128::from(self.simulation.now()) * self.tick_fs() / 1_000_000;
        Duration::new((nanoseconds / 1_000_000_000) as u64, (nanoseconds % 1_000_000_000) as u32)
    }

    /// Whether the design has called `$finish`, `$stop` or `$fatal`. Time stands still after that.
    pub fn finished(&self) -> bool {
        self.finished
    }

    /// Whether the design has reported an error, such as a failed assertion.
    pub fn failed(&self) -> bool {
        self.simulation.failed()
    }

    /// What the design has printed since the last call. What nobody takes is printed when the device is dropped,
    /// or when there is more than a megabyte of it.
    pub fn take_output(&mut self) -> String {
        String::from_utf8_lossy(&std::mem::take(&mut self.audience.borrow_mut().output)).into_owned()
    }

    /// Gives the trace to an observer for as long as it lives, starting with every value.
    #[doc(hidden)]
    pub fn observe<O: Observer + 'static>(&mut self, observer: O) -> Rc<RefCell<O>> {
        let observer = Rc::new(RefCell::new(observer));
        observer.borrow_mut().time(self.simulation.now());
        let link = Rc::downgrade(&observer);
        self.audience.borrow_mut().observers.push(link);
        self.simulation.set_tracing(true);
        observer
    }

    /// The value on a port, by its place among the top module's ports.
    #[doc(hidden)]
    pub fn read_port<T: PortValue>(&self, port: usize) -> T {
        T::from_bits(self.simulation.read(port))
    }

    /// Sets an input, or drives an `inout`. A clock on that port stops, until the next [`tick`](Self::tick).
    #[doc(hidden)]
    pub fn write_port(&mut self, port: usize, value: impl PortValue) {
        self.drive_port(port, value, Bits::ones(self.simulation.layout().ports[port].width));
    }

    /// Drives the bits of an `inout` that `mask` selects, and releases the others.
    #[doc(hidden)]
    pub fn drive_port(&mut self, port: usize, value: impl PortValue, mask: impl PortValue) {
        if self.clocks.iter_mut().any(|clock| clock.port == port && clock.since.take().is_some()) {
            self.simulation.oscillate(port, 0, 0, 1);
        }
        let width = self.simulation.layout().ports[port].width;
        self.simulation.drive(port, &value.into_bits(width), &mask.into_bits(width));
        self.settle();
    }

    fn write_bit(&mut self, port: usize, bit: u32, level: bool) {
        let mut value = self.simulation.read(port);
        value.insert(bit.into(), &level.into_bits(1));
        self.simulation.write(port, &value);
    }

    fn tick_fs(&self) -> u128 {
        10u128.pow((self.simulation.layout().tick + 15) as u32)
    }

    fn start_clock(&mut self, port: usize, hertz: f64) {
        let (half, divisor) = (10u128.pow(18) / self.tick_fs(), (2e3 * hertz).round() as u64);
        assert!((1..=half).contains(&divisor.into()), "a clock of {hertz} Hz does not fit the design's time step");
        let drive = Drive { port, half: half as u64, divisor, since: None };
        match self.clocks.iter_mut().find(|clock| clock.port == port) {
            Some(clock) => *clock = drive,
            None => self.clocks.push(drive),
        }
        self.restart(port);
    }

    /// Takes a clock low and lets it run from now, which is returned.
    fn restart(&mut self, port: usize) -> u64 {
        let now = self.simulation.now();
        self.write_bit(port, 0, false);
        for clock in self.clocks.iter_mut().filter(|clock| clock.port == port) {
            self.simulation.oscillate(port, clock.half, clock.half, clock.divisor);
            clock.since = Some(now);
        }
        now
    }

    fn settle(&mut self) {
        self.run_until(self.simulation.now());
    }

    fn run_until(&mut self, time: u64) {
        let status = self.simulation.run_until(time);
        let now = match status {
            Status::Fault(ref fault) => panic!("{}:{}: {}", fault.file, fault.line, fault.message),
            Status::Idle(last) if time == u64::MAX => last,
            _ => self.simulation.now(),
        };
        if status == Status::Finished && !std::mem::replace(&mut self.finished, true) {
            self.simulation.end();
        }
        if !self.audience.borrow_mut().reach(now) {
            self.simulation.set_tracing(false);
        }
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        if !self.finished && !std::thread::panicking() {
            self.simulation.end();
        }
        self.audience.borrow_mut().print();
    }
}
