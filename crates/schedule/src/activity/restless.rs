//! Finds the signals that change on nearly every edge: free-running counters, and vectors computed from them.

use std::collections::BTreeMap;

use v2rs_ir::{Expr, ExprKind, SignalId, SignalKind, Stmt, StmtKind, Table, Var};

use super::Facts;
use crate::program::signal_of;
use crate::{Causes, LogicNode, Schedule};

/// For each signal, the edges that are likely to change it every time.
pub(super) fn find(schedule: &Schedule, blocks: &[Facts]) -> Table<SignalId, Causes> {
    let mut restless = schedule.design.signals.map(|_| 0);
    let originals = originals(schedule);
    for group in &schedule.clocked {
        let writes = group.blocks.iter().flat_map(|&block| certain_writes(&schedule.blocks[block].body, &originals));
        writes.filter(|&(_, steps)| steps).for_each(|(signal, _)| restless[signal] |= schedule.cause_of(group));
    }
    for &block in schedule.logic.iter().flat_map(|group| &group.nodes).flat_map(LogicNode::blocks) {
        let Facts { inputs, effects, .. } = &blocks[block];
        let edges = inputs.iter().fold(0, |all, &input| all | restless[input]);
        // One bit is mostly a comparison, which holds for long stretches.
        let vectors = effects.writes.iter().filter(|&&output| schedule.design.signals[output].ty.width() > 1);
        vectors.for_each(|&output| restless[output] |= edges);
    }
    restless
}

/// The signal behind each copy of an old value.
fn originals(schedule: &Schedule) -> BTreeMap<Var, Var> {
    let blocks = schedule.clocked.iter().flat_map(|group| &group.blocks).map(|&block| &schedule.blocks[block]);
    let is_made_up =
        |var| signal_of(var).is_none_or(|signal| schedule.design.signals[signal].kind == SignalKind::Hidden);
    let copy = |stmt: &Stmt| match &stmt.kind {
        StmtKind::Assign(place, Expr { kind: ExprKind::Var(original), .. }) if is_made_up(place.var) => {
            Some((place.var, *original))
        }
        _ => None,
    };
    blocks.flat_map(|block| &block.body).filter_map(copy).collect()
}

/// The signals that every path writes, and whether some path computes one from its own old value.
fn certain_writes(body: &[Stmt], originals: &BTreeMap<Var, Var>) -> BTreeMap<SignalId, bool> {
    let mut writes = BTreeMap::new();
    for stmt in body {
        let own = match &stmt.kind {
            StmtKind::Assign(place, value) if place.is_whole() => signal_of(place.var)
                .and_then(|signal| Some((signal, steps(place.var, value, originals)?)))
                .into_iter()
                .collect(),
            StmtKind::If { .. } | StmtKind::Case { .. } => {
                let mut arms = Vec::new();
                stmt.bodies(|arm| arms.push(certain_writes(arm, originals)));
                arms.into_iter().reduce(in_both).unwrap_or_default()
            }
            _ => BTreeMap::new(),
        };
        own.into_iter().for_each(|(signal, steps)| *writes.entry(signal).or_default() |= steps);
    }
    writes
}

fn in_both(a: BTreeMap<SignalId, bool>, b: BTreeMap<SignalId, bool>) -> BTreeMap<SignalId, bool> {
    a.into_iter().filter_map(|(signal, steps)| Some((signal, steps | b.get(&signal)?))).collect()
}

/// Whether a signal's next value comes from its old one. `None` if it can simply be the old one.
fn steps(register: Var, value: &Expr, originals: &BTreeMap<Var, Var>) -> Option<bool> {
    let mut is_old =
        |expr: &Expr| matches!(&expr.kind, ExprKind::Var(var) if *originals.get(var).unwrap_or(var) == register);
    match &value.kind {
        _ if is_old(value) => None,
        ExprKind::Mux(_, then, otherwise) => {
            Some(steps(register, then, originals)? | steps(register, otherwise, originals)?)
        }
        // A shift register is as quiet as what it shifts in.
        ExprKind::Concat(_) => Some(false),
        _ => Some(value.any(&mut is_old)),
    }
}
