//! How a z gets into and out of a routine: an argument that has a shadow gets a second one for it.

use std::collections::BTreeSet;

use v2rs_diagnostics::Code;
use v2rs_ir::{Expr, ExprKind, LocalId, RoutineId, Stmt, StmtKind, Table, Var};

use super::floating::Shadows;
use crate::elaborator::{Elaborator, bodies};

/// Takes a call's routine and arguments, and its results if it is a statement.
type Visit<'f> = dyn FnMut(RoutineId, &mut Vec<Expr>, Option<&mut Vec<LocalId>>) + 'f;

/// The calls that are statements of a list, or of the lists inside it.
fn visit_nested(list: &mut [Stmt], visit: &mut Visit<'_>) {
    for stmt in list {
        stmt.bodies_mut(|body| visit_nested(body, visit));
        if let StmtKind::Call { routine, arguments, results } = &mut stmt.kind {
            visit(*routine, arguments, Some(results));
        }
    }
}

fn shadow_of(local: LocalId, shadows: &Shadows) -> Option<LocalId> {
    if let Var::Local(shadow) = shadows.of(local)? { Some(shadow) } else { None }
}

impl Elaborator<'_> {
    /// Visits every call once, those in the arguments of another first.
    fn visit_calls(&mut self, visit: &mut Visit<'_>) {
        self.rewrite_exprs(&mut |expr| match &mut expr.kind {
            ExprKind::Call(routine, arguments) => visit(*routine, arguments, None),
            ExprKind::Sequence(body, _) => visit_nested(body, visit),
            _ => {}
        });
        bodies(&mut self.design).for_each(|body| visit_nested(body, visit));
    }

    /// The inputs and the outputs of each routine.
    fn formals_of_routines(&self) -> Table<RoutineId, (Vec<LocalId>, Vec<LocalId>)> {
        self.design.routines.map(|routine| (routine.inputs.clone(), routine.outputs.clone()))
    }

    /// Gives each variable that a call sets, and its value.
    pub(super) fn copies_of_calls(&mut self, copy: &mut dyn FnMut(Var, &Expr)) {
        let (formals, mut returned) = (self.formals_of_routines(), Vec::new());
        self.visit_calls(&mut |routine, arguments, results| {
            let (inputs, outputs) = &formals[routine];
            inputs.iter().zip(arguments).for_each(|(&input, argument)| copy(input.into(), argument));
            returned.extend(results.into_iter().flatten().map(|result| *result).zip(outputs.iter().copied()));
        });
        returned.into_iter().for_each(|(result, output)| copy(result.into(), &self.design.read(output)));
    }

    pub(super) fn pass_shadows(&mut self, shadows: &Shadows) {
        let formals = self.formals_of_routines();
        let returned =
            formals.map(|(_, outputs)| outputs.iter().map(|&output| shadow_of(output, shadows)).collect::<Vec<_>>());
        let mut locals = self.design.locals.clone();
        self.visit_calls(&mut |routine, arguments, results| {
            let shadowed =
                formals[routine].0.iter().zip(&*arguments).filter(|(input, _)| shadows.of(**input).is_some());
            arguments.extend(shadowed.map(|(_, argument)| shadows.mask_or_zero(argument)).collect::<Vec<_>>());
            let Some(results) = results else { return };
            for (position, shadow) in returned[routine].iter().enumerate() {
                if let Some(shadow) = *shadow {
                    // A call that has no use for the mask still needs a place for it.
                    results.push(
                        shadow_of(results[position], shadows).unwrap_or_else(|| locals.push(locals[shadow].clone())),
                    );
                }
            }
        });
        self.design.locals = locals;
        for routine in self.design.routines.values_mut() {
            for list in [&mut routine.inputs, &mut routine.outputs] {
                list.extend(list.iter().filter_map(|&local| shadow_of(local, shadows)).collect::<Vec<_>>());
            }
        }
    }

    /// Warns of functions that can return z. A call is an expression, and only variables have shadows.
    pub(super) fn report_floating_results(&mut self, floating: &BTreeSet<Var>) {
        let mut functions = BTreeSet::new();
        self.rewrite_exprs(&mut |expr| match &expr.kind {
            ExprKind::Call(routine, _) => _ = functions.insert(*routine),
            ExprKind::Sequence(body, _) => functions.extend(body.iter().filter_map(|stmt| match stmt.kind {
                StmtKind::Call { routine, .. } => Some(routine),
                _ => None,
            })),
            _ => {}
        });
        for function in functions {
            let routine = &self.design.routines[function];
            if routine.outputs.first().is_some_and(|&result| floating.contains(&result.into())) {
                let message = format!("`{}` can return z, which its callers get as 0", routine.name);
                self.advise(
                    Code::UnknownValue,
                    routine.span,
                    message,
                    "to let go of a bus, write `enable ? value : 'bz` where it is driven",
                );
            }
        }
    }
}
