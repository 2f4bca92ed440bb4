//! The result of scheduling.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use v2rs_diagnostics::Span;
use v2rs_ir::{Bits, Design, Edge, Event, LabelId, ScopeId, SignalId, Stmt, Table};

use crate::program::watch_of;
use crate::{Block, Summaries};

/// A set of things that can change signals: edges, threads, inputs.
///
/// Several may share a bit. That costs a needless run of some logic, and changes no result.
pub type Causes = u64;

/// A set of guarded groups, as bits of the [`Stale`] signal.
pub type Guards = u64;

/// The start of time, which is a cause of all logic.
pub const START: Causes = 1;

/// A design whose code only needs to be spelled in Rust.
///
/// An `Assign` writes at once, and a `NonBlocking` that is left goes through the kernel's queue.
#[derive(Clone, Debug)]
pub struct Schedule {
    /// It has no processes or continuous assignments left, and its initial values are constants.
    pub design: Design,
    pub summaries: Summaries,
    /// The trace slot of each observed signal.
    pub slots: Vec<usize>,
    /// The signal in each slot.
    pub traced: Vec<SignalId>,
    pub readable: bool,
    /// The signals that need a field.
    pub stored: BTreeSet<SignalId>,
    /// The signal that holds the value of each alias. Code names only the holder.
    pub aliases: BTreeMap<SignalId, SignalId>,
    /// The contents of constant arrays.
    pub tables: BTreeMap<SignalId, Vec<Bits>>,
    /// A bit to set once the logic has its first values.
    pub started: Option<SignalId>,
    /// All code but threads and routines. A clocked block has lost its `Await`.
    pub blocks: Vec<Block>,
    pub logic: Vec<LogicGroup>,
    /// The clocked blocks, in their order.
    pub clocked: Vec<ClockedGroup>,
    /// Set if any group has a guard.
    pub stale: Option<Stale>,
    /// Sorted by signal and edge.
    pub triggers: Vec<Trigger>,
    pub clocks: Vec<Clock>,
    pub threads: Threads,
    /// All that can change each signal.
    pub causes: Table<SignalId, Causes>,
    /// The cause that stands for a write from outside a block: by a port, a clock or the queue.
    pub outside: BTreeMap<SignalId, Causes>,
}

/// Logic that runs after any of the same causes.
#[derive(Clone, Debug)]
pub struct LogicGroup {
    pub causes: Causes,
    pub nodes: Vec<LogicNode>,
    pub guard: Option<Guards>,
}

/// Clocked blocks that have the same triggers.
#[derive(Clone, Debug)]
pub struct ClockedGroup {
    pub triggers: Vec<usize>,
    pub blocks: Vec<usize>,
    pub guard: Option<Guards>,
}

/// Which guarded groups have work to do. Such a group runs only while its bit is set, and clears it first.
#[derive(Clone, Debug)]
pub struct Stale {
    pub signal: SignalId,
    /// The bits that a write from outside must set. Blocks and threads set theirs.
    pub outside: BTreeMap<SignalId, Guards>,
}

#[derive(Clone, Debug)]
pub enum LogicNode {
    Block(usize),
    /// Blocks that feed one another, and repeat until `signals` stay the same.
    Loop {
        blocks: Vec<usize>,
        signals: Vec<SignalId>,
        rounds: u32,
    },
}

#[derive(Clone, Debug)]
pub struct Trigger {
    pub signal: SignalId,
    pub edge: Edge,
    /// The cause that stands for its clocked blocks, or zero if it has none.
    pub cause: Causes,
    /// Some thread can wait for it.
    pub awaited: bool,
    /// It is a reset or the like, and not worth code of its own.
    pub rare: bool,
}

/// A bit that can oscillate.
#[derive(Clone, Debug)]
pub struct Clock {
    pub signal: SignalId,
    /// It has a loop of its own.
    pub fused: bool,
    /// A block or the trace uses its level, so every edge counts.
    pub sampled: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Threads {
    /// The first `started` run from time zero. The others are branches of a `fork`.
    pub list: Vec<Thread>,
    pub started: usize,
    /// Code that does not wait. A `Delay`, `Await` or `Fork` is followed by the jump to where the
    /// thread resumes, and each branch of a `Fork` is the jump to its first step.
    pub steps: Vec<Vec<Stmt>>,
    /// A `Leave` with one of these labels is a jump to a step.
    pub step_of: BTreeMap<LabelId, u32>,
    /// The places of each block that a `Disable` can name.
    pub disabled: BTreeMap<LabelId, Vec<Disabled>>,
}

#[derive(Clone, Debug)]
pub struct Thread {
    pub scope: ScopeId,
    pub span: Span,
    pub steps: Range<u32>,
    pub cause: Causes,
}

#[derive(Clone, Debug)]
pub struct Disabled {
    pub thread: usize,
    pub steps: Range<u32>,
    pub exit: LabelId,
}

impl LogicNode {
    pub fn blocks(&self) -> &[usize] {
        match self {
            LogicNode::Block(block) => std::slice::from_ref(block),
            LogicNode::Loop { blocks, .. } => blocks,
        }
    }
}

impl Schedule {
    /// The edges that run a group, but for resets.
    pub(crate) fn cause_of(&self, group: &ClockedGroup) -> Causes {
        let triggers = group.triggers.iter().map(|&trigger| &self.triggers[trigger]);
        triggers.filter(|trigger| !trigger.rare).fold(0, |all, trigger| all | trigger.cause)
    }

    pub fn storage(&self, signal: SignalId) -> SignalId {
        self.aliases.get(&signal).copied().unwrap_or(signal)
    }

    /// The triggers of an `Await`, without repeats.
    pub fn triggers_of(&self, events: &[Event]) -> Vec<usize> {
        find_triggers(&self.triggers, events)
    }

    /// If only a waiting thread can see a clock go to `level`, the triggers that it would wait for.
    pub fn waiters_if_unseen(&self, clock: &Clock, level: bool) -> Option<Vec<usize>> {
        let other = if level { Edge::Falling } else { Edge::Rising };
        let own: Vec<usize> =
            self.triggers_on(clock.signal).filter(|&index| self.triggers[index].edge != other).collect();
        (!clock.sampled && own.iter().all(|&index| self.triggers[index].cause == 0)).then_some(own)
    }

    /// The triggers on one signal.
    pub fn triggers_on(&self, signal: SignalId) -> Range<usize> {
        self.triggers.partition_point(|trigger| trigger.signal < signal)
            ..self.triggers.partition_point(|trigger| trigger.signal <= signal)
    }
}

pub(crate) fn find_triggers(triggers: &[Trigger], events: &[Event]) -> Vec<usize> {
    let find = |watch| triggers.binary_search_by_key(&watch, |trigger| (trigger.signal, trigger.edge)).ok();
    let found: BTreeSet<usize> = events.iter().filter_map(watch_of).filter_map(find).collect();
    found.into_iter().collect()
}
