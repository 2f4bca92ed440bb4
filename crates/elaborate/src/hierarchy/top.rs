//! What the outside world gives the top module: parameters, pins and resistors.

use v2rs_diagnostics::{Code, Diagnostic, Span};
use v2rs_ir::{Direction, Port, SignalId, Type, Var};
use v2rs_syntax::ast::{self, ExprKind};

use crate::Options;
use crate::elaborator::Elaborator;
use crate::names::{Meaning, Storage};
use crate::report::{Result, suggest};

fn parse_number(text: &str) -> Option<ExprKind> {
    let text = text.replace('_', "").to_lowercase();
    let is_digits = |digits: &str, radix| !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix));
    if is_digits(&text, 10) {
        return Some(ExprKind::Number(ast::Number { size: None, signed: true, radix: 10, digits: text }));
    }
    let Some((size, based)) = text.split_once('\'') else {
        return text
            .parse()
            .ok()
            .filter(|_| text.starts_with(|first: char| first.is_ascii_digit()))
            .map(ExprKind::Real);
    };
    let size = if size.is_empty() { None } else { Some(size.parse().ok()?) };
    let unsigned = based.strip_prefix('s');
    let (base, digits) = unsigned.unwrap_or(based).split_at_checked(1)?;
    let (_, radix) = [("b", 2), ("o", 8), ("d", 10), ("h", 16)].into_iter().find(|&(letter, _)| letter == base)?;
    is_digits(digits, radix)
        .then(|| ExprKind::Number(ast::Number { size, signed: unsigned.is_some(), radix, digits: digits.to_owned() }))
}

fn parse_value(text: &str, span: Span) -> ast::Expr {
    let negated = || {
        Some(ExprKind::Unary(
            ast::UnaryOp::Minus,
            Box::new(ast::Expr { kind: parse_number(text.strip_prefix('-')?)?, span }),
        ))
    };
    let string =
        || ExprKind::String(text.strip_prefix('"').and_then(|text| text.strip_suffix('"')).unwrap_or(text).into());
    ast::Expr { kind: parse_number(text).or_else(negated).unwrap_or_else(string), span }
}

/// The top's parameters, as an instance would give them. Messages about them point at the module's name.
pub(crate) fn parse_overrides(text: &ast::SourceText, options: &Options) -> Vec<ast::Connection> {
    let span = text
        .modules
        .iter()
        .find(|module| module.name.name == options.top)
        .map(|module| module.name.span)
        .unwrap_or_default();
    let connection = |(name, value): &(String, String)| ast::Connection {
        name: Some(ast::Ident { name: name.clone(), span }),
        value: Some(parse_value(value.trim(), span)),
        span,
    };
    options.parameters.iter().map(connection).collect()
}

impl<'a> Elaborator<'a> {
    /// Lists the ports of the current module, which is the top.
    pub fn expose_ports(&mut self, pulls: &[(String, bool)]) {
        let ports = self.here().module.map_or(&[][..], |module| &module.ports);
        self.each(ports, Self::expose).ok();
        pulls.iter().for_each(|(pin, up)| self.pull_pin(pin, *up));
    }

    fn expose(&mut self, port: &'a ast::Port) -> Result<()> {
        let Some(inner) = &port.expr else { return Ok(()) };
        let (symbol, _) = self.port_symbol(inner)?;
        let Meaning::Variable(variable) = self.meaning(symbol)? else { return Ok(()) };
        match (&inner.kind, &variable.storage) {
            (ExprKind::Name(_), Storage::Split { words, .. }) => {
                words.iter().for_each(|&word| self.add_pin(self.design.signals[word].name.clone(), word))
            }
            (ExprKind::Name(name), &Storage::Whole(Var::Signal(signal))) if !variable.ty.is_array() => {
                self.add_pin(port.name.as_ref().map_or(name, |name| &name.name).clone(), signal);
            }
            _ => self.report(
                Code::Ignored,
                port.span,
                "this port is no plain net or variable, so it is left unconnected",
            ),
        }
        Ok(())
    }

    fn add_pin(&mut self, name: String, signal: SignalId) {
        if self.design.ports.iter().all(|port| port.signal != signal) {
            let direction = self.design.signals[signal].direction.unwrap_or(Direction::Output);
            let outside = (direction == Direction::Inout).then(|| self.drive_from_outside(signal));
            self.design.ports.push(Port { name, direction, signal, outside });
        }
    }

    fn pull_pin(&mut self, pin: &str, up: bool) {
        if let Some((signal, offset, width)) = self.pin_bits(pin) {
            return self.add_resistor(signal, offset, width, up);
        }
        let diagnostic = Diagnostic::unplaced(Code::Ignored, format!("the top module has no pin `{pin}` to pull"));
        self.diagnostics.push(suggest(diagnostic, pin, self.design.ports.iter().map(|port| port.name.as_str())));
    }

    /// The signal, offset and width of `port` or `port[bit]`.
    fn pin_bits(&self, pin: &str) -> Option<(SignalId, u32, u32)> {
        let find = |name: &str| {
            let port = self.design.ports.iter().find(|port| port.name == name)?;
            Some((port.signal, &self.design.signals[port.signal])).filter(|(_, signal)| signal.ty != Type::Real)
        };
        if let Some((id, signal)) = find(pin) {
            return Some((id, 0, signal.ty.width()));
        }
        let (name, bit) = pin.strip_suffix(']')?.rsplit_once('[')?;
        let ((id, signal), bit) = (find(name)?, bit.trim().parse::<i64>().ok()?);
        let (left, right) = signal.range.unwrap_or((0, 0));
        (left.min(right)..=left.max(right)).contains(&bit).then(|| (id, bit.abs_diff(right) as u32, 1))
    }
}
