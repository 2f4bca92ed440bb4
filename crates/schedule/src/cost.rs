//! A guess at how many operations a piece of code takes on a usual run, and at how often it writes each signal.

use std::collections::HashMap;

use v2rs_ir::{BinaryOp, Bits, Design, Expr, ExprKind, Function, RoutineId, SignalId, Stmt, StmtKind};

use crate::program::written_by;

/// How often each branch is taken to run. Resets and chains of tests mostly take the `else`.
const THEN: f64 = 0.4;
const OTHERWISE: f64 = 0.8;
const THEN_WITHOUT_ELSE: f64 = 0.125;
/// The turns of a loop whose bound is no constant.
const USUAL_TURNS: f64 = 8.0;
const DIVISION: f64 = 8.0;
const SYSTEM_CALL: f64 = 20.0;
const FORMATTING: f64 = 1_000.0;
const OPENING_A_FILE: f64 = 50_000.0;

pub(crate) struct Estimator<'a> {
    design: &'a Design,
    routines: HashMap<RoutineId, f64>,
    /// The writes of each signal in one run of all the code so far.
    pub writes: HashMap<SignalId, f64>,
}

impl<'a> Estimator<'a> {
    pub fn new(design: &'a Design) -> Self {
        Estimator { design, routines: HashMap::new(), writes: HashMap::new() }
    }

    /// The cost of running some statements this many times.
    pub fn list(&mut self, body: &[Stmt], times: f64) -> f64 {
        body.iter().map(|stmt| self.statement(stmt, times)).sum()
    }

    fn statement(&mut self, stmt: &Stmt, times: f64) -> f64 {
        written_by(stmt).into_iter().for_each(|signal| *self.writes.entry(signal).or_default() += times);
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
            StmtKind::System(call) => cost += times * system_call(call.function),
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
            // Past two limbs these go a bit at a time.
            ExprKind::Binary(BinaryOp::Div(_) | BinaryOp::Rem(_) | BinaryOp::Pow(..), ..) => {
                all + DIVISION * limbs * if limbs > 2.0 { f64::from(expr.width()) } else { 1.0 }
            }
            ExprKind::Binary(BinaryOp::Mul, ..) => all + limbs * limbs,
            ExprKind::System(call) => all + system_call(call.function),
            ExprKind::Element(..) | ExprKind::Select(..) => all + 2.0 * limbs,
            ExprKind::Concat(parts) => all + parts.len() as f64,
            ExprKind::Call(routine, _) => all + self.routine(*routine),
            _ => all + limbs,
        }
    }

    fn routine(&mut self, routine: RoutineId) -> f64 {
        if let Some(&cost) = self.routines.get(&routine) {
            return cost;
        }
        // A call of itself counts as nothing.
        self.routines.insert(routine, 0.0);
        let cost = self.list(&self.design.routines[routine].body, 1.0);
        self.routines.insert(routine, cost);
        cost
    }
}

fn system_call(function: Function) -> f64 {
    use Function as F;
    match function {
        F::FileOpen | F::ReadMemory { .. } | F::ReadImage | F::WriteMemory { .. } => OPENING_A_FILE,
        F::Print { .. } | F::FilePrint { .. } | F::TextPrint { .. } | F::Format | F::FileScan | F::TextScan => {
            FORMATTING
        }
        F::Info | F::Warning | F::Error | F::FileFlush | F::FileSeek | F::FileRewind | F::FileTell => FORMATTING,
        _ => SYSTEM_CALL,
    }
}

fn turns(condition: &Expr) -> f64 {
    let ExprKind::Binary(BinaryOp::Lt(_) | BinaryOp::Le(_), _, bound) = &condition.kind else { return USUAL_TURNS };
    bound.as_const().and_then(Bits::to_u64).map_or(USUAL_TURNS, |bound| bound.min(1 << 16) as f64)
}
