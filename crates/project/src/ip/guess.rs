//! Recognises a core that has no settings by its ports, and makes up the settings.

use v2rs_diagnostics::{Code, Diagnostic};
use v2rs_elaborate::{MissingModule, MissingPort};

use super::clock::MAX_OUTPUTS;
use super::contents::{self, Candidate, Candidates, Contents, Need};
use super::memory::MAX_DEPTH;
use super::settings::{Result, Settings};
use super::wrapper::{Alias, address_width};
use crate::context::Context;
use crate::paths;
use crate::plan::Plan;

/// The depth of a memory whose address is an integer expression, which says nothing of its size.
const UNKNOWN_DEPTH: u64 = 1 << 20;

/// Each core's ports: a name in the model, and after `=` the vendor's if it differs.
const BLOCK: &str =
    "clka ena regcea rsta wea addra dina douta rsta_busy clkb enb regceb rstb web addrb dinb doutb rstb_busy";
const DISTRIBUTED: &str = "a d dpra clk we qspo_ce qdpo_ce qdpo_clk spo dpo qspo qdpo";
const QUARTUS: [&str; 4] = [
    "clka=clock ena=clken wea=wren addra=address dina=data douta=q",
    "clka=clock clkb=clock wea=wren addra=wraddress dina=data enb=rden addrb=rdaddress doutb=q",
    "clka=wrclock clkb=rdclock wea=wren addra=wraddress dina=data enb=rden addrb=rdaddress doutb=q",
    "clka=clock clkb=clock wea=wren_a addra=address_a dina=data_a douta=q_a web=wren_b addrb=address_b dinb=data_b doutb=q_b",
];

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

/// The ports of a memory, under the model's names.
struct Shape<'a> {
    usage: &'a Usage<'a>,
    aliases: Vec<Alias>,
}

impl Shape<'_> {
    fn connections(&self, port: &str) -> impl Iterator<Item = &MissingPort> {
        self.aliases
            .iter()
            .filter(move |alias| alias.model == port)
            .flat_map(|alias| self.usage.connections(&alias.actual))
    }

    fn has(&self, port: &str) -> bool {
        self.connections(port).next().is_some()
    }

    /// The widest connection of the first of these ports that shows a width.
    fn width(&self, ports: &[&str]) -> Option<u32> {
        ports.iter().find_map(|port| self.connections(port).filter_map(|connection| connection.width).max())
    }

    fn need(&self, data: &[&str], addresses: &[&str], enables: &[&str]) -> Option<Need> {
        let usage = self.usage;
        let mut writes = enables.iter().flat_map(|port| self.connections(port));
        let is_data = |port: &String| {
            self.aliases
                .iter()
                .any(|alias| alias.actual == *port && [data, addresses].concat().contains(&alias.model.as_str()))
        };
        let signals = usage.signals.iter().filter(|(port, _)| is_data(port)).map(|(_, signal)| signal);
        Some(Need {
            names: [&usage.instances[0].name]
                .into_iter()
                .chain(&usage.instance_names)
                .chain(signals)
                .cloned()
                .collect(),
            width: self.width(data)?,
            address: addresses
                .iter()
                .filter_map(|port| self.width(&[port]))
                .filter(|bits| *bits <= address_width(MAX_DEPTH))
                .max(),
            is_written: writes.any(|write| write.constant.map_or(write.width.is_some(), |value| value != 0)),
        })
    }
}

pub fn recognise(usage: &Usage) -> Option<Guess> {
    let shape = |core: &str| usage.fit(core).map(|aliases| Shape { usage, aliases });
    let xilinx = shape(BLOCK).and_then(|shape| block(shape, &["coe"]));
    let quartus = || QUARTUS.iter().find_map(|core| block(shape(core)?, &["mif", "hex"]));
    xilinx
        .or_else(quartus)
        .or_else(|| distributed(shape(DISTRIBUTED)?))
        .or_else(|| pll(usage))
        .or_else(|| analyser(usage))
}

fn settings_for(usage: &Usage, core: &str) -> Settings {
    Settings::new(&usage.instances[0].name, core, usage.instances[0].span)
}

fn block(shape: Shape, files: &'static [&'static str]) -> Option<Guess> {
    if !(shape.has("clka") && shape.has("addra") && (shape.has("douta") || shape.has("doutb"))) {
        return None;
    }
    let need = shape.need(&["douta", "doutb", "dina"], &["addra", "addrb"], &["wea", "web"])?;
    let mut settings = settings_for(shape.usage, "blk_mem_gen");
    let kind = match (shape.has("addrb"), shape.has("wea") || shape.has("dina")) {
        (false, false) => "Single_Port_ROM",
        (false, true) => "Single_Port_RAM",
        (true, false) => "Dual_Port_ROM",
        (true, true) if shape.has("douta") || shape.has("web") => "True_Dual_Port_RAM",
        (true, true) => "Simple_Dual_Port_RAM",
    };
    settings.set("Memory_Type", kind);
    settings.set("Write_Width_A", need.width);
    for (upper, lower) in [('A', 'a'), ('B', 'b')] {
        settings.set(
            &format!("Enable_{upper}"),
            if shape.has(&format!("en{lower}")) { format!("Use_EN{upper}_Pin") } else { String::new() },
        );
        settings.set(&format!("Use_RST{upper}_Pin"), shape.has(&format!("rst{lower}")));
        settings.set(&format!("Use_REGCE{upper}_Pin"), shape.has(&format!("regce{lower}")));
        // That pin exists only with the register that it enables.
        settings.set(&format!("Register_Port{upper}_Output_of_Memory_Primitives"), shape.has(&format!("regce{lower}")));
    }
    settings.set("EN_SAFETY_CKT", shape.has("rsta_busy") || shape.has("rstb_busy"));
    let lanes = shape.width(&["wea"]).filter(|lanes| *lanes > 1);
    if let Some(byte) = [8, 9].into_iter().find(|byte| lanes.is_some_and(|lanes| lanes * byte == need.width)) {
        settings.set("Use_Byte_Write_Enable", true);
        settings.set("Byte_Size", byte);
    }
    Some(Guess { settings, aliases: shape.aliases, need: Some((need, files)) })
}

fn distributed(shape: Shape) -> Option<Guess> {
    let (plain, registered) = (shape.has("spo") || shape.has("dpo"), shape.has("qspo") || shape.has("qdpo"));
    let need = shape.need(&["spo", "qspo", "dpo", "qdpo"], &["a", "dpra"], &["we"]).filter(|_| shape.has("a"))?;
    let mut settings = settings_for(shape.usage, "dist_mem_gen");
    settings.set(
        "memory_type",
        if shape.has("dpra") {
            "dual_port_ram"
        } else if shape.has("we") {
            "single_port_ram"
        } else {
            "rom"
        },
    );
    settings.set("data_width", need.width);
    settings.set(
        "output_options",
        if !registered {
            "non_registered"
        } else if plain {
            "both"
        } else {
            "registered"
        },
    );
    // A ROM has a clock only for a register.
    settings.set("input_options", if shape.has("clk") && !shape.has("we") && !registered { "registered" } else { "" });
    settings.set("single_port_output_clock_enable", shape.has("qspo_ce"));
    settings.set("dual_port_output_clock_enable", shape.has("qdpo_ce"));
    settings.set("common_output_clk", !shape.has("qdpo_clk"));
    Some(Guess { settings, aliases: shape.aliases, need: Some((need, &["coe"])) })
}

/// Settles the depth and contents of a memory, and says what was assumed.
pub fn fill(
    settings: &mut Settings,
    need: &Need,
    all: &[&Need],
    files: &Candidates,
    plan: &Plan,
    context: &mut Context,
) -> Result<Contents> {
    let file = match contents::overridden(settings, "Coe_File", plan)? {
        Some(Some(path)) => Some(Candidate::read(&path).map_err(|error| contents::malformed(&path, &error, context))?),
        Some(None) => None,
        None => files.choose(need, all, settings, context)?,
    };
    let words = file.as_ref().map(|file| file.words.clamp(1, MAX_DEPTH));
    let depth = need.address.map(|bits| 1 << bits).unwrap_or(UNKNOWN_DEPTH.max(words.unwrap_or(0)));
    // A ROM is no longer than its file, as long as the address stays as wide as its connection.
    let depth =
        words.filter(|words| !need.is_written && address_width(*words) == address_width(depth)).unwrap_or(depth);
    let is_block = settings.core == "blk_mem_gen";
    settings.set(if is_block { "Write_Depth_A" } else { "depth" }, depth);

    let depth = settings.number("depth", 1, MAX_DEPTH)?.unwrap_or(depth);
    let width = settings.get("width").map_or(need.width.to_string(), String::from);
    let mut examples = vec!["init=FILE".to_owned(), "depth=N".into()];
    let mut timing = String::new();
    if is_block {
        let latency = settings
            .number("latency", 1, 16)?
            .unwrap_or(1 + u32::from(settings.flag("Use_REGCEA_Pin") || settings.flag("Use_REGCEB_Pin")));
        timing = format!(", read in {latency} clock cycle{}", if latency == 1 { "" } else { "s" });
        examples.insert(0, format!("latency={}", latency % 2 + 1));
    }
    let start =
        file.as_ref().map_or("zeros".into(), |file| format!("the {} words of {}", file.words, paths::name(&file.path)));
    let message = format!(
        "`{}` has no settings; taking it for a memory of {depth} words of {width} bits{timing}, holding {start}",
        settings.module
    );
    context.report(settings.message(Code::IpAssumed, message).with_help(settings.help(&examples)));
    if let Some((file, bits)) = file
        .as_ref()
        .zip(need.address)
        .filter(|(file, bits)| address_width(file.words) < *bits && !settings.is_overridden("depth"))
    {
        let message = format!(
            "{} is short: {} words, for an address of {bits} bits; the rest of `{}` reads 0",
            file.path.display(),
            file.words,
            settings.module
        );
        context.report(
            settings.message(Code::IpModel, message).with_help(settings.help(&[format!("depth={}", file.words)])),
        );
    }
    Ok(file.map(|file| Contents::of(&file.path, Some(file.words), plan)).unwrap_or_default())
}

fn pll(usage: &Usage) -> Option<Guess> {
    let module = usage.instances[0].name.to_lowercase();
    let mut settings = settings_for(usage, "clk_wiz");
    let (mut clocks, mut has_lock) = (Vec::new(), false);
    for port in usage.ports()? {
        match port.to_lowercase().replace('_', "").as_str() {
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
    let is_vendor_name =
        |port: &&str| ["clk_in1", "clk_out1", "inclk0", "outclk_0"].contains(&port.to_lowercase().as_str());
    let is_named_so = ["pll", "wiz", "dcm", "mmcm"].iter().any(|word| module.contains(word));
    let input = clocks
        .iter()
        .position(is_input)
        .or_else(|| clocks.iter().position(|port| ["clk", "clock", "sys_clk"].contains(port)))?;
    if !(has_lock || is_named_so || clocks.iter().any(is_vendor_name)) || !(2..=MAX_OUTPUTS + 1).contains(&clocks.len())
    {
        return None;
    }
    settings.set("PRIMARY_PORT", clocks.remove(input));
    clocks.sort_unstable();
    for (n, port) in (1..).zip(clocks) {
        let wires =
            usage.signals.iter().filter(|(name, _)| name == port).filter_map(|(_, wire)| megahertz_in(wire, true));
        let named = megahertz_in(port, false)
            .or(megahertz_in(&module, false).filter(|_| n == 1))
            .into_iter()
            .chain(wires)
            .next();
        settings.set(&format!("CLKOUT{n}_USED"), true);
        settings.set(&format!("CLK_OUT{n}_PORT"), port);
        settings.set(&format!("CLKOUT{n}_REQUESTED_OUT_FREQ"), format!("{}MHz", named.unwrap_or(25.0)));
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
            .filter(|megahertz| !number.ends_with('.') && (least..=450.0).contains(megahertz))
            .or(found);
    }
    found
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
