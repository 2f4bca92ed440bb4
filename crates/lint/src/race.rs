//! `=` in a clocked block, where another block reads the result on the same edge.

use std::collections::{BTreeMap, BTreeSet};

use v2rs_diagnostics::{Code, Diagnostic, Span};
use v2rs_ir::{Assign, Bits, Design, Edge, Event, Expr, ExprKind, SignalId, Var};

use crate::block::{Block, Kind};
use crate::survey::Survey;
use crate::usage::Element;
use crate::words::heading;

/// An edge of one bit of a signal.
type Clock = (Edge, SignalId, u32);

struct Wiring<'a> {
    survey: &'a Survey<'a>,
    /// By signal, the positions of the blocks that read it.
    readers: BTreeMap<SignalId, Vec<usize>>,
    /// By block.
    clocks: Vec<Vec<Clock>>,
}

pub(crate) fn check(survey: &Survey) -> Vec<Diagnostic> {
    let copies = copies(survey.design);
    let clocks = survey.blocks.iter().map(|block| clocks(block, &copies)).collect();
    let mut wiring = Wiring { survey, readers: BTreeMap::new(), clocks };
    for (position, block) in survey.blocks.iter().enumerate() {
        block.flow.reads.signals().for_each(|(signal, _)| wiring.readers.entry(signal).or_default().push(position));
    }
    let mut found: BTreeMap<SignalId, Diagnostic> = BTreeMap::new();
    for (writer, block) in survey.blocks.iter().enumerate().filter(|(writer, _)| !wiring.clocks[*writer].is_empty()) {
        for (signal, element, write) in block.flow.blocking_writes.iter() {
            if survey.is_wiring(signal)
                && !found.contains_key(&signal)
                && let Some((read, span)) = wiring.racing_read(writer, (signal, element, &write.mask))
            {
                found.insert(signal, report(survey, (signal, write.span), (read, span)));
            }
        }
    }
    found.into_values().collect()
}

fn report(survey: &Survey, (signal, write): (SignalId, Span), (alias, read): (SignalId, Span)) -> Diagnostic {
    let (name, alias) = (&survey.design.signals[signal].name, &survey.design.signals[alias].name);
    let message = format!("`{name}` is assigned with `=` on the same clock edge on which another block reads it");
    let label =
        if name == alias { "it is read here".to_owned() } else { format!("it is read here, through `{alias}`") };
    Diagnostic::new(Code::BlockingRace, heading(survey.sources, write), message)
        .with_related(heading(survey.sources, read), label)
        .with_help("the reader may get the old value or the new one, depending on which block runs first")
        .with_help("assign with `<=`, so that every block sees the value from before the edge")
}

impl<'a> Wiring<'a> {
    /// Follows the bits through continuous assignments and ports, to a read on the writer's clock.
    fn racing_read(&self, writer: usize, bits: (SignalId, Element, &'a Bits)) -> Option<(SignalId, Span)> {
        let blocks = &self.survey.blocks;
        let in_testbench = |position: usize| self.survey.in_testbench(blocks[position].scope);
        let (mut pending, mut seen) = (vec![bits], BTreeSet::from([writer]));
        while let Some((signal, element, mask)) = pending.pop() {
            for &reader in self.readers.get(&signal).into_iter().flatten() {
                let block = &blocks[reader];
                let Some(read) = block.flow.reads.overlap(signal, element, mask).filter(|_| seen.insert(reader)) else {
                    continue;
                };
                if block.kind == Kind::Assign {
                    pending.extend(
                        block.flow.writes.iter().map(|(signal, element, write)| (signal, element, &write.mask)),
                    );
                } else if self.clocks[reader].iter().any(|clock| self.clocks[writer].contains(clock))
                    && !(in_testbench(writer) && in_testbench(reader))
                {
                    return Some((signal, read.span));
                }
            }
        }
        None
    }
}

/// For each signal that is only another name for some bits, those bits' signal and offset.
fn copies(design: &Design) -> BTreeMap<SignalId, (SignalId, u32)> {
    let copy = |assign: &Assign| match assign.target.var {
        Var::Signal(target) if assign.target.is_whole() => Some((target, plain(&assign.value)?)),
        _ => None,
    };
    design.assigns.iter().filter_map(copy).collect()
}

fn plain(expr: &Expr) -> Option<(SignalId, u32)> {
    match &expr.kind {
        ExprKind::Var(Var::Signal(signal)) => Some((*signal, 0)),
        ExprKind::Slice(operand, offset) => plain(operand).map(|(signal, base)| (signal, base + offset)),
        _ => None,
    }
}

/// The edges of a block, traced to their sources. One whose signal the block also tests is a reset.
fn clocks(block: &Block, copies: &BTreeMap<SignalId, (SignalId, u32)>) -> Vec<Clock> {
    let Kind::Clocked(events) = block.kind else { return Vec::new() };
    let clock = |event: &Event| {
        let Event::Value(edge, value) = event else { return None };
        let named = plain(value).filter(|(signal, _)| events.len() == 1 || !block.flow.reads.has(*signal));
        let source = |&(signal, bit): &(SignalId, u32)| {
            copies.get(&signal).map(|&(source, base)| (source, base.saturating_add(bit)))
        };
        // Copies may form a ring.
        let (signal, bit) = std::iter::successors(named, source).take(copies.len() + 1).last()?;
        Some((*edge, signal, bit))
    };
    events.iter().filter_map(clock).collect()
}
