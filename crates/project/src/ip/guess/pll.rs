//! A PLL that has no settings.

use v2rs_diagnostics::{Code, Diagnostic};

use super::{Guess, Usage, settings_for};
use crate::ip::clock::MAX_OUTPUTS;
use crate::ip::settings::Settings;

/// What nearly every lab wants of a PLL: the pixel clock of 640x480.
const USUAL_MEGAHERTZ: f64 = 25.0;
/// A greater number in a name is no frequency.
const MAX_MEGAHERTZ: f64 = 450.0;

pub fn recognise(usage: &Usage) -> Option<Guess> {
    let module = usage.instances[0].name.to_lowercase();
    let mut settings = settings_for(usage, "clk_wiz");
    let (mut clocks, mut has_lock) = (Vec::new(), false);
    for port in usage.ports()? {
        match port.to_lowercase().trim_end_matches("_0").replace('_', "").as_str() {
            name @ ("reset" | "areset" | "rst" | "resetn" | "rstn") => {
                settings.set("USE_RESET", true);
                settings.set("RESET_PORT", port);
                settings.set("RESET_TYPE", if name.ends_with('n') { "ACTIVE_LOW" } else { "ACTIVE_HIGH" });
            }
            "locked" | "lock" => {
                has_lock = true;
                settings.set("USE_LOCKED", true);
                settings.set("LOCKED_PORT", port);
            }
            name if ["clk", "clock"].iter().any(|word| name.contains(word))
                || ["c0", "c1", "c2", "c3", "c4"].contains(&name) =>
            {
                clocks.push(port)
            }
            _ => return None,
        }
    }
    let is_input = |port: &&str| {
        ["clkin", "inclk", "refclk", "clockin"]
            .iter()
            .any(|start| port.to_lowercase().replace('_', "").starts_with(start))
    };
    // A block design adds `_0` to the name of a port that it makes external.
    let is_vendor_name = |port: &&str| {
        ["clk_in1", "clk_out1", "clk_in1_0", "clk_out1_0", "inclk0", "outclk_0"].contains(&port.to_lowercase().as_str())
    };
    let is_named_so = ["pll", "wiz", "dcm", "mmcm"].iter().any(|word| module.contains(word));
    let input = clocks
        .iter()
        .position(is_input)
        .or_else(|| clocks.iter().position(|port| ["clk", "clock", "sys_clk", "sys_clock"].contains(port)))?;
    if !(has_lock || is_named_so || clocks.iter().any(is_vendor_name)) || !(2..=MAX_OUTPUTS + 1).contains(&clocks.len())
    {
        return None;
    }
    settings.set("PRIMARY_PORT", clocks.remove(input));
    clocks.sort_unstable();
    for (n, port) in (1..).zip(clocks) {
        let of_module = || megahertz_in(&module, false).filter(|_| n == 1);
        let mut wires = usage.signals.iter().filter(|(name, _)| name == port);
        let of_wire = || wires.find_map(|(_, wire)| megahertz_in(wire, true));
        let named = megahertz_in(port, false).or_else(of_module).or_else(of_wire);
        settings.set(&format!("CLKOUT{n}_USED"), true);
        settings.set(&format!("CLK_OUT{n}_PORT"), port);
        settings.set(&format!("CLKOUT{n}_REQUESTED_OUT_FREQ"), format!("{}MHz", named.unwrap_or(USUAL_MEGAHERTZ)));
    }
    Some(Guess { settings, aliases: Vec::new(), need: None })
}

/// Says what was assumed of a PLL.
pub fn pll_note(settings: &Settings) -> Diagnostic {
    let output = |n: usize| {
        let port = settings.get(&format!("CLK_OUT{n}_PORT"))?;
        let forced = settings.get(port).or(if n == 1 { settings.get("frequency") } else { None });
        Some((port, forced.or(settings.get(&format!("CLKOUT{n}_REQUESTED_OUT_FREQ")))?))
    };
    let outputs: Vec<_> = (1..=MAX_OUTPUTS).filter_map(output).collect();
    let said: Vec<_> =
        outputs.iter().map(|(port, frequency)| format!("`{port}` at {}", frequency.replace("MHz", " MHz"))).collect();
    let examples: Vec<_> = outputs.iter().map(|(port, _)| format!("{port}=40MHz")).collect();
    let message = format!("`{}` has no settings; taking it for a PLL with {}", settings.module, said.join(" and "));
    settings.message(Code::IpAssumed, message).with_help(settings.help(&examples))
}

/// The last frequency in a name: `pll_108`, `clk_65MHz`, `clk25p175`, `pll_74_25`. A small bare number is an index.
fn megahertz_in(name: &str, needs_unit: bool) -> Option<f64> {
    const FRACTIONS: [&str; 8] = ["25_175", "25_2", "31_5", "49_5", "56_25", "74_25", "106_5", "148_5"];
    let mut name = name.to_lowercase();
    for fraction in FRACTIONS {
        name = name.replace(fraction, &fraction.replace('_', "p"));
    }
    let mut found = None;
    let mut rest = name.as_str();
    while let Some(start) = rest.find(|c: char| c.is_ascii_digit()) {
        let length = rest[start..].find(|c: char| !c.is_ascii_digit() && c != 'p').unwrap_or(rest.len() - start);
        let number = rest[start..start + length].replace('p', ".");
        rest = &rest[start + length..];
        let unit = rest.trim_start_matches('_').split('_').next().unwrap_or("");
        let least = if matches!(unit, "m" | "mhz") {
            1.0
        } else if needs_unit || unit.starts_with(['k', 'h', 'x']) {
            continue;
        } else {
            10.0
        };
        found = number
            .parse()
            .ok()
            .filter(|megahertz| !number.ends_with('.') && (least..=MAX_MEGAHERTZ).contains(megahertz))
            .or(found);
    }
    found
}

#[cfg(test)]
mod tests {
    use super::megahertz_in;

    #[test]
    fn finds_frequencies_in_names() {
        let named = [
            ("pll_108", 108.0),
            ("dcm_25M", 25.0),
            ("clk_5mhz", 5.0),
            ("pll_50_to_40", 40.0),
            ("c25p175", 25.175),
            ("pll_74_25", 74.25),
            ("pll_65_0", 65.0),
        ];
        for (name, megahertz) in named {
            assert_eq!(megahertz_in(name, false), Some(megahertz), "{name}");
        }
        for name in ["clk_wiz_0", "clk_out2", "pll_640x480", "clk_100k", "pll_60hz"] {
            assert_eq!(megahertz_in(name, false), None, "{name}");
        }
        assert_eq!(megahertz_in("clk_22", true), None);
    }
}
