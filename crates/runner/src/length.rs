//! How long a run lasts when nobody says, and how much work it is.

use v2rs_ir::{Access, BinaryOp, Design, Expr, ExprKind, Function, Process, ProcessKind, Stmt, StmtKind};
use v2rs_wave::Time;

use crate::Harness;
use crate::compile::Effort;
use crate::program::timescale;

/// A little more than one frame at 60 Hz.
const USUAL: Time = Time::from_ps(20_000_000_000);
/// A testbench that counts in seconds gets at least this many of them.
const TIME_UNITS: u128 = 100_000;
/// Optimising a statement takes about as long as running it this often without.
const WORTH_OPTIMISING: f64 = 200_000.0;
/// Below this many bytes of Rust, optimising costs less than compiling again for a longer run would.
const SMALL_CODE: usize = 50_000;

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
pub(crate) fn effort(design: &Design, harness: &Harness, length: Option<Time>, code_bytes: usize) -> Effort {
    let cycles = match harness.clocks.iter().map(|clock| clock.frequency.hertz()).reduce(f64::max) {
        Some(_) if code_bytes < SMALL_CODE => f64::INFINITY,
        Some(hertz) => length.map_or(f64::INFINITY, |length| length.as_fs() as f64 * 1e-15 * hertz),
        None if design.processes.iter().any(may_run_freely) => f64::INFINITY,
        None => 1.0,
    };
    let turns = design.processes.iter().map(|process| turns(design, &process.body, 0)).max().unwrap_or(1);
    if cycles * (turns as f64) < WORTH_OPTIMISING { Effort::Quick } else { Effort::Optimised }
}

fn may_run_freely(process: &Process) -> bool {
    let mut passes_time = false;
    for statement in &process.body {
        statement.walk(&mut |statement| {
            passes_time |= matches!(
                statement.kind,
                StmtKind::Delay(_)
                    | StmtKind::NonBlocking { delay: Some(_), .. }
                    | StmtKind::Call { .. }
                    | StmtKind::Oscillate { .. }
            );
        });
    }
    passes_time && process.kind == ProcessKind::Always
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
