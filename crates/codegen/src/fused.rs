//! The fast path: a loop for each clock, with straight code for what follows each edge.
//!
//! It handles the usual instant, in which one edge at a time causes at most one more. On anything
//! else it leaves that instant, as far as it got, to the general schedule.

use std::collections::BTreeSet;

use v2rs_ir::{Edge, SignalId};
use v2rs_schedule::{Causes, Clock, Role};

use crate::code::Writer;
use crate::context::Context;
use crate::ports::dispatch;
use crate::regions::{ClockedCall, LogicCall, has_edge, note_value};

/// The most triggers that get code of their own.
const MAX_FUSED_TRIGGERS: usize = 24;

struct Fuser<'a> {
    context: &'a Context<'a>,
    logic: &'a [LogicCall],
    clocked: &'a [ClockedCall<'a>],
    /// The triggers with a function, and its name. One only calls those after it, so none recurses.
    functions: Vec<(usize, String)>,
    closes: bool,
    /// Some code that an edge can run needs `kernel.now`.
    reads_time: bool,
}

pub(crate) fn emit(
    context: &Context,
    logic: &[LogicCall],
    clocked: &[ClockedCall],
    closes: bool,
    methods: &mut Writer,
    model: &mut Writer,
) {
    let clocks = &context.schedule.clocks;
    if clocks.is_empty() {
        return;
    }
    let mut blocks = context.schedule.blocks.iter().zip(&context.hierarchy.blocks);
    let reads_time = closes
        || blocks.any(|(block, method)| method.uses_kernel && !matches!(block.role, Role::Prelude | Role::Final));
    let mut fuser = Fuser { context, logic, clocked, functions: Vec::new(), closes, reads_time };
    let fused = clocks.iter().enumerate().filter(|(_, clock)| clock.fused);
    let (mut loops, mut single_edges) = (Vec::new(), Vec::new());
    for (index, clock) in fused {
        let edges = fuser.edge_functions(clock.signal, methods);
        loops.push((index, fuser.clock_loop(index, &edges, methods)));
        single_edges.push((index, single_edge(context, clock.signal, &edges, closes)));
    }
    let mut done = 0;
    while let Some((trigger, name)) = fuser.functions.get(done).cloned() {
        done += 1;
        fuser.trigger(trigger, &name, done, methods);
    }
    emit_toggles(context, model);
    if !loops.is_empty() {
        let head = "fn run_clock(&mut self, kernel: &mut Kernel, clock: usize, until: u64) -> Option<bool>";
        model.function(head, |out| dispatch("clock", loops, "None", out));
    }
    if single_edges.len() > 1 {
        let head = "fn run_edge(&mut self, kernel: &mut Kernel, clock: usize, level: bool, until: u64) -> bool";
        model.function(head, |out| dispatch("clock", single_edges, "false", out));
    }
}

/// The rising and the falling edge of a clock: the level after it, and its function.
type Edges = [(bool, String); 2];

/// The code that runs one edge. The edge before it may have been left out.
fn single_edge(context: &Context, signal: SignalId, [(_, rise), (_, fall)]: &Edges, closes: bool) -> String {
    let seen =
        context.watches.get(&signal).map_or(String::new(), |watch| format!("self.seen.{} = !level;\n", watch.field));
    let field = context.field(signal);
    let run = format!("if level {{ self.{rise}(kernel, until) }} else {{ self.{fall}(kernel, until) }}");
    let end = if closes {
        format!("let complete = {run};\nif complete {{\n    self.close_instant(kernel);\n}}\ncomplete")
    } else {
        run
    };
    format!("{seen}{field} = level;\n{end}")
}

fn emit_toggles(context: &Context, model: &mut Writer) {
    let schedule = context.schedule;
    let arm = |index: usize, signal: SignalId, with_event: bool| {
        let field = context.field(signal);
        let follow = match (context.watches.get(&signal), with_event) {
            (Some(watch), true) => format!("self.{}(kernel);\n", watch.method),
            (Some(_), false) => note_value(context, signal) + "\n",
            (None, _) => String::new(),
        };
        let dirty = if with_event { context.note_outside_write(signal) + "\n" } else { String::new() };
        (index, format!("{field} = !{field};\n{dirty}{follow}{field}"))
    };
    let clocks = || schedule.clocks.iter().enumerate();
    let levels = clocks().map(|(index, clock)| (index, context.field(clock.signal))).collect();
    model.function("fn level(&self, clock: usize) -> bool", |out| dispatch("clock", levels, "false", out));
    let toggles = clocks().map(|(index, clock)| arm(index, clock.signal, true)).collect();
    model.function("fn toggle(&mut self, kernel: &mut Kernel, clock: usize) -> bool", |out| {
        dispatch("clock", toggles, "false", out)
    });
    let skips: Vec<_> =
        clocks().filter(|(_, clock)| !clock.sampled).map(|(index, clock)| arm(index, clock.signal, false)).collect();
    if !skips.is_empty() {
        model.function("fn skip_edge(&mut self, clock: usize) -> bool", |out| dispatch("clock", skips, "false", out));
    }
}

const SIGNATURE: &str = "(&mut self, kernel: &mut Kernel, until: u64) -> bool";

impl Fuser<'_> {
    fn edge_functions(&mut self, signal: SignalId, out: &mut Writer) -> Edges {
        let (context, base) = (self.context, &self.context.design.signals[signal].name);
        [(true, "rise"), (false, "fall")].map(|(level, edge)| {
            let name = context.top_method(&format!("{base}_{edge}"));
            out.function(format!("#[inline(always)]\nfn {name}{SIGNATURE}"), |out| {
                self.react((context.schedule.outside[&signal], 0), Some((signal, level)), 0, out);
            });
            (level, name)
        })
    }

    /// Writes a clock's loop, and gives the call of it.
    fn clock_loop(&self, index: usize, edges: &Edges, out: &mut Writer) -> String {
        let (context, signal) = (self.context, self.context.schedule.clocks[index].signal);
        let (field, base) = (context.field(signal), &context.design.signals[signal].name);
        let name = context.top_method(&format!("run_{base}"));
        out.function(format!("#[inline(never)]\nfn {name}{SIGNATURE}"), |out| {
            out.line(format!("let mut clock = kernel.clocks[{index}];"));
            out.open("let complete = 'edges: loop");
            for &(level, ref edge) in edges {
                out.block(format!("if {}{field}", if level { "!" } else { "" }), |out| {
                    out.line(format!("{field} = {level};"));
                    self.edge(&context.schedule.clocks[index], level, edge, out);
                    out.line(format!("clock.advance({level});"));
                    out.block("if clock.next() >= until", |out| out.line("break true;"));
                });
            }
            out.close(";");
            out.line(format!("kernel.clocks[{index}] = clock;\ncomplete"));
        });
        format!("Some(self.{name}(kernel, until))")
    }

    /// Runs one edge. If nothing can see the opposite edge, it runs this one period after period.
    fn edge(&self, clock: &Clock, level: bool, function: &str, out: &mut Writer) {
        let stop = format!("clock.advance({level});\nbreak 'edges false;");
        let instant = |out: &mut Writer| {
            out.line("kernel.now = clock.next();");
            out.block(format!("if !self.{function}(kernel, until)"), |out| out.line(&stop));
            out.line(if self.closes { "self.close_instant(kernel);" } else { "" });
        };
        let schedule = self.context.schedule;
        match schedule.waiters_if_unseen(clock, !level) {
            Some(waiters) if level || schedule.waiters_if_unseen(clock, true).is_none() => {
                let awaited: Vec<String> = waiters.iter().map(|index| format!("kernel.is_awaited({index})")).collect();
                let mut limit = "until";
                if !awaited.is_empty() {
                    out.line(format!("let limit = if {} {{ 0 }} else {{ until }};", awaited.join(" || ")));
                    limit = "limit";
                }
                if self.reads_time {
                    return out.block("loop", |out| {
                        instant(out);
                        out.block(format!("if !clock.advance_period({limit})"), |out| out.line("break;"));
                    });
                }
                // Counting periods takes one register, where keeping the time takes five.
                out.line(format!("let periods = clock.periods_before({limit});\nlet mut left = periods;"));
                out.open("let complete = loop");
                out.line(format!("let complete = self.{function}(kernel, until);"));
                out.block("if !complete || left == 0", |out| out.line("break complete;"));
                out.line("left -= 1;");
                out.close(";");
                out.line("clock.skip_periods(periods - left);\nkernel.now = clock.next();");
                out.block("if !complete", |out| out.line(&stop));
            }
            _ => instant(out),
        }
    }

    fn trigger(&mut self, trigger: usize, name: &str, first_callee: usize, out: &mut Writer) {
        let cause = self.context.schedule.triggers[trigger].cause;
        let parts: Vec<_> = self.clocked.iter().filter(|part| part.triggers.contains(&trigger)).collect();
        out.function(format!("#[inline]\nfn {name}{SIGNATURE}"), |out| {
            parts.iter().for_each(|part| out.line(&part.call));
            if parts.iter().any(|part| part.uses_kernel) {
                give_up("kernel.needs_attention(until)", cause, out);
            }
            let queued = parts.iter().fold(0, |all, part| all | part.queued);
            if queued != 0 {
                out.line("let updated = kernel.apply_updates(|update| self.apply(update));");
            }
            self.react((cause, queued), None, first_callee, out);
        });
    }

    /// The function of a trigger, if it has or can get one among those from `first` on.
    fn function(&mut self, trigger: usize, first: usize) -> Option<String> {
        if let Some(position) = self.functions.iter().position(|(known, _)| *known == trigger) {
            return (position >= first).then(|| self.functions[position].1.clone());
        }
        if self.context.schedule.triggers[trigger].rare || self.functions.len() == MAX_FUSED_TRIGGERS {
            return None;
        }
        let name = self.context.top_method(&format!("on_{}", self.context.triggers[trigger]));
        self.functions.push((trigger, name.clone()));
        Some(name)
    }

    /// Settles the logic after a cause and any queued assignments, and goes on with the edge that results.
    fn react(
        &mut self,
        (direct, queued): (Causes, Causes),
        clock: Option<(SignalId, bool)>,
        first_callee: usize,
        out: &mut Writer,
    ) {
        let (context, schedule, cause) = (self.context, self.context.schedule, direct | queued);
        if !schedule.traced.is_empty() {
            out.line(format!("self.touched |= {cause:#x};"));
        }
        for part in self.logic.iter().filter(|part| part.causes & cause != 0) {
            if part.causes & direct != 0 {
                out.line(&part.call)
            } else {
                out.block("if updated", |out| out.line(&part.call))
            }
        }

        let (mut obstacles, mut followed, mut signals) = (Vec::new(), Vec::new(), BTreeSet::new());
        for (index, trigger) in
            schedule.triggers.iter().enumerate().filter(|(_, trigger)| schedule.causes[trigger.signal] & cause != 0)
        {
            signals.insert(trigger.signal);
            let level = clock.filter(|(signal, _)| *signal == trigger.signal).map(|(_, level)| level);
            if level.is_some_and(|level| trigger.edge == if level { Edge::Falling } else { Edge::Rising }) {
                continue;
            }
            // The clock's own edge is certain.
            let fired = level.is_none().then(|| format!("edge_{index}"));
            fired.iter().for_each(|name| out.line(format!("let {name} = {};", has_edge(context, index))));
            let function = if trigger.cause == 0 { None } else { self.function(index, first_callee) };
            if trigger.cause != 0 && function.is_none() {
                obstacles.push(all([fired.clone()]));
            } else if trigger.awaited {
                obstacles.push(all([fired.clone(), Some(format!("kernel.is_awaited({index})"))]));
            }
            followed.extend(function.map(|function| (fired, function)));
        }
        if let [(first, _), (second, _)] = followed.as_slice() {
            obstacles.push(all([first.clone(), second.clone()]));
        } else if followed.len() > 2 {
            let count = |(fired, _): &(Option<String>, _)| {
                fired.as_ref().map_or("1".into(), |edge| format!("u8::from({edge})"))
            };
            obstacles.push(format!("{} > 1", followed.iter().map(count).collect::<Vec<_>>().join(" + ")));
        }
        if obstacles.iter().any(String::is_empty) {
            return out.line(format!("self.dirty |= {cause:#x};\nfalse"));
        }
        if !obstacles.is_empty() {
            give_up(&obstacles.join(" || "), cause, out);
        }
        signals.into_iter().for_each(|signal| out.line(note_value(context, signal)));
        for (fired, function) in followed.iter().filter_map(|(fired, function)| Some((fired.as_ref()?, function))) {
            out.block(format!("if {fired}"), |out| out.line(format!("return self.{function}(kernel, until);")));
        }
        let certain = followed.iter().find(|(fired, _)| fired.is_none());
        out.line(certain.map_or("true".into(), |(_, function)| format!("self.{function}(kernel, until)")));
    }
}

/// Joins conditions with `&&`. It is empty if all are certain.
fn all(conditions: impl IntoIterator<Item = Option<String>>) -> String {
    conditions.into_iter().flatten().collect::<Vec<_>>().join(" && ")
}

fn give_up(condition: &str, cause: Causes, out: &mut Writer) {
    out.block(format!("if {condition}"), |out| out.line(format!("self.dirty |= {cause:#x};\nreturn false;")));
}
