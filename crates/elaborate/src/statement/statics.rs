//! Which variables of a static function keep their values from call to call.
//!
//! All start as locals, as a constant function needs them. Those that some path reads before it
//! writes them become signals here. To keep ordinary functions free of state, a loop's body is taken
//! to run, and a write to a part counts for the whole variable, unless it is a lone write
//! at a computed index.

use std::collections::{HashMap, HashSet};

use v2rs_ir::{
    Access, CaseArm, Expr, ExprKind, LabelId, LocalId, Place, Routine, RoutineId, SignalId, Stmt, StmtKind, Var,
};

use crate::elaborator::{Elaborator, bodies};
use crate::expression::is_constant;

/// The locals that every path so far has written. `None` once no path goes on.
type Written = Option<HashSet<LocalId>>;

/// Where two paths meet.
fn join(a: Written, b: Written) -> Written {
    match (a, b) {
        (Some(a), Some(b)) => Some(&a & &b),
        (a, b) => a.or(b),
    }
}

fn covers_every_value(arms: &[CaseArm], subject: &Expr) -> bool {
    let width = if let ExprKind::Extend(narrow, _) = &subject.kind { narrow.width() } else { subject.width() };
    let labels: HashSet<_> = arms.iter().flat_map(|arm| &arm.labels).collect();
    width < u32::BITS && labels.len() >= 1 << width
}

/// Whether a place is a part that moves, as in `seen[n] = 1`.
fn has_computed_index(place: &Place) -> bool {
    let mut found = false;
    place.indices(|index| found |= !is_constant(index));
    found
}

#[derive(Default)]
struct Scan {
    /// The locals that are read before they are written.
    early: HashSet<LocalId>,
    /// What the paths that leave each block have written.
    exits: HashMap<LabelId, Written>,
    open_loops: usize,
}

impl Scan {
    fn note(&mut self, access: Access, written: &mut Written) {
        let Some(written) = written else { return };
        match access {
            Access::Read(Var::Local(local)) if !written.contains(&local) => _ = self.early.insert(local),
            Access::Write(Var::Local(local)) => _ = written.insert(local),
            _ => {}
        }
    }

    /// Follows the statement's own expressions.
    fn operands(&mut self, stmt: &Stmt, written: &mut Written) {
        stmt.exprs(|expr| expr.accesses(&mut |access| self.note(access, written)));
    }

    fn list(&mut self, body: &[Stmt], written: Written) -> Written {
        body.iter().fold(written, |written, stmt| self.statement(stmt, written))
    }

    fn statement(&mut self, stmt: &Stmt, mut written: Written) -> Written {
        self.operands(stmt, &mut written);
        match &stmt.kind {
            StmtKind::If { then, otherwise, .. } => {
                join(self.list(then, written.clone()), self.list(otherwise, written))
            }
            StmtKind::Case { subject, arms, default } => {
                let default = (!covers_every_value(arms, subject)).then_some(default);
                let bodies = arms.iter().map(|arm| &arm.body).chain(default);
                bodies.map(|body| self.list(body, written.clone())).fold(None, join)
            }
            StmtKind::Loop { body, step, .. } => {
                self.open_loops += 1;
                let after_body = self.list(body, written.clone()).or(written);
                self.open_loops -= 1;
                self.list(step, after_body)
            }
            StmtKind::Block(label, body) => join(self.list(body, written), self.exits.remove(label).flatten()),
            StmtKind::Leave(label) => {
                let earlier = self.exits.remove(label).flatten();
                self.exits.insert(*label, join(earlier, written));
                None
            }
            StmtKind::Assign(place, _) if self.open_loops == 0 && has_computed_index(place) => written,
            _ => {
                stmt.accesses(&mut |access| self.note(access, &mut written));
                written
            }
        }
    }
}

fn read_before_written(routine: &Routine) -> HashSet<LocalId> {
    let mut scan = Scan::default();
    scan.list(&routine.body, Some(routine.inputs.iter().copied().collect()));
    scan.early
}

impl Elaborator<'_> {
    /// Whether one call of a routine can see what an earlier one left in its variables.
    pub(super) fn keeps_state(&self, routine: RoutineId) -> bool {
        let routine = &self.design.routines[routine];
        let mut writes_kept = false;
        let mut note = |access| {
            writes_kept |= matches!(access, Access::Write(Var::Local(local)) if self.routines.kept.contains(&local));
        };
        routine.body.iter().for_each(|stmt| stmt.accesses(&mut note));
        writes_kept || read_before_written(routine).iter().any(|local| self.routines.statics.contains_key(local))
    }

    pub fn keep_static_variables(&mut self) {
        let mut kept = std::mem::take(&mut self.routines.kept);
        kept.extend(self.design.routines.values().flat_map(read_before_written));
        let statics = std::mem::take(&mut self.routines.statics).into_iter().filter(|(local, _)| kept.contains(local));
        let signals: HashMap<_, _> = statics.map(|(local, signal)| (local, self.design.signals.push(signal))).collect();
        if !signals.is_empty() {
            self.move_to_signals(&signals);
            self.copy_arguments(&signals);
        }
    }

    fn move_to_signals(&mut self, signals: &HashMap<LocalId, SignalId>) {
        let rename = |var: &mut Var| {
            if let Var::Local(local) = var {
                *var = signals.get(local).map_or(*var, |&signal| signal.into());
            }
        };
        self.rewrite_exprs(&mut |expr| {
            if let ExprKind::Var(var) | ExprKind::Element(var, _) = &mut expr.kind {
                rename(var);
            }
        });
        let mut rename_targets = |list: &mut Vec<Stmt>| {
            for stmt in list {
                if let StmtKind::Assign(target, _) | StmtKind::NonBlocking { target, .. } = &mut stmt.kind {
                    rename(&mut target.var);
                }
            }
        };
        bodies(&mut self.design).for_each(|body| Stmt::rewrite_lists(body, &mut rename_targets));
        for routine in self.design.routines.values_mut() {
            self.routines.take_initializers(&mut routine.body, &mut self.startup);
        }
    }

    /// An input or output stays a local, beside its signal.
    fn copy_arguments(&mut self, signals: &HashMap<LocalId, SignalId>) {
        for id in self.design.routines.ids() {
            let routine = &self.design.routines[id];
            let pairs = |locals: &[LocalId]| {
                locals.iter().filter_map(|local| Some((*local, *signals.get(local)?))).collect::<Vec<_>>()
            };
            let copy_in =
                |(local, signal): (LocalId, SignalId)| Stmt::assign(signal, self.design.read(local), routine.span);
            let copy_out =
                |(local, signal): (LocalId, SignalId)| Stmt::assign(local, self.design.read(signal), routine.span);
            let prologue: Vec<_> = pairs(&routine.inputs).into_iter().map(copy_in).collect();
            let epilogue: Vec<_> = pairs(&routine.outputs).into_iter().map(copy_out).collect();
            let body = &mut self.design.routines[id].body;
            body.splice(..0, prologue);
            body.extend(epilogue);
        }
    }
}

impl super::Routines {
    /// Moves the statements that give static variables their declared values out of a body.
    fn take_initializers(&self, body: &mut Vec<Stmt>, startup: &mut Vec<Stmt>) {
        startup.extend(body.extract_if(.., |stmt| self.initializers.contains(&stmt.span)));
        body.iter_mut().for_each(|stmt| stmt.bodies_mut(|inner| self.take_initializers(inner, startup)));
    }
}
