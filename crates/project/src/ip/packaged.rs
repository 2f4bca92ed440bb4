//! A core of the user's own, packaged by Vivado: its Verilog sources with the parameters of an `.xci`.

use v2rs_syntax::ast::{ExprKind, Instance, Number};

use super::primitives::named;
use super::settings::Settings;
use crate::context::Context;
use crate::modules::Modules;
use crate::plan::Plan;

/// The top module of a packaged core, which the packager names after the core and perhaps its version.
pub fn top(settings: &Settings, modules: &mut Modules, plan: &Plan, context: &mut Context) -> Option<String> {
    let versioned = format!("{}_v{}", settings.core, settings.version.replace('.', "_"));
    [settings.core.clone(), versioned].into_iter().find(|name| modules.search(name, plan, context))
}

/// Turns an instance of the wrapper that Vivado would write into one of the core's own top module.
pub fn redirect(instance: &mut Instance, settings: &Settings) {
    let span = instance.module.span;
    instance.module.name.clone_from(&settings.core);
    instance.parameters = settings.parameters.iter().map(|(name, value)| named(name, literal(value), span)).collect();
}

/// A parameter's value as an `.xci` writes it: `12`, `0x0C`, `"1100"`, `true`, `1.5` or text.
fn literal(value: &str) -> ExprKind {
    let number = |digits: &str, radix: u32, size: Option<u32>| {
        let is_number = !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix));
        is_number
            .then(|| ExprKind::Number(Number { size, signed: size.is_none(), radix, digits: digits.to_lowercase() }))
    };
    let decimal = match value {
        "false" => "0",
        "true" => "1",
        _ => value,
    };
    let hex = value.strip_prefix("0x").and_then(|digits| number(digits, 16, Some(4 * digits.len() as u32)));
    let bits = value.strip_prefix('"').and_then(|rest| number(rest.strip_suffix('"')?, 2, Some(rest.len() as u32 - 1)));
    let real = || value.parse().ok().map(ExprKind::Real);
    number(decimal, 10, None).or(hex).or(bits).or_else(real).unwrap_or_else(|| ExprKind::String(value.into()))
}
