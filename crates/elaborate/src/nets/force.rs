//! `force` and `release`, and the procedural `assign` and `deassign`.
//!
//! Each run of bits that such statements touch gets a hidden *owner*: the number of the statement
//! that holds it, or zero. A net chooses between its drivers and the owner's value. A variable is
//! written again with the owner's value after each other write, and when that value changes.

use std::collections::{BTreeMap, HashMap};

use v2rs_diagnostics::{Code, Span};
use v2rs_ir::{
    Access, BinaryOp, Direction, Edge, Event, Expr, LabelId, ProcessKind, Signal, SignalId, SignalKind, Stmt, StmtKind,
    Type, Var,
};
use v2rs_syntax::ast;

use super::{Origin, Word, segments};
use crate::elaborator::{Elaborator, bodies};
use crate::expression::{Part, Writer, split};
use crate::report::Result;

/// One part of the target of one statement.
pub(super) struct Site {
    /// Names the empty block that stands for the statement until `apply_forces`.
    label: LabelId,
    word: Word,
    start: u32,
    end: u32,
    /// `None` for a release.
    value: Option<Expr>,
    /// A `force` or `release`, not an `assign` or `deassign`.
    strong: bool,
    span: Span,
}

impl Site {
    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        self.value.iter_mut()
    }
}

/// A value, and when it holds.
struct Hold {
    condition: Expr,
    value: Expr,
}

/// The statements that `apply_forces` puts into the user's code.
#[derive(Default)]
struct Patches {
    by_label: HashMap<LabelId, Vec<Stmt>>,
    after_write: HashMap<Var, Vec<Stmt>>,
    watchers: Vec<(SignalId, Vec<Stmt>, Span)>,
}

/// The same statement with `<=` for each `=`.
fn deferred(stmt: &Stmt) -> Stmt {
    let mut copy = stmt.clone();
    copy.bodies_mut(|body| *body = body.iter().map(deferred).collect());
    match copy.kind {
        StmtKind::Assign(target, value) => Stmt::new(StmtKind::NonBlocking { target, value, delay: None }, copy.span),
        _ => copy,
    }
}

impl Patches {
    fn apply(&self, list: &mut Vec<Stmt>) {
        for stmt in std::mem::take(list) {
            let again = |var| self.after_write.get(var).into_iter().flatten();
            let added: Vec<_> = match &stmt.kind {
                StmtKind::Block(label, _) => self.by_label.get(label).cloned().unwrap_or_default(),
                StmtKind::Assign(target, _) => again(&target.var).cloned().collect(),
                StmtKind::NonBlocking { target, delay: None, .. } => again(&target.var).map(deferred).collect(),
                _ => Vec::new(),
            };
            list.push(stmt);
            list.extend(added);
        }
    }
}

impl<'a> Elaborator<'a> {
    pub fn force(
        &mut self,
        target: &'a ast::Expr,
        value: Option<&'a ast::Expr>,
        strong: bool,
        span: Span,
    ) -> Result<Stmt> {
        let target = self.target(target, Writer::Force)?;
        let mut values = match value {
            Some(value) => self.words(value, &target.ty)?,
            None => Vec::new(),
        };
        let mut reads = Vec::new();
        values.iter().for_each(|value| {
            value.accesses(&mut |access| reads.extend(if let Access::Read(var) = access { Some(var) } else { None }))
        });
        self.each(reads, |this, var| this.require_static(var, span, "be followed after its block ends"))?;
        if values.len() == 1 {
            values = split(values.remove(0), &target.parts).unwrap_or_else(|value| Part::slices(&value, &target.parts));
        }
        let label = self.design.labels.push("force".to_owned());
        let mut values = values.into_iter();
        for part in &target.parts {
            let value = values.next();
            if let Some((word, start)) = part.place.as_ref().and_then(Word::of) {
                self.nets.forces.push(Site { label, word, start, end: start + part.ty.width(), value, strong, span });
            }
        }
        Ok(Stmt::new(StmtKind::Block(label, Vec::new()), span))
    }

    pub(super) fn apply_forces(&mut self) {
        let mut by_word: BTreeMap<Word, Vec<Site>> = BTreeMap::new();
        std::mem::take(&mut self.nets.forces)
            .into_iter()
            .for_each(|site| by_word.entry(site.word).or_default().push(site));
        if by_word.is_empty() {
            return;
        }
        let mut patches = Patches::default();
        for (word, sites) in by_word {
            if self.design.ports.iter().any(|port| port.signal == word.signal && port.direction == Direction::Input) {
                self.report(Code::Unsupported, sites[0].span, "forcing an input of the top module is not supported");
            } else {
                self.force_word(word, &sites, &mut patches);
            }
        }
        bodies(&mut self.design).for_each(|body| Stmt::rewrite_lists(body, &mut |list| patches.apply(list)));
        for (signal, body, span) in patches.watchers {
            self.add_synthetic(self.design.signals[signal].scope, ProcessKind::Always, body, span);
        }
    }

    fn force_word(&mut self, word: Word, sites: &[Site], patches: &mut Patches) {
        let signal = &self.design.signals[word.signal];
        let (width, is_net) = (signal.ty.width(), signal.kind == SignalKind::Net);
        let driven = (is_net || self.nets.drivers.contains_key(&word)).then(|| self.take_drivers(word));
        for (start, end) in segments(width, sites.iter().map(|site| (site.start, site.end))) {
            let covering: Vec<_> = sites.iter().filter(|site| site.start <= start && end <= site.end).collect();
            // The weak ones come first, so that a force overrides them.
            let holds: Vec<_> = [false, true]
                .into_iter()
                .flat_map(|strong| self.holds_of(&covering, strong, start, end, patches))
                .collect();
            match &driven {
                Some(driven) => {
                    let free = driven.clone().slice(start, end - start);
                    let value = holds
                        .into_iter()
                        .fold(free, |otherwise, hold| Expr::mux(hold.condition, hold.value, otherwise));
                    self.add_own_driver(word, start, value, Origin::Assign);
                }
                None if holds.is_empty() => {}
                None => self.hold_variable(word, start, holds, &covering, patches),
            }
        }
    }

    /// Moves the drivers of a word to a hidden net, and gives that net's value.
    fn take_drivers(&mut self, word: Word) -> Expr {
        let Signal { name, scope, ty, span, .. } = self.design.signals[word.signal].clone();
        let driven = self.design.add_hidden(format!("{name}_driven"), scope, ty, span);
        let drivers = self.nets.drivers.remove(&word).unwrap_or_default();
        self.nets.drivers.insert(Word::whole(driven), drivers);
        if let Some(kind) = self.nets.wired.remove(&word.signal) {
            self.nets.wired.insert(driven, kind);
        }
        self.design.read(driven)
    }

    /// Gives the statements of one strength on a run of bits their owner.
    fn holds_of(&mut self, covering: &[&Site], strong: bool, start: u32, end: u32, patches: &mut Patches) -> Vec<Hold> {
        let sites: Vec<_> = covering.iter().filter(|site| site.strong == strong).collect();
        let Some(first) = sites.first() else { return Vec::new() };
        let signal = &self.design.signals[first.word.signal];
        let owner = self.design.add_hidden(format!("{}_owner", signal.name), signal.scope, Type::Bits(32), first.span);
        let mut holds = Vec::new();
        for (number, site) in (1..).zip(sites) {
            let number = Expr::number(if site.value.is_some() { number } else { 0 }, 32);
            patches.by_label.entry(site.label).or_default().push(Stmt::assign(owner, number.clone(), site.span));
            let condition = Expr::binary(BinaryOp::Eq, self.design.read(owner), number);
            holds.extend(
                site.value.clone().map(|value| Hold { condition, value: value.slice(start - site.start, end - start) }),
            );
        }
        holds
    }

    fn hold_variable(&mut self, word: Word, start: u32, holds: Vec<Hold>, covering: &[&Site], patches: &mut Patches) {
        let span = covering[0].span;
        let watched = holds.iter().map(|hold| hold.value.clone()).filter(|value| value.as_const().is_none());
        let events = watched.chain([word.read(&self.design)]).map(|value| Event::Value(Edge::Change, value)).collect();
        let restore = holds.into_iter().fold(Vec::new(), |otherwise, Hold { condition, value }| {
            let write = StmtKind::Assign(word.place(start, value.width(), &self.design), value);
            vec![Stmt::new(StmtKind::If { condition, then: vec![Stmt::new(write, span)], otherwise }, span)]
        });
        covering.iter().for_each(|site| patches.by_label.entry(site.label).or_default().extend(restore.clone()));
        patches.after_write.entry(word.signal.into()).or_default().extend(restore.clone());
        patches.watchers.push((
            word.signal,
            std::iter::once(Stmt::new(StmtKind::Await(events), span)).chain(restore).collect(),
            span,
        ));
    }
}
