//! Applying each `defparam` as soon as its target exists.

use v2rs_diagnostics::{Code, Diagnostic, Severity};
use v2rs_syntax::ast::{self, ExprKind};

use crate::elaborator::Elaborator;
use crate::names::{FrameId, Meaning, State, SymbolId, Upward};

#[derive(Clone, Copy)]
pub(super) struct Defparam<'a> {
    pub frame: FrameId,
    pub target: &'a ast::Expr,
    pub value: &'a ast::Expr,
}

impl<'a> Elaborator<'a> {
    /// Applies those whose scopes exist by now.
    pub(super) fn apply_defparams(&mut self) {
        let mut defparams = std::mem::take(&mut self.hierarchy.defparams);
        defparams.retain(|&defparam| self.within(defparam.frame, |this| this.apply_defparam(defparam)).is_none());
        self.hierarchy.defparams = defparams;
    }

    /// `None` if it has to wait for a later round.
    fn apply_defparam(&mut self, Defparam { frame, target, value }: Defparam<'a>) -> Option<()> {
        let found = match &target.kind {
            ExprKind::Member(scope, name) => self.built_scope(scope).map(|scope| self.open_parameter(scope, name))?,
            ExprKind::Name(name) => {
                let owner = self.symbols[self.find(name, |_| true)?].frame;
                self.open_parameter(owner, &ast::Ident { name: name.clone(), span: target.span })
            }
            _ => return None,
        };
        match found {
            Ok(symbol) if matches!(self.symbols[symbol].state, State::Pending) => {
                *self.symbols[symbol].source.as_parameter()?.1 = Some((value, frame))
            }
            Ok(_) => self.report(
                Code::Unsupported,
                target.span,
                "this `defparam` changes a parameter that has already shaped the hierarchy",
            ),
            Err(diagnostic) => {
                let message = format!("{}, so this `defparam` is ignored", diagnostic.message);
                self.diagnostics.push(Diagnostic {
                    code: Code::Ignored,
                    severity: Severity::Warning,
                    message,
                    ..*diagnostic
                });
            }
        }
        Some(())
    }

    /// The scope that a path names, without a message if a later round has yet to make it.
    fn built_scope(&mut self, path: &'a ast::Expr) -> Option<FrameId> {
        match &path.kind {
            ExprKind::Index(array, index) => {
                let State::Done(Meaning::Scopes(frames)) =
                    self.built_symbol(array).map(|symbol| &self.symbols[symbol].state)?
                else {
                    return None;
                };
                frames.clone().get(&self.integer(index).ok()?).copied()
            }
            ExprKind::Name(name) => match self.find_upwards(name)? {
                Upward::Instance(frame) => Some(frame),
                Upward::Symbol(symbol) => self.frame_of(symbol),
            },
            _ => self.built_symbol(path).and_then(|symbol| self.frame_of(symbol)),
        }
    }

    fn built_symbol(&mut self, path: &'a ast::Expr) -> Option<SymbolId> {
        match &path.kind {
            ExprKind::Name(name) => match self.find_upwards(name)? {
                Upward::Symbol(symbol) => Some(symbol),
                Upward::Instance(_) => None,
            },
            ExprKind::Member(scope, name) => {
                self.built_scope(scope).and_then(|scope| self.frames[scope].names.get(name.name.as_str()).copied())
            }
            _ => None,
        }
    }

    /// Reports those that never found a target. Looking the name up gives the message, or none if the
    /// name goes into an instance of a missing module.
    pub(super) fn report_stray_defparams(&mut self) {
        for Defparam { frame, target, .. } in std::mem::take(&mut self.hierarchy.defparams) {
            if self.within(frame, |this| this.entity(target)).is_ok() {
                self.report(Code::Connection, target.span, format!("{} is not a parameter", self.quote(target.span)));
            }
        }
    }
}
