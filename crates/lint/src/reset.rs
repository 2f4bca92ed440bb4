//! Clocked blocks whose event list does not describe a flip-flop with an asynchronous reset.

use std::collections::BTreeSet;

use v2rs_diagnostics::{Code, Diagnostic};
use v2rs_ir::evaluate::constant;
use v2rs_ir::{Access, Design, Edge, Event, Expr, ExprKind, Process, SignalId, Stmt, StmtKind, Var};

use crate::block::{Kind, deep_accesses};
use crate::survey::Survey;
use crate::words::heading;

pub(crate) fn check(survey: &Survey) -> Vec<Diagnostic> {
    let hardware = survey.design.processes.iter().filter(|process| !survey.in_testbench(process.scope));
    let check = |process| match Kind::of(process, survey.design) {
        Kind::Clocked(events) => [mixed, two_clocks, polarity].iter().find_map(|lint| lint(survey, process, events)),
        _ => None,
    };
    hardware.filter_map(check).collect()
}

fn signals(events: &[Event]) -> impl Iterator<Item = (Edge, SignalId)> {
    events.iter().filter_map(|event| match event {
        Event::Value(edge, Expr { kind: ExprKind::Var(Var::Signal(signal)), .. }) => Some((*edge, *signal)),
        _ => None,
    })
}

/// `always @(posedge clk or rst)`.
fn mixed(survey: &Survey, process: &Process, events: &[Event]) -> Option<Diagnostic> {
    let (_, signal) = signals(events).find(|&(edge, signal)| edge == Edge::Change && survey.is_wiring(signal))?;
    let name = &survey.design.signals[signal].name;
    let message = format!("this clocked block also runs at every change of `{name}`, which no flip-flop does");
    let help =
        format!("write `posedge {name}` or `negedge {name}` if it is a reset; otherwise remove it from the list");
    Some(Diagnostic::new(Code::Sensitivity, heading(survey.sources, process.span), message).with_help(help))
}

/// `always @(posedge clk or posedge rst) q <= d;`. An edge whose signal the block never reads is a clock.
fn two_clocks(survey: &Survey, process: &Process, events: &[Event]) -> Option<Diagnostic> {
    let (mut read, mut has_register) = (BTreeSet::new(), false);
    deep_accesses(&process.body[1..], survey.design, &mut |access| match access {
        Access::Read(Var::Signal(signal)) => read.extend([signal]),
        Access::Write(Var::Signal(signal)) | Access::NonBlockingWrite(Var::Signal(signal)) => {
            has_register |= survey.is_wiring(signal);
        }
        _ => {}
    });
    let is_clock = |(_, signal): &(Edge, SignalId)| has_register && survey.is_wiring(*signal) && !read.contains(signal);
    let mut clocks = signals(events).filter(is_clock);
    let first = clocks.next()?;
    let [first, second] = [first, clocks.find(|&other| other != first)?]
        .map(|(edge, signal)| format!("{} {}", keyword(edge), survey.design.signals[signal].name));
    let message = format!("this block has two clocks, `{first}` and `{second}`, but a flip-flop has one");
    let help = "keep one edge; a reset may stay in the list if the block's first `if` tests it";
    Some(Diagnostic::new(Code::Sensitivity, heading(survey.sources, process.span), message).with_help(help))
}

fn keyword(edge: Edge) -> &'static str {
    if edge == Edge::Rising { "posedge" } else { "negedge" }
}

/// `always @(posedge clk or negedge rst_n) if (rst_n) q <= 0; else q <= d;`.
fn polarity(survey: &Survey, process: &Process, events: &[Event]) -> Option<Diagnostic> {
    let [_, Stmt { kind: StmtKind::If { condition, then, otherwise }, span }] = &process.body[..] else { return None };
    if events.len() < 2 || reads_signals(then) || !reads_signals(otherwise) {
        return None;
    }
    let is_false_after = |&(edge, signal): &(Edge, SignalId)| {
        let holds = |level| holds_at(survey.design, condition, signal, level);
        (holds(edge == Edge::Rising), holds(edge != Edge::Rising)) == (Some(false), Some(true))
    };
    let (edge, signal) = signals(events).find(is_false_after)?;
    let name = &survey.design.signals[signal].name;
    let (level, test) = if edge == Edge::Rising { (0, "") } else { (1, "!") };
    let message = format!("this block waits for `{} {name}`, but resets while `{name}` is {level}", keyword(edge));
    Some(
        Diagnostic::new(Code::ResetPolarity, heading(survey.sources, *span), message)
            .with_help(format!("write `if ({test}{name})`, or wait for the other edge")),
    )
}

fn reads_signals(body: &[Stmt]) -> bool {
    let mut found = false;
    body.iter().for_each(|stmt| stmt.accesses(&mut |access| found |= matches!(access, Access::Read(Var::Signal(_)))));
    found
}

/// `None` if the condition depends on more than this signal.
fn holds_at(design: &Design, condition: &Expr, signal: SignalId, level: bool) -> Option<bool> {
    let mut condition = condition.clone();
    condition.rewrite(&mut |expr| {
        if matches!(expr.kind, ExprKind::Var(Var::Signal(read)) if read == signal) {
            *expr = Expr::number(level.into(), expr.width());
        }
    });
    Some(!constant(design, &condition).ok()?.as_const()?.is_zero())
}
