//! Orders the clocked blocks so that `<=` can write at once.
//!
//! A block runs before those that write what it reads. Where that cannot be, the reader gets a
//! copy of the old value, or the write is held until the edge is over: in variables if they can hold it,
//! and else in the kernel's queue.
//!
//! Before: `a <= b; b <= a`. After: `a_old = a; a = b; b = a_old`.

use std::collections::{BTreeMap, BTreeSet};

use v2rs_ir::{Design, Event, SignalId, Stmt, StmtKind};

use crate::classify::make_blocking;
use crate::flow::Flow;
use crate::program::{Program, edit_each, rename_reads, written_by};
use crate::{Block, Effects, Role, Summaries, deferral};

/// What one clocked block touches.
struct Uses {
    effects: Effects,
    flow: Flow,
    inputs: BTreeSet<SignalId>,
    /// What its routines do. No copy can stand in there.
    callees: Effects,
}

impl Uses {
    fn of(design: &Design, summaries: &Summaries, block: &Block) -> Uses {
        let body = &block.body[1..];
        let flow = Flow::of(design, summaries, body);
        Uses { effects: summaries.of(body), inputs: flow.input_signals(), flow, callees: summaries.of_callees(body) }
    }
}

pub(crate) fn order(program: &mut Program) {
    let summaries = Summaries::new(&program.design);
    let (mut clocked, others): (Vec<Block>, _) =
        std::mem::take(&mut program.blocks).into_iter().partition(|block| block.role == Role::Clocked);
    program.blocks = others;
    let design = &mut program.design;

    let uses: Vec<Uses> = clocked.iter().map(|block| Uses::of(design, &summaries, block)).collect();
    let mut held = BTreeSet::new();
    for (block, uses) in clocked.iter().zip(&uses) {
        held.extend(uses.effects.nonblocking.intersection(&uses.effects.writes));
        held.extend(uses.flow.read_after_nonblocking.intersection(&uses.callees.reads));
        held.extend(&uses.callees.nonblocking);
        let arrays = uses.flow.read_after_nonblocking.iter().filter(|&&signal| is_array(design, signal));
        held.extend(arrays.filter(|&&array| !deferral::is_possible(block, array)));
    }

    let sequencer = Sequencer { design, uses: &uses, held: &mut held, readers: BTreeMap::new(), late: BTreeMap::new() };
    let (sequence, late_readers) = sequencer.run();
    for (signal, readers) in late_readers.into_iter().filter(|(signal, _)| !held.contains(signal)) {
        program.blocks.push(copy_for(design, signal, &readers, &mut clocked));
    }
    let mut queued: BTreeSet<SignalId> = BTreeSet::new();
    for (block, uses) in clocked.iter().zip(&uses) {
        queued.extend(&uses.callees.nonblocking);
        queued.extend(
            uses.effects.nonblocking.intersection(&held).filter(|&&signal| !deferral::is_possible(block, signal)),
        );
    }
    let (mut clocked, mut commits): (Vec<Option<Block>>, _) = (clocked.into_iter().map(Some).collect(), Vec::new());
    for (mut block, uses) in sequence.into_iter().filter_map(|index| Some((clocked[index].take()?, &uses[index]))) {
        write_at_once(design, &mut block, uses, &held);
        let deferred = uses.effects.nonblocking.intersection(&held).filter(|signal| !queued.contains(signal));
        commits.extend(deferred.map(|&signal| deferral::to_end_of_edge(design, &mut block, signal)));
        program.blocks.push(block);
    }
    program.blocks.extend(commits);
}

/// Turns each `<=` into `=`, but for those to the signals that are `held` until the edge is over.
fn write_at_once(design: &mut Design, block: &mut Block, uses: &Uses, held: &BTreeSet<SignalId>) {
    for &signal in uses.flow.read_after_nonblocking.difference(held) {
        if is_array(design, signal) {
            deferral::to_end_of_block(design, block, signal);
        } else {
            read_first(design, block, signal);
        }
    }
    edit_each(&mut block.body, |stmt| {
        if written_by(stmt).is_some_and(|signal| !held.contains(&signal)) {
            make_blocking(stmt);
        }
    });
}

fn is_array(design: &Design, signal: SignalId) -> bool {
    !design.signals[signal].dimensions.is_empty()
}

/// What a copy costs against holding back the writes of an array.
const ARRAY_COST: usize = 1000;

/// Finds an order with readers before writers, and breaks the cycles that allow none.
struct Sequencer<'a> {
    design: &'a Design,
    uses: &'a [Uses],
    held: &'a mut BTreeSet<SignalId>,
    /// For each signal, the blocks that have no place yet and must come before its writers.
    readers: BTreeMap<SignalId, BTreeSet<usize>>,
    /// For each signal, the readers that come after a writer.
    late: BTreeMap<SignalId, Vec<usize>>,
}

impl Sequencer<'_> {
    /// The order of the blocks, and the late readers.
    fn run(mut self) -> (Vec<usize>, BTreeMap<SignalId, Vec<usize>>) {
        for (index, block) in self.uses.iter().enumerate() {
            block.inputs.iter().for_each(|&signal| _ = self.readers.entry(signal).or_default().insert(index));
        }
        let (mut order, mut waiting): (_, Vec<usize>) = (Vec::new(), (0..self.uses.len()).collect());
        while let Some(&first) = waiting.first() {
            let placed = order.len();
            waiting.retain(|&index| {
                let must_wait = self.obstacles(index).next().is_some();
                if !must_wait {
                    order.push(index);
                    let inputs = self.uses[index].inputs.iter();
                    inputs.for_each(|signal| _ = self.readers.get_mut(signal).map(|readers| readers.remove(&index)));
                }
                must_wait
            });
            // Sweeping both ways keeps a long shift register from taking a sweep for each stage.
            waiting.reverse();
            if order.len() == placed {
                self.let_pass(self.cheapest_in_cycle(first));
            }
        }
        (order, self.late)
    }

    /// Each signal that a block cannot write yet, with a reader that it waits for.
    fn obstacles(&self, block: usize) -> impl Iterator<Item = (SignalId, usize)> {
        let writes = self.uses[block].effects.all_writes().filter(|signal| !self.held.contains(signal));
        writes.filter_map(move |signal| {
            Some((signal, *self.readers.get(&signal)?.iter().find(|&&other| other != block)?))
        })
    }

    /// Follows the waiting from a block into a cycle. Only breaking that one helps.
    fn cheapest_in_cycle(&self, start: usize) -> usize {
        let next = |block: usize| self.obstacles(block).next().map_or(block, |(_, reader)| reader);
        let (mut seen, mut entry) = (BTreeSet::new(), start);
        while seen.insert(entry) {
            entry = next(entry);
        }
        let cycle = std::iter::successors(Some(entry), |&block| Some(next(block)).filter(|&block| block != entry));
        let cost = |(signal, _)| if is_array(self.design, signal) { ARRAY_COST } else { 1 };
        cycle.min_by_key(|&block| self.obstacles(block).map(cost).sum::<usize>()).unwrap_or(entry)
    }

    /// Lets a block run before the readers of what it writes.
    fn let_pass(&mut self, block: usize) {
        for signal in self.uses[block].effects.all_writes() {
            let Some(readers) = self.readers.get_mut(&signal) else { continue };
            let passed: Vec<usize> = readers.iter().copied().filter(|&other| other != block).collect();
            readers.retain(|&other| other == block);
            for other in passed {
                let reader = &self.uses[other];
                if is_array(self.design, signal) || reader.callees.reads.contains(&signal) {
                    self.held.insert(signal);
                } else if !reader.effects.writes.contains(&signal) {
                    self.late.entry(signal).or_default().push(other);
                }
            }
        }
    }
}

/// A block that saves a signal before any writer runs. The readers use the copy instead.
fn copy_for(design: &mut Design, signal: SignalId, readers: &[usize], blocks: &mut [Block]) -> Block {
    let original = design.signals[signal].clone();
    let copy = design.add_hidden(format!("{}_old", original.name), original.scope, original.ty, original.span);
    let mut events: Vec<Event> = Vec::new();
    for &reader in readers {
        for event in blocks[reader].events() {
            if !events.contains(event) {
                events.push(event.clone());
            }
        }
        rename_reads(&mut blocks[reader].body[1..], |var| if var == signal.into() { copy.into() } else { var });
    }
    let body =
        vec![Stmt::new(StmtKind::Await(events), original.span), Stmt::assign(copy, design.read(signal), original.span)];
    Block { role: Role::Clocked, scope: original.scope, body, span: original.span }
}

/// Saves a register at the top of the block that writes and then reads it.
fn read_first(design: &mut Design, block: &mut Block, signal: SignalId) {
    let old = design.add_local(format!("{}_old", design.signals[signal].name), design.signals[signal].ty);
    let mut used = false;
    rename_reads(&mut block.body[1..], |var| {
        used |= var == signal.into();
        if var == signal.into() { old.into() } else { var }
    });
    if used {
        block.body.insert(1, Stmt::assign(old, design.read(signal), block.span));
    }
}
