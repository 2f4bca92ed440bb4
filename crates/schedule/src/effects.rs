//! What a piece of code touches, the routines that it calls included.

use std::collections::BTreeSet;

use v2rs_ir::{Access, Design, Expr, ExprKind, RoutineId, SignalId, Stmt, StmtKind, Table, Var};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Effects {
    pub reads: BTreeSet<SignalId>,
    /// The targets of blocking assignments.
    pub writes: BTreeSet<SignalId>,
    pub nonblocking: BTreeSet<SignalId>,
    pub calls: BTreeSet<RoutineId>,
    /// It prints, reads the time or does something else that no signal shows.
    pub impure: bool,
    /// It waits, or steers other processes, so it must be part of a thread.
    pub timed: bool,
}

impl Effects {
    pub fn all_writes(&self) -> impl Iterator<Item = SignalId> {
        self.writes.union(&self.nonblocking).copied()
    }

    /// The signals that it reads or writes.
    pub(crate) fn touched(&self) -> impl Iterator<Item = SignalId> {
        self.reads.iter().copied().chain(self.all_writes())
    }

    /// Leaving the code out would change nothing but its result.
    pub fn is_pure(&self) -> bool {
        !self.impure && !self.timed && self.writes.is_empty() && self.nonblocking.is_empty()
    }

    /// What the statements do themselves. Of routines, only the calls are noted.
    pub fn direct(body: &[Stmt]) -> Effects {
        let mut effects = Effects::default();
        for stmt in body {
            stmt.accesses(&mut |access| effects.note(access));
            stmt.walk(&mut |stmt| {
                stmt.exprs(|expr| effects.impure |= is_impure(expr));
                match &stmt.kind {
                    StmtKind::Delay(_)
                    | StmtKind::Await(_)
                    | StmtKind::Fork(_)
                    | StmtKind::Disable(_)
                    | StmtKind::Oscillate { .. } => effects.timed = true,
                    StmtKind::System(_)
                    | StmtKind::Strobe(_)
                    | StmtKind::Monitor(_)
                    | StmtKind::EnableMonitor(_)
                    | StmtKind::Finish
                    | StmtKind::NonBlocking { delay: Some(_), .. } => effects.impure = true,
                    _ => {}
                }
            });
        }
        effects
    }

    fn note(&mut self, access: Access) {
        match access {
            Access::Read(Var::Signal(signal)) => self.reads.insert(signal),
            Access::Write(Var::Signal(signal)) => self.writes.insert(signal),
            Access::NonBlockingWrite(Var::Signal(signal)) => self.nonblocking.insert(signal),
            Access::Call(routine) => self.calls.insert(routine),
            _ => false,
        };
    }

    fn include(&mut self, other: &Effects) {
        self.reads.extend(&other.reads);
        self.writes.extend(&other.writes);
        self.nonblocking.extend(&other.nonblocking);
        self.calls.extend(&other.calls);
        self.impure |= other.impure;
        self.timed |= other.timed;
    }
}

fn is_impure(expr: &Expr) -> bool {
    expr.any(&mut |expr| match &expr.kind {
        ExprKind::System(call) => !call.function.is_pure(),
        ExprKind::Now => true,
        _ => false,
    })
}

/// The signals that an expression names.
pub(crate) fn signals_in(expr: &Expr) -> BTreeSet<SignalId> {
    let mut effects = Effects::default();
    expr.accesses(&mut |access| effects.note(access));
    effects.reads
}

/// The effects of every routine.
#[derive(Clone, Debug)]
pub struct Summaries(Table<RoutineId, Effects>);

impl Summaries {
    pub fn new(design: &Design) -> Summaries {
        let direct = design.routines.map(|routine| Effects::direct(&routine.body));
        Summaries(direct.map(|own| {
            let (mut all, mut seen) = (own.clone(), BTreeSet::new());
            while let Some(&callee) = all.calls.difference(&seen).next() {
                seen.insert(callee);
                all.include(&direct[callee]);
            }
            all
        }))
    }

    pub fn routine(&self, routine: RoutineId) -> &Effects {
        &self.0[routine]
    }

    pub fn is_recursive(&self, routine: RoutineId) -> bool {
        self.0[routine].calls.contains(&routine)
    }

    pub fn of(&self, body: &[Stmt]) -> Effects {
        self.complete(Effects::direct(body))
    }

    pub fn of_expr(&self, expr: &Expr) -> Effects {
        // A sequence can write locals, which the effects do not list.
        let impure = is_impure(expr) || expr.any(&mut |expr| matches!(expr.kind, ExprKind::Sequence(..)));
        let mut effects = Effects { impure, ..Effects::default() };
        expr.accesses(&mut |access| effects.note(access));
        self.complete(effects)
    }

    /// What the routines that the statements call do.
    pub(crate) fn of_callees(&self, body: &[Stmt]) -> Effects {
        self.complete(Effects { calls: Effects::direct(body).calls, ..Effects::default() })
    }

    fn complete(&self, mut effects: Effects) -> Effects {
        effects.calls.clone().into_iter().for_each(|callee| effects.include(&self.0[callee]));
        effects
    }
}
