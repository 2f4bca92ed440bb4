//! Decides where each local variable is declared.

use std::collections::BTreeMap;

use v2rs_ir::{Access, LocalId, Stmt, StmtKind, Var};

#[derive(Default)]
pub(crate) struct Usage {
    pub writes: usize,
    /// The first write can be a `let`: it sets all bits, and no use lies outside its block.
    pub declared_by_first_write: bool,
    /// The block of that write has ended.
    out_of_scope: bool,
}

/// How a body uses its locals. `results` are read after it.
pub(crate) fn usage(body: &[Stmt], results: &[LocalId]) -> BTreeMap<LocalId, Usage> {
    let mut locals = BTreeMap::new();
    list(body, &mut locals, true);
    results.iter().for_each(|&local| touch(Access::Read(local.into()), &mut locals));
    locals
}

fn touch(access: Access, locals: &mut BTreeMap<LocalId, Usage>) {
    if let Access::Read(Var::Local(local)) | Access::Write(Var::Local(local)) = access {
        let usage = locals.entry(local).or_default();
        usage.writes += usize::from(matches!(access, Access::Write(_)));
        usage.declared_by_first_write &= !usage.out_of_scope;
    }
}

fn list(body: &[Stmt], locals: &mut BTreeMap<LocalId, Usage>, outermost: bool) {
    let mut declared = Vec::new();
    for stmt in body {
        let mut nested = false;
        stmt.bodies(|_| nested = true);
        if let StmtKind::Assign(place, _) = &stmt.kind
            && let (Var::Local(local), true) = (place.var, place.is_whole())
        {
            stmt.exprs(|expr| expr.accesses(&mut |access| touch(access, locals)));
            locals.entry(local).or_insert_with(|| {
                declared.push(local);
                Usage { declared_by_first_write: true, ..Usage::default() }
            });
            touch(Access::Write(place.var), locals);
        } else if nested {
            stmt.exprs(|expr| expr.accesses(&mut |access| touch(access, locals)));
            stmt.bodies(|body| list(body, locals, false));
        } else {
            stmt.accesses(&mut |access| touch(access, locals));
        }
    }
    for local in declared.into_iter().filter(|_| !outermost) {
        locals.entry(local).or_default().out_of_scope = true;
    }
}
