//! Sorts the logic by its dependencies, bit by bit, and groups it by what can change its inputs.

use std::collections::{BTreeMap, BTreeSet};

use v2rs_ir::{Design, SignalId, Table};

use crate::flow::{Flow, overlap};
use crate::graph::Graph;
use crate::{Block, Causes, LogicGroup, LogicNode, Role, START, Summaries};

/// Also adds the causes of each block to the signals that it writes.
pub(crate) fn sort(
    design: &Design,
    summaries: &Summaries,
    blocks: &[Block],
    causes: &mut Table<SignalId, Causes>,
) -> Vec<LogicGroup> {
    let logic: Vec<usize> = (0..blocks.len()).filter(|&index| blocks[index].is_logic()).collect();
    let flows: Vec<Flow> = logic.iter().map(|&index| Flow::of(design, summaries, &blocks[index].body)).collect();
    let graph = dependencies(&flows, |node| blocks[logic[node]].role == Role::Assign);

    let sources = causes.clone();
    let mut inherited = vec![START; logic.len()];
    let mut groups: BTreeMap<(u32, Causes), Vec<LogicNode>> = BTreeMap::new();
    for mut component in graph.components() {
        component.sort_unstable();
        let inputs = component.iter().flat_map(|&node| &flows[node].inputs).map(|input| sources[input.signal]);
        let mask = inputs.chain(component.iter().map(|&node| inherited[node])).fold(0, |all, cause| all | cause);
        component.iter().flat_map(|&node| graph.successors(node)).for_each(|&next| inherited[next] |= mask);
        let signals: BTreeSet<SignalId> =
            component.iter().flat_map(|&node| &flows[node].outputs).map(|output| output.signal).collect();
        signals.iter().for_each(|&signal| causes[signal] |= mask);

        let members = component.iter().map(|&node| logic[node]).collect();
        let node = match graph.is_cycle(&component) {
            true => LogicNode::Loop {
                blocks: members,
                rounds: rounds(design, &signals),
                signals: signals.into_iter().collect(),
            },
            false => LogicNode::Block(logic[component[0]]),
        };
        // What a node reads has a subset of its causes, so this order keeps the dependencies.
        groups.entry((mask.count_ones(), mask)).or_default().push(node);
    }
    groups.into_iter().map(|((_, causes), nodes)| LogicGroup { causes, nodes, guard: None }).collect()
}

fn dependencies(flows: &[Flow], sees_itself: impl Fn(usize) -> bool) -> Graph {
    let mut writers: BTreeMap<SignalId, BTreeSet<(usize, u64, u64)>> = BTreeMap::new();
    for (node, flow) in flows.iter().enumerate() {
        for output in &flow.outputs {
            writers.entry(output.signal).or_default().insert((node, output.bits.start, output.bits.end));
        }
    }
    let mut graph = Graph::new(flows.len());
    for (node, flow) in flows.iter().enumerate() {
        let mut sources = BTreeSet::new();
        for input in &flow.inputs {
            let candidates = writers.get(&input.signal).into_iter().flatten();
            sources.extend(
                candidates.filter(|&&(_, start, end)| overlap(&(start..end), &input.bits)).map(|&(writer, ..)| writer),
            );
        }
        sources
            .into_iter()
            .filter(|&source| source != node || sees_itself(node))
            .for_each(|source| graph.add_edge(source, node));
    }
    graph
}

/// Enough rounds for a change to ripple through every bit of a loop.
fn rounds(design: &Design, signals: &BTreeSet<SignalId>) -> u32 {
    let bits = signals
        .iter()
        .map(|&signal| &design.signals[signal])
        .map(|signal| signal.length().unwrap_or(1) * u64::from(signal.ty.width()));
    (100 + bits.sum::<u64>().min(100_000)) as u32
}
