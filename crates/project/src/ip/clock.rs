//! The wrapper for `clk_wiz`, and for any PLL that has no settings.

use super::settings::{Result, Settings};
use super::wrapper::{LOW, Parameters, Wrapper};
use crate::quantity::hertz_of_frequency;

pub const MAX_OUTPUTS: usize = 7;

/// The period that stands for an unknown reference, 1 MHz.
const FIXED_PS: u64 = 1_000_000;

pub fn wizard(settings: &Settings, wrapper: &mut Wrapper) -> Result<()> {
    let name = |key: &str, default: &str| settings.get(key).unwrap_or(default).to_owned();
    let input = name("PRIMARY_PORT", "clk_in1");
    let declare_input = |wrapper: &mut Wrapper| {
        if !settings.get("PRIM_SOURCE").is_some_and(|source| source.starts_with("Differential")) {
            return wrapper.input(&input, 1);
        }
        let [positive, _] = ["p", "n"].map(|side| wrapper.input(&format!("{input}_{side}"), 1));
        positive
    };
    // Since version 5.4 the input is the last port.
    if settings.version.parse().is_ok_and(|version: f64| version < 5.4) {
        declare_input(wrapper);
    }
    let used = (1..=MAX_OUTPUTS).filter(|n| *n == 1 || settings.flag(&format!("CLKOUT{n}_USED")));
    let names: Vec<_> = used.map(|n| (n, name(&format!("CLK_OUT{n}_PORT"), &format!("clk_out{n}")))).collect();
    let outputs: Vec<_> = names.iter().map(|(_, name)| wrapper.output(name, 1)).collect();
    let is_low = settings.is("RESET_TYPE", "ACTIVE_LOW");
    let mut reset = LOW.to_owned();
    if settings.flag("USE_RESET") {
        let port = wrapper.input(&name("RESET_PORT", if is_low { "resetn" } else { "reset" }), 1);
        reset = format!("{}{port}", if is_low { "!" } else { "" });
    }
    if settings.flag("USE_POWER_DOWN") {
        reset = format!("{reset} || {}", wrapper.input(&name("POWER_DOWN_PORT", "power_down"), 1));
    }
    let mut locked =
        if settings.flag("USE_LOCKED") { wrapper.output(&name("LOCKED_PORT", "locked"), 1) } else { String::new() };
    let reference = declare_input(wrapper);
    // Each output has a model of its own, and the first drives `locked`.
    for ((n, name), output) in names.iter().zip(&outputs) {
        let parameters = rhythm(*n, name, settings)?;
        wrapper.instance(
            "v2rs_pll",
            &format!("pll_{n}"),
            &parameters,
            &[&reference, &reset, output, &std::mem::take(&mut locked)],
        );
    }
    Ok(())
}

/// The frequency, duty cycle and phase of one output.
fn rhythm(n: usize, port: &str, settings: &Settings) -> Result<Parameters> {
    let frequency = |key: &str| settings.convert(key, "a frequency, such as 25.175MHz", hertz_of_frequency);
    let reference = frequency("PRIM_IN_FREQ")?;
    let requested_key = format!("CLKOUT{n}_REQUESTED_OUT_FREQ");
    let (by_port, requested) = (frequency(port)?, frequency(&requested_key)?);
    let forced = by_port.or(if n == 1 { frequency("frequency")? } else { None });
    let mut parameters = Parameters::default();
    let (multiply, divide) = match ratio(n, settings)? {
        Some(ratio) if forced.is_none() && !settings.is_overridden(&requested_key) => ratio,
        _ => (settings.required(&requested_key, forced.or(requested))?, reference.unwrap_or(1e12 / FIXED_PS as f64)),
    };
    let (multiply, divide) = lowest_terms(multiply.round() as u64, divide.round() as u64);
    parameters.set("MULTIPLY", format!("64'd{multiply}")).set("DIVIDE", format!("64'd{divide}"));
    match reference {
        Some(hertz) => parameters.set("NOMINAL_HZ", format!("64'd{}", hertz.round())),
        None => parameters.set("FIXED_PS", FIXED_PS),
    };
    let duty = settings.number(&format!("CLKOUT{n}_REQUESTED_DUTY_CYCLE"), 0.1, 99.9)?.unwrap_or(50.0f64);
    let phase = settings.number(&format!("CLKOUT{n}_REQUESTED_PHASE"), -360.0, 360.0)?.unwrap_or(0.0f64);
    parameters.set("DUTY", (duty * 10.0).round()).set("MILLIDEGREES", (phase * 1000.0).round());
    Ok(parameters)
}

/// What the dividers really make, which is only near the request. In thousandths.
fn ratio(n: usize, settings: &Settings) -> Result<Option<(f64, f64)>> {
    let factor = |key: &str| settings.number(key, 1.0, 1024.0f64);
    let output = factor(&if n == 1 { "MMCM_CLKOUT0_DIVIDE_F".into() } else { format!("MMCM_CLKOUT{}_DIVIDE", n - 1) })?;
    let (feedback, input) = (factor("MMCM_CLKFBOUT_MULT_F")?, factor("MMCM_DIVCLK_DIVIDE")?);
    // ISE's wizard leaves these keys at their defaults when it uses another primitive.
    let is_current = settings.version.parse().is_ok_and(|version: f64| version >= 4.0);
    let factors = feedback.zip(input).zip(output).filter(|_| is_current);
    Ok(factors.map(|((feedback, input), output)| (feedback * 1000.0, input * output * 1000.0)))
}

fn lowest_terms(a: u64, b: u64) -> (u64, u64) {
    let (mut divisor, mut rest) = (a, b);
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    (a / divisor, b / divisor)
}
