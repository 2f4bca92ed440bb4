//! Copies each task that waits into its callers, so that a thread needs no stack.
//!
//! A small task with `<=` is copied too, so that those writes need no queue.

use std::collections::BTreeMap;

use v2rs_diagnostics::{Code, Diagnostic, Diagnostics, Span};
use v2rs_ir::{Access, Design, Expr, LocalId, RoutineId, Stmt, StmtKind, Var};

use crate::Summaries;
use crate::program::{Program, edit_each, expand_each, rename};

/// The most statements that copies of tasks may add to a design.
const MAX_INLINED_STATEMENTS: usize = 1_000_000;
/// The most that copies of tasks which do not wait may add.
const OPTIONAL_STATEMENTS: usize = 2_000;

pub(crate) fn inline(program: &mut Program, diagnostics: &mut Diagnostics) {
    let summaries = Summaries::new(&program.design);
    let allowance = if program.options.optimise() { OPTIONAL_STATEMENTS } else { 0 };
    let mut inliner =
        Inliner { design: &mut program.design, summaries: &summaries, allowance, diagnostics, statements: 0 };
    program.blocks.iter_mut().for_each(|block| inliner.list(&mut block.body));
    for routine in program.design.routines.ids().filter(|&routine| summaries.routine(routine).timed) {
        program.design.routines[routine].body.clear();
    }
}

fn size(body: &[Stmt]) -> usize {
    let mut count = 0;
    body.iter().for_each(|stmt| stmt.walk(&mut |_| count += 1));
    count
}

struct Inliner<'a> {
    design: &'a mut Design,
    summaries: &'a Summaries,
    /// The statements that copies of tasks which do not wait may still add.
    allowance: usize,
    diagnostics: &'a mut Diagnostics,
    statements: usize,
}

impl Inliner<'_> {
    fn list(&mut self, body: &mut Vec<Stmt>) {
        expand_each(body, |stmt, list| match stmt.kind {
            StmtKind::Call { routine, arguments, results } if self.chooses(routine) => {
                list.extend(self.call(routine, arguments, &results, stmt.span));
            }
            _ => {
                stmt.exprs(|expr| self.refuse_timed_function(expr, stmt.span));
                list.push(stmt);
            }
        });
    }

    /// Whether to copy a task into one more caller.
    fn chooses(&mut self, routine: RoutineId) -> bool {
        let effects = self.summaries.routine(routine);
        if effects.timed || effects.nonblocking.is_empty() || self.summaries.is_recursive(routine) {
            return effects.timed;
        }
        let left = self.allowance.checked_sub(size(&self.design.routines[routine].body));
        left.inspect(|&left| self.allowance = left).is_some()
    }

    fn refuse_timed_function(&mut self, expr: &Expr, span: Span) {
        expr.accesses(&mut |access| {
            if matches!(access, Access::Call(routine) if self.summaries.routine(routine).timed) {
                let message = "a function that waits, forks or disables a block outside itself is not supported";
                self.diagnostics.push(Diagnostic::new(Code::Unsupported, span, message));
            }
        });
    }

    fn call(&mut self, id: RoutineId, arguments: Vec<Expr>, results: &[LocalId], span: Span) -> Vec<Stmt> {
        let mut routine = self.design.routines[id].clone();
        if self.summaries.is_recursive(id) {
            let message = format!("task `{}` both waits and calls itself, which is not supported", routine.name);
            self.diagnostics.push(Diagnostic::new(Code::Unsupported, routine.span, message));
            return Vec::new();
        }
        if self.statements > MAX_INLINED_STATEMENTS {
            return Vec::new();
        }
        self.statements += size(&routine.body);
        if self.statements > MAX_INLINED_STATEMENTS {
            let message = format!("calls of tasks that wait exceed the limit of {MAX_INLINED_STATEMENTS} statements");
            self.diagnostics.push(Diagnostic::new(Code::Limit, span, message));
        }

        let mut copies: BTreeMap<LocalId, LocalId> = BTreeMap::new();
        let mut copy = |local: LocalId| {
            *copies.entry(local).or_insert_with(|| self.design.locals.push(self.design.locals[local].clone()))
        };
        rename(&mut routine.body, |var| if let Var::Local(local) = var { copy(local).into() } else { var });
        edit_each(&mut routine.body, |stmt| {
            if let StmtKind::Call { results, .. } = &mut stmt.kind {
                results.iter_mut().for_each(|local| *local = copy(*local));
            }
        });
        let inputs: Vec<_> = routine.inputs.iter().map(|&local| copy(local)).collect();
        let outputs: Vec<_> = routine.outputs.iter().map(|&local| copy(local)).collect();
        self.list(&mut routine.body);

        let fresh =
            copies.into_values().filter(|local| !inputs.contains(local) && self.design.locals[*local].length.is_none());
        let mut code: Vec<Stmt> =
            fresh.map(|local| Stmt::assign(local, Expr::zero(self.design.locals[local].ty), span)).collect();
        code.extend(inputs.iter().zip(arguments).map(|(&input, value)| Stmt::assign(input, value, span)));
        code.extend(routine.body);
        code.extend(
            results.iter().zip(outputs).map(|(&result, output)| Stmt::assign(result, self.design.read(output), span)),
        );
        code
    }
}
