//! A struct for each module instance. Instances whose code comes out the same share one.

use std::collections::{BTreeMap, HashMap, HashSet};

use v2rs_ir::{Design, ParameterId, Radix, RoutineId, ScopeId, ScopeKind, SignalId, SignalKind, Type};

use crate::code::Writer;
use crate::context::Context;
use crate::function::{Body, emit_block, emit_routine};
use crate::names::{Namer, comment_text};
use crate::types::{RustType, storage};

/// What one instance holds.
#[derive(Default)]
struct Members {
    signals: Vec<SignalId>,
    aliases: Vec<SignalId>,
    parameters: Vec<ParameterId>,
    blocks: Vec<usize>,
    routines: Vec<RoutineId>,
    /// Each child that has a struct, with that struct's name.
    children: Vec<(ScopeId, String)>,
}

/// Writes the structs, and gives the name of the top one.
pub(crate) fn emit(context: &Context, out: &mut Writer) -> String {
    let (design, hierarchy) = (context.design, &context.hierarchy);
    let mut instances: BTreeMap<ScopeId, Members> = BTreeMap::from([(Design::top(), Members::default())]);
    hierarchy.fields.keys().for_each(|&id| instances.entry(hierarchy.owner(id)).or_default().signals.push(id));
    hierarchy.routines.iter().for_each(|(&id, method)| instances.entry(method.home).or_default().routines.push(id));
    hierarchy
        .blocks
        .iter()
        .enumerate()
        .for_each(|(index, method)| instances.entry(method.home).or_default().blocks.push(index));
    for &id in hierarchy.constants.keys() {
        instances.entry(design.instance_of(design.parameters[id].scope)).or_default().parameters.push(id);
    }
    for &id in context.schedule.aliases.keys().filter(|_| context.schedule.readable) {
        instances.entry(hierarchy.owner(id)).or_default().aliases.push(id);
    }

    let mut namer = Namer::default();
    let top = namer.type_name(module_of(design, Design::top()).0);
    let (mut known, mut items) = (HashMap::new(), Vec::new());
    // Children come after their parents, so from the end each struct's fields have their types.
    while let Some((instance, mut members)) = instances.pop_last() {
        members.children.reverse();
        members.blocks.sort_by_key(|&block| context.schedule.blocks[block].span.start);
        let (module, definition) = module_of(design, instance);
        let text =
            (module, fields(context, instance, &members).finish(), methods(context, instance, &members).finish());
        let name = known.entry(text).or_insert_with_key(|(_, fields, methods)| {
            let name = if instance == Design::top() { top.clone() } else { namer.type_name(module) };
            let mut item = Writer::default();
            item.blank();
            context.comments.write(definition, &mut HashSet::new(), &mut item);
            context.source_line(definition, &mut item);
            item.block(format!("struct {name}"), |out| out.line(fields));
            item.blank();
            item.block(format!("impl {name}"), |out| out.line(methods));
            items.push(item);
            name
        });
        if let Some(parent) = design.scopes[instance].parent {
            instances.entry(design.instance_of(parent)).or_default().children.push((instance, name.clone()));
        }
    }
    items.iter().rev().for_each(|item| out.append(item));
    top
}

fn module_of(design: &Design, instance: ScopeId) -> (&str, v2rs_diagnostics::Span) {
    let scope = &design.scopes[instance];
    match &scope.kind {
        ScopeKind::Instance { module, definition } => (module, *definition),
        _ => (&scope.name, scope.span),
    }
}

fn fields(context: &Context, instance: ScopeId, members: &Members) -> Writer {
    let (design, hierarchy) = (context.design, &context.hierarchy);
    let (mut out, mut written) = (Writer::default(), HashSet::new());
    context.comments.write(module_of(design, instance).1, &mut written, &mut Writer::default());
    let mut declared: Vec<SignalId> = members.signals.iter().chain(&members.aliases).copied().collect();
    declared.sort_unstable();
    for id in declared {
        let signal = &design.signals[id];
        // A hidden signal only borrows its place in the source.
        if signal.kind != SignalKind::Hidden {
            context.comments.write(signal.span, &mut written, &mut out);
        }
        let range = signal.range.map_or(String::new(), |(left, right)| format!("[{left}:{right}]"));
        match hierarchy.fields.get(&id) {
            Some(name) if range.is_empty() => out.line(format!("{name}: {},", storage(signal.ty, signal.length()).0)),
            Some(name) => out.line(format!("{name}: {}, // {range}", storage(signal.ty, signal.length()).0)),
            None => {
                let held = context.schedule.storage(id);
                let inside = design.ancestors(hierarchy.owner(held)).any(|scope| scope == instance);
                let place = if inside && hierarchy.fields.contains_key(&held) {
                    format!("`{}`", hierarchy.field(instance, held))
                } else {
                    "an argument".into()
                };
                out.line(format!("// `{}{range}` is {place}.", comment_text(&signal.name)));
            }
        }
    }
    for (child, ty) in &members.children {
        context.comments.write(design.scopes[*child].span, &mut written, &mut out);
        out.line(format!("{}: {ty},", hierarchy.children[child]));
    }
    if instance == Design::top() {
        out.line("/// The causes whose logic has yet to run, one bit each.\ndirty: u64,");
        out.line("/// The causes whose signals have yet to be traced.\ntouched: u64,\nseen: Seen,\nfired: Fired,");
    }
    out
}

fn methods(context: &Context, instance: ScopeId, members: &Members) -> Writer {
    let (design, hierarchy) = (context.design, &context.hierarchy);
    let (mut out, mut written) = (Writer::default(), HashSet::new());
    for &id in &members.parameters {
        let parameter = &design.parameters[id];
        let ty = RustType::of(Type::Bits(parameter.value.width()));
        let radix =
            if parameter.signed || parameter.value.significant_bits() < 12 { Radix::Decimal } else { Radix::Hex };
        context.comments.write(parameter.span, &mut written, &mut out);
        out.line(format!("const {}: {ty} = {};", hierarchy.constants[&id], ty.literal(&parameter.value, radix, false)));
    }
    if !out.is_empty() {
        out.blank();
    }
    out.block("fn new() -> Self", |out| out.block("Self", |out| first_values(context, instance, members, out)));
    members.blocks.iter().for_each(|&block| emit_block(context, block, &mut out));
    members.routines.iter().for_each(|&routine| emit_routine(context, routine, &mut out));
    out
}

fn first_values(context: &Context, instance: ScopeId, members: &Members, out: &mut Writer) {
    let hierarchy = &context.hierarchy;
    for &id in &members.signals {
        let signal = &context.design.signals[id];
        let initial = signal.initial.as_ref().filter(|_| signal.dimensions.is_empty());
        let value =
            initial.map_or(storage(signal.ty, signal.length()).1, |value| Body::at_top(context).value(value).text);
        out.line(format!("{}: {value},", hierarchy.fields[&id]));
    }
    members.children.iter().for_each(|(child, ty)| out.line(format!("{}: {ty}::new(),", hierarchy.children[child])));
    if instance == Design::top() {
        out.line("dirty: 0,\ntouched: 0,\nseen: Seen::default(),\nfired: Fired::default(),");
    }
}
