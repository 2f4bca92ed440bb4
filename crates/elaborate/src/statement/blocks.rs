//! Blocks, and the ways to end one early.

use std::collections::HashSet;

use v2rs_diagnostics::{Code, Span};
use v2rs_ir::{LabelId, Stmt, StmtKind};
use v2rs_syntax::ast;

use crate::elaborator::{Elaborator, bodies};
use crate::expression::Entity;
use crate::report::Result;

impl<'a> Elaborator<'a> {
    pub(super) fn block(&mut self, body: &'a [ast::Stmt], parallel: bool, span: Span, out: &mut Vec<Stmt>) {
        if !parallel {
            return body.iter().for_each(|stmt| self.statement(stmt, out));
        }
        let outer = (std::mem::take(&mut self.flow.blocks), std::mem::take(&mut self.flow.loops));
        let branches: Vec<_> = body.iter().map(|branch| self.statements([branch])).collect();
        (self.flow.blocks, self.flow.loops) = outer;
        if !branches.is_empty() {
            out.push(Stmt::new(StmtKind::Fork(branches), span));
        }
    }

    /// The body of the current frame, which is a block or a routine.
    pub(super) fn framed_block(&mut self, body: &'a [ast::Stmt], parallel: bool, span: Span, out: &mut Vec<Stmt>) {
        self.initialize_locals(out);
        let Some(label) = self.here().label else { return self.block(body, parallel, span, out) };
        let mut inner = Vec::new();
        self.flow.blocks.push(label);
        self.block(body, parallel, span, &mut inner);
        self.flow.blocks.pop();
        Stmt::drop_final_leave(&mut inner, label);
        out.push(Stmt::new(StmtKind::Block(label, inner), span));
    }

    pub(super) fn disable(&mut self, block: &'a ast::Expr, span: Span) -> Result<Stmt> {
        let frame = match self.path(block)? {
            Entity::Scope(frame) => Some(frame),
            Entity::Routine(routine) => self.frame_of(routine),
            _ => None,
        };
        match frame.and_then(|frame| self.frames[frame].label) {
            Some(label) => Ok(self.end_block(label, span)),
            None => {
                self.error(Code::Type, block.span, format!("{} is not a named block or a task", self.quote(block.span)))
            }
        }
    }

    pub(super) fn end_block(&self, label: LabelId, span: Span) -> Stmt {
        Stmt::new(
            if self.flow.blocks.contains(&label) { StmtKind::Leave(label) } else { StmtKind::Disable(label) },
            span,
        )
    }

    /// Every named block and routine is a `Block`, since any process may disable it. This unwraps those that none does.
    pub fn drop_unused_blocks(&mut self) {
        let mut used = HashSet::new();
        for stmt in bodies(&mut self.design).flatten() {
            stmt.walk(&mut |inner| {
                if let StmtKind::Leave(label) | StmtKind::Disable(label) = inner.kind {
                    used.insert(label);
                }
            });
        }
        let mut flatten = |list: &mut Vec<Stmt>| {
            if list.iter().any(|stmt| matches!(stmt.kind, StmtKind::Block(..))) {
                for stmt in std::mem::take(list) {
                    match stmt.kind {
                        StmtKind::Block(label, mut inner) if !used.contains(&label) => list.append(&mut inner),
                        _ => list.push(stmt),
                    }
                }
            }
        };
        bodies(&mut self.design).for_each(|body| Stmt::rewrite_lists(body, &mut flatten));
    }
}
