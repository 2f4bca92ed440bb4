//! Threads, as functions that run one step each time they are called.

use std::fmt::Display;
use std::ops::Range;

use v2rs_ir::{Design, Expr, Stmt, StmtKind};
use v2rs_schedule::Thread;

use crate::code::Writer;
use crate::context::Context;
use crate::function::Body;

/// The statements after which a thread goes on in another function, to keep rustc's time linear.
const FUNCTION_LENGTH: usize = 100;

pub(crate) fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

impl Body<'_> {
    /// The statements that only a thread has.
    pub fn timing(&mut self, stmt: &Stmt, out: &mut Writer) {
        let schedule = self.context.schedule;
        let threads = &schedule.threads;
        let mut lines = Vec::new();
        let mut ticks = |expr: &Expr| {
            let code = self.count(expr);
            self.operand(expr, code, &mut lines)
        };
        let calls = match &stmt.kind {
            StmtKind::Delay(delay) => vec![format!("delay({})", ticks(delay))],
            StmtKind::Await(events) => vec![format!("wait(&[{}])", list(schedule.triggers_of(events)))],
            StmtKind::Fork(branches) => {
                let entries = branches
                    .iter()
                    .flatten()
                    .filter_map(|jump| if let StmtKind::Leave(label) = jump.kind { Some(label) } else { None });
                let started = entries
                    .map(|label| threads.list.partition_point(|thread| thread.steps.start < threads.step_of[&label]));
                vec![format!("fork(&[{}])", list(started))]
            }
            StmtKind::Disable(label) => {
                let places = threads.disabled.get(label).into_iter().flatten();
                places
                    .map(|place| {
                        format!("disable({}, {:?}, {})", place.thread, place.steps, threads.step_of[&place.exit])
                    })
                    .collect()
            }
            StmtKind::Oscillate { signal, high, low, divisor } => {
                let rhythm = list([high, low, divisor].map(ticks));
                let clock = schedule.clocks.partition_point(|clock| clock.signal < *signal);
                vec![format!("oscillate({clock}, {}, {rhythm})", self.variable((*signal).into()))]
            }
            _ => Vec::new(),
        };
        lines.iter().for_each(|line| out.line(line));
        calls.iter().for_each(|call| out.line(format!("kernel.{call};")));
    }
}

/// Writes the functions of all threads, and the trait method that finds the one for a step.
pub(crate) fn emit(context: &Context, methods: &mut Writer, model: &mut Writer) {
    let threads = &context.schedule.threads;
    if threads.list.is_empty() {
        return;
    }
    let mut arms = Vec::new();
    for thread in &threads.list {
        let (mut first, mut length) = (thread.steps.start, 0);
        for step in thread.steps.clone() {
            threads.steps[step as usize].iter().for_each(|stmt| stmt.walk(&mut |_| length += 1));
            if length >= FUNCTION_LENGTH || step + 1 == thread.steps.end {
                let name = emit_steps(context, thread, first..step + 1, methods);
                let pattern = if first == step { step.to_string() } else { format!("{first}..={step}") };
                arms.push(format!("{pattern} => self.{name}(kernel, step),"));
                (first, length) = (step + 1, 0);
            }
        }
    }
    model.function("fn step(&mut self, kernel: &mut Kernel, step: u32) -> Next", |out| {
        out.block("match step", |out| {
            arms.iter().for_each(|arm| out.line(arm));
            out.line("_ => Next::Done,");
        });
    });
}

fn emit_steps(context: &Context, thread: &Thread, steps: Range<u32>, out: &mut Writer) -> String {
    let name = context.top_method(&format!("process_at_line_{}", context.line(thread.span)));
    let mut body = Body::new(context, Design::top(), thread.scope);
    body.notifies = true;
    out.blank();
    body.comments(thread.span, out);
    context.source_line(thread.span, out);
    out.line("#[inline(never)]");
    out.block(format!("fn {name}(&mut self, kernel: &mut Kernel, step: u32) -> Next"), |out| {
        out.line(format!("kernel.running({});", context.site(thread.scope, thread.span)));
        out.line(format!("self.dirty |= {:#x};", thread.cause));
        out.block("match step", |out| {
            for step in steps {
                let code = &context.schedule.threads.steps[step as usize];
                out.block(format!("{step} =>"), |out| {
                    body.declare(code, &[], &[], out);
                    body.statements(code, out);
                });
            }
            out.line("_ => {}");
        });
        out.line("Next::Done");
    });
    name
}
