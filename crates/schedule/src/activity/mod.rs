//! Skips costly code for as long as nothing that it reads has changed.
//!
//! Most of a game changes once a line or once a frame, but its clock ticks for each pixel. Each *unit*, a run of
//! blocks that is worth it, gets a bit in the hidden signal `stale`. A write that changes something which the unit
//! reads or writes sets that bit, and the unit runs only while it is set. A poor choice of units costs time, and
//! changes no result.
//!
//! Before: `x = n`, and on each edge `y = f(x)`.
//! After: `if (n != x) stale[0] = 1; x = n`, and on each edge `if (stale[0]) { stale[0] = 0; y = f(x) }`.

mod marks;
mod restless;
mod runs;

use std::collections::{BTreeSet, HashMap};

use v2rs_ir::{Bits, Design, Expr, SignalId, Table, Type};

use crate::cost::Estimator;
use crate::flow::Flow;
use crate::{Causes, ClockedGroup, Effects, LogicGroup, LogicNode, Schedule, Stale};

/// What a guard and a marked write cost, in the operations that an [`Estimator`] counts.
const GUARD_COST: f64 = 20.0;
const MARK_COST: f64 = 2.0;
/// A block with many registers of its own is a state machine: it is busy, or it takes a short path anyway.
const OWN_REGISTER_COST: f64 = 12.0;

/// What the pass needs to know about one block.
struct Facts {
    effects: Effects,
    /// The signals whose earlier values it may read, tables left out.
    inputs: BTreeSet<SignalId>,
    cost: f64,
    is_logic: bool,
}

struct Survey {
    blocks: Vec<Facts>,
    /// About how often each signal is written in a cycle.
    writes: HashMap<SignalId, f64>,
    /// For each signal, the edges that are likely to change it every time.
    restless: Table<SignalId, Causes>,
    /// The edges of clocks themselves, and of all that is no reset.
    clock_edges: Causes,
    all_edges: Causes,
    /// A fused loop inverts these with no mark.
    fused_clocks: BTreeSet<SignalId>,
}

pub(crate) fn guard(schedule: &mut Schedule) {
    let survey = Survey::new(schedule);
    let mut logic: Vec<LogicGroup> = schedule.logic.iter().flat_map(|group| runs::of_logic(&survey, group)).collect();
    let mut clocked: Vec<ClockedGroup> =
        schedule.clocked.iter().flat_map(|group| runs::of_clocked(&survey, group, schedule.cause_of(group))).collect();

    let logic_gains = logic.iter_mut().map(|run| {
        let blocks: Vec<usize> = run.nodes.iter().flat_map(LogicNode::blocks).copied().collect();
        (survey.gain(&blocks, run.causes), blocks, &mut run.guard)
    });
    let clocked_gains = clocked
        .iter_mut()
        .map(|run| (survey.gain(&run.blocks, schedule.cause_of(run)), run.blocks.clone(), &mut run.guard));
    let mut chosen: Vec<_> = logic_gains.chain(clocked_gains).filter(|(gain, ..)| *gain > 0.0).collect();
    if chosen.is_empty() {
        return;
    }
    chosen.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut units = Vec::new();
    for (bit, (_, blocks, guard)) in (0..u64::BITS).zip(chosen) {
        *guard = Some(1 << bit);
        units.push(blocks);
    }

    let signal = add_stale_signal(schedule);
    let outside = marks::insert(schedule, &survey, &units, signal);
    (schedule.logic, schedule.clocked, schedule.stale) = (logic, clocked, Some(Stale { signal, outside }));
}

fn add_stale_signal(schedule: &mut Schedule) -> SignalId {
    let design = &mut schedule.design;
    let signal = design.add_hidden("stale", Design::top(), Type::Bits(u64::BITS), design.scopes[Design::top()].span);
    design.signals[signal].initial = Some(Expr::constant(Bits::ones(u64::BITS)));
    schedule.causes.push(0);
    schedule.stored.insert(signal);
    signal
}

impl Survey {
    fn new(schedule: &Schedule) -> Survey {
        let (design, summaries) = (&schedule.design, &schedule.summaries);
        let mut costs = Estimator::new(design);
        let facts = |block: &crate::Block| {
            let mut inputs = Flow::of(design, summaries, &block.body).input_signals();
            inputs.retain(|signal| !schedule.tables.contains_key(signal));
            Facts {
                effects: summaries.of(&block.body),
                inputs,
                cost: costs.list(&block.body, 1.0),
                is_logic: block.is_logic(),
            }
        };
        let blocks: Vec<Facts> = schedule.blocks.iter().map(facts).collect();
        let fused_clocks: BTreeSet<_> =
            schedule.clocks.iter().filter(|clock| clock.fused).map(|clock| clock.signal).collect();
        let edges = |test: &dyn Fn(&crate::Trigger) -> bool| {
            schedule.triggers.iter().filter(|trigger| test(trigger)).fold(0, |all, trigger| all | trigger.cause)
        };
        Survey {
            writes: costs.writes,
            restless: restless::find(schedule, &blocks),
            clock_edges: edges(&|trigger| fused_clocks.contains(&trigger.signal)),
            all_edges: edges(&|trigger| !trigger.rare),
            blocks,
            fused_clocks,
        }
    }

    /// Whether running a block again on the same inputs would change nothing.
    fn can_skip(&self, block: usize) -> bool {
        let Facts { effects, inputs, .. } = &self.blocks[block];
        !effects.impure && effects.nonblocking.is_empty() && inputs.is_disjoint(&self.fused_clocks)
    }

    /// Whether a signal is likely to have changed whenever code with these causes runs.
    fn is_restless(&self, signal: SignalId, causes: Causes) -> bool {
        // A clock has more edges than anything that is made from it.
        self.restless[signal] != 0 && causes & self.clock_edges & !self.restless[signal] == 0
    }

    /// The operations that a guard around these blocks is likely to save on each run.
    fn gain(&self, blocks: &[usize], causes: Causes) -> f64 {
        let facts = || blocks.iter().map(|&block| &self.blocks[block]);
        let inputs: BTreeSet<SignalId> = facts().flat_map(|facts| &facts.inputs).copied().collect();
        let is_futile = causes & self.all_edges == 0 || inputs.iter().any(|&input| self.is_restless(input, causes));
        if is_futile || !blocks.iter().all(|&block| self.can_skip(block)) {
            return 0.0;
        }
        let outputs: BTreeSet<SignalId> = facts().flat_map(|facts| &facts.effects.writes).copied().collect();
        let own_cost = if facts().all(|facts| facts.is_logic) { 0.0 } else { OWN_REGISTER_COST };
        let marks = inputs.iter().map(|input| {
            if outputs.contains(input) { own_cost } else { 1.0 + MARK_COST * self.writes.get(input).unwrap_or(&0.0) }
        });
        facts().map(|facts| facts.cost).sum::<f64>() - GUARD_COST - marks.sum::<f64>()
    }
}
