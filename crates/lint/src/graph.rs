//! Which bit depends on which, across the whole design.

use std::collections::BTreeMap;

use v2rs_ir::{Bits, SignalId};

/// The value of one bit: a constant, a bit of a signal, or some function of other nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Node(u32);

impl Node {
    pub const ZERO: Node = Node(0);
    pub const ONE: Node = Node(1);
    /// Not a constant, but it depends on no signal that is followed.
    pub const UNKNOWN: Node = Node(2);

    pub fn of(value: bool) -> Node {
        Node(value.into())
    }

    pub fn constant(self) -> Option<bool> {
        (self < Node::UNKNOWN).then_some(self == Node::ONE)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The node of a later bit of the same signal.
    pub fn plus(self, bits: usize) -> Node {
        Node(self.0 + bits as u32)
    }
}

pub(crate) fn nodes_of(bits: &Bits) -> Vec<Node> {
    let words = bits.words();
    (0..bits.width() as usize).map(|index| Node::of(words[index / 64] >> (index % 64) & 1 == 1)).collect()
}

/// The value, if every bit is a constant.
pub(crate) fn constant_of(nodes: &[Node]) -> Option<Bits> {
    let word =
        |nodes: &[Node]| nodes.iter().rev().try_fold(0, |word, node| Some(word << 1 | u64::from(node.constant()?)));
    let words: Vec<u64> = nodes.chunks(64).map(word).collect::<Option<_>>()?;
    Some(Bits::from_words(&words, nodes.len() as u32))
}

pub(crate) struct Graph {
    pub node_count: usize,
    /// From a node to one that it depends on.
    pub edges: Vec<(Node, Node)>,
    /// The node of bit 0 of each signal or array element.
    first_bits: BTreeMap<(SignalId, u64), Node>,
    /// In the order of the nodes: the first, the width, and whose they are.
    owners: Vec<(Node, u32, SignalId)>,
}

impl Graph {
    pub fn new() -> Graph {
        Graph {
            node_count: Node::UNKNOWN.index() + 1,
            edges: Vec::new(),
            first_bits: BTreeMap::new(),
            owners: Vec::new(),
        }
    }

    pub fn first_bit(&mut self, signal: SignalId, element: u64, width: u32) -> Node {
        *self.first_bits.entry((signal, element)).or_insert_with(|| {
            let first = Node(self.node_count as u32);
            self.node_count += width as usize;
            self.owners.push((first, width, signal));
            first
        })
    }

    pub fn signal_of(&self, node: Node) -> Option<SignalId> {
        let &(first, width, signal) = self.owners[..self.owners.partition_point(|owner| owner.0 <= node)].last()?;
        (node < first.plus(width as usize)).then_some(signal)
    }

    /// A new node, which depends on all of these.
    pub fn join(&mut self, inputs: impl IntoIterator<Item = Node>) -> Node {
        let (node, start) = (Node(self.node_count as u32), self.edges.len());
        let mut previous = Node::UNKNOWN;
        for input in inputs.into_iter().filter(|&input| input > Node::UNKNOWN) {
            if std::mem::replace(&mut previous, input) != input {
                self.edges.push((node, input));
            }
        }
        if self.edges.len() == start {
            return Node::UNKNOWN;
        }
        self.node_count += 1;
        node
    }
}
