//! Bits with no driver, and bits with more than one.

use std::collections::BTreeMap;

use v2rs_diagnostics::{Code, Diagnostic};
use v2rs_ir::{Bits, Direction, SignalId, SignalKind, Var};

use crate::block::{Block, Kind};
use crate::survey::Survey;
use crate::usage::Usage;
use crate::words::{heading, part};

/// Elaboration resolves and reports several continuous assignments, so one driver here is always a block.
pub(crate) fn multiple(survey: &Survey) -> Vec<Diagnostic> {
    let mut earlier = Usage::default();
    let mut found: BTreeMap<SignalId, Diagnostic> = BTreeMap::new();
    for block in survey.hardware() {
        for (signal, element, write) in block.flow.writes.iter().filter(|_| block.kind != Kind::Assign) {
            // Two blocks that write a memory by address are the ports of a dual-port RAM.
            if element.is_none() || is_unsure(block, signal) || found.contains_key(&signal) {
                continue;
            }
            let Some(other) = earlier.exact(signal, element) else { continue };
            let shared = &write.mask & &other.mask;
            if !shared.is_zero() && survey.is_observed(signal, element, &shared) {
                let name = part(&survey.design.signals[signal], element, &shared);
                let message = format!("`{name}` is assigned in more than one block");
                let diagnostic = Diagnostic::new(Code::MultipleDrivers, heading(survey.sources, write.span), message)
                    .with_related(heading(survey.sources, other.span), "it is also assigned here")
                    .with_help("each block becomes its own hardware, and their outputs would be wired together")
                    .with_help("move all assignments to it into one `always` block");
                found.insert(signal, diagnostic);
            }
        }
        earlier.merge(&block.flow.writes, |signal| !is_unsure(block, signal));
    }
    found.into_values().collect()
}

fn is_unsure(block: &Block, signal: SignalId) -> bool {
    block.flow.unsure.contains(&Var::Signal(signal))
}

pub(crate) fn undriven(survey: &Survey) -> Vec<Diagnostic> {
    let mut writes = Usage::default();
    survey.blocks.iter().for_each(|block| writes.merge(&block.flow.writes, |_| true));
    let mut found: BTreeMap<SignalId, Diagnostic> = BTreeMap::new();
    for (id, element, read) in survey.reads.iter() {
        let signal = &survey.design.signals[id];
        // An input that nothing connects is reported at its instance.
        let is_driven = signal.initial.is_some()
            || matches!(signal.direction, Some(Direction::Input | Direction::Inout))
            || survey.untraced_writes.contains(&id);
        let is_outside = element.is_some_and(|element| element >= signal.length().unwrap_or(1));
        if is_driven || is_outside || !survey.is_wiring(id) || found.contains_key(&id) {
            continue;
        }
        let driven = writes.of(id, element).fold(Bits::zero(signal.ty.width()), |driven, write| &driven | &write.mask);
        let missing = &read.mask & &!&driven;
        if missing.is_zero() {
            continue;
        }
        let name = if writes.has(id) { part(signal, element, &missing) } else { signal.name.clone() };
        let (fault, remedy) = match signal.kind {
            SignalKind::Net => ("nothing drives", "connect it to an output port, or give it a value with `assign`"),
            _ if !signal.dimensions.is_empty() => ("nothing assigns", "write to it, or load it with `$readmemh`"),
            _ => ("nothing assigns", "assign it in a block, or give it a value where it is declared"),
        };
        let mut diagnostic =
            Diagnostic::new(Code::Undriven, signal.span, format!("{fault} `{name}`, so it reads as 0"));
        if read.span != signal.span {
            diagnostic = diagnostic.with_related(heading(survey.sources, read.span), "it is read here");
        }
        found.insert(id, diagnostic.with_help(remedy));
    }
    found.into_values().collect()
}
