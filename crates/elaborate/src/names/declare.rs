//! Entering the names of a frame.

use v2rs_diagnostics::{Code, Diagnostic};
use v2rs_ir::ScopeKind;
use v2rs_syntax::ast::{self, ExprKind, ItemKind, StmtKind, TypeKind};

use super::{Declared, FrameId, Lifetime, Meaning, Source};
use crate::elaborator::Elaborator;
use crate::hierarchy::lists_port;
use crate::report::{Failed, suggest};

impl<'a> Elaborator<'a> {
    /// Enters what the current frame's items declare, but for instances and generate blocks.
    pub fn declare_items(&mut self) {
        let items = self.here().items;
        items.iter().for_each(|item| self.declare_item(item));
        for item in items {
            match &item.kind {
                ItemKind::Routine(routine) => self.declare_routine(routine),
                ItemKind::Process(_, body) => self.declare_blocks(body),
                _ => {}
            }
        }
    }

    fn declare(&mut self, name: &'a ast::Ident, source: Source<'a>) {
        self.add_symbol(&name.name, name.span, source).ok();
    }

    fn declare_item(&mut self, item: &'a ast::Item) {
        match &item.kind {
            ItemKind::Declaration(declaration) => {
                self.declare_enum_members(&declaration.data_type);
                declaration.names.iter().for_each(|declarator| self.declare_variable((declaration, declarator)));
            }
            ItemKind::Parameter { local, data_type, names, .. } => {
                self.declare_enum_members(data_type);
                for declarator in names {
                    self.declare(
                        &declarator.name,
                        Source::Parameter { local: *local, data_type, declarator, given: None },
                    );
                }
            }
            ItemKind::TypeParameter { local, name, default } => {
                default.iter().for_each(|default| self.declare_enum_members(default));
                self.declare(name, Source::TypeParameter { local: *local, default: default.as_ref(), given: None });
            }
            ItemKind::Typedef { name, data_type, unpacked } => {
                self.declare_enum_members(data_type);
                self.declare(name, Source::Typedef(data_type, unpacked));
            }
            ItemKind::Import { package, name } => {
                let Ok(frame) = self.package(package) else { return };
                if name.as_ref().is_none_or(|name| self.member(frame, name).is_ok()) {
                    self.frames[self.frame].imports.push((frame, name.as_ref().map(|name| name.name.as_str())));
                }
            }
            ItemKind::Genvar(names) => names.iter().for_each(|name| self.define(name, Ok(Meaning::Genvar))),
            _ => {}
        }
    }

    fn declare_enum_members(&mut self, data_type: &'a ast::DataType) {
        match &data_type.kind {
            TypeKind::Enum { members, .. } => {
                for ast::Declarator { name, .. } in members {
                    // The ports of a header each carry a copy of the type that they share.
                    if self
                        .here()
                        .names
                        .get(name.name.as_str())
                        .is_none_or(|&seen| self.symbols[seen].span != name.span)
                    {
                        self.declare(name, Source::EnumMember(data_type));
                    }
                }
            }
            TypeKind::Struct { members, .. } => {
                members.iter().for_each(|(member, _)| self.declare_enum_members(member))
            }
            _ => {}
        }
    }

    fn declare_variable(&mut self, declared: Declared<'a>) {
        let (declaration, ast::Declarator { name, .. }) = declared;
        let symbol = self.here().names.get(name.name.as_str()).copied().map(|symbol| &mut self.symbols[symbol].source);
        let Some(Source::Variable(earlier)) = symbol else {
            return self.declare(name, Source::Variable(vec![declared]));
        };
        let (first, first_name) = earlier[0];
        let completes_port =
            earlier.len() == 1 && !first.in_header && first.direction.is_some() != declaration.direction.is_some();
        let contradicts = first.direction.zip(declaration.direction).is_some_and(|(a, b)| a != b);
        if contradicts {
            return self.declare(name, Source::Known);
        }
        earlier.push(declared);
        if !completes_port {
            let help = if first.in_header { "give the port its type in the header alone" } else { "remove one" };
            let diagnostic =
                Diagnostic::new(Code::DeclaredTwice, name.span, format!("`{}` is declared twice", name.name));
            self.diagnostics
                .push(diagnostic.with_related(first_name.name.span, "the first declaration").with_help(help));
        }
    }

    fn declare_routine(&mut self, routine: &'a ast::Routine) {
        let name = &routine.name;
        let kind = if routine.result.is_some() { ScopeKind::Function } else { ScopeKind::Task };
        let scope = self.add_scope(name.name.clone(), kind, name.span);
        let id = self.add_frame(scope, &routine.items);
        let frame = &mut self.frames[id];
        frame.routine = Some(id);
        frame.label = Some(self.design.labels.push(name.name.clone()));
        frame.lifetime = match routine.result {
            _ if routine.automatic => Lifetime::Automatic,
            Some(_) => Lifetime::Function,
            None => Lifetime::Static,
        };
        if let Some(timescale) = routine.timescale {
            frame.unit.timescale = timescale;
            self.design.scopes[frame.scope].time_unit = timescale.unit;
        }
        self.declare(name, Source::Routine(routine, id));
        self.inside(id, |this| {
            if let Some(result) = routine.result.as_ref().filter(|result| result.kind != TypeKind::Void) {
                this.declare(name, Source::Result(result));
            }
            this.declare_items();
            routine.body.iter().for_each(|stmt| this.declare_blocks(stmt));
        });
    }

    /// Makes the frames of a statement and those inside it, so that any process can name them.
    fn declare_blocks(&mut self, stmt: &'a ast::Stmt) {
        let frame = self.statement_frame(stmt);
        if let Some(frame) = frame {
            self.frames[self.frame].blocks.insert(stmt, frame);
            self.inside(frame, Self::declare_items);
        }
        self.inside(frame.unwrap_or(self.frame), |this| substatements(stmt, |inner| this.declare_blocks(inner)));
    }

    fn statement_frame(&mut self, stmt: &'a ast::Stmt) -> Option<FrameId> {
        let loop_variables = match &stmt.kind {
            StmtKind::Block { name: Some(name), items, .. } => {
                let scope = self.add_scope(name.name.clone(), ScopeKind::Block, name.span);
                let frame = self.add_frame(scope, items);
                self.frames[frame].label = Some(self.design.labels.push(name.name.clone()));
                self.define(name, Ok(Meaning::Scope(frame)));
                return Some(frame);
            }
            StmtKind::Block { items, .. } if !items.is_empty() => {
                let name = format!("unnamedblk{}", self.here().blocks.len() + 1);
                let scope = self.add_scope(name, ScopeKind::Block, stmt.span);
                return Some(self.add_frame(scope, items));
            }
            StmtKind::For { items, .. } if !items.is_empty() => items.as_slice(),
            StmtKind::Foreach { .. } => &[],
            _ => return None,
        };
        let frame = self.add_frame(self.scope(), loop_variables);
        self.frames[frame].is_loop_header = true;
        Some(frame)
    }

    /// Declares the undeclared names that the current frame's items drive or connect.
    pub fn declare_implicit_nets(&mut self) {
        for item in self.here().items {
            match &item.kind {
                ItemKind::Assign { target, .. } => self.declare_if_implicit(target),
                ItemKind::Gate(gate) => gate.terminals.iter().for_each(|terminal| self.declare_if_implicit(terminal)),
                ItemKind::Instance(instance) => {
                    let values = instance.ports.iter().filter_map(|port| port.value.as_ref());
                    values.for_each(|value| self.declare_if_implicit(value));
                }
                _ => {}
            }
        }
    }

    fn declare_if_implicit(&mut self, expr: &'a ast::Expr) {
        match &expr.kind {
            ExprKind::Name(name) if self.find(name, |_| true).is_none() => {
                let Some(kind) = self.here().unit.default_nettype else { return };
                let message = format!("`{name}` is not declared, so it is a wire of one bit");
                let diagnostic =
                    suggest(Diagnostic::new(Code::ImplicitNet, expr.span, message), name, self.visible_names());
                // A listed port gets an error of its own.
                if !self.here().module.is_some_and(|module| lists_port(module, name)) {
                    self.diagnostics
                        .push(diagnostic.with_help(format!("declare it with its width: `wire [N:0] {name};`")));
                }
                self.add_symbol(name, expr.span, Source::ImplicitNet(kind)).ok();
            }
            ExprKind::Concat(parts) => parts.iter().for_each(|part| self.declare_if_implicit(part)),
            ExprKind::Unary(_, operand) => self.declare_if_implicit(operand),
            ExprKind::Binary(_, left, right) => {
                [left, right].into_iter().for_each(|side| self.declare_if_implicit(side))
            }
            _ => {}
        }
    }

    /// Enters the name of something that no hierarchical name can go into.
    pub fn declare_opaque(&mut self, name: Option<&'a ast::Ident>) {
        name.into_iter().for_each(|name| self.define(name, Err(Failed)));
    }
}

/// The statements directly inside one that can open a frame.
fn substatements<'a>(stmt: &'a ast::Stmt, mut f: impl FnMut(&'a ast::Stmt)) {
    match &stmt.kind {
        StmtKind::Block { body, .. } => body.iter().for_each(f),
        StmtKind::If { then, otherwise, .. } => std::iter::once(then).chain(otherwise).for_each(|stmt| f(stmt)),
        StmtKind::Assert { pass, fail, .. } => pass.iter().chain(fail).for_each(|stmt| f(stmt)),
        StmtKind::Case { arms, .. } => arms.iter().for_each(|arm| f(&arm.body)),
        StmtKind::For { body, .. }
        | StmtKind::Foreach { body, .. }
        | StmtKind::While(_, body)
        | StmtKind::DoWhile(body, _)
        | StmtKind::Repeat(_, body)
        | StmtKind::Forever(body)
        | StmtKind::Timed(_, body)
        | StmtKind::Wait(_, body) => f(body),
        _ => {}
    }
}
