//! What all lints know about a design.

use std::collections::BTreeSet;

use v2rs_diagnostics::{Code, Diagnostic, SourceMap, Span};
use v2rs_ir::{Access, Bits, Design, Direction, ScopeId, ScopeKind, SignalId, SignalKind, Stmt, StmtKind, Var};

use crate::block::{Block, Kind, deep_accesses};
use crate::flow::{Flow, Tracer};
use crate::graph::Graph;
use crate::usage::{Element, Usage};
use crate::words::heading;

/// The work that one block and that all blocks may take, in bits handled. A block past either is not linted.
const BLOCK_BUDGET: u64 = 8_000_000;
const DESIGN_BUDGET: u64 = 30_000_000;

pub(crate) struct Survey<'a> {
    pub design: &'a Design,
    pub sources: &'a SourceMap,
    pub blocks: Vec<Block<'a>>,
    pub graph: Graph,
    /// The bits that any block takes from outside itself, and the top module's outputs.
    pub reads: Usage,
    /// The signals that are written in ways that `blocks` does not show.
    pub untraced_writes: BTreeSet<SignalId>,
    testbenches: BTreeSet<ScopeId>,
    /// The warnings about hardware that was not traced.
    unchecked: Vec<Diagnostic>,
    budget: u64,
}

impl<'a> Survey<'a> {
    pub fn new(design: &'a Design, sources: &'a SourceMap) -> Survey<'a> {
        let kinds: Vec<_> = design.processes.iter().map(|process| Kind::of(process, design)).collect();
        let mut survey = Survey {
            design,
            sources,
            blocks: Vec::new(),
            graph: Graph::new(),
            reads: Usage::default(),
            untraced_writes: BTreeSet::new(),
            testbenches: testbenches(design, &kinds),
            unchecked: Vec::new(),
            budget: DESIGN_BUDGET,
        };
        for assign in &design.assigns {
            let stmt = Stmt::new(StmtKind::Assign(assign.target.clone(), assign.value.clone()), assign.span);
            survey.add(Kind::Assign, assign.scope, assign.span, &[stmt]);
        }
        for (process, kind) in design.processes.iter().zip(kinds) {
            // In a testbench, `always @(a)` waits for `a` and describes no logic.
            let is_monitor = matches!(kind, Kind::Listed(_)) && survey.in_testbench(process.scope);
            let kind = if is_monitor { Kind::Behavioural } else { kind };
            survey.add(kind, process.scope, process.span, &process.body);
        }
        for port in design.ports.iter().filter(|port| port.direction == Direction::Output) {
            let signal = &design.signals[port.signal];
            let width = signal.ty.width();
            survey.reads.add(port.signal, None, width, 0..width.into(), signal.span);
        }
        survey
    }

    fn add(&mut self, kind: Kind<'a>, scope: ScopeId, span: Span, body: &[Stmt]) {
        let mut block = Block { kind, scope, span, flow: Flow::default() };
        let allowed = self.budget.min(BLOCK_BUDGET);
        let mut left = allowed;
        if let Some(flow) = Tracer::trace(self.design, self.sources, &mut self.graph, &mut left, block.kind, body) {
            self.reads.merge(&flow.reads, |_| true);
            self.reads.merge(&flow.watches, |_| true);
            block.flow = flow;
        } else if block.kind != Kind::Behavioural && !self.in_testbench(block.scope) {
            let cause = if allowed < BLOCK_BUDGET {
                "the design is too large, so this block"
            } else {
                "this block is too large, so it"
            };
            let message = format!("{cause} is not checked for latches, loops, races and drivers");
            let warning = Diagnostic::new(Code::Unchecked, heading(self.sources, block.span), message);
            self.unchecked.push(warning.with_help("it is simulated like any other"));
        }
        self.budget -= allowed - left;
        // Besides a block that is too large, this covers a branch that a parameter turns off.
        deep_accesses(body, self.design, &mut |access| {
            if let Access::Write(Var::Signal(signal)) | Access::NonBlockingWrite(Var::Signal(signal)) = access
                && !block.flow.writes.has(signal)
            {
                self.untraced_writes.insert(signal);
            }
        });
        self.blocks.push(block);
    }

    pub fn in_testbench(&self, scope: ScopeId) -> bool {
        self.testbenches.contains(&self.design.instance_of(scope))
    }

    /// The blocks that would become hardware.
    pub fn hardware(&self) -> impl Iterator<Item = &Block<'a>> {
        self.blocks.iter().filter(|block| block.kind != Kind::Behavioural && !self.in_testbench(block.scope))
    }

    /// Whether the user wrote the signal to stand for wires. The variables of a routine only carry a computation.
    pub fn is_wiring(&self, signal: SignalId) -> bool {
        let signal = &self.design.signals[signal];
        !matches!(signal.kind, SignalKind::Hidden | SignalKind::Event) && !in_routine(self.design, signal.scope)
    }

    /// Whether these bits outlive the block that writes them, as a loop counter or a temporary does not.
    pub fn is_observed(&self, signal: SignalId, element: Element, mask: &Bits) -> bool {
        let is_output = self.design.signals[signal].direction == Some(Direction::Output);
        self.is_wiring(signal) && (is_output || self.reads.overlap(signal, element, mask).is_some())
    }
}

pub(crate) fn unchecked(survey: &Survey) -> Vec<Diagnostic> {
    survey.unchecked.clone()
}

pub(crate) fn in_routine(design: &Design, scope: ScopeId) -> bool {
    design.ancestors(scope).any(|scope| matches!(design.scopes[scope].kind, ScopeKind::Function | ScopeKind::Task))
}

/// A testbench is an instance that has no ports, and code that is no hardware.
fn testbenches(design: &Design, kinds: &[Kind]) -> BTreeSet<ScopeId> {
    let behavioural =
        design.processes.iter().zip(kinds).filter(|(process, kind)| **kind == Kind::Behavioural && !process.synthetic);
    let mut instances: BTreeSet<_> = behavioural.map(|(process, _)| design.instance_of(process.scope)).collect();
    for port in design.signals.values().filter(|signal| signal.direction.is_some()) {
        instances.remove(&port.scope);
    }
    instances
}
