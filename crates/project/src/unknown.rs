//! Explains a module that nothing defines.

use std::path::Path;

use v2rs_diagnostics::{Code, Diagnostic, did_you_mean};
use v2rs_elaborate::MissingModule;
use v2rs_syntax::UnitId;

use crate::context::Context;
use crate::inventory::Origin;
use crate::modules::{Modules, defined_names};
use crate::plan::{Plan, VERILOG};
use crate::{ip, paths};

pub fn report(missing: &MissingModule, modules: &Modules, plan: &Plan, context: &mut Context) {
    let name = &missing.name;
    let mut error =
        Diagnostic::new(Code::UnknownModule, missing.span, format!("no source defines the module `{name}`"));
    let help = other_language(name, plan)
        .or_else(|| ip::unsupported(name, plan, context))
        .or_else(|| file_named_after(name, plan))
        .or_else(|| did_you_mean(name, modules.names()));
    error.help.push(
        help.unwrap_or_else(|| "add its file to the sources; if it is vendor IP, add its `.xci` or wrapper".into()),
    );
    let offer = match system_around(context.sources.file(missing.span.file).path(), modules) {
        Some(system) => format!("`--stub {system}` goes on without the system that it is part of"),
        None => format!("`--stub {name}` goes on without it"),
    };
    context.report(error.with_help(format!("{offer}; its outputs then read 0")));
}

/// Quartus's Platform Designer writes the parts of a system `X` to `X/synthesis/submodules`.
fn system_around<'a>(file: &'a Path, modules: &Modules) -> Option<&'a str> {
    let parts = file.parent().filter(|folder| folder.ends_with("synthesis/submodules"))?;
    let system = parts.parent()?.parent()?.file_name()?.to_str()?;
    modules.names().any(|name| name == system).then_some(system)
}

/// A help line, if the module is written in VHDL or drawn.
pub fn other_language(name: &str, plan: &Plan) -> Option<String> {
    let entity = name.to_lowercase();
    plan.inventory.with_extension(&["vhd", "vhdl", "bdf", "bd", "sch", "qsys", "tdf"]).find_map(|entry| {
        let (is_named, path) = (paths::stem(&entry.path).eq_ignore_ascii_case(name), entry.path.display());
        if paths::extension(&entry.path).starts_with("vhd") {
            let text = paths::read_text(&entry.path).ok()?.to_lowercase();
            let words: Vec<&str> = text.split_whitespace().collect();
            let declares = words.windows(3).any(|words| words == ["entity", &entity, "is"]);
            declares.then(|| {
                format!("it is VHDL, in {path}; v2rs reads only Verilog, so add a Verilog module of this name")
            })
        } else {
            is_named.then(|| {
                format!("it is a schematic or block design, {path}; have the vendor's tool write it as Verilog")
            })
        }
    })
}

/// A help line, if a file was left out or should have defined the module.
fn file_named_after(name: &str, plan: &Plan) -> Option<String> {
    let mut files = plan.inventory.with_extension(&VERILOG);
    let path = &files.find(|entry| paths::stem(&entry.path).eq_ignore_ascii_case(name))?.path;
    let is_read = plan.verilog.iter().any(|entry| entry.path == *path);
    let text = paths::read_text(path).ok()?;
    if !is_read && defined_names(&text).any(|defined| defined == name) {
        return Some(format!("{} defines it; add that file, or name the folder", path.display()));
    }
    let other = did_you_mean(name, defined_names(&text)).unwrap_or_else(|| "look at its `module` line".into());
    Some(format!("{} does not define it; {other}", path.display()))
}

/// Reports the first problem of each file in which no module was found.
pub fn report_unreadable(modules: &Modules, context: &mut Context) {
    let outlined = |unit: &UnitId| modules.library.outlines().iter().any(|outline| outline.unit == *unit);
    for unit in modules.units().filter(|unit| !outlined(unit)) {
        context.diagnostics.extend(modules.library.problems(unit).into_iter().next());
    }
}

/// Whether the user has written the module, though not among the sources. A guess must not stand in for it.
pub fn is_users_own(name: &str, plan: &Plan) -> bool {
    plan.inventory.with_extension(&VERILOG).filter(|entry| entry.origin == Origin::Beside).any(|entry| {
        let text = || paths::read_text(&entry.path).unwrap_or_default();
        paths::stem(&entry.path) == name
            && text().contains("always")
            && defined_names(&text()).any(|defined| defined == name)
    })
}
