//! A memory that has no settings.

use v2rs_diagnostics::{Code, Diagnostic, count};
use v2rs_elaborate::MissingPort;

use super::rows::agreed;
use super::{Guess, Usage, settings_for};
use crate::context::Context;
use crate::ip::contents::{self, Candidate, Candidates, Contents, Need};
use crate::ip::memory::{MAX_DEPTH, MAX_LATENCY, MAX_WIDTH};
use crate::ip::settings::{Result, Settings};
use crate::ip::wrapper::{Alias, address_width};
use crate::paths;
use crate::plan::Plan;

/// The depth of a memory whose address is an integer expression, which says nothing of its size.
const UNKNOWN_DEPTH: u64 = 1 << 20;

/// Each core's ports: a name in the model, and after `=` the vendor's if it differs.
const BLOCK: &str =
    "clka ena regcea rsta wea addra dina douta rsta_busy clkb enb regceb rstb web addrb dinb doutb rstb_busy";
const DISTRIBUTED: &str = "a d dpra clk we qspo_ce qdpo_ce qdpo_clk spo dpo qspo qdpo";
const QUARTUS: [&str; 6] = [
    "clka=clock ena=clken wea=wren addra=address dina=data douta=q",
    "clka=clock ena=rden addra=address douta=q",
    // `rden` does not stop a write, so the read takes a port of its own.
    "clka=clock clkb=clock wea=wren addra=address dina=data enb=rden addrb=address doutb=q",
    "clka=clock clkb=clock wea=wren addra=wraddress dina=data enb=rden addrb=rdaddress doutb=q",
    "clka=wrclock clkb=rdclock wea=wren addra=wraddress dina=data enb=rden addrb=rdaddress doutb=q",
    "clka=clock clkb=clock wea=wren_a addra=address_a dina=data_a douta=q_a web=wren_b addrb=address_b dinb=data_b doutb=q_b",
];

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
        let is_among = |port: &String, ports: &[&str]| {
            self.aliases.iter().any(|alias| alias.actual == *port && ports.contains(&alias.model.as_str()))
        };
        let signals = usage.signals.iter().filter(|(port, _)| is_among(port, data) || is_among(port, addresses));
        let signals = signals.map(|(_, signal)| signal);
        let row_lengths = usage.row_lengths.iter().filter(|(port, _)| is_among(port, addresses));
        let names = [&usage.instances[0].name].into_iter().chain(&usage.instance_names).chain(signals);
        Some(Need {
            names: names.cloned().collect(),
            comments: usage.comments.clone(),
            width: self.width(data)?,
            address: addresses
                .iter()
                .filter_map(|port| self.width(&[port]))
                .filter(|bits| *bits <= address_width(MAX_DEPTH))
                .max(),
            row_length: agreed(row_lengths.map(|(_, length)| *length)),
            is_written: writes.any(|write| write.constant.map_or(write.width.is_some(), |value| value != 0)),
        })
    }
}

pub fn recognise(usage: &Usage) -> Option<Guess> {
    let shape = |core: &str| usage.fit(core).map(|aliases| Shape { usage, aliases });
    let xilinx = shape(BLOCK).and_then(|shape| block(shape, &["coe"]));
    let quartus = || QUARTUS.iter().find_map(|core| block(shape(core)?, &["mif", "hex"]));
    xilinx.or_else(quartus).or_else(|| distributed(shape(DISTRIBUTED)?))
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
    let kind = match (shape.has("dpra"), shape.has("we")) {
        (true, _) => "dual_port_ram",
        (false, true) => "single_port_ram",
        (false, false) => "rom",
    };
    let outputs = match (plain, registered) {
        (_, false) => "non_registered",
        (false, true) => "registered",
        (true, true) => "both",
    };
    settings.set("memory_type", kind);
    settings.set("data_width", need.width);
    settings.set("output_options", outputs);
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
    // A ROM ends with its file, as long as the address stays as wide as its connection.
    let keeps_address = |words: &u64| need.address.is_none_or(|bits| address_width(*words) == bits);
    let depth = words.filter(|words| !need.is_written && keeps_address(words)).unwrap_or(depth);
    settings.set(if settings.core == "blk_mem_gen" { "Write_Depth_A" } else { "depth" }, depth);

    context.report(note(settings, need.width, depth, file.as_ref())?);
    context.diagnostics.extend(file.as_ref().and_then(|file| warn_if_short(settings, need, file)));
    Ok(file.map(|file| Contents::of(&file.path, Some(file.words), plan)).unwrap_or_default())
}

/// Says what a memory was taken for, with the user's overrides applied.
fn note(settings: &Settings, width: u32, depth: u64, file: Option<&Candidate>) -> Result<Diagnostic> {
    let words = count(settings.number("depth", 1, MAX_DEPTH)?.unwrap_or(depth), "word");
    let bits = count(settings.number("width", 1, MAX_WIDTH)?.unwrap_or(width), "bit");
    let mut examples = vec!["init=FILE".to_owned(), "depth=N".into()];
    let mut timing = String::new();
    if settings.core == "blk_mem_gen" {
        let has_register = settings.flag("Use_REGCEA_Pin") || settings.flag("Use_REGCEB_Pin");
        let latency = settings.number("latency", 1, MAX_LATENCY)?.unwrap_or(1 + u32::from(has_register));
        timing = format!(", read in {}", count(latency, "clock cycle"));
        examples.insert(0, format!("latency={}", if latency == 1 { 2 } else { 1 }));
    }
    let start = match file {
        Some(file) => format!("the {} of {}", count(file.words, "word"), paths::name(&file.path)),
        None => "zeros".into(),
    };
    let module = &settings.module;
    let message =
        format!("`{module}` has no settings; taking it for a memory of {words} of {bits}{timing}, holding {start}");
    Ok(settings.message(Code::IpAssumed, message).with_help(settings.help(&examples)))
}

fn warn_if_short(settings: &Settings, need: &Need, file: &Candidate) -> Option<Diagnostic> {
    let bits = need.address.filter(|&bits| address_width(file.words) < bits && !settings.is_overridden("depth"))?;
    let message = format!(
        "{} is short: {}, for an address of {bits} bits; the rest of `{}` reads 0",
        file.path.display(),
        count(file.words, "word"),
        settings.module
    );
    Some(settings.message(Code::IpModel, message).with_help(settings.help(&[format!("depth={}", file.words)])))
}
