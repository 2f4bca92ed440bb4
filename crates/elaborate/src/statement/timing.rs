//! Delays and events.

use std::collections::BTreeSet;

use v2rs_diagnostics::{Code, Span};
use v2rs_ir::{
    Access, BinaryOp, Edge, Event, Expr, ExprKind, Place, ProcessKind, Sign, SignalId, Stmt, StmtKind, Type, UnaryOp,
    Var,
};
use v2rs_syntax::ast::{self, Timing};

use super::Mode;
use crate::elaborator::Elaborator;
use crate::expression::{Target, Writer, not};
use crate::report::Result;
use crate::types::Shape;

/// One statement can have `2 ** SLOT_WIDTH` non-blocking assignments waiting for their events.
const SLOT_WIDTH: u32 = 8;

pub(crate) fn wait_until(condition: Expr, span: Span) -> Stmt {
    let change = Stmt::new(StmtKind::Await(vec![Event::Value(Edge::Change, condition.clone())]), span);
    Stmt::new(StmtKind::Loop { condition: not(condition), body: vec![change], step: Vec::new() }, span)
}

/// The signals that statements read, but for those that they only wait on.
fn reads(body: &[Stmt], found: &mut BTreeSet<SignalId>) {
    for stmt in body.iter().filter(|stmt| !matches!(stmt.kind, StmtKind::Await(_))) {
        let mut note = |access| {
            if let Access::Read(Var::Signal(signal)) = access {
                found.insert(signal);
            }
        };
        stmt.exprs(|expr| expr.accesses(&mut note));
        stmt.bodies(|inner| reads(inner, found));
    }
}

impl<'a> Elaborator<'a> {
    /// Waits. `@*` waits on what `body` reads.
    pub(super) fn timing(&mut self, timing: &'a Timing, body: &[Stmt], span: Span, out: &mut Vec<Stmt>) -> Result<()> {
        let kind = match timing {
            Timing::Delay(delay) => StmtKind::Delay(self.delay(delay)?),
            Timing::Events(events) => self.await_events(events)?,
            Timing::AnyChange => self.await_reads(body),
            Timing::Repeated(count, events) => {
                let once = Stmt::new(self.await_events(events)?, span);
                out.extend(self.count_down(count, vec![once], span)?);
                return Ok(());
            }
        };
        out.push(Stmt::new(kind, span));
        Ok(())
    }

    /// `wait`. A condition on several signals may be false only because logic has yet to follow this
    /// process's own writes, and would then turn true with no change to wake on. So the process first
    /// waits for a hidden net to echo a write. `#0` would do, but keeps the scheduler off its fast path.
    pub(super) fn wait(&mut self, condition: Expr, span: Span, out: &mut Vec<Stmt>) {
        let mut sources = Vec::new();
        condition.accesses(&mut |access| sources.push(access));
        if sources.iter().any(|&access| access != sources[0] || matches!(access, Access::Call(_))) {
            let waits = self.design.add_hidden("waits", self.scope(), Type::Bits(32), span);
            let echo = self.hidden_net("echo", not(self.design.read(waits)), self.scope(), span);
            let events = [echo, condition.clone()].map(|value| Event::Value(Edge::Change, value));
            let settle = vec![self.increment(waits, span), Stmt::new(StmtKind::Await(events.into()), span)];
            out.push(Stmt::when(not(condition.clone()), settle, span));
        }
        out.push(wait_until(condition, span));
    }

    pub(super) fn await_reads(&self, body: &[Stmt]) -> StmtKind {
        let mut signals = BTreeSet::new();
        reads(body, &mut signals);
        let event = |signal| match self.design.signals[signal].length() {
            Some(_) => Event::Array(signal),
            None => Event::Value(Edge::Change, self.design.read(signal)),
        };
        StmtKind::Await(signals.into_iter().map(event).collect())
    }

    fn await_events(&mut self, events: &'a [ast::Event]) -> Result<StmtKind> {
        Ok(StmtKind::Await(self.each(events, Self::event)?.concat()))
    }

    fn event(&mut self, ast::Event { edge, expr }: &'a ast::Event) -> Result<Vec<Event>> {
        let Some(edge) = edge else {
            let values = match self.array_reference(expr)? {
                Some(array) => match array.whole() {
                    Some(Var::Signal(signal)) => return Ok(vec![Event::Array(signal)]),
                    _ => self.read_words(&array, expr.span)?,
                },
                None => vec![self.operand(expr)?],
            };
            return Ok(values.into_iter().map(|value| Event::Value(Edge::Change, value.alone())).collect());
        };
        let bit = self.integral(expr)?.alone().slice(0, 1);
        Ok(match edge {
            ast::Edge::Pos => vec![Event::Value(Edge::Rising, bit)],
            ast::Edge::Neg => vec![Event::Value(Edge::Falling, bit)],
            ast::Edge::Both => vec![Event::Value(Edge::Rising, bit.clone()), Event::Value(Edge::Falling, bit)],
        })
    }

    pub(super) fn trigger(&mut self, event: &'a ast::Expr, span: Span, out: &mut Vec<Stmt>) -> Result<()> {
        let counter = self.reference(event)?;
        if !matches!(counter.ty.shape, Shape::Event) {
            return self.error(Code::Type, event.span, format!("{} is not an event", self.quote(event.span)));
        }
        let target = self.target_of(&counter, Writer::Procedure, event.span)?;
        let next = Expr::binary(BinaryOp::Add, self.read(counter, span)?.alone(), Expr::number(1, target.ty.width));
        self.assign(target, vec![next], &Mode::Blocking, span, out)
    }

    /// `a <= repeat (n) @(e) b`. The statement puts its value, indices and count in a ring of slots.
    /// At each event, a process counts every slot down and makes the assignments that are due.
    pub(super) fn assign_at_event(
        &mut self,
        mut target: Target,
        mut values: Vec<Expr>,
        timing: &'a Timing,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Result<()> {
        let (count, events) = match timing {
            Timing::Repeated(count, events) => (self.number(count)?.assigned(Type::Bits(64)), events),
            Timing::Events(events) => (Expr::number(1, 64), events),
            _ => return self.error(Code::Unsupported, span, "`@*` inside a non-blocking assignment is not supported"),
        };
        let wait = Stmt::new(self.await_events(events)?, span);
        let count = self.saved(count, span, out);
        let mut at_once = Vec::new();
        self.assign(target.clone(), values.clone(), &Mode::NonBlocking(None), span, &mut at_once)?;

        let next = self.design.add_hidden("next_slot", self.scope(), Type::Bits(SLOT_WIDTH), span);
        let age = self.design.add_local("age", Type::Bits(32));
        let slot = Expr::binary(BinaryOp::Add, self.design.read(next), self.design.read(age).slice(0, SLOT_WIDTH));
        let mut enqueue = Vec::new();
        let mut keep = |value: &mut Expr| {
            let ring = self.design.add_hidden("slots", self.scope(), value.ty, span);
            self.design.signals[ring].dimensions = vec![(0, (1 << SLOT_WIDTH) - 1)];
            let kept = std::mem::replace(
                value,
                Expr { kind: ExprKind::Element(ring.into(), Box::new(slot.clone())), ty: value.ty },
            );
            enqueue.push(Stmt::new(
                StmtKind::Assign(Place { element: Some(self.design.read(next)), ..Place::whole(ring) }, kept),
                span,
            ));
            ring
        };
        let mut remaining = count.clone();
        let counts = keep(&mut remaining);
        let places = target.parts.iter_mut().filter_map(|part| part.place.as_mut());
        places
            .flat_map(|place| place.element.iter_mut().chain(&mut place.offset))
            .chain(&mut values)
            .for_each(|value| _ = keep(value));

        let occupied = Expr::bits(ExprKind::Element(counts.into(), Box::new(self.design.read(next))), 64);
        let message = format!("more than the limit of {} assignments wait for this event", 1 << SLOT_WIDTH);
        enqueue.insert(0, Stmt::when(Expr::unary(UnaryOp::ReduceOr, occupied), self.fatal(&message, span), span));
        enqueue.push(self.increment(next, span));
        let waits = Expr::binary(BinaryOp::Gt(Sign::Signed), count, Expr::number(0, 64));
        out.push(Stmt::new(StmtKind::If { condition: waits, then: enqueue, otherwise: at_once }, span));

        let mut due = Vec::new();
        self.assign(target, values, &Mode::NonBlocking(None), span, &mut due)?;
        let pending = Expr::unary(UnaryOp::ReduceOr, remaining.clone());
        let fewer = StmtKind::Assign(
            Place { element: Some(slot), ..Place::whole(counts) },
            Expr::binary(BinaryOp::Sub, remaining, Expr::number(1, 64)),
        );
        let visit =
            Stmt::when(pending.clone(), vec![Stmt::new(fewer, span), Stmt::when(not(pending), due, span)], span);
        let body = std::iter::once(wait).chain(self.count_up(age, 1 << SLOT_WIDTH, vec![visit], span)).collect();
        self.add_synthetic(self.scope(), ProcessKind::Always, body, span);
        Ok(())
    }
}
