//! Walks over expressions and statements.

use crate::{Argument, Event, Expr, ExprKind, Place, RoutineId, Stmt, StmtKind, SystemCall, Var};

/// Writes each walk twice: by shared and by mutable reference.
macro_rules! walks {
    ($operands:ident $exprs:ident $bodies:ident $indices:ident $values:ident $(, $m:tt)?) => {
        impl Expr {
            /// The direct operands, in the order of evaluation. The statements of a `Sequence` are not among them.
            pub fn $operands<'a>(&'a $($m)? self, mut f: impl FnMut(&'a $($m)? Expr)) {
                match & $($m)? self.kind {
                    ExprKind::Const(..) | ExprKind::Real(_) | ExprKind::Parameter(_) | ExprKind::Var(_) | ExprKind::Now => {}
                    ExprKind::Element(_, a)
                    | ExprKind::Slice(a, _)
                    | ExprKind::Extend(a, _)
                    | ExprKind::Unary(_, a)
                    | ExprKind::Replicate(a)
                    | ExprKind::Sequence(_, a) => f(a),
                    ExprKind::Select(a, b) | ExprKind::Binary(_, a, b) => [a, b].into_iter().for_each(|e| f(e)),
                    ExprKind::Mux(a, b, c) => [a, b, c].into_iter().for_each(|e| f(e)),
                    ExprKind::Concat(list) | ExprKind::Call(_, list) => IntoIterator::into_iter(list).for_each(f),
                    ExprKind::System(call) => call.$values(f),
                }
            }
        }

        impl SystemCall {
            pub fn $values<'a>(&'a $($m)? self, mut f: impl FnMut(&'a $($m)? Expr)) {
                for argument in & $($m)? self.arguments {
                    if let Argument::Value(value, _) = argument {
                        f(value);
                    }
                }
            }
        }

        impl Place {
            pub fn $indices<'a>(&'a $($m)? self, f: impl FnMut(&'a $($m)? Expr)) {
                [& $($m)? self.element, & $($m)? self.offset].into_iter().flatten().for_each(f);
            }
        }

        impl Stmt {
            /// The statement's own expressions, without those of the statements inside it.
            pub fn $exprs<'a>(&'a $($m)? self, mut f: impl FnMut(&'a $($m)? Expr)) {
                match & $($m)? self.kind {
                    StmtKind::Assign(target, value) => {
                        f(value);
                        target.$indices(f);
                    }
                    StmtKind::NonBlocking { target, value, delay } => {
                        f(value);
                        target.$indices(&mut f);
                        IntoIterator::into_iter(delay).for_each(f);
                    }
                    StmtKind::If { condition: e, .. } | StmtKind::Loop { condition: e, .. } | StmtKind::Delay(e) => f(e),
                    StmtKind::Case { subject, arms, .. } => {
                        f(subject);
                        for arm in arms {
                            IntoIterator::into_iter(& $($m)? arm.labels).for_each(|label| f(& $($m)? label.value));
                        }
                    }
                    StmtKind::Call { arguments, .. } => IntoIterator::into_iter(arguments).for_each(f),
                    StmtKind::System(call) | StmtKind::Strobe(call) | StmtKind::Monitor(call) => call.$values(f),
                    StmtKind::Await(events) => {
                        for event in events {
                            if let Event::Value(_, value) = event {
                                f(value);
                            }
                        }
                    }
                    StmtKind::Oscillate { high, low, divisor, .. } => [high, low, divisor].into_iter().for_each(f),
                    StmtKind::Block(..)
                    | StmtKind::Leave(_)
                    | StmtKind::Disable(_)
                    | StmtKind::EnableMonitor(_)
                    | StmtKind::Finish
                    | StmtKind::Fork(_) => {}
                }
            }

            /// The lists of statements directly inside this one.
            pub fn $bodies<'a>(&'a $($m)? self, mut f: impl FnMut(&'a $($m)? Vec<Stmt>)) {
                match & $($m)? self.kind {
                    StmtKind::If { then: a, otherwise: b, .. } | StmtKind::Loop { body: a, step: b, .. } => {
                        [a, b].into_iter().for_each(f);
                    }
                    StmtKind::Case { arms, default, .. } => {
                        IntoIterator::into_iter(arms).for_each(|arm| f(& $($m)? arm.body));
                        f(default);
                    }
                    StmtKind::Block(_, body) => f(body),
                    StmtKind::Fork(branches) => IntoIterator::into_iter(branches).for_each(f),
                    _ => {}
                }
            }
        }
    };
}

walks!(operands exprs bodies indices values);
walks!(operands_mut exprs_mut bodies_mut indices_mut values_mut, mut);

/// One use of a variable or routine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Read(Var),
    Write(Var),
    NonBlockingWrite(Var),
    Call(RoutineId),
}

impl Expr {
    /// Every access in the expression, in the order of evaluation. Calls are not followed.
    pub fn accesses(&self, f: &mut dyn FnMut(Access)) {
        if let ExprKind::Sequence(body, _) = &self.kind {
            body.iter().for_each(|stmt| stmt.accesses(f));
        }
        self.operands(|operand| operand.accesses(f));
        match self.kind {
            ExprKind::Var(var) | ExprKind::Element(var, _) => f(Access::Read(var)),
            ExprKind::Call(routine, _) => f(Access::Call(routine)),
            _ => {}
        }
    }

    /// Whether the test holds for this expression or an operand at any depth. The statements of a `Sequence` are skipped.
    pub fn any(&self, test: &mut dyn FnMut(&Expr) -> bool) -> bool {
        let mut found = test(self);
        self.operands(|operand| found = found || operand.any(test));
        found
    }

    /// Rewrites every expression inside this one and then this one.
    pub fn rewrite(&mut self, f: &mut dyn FnMut(&mut Expr)) {
        if let ExprKind::Sequence(body, _) = &mut self.kind {
            body.iter_mut().for_each(|stmt| stmt.rewrite_exprs(f));
        }
        self.operands_mut(|operand| operand.rewrite(f));
        f(self);
    }

    fn sequences<'a>(&'a self, f: &mut dyn FnMut(&'a Stmt)) {
        if let ExprKind::Sequence(body, _) = &self.kind {
            body.iter().for_each(|stmt| stmt.walk(f));
        }
        self.operands(|operand| operand.sequences(f));
    }

    fn sequences_mut(&mut self, f: &mut dyn FnMut(&mut Vec<Stmt>)) {
        if let ExprKind::Sequence(body, _) = &mut self.kind {
            Stmt::rewrite_lists(body, f);
        }
        self.operands_mut(|operand| operand.sequences_mut(f));
    }
}

impl Stmt {
    /// Every access in the statement and those inside it, in the order of the text.
    pub fn accesses(&self, f: &mut dyn FnMut(Access)) {
        self.exprs(|expr| expr.accesses(f));
        match &self.kind {
            StmtKind::Assign(target, _) => f(Access::Write(target.var)),
            StmtKind::NonBlocking { target, .. } => f(Access::NonBlockingWrite(target.var)),
            StmtKind::Oscillate { signal, .. } => f(Access::Write(Var::Signal(*signal))),
            StmtKind::Call { routine, results, .. } => {
                f(Access::Call(*routine));
                results.iter().for_each(|&local| f(Access::Write(Var::Local(local))));
            }
            StmtKind::Await(events) => {
                for event in events {
                    if let Event::Array(signal) = event {
                        f(Access::Read(Var::Signal(*signal)));
                    }
                }
            }
            _ => {}
        }
        self.bodies(|body| body.iter().for_each(|stmt| stmt.accesses(f)));
    }

    /// Visits this statement and all inside it, those in expressions too.
    pub fn walk<'a>(&'a self, f: &mut dyn FnMut(&'a Stmt)) {
        f(self);
        self.exprs(|expr| expr.sequences(f));
        self.bodies(|body| body.iter().for_each(|stmt| stmt.walk(f)));
    }

    /// Rewrites every expression in this statement and those inside it, operands first.
    pub fn rewrite_exprs(&mut self, f: &mut dyn FnMut(&mut Expr)) {
        self.exprs_mut(|expr| expr.rewrite(f));
        self.bodies_mut(|body| body.iter_mut().for_each(|stmt| stmt.rewrite_exprs(f)));
    }

    /// Rewrites every list of statements inside a list, and then the list itself.
    pub fn rewrite_lists(list: &mut Vec<Stmt>, f: &mut dyn FnMut(&mut Vec<Stmt>)) {
        for stmt in list.iter_mut() {
            stmt.exprs_mut(|expr| expr.sequences_mut(f));
            stmt.bodies_mut(|body| Stmt::rewrite_lists(body, f));
        }
        f(list);
    }
}
