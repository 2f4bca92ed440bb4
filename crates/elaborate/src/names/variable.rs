//! The storage of nets and variables.

use std::cell::Cell;
use std::rc::Rc;

use v2rs_diagnostics::{Code, Diagnostic, Span};
use v2rs_ir::{Direction, Local, ScopeKind, Signal, SignalKind, Var};
use v2rs_syntax::ast::{self, ExprKind, NetKind, TypeKind};

use super::{Declared, Lifetime, Storage, Variable};
use crate::elaborator::Elaborator;
use crate::limits::MAX_EXPANDED_WORDS;
use crate::report::Result;
use crate::types::{Shape, Ty};

fn has_size((declaration, _): &Declared<'_>) -> bool {
    let data_type = &declaration.data_type;
    !data_type.packed.is_empty() || !matches!(data_type.kind, TypeKind::Implicit | TypeKind::Reg | TypeKind::Logic)
}

/// The suffix of each word's name, in the order of storage.
fn subscripts(ty: &Ty) -> Vec<String> {
    ty.unpacked().iter().fold(vec![String::new()], |outer, range| {
        let row = |prefix| (range.low()..=range.high()).map(move |index| format!("{prefix}[{index}]"));
        outer.iter().flat_map(row).collect()
    })
}

impl<'a> Elaborator<'a> {
    pub fn declared_variable(&mut self, declarations: &[Declared<'a>]) -> Result<Rc<Variable>> {
        let ast::Ident { name, span } = &declarations[0].1.name;
        let ty = self.merged_type(declarations)?;
        let all = || declarations.iter().map(|&(declaration, _)| declaration);
        let direction = all().find_map(|declaration| declaration.direction);
        if let Some(kind) = self.net_kind(declarations, direction) {
            return self.net(name, *span, ty, kind, direction);
        }
        let lifetime = self.lifetime(declarations);
        let variable = self.variable(name, *span, ty, lifetime, direction);
        if let Storage::Whole(Var::Signal(signal)) = variable.storage
            && all().any(|declaration| declaration.data_type.kind == TypeKind::Integer)
        {
            self.design.signals[signal].kind = SignalKind::Integer;
        }
        Ok(variable)
    }

    fn lifetime(&mut self, declarations: &[Declared<'a>]) -> Lifetime {
        let value = declarations.iter().find_map(|(_, declarator)| declarator.value.as_ref());
        let inherited = self.here().lifetime;
        match declarations.iter().find_map(|(declaration, _)| declaration.lifetime) {
            Some(ast::Lifetime::Automatic) if self.here().module.is_none() => Lifetime::Automatic,
            // A first value that takes statements must be set inside the function, for constant calls to see it.
            Some(ast::Lifetime::Static)
                if self.is_in_function() && value.is_some_and(|value| !matches!(value.kind, ExprKind::Number(_))) =>
            {
                Lifetime::Function
            }
            Some(ast::Lifetime::Static) => Lifetime::Static,
            _ if self.here().is_loop_header => Lifetime::Automatic,
            // Such a value most often depends on the loop's variable, which has none before the loop runs.
            None if value.is_some() && inherited != Lifetime::Automatic && self.is_under_loop_header() => {
                let name = &declarations[0].1.name;
                let message = format!("`{}` gets this value in each pass of the loop, as if `automatic`", name.name);
                let help = "write `automatic`; other simulators take it as `static`, and set it once";
                self.advise(Code::LooseSyntax, name.span, message, help);
                Lifetime::Automatic
            }
            _ => inherited,
        }
    }

    fn is_in_function(&self) -> bool {
        self.here()
            .routine
            .is_some_and(|frame| self.design.scopes[self.frames[frame].scope].kind == ScopeKind::Function)
    }

    fn is_under_loop_header(&self) -> bool {
        self.enclosing().any(|frame| self.frames[frame].is_loop_header)
    }

    /// The type that all declarations of a name agree on. Where one gives no width, the other's holds.
    fn merged_type(&mut self, declarations: &[Declared<'a>]) -> Result<Ty> {
        let chosen = declarations.iter().rfind(|declared| has_size(declared)).unwrap_or(&declarations[0]);
        let mut ty = self.data_type(&chosen.0.data_type)?;
        for other in declarations.iter().filter(|other| !std::ptr::eq(other.1, chosen.1)) {
            let other_ty = self.data_type(&other.0.data_type)?;
            ty.signed |= other_ty.signed;
            if other_ty.width != ty.width && (has_size(other) || !chosen.0.data_type.packed.is_empty()) {
                let name = &chosen.1.name;
                let message = format!("the declarations of `{}` differ in width; it has {} bits", name.name, ty.width);
                let diagnostic = Diagnostic::new(Code::DeclaredTwice, other.1.name.span, message);
                self.diagnostics.push(diagnostic.with_related(name.span, "this one holds"));
            }
        }
        let unpacked = declarations.iter().map(|(_, name)| name.unpacked.as_slice()).find(|list| !list.is_empty());
        self.array_of(ty, unpacked.unwrap_or_default())
    }

    /// `None` for a variable.
    fn net_kind(&mut self, declarations: &[Declared<'a>], direction: Option<ast::Direction>) -> Option<NetKind> {
        let written = declarations.iter().find_map(|(declaration, _)| declaration.net);
        if self.here().routine.is_some() {
            if written.is_some() {
                let message = "a function or task has no nets, so this is a variable";
                self.advise(Code::LooseSyntax, declarations[0].1.name.span, message, "remove the net type");
            }
            return None;
        }
        let is_variable = |(declaration, _): &Declared<'_>| {
            declaration.net.is_none() && declaration.data_type.kind != TypeKind::Implicit
        };
        let implied = self.here().unit.default_nettype.unwrap_or(NetKind::Wire);
        match direction {
            Some(ast::Direction::Input | ast::Direction::Inout) => written.or(Some(implied)),
            _ if declarations.iter().any(is_variable) => None,
            Some(ast::Direction::Output) => written.or(Some(implied)),
            None => written,
        }
    }

    fn signal(&self, name: String, span: Span, ty: &Ty, kind: SignalKind, direction: Option<ast::Direction>) -> Signal {
        let direction = direction.filter(|_| self.here().routine.is_none()).map(|direction| match direction {
            ast::Direction::Input => Direction::Input,
            ast::Direction::Output => Direction::Output,
            ast::Direction::Inout => Direction::Inout,
        });
        Signal {
            name,
            scope: self.scope(),
            kind,
            ty: ty.ir(),
            signed: ty.signed,
            range: ty.display_range(),
            dimensions: ty.unpacked().iter().map(|range| (range.left, range.right)).collect(),
            direction,
            initial: None,
            span,
        }
    }

    pub fn net(
        &mut self,
        name: &str,
        span: Span,
        ty: Ty,
        kind: NetKind,
        direction: Option<ast::Direction>,
    ) -> Result<Rc<Variable>> {
        if ty.words() > MAX_EXPANDED_WORDS {
            return self.over_limit(span, "this array of nets", MAX_EXPANDED_WORDS, "words");
        }
        let mut words = Vec::new();
        for subscript in subscripts(&ty) {
            let signal = self.signal(format!("{name}{subscript}"), span, ty.word(), SignalKind::Net, direction);
            let signal = self.design.signals.push(signal);
            self.set_net_kind(signal, kind);
            words.push(signal);
        }
        let storage = if ty.is_array() {
            Storage::Split { words, copy: Cell::new(None) }
        } else {
            Storage::Whole(words[0].into())
        };
        Ok(Rc::new(Variable { name: name.to_owned(), span, ty, storage, is_net: true, direction }))
    }

    pub fn variable(
        &mut self,
        name: &str,
        span: Span,
        ty: Ty,
        lifetime: Lifetime,
        direction: Option<ast::Direction>,
    ) -> Rc<Variable> {
        let kind = if matches!(ty.word().shape, Shape::Event) { SignalKind::Event } else { SignalKind::Variable };
        let signal = self.signal(name.to_owned(), span, &ty, kind, direction);
        let var = if lifetime == Lifetime::Static {
            Var::Signal(self.design.signals.push(signal))
        } else {
            let local =
                self.design.locals.push(Local { name: name.to_owned(), ty: signal.ty, length: signal.length() });
            if lifetime == Lifetime::Function {
                self.routines.statics.insert(local, signal);
            }
            Var::Local(local)
        };
        Rc::new(Variable { name: name.to_owned(), span, ty, storage: Storage::Whole(var), is_net: false, direction })
    }
}
