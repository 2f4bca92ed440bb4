//! A guess at how many operations a piece of code takes on a usual run, and at how often it writes each signal.

use v2rs_ir::{BinaryOp, Bits, Design, Expr, ExprKind, RoutineId, SignalId, Stmt, StmtKind, Table};

use crate::program::written_by;

/// How often each branch is taken to run. Resets and chains of tests mostly take the `else`.
const THEN: f64 = 0.4;
const OTHERWISE: f64 = 0.8;
const THEN_WITHOUT_ELSE: f64 = 0.125;
/// The turns of a loop whose bound is no constant.
const USUAL_TURNS: f64 = 8.0;
const DIVISION: f64 = 8.0;

pub(super) struct Estimator<'a> {
    design: &'a Design,
    routines: Table<RoutineId, Option<f64>>,
    /// The writes of each signal in one run of all the code so far.
    pub writes: Table<SignalId, f64>,
}

impl<'a> Estimator<'a> {
    pub fn new(design: &'a Design) -> Self {
        Estimator { design, routines: design.routines.map(|_| None), writes: design.signals.map(|_| 0.0) }
    }

    /// The cost of running some statements this many times.
    pub fn list(&mut self, body: &[Stmt], times: f64) -> f64 {
        body.iter().map(|stmt| self.statement(stmt, times)).sum()
    }

    fn statement(&mut self, stmt: &Stmt, times: f64) -> f64 {
        written_by(stmt).into_iter().for_each(|signal| self.writes[signal] += times);
        let mut own = 1.0;
        stmt.exprs(|expr| own += self.expr(expr));
        let (mut cost, mut each_body) = (times * own, times);
        match &stmt.kind {
            StmtKind::If { then, otherwise, .. } if !otherwise.is_empty() => {
                return cost + self.list(then, THEN * times) + self.list(otherwise, OTHERWISE * times);
            }
            StmtKind::If { .. } => each_body *= THEN_WITHOUT_ELSE,
            StmtKind::Case { arms, .. } => each_body /= arms.len() as f64 + 1.0,
            StmtKind::Loop { condition, .. } => (cost, each_body) = (cost * turns(condition), times * turns(condition)),
            StmtKind::Call { routine, .. } => cost += times * self.routine(*routine),
            _ => {}
        }
        stmt.bodies(|body| cost += self.list(body, each_body));
        cost
    }

    fn expr(&mut self, expr: &Expr) -> f64 {
        let mut operands = Vec::new();
        expr.operands(|operand| operands.push(self.expr(operand)));
        let (all, limbs): (f64, _) = (operands.iter().sum(), f64::from(expr.width().div_ceil(64)));
        match &expr.kind {
            ExprKind::Const(..) | ExprKind::Real(_) | ExprKind::Extend(..) => all,
            ExprKind::Var(_) => 0.5,
            ExprKind::Mux(..) => 1.0 + operands[0] + THEN * operands[1] + OTHERWISE * operands[2],
            ExprKind::Binary(BinaryOp::LogicalAnd | BinaryOp::LogicalOr, ..) => 1.0 + operands[0] + THEN * operands[1],
            ExprKind::Binary(BinaryOp::Div(_) | BinaryOp::Rem(_) | BinaryOp::Pow(..), ..) => all + DIVISION * limbs,
            ExprKind::Element(..) | ExprKind::Select(..) => all + 2.0 * limbs,
            ExprKind::Concat(parts) => all + parts.len() as f64,
            ExprKind::Call(routine, _) => all + self.routine(*routine),
            _ => all + limbs,
        }
    }

    fn routine(&mut self, routine: RoutineId) -> f64 {
        if let Some(cost) = self.routines[routine] {
            return cost;
        }
        // A call of itself counts as nothing.
        self.routines[routine] = Some(0.0);
        let cost = self.list(&self.design.routines[routine].body, 1.0);
        *self.routines[routine].insert(cost)
    }
}

fn turns(condition: &Expr) -> f64 {
    let ExprKind::Binary(BinaryOp::Lt(_) | BinaryOp::Le(_), _, bound) = &condition.kind else { return USUAL_TURNS };
    bound.as_const().and_then(Bits::to_u64).map_or(USUAL_TURNS, |bound| bound.min(1 << 16) as f64)
}
