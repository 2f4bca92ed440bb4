//! Non-blocking assignments that wait for an event: `a <= repeat (n) @(e) b`.
//!
//! The statement puts its count, indices and value in a ring of slots. At each event, a hidden
//! process counts every slot down and makes the assignments that are due, oldest first.

use v2rs_diagnostics::{Code, Diagnostic, Span};
use v2rs_ir::{
    Access, BinaryOp, Expr, LocalId, Place, ProcessKind, Sign, SignalId, Stmt, StmtKind, Type, UnaryOp, Var,
};
use v2rs_syntax::ast::Timing;

use super::Mode;
use crate::elaborator::Elaborator;
use crate::expression::{Target, not};
use crate::report::Result;

const SLOT_WIDTH: u32 = 8;
/// How many assignments of one statement can wait at a time.
const SLOTS: u64 = 1 << SLOT_WIDTH;
const COUNT_WIDTH: u32 = 64;

/// One such statement, for [`Elaborator::check_event_assignments`].
pub(crate) struct EventAssignment {
    /// What its events watch.
    triggers: Vec<Var>,
    targets: Vec<Var>,
    span: Span,
}

/// The slots of one statement. Each thing that a slot holds has an array of its own.
struct Ring {
    /// The slot that the statement fills next, which is the oldest.
    next: SignalId,
    /// How far beyond `next` the hidden process is.
    age: LocalId,
    /// The statements that fill a slot.
    fill: Vec<Stmt>,
    span: Span,
}

fn write_element(array: SignalId, index: Expr, value: Expr, span: Span) -> Stmt {
    Stmt::new(StmtKind::Assign(Place { element: Some(index), ..Place::whole(array) }, value), span)
}

impl<'a> Elaborator<'a> {
    pub(super) fn assign_at_event(
        &mut self,
        mut target: Target,
        mut values: Vec<Expr>,
        timing: &'a Timing,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Result<()> {
        let (count, events) = match timing {
            Timing::Repeated(count, events) => {
                (self.number(count)?.self_determined().assigned(Type::Bits(COUNT_WIDTH)), events)
            }
            Timing::Events(events) => (Expr::number(1, COUNT_WIDTH), events),
            _ => return self.error(Code::Unsupported, span, "`@*` inside a non-blocking assignment is not supported"),
        };
        let wait = Stmt::new(self.await_events(events)?, span);
        self.note_event_assignment(&wait, &target);
        out.append(&mut target.setup);
        let count = self.saved(count, span, out);
        let mut at_once = Vec::new();
        self.assign(target.clone(), values.clone(), &Mode::NonBlocking(None), span, &mut at_once)?;

        let next = self.design.add_hidden("next_slot", self.scope(), Type::Bits(SLOT_WIDTH), span);
        let mut ring = Ring { next, age: self.design.add_local("age", Type::Bits(32)), fill: Vec::new(), span };
        let counts = self.add_to_ring(&mut ring, count.clone());
        let places = target.parts.iter_mut().filter_map(|part| part.place.as_mut());
        for kept in places.flat_map(|place| place.element.iter_mut().chain(&mut place.offset)).chain(&mut values) {
            let array = self.add_to_ring(&mut ring, kept.clone());
            *kept = self.design.read_element(array, self.visited_slot(&ring));
        }

        let mut due = Vec::new();
        self.assign(target, values, &Mode::NonBlocking(None), span, &mut due)?;
        let body = std::iter::once(wait).chain(self.count_slots_down(&ring, counts, due)).collect();
        self.add_synthetic(self.scope(), ProcessKind::Always, body, span);

        let condition = Expr::binary(BinaryOp::Gt(Sign::Signed), count, Expr::number(0, COUNT_WIDTH));
        out.push(Stmt::new(StmtKind::If { condition, then: self.take_slot(ring, counts), otherwise: at_once }, span));
        Ok(())
    }

    /// Gives each slot a place for a value.
    fn add_to_ring(&mut self, ring: &mut Ring, value: Expr) -> SignalId {
        let array = self.design.add_hidden("slots", self.scope(), value.ty, ring.span);
        self.design.signals[array].dimensions = vec![(0, SLOTS as i64 - 1)];
        ring.fill.push(write_element(array, self.design.read(ring.next), value, ring.span));
        array
    }

    fn visited_slot(&self, ring: &Ring) -> Expr {
        Expr::binary(BinaryOp::Add, self.design.read(ring.next), self.design.read(ring.age).slice(0, SLOT_WIDTH))
    }

    /// Fills the next slot, or fails the run if that one still waits.
    fn take_slot(&self, Ring { next, fill, span, .. }: Ring, counts: SignalId) -> Vec<Stmt> {
        let is_taken = Expr::unary(UnaryOp::ReduceOr, self.design.read_element(counts, self.design.read(next)));
        let message = format!("more than the limit of {SLOTS} assignments wait for this event");
        let check = Stmt::when(is_taken, self.fatal(&message, span), span);
        std::iter::once(check).chain(fill).chain([self.increment(next, span)]).collect()
    }

    /// Counts an event in each slot that waits, and runs `due` for those that reach zero.
    fn count_slots_down(&self, ring: &Ring, counts: SignalId, due: Vec<Stmt>) -> [Stmt; 2] {
        let (slot, span) = (self.visited_slot(ring), ring.span);
        let count = self.design.read_element(counts, slot.clone());
        let waits = Expr::unary(UnaryOp::ReduceOr, count.clone());
        let fewer = write_element(counts, slot, Expr::binary(BinaryOp::Sub, count, Expr::number(1, COUNT_WIDTH)), span);
        let visit = Stmt::when(waits.clone(), vec![fewer, Stmt::when(not(waits), due, span)], span);
        self.count_up(ring.age, SLOTS, vec![visit], span)
    }

    fn note_event_assignment(&mut self, wait: &Stmt, target: &Target) {
        let mut triggers = Vec::new();
        wait.accesses(&mut |access| {
            if let Access::Read(var) = access {
                triggers.push(var);
            }
        });
        let targets = target.parts.iter().filter_map(|part| Some(part.place.as_ref()?.var)).collect();
        self.event_assignments.push(EventAssignment { triggers, targets, span: wait.span });
    }

    /// Warns where code causes the event and reads the target straight away. By the standard it reads
    /// the old value, but Icarus makes the assignment as the event happens.
    pub fn check_event_assignments(&mut self) {
        for assignment in std::mem::take(&mut self.event_assignments) {
            let processes = self.design.processes.iter().filter(|process| !process.synthetic);
            let routines = self.design.routines.values().map(|routine| &routine.body);
            let mut bodies = processes.map(|process| &process.body).chain(routines);
            if let Some(span) = bodies.find_map(|body| self.early_read(body, &assignment)) {
                let message =
                    "this reads the old value, since a `<=` takes effect only after its event has been handled";
                let diagnostic = Diagnostic::new(Code::BlockingRace, span, message)
                    .with_related(assignment.span, "this assignment waits for the event")
                    .with_help("Icarus assigns at the event itself; a delay before the read makes both agree");
                self.diagnostics.push(diagnostic);
            }
        }
    }

    /// The first statement that reads a target with no wait since a trigger was written.
    fn early_read(&self, body: &[Stmt], assignment: &EventAssignment) -> Option<Span> {
        let (mut is_triggered, mut found) = (false, None);
        for stmt in body {
            if self.first_timing(std::slice::from_ref(stmt)).is_some() {
                is_triggered = false;
            } else if is_triggered {
                let mut reads = false;
                stmt.accesses(&mut |access| {
                    reads |= matches!(access, Access::Read(var) if assignment.targets.contains(&var));
                });
                found = found.or(reads.then_some(stmt.span));
            } else if let StmtKind::Assign(target, _) = &stmt.kind {
                is_triggered = assignment.triggers.contains(&target.var);
            }
            stmt.bodies(|inner| found = found.or_else(|| self.early_read(inner, assignment)));
        }
        found
    }
}
