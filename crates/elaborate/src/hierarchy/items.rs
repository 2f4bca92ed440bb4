//! Turning the items of a frame into drivers and processes.

use v2rs_diagnostics::Span;
use v2rs_ir::{Type, Var};
use v2rs_syntax::ast::{self, ItemKind};

use crate::elaborator::Elaborator;
use crate::expression::{Reference, Target, Writer, is_constant};
use crate::names::{Meaning, Source, SymbolId};
use crate::nets::Origin;
use crate::report::Result;
use crate::{MissingModule, MissingPort};

impl<'a> Elaborator<'a> {
    /// An item with an error is left out.
    pub fn lower_frame(&mut self) {
        let symbols = self.here().symbols.clone();
        // Variables first, so that they keep their order whatever a routine or a first value names.
        let (routines, others): (Vec<_>, Vec<_>) =
            symbols.into_iter().partition(|&symbol| self.symbols[symbol].is_routine());
        self.each(others.iter().chain(&routines), |this, &symbol| this.meaning(symbol)).ok();
        self.each(others, Self::apply_declaration).ok();
        if let Some(module) = self.here().module {
            self.connect_ports(module).ok();
        }
        self.each(self.here().items, Self::item).ok();
    }

    /// The value and the delay that a declaration gives a net, or a static variable outside any routine.
    fn apply_declaration(&mut self, symbol: SymbolId) -> Result<()> {
        let Source::Variable(declarations) = &self.symbols[symbol].source else { return Ok(()) };
        let delays =
            declarations.iter().map(|(declaration, _)| declaration.delays.as_slice()).find(|delays| !delays.is_empty());
        let Meaning::Variable(variable) = self.meaning(symbol)? else { return Ok(()) };
        let is_argument = variable.direction.is_some() && self.here().routine.is_some();
        let is_default = is_argument || variable.direction == Some(ast::Direction::Input);
        let (is_net, span) = (variable.is_net, variable.span);
        let reference = Reference::of_variable(variable);
        match (self.declared_value(symbol).filter(|_| !is_default), delays) {
            (Some((value, span)), _) if is_net => {
                let target = self.target_of(&reference, Writer::Driver, span);
                self.continuous(target, value, delays.unwrap_or_default(), span.to(value.span))
            }
            (Some((value, span)), _)
                if self.here().routine.is_none() && matches!(reference.whole(), Some(Var::Signal(_))) =>
            {
                self.initialize_static(&reference, value, span)
            }
            (None, Some(delays)) if is_net => {
                let (target, delays) =
                    (self.target_of(&reference, Writer::Driver, span)?, self.each(delays, Self::delay)?);
                self.delay_net(&target, &delays);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn item(&mut self, item: &'a ast::Item) -> Result<()> {
        match &item.kind {
            ItemKind::Assign { delays, target, value } => {
                let target = self.target(target, Writer::Driver);
                self.continuous(target, value, delays, item.span)
            }
            ItemKind::Process(kind, body) => self.process(*kind, body, item.span),
            ItemKind::Gate(gate) => self.gate(gate, item.span),
            ItemKind::ElaborationTask(call) => self.elaboration_task(call),
            ItemKind::Instance(instance) if !self.is_defined(instance) => {
                let connections = instance.ports.iter().map(|port| self.missing_port(port)).collect();
                self.missing.push(MissingModule {
                    name: instance.module.name.clone(),
                    span: instance.module.span,
                    connections,
                });
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn continuous(
        &mut self,
        target: Result<Target>,
        value: &'a ast::Expr,
        delays: &'a [ast::Expr],
        span: Span,
    ) -> Result<()> {
        let target = target.inspect_err(|_| self.check_alone(value))?;
        let (values, delays) = (self.words(value, &target.ty)?, self.each(delays, Self::delay)?);
        let values = values.into_iter().map(|value| self.delayed(value, &delays, self.scope(), span)).collect();
        self.drive(&target.parts, values, Origin::Assign, span);
        Ok(())
    }

    fn missing_port(&mut self, port: &'a ast::Connection) -> MissingPort {
        let is_plain = |value: &&ast::Expr| !matches!(value.kind, ast::ExprKind::Pattern { .. });
        let value =
            port.value.as_ref().filter(is_plain).filter(|value| matches!(self.array_reference(value), Ok(None)));
        let operand = value.and_then(|value| self.operand(value).ok());
        let width = operand.as_ref().filter(|operand| !operand.is_unsized()).map(|operand| operand.width);
        let constant =
            operand.map(|operand| operand.alone()).filter(|value| value.ty != Type::Real && is_constant(value));
        let constant = constant.and_then(|value| self.bits_of(&value, port.span).ok()?.to_u64());
        MissingPort { name: port.name.as_ref().map(|name| name.name.clone()), width, constant }
    }
}
