//! A run whose commands are all known beforehand.

use super::{Halt, Limits, Reply};
use crate::{Bits, Command, Error, Fault, Observer, Program, Settings, Status};

/// Commands at given times, in ticks.
///
/// At one time the clocks' edges come first, as if inputs were set by non-blocking assignments. Inputs follow in the
/// order given, and the trace and reads see the design settled after them.
#[derive(Clone, Debug, Default)]
pub struct Script {
    steps: Vec<(u64, Command)>,
    /// When to stop. With `None`, the run lasts until the design finishes or has nothing left to do.
    pub end: Option<u64>,
    /// Stop before `end` if nothing is left to do.
    pub stop_when_idle: bool,
}

/// Why a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum End {
    /// The script's end was reached.
    Time,
    /// Nothing was left to do.
    Idle,
    /// `$finish`, `$stop` or `$fatal`.
    Finished,
    Fault(Fault),
    Halted(Halt),
}

/// The result of a script.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub end: End,
    /// The time in ticks.
    pub now: u64,
    /// The design has reported an error, such as a failed assertion.
    pub failed: bool,
    /// The answer to each [`Command::Read`] that the run reached, in order of time and then of adding.
    pub values: Vec<Bits>,
}

impl Script {
    /// Adds any command but `RunUntil` and `End`.
    pub fn at(&mut self, time: u64, command: Command) {
        self.steps.push((time, command));
    }

    /// Every command in order, each with the `RunUntil` that it needs before it.
    pub fn commands(&self) -> Vec<Command> {
        let end = self.end.unwrap_or(u64::MAX);
        let observes = |command: &Command| matches!(command, Command::Read(_) | Command::Trace(_));
        let mut steps: Vec<_> = self.steps.iter().filter(|(time, _)| *time <= end).collect();
        steps.sort_by_key(|(time, command)| (*time, observes(command)));
        let (mut commands, mut reached) = (Vec::new(), (0, false));
        for (time, command) in steps {
            if std::mem::replace(&mut reached, (*time, observes(command))) != reached {
                commands.push(Command::RunUntil(*time));
            }
            commands.push(command.clone());
        }
        commands
    }
}

impl Program {
    /// Runs a script. The observer's last time is the outcome's.
    pub fn run(
        &self,
        script: &Script,
        settings: &Settings,
        limits: Limits,
        observer: &mut impl Observer,
    ) -> Result<Outcome, Error> {
        let mut run = self.start(settings, limits)?;
        let mut commands = script.commands();
        commands.push(Command::RunUntil(script.end.unwrap_or(u64::MAX)));
        commands.iter().for_each(|command| run.send(command));
        let mut goals =
            commands.iter().filter_map(|c| if let Command::RunUntil(time) = c { Some(*time) } else { None }).peekable();
        let mut values = Vec::new();
        let end = loop {
            match run.wait(observer)? {
                Reply::Value(value) => values.push(value),
                Reply::Halted(halt) => break End::Halted(halt),
                Reply::Reached(Status::Finished) => break End::Finished,
                Reply::Reached(Status::Fault(fault)) => break End::Fault(fault),
                Reply::Reached(status) => match (goals.next(), goals.peek(), status) {
                    (_, None, Status::Idle(last)) if script.stop_when_idle || script.end.is_none() => {
                        run.advance(last, observer);
                        break End::Idle;
                    }
                    (goal, next, _) => {
                        run.advance(goal.unwrap_or(0), observer);
                        if next.is_none() {
                            break End::Time;
                        }
                    }
                },
            }
        };
        let failed = run.finish(observer)?;
        Ok(Outcome { end, now: run.now(), failed, values })
    }
}
