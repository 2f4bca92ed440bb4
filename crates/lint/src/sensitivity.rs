//! Blocks of logic that a simulator does not run again when something that they read changes.

use std::collections::BTreeSet;

use v2rs_diagnostics::{Code, Diagnostic};
use v2rs_ir::{Access, Event, Expr, ExprKind, SignalId, Var};

use crate::block::{Block, Kind};
use crate::survey::Survey;
use crate::words::{heading, list};

pub(crate) fn check(survey: &Survey) -> Vec<Diagnostic> {
    // A table that only an `initial` block fills, or a wire tied to a constant, cannot wake a block.
    let live = survey.blocks.iter().filter(|block| match block.kind {
        Kind::Assign => block.flow.reads.iter().next().is_some(),
        Kind::Behavioural => survey.in_testbench(block.scope),
        _ => true,
    });
    let mut changing: BTreeSet<_> =
        live.flat_map(|block| block.flow.writes.signals()).map(|(signal, _)| signal).collect();
    changing.extend(survey.design.signals.iter().filter(|(_, signal)| signal.direction.is_some()).map(|(id, _)| id));
    survey.hardware().filter_map(|block| check_block(survey, block, &changing)).collect()
}

fn check_block(survey: &Survey, block: &Block, changing: &BTreeSet<SignalId>) -> Option<Diagnostic> {
    let Kind::Listed(events) = block.kind else { return None };
    // A block that only prints is a monitor.
    block.flow.writes.signals().find(|&(signal, _)| survey.is_wiring(signal))?;
    if events.iter().any(|event| matches!(event, Event::Value(_, Expr { kind: ExprKind::Binary(..), .. }))) {
        let message = "this block waits for the result of an operator to change, not for its operands";
        let warning = Diagnostic::new(Code::Sensitivity, heading(survey.sources, block.span), message);
        return Some(warning.with_help("join signals with `or` or a comma, as in `@(a or b)`, or write `always @*`"));
    }
    let listed = listed(events);
    let is_missing = |signal: SignalId| {
        survey.is_wiring(signal)
            && changing.contains(&signal)
            && !listed.contains(&signal)
            && !block.flow.writes.has(signal)
    };
    let missing: Vec<_> = block.flow.reads.signals().filter(|&(signal, _)| is_missing(signal)).collect();
    let names: Vec<_> = missing.iter().map(|&(signal, _)| survey.design.signals[signal].name.clone()).collect();
    let read = heading(survey.sources, missing.first()?.1);
    let message = format!("this block reads {}, which its sensitivity list lacks", list(&names));
    Some(
        Diagnostic::new(Code::Sensitivity, heading(survey.sources, block.span), message)
            .with_related(read, format!("`{}` is read here", names[0]))
            .with_help("a simulator obeys the list and synthesis ignores it, so the board would behave differently")
            .with_help("write `always @*` for logic, or `always @(posedge clk)` for registers"),
    )
}

/// Variables that a block reads and then assigns with `=`. A latch or a loop is a worse fault, with its own warning.
pub(crate) fn early_reads(survey: &Survey, in_loops: &BTreeSet<SignalId>) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for block in survey.hardware().filter(|block| matches!(block.kind, Kind::Combinational | Kind::Listed(_))) {
        let flow = &block.flow;
        let early = flow.reads.iter().find_map(|(signal, element, read)| {
            let write = flow.blocking_writes.exact(signal, Some(element?))?;
            let is_other_fault = in_loops.contains(&signal) || flow.kept.iter().any(|kept| kept.signal == signal);
            let is_sure = survey.is_wiring(signal) && !flow.unsure.contains(&Var::Signal(signal));
            (is_sure && !is_other_fault && !(&read.mask & &write.mask).is_zero()).then_some((signal, read, write))
        });
        found.extend(early.map(|(signal, read, write)| {
            let message = format!("`{}` is read before this block assigns it", survey.design.signals[signal].name);
            Diagnostic::new(Code::Sensitivity, heading(survey.sources, read.span), message)
                .with_related(heading(survey.sources, write.span), "it is assigned here")
                .with_help("a simulator reads the value of the block's last run, and the board the new one")
                .with_help("move the assignment above the read")
        }));
    }
    found
}

fn listed(events: &[Event]) -> BTreeSet<SignalId> {
    let mut signals = BTreeSet::new();
    for event in events {
        match event {
            Event::Array(signal) => signals.extend([*signal]),
            Event::Value(_, value) => value.accesses(&mut |access| {
                if let Access::Read(Var::Signal(signal)) = access {
                    signals.insert(signal);
                }
            }),
        }
    }
    signals
}
