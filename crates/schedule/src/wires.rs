//! Removes wires that need no storage: copies, constants, duplicates, and those with one reader.
//!
//! Before: `assign a = b; assign n = 4; assign y = a + n`. After: `assign y = b + 4`.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use v2rs_ir::{Access, Event, Expr, ExprKind, Id, SignalId, Stmt, StmtKind, Var};

use crate::graph::Graph;
use crate::program::{Program, contains, edit_each, plain_signal, rename_reads, signal_of};
use crate::simplify::{self, Simplifier};
use crate::{Role, Summaries, buses, dead};

/// How often constants are spread, at most. Stopping early leaves correct code.
const MAX_ROUNDS: usize = 8;

/// The assignments that alone drive a whole signal, each after those it reads, and none in a loop.
fn sole_drivers(program: &Program) -> Vec<(usize, SignalId)> {
    let writers = program.writer_counts();
    let mut graph = Graph::new(program.design.signals.len());
    let mut drivers = HashMap::new();
    for (index, block) in program.blocks.iter().enumerate() {
        if let Some((target, value)) = block.as_wire().filter(|&(target, _)| writers[target] == 1) {
            drivers.insert(target.index(), index);
            value.accesses(&mut |access| {
                if let Access::Read(Var::Signal(source)) = access {
                    graph.add_edge(source.index(), target.index());
                }
            });
        }
    }
    let nodes = graph.components().into_iter().filter(|component| !graph.is_cycle(component)).flatten();
    nodes.filter_map(|node| Some((*drivers.get(&node)?, SignalId::new(node)))).collect()
}

fn remove(program: &mut Program, gone: &BTreeSet<usize>) {
    let mut indices = 0..;
    program.blocks.retain(|_| indices.next().is_some_and(|index| !gone.contains(&index)));
}

/// Makes a wire that copies a signal another name of that signal.
pub(crate) fn merge_aliases(program: &mut Program) {
    let mut gone = BTreeSet::new();
    for (index, target) in sole_drivers(program) {
        let Some(source) = program.blocks[index].as_wire().and_then(|(_, value)| plain_signal(value)) else { continue };
        let instance = |signal: SignalId| program.design.instance_of(program.design.signals[signal].scope);
        if !program.options.readable || instance(source) != instance(target) || program.is_hidden(target) {
            program.aliases.insert(target, program.storage(source));
            gone.insert(index);
        }
    }
    remove(program, &gone);
    apply_aliases(program);
}

fn apply_aliases(program: &mut Program) {
    let storage: BTreeMap<_, _> = program.aliases.keys().map(|&alias| (alias, program.storage(alias))).collect();
    let resolve = |var| signal_of(var).and_then(|signal| storage.get(&signal)).map_or(var, |&signal| signal.into());
    program.edit(|_, _, body| rename_reads(body, resolve));
    program.aliases = storage;
}

/// Spreads constants, and merges wires that compute the same.
pub(crate) fn propagate(program: &mut Program) {
    if !program.options.optimise() {
        merge_aliases(program);
        if program.options.readable {
            tidy(program);
        }
        return;
    }
    buses::split(program);
    // Each round can remove the only write of a register, which makes another constant.
    let mut known = 0;
    for _ in 0..MAX_ROUNDS {
        let constants = find_constants(program);
        apply_aliases(program);
        program.edit(|_, _, body| substitute(body, &constants));
        simplify::run(program);
        let forwarded = buses::forward(program);
        if std::mem::replace(&mut known, constants.len()) == constants.len() && !forwarded {
            break;
        }
    }
}

/// Leaves a reader one function for each `assign` of the source, and none for a wire tied to a number.
fn tidy(program: &mut Program) {
    let mut gone = BTreeSet::new();
    for (index, target) in sole_drivers(program) {
        if let Some((_, value)) = program.blocks[index].as_wire().filter(|(_, value)| value.as_const().is_some()) {
            program.design.signals[target].initial = Some(value.clone());
            gone.insert(index);
        }
    }
    let summaries = Summaries::new(&program.design);
    let looped: BTreeSet<SignalId> = dead::in_loops(program, &summaries).into_iter().collect();
    let writes = |program: &Program, index: usize| summaries.of(&program.blocks[index].body).writes;
    // `assign {a, b} = c` has become a hidden wire for `c`, and a slice of it for each target.
    let mut joined = HashMap::new();
    for (index, target) in sole_drivers(program).into_iter().filter(|&(index, _)| !gone.contains(&index)) {
        joined.extend((program.is_hidden(target) && !looped.contains(&target)).then_some((target, index)));
    }
    for index in 0..program.blocks.len() {
        let block = &program.blocks[index];
        let reads: Vec<SignalId> = summaries.of(&block.body).reads.into_iter().collect();
        if let (Role::Assign, [source]) = (block.role, reads.as_slice())
            && let Some(&whole) = joined.get(source).filter(|&&whole| program.blocks[whole].span == block.span)
            && writes(program, index).iter().all(|signal| !joined.contains_key(signal))
        {
            let part = std::mem::take(&mut program.blocks[index].body);
            program.blocks[whole].role = Role::Logic;
            program.blocks[whole].body.extend(part);
            gone.insert(index);
        }
    }
    remove(program, &gone);
}

/// The signals that never change. Drops their drivers, and those of duplicates.
fn find_constants(program: &mut Program) -> HashMap<SignalId, Expr> {
    let writers = program.writer_counts();
    let summaries = Summaries::new(&program.design);
    let mut constants = HashMap::new();
    for (id, signal) in program.design.signals.iter() {
        if writers[id] == 0 && signal.dimensions.is_empty() && !program.aliases.contains_key(&id) {
            constants.insert(id, signal.initial.clone().unwrap_or_else(|| Expr::zero(signal.ty)));
        }
    }
    let (mut gone, mut seen) = (BTreeSet::new(), HashMap::new());
    for (index, target) in sole_drivers(program) {
        let Some((_, value)) = program.blocks[index].as_wire() else { continue };
        let mut value = value.clone();
        let simplifier = Simplifier { design: &program.design, keep_parameters: false };
        value.rewrite(&mut |expr| match plain_signal(expr).map(|signal| program.storage(signal)) {
            Some(signal) => *expr = constants.get(&signal).cloned().unwrap_or_else(|| program.design.read(signal)),
            None => simplifier.node(expr),
        });
        if matches!(value.kind, ExprKind::Const(..) | ExprKind::Real(_)) {
            program.design.signals[target].initial = Some(value.clone());
            constants.insert(target, value);
        } else if let Some(source) = plain_signal(&value).or_else(|| seen.get(&value).copied()) {
            program.aliases.insert(target, source);
        } else {
            if summaries.of_expr(&value).is_pure() {
                seen.insert(value, target);
            }
            continue;
        }
        gone.insert(index);
    }
    remove(program, &gone);
    constants
}

/// Replaces reads of signals. An event stays on its signal.
fn substitute(body: &mut Vec<Stmt>, values: &HashMap<SignalId, Expr>) {
    let mut events: Vec<Vec<Event>> = Vec::new();
    let mut swap_events = |body: &mut Vec<Stmt>, restore: bool| {
        let mut index = 0;
        edit_each(body, |stmt| {
            if let StmtKind::Await(list) = &mut stmt.kind {
                if !restore {
                    events.push(Vec::new());
                }
                std::mem::swap(list, &mut events[index]);
                index += 1;
            }
        });
    };
    swap_events(body, false);
    for stmt in body.iter_mut() {
        stmt.rewrite_exprs(&mut |expr| {
            if let Some(value) = plain_signal(expr).and_then(|signal| values.get(&signal)) {
                *expr = value.clone();
            }
        });
    }
    swap_events(body, true);
}

/// The largest expression that moves into its one reader, and into each of several.
const INLINE_ONCE: usize = 200;
const INLINE_OFTEN: usize = 3;

/// Moves a wire's expression into its readers, which then compute it only when they need it.
pub(crate) fn inline(program: &mut Program) {
    if !program.options.optimise() {
        return;
    }
    let summaries = Summaries::new(&program.design);
    let mut pinned = program.visible();
    pinned.extend(program.watched().into_iter().map(|(signal, _)| signal));
    pinned.extend(program.design.routines.ids().flat_map(|routine| summaries.routine(routine).reads.clone()));
    let mut reads = program.design.signals.map(|_| 0);
    // A wire keeps its value while a process runs, so it must not follow that process's own writes.
    let mut volatile = BTreeSet::new();
    for block in &program.blocks {
        let effects = summaries.of(&block.body);
        if block.role == Role::Thread || contains(&block.body, |kind| matches!(kind, StmtKind::Loop { .. })) {
            pinned.extend(effects.reads);
        }
        if block.role == Role::Clocked {
            volatile.extend(effects.writes);
        }
        for stmt in &block.body {
            stmt.accesses(&mut |access| {
                if let Access::Read(Var::Signal(signal)) = access {
                    reads[signal] += 1;
                }
            });
        }
    }
    pinned.extend(dead::in_loops(program, &summaries));

    let (mut gone, mut values) = (BTreeSet::new(), HashMap::new());
    for (index, target) in sole_drivers(program) {
        substitute(&mut program.blocks[index].body, &values);
        let Some((_, value)) = program.blocks[index].as_wire() else { continue };
        let effects = summaries.of_expr(value);
        let mut size = 0;
        let reads_array = value.any(&mut |expr| {
            size += 1;
            matches!(expr.kind, ExprKind::Element(..))
        });
        let small = size <= if reads[target] == 1 { INLINE_ONCE } else { INLINE_OFTEN };
        let movable =
            effects.is_pure() && effects.calls.is_empty() && effects.reads.is_disjoint(&volatile) && !reads_array;
        if small && movable && !pinned.contains(&target) && value.width() <= 64 {
            values.insert(target, value.clone());
            gone.insert(index);
        }
    }
    remove(program, &gone);
    program.edit(|_, _, body| substitute(body, &values));
    simplify::run(program);
}
