//! Recognises a core that has no settings by its ports, and makes up the settings.

mod memory;
mod pll;

pub use memory::fill;
pub use pll::pll_note;
use v2rs_elaborate::{MissingModule, MissingPort};

use super::contents::Need;
use super::settings::Settings;
use super::wrapper::Alias;

/// All the instances of one undefined module.
pub struct Usage<'a> {
    pub instances: Vec<&'a MissingModule>,
    /// The names of the instances, and of the signals on each port.
    pub instance_names: Vec<String>,
    pub signals: Vec<(String, String)>,
}

pub struct Guess {
    pub settings: Settings,
    pub aliases: Vec<Alias>,
    /// For a memory, with the extensions of its vendor's files.
    pub need: Option<(Need, &'static [&'static str])>,
}

impl Usage<'_> {
    fn connections(&self, port: &str) -> impl Iterator<Item = &MissingPort> {
        let all = self.instances.iter().flat_map(|instance| &instance.connections);
        all.filter(move |connection| connection.name.as_deref() == Some(port))
    }

    /// `None` if any connection is by position.
    fn ports(&self) -> Option<Vec<&str>> {
        let mut ports = Vec::new();
        for connection in self.instances.iter().flat_map(|instance| &instance.connections) {
            let name = connection.name.as_deref()?;
            ports.extend((!ports.contains(&name)).then_some(name));
        }
        Some(ports)
    }

    /// The aliases for a core, if it has every port in use.
    fn fit(&self, core: &str) -> Option<Vec<Alias>> {
        let ports = self.ports()?;
        let pairs = core.split(' ').map(|pair| pair.split_once('=').unwrap_or((pair, pair)));
        let alias = |(model, vendor): (&str, &str)| {
            let actual = ports.iter().find(|port| port.eq_ignore_ascii_case(vendor))?;
            Some(Alias { model: model.into(), actual: (*actual).into() })
        };
        let aliases: Vec<Alias> = pairs.filter_map(alias).collect();
        ports.iter().all(|port| aliases.iter().any(|alias| alias.actual == *port)).then_some(aliases)
    }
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
    let mut settings = settings_for(usage, "ila");
    settings.set("C_NUM_OF_PROBES", probes);
    (0..probes).for_each(|n| {
        settings.set(
            &format!("C_PROBE{n}_WIDTH"),
            usage.connections(&format!("probe{n}")).find_map(|probe| probe.width).unwrap_or(1),
        )
    });
    (probes > 0 && ports.contains(&"clk") && ports.len() == probes + 1).then_some(Guess {
        settings,
        aliases: Vec::new(),
        need: None,
    })
}

fn converter(usage: &Usage) -> Option<Guess> {
    let ports = usage.ports()?;
    let is_converter = ["dclk_in", "daddr_in", "do_out"].iter().all(|port| ports.contains(port));
    is_converter.then(|| Guess { settings: settings_for(usage, "xadc_wiz"), aliases: Vec::new(), need: None })
}
