//! Holds back a `<=` that cannot write at once, without the cost of the kernel's queue.
//!
//! Before: `m[i] <= d`. After: `index = i; value = d; due = 1`, and later `if (due) m[index] = value`.

use v2rs_diagnostics::Span;
use v2rs_ir::{Design, Event, Expr, Place, SignalId, Stmt, StmtKind, Type, Var};

use crate::program::{contains, expand_each};
use crate::{Block, Role};

/// Whether a fixed number of variables can hold all of a block's `<=` to a signal.
pub(crate) fn is_possible(block: &Block, signal: SignalId) -> bool {
    let is_partial = |kind: &StmtKind| target_of(kind, signal).is_some_and(|target| !target.is_whole());
    let is_write = |kind: &StmtKind| target_of(kind, signal).is_some();
    let is_delayed = |kind: &StmtKind| is_write(kind) && matches!(kind, StmtKind::NonBlocking { delay: Some(_), .. });
    let repeats = |kind: &StmtKind| match kind {
        StmtKind::Loop { body, step, .. } => contains(body, is_write) || contains(step, is_write),
        _ => false,
    };
    let is_unbounded = contains(&block.body, is_partial) && contains(&block.body, repeats);
    !is_unbounded && !contains(&block.body, is_delayed)
}

/// Moves a block's writes of a signal to its end.
pub(crate) fn to_end_of_block(design: &mut Design, block: &mut Block, signal: SignalId) {
    let commits = Holder { design, signal, outlives_block: false }.hold_all(&mut block.body);
    block.body.extend(commits);
}

/// Moves a block's writes of a signal to a new block, which must run after all other clocked blocks.
pub(crate) fn to_end_of_edge(design: &mut Design, block: &mut Block, signal: SignalId) -> Block {
    let events: Vec<Event> = block.events().to_vec();
    let mut body = vec![Stmt::new(StmtKind::Await(events), block.span)];
    body.extend(Holder { design, signal, outlives_block: true }.hold_all(&mut block.body));
    Block { role: Role::Clocked, scope: block.scope, body, span: block.span }
}

fn target_of(kind: &StmtKind, signal: SignalId) -> Option<&Place> {
    match kind {
        StmtKind::NonBlocking { target, .. } if target.var == signal.into() => Some(target),
        _ => None,
    }
}

/// The variables that hold one write.
#[derive(Clone, Copy)]
struct Slot {
    due: Var,
    value: Var,
    element: Option<Var>,
    /// A constant offset needs none.
    offset: Option<Var>,
}

struct Holder<'a> {
    design: &'a mut Design,
    signal: SignalId,
    outlives_block: bool,
}

impl Holder<'_> {
    /// Replaces the writes, and gives the code that carries them out.
    fn hold_all(&mut self, body: &mut Vec<Stmt>) -> Vec<Stmt> {
        let signal = self.signal;
        let mut writes: Vec<Stmt> = Vec::new();
        for stmt in body.iter() {
            stmt.walk(&mut |stmt| writes.extend(target_of(&stmt.kind, signal).map(|_| stmt.clone())));
        }
        // Of writes to the whole signal only the last counts, so they share a slot.
        let all_whole = writes.iter().all(|write| target_of(&write.kind, signal).is_some_and(Place::is_whole));
        let (mut slots, mut commits): (Vec<(Stmt, Slot)>, _) = (Vec::new(), Vec::new());
        for write in writes {
            let StmtKind::NonBlocking { target, value, .. } = &write.kind else { continue };
            let slot = slots.first().filter(|_| all_whole).map(|&(_, slot)| slot).unwrap_or_else(|| {
                let slot = self.slot(target, value.ty, write.span);
                commits.push(self.commit(slot, target, write.span));
                slot
            });
            slots.push((write, slot));
        }
        // Inner lists are rewritten first, so each write looks up the slot that has its place in the text.
        expand_each(body, |stmt, list| match slots.iter().position(|(write, _)| *write == stmt) {
            Some(place) => list.extend(hold(stmt, slots.remove(place).1)),
            None => list.push(stmt),
        });
        commits
    }

    fn slot(&mut self, target: &Place, ty: Type, span: Span) -> Slot {
        let computed_offset = target.offset.as_ref().filter(|offset| offset.as_const().is_none());
        Slot {
            due: self.variable("due", Type::BIT, span),
            value: self.variable("value", ty, span),
            element: target.element.as_ref().map(|index| self.variable("index", index.ty, span)),
            offset: computed_offset.map(|offset| self.variable("offset", offset.ty, span)),
        }
    }

    fn variable(&mut self, role: &str, ty: Type, span: Span) -> Var {
        let declared = &self.design.signals[self.signal];
        let (name, scope) = (format!("{}_{role}", declared.name), declared.scope);
        if self.outlives_block {
            self.design.add_hidden(name, scope, ty, span).into()
        } else {
            self.design.add_local(name, ty).into()
        }
    }

    fn commit(&self, slot: Slot, target: &Place, span: Span) -> Stmt {
        let read = |var| self.design.read(var);
        let offset = slot.offset.map(read).or_else(|| target.offset.clone());
        let place = Place { var: target.var, element: slot.element.map(read), offset };
        let mut body = vec![Stmt::new(StmtKind::Assign(place, read(slot.value)), span)];
        body.extend(self.outlives_block.then(|| Stmt::assign(slot.due, Expr::number(0, 1), span)));
        Stmt::when(read(slot.due), body, span)
    }
}

fn hold(write: Stmt, slot: Slot) -> Vec<Stmt> {
    let StmtKind::NonBlocking { target, value, .. } = write.kind else { return vec![write] };
    let parts = [
        Some((slot.value, value)),
        slot.element.zip(target.element),
        slot.offset.zip(target.offset),
        Some((slot.due, Expr::number(1, 1))),
    ];
    parts.into_iter().flatten().map(|(var, value)| Stmt::assign(var, value, write.span)).collect()
}
