//! Chooses the top module.

use std::collections::{BTreeSet, HashSet};

use v2rs_diagnostics::{Code, Diagnostic, did_you_mean};
use v2rs_syntax::{Outline, OutlineKind};

use crate::constraints::Facts;
use crate::context::{Context, best_by, listed};
use crate::modules::Modules;
use crate::plan::Plan;
use crate::{Goal, paths, unknown};

const FLAG: &str = "`--top NAME`, or `top` in a testbench file, names the top module";

/// The top, then any other modules that run beside it.
pub fn choose(modules: &mut Modules, plan: &Plan, facts: &Facts, context: &mut Context) -> Option<Vec<String>> {
    let mut exists = |name: &str, context: &mut Context| {
        modules.find(name, context.sources).is_some() || modules.search(name, plan, context)
    };
    if let Some(name) = &context.request.top {
        return if exists(name, context) { Some(vec![name.clone()]) } else { absent(name, modules, plan, context) };
    }
    if let Some(project) = &plan.project {
        let (manifest, file) = (&project.manifest, paths::name(&project.path));
        let testbench = manifest.testbench.iter().filter(|_| context.request.goal == Goal::Simulate);
        if let Some(name) = testbench.chain(&manifest.top).find(|name| exists(name, context)) {
            let outline = modules.outline(modules.find(name, context.sources)?);
            if context.request.goal == Goal::Simulate || !outline.ports.is_empty() {
                let note = Diagnostic::unplaced(Code::Chosen, format!("the top module is `{name}`, as {file} says"));
                context.report(note.with_help(FLAG));
                return Some(vec![name.clone()]);
            }
        } else if let Some(name) = &manifest.top {
            if unknown::other_language(name, plan).is_some() {
                return absent(name, modules, plan, context);
            }
            context.report(Diagnostic::unplaced(
                Code::ProjectFile,
                format!("{file} names the top `{name}`, which no file defines"),
            ));
        }
    }
    by_rule(modules, facts, context)
}

fn absent<T>(name: &str, modules: &Modules, plan: &Plan, context: &mut Context) -> Option<T> {
    let mut error = Diagnostic::unplaced(Code::Top, format!("no Verilog source defines the top module `{name}`"));
    let names: BTreeSet<&str> = modules.names().collect();
    error.help.extend(unknown::other_language(name, plan).or_else(|| did_you_mean(name, names.iter().copied())));
    error.help.extend((!names.is_empty()).then(|| format!("the modules are {}", listed(names))));
    unknown::report_unreadable(modules, context);
    context.fail(error)
}

fn by_rule(modules: &Modules, facts: &Facts, context: &mut Context) -> Option<Vec<String>> {
    let mut all: Vec<usize> = modules.names().filter_map(|name| modules.find(name, context.sources)).collect();
    all.sort_unstable();
    let all: Vec<&Outline> = all
        .into_iter()
        .map(|index| modules.outline(index))
        .filter(|outline| outline.kind == OutlineKind::Module)
        .collect();
    let (benches, designs): (Vec<&Outline>, Vec<&Outline>) = all.iter().partition(|outline| is_testbench(outline));
    let mut benches = unused_by(&benches, &all);
    benches.retain(|bench| !bench.is_empty);
    // A module that only testbenches use is still the top of a design.
    let designs = unused_by(&designs, &designs);
    let simulate = context.request.goal == Goal::Simulate;
    let below = |outline: &Outline| modules.closure(std::slice::from_ref(&outline.name), context.sources).outlines;
    let rank = |outline: &&Outline| {
        let is_named_top = ["top", "main", "tb", "testbench"].contains(&outline.name.to_lowercase().as_str());
        let (placed, has_syncs) = (facts.placed(&outline.ports), has_syncs(outline));
        (placed > 0 && has_syncs, placed, has_syncs, below(outline).len(), is_named_top)
    };
    let (best_benches, best_designs) = (best_by(benches.clone(), rank), best_by(designs.clone(), rank));
    // Testbenches of equal rank for parts of a design give no reason to prefer one of them to the whole.
    let are_for_parts = matches!(best_designs[..], [design] if best_benches.iter().all(|bench| {
        !bench.uses.is_empty() && below(bench).iter().all(|&index| modules.outline(index).name != design.name)
    }));
    let is_tie = best_benches.iter().any(|bench| bench.unit != best_benches[0].unit);
    let (best, candidates) = match (simulate && !benches.is_empty(), designs.is_empty()) {
        (true, _) if is_tie && are_for_parts => (best_designs, [designs, benches].concat()),
        (true, _) => (best_benches, benches),
        (_, false) => (best_designs, designs),
        _ if !unused_by(&all, &all).is_empty() => (best_by(unused_by(&all, &all), rank), unused_by(&all, &all)),
        _ => return no_candidate(&all, modules, context),
    };
    settle(&best, &candidates, context)
}

/// Takes the first of the best candidates and says so, unless another is as good and cannot run beside it.
fn settle(best: &[&Outline], candidates: &[&Outline], context: &mut Context) -> Option<Vec<String>> {
    let simulate = context.request.goal == Goal::Simulate;
    let top = best[0];
    let runs_beside =
        |other: &Outline| simulate && top.ports.is_empty() && other.ports.is_empty() && other.unit == top.unit;
    if !best[1..].iter().all(|other| runs_beside(other)) {
        let message = format!("the top module could be any of {}", listed(best.iter().map(|outline| &outline.name)));
        return context.fail(Diagnostic::unplaced(Code::Top, message).with_help(FLAG));
    }
    let others = candidates.iter().filter(|other| other.name != top.name);
    let (beside, others): (Vec<&Outline>, Vec<&Outline>) = others.partition(|other| runs_beside(other));
    if !others.is_empty() {
        let message =
            format!("the top module is `{}`, not {}", top.name, listed(others.iter().map(|other| &other.name)));
        context.report(Diagnostic::unplaced(Code::Chosen, message).with_help(FLAG));
    }
    Some(std::iter::once(top).chain(beside).map(|outline| outline.name.clone()).collect())
}

fn no_candidate<T>(all: &[&Outline], modules: &Modules, context: &mut Context) -> Option<T> {
    if !all.is_empty() {
        let message =
            format!("the modules {} all instantiate each other", listed(all.iter().map(|outline| &outline.name)));
        return context.fail(Diagnostic::unplaced(Code::Top, message).with_help(FLAG));
    }
    modules.library.parse_all(context.diagnostics);
    if context.diagnostics.has_errors() {
        return None;
    }
    let sources = listed(context.request.paths.iter().map(|path| path.to_string_lossy()));
    let error = Diagnostic::unplaced(Code::Top, format!("there is no Verilog module in {sources}"));
    context.fail(error.with_help("v2rs reads `.v` and `.sv` files, not VHDL or schematics"))
}

fn unused_by<'a>(outlines: &[&'a Outline], users: &[&Outline]) -> Vec<&'a Outline> {
    let used: HashSet<&String> =
        users.iter().flat_map(|user| user.uses.iter().filter(|name| **name != user.name)).collect();
    outlines.iter().copied().filter(|outline| !used.contains(&outline.name)).collect()
}

/// It has no ports, or it is named as a testbench and instantiates something.
fn is_testbench(outline: &Outline) -> bool {
    let name = outline.name.to_lowercase();
    outline.ports.is_empty()
        || (!outline.uses.is_empty() && name.split('_').any(|word| word == "tb" || word == "testbench"))
}

fn has_syncs(outline: &Outline) -> bool {
    names_syncs(outline.ports.iter().map(String::as_str))
}

/// Whether both syncs are among some names, or Tiny Tapeout's outputs.
pub fn names_syncs<'a>(names: impl Iterator<Item = &'a str> + Clone) -> bool {
    let has = |[long, short]: [&str; 2]| {
        let mut names = names.clone().map(str::to_lowercase);
        names.any(|name| name.replace('_', "").contains(long) || name.split('_').any(|word| word == short))
    };
    (has(["hsync", "hs"]) && has(["vsync", "vs"])) || names.clone().any(|name| name == "uo_out")
}
