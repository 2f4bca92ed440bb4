//! What the outside world sees of a model: its layout, its ports and its trace.

use std::collections::BTreeMap;

use v2rs_ir::{Design, Direction, SignalId, Type};
use v2rs_schedule::{Causes, Role};

use crate::code::{Code, Writer};
use crate::context::Context;
use crate::function::call_block;
use crate::threads::list;
use crate::types::{RustType, as_vector, from_vector};

pub(crate) fn emit_layout(context: &Context, out: &mut Writer) {
    let (schedule, design) = (context.schedule, context.design);
    out.blank();
    out.open("static LAYOUT: Layout = Layout");
    out.line(format!("name: {:?},\nports: &[", design.scopes[Design::top()].name));
    for port in &design.ports {
        let clock =
            schedule.clocks.iter().position(|clock| port.direction == Direction::Input && clock.signal == port.signal);
        let (name, direction, width) = (&port.name, port.direction, design.signals[port.signal].ty.width());
        out.line(format!(
            "    Port {{ name: {name:?}, direction: Direction::{direction:?}, width: {width}, clock: {clock:?} }},"
        ));
    }
    out.line(format!(
        "],\nslots: &[{}],",
        list(schedule.traced.iter().map(|&signal| design.signals[signal].ty.width()))
    ));
    out.line(format!("threads: &[{}],", list(schedule.threads.list.iter().map(|thread| thread.steps.start))));
    out.line(format!("started: {},\ntriggers: {},", schedule.threads.started, schedule.triggers.len()));
    let edge = |clock, level| {
        schedule.waiters_if_unseen(clock, level).map_or("None".into(), |own| format!("Some(&[{}])", list(own)))
    };
    let clocks = schedule.clocks.iter().map(|clock| format!("[{}, {}]", edge(clock, false), edge(clock, true)));
    let fused = (0..schedule.clocks.len()).filter(|&clock| schedule.clocks[clock].fused);
    out.line(format!("clocks: &[{}],\nfused: &[{}],", list(clocks), list(fused)));
    out.line(format!("precision: {},\ntick: {},", design.precision, design.tick));
    out.close(";");
}

pub(crate) fn emit_access(context: &Context, model: &mut Writer) {
    let (schedule, design) = (context.schedule, context.design);
    let ports = || design.ports.iter().enumerate();
    let value =
        |signal: SignalId| as_vector(Code::atom(context.field(schedule.storage(signal))), design.signals[signal].ty);
    let stored = ports().filter(|(_, port)| schedule.stored.contains(&schedule.storage(port.signal)));
    let reads = stored.map(|(index, port)| (index, value(port.signal).text)).collect();
    model.function("fn read(&self, port: usize) -> Bits", |out| dispatch("port", reads, "Bits::zero(1)", out));

    let store = |signal: SignalId, source: &str| {
        let (field, value) = (context.field(signal), from_vector(source, design.signals[signal].ty));
        format!("{field} = {value};\n{}", context.note_outside_write(signal))
    };
    let writes = ports().filter_map(|(index, port)| match port.outside {
        Some((value, mask)) => Some((index, format!("{}\n{}", store(value, "value"), store(mask, "mask")))),
        None => (port.direction == Direction::Input).then(|| (index, store(port.signal, "value"))),
    });
    model.function("fn write(&mut self, port: usize, value: &Bits, mask: &Bits)", |out| {
        dispatch("port", writes.collect(), "", out)
    });
}

/// A `match` on a number.
pub(crate) fn dispatch(subject: &str, arms: Vec<(usize, String)>, default: &str, out: &mut Writer) {
    if arms.is_empty() {
        return out.line(default);
    }
    out.block(format!("match {subject}"), |out| {
        for (pattern, code) in
            arms.iter().map(|(number, code)| (number.to_string(), code.as_str())).chain([("_".into(), default)])
        {
            if code.is_empty() || code.contains([';', '\n']) {
                out.block(format!("{pattern} =>"), |out| out.line(code));
            } else {
                out.line(format!("{pattern} => {code},"));
            }
        }
    });
}

/// The most signals that one function traces.
const TRACE_CHUNK: usize = 64;

/// Writes what ends an instant. False if the design needs nothing there.
pub(crate) fn emit_end_of_instant(context: &Context, methods: &mut Writer, model: &mut Writer) -> bool {
    let schedule = context.schedule;
    let postponed: Vec<usize> =
        (0..schedule.blocks.len()).filter(|&block| schedule.blocks[block].role == Role::Postponed).collect();
    if postponed.is_empty() && schedule.traced.is_empty() {
        return false;
    }
    let mut groups: BTreeMap<Causes, Vec<String>> = BTreeMap::new();
    for (slot, &signal) in schedule.traced.iter().enumerate() {
        groups.entry(schedule.causes[signal] | v2rs_schedule::START).or_default().push(trace(context, slot, signal));
    }
    let mut calls = Writer::default();
    for (causes, lines) in groups {
        calls.block(format!("if touched & {causes:#x} != 0"), |calls| {
            for chunk in lines.chunks(TRACE_CHUNK) {
                let name = context.top_method("trace");
                methods.function(format!("#[inline]\nfn {name}(&self, kernel: &mut Kernel)"), |out| {
                    out.line(chunk.join("\n"))
                });
                calls.line(format!("self.{name}(kernel);"));
            }
        });
    }
    let inline = if schedule.traced.len() <= TRACE_CHUNK { "#[inline(always)]\n" } else { "" };
    methods.function(format!("{inline}fn close_instant(&mut self, kernel: &mut Kernel)"), |out| {
        postponed.iter().for_each(|&block| out.line(call_block(context, block)));
        if !calls.is_empty() {
            out.line("let touched = std::mem::take(&mut self.touched);");
            out.append(&calls);
        }
    });
    model.function("fn end_instant(&mut self, kernel: &mut Kernel)", |out| out.line("self.close_instant(kernel);"));
    true
}

fn trace(context: &Context, slot: usize, signal: SignalId) -> String {
    let (field, ty) = (context.field(signal), context.design.signals[signal].ty);
    match (RustType::of(ty), ty) {
        (_, Type::Real) => format!("kernel.trace({slot}, {field}.to_bits());"),
        (RustType::Wide(_), _) => format!("kernel.trace_wide({slot}, &{field}.0);"),
        (RustType::Native(128), _) => format!("kernel.trace_wide({slot}, &[{field}.limb(0), {field}.limb(1)]);"),
        (holder, _) => format!("kernel.trace({slot}, {});", holder.convert(Code::atom(field), RustType::Native(64))),
    }
}
