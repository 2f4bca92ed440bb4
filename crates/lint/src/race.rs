//! `=` in a clocked block or a testbench, where another block reads the result on the same edge.

use std::collections::{BTreeMap, BTreeSet};

use v2rs_diagnostics::{Code, Diagnostic, Span};
use v2rs_ir::{Assign, Bits, Design, Edge, Event, Expr, ExprKind, SignalId, Stmt, Var};

use crate::block::{Block, Kind};
use crate::stimulus::{Stimulus, after_events};
use crate::survey::Survey;
use crate::usage::Element;
use crate::words::heading;

/// An edge of one bit of a signal.
type Clock = (Edge, SignalId, u32);

/// For each signal that is only another name for some bits, those bits' signal and offset.
type Copies = BTreeMap<SignalId, (SignalId, u32)>;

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
                && let Some((read, span)) =
                    wiring.racing_read(writer, &wiring.clocks[writer], (signal, element, &write.mask))
            {
                found.insert(signal, report(survey, (signal, write.span), (read, span)));
            }
        }
    }
    let mut found: Vec<_> = found.into_values().collect();
    // The blocks of processes come last, in order.
    let first = survey.design.assigns.len();
    for (writer, process) in (first..).zip(&survey.design.processes) {
        if survey.blocks[writer].kind == Kind::Behavioural && !process.synthetic && survey.in_testbench(process.scope) {
            found.extend(wiring.racing_stimulus(writer, &process.body, &copies));
        }
    }
    found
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

impl Wiring<'_> {
    /// Reports the first only: a testbench that is written this way does it throughout.
    fn racing_stimulus(&self, writer: usize, body: &[Stmt], copies: &Copies) -> Option<Diagnostic> {
        let (design, mut tried) = (self.survey.design, BTreeSet::new());
        after_events(design, body).into_iter().find_map(|Stimulus { event, signal, span }| {
            let clock = clock_of(event, copies)
                .filter(|&clock| self.survey.is_wiring(signal) && tried.insert((clock, signal)))?;
            let read =
                self.racing_read(writer, &[clock], (signal, None, &Bits::ones(design.signals[signal].ty.width())))?;
            Some(report(self.survey, (signal, span), read))
        })
    }

    /// Follows the bits through continuous assignments and ports, to a read on one of the writer's clocks.
    /// From a testbench it follows blocks of logic too.
    fn racing_read(
        &self,
        writer: usize,
        clocks: &[Clock],
        bits: (SignalId, Element, &Bits),
    ) -> Option<(SignalId, Span)> {
        let blocks = &self.survey.blocks;
        let in_testbench = |position: usize| self.survey.in_testbench(blocks[position].scope);
        let (mut pending, mut seen) = (vec![bits], BTreeSet::from([writer]));
        while let Some((signal, element, mask)) = pending.pop() {
            for &reader in self.readers.get(&signal).into_iter().flatten() {
                let block = &blocks[reader];
                let Some(read) = block.flow.reads.overlap(signal, element, mask).filter(|_| seen.insert(reader)) else {
                    continue;
                };
                if block.kind == Kind::Assign || block.kind.is_logic() && in_testbench(writer) {
                    pending.extend(
                        block.flow.writes.iter().map(|(signal, element, write)| (signal, element, &write.mask)),
                    );
                } else if self.clocks[reader].iter().any(|clock| clocks.contains(clock))
                    && !(in_testbench(writer) && in_testbench(reader))
                {
                    return Some((signal, read.span));
                }
            }
        }
        None
    }
}

fn copies(design: &Design) -> Copies {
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
fn clocks(block: &Block, copies: &Copies) -> Vec<Clock> {
    let Kind::Clocked(events) = block.kind else { return Vec::new() };
    let is_tested = |value| plain(value).is_some_and(|(signal, _)| block.flow.reads.has(signal));
    let edges =
        events.iter().filter(|event| events.len() == 1 || !matches!(event, Event::Value(_, value) if is_tested(value)));
    edges.filter_map(|event| clock_of(event, copies)).collect()
}

fn clock_of(event: &Event, copies: &Copies) -> Option<Clock> {
    let Event::Value(edge, value) = event else { return None };
    let source = |&(signal, bit): &(SignalId, u32)| {
        copies.get(&signal).map(|&(source, base)| (source, base.saturating_add(bit)))
    };
    // Copies may form a ring.
    let (signal, bit) = std::iter::successors(plain(value), source).take(copies.len() + 1).last()?;
    Some((*edge, signal, bit))
}
