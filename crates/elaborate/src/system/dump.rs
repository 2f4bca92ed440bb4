//! The system tasks that take scopes.

use std::collections::HashSet;

use v2rs_diagnostics::Code;
use v2rs_ir::{Argument, Design, Function, ScopeId, ScopeKind, SignalId, SignalKind, SystemCall, Var};
use v2rs_syntax::ast;

use super::{Written, argument};
use crate::elaborator::Elaborator;
use crate::expression::{Entity, Operand, Reference};
use crate::names::FrameId;
use crate::report::Result;

/// What one `$dumpvars` names.
#[derive(Default)]
pub(crate) struct Dump {
    /// How many levels of instances; zero for all.
    levels: i64,
    scopes: HashSet<ScopeId>,
    signals: HashSet<SignalId>,
}

impl Dump {
    fn select(&self, design: &Design) -> Vec<SignalId> {
        // The levels that are left at each scope. A parent comes before its children.
        let mut left = design.scopes.map(|_| 0);
        for (id, scope) in design.scopes.iter() {
            let inherited = scope
                .parent
                .map_or(0, |parent| left[parent] - i64::from(matches!(scope.kind, ScopeKind::Instance { .. })));
            left[id] = match self.scopes.contains(&id) {
                true if self.levels > 0 => self.levels.max(inherited),
                true => i64::MAX,
                false => inherited,
            };
        }
        let shown =
            design.signals.iter().filter(|(_, signal)| signal.kind != SignalKind::Hidden && signal.length().is_none());
        shown.filter(|(id, signal)| left[signal.scope] > 0 || self.signals.contains(id)).map(|(id, _)| id).collect()
    }
}

impl<'a> Elaborator<'a> {
    pub(super) fn dump_vars(&mut self, call: Written<'a>) -> Result<SystemCall> {
        let mut dump = Dump::default();
        if let Some(Some(levels)) = call.arguments.first() {
            match self.path(levels)? {
                Entity::Scope(frame) => _ = dump.scopes.insert(self.frames[frame].scope),
                _ => dump.levels = self.integer(levels)?,
            }
        }
        self.each(call.arguments.iter().skip(1).flatten(), |this, name| this.add_to_dump(name, &mut dump))?;
        if call.arguments.len() <= 1 && dump.scopes.is_empty() {
            dump.scopes.insert(Design::top());
        }
        self.dumps.push(dump);
        Ok(self.system_call(Function::DumpVars, vec![argument(Operand::int(self.dumps.len() as i64 - 1))], call.span))
    }

    fn add_to_dump(&mut self, name: &'a ast::Expr, dump: &mut Dump) -> Result<()> {
        let frames: Vec<FrameId> = match self.path(name)? {
            Entity::Scope(frame) => vec![frame],
            Entity::Scopes(frames) => frames.values().copied().collect(),
            Entity::Routine(routine) => self.frame_of(routine).into_iter().collect(),
            entity => {
                let value = self.value_of(entity, name.span)?;
                let whole = value
                    .variable()
                    .filter(|variable| !variable.ty.is_array())
                    .map(|variable| Reference::of_variable(variable.clone()));
                match whole.and_then(|whole| whole.whole()) {
                    Some(Var::Signal(signal)) => _ = dump.signals.insert(signal),
                    _ => self.report(
                        Code::Ignored,
                        name.span,
                        "a dump holds only nets and static variables that are no arrays",
                    ),
                }
                Vec::new()
            }
        };
        dump.scopes.extend(frames.into_iter().map(|frame| self.frames[frame].scope));
        Ok(())
    }

    /// Runs once every signal exists.
    pub fn select_dumps(&mut self) {
        self.design.dumps = self.dumps.iter().map(|dump| dump.select(&self.design)).collect();
    }

    pub(super) fn print_timescale(&mut self, call: Written<'a>) -> Result<SystemCall> {
        let frame = match call.arguments.first() {
            Some(Some(name)) => match self.path(name)? {
                Entity::Scope(frame) => frame,
                _ => return self.error(Code::Type, name.span, format!("{} is not an instance", self.quote(name.span))),
            },
            _ => self.frame,
        };
        let frame = &self.frames[frame];
        let path = Argument::Text(self.design.scope_path(self.design.instance_of(frame.scope)).into());
        let [unit, precision] = [frame.unit.timescale.unit, frame.unit.timescale.precision]
            .map(|power| argument(Operand::int(power.into())));
        Ok(self.system_call(Function::PrintTimescale, vec![path, unit, precision], call.span))
    }
}
