//! Orders the clocked blocks so that `<=` can write at once.
//!
//! A block runs before those that write what it reads. Where that cannot be, the reader gets a
//! copy of the old value, and failing that the write goes through the kernel's queue.
//!
//! Before: `a <= b; b <= a`. After: `a_old = a; a = b; b = a_old`.

use std::collections::{BTreeMap, BTreeSet};

use v2rs_ir::{Design, Event, Expr, Place, SignalId, Stmt, StmtKind, Var};

use crate::classify::make_blocking;
use crate::flow::Flow;
use crate::program::{Program, contains, edit_each, expand_each, rename_reads, written_by};
use crate::{Block, Effects, Role, Summaries};

/// What one clocked block touches.
struct Uses {
    effects: Effects,
    flow: Flow,
    inputs: BTreeSet<SignalId>,
    /// What its routines read, where no copy can stand in.
    hidden_reads: BTreeSet<SignalId>,
}

pub(crate) fn order(program: &mut Program) {
    let summaries = Summaries::new(&program.design);
    let (mut clocked, others): (Vec<Block>, _) =
        std::mem::take(&mut program.blocks).into_iter().partition(|block| block.role == Role::Clocked);
    program.blocks = others;
    let design = &mut program.design;

    let mut queued = BTreeSet::new();
    let mut uses = Vec::new();
    for block in &clocked {
        let body = &block.body[1..];
        let (effects, callees, flow) =
            (summaries.of(body), summaries.of_callees(body), Flow::of(design, &summaries, body));
        queued.extend(effects.nonblocking.intersection(&effects.writes));
        queued.extend(flow.read_after_nonblocking.intersection(&callees.reads));
        queued.extend(callees.nonblocking);
        uses.push(Uses { effects, inputs: flow.input_signals(), flow, hidden_reads: callees.reads });
    }
    for (block, uses) in clocked.iter().zip(&uses) {
        let arrays = uses.flow.read_after_nonblocking.iter().filter(|&&signal| is_array(design, signal));
        queued.extend(arrays.filter(|&&array| written_in_loop(&block.body, array)));
    }

    let (sequence, late_readers) = sequence(design, &uses, &mut queued);
    for (signal, readers) in late_readers.into_iter().filter(|(signal, _)| !queued.contains(signal)) {
        program.blocks.push(copy_for(design, signal, &readers, &mut clocked));
    }
    for (block, uses) in clocked.iter_mut().zip(&uses) {
        for &signal in uses.flow.read_after_nonblocking.difference(&queued) {
            if is_array(design, signal) { write_last(design, block, signal) } else { read_first(design, block, signal) }
        }
        edit_each(&mut block.body, |stmt| {
            if written_by(stmt).is_some_and(|signal| !queued.contains(&signal)) {
                make_blocking(stmt);
            }
        });
    }
    let mut clocked: Vec<Option<Block>> = clocked.into_iter().map(Some).collect();
    program.blocks.extend(sequence.into_iter().filter_map(|index| clocked[index].take()));
}

fn is_array(design: &Design, signal: SignalId) -> bool {
    !design.signals[signal].dimensions.is_empty()
}

fn written_in_loop(body: &[Stmt], signal: SignalId) -> bool {
    contains(body, |kind| match kind {
        StmtKind::Loop { body, step, .. } => {
            [body, step].iter().any(|list| Effects::direct(list).nonblocking.contains(&signal))
        }
        _ => false,
    })
}

/// The order of the blocks, and for each signal the readers that come after a writer.
fn sequence(
    design: &Design,
    uses: &[Uses],
    queued: &mut BTreeSet<SignalId>,
) -> (Vec<usize>, BTreeMap<SignalId, Vec<usize>>) {
    let mut readers: BTreeMap<SignalId, BTreeSet<usize>> = BTreeMap::new();
    for (index, block) in uses.iter().enumerate() {
        block.inputs.iter().for_each(|&signal| _ = readers.entry(signal).or_default().insert(index));
    }
    let (mut order, mut late) = (Vec::new(), BTreeMap::<SignalId, Vec<usize>>::new());
    let mut waiting: Vec<usize> = (0..uses.len()).collect();
    while !waiting.is_empty() {
        let before = waiting.len();
        let mut cheapest: Option<(usize, usize)> = None;
        waiting.retain(|&index| {
            let conflicts = uses[index].effects.all_writes().filter(|signal| {
                !queued.contains(signal)
                    && readers.get(signal).is_some_and(|others| others.iter().any(|&other| other != index))
            });
            let cost: usize = conflicts.map(|signal| if is_array(design, signal) { 1000 } else { 1 }).sum();
            if cost == 0 {
                order.push(index);
                uses[index].inputs.iter().for_each(|signal| _ = readers.get_mut(signal).map(|set| set.remove(&index)));
            } else if cheapest.is_none_or(|(least, _)| cost < least) {
                cheapest = Some((cost, index));
            }
            cost > 0
        });
        // Sweeping both ways keeps a long shift register from taking a sweep for each stage.
        waiting.reverse();
        let Some((_, index)) = cheapest.filter(|_| waiting.len() == before) else { continue };
        for signal in uses[index].effects.all_writes() {
            let Some(others) = readers.get_mut(&signal) else { continue };
            let late_readers: Vec<usize> = others.iter().copied().filter(|&other| other != index).collect();
            others.retain(|&other| other == index);
            for other in late_readers {
                let reader = &uses[other];
                if is_array(design, signal) || reader.hidden_reads.contains(&signal) {
                    queued.insert(signal);
                } else if !reader.effects.writes.contains(&signal) {
                    late.entry(signal).or_default().push(other);
                }
            }
        }
    }
    (order, late)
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

/// Moves the writes of an array to the end of the block that also reads it.
fn write_last(design: &mut Design, block: &mut Block, array: SignalId) {
    let name = design.signals[array].name.clone();
    let mut commits = Vec::new();
    // Inner lists are rewritten first, so each write is marked with its place in the text.
    let mut places = Vec::new();
    block.body.iter().for_each(|stmt| {
        stmt.walk(&mut |stmt| {
            if is_write_of(stmt, array) {
                places.push(stmt.clone())
            }
        })
    });
    expand_each(&mut block.body, |stmt, list| {
        let place = places.iter().position(|write| *write == stmt).filter(|_| is_write_of(&stmt, array));
        let (Some(place), StmtKind::NonBlocking { target, value, .. }) = (place, &stmt.kind) else {
            return list.push(stmt);
        };
        places[place].kind = StmtKind::Finish;
        let mut hold = |role: &str, value: &Expr| {
            let local = design.add_local(format!("{name}_{role}"), value.ty);
            list.push(Stmt::assign(local, value.clone(), stmt.span));
            design.read(local)
        };
        let element = target.element.as_ref().map(|index| hold("index", index));
        let offset = target
            .offset
            .as_ref()
            .map(|offset| if offset.as_const().is_some() { offset.clone() } else { hold("offset", offset) });
        let write = StmtKind::Assign(Place { var: Var::Signal(array), element, offset }, hold("value", value));
        let written = hold("written", &Expr::number(1, 1));
        commits.push((place, Stmt::when(written, vec![Stmt::new(write, stmt.span)], stmt.span)));
    });
    commits.sort_by_key(|(place, _)| *place);
    block.body.extend(commits.into_iter().map(|(_, commit)| commit));
}

fn is_write_of(stmt: &Stmt, array: SignalId) -> bool {
    matches!(&stmt.kind, StmtKind::NonBlocking { target, delay: None, .. } if target.var == array.into())
}
