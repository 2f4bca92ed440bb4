//! The instants that hold nothing but clock edges, which run without the kernel for as long as no thread wakes.

use super::Simulation;
use crate::agenda::Timed;
use crate::{Clock, Kernel, Model};

/// A clock that is this many times faster than the other gains more from its own loop than from taking turns.
const WORTH_A_LOOP: u64 = 16;
/// Edges that come together and cause more rounds than this are left to the kernel, which has the limit.
const USUAL_ROUNDS: u32 = 8;

/// A clock with an edge that something can see.
#[derive(Clone, Copy)]
pub(super) struct WatchedClock {
    index: usize,
    /// Whether nothing can see its falling edge, and its rising edge.
    unseen: [bool; 2],
    /// The time of its next edge that something can see.
    edge: u64,
}

impl WatchedClock {
    /// The clock just before its next edge that something can see, and the level after that edge.
    #[inline]
    fn ahead(&self, model: &dyn Model, kernel: &Kernel) -> (Clock, bool) {
        let (mut clock, level) = (kernel.clocks[self.index], !model.level(self.index));
        let skips = self.unseen[usize::from(level)];
        if skips {
            clock.advance(level);
        }
        (clock, level != skips)
    }

    #[inline]
    fn look_ahead(&mut self, model: &dyn Model, kernel: &Kernel) {
        self.edge = self.ahead(model, kernel).0.next();
    }
}

/// One of two clocks that take turns.
struct Lane {
    index: usize,
    /// As [`WatchedClock::ahead`] gives them.
    clock: Clock,
    level: bool,
    /// Every other edge is left out.
    skips: bool,
    /// The clock as the last edge that ran has left it.
    passed: Clock,
}

impl Lane {
    fn new(watched: &WatchedClock, model: &dyn Model, kernel: &Kernel) -> Lane {
        let (clock, level) = watched.ahead(model, kernel);
        Lane {
            index: watched.index,
            clock,
            level,
            skips: watched.unseen != [false; 2],
            passed: kernel.clocks[watched.index],
        }
    }

    #[inline(always)]
    fn pass(&mut self) {
        self.clock.advance(self.level);
        self.passed = self.clock;
        if self.skips { self.clock.advance(!self.level) } else { self.level = !self.level }
    }

    /// Runs the edges before `other`. False if the last instant is not complete.
    #[inline(always)]
    fn run_before(&mut self, other: u64, until: u64, model: &mut dyn Model, kernel: &mut Kernel) -> bool {
        loop {
            kernel.now = self.clock.next();
            let complete = model.run_edge(kernel, self.index, self.level, until);
            self.pass();
            if !complete || self.clock.next() >= other {
                return complete;
            }
        }
    }

    #[inline(always)]
    fn toggle(&mut self, model: &mut dyn Model, kernel: &mut Kernel) {
        if self.skips && model.level(self.index) == self.level {
            model.skip_edge(self.index);
        }
        model.toggle(kernel, self.index);
        self.pass();
    }
}

impl Simulation {
    /// Runs clock edges, up to and including the next instant that needs the kernel.
    /// False if nothing is left before `end`.
    pub(super) fn advance(&mut self, end: u64) -> bool {
        let threads = &self.kernel.threads;
        let is_cancelled = |_, event: &Timed| matches!(event, Timed::Thread(wakeup) if !threads.is_valid(*wakeup));
        while self.kernel.timed.pop_if(is_cancelled).is_some() {}
        let end = end.min(self.watch_clocks());
        loop {
            // The next event, and the first from any other source.
            let (mut next, mut after, mut first) = (self.kernel.timed.next_time(), u64::MAX, None);
            for (place, &WatchedClock { edge, .. }) in self.watched_clocks.iter().enumerate() {
                if edge < next { (next, after, first) = (edge, next, Some(place)) } else { after = after.min(edge) }
            }
            if next >= end {
                return false;
            }
            let complete = first.and_then(|place| match self.pair_with(place, end) {
                Some((other, until)) => Some(self.run_pair([place, other], until)),
                None if next < after => self.run_alone(place, after.min(end)),
                None => None,
            });
            match complete {
                Some(true) => self.last_event = self.kernel.now,
                Some(false) => {
                    self.catch_up(self.kernel.now + 1);
                    self.complete_instant();
                    return true;
                }
                None => {
                    self.run_instant(next);
                    return true;
                }
            }
        }
    }

    /// Lists the clocks that something can see now. Gives the time before which none of them overflows.
    fn watch_clocks(&mut self) -> u64 {
        let mut horizon = u64::MAX;
        self.watched_clocks.clear();
        for (index, clock) in self.kernel.clocks.iter().enumerate().filter(|(_, clock)| clock.next() < clock.horizon())
        {
            let awaited = |&trigger: &u32| self.kernel.is_awaited(trigger as usize);
            let unseen =
                self.layout.clocks[index].map(|edge| edge.is_some_and(|triggers| !triggers.iter().any(awaited)));
            if unseen != [true; 2] {
                let mut watched = WatchedClock { index, unseen, edge: 0 };
                watched.look_ahead(&*self.model, &self.kernel);
                self.watched_clocks.push(watched);
                horizon = horizon.min(clock.horizon());
            }
        }
        horizon
    }

    /// Runs a clock's own loop. Tells whether the last instant is complete, or gives `None` if it has no loop.
    fn run_alone(&mut self, place: usize, until: u64) -> Option<bool> {
        let (watched, kernel) = (&mut self.watched_clocks[place], &mut self.kernel);
        let complete = self.model.run_clock(kernel, watched.index, until)?;
        watched.look_ahead(&*self.model, kernel);
        kernel.clock_order[watched.index] = kernel.next_order();
        Some(complete)
    }

    /// A clock that keeps interrupting this one, and the time until which the two have no other company.
    #[inline]
    fn pair_with(&self, place: usize, end: u64) -> Option<(usize, u64)> {
        let clocks = &self.watched_clocks;
        let others = || (0..clocks.len()).filter(|&other| other != place);
        let other = others().min_by_key(|&other| clocks[other].edge)?;
        let rest = others().filter(|&third| third != other).map(|third| clocks[third].edge);
        let until = rest.fold(end.min(self.kernel.timed.next_time()), u64::min);
        let [a, b] = [place, other].map(|place| self.kernel.clocks[clocks[place].index].whole_period());
        let is_fused = |place: &usize| self.layout.fused.contains(&clocks[*place].index);
        let is_worth_it = a.max(b) / WORTH_A_LOOP <= a.min(b) && until.saturating_sub(clocks[other].edge) > a.max(b);
        (is_worth_it && [place, other].iter().all(is_fused)).then_some((other, until))
    }

    /// Runs the edges of two clocks in turn. False if the last instant is not complete.
    fn run_pair(&mut self, places: [usize; 2], until: u64) -> bool {
        let (model, kernel) = (&mut *self.model, &mut self.kernel);
        let [mut a, mut b] = places.map(|place| Lane::new(&self.watched_clocks[place], model, kernel));
        // Of two edges that fall together, the one that was scheduled first comes first.
        let mut a_is_older = kernel.clock_order[a.index] < kernel.clock_order[b.index];
        let mut complete = true;
        while complete && a.clock.next().min(b.clock.next()) < until {
            let (next_a, next_b) = (a.clock.next(), b.clock.next());
            if next_a < next_b {
                (complete, a_is_older) = (a.run_before(next_b.min(until), until, model, kernel), false);
            } else if next_b < next_a {
                (complete, a_is_older) = (b.run_before(next_a.min(until), until, model, kernel), true);
            } else {
                kernel.now = next_a;
                if a_is_older {
                    a.toggle(model, kernel);
                    b.toggle(model, kernel);
                } else {
                    b.toggle(model, kernel);
                    a.toggle(model, kernel);
                }
                complete = settle(model, kernel, until);
            }
        }
        for lane in if a_is_older { [a, b] } else { [b, a] } {
            kernel.clocks[lane.index] = lane.passed;
            kernel.clock_order[lane.index] = kernel.next_order();
        }
        places.into_iter().for_each(|place| self.watched_clocks[place].look_ahead(model, kernel));
        complete
    }

    /// Passes the edges before `time` that were left out because nothing could see them.
    pub(super) fn catch_up(&mut self, time: u64) {
        for index in 0..self.kernel.clocks.len() {
            if self.kernel.clocks[index].next() < time {
                let clock = &mut self.kernel.clocks[index];
                let time = time.min(clock.horizon());
                clock.skip_periods(clock.periods_before(time));
                while clock.next() < time {
                    clock.advance(self.model.skip_edge(index));
                }
                self.kernel.clock_order[index] = self.kernel.next_order();
            }
        }
    }
}

/// Runs the rounds of an instant in which only clocks have changed. False if the kernel must go on.
#[inline]
fn settle(model: &mut dyn Model, kernel: &mut Kernel, until: u64) -> bool {
    for _ in 0..USUAL_ROUNDS {
        model.propagate(kernel);
        if kernel.finished || kernel.threads.ready_count() > 0 {
            return false;
        }
        if !(model.run_clocked(kernel) | kernel.apply_updates(|update| model.apply(update))) {
            model.end_instant(kernel);
            return true;
        }
        if kernel.needs_attention(until) {
            return false;
        }
    }
    false
}
