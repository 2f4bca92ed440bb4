//! Event lists that lack a signal which their block reads.

use std::collections::BTreeSet;

use v2rs_diagnostics::{Code, Diagnostic};
use v2rs_ir::{Access, Event, SignalId, Var};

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
