//! One generated function: its signature, its variables, and how others call it.

use std::collections::{BTreeMap, HashSet};

use v2rs_diagnostics::Span;
use v2rs_ir::{Design, LabelId, LocalId, RoutineId, ScopeId, SignalId, Stmt, StmtKind, Var};

use crate::code::Writer;
use crate::context::Context;
use crate::hierarchy::Method;
use crate::locals;
use crate::names::Namer;
use crate::types::{RustType, storage};

/// The state of the function that is being written.
pub(crate) struct Body<'a> {
    pub context: &'a Context<'a>,
    /// The instance that is `self`.
    pub home: ScopeId,
    /// The scope of the source text.
    pub scope: ScopeId,
    pub notifies: bool,
    pub namer: Namer,
    pub labels: BTreeMap<LabelId, String>,
    /// Locals that their first write will declare, and whether they are `mut`.
    pub undeclared: BTreeMap<LocalId, bool>,
    pub written_comments: HashSet<Span>,
    variables: BTreeMap<Var, String>,
}

impl<'a> Body<'a> {
    pub fn new(context: &'a Context<'a>, home: ScopeId, scope: ScopeId) -> Self {
        Body {
            context,
            home,
            scope,
            notifies: false,
            namer: Namer::reserving("step"),
            labels: BTreeMap::new(),
            undeclared: BTreeMap::new(),
            written_comments: HashSet::new(),
            variables: BTreeMap::new(),
        }
    }

    /// For the schedule's own code.
    pub fn at_top(context: &'a Context<'a>) -> Self {
        Body::new(context, Design::top(), Design::top())
    }

    /// The Rust place of a variable.
    pub fn variable(&self, var: Var) -> String {
        match (self.variables.get(&var), var) {
            (None, Var::Signal(signal)) => self.context.hierarchy.field(self.home, signal),
            (name, _) => name.cloned().unwrap_or_default(),
        }
    }

    fn bind(&mut self, var: Var, name: &str) -> String {
        let name = self.namer.name(name);
        self.variables.insert(var, name.clone());
        name
    }

    /// Names the locals of some code, and declares those that need it up front. Gives the parameters for `inputs`.
    pub fn declare(&mut self, body: &[Stmt], inputs: &[LocalId], outputs: &[LocalId], out: &mut Writer) -> Vec<String> {
        let design = self.context.design;
        let mut usage = locals::usage(body, outputs);
        let mutability = |mutable| if mutable { "mut " } else { "" };
        let mut parameters = Vec::new();
        for &id in inputs {
            let (local, written) = (&design.locals[id], usage.remove(&id).is_some_and(|usage| usage.writes > 0));
            parameters.push(format!(
                "{}{}: {}",
                mutability(written),
                self.bind(id.into(), &local.name),
                storage(local.ty, local.length).0
            ));
        }
        for (id, usage) in usage {
            let local = &design.locals[id];
            let name = self.bind(id.into(), &local.name);
            if usage.declared_by_first_write {
                self.undeclared.insert(id, usage.writes > 1);
            } else {
                let (ty, zero) = storage(local.ty, local.length);
                out.line(format!("let {}{name}: {ty} = {zero};", mutability(usage.writes > 0)));
            }
        }
        parameters
    }

    /// A call of a block or routine.
    pub fn call(&self, method: &Method, arguments: impl IntoIterator<Item = String>) -> String {
        let signals = method.arguments.iter().map(|&signal| self.variable(signal.into()));
        let all: Vec<String> =
            method.uses_kernel.then(|| "kernel".to_owned()).into_iter().chain(signals).chain(arguments).collect();
        format!("{}.{}({})", self.context.hierarchy.path(self.home, method.home), method.name, all.join(", "))
    }

    pub fn comments(&mut self, span: Span, out: &mut Writer) {
        self.context.comments.write(span, &mut self.written_comments, out);
    }

    /// Starts a method, and gives the parameters that come before a routine's own.
    fn start(
        context: &'a Context<'a>,
        method: &Method,
        scope: ScopeId,
        span: Span,
        out: &mut Writer,
    ) -> (Self, Vec<String>) {
        let mut body = Body { notifies: method.notifies, ..Body::new(context, method.home, scope) };
        out.blank();
        body.comments(span, out);
        context.source_line(span, out);
        out.line("#[inline]");
        let mut parameters = vec![if method.mutates { "&mut self" } else { "&self" }.to_owned()];
        parameters.extend(method.uses_kernel.then(|| "kernel: &mut Kernel".to_owned()));
        parameters.extend(method.arguments.iter().map(|&signal| body.argument(signal)));
        (body, parameters)
    }

    fn argument(&mut self, signal: SignalId) -> String {
        let design = self.context.design;
        let name = self.context.hierarchy.local_name(design.instance_of(self.scope), signal);
        format!("{}: {}", self.bind(signal.into(), name), RustType::of(design.signals[signal].ty))
    }
}

/// The statement that runs a block from the top module.
pub(crate) fn call_block(context: &Context, block: usize) -> String {
    format!("{};", Body::at_top(context).call(&context.hierarchy.blocks[block], []))
}

pub(crate) fn emit_block(context: &Context, index: usize, out: &mut Writer) {
    let (block, method) = (&context.schedule.blocks[index], &context.hierarchy.blocks[index]);
    let (mut body, parameters) = Body::start(context, method, block.scope, block.span, out);
    out.block(format!("fn {}({})", method.name, parameters.join(", ")), |out| {
        body.declare(&block.body, &[], &[], out);
        body.statements(&block.body, out);
    });
}

pub(crate) fn emit_routine(context: &Context, id: RoutineId, out: &mut Writer) {
    let (routine, method) = (&context.design.routines[id], &context.hierarchy.routines[&id]);
    let (mut body, mut parameters) = Body::start(context, method, routine.scope, routine.span, out);
    let recursive = context.schedule.summaries.is_recursive(id);
    let mut code = Writer::default();
    parameters.extend(body.declare(&routine.body, &routine.inputs, &routine.outputs, &mut code));
    let outputs = || routine.outputs.iter().map(|&output| &context.design.locals[output]);
    let (types, zeros): (Vec<_>, Vec<_>) = outputs().map(|local| storage(local.ty, local.length)).unzip();

    match (routine.body.split_last(), routine.outputs.as_slice()) {
        (Some((Stmt { kind: StmtKind::Assign(place, value), span }, rest)), &[output])
            if place.is_whole()
                && place.var == output.into()
                && body.undeclared.get(&output) == Some(&false)
                && !recursive =>
        {
            body.statements(rest, &mut code);
            body.comments(*span, &mut code);
            code.line(body.value(value).text);
        }
        _ => {
            body.statements(&routine.body, &mut code);
            code.line(if recursive { "kernel.leave();" } else { "" });
            code.line(tuple(routine.outputs.iter().map(|&output| body.variable(output.into())).collect()));
        }
    }
    let result = if types.is_empty() { String::new() } else { format!(" -> {}", tuple(types)) };
    out.block(format!("fn {}({}){result}", method.name, parameters.join(", ")), |out| {
        if recursive {
            let refused = format!("if !kernel.enter({})", context.site(routine.scope, routine.span));
            out.block(refused, |out| out.line(format!("return {}", tuple(zeros)).trim_end().to_owned() + ";"));
        }
        out.append(&code);
    });
}

/// Nothing, one item, or several in parentheses.
pub(crate) fn tuple(items: Vec<String>) -> String {
    if items.len() > 1 { format!("({})", items.join(", ")) } else { items.concat() }
}
