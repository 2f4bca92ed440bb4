//! Fits instances of vendor primitives to the built-in models.
//!
//! A real `altpll` has hundreds of parameters and dozens of ports, most with no bearing on a simulation.
//! The models declare only those that matter. Here the others are taken off each instance, names get
//! the model's case, and inputs that are left out get the vendor's default.

use std::collections::{HashMap, HashSet};

use v2rs_diagnostics::{Code, Diagnostic, Diagnostics, Span};
use v2rs_syntax::ast::{Connection, Direction, Expr, ExprKind, Ident, Instance, Item, ItemKind, Module, Number};

use crate::quantity;
use crate::tree::{assigned_value, retain_items};

/// Primitives that differ from a model only in names.
const SAME_AS: [(&str, &str); 3] = [
    (
        "MMCME2_ADV",
        "MMCME2_BASE MMCM_ADV MMCM_BASE MMCME3_ADV MMCME3_BASE MMCME4_ADV MMCME4_BASE PLLE2_ADV PLLE2_BASE PLL_BASE",
    ),
    ("DCM_SP", "DCM"),
    ("SB_PLL40_CORE", "SB_PLL40_PAD"),
];
/// Ports and parameters of those primitives, each with the model's name for it.
const RENAMED: [(&str, &str); 5] = [
    ("CLKFBOUT_MULT", "CLKFBOUT_MULT_F"),
    ("CLKOUT0_DIVIDE", "CLKOUT0_DIVIDE_F"),
    ("CLKIN_PERIOD", "CLKIN1_PERIOD"),
    ("CLKIN", "CLKIN1"),
    ("PACKAGEPIN", "REFERENCECLK"),
];

/// Models that lack some of the vendor's ports, so that connections by position land on the wrong ones.
const ABRIDGED: &str = "altpll altera_pll altsyncram scfifo dcfifo lpm_mult lpm_divide altshift_taps \
    MMCME2_ADV DCM_SP XADC SB_PLL40_CORE";

/// Inputs that are high when left out. Every other is low.
const HIGH: &str = "clocken0 clocken1 clock0 clock1 rden_a rden_b byteena_a byteena_b pllena memenab clken CE RESETB";

/// Inputs whose effect is not modelled, which is harmless while they are constant.
const UNMODELLED: &str = "addressstall_a addressstall_b clocken2 clocken3 clkena extclkena clkswitch configupdate pfdena \
    phasestep scanclk scanread scanwrite CLKINSEL DEN PSEN CDDCREQ sum";

/// Ports that are dropped without a word.
const INERT: &str = "eccstatus activeclock clkbad clkloss enable0 enable1 extclk fbin fbmimicbidir fbout fref icdrclk \
    phasecounterselect phasedone phaseupdown scanaclr scanclkena scandata scandataout scandone sclkout0 sclkout1 \
    vcooverrange vcounderrange fboutclk fbclk CLKFB CLKFBIN CLKFBOUTB CLKIN2 DADDR DCLK DI DO DRDY DWE PSCLK PSINCDEC \
    PSDONE CLKINSTOPPED CLKFBSTOPPED CDDCDONE DSSEN CONVST CONVSTCLK VAUXN VAUXP VN VP JTAGBUSY JTAGLOCKED JTAGMODIFIED \
    EXTFEEDBACK DYNAMICDELAY LATCHINPUTVALUE SDI SDO SCLK";

/// The outputs that each bit of a clock manager's `CONNECTED` stands for. One that is off costs nothing.
const CLOCK_OUTPUTS: [&str; 7] = [
    "CLKOUT0 CLKOUT0B",
    "CLKOUT1 CLKOUT1B CLK2X CLK2X180",
    "CLKOUT2 CLKOUT2B CLKDV",
    "CLKOUT3 CLKOUT3B CLKFX CLKFX180",
    "CLKOUT4 CLK90 CLK270",
    "CLKOUT5",
    "CLKOUT6",
];

fn among(list: &str, name: &str) -> bool {
    list.split(' ').any(|known| known == name)
}

/// The name of the model for a primitive.
pub fn model_name(name: &str) -> &str {
    SAME_AS.iter().find(|(_, others)| among(others, name)).map_or(name, |(model, _)| model)
}

/// The interface of a model.
pub struct Model {
    name: String,
    /// Each with whether it holds text.
    parameters: Vec<(String, bool)>,
    ports: Vec<(String, Direction)>,
}

impl Model {
    pub fn of(module: &Module) -> Model {
        let mut model = Model { name: module.name.name.clone(), parameters: Vec::new(), ports: Vec::new() };
        for item in &module.items {
            match &item.kind {
                ItemKind::Parameter { local: false, names, .. } => {
                    model.parameters.extend(names.iter().map(|declared| {
                        let is_text = matches!(declared.value, Some(Expr { kind: ExprKind::String(_), .. }));
                        (declared.name.name.clone(), is_text)
                    }))
                }
                ItemKind::Declaration(declaration) => {
                    let names = declaration.names.iter().map(|declared| declared.name.name.clone());
                    model.ports.extend(names.filter_map(|name| Some((name, declaration.direction?))));
                }
                _ => {}
            }
        }
        model
    }

    /// Gives a parameter the model's spelling and kind of value. Tells whether the model has it.
    fn fit_parameter(&self, name: &mut Ident, value: Option<&mut Expr>, diagnostics: &mut Diagnostics) -> bool {
        let Some((known, is_text)) = lookup(&self.parameters, &name.name) else {
            let is_set =
                value.is_some_and(|value| !matches!(&value.kind, ExprKind::Number(number) if number.digits == "0"));
            if is_set && name.name.ends_with("_INVERTED") {
                diagnostics.push(self.unmodelled(name));
            }
            return false;
        };
        name.name.clone_from(known);
        if let Some(Expr { kind, .. }) = value
            && let ExprKind::String(text) = kind
        {
            if !is_text && let Some(number) = number_in(&String::from_utf8_lossy(text)) {
                *kind = ExprKind::Real(number);
            } else if !known.ends_with("file") {
                text.make_ascii_uppercase();
            }
        }
        true
    }

    fn unmodelled(&self, name: &Ident) -> Diagnostic {
        Diagnostic::new(Code::IpModel, name.span, format!("the model of `{}` ignores `{}`", self.name, name.name))
    }

    fn fit(&self, instance: &mut Instance, tied: &HashSet<String>, diagnostics: &mut Diagnostics) {
        let span = instance.module.span;
        instance.module.name.clone_from(&self.name);
        if self.name == "XADC" {
            diagnostics.push(Diagnostic::new(
                Code::IpModel,
                span,
                "the `XADC` has no analogue inputs here, so it reads 0",
            ));
        }
        instance.parameters.retain_mut(|Connection { name, value, .. }| {
            name.as_mut().is_none_or(|name| self.fit_parameter(name, value.as_mut(), diagnostics))
        });
        if instance.ports.iter().all(|port| port.name.is_some()) {
            self.fit_ports(instance, tied, diagnostics);
            self.add_defaults(instance);
        } else if among(ABRIDGED, &self.name) {
            let message = format!("the model of `{}` has its ports in another order than the vendor's", self.name);
            diagnostics.push(Diagnostic::new(Code::IpModel, span, message).with_help("connect them by name"));
        }
    }

    /// Gives connections the model's spelling. Drops open inputs, and the vendor's ports that the model lacks.
    fn fit_ports(&self, instance: &mut Instance, tied: &HashSet<String>, diagnostics: &mut Diagnostics) {
        instance.ports.retain_mut(|Connection { name, value, .. }| {
            let Some(name) = name else { return true };
            if let Some((known, direction)) = lookup(&self.ports, &name.name) {
                name.name.clone_from(known);
                return value.is_some() || *direction != Direction::Input;
            }
            let is_unmodelled = among(UNMODELLED, &name.name);
            let is_tied = |value: &Expr| matches!(&value.kind, ExprKind::Name(net) if tied.contains(net));
            if is_unmodelled && value.as_ref().is_some_and(|value| !is_constant(value) && !is_tied(value)) {
                diagnostics.push(self.unmodelled(name));
            }
            !is_unmodelled && !among(INERT, &name.name)
        });
    }

    /// Ties off the inputs that are left out, and tells a clock manager which of its outputs are in use.
    fn add_defaults(&self, instance: &mut Instance) {
        let span = instance.module.span;
        let connection =
            |port: &str| instance.ports.iter().find(|found| found.name.as_ref().is_some_and(|name| name.name == port));
        // Xilinx's wizard connects each spare output to a wire that is named so.
        let is_spare = |value: &Expr| matches!(&value.kind, ExprKind::Name(name) if name.ends_with("_unused"));
        let is_used =
            |port| connection(port).and_then(|found| found.value.as_ref()).is_some_and(|value| !is_spare(value));
        let mask: String =
            CLOCK_OUTPUTS.iter().rev().map(|ports| if ports.split(' ').any(is_used) { '1' } else { '0' }).collect();
        let absent =
            self.ports.iter().filter(|(name, direction)| *direction == Direction::Input && connection(name).is_none());
        let defaults: Vec<_> = absent
            .map(|(name, _)| named(name, ExprKind::Fill(if among(HIGH, name) { '1' } else { '0' }), span))
            .collect();
        if !instance.wildcard {
            instance.ports.extend(defaults);
        }
        if lookup(&self.parameters, "CONNECTED").is_some() {
            let mask = ExprKind::Number(Number { size: Some(32), signed: false, radix: 2, digits: mask });
            instance.parameters.push(named("CONNECTED", mask, span));
        }
    }
}

pub fn named(name: &str, kind: ExprKind, span: Span) -> Connection {
    Connection { name: Some(Ident { name: name.into(), span }), value: Some(Expr { kind, span }), span }
}

fn lookup<'a, T>(known: &'a [(String, T)], name: &str) -> Option<&'a (String, T)> {
    let find = |name: &str| known.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
    find(name).or_else(|| find(RENAMED.iter().find(|(old, _)| *old == name)?.1))
}

/// `"25.0 MHz"` in megahertz, or `"-3 ns"` in picoseconds.
fn number_in(text: &str) -> Option<f64> {
    let (number, unit) = quantity::split(text)?;
    let scales = [("", 1.0), ("ps", 1.0), ("ns", 1e3), ("mhz", 1.0), ("khz", 1e-3)];
    scales.iter().find(|(known, _)| *known == unit).map(|(_, scale)| number * scale)
}

fn is_constant(value: &Expr) -> bool {
    match &value.kind {
        ExprKind::Number(_) | ExprKind::Fill(_) => true,
        ExprKind::Concat(parts) | ExprKind::Replicate(_, parts) => parts.iter().all(is_constant),
        _ => false,
    }
}

/// The nets on unmodelled inputs that hold a constant, as `GND_BIT` does in the wrappers that ISE writes.
fn tied_nets(items: &[Item]) -> HashSet<String> {
    let ports = items.iter().flat_map(|item| match &item.kind {
        ItemKind::Instance(instance) => &instance.ports[..],
        _ => &[],
    });
    let nets = ports.filter_map(|port| match &port.value.as_ref()?.kind {
        ExprKind::Name(net) if among(UNMODELLED, &port.name.as_ref()?.name) => Some(net),
        _ => None,
    });
    nets.filter(|net| assigned_value(items, net).is_some_and(is_constant)).cloned().collect()
}

/// Fits every instance in a module whose name `models` has, and the `defparam`s beside them.
pub fn fit_instances(items: &mut Vec<Item>, models: &HashMap<String, Model>, diagnostics: &mut Diagnostics) {
    let (mut instances, tied) = (HashMap::new(), tied_nets(items));
    retain_items(items, &mut |item| {
        if let ItemKind::Instance(instance) = &mut item.kind
            && let Some(model) = models.get(&instance.module.name)
        {
            model.fit(instance, &tied, diagnostics);
            instances.extend(instance.name.as_ref().map(|name| (name.name.clone(), model)));
        }
        true
    });
    retain_items(items, &mut |item| {
        let ItemKind::Defparam { target: Expr { kind: ExprKind::Member(owner, name), .. }, value } = &mut item.kind
        else {
            return true;
        };
        let ExprKind::Name(owner) = &owner.kind else { return true };
        instances.get(owner).is_none_or(|model| model.fit_parameter(name, Some(value), diagnostics))
    });
}
