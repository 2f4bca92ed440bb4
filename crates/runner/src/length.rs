//! How long a run lasts when nobody says, and how much work it is.

use v2rs_ir::{Access, BinaryOp, Design, Expr, ExprKind, Function, ProcessKind, Stmt, StmtKind};
use v2rs_wave::Time;

use crate::Harness;
use crate::compile::Effort;
use crate::program::timescale;

/// A little more than one frame at 60 Hz.
const USUAL: Time = Time::from_ps(20_000_000_000);
/// A testbench that counts in seconds gets at least this many of them.
const TIME_UNITS: u128 = 100_000;
/// Optimising a statement takes about as long as running it this often without.
const WORTH_OPTIMISING: u64 = 20_000;

/// When to stop a run. `None` if the design has a `$finish` or `$stop`, which is then waited for.
///
/// The run goes well past the testbench's own delays, and past `latest`: the last time that the user has named.
pub fn default_length(design: &Design, harness: &Harness, latest: Time) -> Option<Time> {
    // Each `$fatal` has a `Finish` too, but a sound run never gets there.
    let mut finishes = 0;
    each_statement(design, &mut |statement| match &statement.kind {
        StmtKind::Finish => finishes += 1,
        StmtKind::System(call) if call.function == Function::Fatal => finishes -= 1,
        _ => {}
    });
    let scripts = design.processes.iter().filter(|process| process.kind == ProcessKind::Initial);
    let scripted = timescale(design).time(scripts.map(|process| duration(design, &process.body)).max().unwrap_or(0));
    let unit = 10u128.pow((design.scopes[Design::top()].time_unit + 15) as u32);
    let least = if harness.board { USUAL } else { USUAL.max(Time::from_fs(TIME_UNITS * unit)) };
    (finishes <= 0).then(|| least.max(Time::from_fs(scripted.max(latest).as_fs().saturating_mul(2))))
}

/// Visits every statement of every process and routine.
pub fn each_statement<'a>(design: &'a Design, visit: &mut dyn FnMut(&'a Stmt)) {
    let bodies = design.processes.iter().map(|process| &process.body);
    bodies
        .chain(design.routines.values().map(|routine| &routine.body))
        .flatten()
        .for_each(|statement| statement.walk(visit));
}

/// The ticks of the constant delays in one pass through some statements.
fn duration(design: &Design, body: &[Stmt]) -> u64 {
    let one = |statement: &Stmt| match &statement.kind {
        StmtKind::Delay(ticks) => constant(design, ticks).unwrap_or(0),
        _ => {
            let mut longest = 0;
            statement.bodies(|inner| longest = longest.max(duration(design, inner)));
            longest
        }
    };
    body.iter().map(one).fold(0, u64::saturating_add)
}

fn constant(design: &Design, expr: &Expr) -> Option<u64> {
    v2rs_ir::evaluate::constant(design, expr).ok()?.as_const()?.to_u64()
}

/// Optimises, unless the run is known to be short. A wrong guess costs time and changes no result.
pub(crate) fn effort(design: &Design, harness: &Harness, length: Option<Time>) -> Effort {
    let fastest = harness.clocks.iter().map(|clock| clock.frequency.hertz()).fold(0.0, f64::max);
    let cycles = length.map_or(f64::INFINITY, |length| length.as_fs() as f64 * 1e-15 * fastest);
    let mut repeats = if harness.clocks.is_empty() { 1 } else { cycles as u64 };
    for process in &design.processes {
        let mut free_running = false;
        process.body.iter().for_each(|statement| {
            statement.walk(&mut |statement| free_running |= matches!(statement.kind, StmtKind::Delay(_)));
        });
        let own = if free_running && process.kind == ProcessKind::Always && !harness.board {
            u64::MAX
        } else {
            turns(design, &process.body, 0)
        };
        repeats = repeats.max(own);
    }
    if repeats < WORTH_OPTIMISING { Effort::Quick } else { Effort::Optimised }
}

/// How often the innermost loop of some statements runs. `u64::MAX` if a loop has no plain bound.
fn turns(design: &Design, body: &[Stmt], calls: u32) -> u64 {
    let one = |statement: &Stmt| {
        let mut inner = 1;
        statement.bodies(|body| inner = inner.max(turns(design, body, calls)));
        let mut call = |routine| {
            // Deeper calls may be recursion.
            let called = if calls < 3 { turns(design, &design.routines[routine].body, calls + 1) } else { u64::MAX };
            inner = inner.max(called);
        };
        statement.exprs(|expr| {
            expr.accesses(&mut |access| {
                if let Access::Call(routine) = access {
                    call(routine)
                }
            })
        });
        match &statement.kind {
            StmtKind::Call { routine, .. } => call(*routine),
            StmtKind::Loop { condition, .. } => {
                inner = inner.saturating_mul(bound(design, condition).unwrap_or(u64::MAX))
            }
            _ => {}
        }
        inner
    };
    body.iter().map(one).max().unwrap_or(1)
}

fn bound(design: &Design, condition: &Expr) -> Option<u64> {
    let ExprKind::Binary(BinaryOp::Lt(_) | BinaryOp::Le(_), _, limit) = &condition.kind else { return None };
    constant(design, limit).map(|limit| limit.max(1))
}
