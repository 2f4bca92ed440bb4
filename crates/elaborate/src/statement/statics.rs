//! Which variables of a static function keep their values from call to call.
//!
//! All start as locals, as a constant function needs them. Those that some path reads before it
//! writes them become signals here. To keep ordinary functions free of state, a write to any part
//! counts for the whole variable, and a loop's body is taken to run.

use std::collections::{HashMap, HashSet};

use v2rs_ir::{Access, CaseArm, ExprKind, LocalId, SignalId, Stmt, StmtKind, Var};

use crate::elaborator::{Elaborator, bodies};

/// The locals that every path so far has written. `None` once no path goes on.
type Written = Option<HashSet<LocalId>>;

fn note(access: Access, written: &mut Written, early: &mut HashSet<LocalId>) {
    match (access, written) {
        (Access::Read(Var::Local(local)), Some(written)) if !written.contains(&local) => _ = early.insert(local),
        (Access::Write(Var::Local(local)), Some(written)) => _ = written.insert(local),
        _ => {}
    }
}

fn covers_every_value(arms: &[CaseArm], subject: &v2rs_ir::Expr) -> bool {
    let width = if let ExprKind::Extend(narrow, _) = &subject.kind { narrow.width() } else { subject.width() };
    let labels: HashSet<_> = arms.iter().flat_map(|arm| &arm.labels).collect();
    width < 32 && labels.len() >= 1 << width
}

/// Collects in `early` the locals that are read before they are written.
fn scan(body: &[Stmt], written: &mut Written, early: &mut HashSet<LocalId>) {
    for stmt in body {
        let branches: Vec<&Vec<Stmt>> = match &stmt.kind {
            StmtKind::If { then, otherwise, .. } => vec![then, otherwise],
            StmtKind::Case { subject, arms, default } => {
                let default = (!covers_every_value(arms, subject)).then_some(default);
                arms.iter().map(|arm| &arm.body).chain(default).collect()
            }
            StmtKind::Loop { body, .. } | StmtKind::Block(_, body) => vec![body],
            StmtKind::Leave(_) => return *written = None,
            _ => {
                stmt.accesses(&mut |access| note(access, written, early));
                continue;
            }
        };
        stmt.exprs(|expr| expr.accesses(&mut |access| note(access, written, early)));
        let ends = branches.into_iter().filter_map(|branch| {
            let mut end = written.clone();
            scan(branch, &mut end, early);
            end
        });
        let joined = ends.reduce(|a, b| &a & &b);
        if joined.is_some() || matches!(stmt.kind, StmtKind::If { .. } | StmtKind::Case { .. }) {
            *written = joined;
        }
        if let StmtKind::Loop { step, .. } = &stmt.kind {
            scan(step, written, early);
        }
    }
}

impl Elaborator<'_> {
    pub fn keep_static_variables(&mut self) {
        let mut kept = std::mem::take(&mut self.routines.kept);
        for routine in self.design.routines.values() {
            scan(&routine.body, &mut Some(routine.inputs.iter().copied().collect()), &mut kept);
        }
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
