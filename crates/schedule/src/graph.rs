//! Directed graphs over small numbers.

use petgraph::graph::{DiGraph, NodeIndex};

#[derive(Default)]
pub(crate) struct Graph {
    successors: Vec<Vec<usize>>,
}

impl Graph {
    pub fn new(nodes: usize) -> Graph {
        Graph { successors: vec![Vec::new(); nodes] }
    }

    pub fn add_node(&mut self) -> usize {
        self.successors.push(Vec::new());
        self.successors.len() - 1
    }

    pub fn add_edge(&mut self, from: usize, to: usize) {
        self.successors[from].push(to);
    }

    /// Joins every source to every target, through one new node.
    pub fn connect(&mut self, sources: impl IntoIterator<Item = usize>, targets: impl IntoIterator<Item = usize>) {
        let hub = self.add_node();
        sources.into_iter().for_each(|source| self.add_edge(source, hub));
        self.successors[hub].extend(targets);
    }

    pub fn successors(&self, node: usize) -> &[usize] {
        &self.successors[node]
    }

    pub fn reversed(&self) -> Graph {
        let mut reversed = Graph::new(self.successors.len());
        self.edges().for_each(|(from, to)| reversed.add_edge(to, from));
        reversed
    }

    fn edges(&self) -> impl Iterator<Item = (usize, usize)> {
        self.successors.iter().enumerate().flat_map(|(from, list)| list.iter().map(move |&to| (from, to)))
    }

    /// For each node, whether a path leads to it from one of `starts`.
    pub fn reachable(&self, starts: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let mut seen = vec![false; self.successors.len()];
        let mut stack: Vec<usize> = starts.into_iter().collect();
        while let Some(node) = stack.pop() {
            if !std::mem::replace(&mut seen[node], true) {
                stack.extend(&self.successors[node]);
            }
        }
        seen
    }

    /// The strongly connected components, each before those that it points to.
    pub fn components(&self) -> Vec<Vec<usize>> {
        let mut graph = DiGraph::<(), ()>::new();
        self.successors.iter().for_each(|_| _ = graph.add_node(()));
        graph.extend_with_edges(self.edges().map(|(from, to)| (NodeIndex::new(from), NodeIndex::new(to))));
        let components = petgraph::algo::kosaraju_scc(&graph).into_iter().rev();
        components.map(|nodes| nodes.into_iter().map(NodeIndex::index).collect()).collect()
    }

    pub fn is_cycle(&self, component: &[usize]) -> bool {
        component.len() > 1 || self.successors[component[0]].contains(&component[0])
    }
}
