//! Cuts groups of blocks into runs that are likely to be idle at the same times.

use std::collections::BTreeMap;

use v2rs_ir::SignalId;

use super::Survey;
use crate::{Causes, ClockedGroup, LogicGroup, LogicNode};

/// A signal that many blocks of a group read, such as the line's number, tells their runs apart. That takes this
/// many readers, and this share of those of the most widely read.
const MANY_READERS: usize = 3;
const SHARE_OF_READERS: usize = 4;

/// What a block depends on: a bit for each widely read signal, and [`BUSY`].
type Signature = u64;
/// The block must run every time, or nearly.
const BUSY: Signature = 1;

/// Puts logic with the same signature side by side.
pub(super) fn of_logic(survey: &Survey, group: &LogicGroup) -> Vec<LogicGroup> {
    let signatures = Signatures::new(survey, group.nodes.iter().flat_map(LogicNode::blocks), group.causes);
    let mut computed: BTreeMap<SignalId, Signature> = BTreeMap::new();
    let mut nodes = Vec::new();
    for node in &group.nodes {
        let facts = || node.blocks().iter().map(|&block| &survey.blocks[block]);
        let inherited = facts().flat_map(|facts| &facts.inputs).filter_map(|input| computed.get(input).copied());
        let own = node.blocks().iter().map(|&block| signatures.of(block));
        let signature = inherited.chain(own).fold(0, |all, bits| all | bits);
        for &output in facts().flat_map(|facts| &facts.effects.writes) {
            *computed.entry(output).or_default() |= signature;
        }
        nodes.push((signature, node.clone()));
    }
    // What a node reads has a subset of its bits, so this order keeps the dependencies.
    nodes.sort_by_key(|&(signature, _)| signature);
    let runs = cut(nodes, |node| survey.gain(node.blocks(), group.causes) > 0.0);
    runs.into_iter().map(|nodes| LogicGroup { causes: group.causes, nodes, guard: None }).collect()
}

/// Clocked blocks keep their order, which lets them write at once.
pub(super) fn of_clocked(survey: &Survey, group: &ClockedGroup, causes: Causes) -> Vec<ClockedGroup> {
    let signatures = Signatures::new(survey, &group.blocks, causes);
    let blocks = group.blocks.iter().map(|&block| (signatures.of(block), block)).collect();
    let runs = cut(blocks, |&block| survey.gain(&[block], causes) > 0.0);
    runs.into_iter().map(|blocks| ClockedGroup { triggers: group.triggers.clone(), blocks, guard: None }).collect()
}

/// Joins neighbours of one signature. What is worth a guard of its own stays alone.
fn cut<T>(items: Vec<(Signature, T)>, stands_alone: impl Fn(&T) -> bool) -> Vec<Vec<T>> {
    let (mut runs, mut open): (Vec<Vec<T>>, _) = (Vec::new(), None);
    for (signature, item) in items {
        let joinable = (!stands_alone(&item)).then_some(signature);
        match runs.last_mut().filter(|_| joinable.is_some() && joinable == open) {
            Some(run) => run.push(item),
            None => runs.push(vec![item]),
        }
        open = joinable;
    }
    runs
}

struct Signatures<'a> {
    survey: &'a Survey,
    causes: Causes,
    bits: BTreeMap<SignalId, Signature>,
}

impl<'a> Signatures<'a> {
    fn new<'b>(survey: &'a Survey, blocks: impl IntoIterator<Item = &'b usize>, causes: Causes) -> Self {
        let mut readers: BTreeMap<SignalId, usize> = BTreeMap::new();
        let facts: Vec<_> = blocks.into_iter().map(|&block| &survey.blocks[block]).collect();
        facts.iter().flat_map(|facts| &facts.inputs).for_each(|&input| *readers.entry(input).or_default() += 1);
        let many = MANY_READERS.max(readers.values().max().map_or(0, |most| most / SHARE_OF_READERS));
        let mut popular: Vec<_> = readers.into_iter().filter(|&(_, count)| count >= many).collect();
        popular.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        let bits = popular.into_iter().zip(1..Signature::BITS).map(|((signal, _), bit)| (signal, 1 << bit)).collect();
        Signatures { survey, causes, bits }
    }

    fn of(&self, block: usize) -> Signature {
        let inputs = &self.survey.blocks[block].inputs;
        let is_busy =
            !self.survey.can_skip(block) || inputs.iter().any(|&input| self.survey.is_restless(input, self.causes));
        let bits = inputs.iter().filter_map(|input| self.bits.get(input));
        bits.fold(if is_busy { BUSY } else { 0 }, |all, bit| all | bit)
    }
}
