//! Which variables of a static function keep their values from call to call.
//!
//! All start as locals, as a constant function needs them. Those that some path reads before it
//! writes them become signals here.

use std::collections::{HashMap, HashSet};

use v2rs_ir::{Access, ExprKind, LocalId, Routine, RoutineId, SignalId, Stmt, StmtKind, Var};

use super::early_reads::read_before_written;
use crate::elaborator::{Elaborator, bodies};

impl Elaborator<'_> {
    /// Whether one call of a routine can see what an earlier one left in its variables.
    pub(super) fn keeps_state(&self, routine: RoutineId) -> bool {
        let routine = &self.design.routines[routine];
        let mut writes_kept = false;
        let mut note = |access| {
            writes_kept |= matches!(access, Access::Write(Var::Local(local)) if self.routines.kept.contains(&local));
        };
        routine.body.iter().for_each(|stmt| stmt.accesses(&mut note));
        writes_kept || !self.read_early(routine).is_empty()
    }

    fn read_early(&self, routine: &Routine) -> HashSet<LocalId> {
        read_before_written(&self.design, routine, &|local| self.routines.statics.contains_key(&local))
    }

    pub fn keep_static_variables(&mut self) {
        let mut kept = std::mem::take(&mut self.routines.kept);
        kept.extend(self.design.routines.values().flat_map(|routine| self.read_early(routine)));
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
