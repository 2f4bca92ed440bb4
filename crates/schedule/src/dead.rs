//! Removes assignments whose results nobody can see, and the blocks and routines left with no work.

use std::collections::BTreeSet;

use v2rs_ir::{Access, Design, Id, SignalId, Stmt, StmtKind, Var};

use crate::graph::Graph;
use crate::program::{Program, expand_each, watch_of};
use crate::{Role, Summaries, simplify};

pub(crate) fn run(program: &mut Program) {
    drop_unused_routines(program);
    if !program.options.optimise() {
        return;
    }
    let summaries = Summaries::new(&program.design);
    let live = live_variables(program, &summaries);
    program.edit(|design, _, body| {
        expand_each(body, |stmt, list| {
            let dead = target(&stmt).is_some_and(|var| !live[node(design, var)]) && is_pure(&summaries, &stmt);
            if !dead {
                list.push(stmt);
            }
        });
    });
    simplify::run(program);
    program.blocks.retain(|block| block.body.len() > usize::from(block.role == Role::Clocked));
    drop_unused_routines(program);
}

fn drop_unused_routines(program: &mut Program) {
    let summaries = Summaries::new(&program.design);
    let called: BTreeSet<_> = program.blocks.iter().flat_map(|block| summaries.of(&block.body).calls).collect();
    for routine in program.design.routines.ids().filter(|routine| !called.contains(routine)) {
        program.design.routines[routine].body.clear();
    }
}

fn node(design: &Design, var: Var) -> usize {
    match var {
        Var::Signal(signal) => signal.index(),
        Var::Local(local) => design.signals.len() + local.index(),
    }
}

fn target(stmt: &Stmt) -> Option<Var> {
    match &stmt.kind {
        StmtKind::Assign(target, _) | StmtKind::NonBlocking { target, .. } => Some(target.var),
        _ => None,
    }
}

fn is_pure(summaries: &Summaries, stmt: &Stmt) -> bool {
    let mut pure = true;
    stmt.exprs(|expr| pure &= summaries.of_expr(expr).is_pure());
    pure
}

/// The signals that can change themselves within one instant. If they oscillate, the user must hear of it.
pub(crate) fn in_loops(program: &Program, summaries: &Summaries) -> Vec<SignalId> {
    let signals = program.design.signals.len();
    let mut graph = Graph::new(signals);
    for block in &program.blocks {
        let effects = summaries.of(&block.body);
        let causes: Vec<SignalId> = match block.role {
            Role::Assign => effects.reads.iter().copied().collect(),
            Role::Logic => effects.reads.difference(&effects.writes).copied().collect(),
            Role::Clocked => block.events().iter().filter_map(watch_of).map(|(signal, _)| signal).collect(),
            _ => continue,
        };
        graph.connect(causes.into_iter().map(Id::index), effects.all_writes().map(Id::index));
    }
    let cycles = graph.components().into_iter().filter(|component| graph.is_cycle(component));
    cycles.flatten().filter(|&node| node < signals).map(SignalId::new).collect()
}

fn live_variables(program: &Program, summaries: &Summaries) -> Vec<bool> {
    let design = &program.design;
    let mut graph = Graph::new(design.signals.len() + design.locals.len());
    let root = graph.add_node();
    let visible = program.visible().into_iter().chain(in_loops(program, summaries)).map(Var::Signal);
    let outputs = design.routines.values().flat_map(|routine| &routine.outputs).map(|&local| Var::Local(local));
    visible.chain(outputs).for_each(|var| graph.add_edge(root, node(design, var)));

    let mut needs = Needs { design, summaries, graph, root };
    for block in &program.blocks {
        let (trigger, body) = block.body.split_at(usize::from(block.role == Role::Clocked));
        let context = trigger.first().map_or(root, |trigger| needs.statement(trigger, root));
        needs.list(body, context);
    }
    design.routines.values().for_each(|routine| needs.list(&routine.body, root));
    needs.graph.reachable([root])
}

/// An edge leads from a variable to the statements that write it, and from a statement to the
/// variables that it reads and the statement around it.
struct Needs<'a> {
    design: &'a Design,
    summaries: &'a Summaries,
    graph: Graph,
    root: usize,
}

impl Needs<'_> {
    fn statement(&mut self, stmt: &Stmt, context: usize) -> usize {
        let own = self.graph.add_node();
        self.graph.add_edge(own, context);
        stmt.exprs(|expr| {
            expr.accesses(&mut |access| {
                if let Access::Read(var) = access {
                    self.graph.add_edge(own, node(self.design, var));
                }
            });
        });
        own
    }

    fn list(&mut self, body: &[Stmt], context: usize) {
        for stmt in body {
            let own = self.statement(stmt, context);
            if let Some(var) = target(stmt) {
                self.graph.add_edge(node(self.design, var), own);
            }
            let structural = target(stmt).is_some() || matches!(stmt.kind, StmtKind::If { .. } | StmtKind::Case { .. });
            if !structural || !is_pure(self.summaries, stmt) {
                self.graph.add_edge(self.root, own);
            }
            stmt.bodies(|body| self.list(body, own));
        }
    }
}
