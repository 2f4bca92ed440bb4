//! Bits that depend on themselves with no register between.

use std::collections::BTreeSet;

use v2rs_diagnostics::{Code, Diagnostic};
use v2rs_ir::SignalId;

use crate::graph::{Graph, Node};
use crate::survey::Survey;
use crate::words::heading;

/// The most nodes to look at on cycles: one fault in a wide bus makes thousands of them.
const CYCLE_BUDGET: usize = 1_000_000;
/// The most signals that a message shows of one loop.
const SHOWN: usize = 8;

/// The warnings, and the signals that lie on a loop.
pub(crate) fn check(survey: &Survey) -> (Vec<Diagnostic>, BTreeSet<SignalId>) {
    let (mut reported, mut members) = (BTreeSet::new(), BTreeSet::new());
    let mut found = Vec::new();
    cycles(&survey.graph, &mut |cycle| {
        // The edges point against the flow of data.
        let signals = cycle.iter().rev().filter_map(|&node| survey.graph.signal_of(node));
        let mut signals: Vec<_> = signals.filter(|&signal| survey.is_wiring(signal)).collect();
        signals.dedup();
        members.extend(signals.iter().copied());
        if !signals.iter().any(|signal| reported.contains(signal)) {
            reported.extend(signals.iter().copied());
            found.extend(report(survey, signals));
        }
    });
    (found, members)
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    /// At this position of the path.
    Open(u32),
    Done,
}

/// A depth-first search, which meets at least one cycle of every tangle.
fn cycles(graph: &Graph, found: &mut dyn FnMut(&[Node])) {
    let mut edges = graph.edges.clone();
    edges.sort_by_key(|edge| edge.0);
    let first_edge = |node: Node| edges.partition_point(|edge| edge.0 < node);
    let mut visits = vec![Visit::New; graph.node_count];
    let (mut path, mut cursors, mut budget) = (Vec::new(), Vec::new(), CYCLE_BUDGET);
    for &(root, _) in &edges {
        let mut next = Some(root);
        loop {
            match next.map(|node| (node, visits[node.index()])) {
                Some((node, Visit::New)) => {
                    visits[node.index()] = Visit::Open(path.len() as u32);
                    path.push(node);
                    cursors.push(first_edge(node));
                }
                Some((_, Visit::Open(position))) => {
                    let cycle = &path[position as usize..];
                    let Some(left) = budget.checked_sub(cycle.len()) else { return };
                    budget = left;
                    found(cycle);
                }
                Some((_, Visit::Done)) => {}
                None => {
                    cursors.pop();
                    path.pop().into_iter().for_each(|node| visits[node.index()] = Visit::Done);
                }
            }
            let (Some(&node), Some(cursor)) = (path.last(), cursors.last_mut()) else { break };
            next = edges.get(*cursor).filter(|edge| edge.0 == node).map(|edge| edge.1);
            *cursor += 1;
        }
    }
}

fn report(survey: &Survey, mut signals: Vec<SignalId>) -> Option<Diagnostic> {
    let first = (0..signals.len()).min_by_key(|&position| signals[position])?;
    signals.rotate_left(first);
    let name = |signal: SignalId| &survey.design.signals[signal].name;
    let written = |signal: SignalId| {
        let mut logic = survey.blocks.iter().filter(|block| block.kind.is_logic());
        let write = logic.find_map(|block| block.flow.writes.of(signal, None).next());
        heading(survey.sources, write.map_or(survey.design.signals[signal].span, |write| write.span))
    };
    let mut message = format!("`{}` depends on itself with no register between", name(signals[0]));
    if signals.len() > 1 {
        let route: Vec<_> = signals.iter().take(SHOWN).map(|&signal| name(signal).as_str()).collect();
        let omitted = if signals.len() > SHOWN { " -> ..." } else { "" };
        message += &format!(": {}{omitted} -> {}", route.join(" -> "), route[0]);
    }
    let mut diagnostic = Diagnostic::new(Code::CombinationalLoop, written(signals[0]), message);
    for &signal in signals.iter().take(SHOWN).skip(1) {
        diagnostic = diagnostic.with_related(written(signal), format!("the loop goes through `{}`", name(signal)));
    }
    Some(diagnostic.with_help(
        "such logic may oscillate or hang; a value that builds on its old one belongs in `always @(posedge clk)`",
    ))
}
