//! Combinational blocks that leave a signal unassigned on some path.

use std::collections::BTreeMap;

use v2rs_diagnostics::{Code, Diagnostic};
use v2rs_ir::SignalId;

use crate::block::{Block, Kind};
use crate::flow::{Cause, Gap};
use crate::survey::Survey;
use crate::words::{heading, list, words};

pub(crate) fn check(survey: &Survey) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for block in survey.hardware().filter(|block| block.kind != Kind::Assign) {
        let mut by_gap: BTreeMap<Option<Gap>, Vec<SignalId>> = BTreeMap::new();
        for kept in
            block.flow.kept.iter().filter(|kept| survey.is_observed(kept.signal, Some(kept.element), &kept.mask))
        {
            by_gap.entry(kept.gap).or_default().push(kept.signal);
        }
        for (gap, mut signals) in by_gap {
            signals.dedup();
            found.push(report(survey, block, gap, &signals));
        }
    }
    found
}

fn report(survey: &Survey, block: &Block, gap: Option<Gap>, signals: &[SignalId]) -> Diagnostic {
    let names: Vec<_> = signals.iter().map(|&signal| survey.design.signals[signal].name.clone()).collect();
    let (verb, outcome) = if names.len() == 1 { ("is", "it becomes a latch") } else { ("are", "they become latches") };
    let message = format!("{} {verb} not assigned on every path through this block, so {outcome}", list(&names));
    let diagnostic = Diagnostic::new(Code::Latch, heading(survey.sources, block.span), message)
        .with_help(format!("assign a default at the top of the block, such as `{} = 0;`", names[0]))
        .with_help("if the old value is meant to stay, use a register: `always @(posedge clk)`");
    let Some(gap) = gap else { return diagnostic };
    // Elaboration drops an empty `default`, and makes a chain of `if`s of a `case` whose labels vary.
    let has_word = |word| words(survey.sources.snippet(gap.span)).any(|found| found == word);
    let is_if = words(survey.sources.snippet(gap.span)).take(2).any(|word| word == "if");
    let label = match gap.cause {
        Cause::NoElse if is_if => "this `if` has no `else`",
        Cause::NoElse | Cause::NoDefault if has_word("endcase") && !has_word("default") => {
            "this `case` has no `default`, and its items miss some values"
        }
        _ => "a path through here keeps the old value",
    };
    diagnostic.with_related(heading(survey.sources, gap.span), label)
}
