//! Recognises a core that has no settings by its ports, and makes up the settings.

mod memory;
mod pll;
mod rows;
mod usage;

pub use memory::fill;
pub use pll::pll_note;
pub use usage::Usage;

use super::contents::Need;
use super::settings::Settings;
use super::wrapper::Alias;

pub struct Guess {
    pub settings: Settings,
    pub aliases: Vec<Alias>,
    /// For a memory, with the extensions of its vendor's files.
    pub need: Option<(Need, &'static [&'static str])>,
}

pub fn recognise(usage: &Usage) -> Option<Guess> {
    memory::recognise(usage).or_else(|| pll::recognise(usage)).or_else(|| analyser(usage)).or_else(|| converter(usage))
}

fn settings_for(usage: &Usage, core: &str) -> Settings {
    Settings::new(&usage.instances[0].name, core, usage.instances[0].span)
}

/// A logic analyser only listens.
fn analyser(usage: &Usage) -> Option<Guess> {
    let ports = usage.ports()?;
    let is_probe = |port: &&str| port.strip_prefix("probe").is_some_and(|number| number.parse::<u16>().is_ok());
    let probes = ports.iter().copied().filter(is_probe).count();
    if probes == 0 || !ports.contains(&"clk") || ports.len() != probes + 1 {
        return None;
    }
    let mut settings = settings_for(usage, "ila");
    settings.set("C_NUM_OF_PROBES", probes);
    for n in 0..probes {
        let width = usage.connections(&format!("probe{n}")).find_map(|probe| probe.width);
        settings.set(&format!("C_PROBE{n}_WIDTH"), width.unwrap_or(1));
    }
    Some(Guess { settings, aliases: Vec::new(), need: None })
}

fn converter(usage: &Usage) -> Option<Guess> {
    let ports = usage.ports()?;
    let is_converter = ["dclk_in", "daddr_in", "do_out"].iter().all(|port| ports.contains(port));
    is_converter.then(|| Guess { settings: settings_for(usage, "xadc_wiz"), aliases: Vec::new(), need: None })
}
