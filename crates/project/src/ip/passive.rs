//! Wrappers for the cores whose work lies outside a simulation: the logic analyser and the analogue converter.

use v2rs_diagnostics::{Code, Diagnostic};

use super::settings::{Result, Settings};
use super::wrapper::{Parameters, Wrapper};

/// The converter's clock register, as the wizard sets it for a clock of 100 MHz.
const CLOCK_DIVIDED_BY_FOUR: u16 = 0x0400;

pub fn analyser(settings: &Settings, wrapper: &mut Wrapper) -> Result<()> {
    wrapper.input("clk", 1);
    for n in 0..settings.number("C_NUM_OF_PROBES", 1, 1024)?.unwrap_or(1) {
        wrapper.input(&format!("probe{n}"), settings.number(&format!("C_PROBE{n}_WIDTH"), 1, 4096)?.unwrap_or(1));
    }
    Ok(())
}

/// Every port that the wizard can give is declared, and the warning to go with it is returned.
pub fn converter(settings: &Settings, wrapper: &mut Wrapper) -> Diagnostic {
    let analogue = (0..16).flat_map(|n| [format!("vauxp{n}"), format!("vauxn{n}")]);
    for name in analogue.chain(["vp_in", "vn_in", "dwe_in", "convst_in"].map(String::from)) {
        wrapper.input(&name, 1);
    }
    wrapper.input("daddr_in", 7);
    wrapper.input("di_in", 16);
    for name in ["user_temp_alarm_out", "vccint_alarm_out", "vccaux_alarm_out", "alarm_out"] {
        let output = wrapper.output(name, 1);
        wrapper.assign(&output, "0");
    }
    let inputs = ["dclk_in", "den_in", "reset_in"].map(|name| wrapper.input(name, 1));
    let flags = ["drdy_out", "eoc_out", "eos_out", "busy_out", "ot_out"].map(|name| wrapper.output(name, 1));
    let buses = [wrapper.output("do_out", 16), String::new(), wrapper.output("channel_out", 5), String::new()];
    let connections: Vec<&str> = inputs.iter().chain(&flags).chain(&buses).map(String::as_str).collect();
    let stated = settings.parameters.iter().find(|(name, _)| name == "C_CONFIGURATION_R2");
    let mut parameters = Parameters::default();
    parameters.set("INIT_42", stated.and_then(|(_, value)| value.parse().ok()).unwrap_or(CLOCK_DIVIDED_BY_FOUR));
    wrapper.instance("XADC", "xadc", &parameters, &connections);
    settings.message(Code::IpModel, format!("`{}` has no analogue inputs here, so it reads 0", settings.module))
}
