//! Where a testbench assigns with `=` in the instant of an edge that it has waited for.

use std::collections::HashMap;

use v2rs_diagnostics::Span;
use v2rs_ir::{Design, Event, SignalId, Stmt, StmtKind, Var};

/// An assignment, and the event that its process last waited for.
pub(crate) struct Stimulus<'a> {
    pub event: &'a Event,
    pub signal: SignalId,
    pub span: Span,
}

/// The event that made the present instant, if it is known.
type Instant<'a> = Option<&'a Event>;

pub(crate) fn after_events<'a>(design: &'a Design, body: &'a [Stmt]) -> Vec<Stimulus<'a>> {
    let mut walk = Walk { design, found: Vec::new(), done: HashMap::new() };
    walk.list(body, None);
    walk.found
}

struct Walk<'a> {
    design: &'a Design,
    found: Vec<Stimulus<'a>>,
    /// The instant after each list of statements, by the one before it. It bounds the work on loops and calls.
    done: HashMap<(*const [Stmt], Instant<'a>), Instant<'a>>,
}

impl<'a> Walk<'a> {
    fn list(&mut self, body: &'a [Stmt], before: Instant<'a>) -> Instant<'a> {
        let key = (std::ptr::from_ref(body), before);
        if let Some(&after) = self.done.get(&key) {
            return after;
        }
        self.done.insert(key, None);
        let after = body.iter().fold(before, |instant, stmt| self.statement(stmt, instant));
        self.done.insert(key, after);
        after
    }

    fn statement(&mut self, stmt: &'a Stmt, instant: Instant<'a>) -> Instant<'a> {
        match &stmt.kind {
            StmtKind::Assign(target, _) => {
                if let (Some(event), Var::Signal(signal)) = (instant, target.var) {
                    self.found.push(Stimulus { event, signal, span: stmt.span });
                }
                instant
            }
            StmtKind::Await(events) => events.first().filter(|_| events.len() == 1),
            StmtKind::Delay(_) => None,
            StmtKind::Call { routine, .. } => self.list(&self.design.routines[*routine].body, instant),
            // The second turn starts in the instant in which the first ends.
            StmtKind::Loop { body, .. } => {
                let first = self.list(body, instant);
                self.list(body, first)
            }
            _ => {
                let mut ends = Vec::new();
                stmt.bodies(|body| ends.push(self.list(body, instant)));
                ends.into_iter().reduce(|a, b| a.filter(|_| a == b)).unwrap_or(instant)
            }
        }
    }
}
