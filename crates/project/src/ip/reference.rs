//! A PLL's settings tell the frequency of the pin that feeds it.

use std::collections::HashMap;

use v2rs_ir::{Assign, Design, Expr, ExprKind, ScopeKind, SignalId, Var};

use crate::Clock;
use crate::constant::value_of;

pub fn reference_clocks(design: &Design) -> Vec<Clock> {
    let is_pll = |kind: &ScopeKind| matches!(kind, ScopeKind::Instance { module, .. } if module == "v2rs_pll");
    let whole = design.assigns.iter().filter(|assign| assign.target.is_whole());
    let drivers: HashMap<Var, &Assign> = whole.map(|assign| (assign.target.var, assign)).collect();
    let clock = |scope| {
        let signal = |name: &str| {
            design.signals.iter().find(|(_, signal)| signal.scope == scope && signal.name == name).map(|(id, _)| id)
        };
        let nominal = &drivers.get(&signal("nominal_hz")?.into())?.value;
        let hertz = value_of(nominal, design)?.to_u64().filter(|hertz| *hertz > 0)?;
        let source = source(signal("reference")?, &drivers);
        let port = design.ports.iter().find(|port| port.signal == source)?;
        Some(Clock {
            port: port.name.clone(),
            hertz: hertz as f64,
            origin: "the settings of the PLL that it feeds".into(),
        })
    };
    design.scopes.iter().filter(|(_, scope)| is_pll(&scope.kind)).filter_map(|(scope, _)| clock(scope)).collect()
}

/// The signal that bit 0 of another is a plain copy of.
fn source(mut signal: SignalId, drivers: &HashMap<Var, &Assign>) -> SignalId {
    for _ in 0..=drivers.len() {
        match drivers.get(&signal.into()).and_then(|assign| lowest_bit(&assign.value)) {
            Some(earlier) => signal = earlier,
            None => break,
        }
    }
    signal
}

fn lowest_bit(value: &Expr) -> Option<SignalId> {
    match &value.kind {
        ExprKind::Var(Var::Signal(signal)) => Some(*signal),
        ExprKind::Slice(inner, 0) | ExprKind::Extend(inner, _) => lowest_bit(inner),
        ExprKind::Concat(parts) => lowest_bit(parts.last()?),
        _ => None,
    }
}
