//! The general schedule, which copes with any mix of events in an instant.

use std::collections::BTreeSet;

use v2rs_ir::{Edge, Id, SignalId, StmtKind, Type, Var};
use v2rs_schedule::{Causes, ClockedGroup, Guards, LogicNode, Role, START};

use crate::code::{Code, Writer};
use crate::context::Context;
use crate::function::{call_block, tuple};
use crate::ports::dispatch;
use crate::types::{RustType, as_word, from_word};
use crate::{fused, ports, threads};

/// The most blocks that one function calls, so that inlining them never makes a huge one.
const CALLS_PER_FUNCTION: usize = 96;

/// A function that runs a part of the logic.
pub(crate) struct LogicCall {
    pub causes: Causes,
    pub call: String,
}

pub(crate) fn emit(context: &Context, top: &str, out: &mut Writer) {
    let (mut methods, mut model) = (Writer::default(), Writer::default());
    model.function("fn layout(&self) -> &'static Layout", |out| out.line("&LAYOUT"));
    let logic = emit_logic(context, &mut methods);
    if !logic.is_empty() {
        emit_settle(&logic, &mut methods);
    }
    let clocked = emit_clocked_groups(context, &mut methods);
    emit_watches(context, &mut methods);
    emit_start_and_end(context, &logic, &mut model);
    emit_propagate(context, &logic, &mut model);
    emit_clocked(context, &clocked, &mut model);
    emit_apply(context, &mut model);
    threads::emit(context, &mut methods, &mut model);
    let closes = ports::emit_end_of_instant(context, &mut methods, &mut model);
    fused::emit(context, &logic, &clocked, closes, &mut methods, &mut model);
    ports::emit_access(context, &mut model);

    emit_state(context, out);
    out.blank();
    out.line("// The schedule.");
    out.block(format!("impl {top}"), |out| out.append(&methods));
    out.blank();
    out.block(format!("impl Model for {top}"), |out| out.append(&model));
    ports::emit_layout(context, out);
}

fn emit_state(context: &Context, out: &mut Writer) {
    out.blank();
    out.line("/// The last value of each signal that something waits for.\n#[derive(Default)]");
    out.block("struct Seen", |out| {
        for (&signal, watch) in &context.watches {
            let ty = context.design.signals[signal].ty;
            out.line(format!("{}: {},", watch.field, RustType::of(Type::Bits(ty.width()))));
        }
    });
    out.blank();
    out.line("/// The edges whose clocked blocks have yet to run.\n#[derive(Default)]");
    out.block("struct Fired", |out| {
        out.line("any: bool,");
        let clocking =
            context.schedule.triggers.iter().zip(&context.triggers).filter(|(trigger, _)| trigger.cause != 0);
        clocking.for_each(|(_, name)| out.line(format!("{name}: bool,")));
    });
}

/// A signal in a form that equals itself, which a real need not.
pub(crate) fn comparable(context: &Context, signal: SignalId) -> String {
    let (field, declared) = (context.field(signal), &context.design.signals[signal]);
    match (declared.ty, declared.length()) {
        (Type::Real, None) => format!("{field}.to_bits()"),
        (_, Some(_)) => format!("{field}.to_vec()"),
        _ => field,
    }
}

fn emit_logic(context: &Context, out: &mut Writer) -> Vec<LogicCall> {
    let mut calls = Vec::new();
    for groups in context.schedule.logic.chunk_by(|a, b| a.causes == b.causes && a.guard == b.guard) {
        let nodes: Vec<&LogicNode> = groups.iter().flat_map(|group| &group.nodes).collect();
        let call = emit_calls(context, "settle_logic", groups[0].guard, &nodes, out, |node, out| {
            emit_node(context, node, out)
        });
        calls.push(LogicCall { causes: groups[0].causes, call });
    }
    calls
}

/// Writes functions that run some items in turn, and gives the code that calls them.
fn emit_calls<T: Copy>(
    context: &Context,
    name: &str,
    guard: Option<Guards>,
    items: &[T],
    out: &mut Writer,
    emit_item: impl Fn(T, &mut Writer),
) -> String {
    let mut calls = Writer::default();
    let guard = guard.zip(context.schedule.stale.as_ref());
    if let Some((bit, stale)) = guard {
        let stale = context.field(stale.signal);
        calls.open(format!("if {stale} & {bit:#x} != 0"));
        calls.line(format!("{stale} &= !{bit:#x};"));
    }
    for chunk in items.chunks(CALLS_PER_FUNCTION) {
        let name = context.top_method(name);
        out.function(format!("#[inline]\nfn {name}(&mut self, kernel: &mut Kernel)"), |out| {
            chunk.iter().for_each(|&item| emit_item(item, out));
        });
        calls.line(format!("self.{name}(kernel);"));
    }
    if guard.is_some() {
        calls.close("");
    }
    calls.finish()
}

fn emit_node(context: &Context, node: &LogicNode, out: &mut Writer) {
    let (blocks, signals, rounds) = match node {
        LogicNode::Block(block) => return out.line(call_block(context, *block)),
        LogicNode::Loop { blocks, signals, rounds } => (blocks, signals, rounds),
    };
    let first = &context.schedule.blocks[blocks[0]];
    out.block(format!("for round in 0..={rounds}"), |out| {
        let values = || signals.iter().map(|&signal| comparable(context, signal));
        out.line(format!("let before = {};", tuple(values().collect())));
        blocks.iter().for_each(|&block| out.line(call_block(context, block)));
        let old = |index| if signals.len() == 1 { "before".to_owned() } else { format!("before.{index}") };
        let same: Vec<String> =
            values().enumerate().map(|(index, value)| format!("{} == {value}", old(index))).collect();
        out.block(format!("if {}", same.join(" && ")), |out| out.line("break;"));
        let report = format!("kernel.unsettled({}, {rounds});", context.site(first.scope, first.span));
        out.block(format!("if round == {rounds}"), |out| out.line(report));
    });
}

/// Whether a trigger's edge has come and is not yet noted.
pub(crate) fn has_edge(context: &Context, trigger: usize) -> String {
    let trigger = &context.schedule.triggers[trigger];
    let (now, seen) = (comparable(context, trigger.signal), &context.watches[&trigger.signal].field);
    match trigger.edge {
        Edge::Rising => format!("{now} && !self.seen.{seen}"),
        Edge::Falling => format!("!{now} && self.seen.{seen}"),
        Edge::Change => format!("{now} != self.seen.{seen}"),
    }
}

pub(crate) fn note_value(context: &Context, signal: SignalId) -> String {
    format!("self.seen.{} = {};", context.watches[&signal].field, comparable(context, signal))
}

fn emit_watches(context: &Context, out: &mut Writer) {
    for (&signal, watch) in &context.watches {
        out.function(format!("#[inline(never)]\nfn {}(&mut self, kernel: &mut Kernel)", watch.method), |out| {
            for index in context.schedule.triggers_on(signal) {
                let trigger = &context.schedule.triggers[index];
                out.block(format!("if {}", has_edge(context, index)), |out| {
                    if trigger.cause != 0 {
                        out.line(format!("self.fired.{} = true;\nself.fired.any = true;", context.triggers[index]));
                    }
                    if trigger.awaited {
                        out.line(format!("kernel.wake({index});"));
                    }
                });
            }
            out.line(note_value(context, signal));
        });
    }
}

fn emit_start_and_end(context: &Context, logic: &[LogicCall], model: &mut Writer) {
    let schedule = context.schedule;
    let calls = |role| {
        (0..schedule.blocks.len())
            .filter(move |&block| schedule.blocks[block].role == role)
            .map(|block| call_block(context, block))
    };
    model.function("fn initialize(&mut self, kernel: &mut Kernel)", |out| {
        calls(Role::Prelude).for_each(|call| out.line(call));
        if !logic.is_empty() {
            out.line("kernel.rehearse(|kernel| self.settle(kernel, u64::MAX));");
        }
        context.watches.keys().for_each(|&signal| out.line(note_value(context, signal)));
        schedule.started.into_iter().for_each(|signal| out.line(format!("{} = true;", context.field(signal))));
        schedule.stale.iter().for_each(|stale| out.line(format!("{} = u64::MAX;", context.field(stale.signal))));
        out.line("self.dirty = u64::MAX;");
    });
    if calls(Role::Final).next().is_some() {
        model.function("fn finalize(&mut self, kernel: &mut Kernel)", |out| {
            calls(Role::Final).for_each(|call| out.line(call))
        });
    }
}

fn emit_propagate(context: &Context, logic: &[LogicCall], model: &mut Writer) {
    model.function("fn propagate(&mut self, kernel: &mut Kernel)", |out| {
        out.line("let dirty = std::mem::take(&mut self.dirty);");
        out.block("if dirty == 0", |out| out.line("return;"));
        out.line("self.touched |= dirty;");
        if !logic.is_empty() {
            out.line("self.settle(kernel, dirty);");
        }
        for (&signal, watch) in &context.watches {
            let causes = context.schedule.causes[signal] | START;
            out.block(format!("if dirty & {causes:#x} != 0"), |out| {
                out.line(format!("self.{}(kernel);", watch.method))
            });
        }
    });
}

fn emit_settle(logic: &[LogicCall], out: &mut Writer) {
    out.function("#[inline(never)]\nfn settle(&mut self, kernel: &mut Kernel, dirty: u64)", |out| {
        for calls in logic.chunk_by(|a, b| a.causes == b.causes) {
            out.block(format!("if dirty & {:#x} != 0", calls[0].causes), |out| {
                calls.iter().for_each(|part| out.line(&part.call))
            });
        }
    });
}

/// A function that runs clocked blocks with the same triggers.
pub(crate) struct ClockedCall<'a> {
    pub triggers: &'a [usize],
    pub call: String,
    pub uses_kernel: bool,
    /// The causes that stand for the assignments which they queue.
    pub queued: Causes,
}

fn emit_clocked_groups<'a>(context: &Context<'a>, out: &mut Writer) -> Vec<ClockedCall<'a>> {
    let schedule = context.schedule;
    let emit = |groups: &'a [ClockedGroup]| {
        let blocks: Vec<usize> = groups.iter().flat_map(|group| &group.blocks).copied().collect();
        let call = emit_calls(context, "clock_registers", groups[0].guard, &blocks, out, |block, out| {
            out.line(call_block(context, block));
        });
        let uses_kernel = blocks.iter().any(|&block| context.hierarchy.blocks[block].uses_kernel);
        let targets = blocks.iter().flat_map(|&block| schedule.summaries.of(&schedule.blocks[block].body).nonblocking);
        let queued = targets.fold(0, |all, signal| all | schedule.outside[&signal]);
        ClockedCall { triggers: &groups[0].triggers, call, uses_kernel, queued }
    };
    schedule.clocked.chunk_by(|a, b| a.triggers == b.triggers && a.guard == b.guard).map(emit).collect()
}

fn emit_clocked(context: &Context, clocked: &[ClockedCall], model: &mut Writer) {
    let schedule = context.schedule;
    if clocked.is_empty() {
        return;
    }
    model.function("fn run_clocked(&mut self, kernel: &mut Kernel) -> bool", |out| {
        out.block("if !self.fired.any", |out| out.line("return false;"));
        out.line("let fired = std::mem::take(&mut self.fired);");
        for part in clocked {
            let any: Vec<String> =
                part.triggers.iter().map(|&trigger| format!("fired.{}", context.triggers[trigger])).collect();
            out.block(format!("if {}", any.join(" || ")), |out| out.line(&part.call));
        }
        let edges = schedule.triggers.iter().fold(0, |all, trigger| all | trigger.cause);
        let mut reported = BTreeSet::new();
        for ClockedGroup { blocks, triggers, .. } in &schedule.clocked {
            let block = &schedule.blocks[blocks[0]];
            for &trigger in triggers.iter().filter(|&&trigger| reported.insert(trigger)) {
                out.block(format!("if fired.{}", context.triggers[trigger]), |out| {
                    out.line(format!("self.dirty |= {:#x};", schedule.triggers[trigger].cause));
                    // Only an edge that clocked blocks can cause is ever to blame for an endless instant.
                    if schedule.causes[schedule.triggers[trigger].signal] & edges != 0 {
                        out.line(format!("kernel.running({});", context.site(block.scope, block.span)));
                    }
                });
            }
        }
        out.line("true");
    });
}

fn emit_apply(context: &Context, model: &mut Writer) {
    let (schedule, design) = (context.schedule, context.design);
    let routines = context.hierarchy.routines.keys().map(|&routine| &design.routines[routine].body);
    let bodies = schedule.blocks.iter().map(|block| &block.body).chain(&schedule.threads.steps).chain(routines);
    let mut targets = BTreeSet::new();
    for stmt in bodies.flatten() {
        stmt.walk(&mut |stmt| {
            if let StmtKind::NonBlocking { target, .. } = &stmt.kind
                && let Var::Signal(signal) = target.var
            {
                targets.insert(signal);
            }
        });
    }
    let arm = |signal: SignalId| {
        let (field, ty) = (context.field(signal), design.signals[signal].ty);
        let merged = |old: String| {
            from_word(Code::atom(format!("update.merged({}, {})", as_word(Code::atom(old), ty), ty.width())), ty)
        };
        let write = match design.signals[signal].length() {
            Some(_) => format!("{field}.put(update.element, {});", merged(format!("{field}.at(update.element)"))),
            None => format!("{field} = {};", merged(field.clone())),
        };
        (signal.index(), format!("{write}\n{}", context.note_outside_write(signal)))
    };
    if !targets.is_empty() {
        model.function("fn apply(&mut self, update: &Update)", |out| {
            dispatch("update.target", targets.into_iter().map(arm).collect(), "", out)
        });
    }
}
