//! Finds the memory files that a design reads when it runs.

use std::path::PathBuf;

use v2rs_diagnostics::SourceMap;
use v2rs_ir::{Argument, Design, ExprKind, Function, StmtKind, SystemCall};

use crate::constant::value_of;
use crate::inventory::Origin;
use crate::paths;
use crate::plan::{MEMORY, Plan};

/// The folders to search, and the files that are known to be read.
pub fn locate(design: &Design, plan: &Plan, sources: &SourceMap) -> (Vec<PathBuf>, Vec<PathBuf>) {
    let (mut folders, mut files, mut is_computed) = (plan.roots.clone(), Vec::new(), false);
    for call in reads(design) {
        let Some(name) = file_name(call, design) else {
            is_computed = true;
            continue;
        };
        let beside = paths::folder(sources.file(call.span.file).path());
        let bases = plan.roots.iter().map(PathBuf::as_path).chain([beside]);
        let direct = bases.filter_map(|base| plan.inventory.at(base, &name)).next();
        if let Some(file) = direct.or_else(|| plan.inventory.find(beside, &name)) {
            folders.push(paths::base_of(&file, &name));
            files.push(file);
        }
    }
    if is_computed {
        folders.extend(plan.verilog.iter().map(|entry| paths::folder(&entry.path).into()));
        let kinds = [&MEMORY[..], &["txt", "dat", "data", "bin"]].concat();
        let entries = plan.inventory.with_extension(&kinds).filter(|entry| entry.origin != Origin::Generated);
        folders.extend(entries.map(|entry| paths::folder(&entry.path).into()));
    }
    (paths::distinct(folders), files)
}

fn reads(design: &Design) -> Vec<&SystemCall> {
    let mut calls = Vec::new();
    let bodies = design
        .processes
        .iter()
        .map(|process| &process.body)
        .chain(design.routines.values().map(|routine| &routine.body));
    for statement in bodies.flatten() {
        statement.walk(&mut |statement| {
            if let StmtKind::System(call) = &statement.kind {
                calls.push(call);
            }
            statement.exprs(|value| collect(value, &mut calls));
        });
    }
    calls
        .retain(|call| matches!(call.function, Function::ReadMemory { .. } | Function::ReadImage | Function::FileOpen));
    calls
}

fn collect<'a>(value: &'a v2rs_ir::Expr, calls: &mut Vec<&'a SystemCall>) {
    if let ExprKind::System(call) = &value.kind {
        calls.push(call);
    }
    value.operands(|operand| collect(operand, calls));
}

fn file_name(call: &SystemCall, design: &Design) -> Option<String> {
    let bytes = match call.arguments.first()? {
        Argument::Text(text) => text.clone(),
        Argument::Value(value, _) => value_of(value, design)?.to_text(),
        Argument::Empty => return None,
    };
    // The backslashes of "C:\lab\rom.hex" were taken for escapes, and leave no separator.
    let name = String::from_utf8_lossy(&bytes).into_owned();
    (!name.contains(':') || name.contains(['/', '\\'])).then_some(name)
}
