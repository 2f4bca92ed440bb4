//! Which values can be z where it matters, and the *shadows* that hold their masks.
//!
//! A z starts at a literal or an undriven net, and passes through plain copies: assignments, ports,
//! arguments, selects and `?:`. It matters where it meets another driver or a resistor, or is asked about.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use v2rs_diagnostics::Span;
use v2rs_ir::{BinaryOp, Edge, Event, Expr, ExprKind, Local, Place, Signal, SignalKind, Stmt, StmtKind, Type, Var};

use super::Word;
use super::resolve::is_contested;
use crate::elaborator::{Elaborator, bodies};
use crate::unknown::{self, Digit};

#[derive(Default)]
pub(super) struct Shadows(BTreeMap<Var, Var>);

impl Shadows {
    pub fn of(&self, var: impl Into<Var>) -> Option<Var> {
        self.0.get(&var.into()).copied()
    }

    /// The bits of a value that float, if any can.
    pub fn mask(&self, value: &Expr) -> Option<Expr> {
        unknown::mask(value, Digit::Z, &mut |var| self.of(var))
    }

    pub fn mask_or_zero(&self, value: &Expr) -> Expr {
        self.mask(value).unwrap_or_else(|| Expr::zero(value.ty))
    }

    /// `===` or `!==`.
    fn compare(&self, op: BinaryOp, [left, right]: [&Expr; 2]) -> Expr {
        let values = Expr::binary(op, left.clone(), right.clone());
        if self.mask(left).is_none() && self.mask(right).is_none() {
            return values;
        }
        let masks = Expr::binary(op, self.mask_or_zero(left), self.mask_or_zero(right));
        Expr::binary(if op == BinaryOp::Eq { BinaryOp::LogicalAnd } else { BinaryOp::LogicalOr }, values, masks)
    }

    /// Keeps the shadows in step with the writes of a list, and wakes its waits when one changes.
    fn follow(&self, list: &mut Vec<Stmt>) {
        for mut stmt in std::mem::take(list) {
            if let StmtKind::Assign(target, _) | StmtKind::NonBlocking { target, .. } = &stmt.kind
                && let Some(shadow) = self.of(target.var)
            {
                let mut twin = stmt.clone();
                if let StmtKind::Assign(target, value) | StmtKind::NonBlocking { target, value, .. } = &mut twin.kind {
                    *target = Place { var: shadow, ..target.clone() };
                    *value = self.mask_or_zero(value);
                }
                list.push(twin);
            }
            if let StmtKind::Await(events) = &mut stmt.kind {
                let masks = events.iter().filter_map(|event| {
                    if let Event::Value(Edge::Change, value) = event { self.mask(value) } else { None }
                });
                events.extend(masks.map(|mask| Event::Value(Edge::Change, mask)).collect::<Vec<_>>());
            }
            list.push(stmt);
        }
    }
}

/// The variables that a value copies, and whether it has a z of its own.
fn sources(value: &Expr) -> (Vec<Var>, bool) {
    let mut copied = Vec::new();
    let own = unknown::mask(value, Digit::Z, &mut |var| {
        copied.push(var);
        None
    });
    (copied, own.is_some())
}

/// Which variable copies which, in both directions.
#[derive(Default)]
struct Copies {
    readers: HashMap<Var, Vec<Var>>,
    sources: HashMap<Var, Vec<Var>>,
    /// Where a z starts.
    origins: Vec<Var>,
}

impl Copies {
    fn add(&mut self, target: Var, value: &Expr) {
        let (copied, own) = sources(value);
        self.origins.extend(own.then_some(target));
        for source in copied {
            self.readers.entry(source).or_default().push(target);
            self.sources.entry(target).or_default().push(source);
        }
    }
}

fn reach(mut pending: Vec<Var>, edges: &HashMap<Var, Vec<Var>>) -> BTreeSet<Var> {
    let mut reached = BTreeSet::new();
    while let Some(var) = pending.pop() {
        if reached.insert(var) {
            pending.extend(edges.get(&var).into_iter().flatten());
        }
    }
    reached
}

impl Elaborator<'_> {
    /// The variables whose z would change a result directly.
    fn asked_variables(&mut self) -> Vec<Var> {
        let mut asked = Vec::new();
        self.rewrite_exprs(&mut |expr| {
            asked.extend(unknown::as_probe(expr).into_iter().flat_map(|(value, _)| sources(value).0));
            asked.extend(
                unknown::as_exact(expr).into_iter().flat_map(|(_, sides)| sides).flat_map(|side| sources(side).0),
            );
        });
        for drivers in self.nets.drivers.values_mut() {
            drivers.sort_by_key(|driver| driver.offset);
            if is_contested(drivers) {
                asked.extend(drivers.iter().flat_map(|driver| sources(&driver.value).0));
            }
        }
        asked
    }

    pub(super) fn add_shadows(&mut self) -> Shadows {
        let asked = self.asked_variables();
        if asked.is_empty() && !self.nets.drivers.values().any(|drivers| is_contested(drivers)) {
            return Shadows::default();
        }
        let mut copies = self.copies();
        self.copies_of_calls(&mut |target, value| copies.add(target, value));
        let floating = reach(copies.origins, &copies.readers);
        self.report_floating_results(&floating);
        let needed = &reach(asked, &copies.sources) & &floating;
        let shadows = Shadows(needed.into_iter().map(|var| (var, self.add_shadow(var))).collect());
        if shadows.0.is_empty() {
            return shadows;
        }
        self.pass_shadows(&shadows);
        for (&var, &shadow) in &shadows.0 {
            if let (Var::Signal(signal), Var::Signal(shadow)) = (var, shadow) {
                self.design.signals[shadow].initial =
                    self.design.signals[signal].initial.as_ref().and_then(|value| shadows.mask(value));
                if self.design.signals[signal].kind == SignalKind::Net {
                    self.nets.drivers.entry(Word::whole(signal)).or_default();
                }
            }
        }
        self.save_random_choices(&shadows);
        bodies(&mut self.design).for_each(|body| Stmt::rewrite_lists(body, &mut |list| shadows.follow(list)));
        shadows
    }

    /// In `bus = $random ? value : 'bz`, the value and its mask must come from the same choice.
    fn save_random_choices(&mut self, shadows: &Shadows) {
        let mut taken: Vec<_> = bodies(&mut self.design).map(std::mem::take).collect();
        let mut save = |list: &mut Vec<Stmt>| {
            for mut stmt in std::mem::take(list) {
                if let StmtKind::Assign(target, value) | StmtKind::NonBlocking { target, value, .. } = &mut stmt.kind
                    && shadows.of(target.var).is_some()
                {
                    self.save_conditions(value, shadows, stmt.span, list);
                }
                list.push(stmt);
            }
        };
        taken.iter_mut().for_each(|body| Stmt::rewrite_lists(body, &mut save));
        bodies(&mut self.design).zip(taken).for_each(|(place, body)| *place = body);
    }

    /// Saves the conditions that have effects and that a value's mask copies, each only if it is reached.
    fn save_conditions(&mut self, value: &mut Expr, shadows: &Shadows, span: Span, out: &mut Vec<Stmt>) {
        if !self.has_effect(value) || shadows.mask(value).is_none() {
            return;
        }
        let ExprKind::Mux(condition, first, second) = &mut value.kind else {
            return value.operands_mut(|operand| self.save_conditions(operand, shadows, span, out));
        };
        **condition = self.repeatable((**condition).clone(), span, out);
        let (mut then, mut otherwise) = (Vec::new(), Vec::new());
        self.save_conditions(first, shadows, span, &mut then);
        self.save_conditions(second, shadows, span, &mut otherwise);
        if !then.is_empty() || !otherwise.is_empty() {
            out.push(Stmt::new(StmtKind::If { condition: (**condition).clone(), then, otherwise }, span));
        }
    }

    fn copies(&mut self) -> Copies {
        let mut copies = Copies::default();
        for stmt in bodies(&mut self.design).flatten() {
            stmt.walk(&mut |inner| {
                if let StmtKind::Assign(target, value) | StmtKind::NonBlocking { target, value, .. } = &inner.kind {
                    copies.add(target.var, value);
                }
            });
        }
        for (word, drivers) in &self.nets.drivers {
            drivers.iter().for_each(|driver| copies.add(word.signal.into(), &driver.value));
        }
        let inputs: HashSet<_> = self.top_inputs().into_iter().collect();
        for (id, signal) in self.design.signals.iter() {
            signal.initial.iter().for_each(|value| copies.add(id.into(), value));
            let drivers = self.nets.drivers.get(&Word::whole(id)).into_iter().flatten();
            let covered = drivers
                .fold(0, |covered, driver| if driver.offset <= covered { covered.max(driver.end()) } else { covered });
            if signal.kind == SignalKind::Net
                && signal.ty != Type::Real
                && covered < signal.ty.width()
                && !inputs.contains(&id)
            {
                copies.origins.push(id.into());
            }
        }
        copies
    }

    fn add_shadow(&mut self, var: Var) -> Var {
        match var {
            Var::Signal(signal) => {
                let Signal { name, scope, ty, span, dimensions, .. } = self.design.signals[signal].clone();
                let shadow = self.design.add_hidden(format!("{name}_floats"), scope, ty, span);
                self.design.signals[shadow].dimensions = dimensions;
                shadow.into()
            }
            Var::Local(local) => {
                let local = self.design.locals[local].clone();
                self.design.locals.push(Local { name: format!("{}_floats", local.name), ..local }).into()
            }
        }
    }

    /// Answers the probes, and then leaves of each marked value only the value.
    pub(super) fn erase_unknowns(&mut self, shadows: &Shadows) {
        let mut futile = Vec::new();
        self.rewrite_exprs(&mut |expr| {
            if let Some((value, span)) = unknown::as_probe(expr) {
                let mask = shadows.mask(value);
                futile.extend(span.filter(|_| mask.is_none()));
                *expr = mask.unwrap_or_else(|| Expr::zero(expr.ty));
            } else if let Some((op, sides)) = unknown::as_exact(expr) {
                *expr = shadows.compare(op, sides);
            }
        });
        futile.into_iter().for_each(|span| self.never_unknown(span, 'z'));
        self.rewrite_exprs(&mut unknown::unmark);
    }
}
