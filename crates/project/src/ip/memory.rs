//! Wrappers for `blk_mem_gen` and `dist_mem_gen`.

use super::contents::Contents;
use super::settings::{Result, Settings};
use super::wrapper::{HIGH, LOW, Parameters, Wrapper, address_width};

pub const MAX_WIDTH: u32 = 4608;
pub const MAX_DEPTH: u64 = 1 << 24;
pub const MAX_LATENCY: u32 = 16;
const BLOCK_TYPES: [&str; 5] =
    ["Single_Port_RAM", "Single_Port_ROM", "Simple_Dual_Port_RAM", "True_Dual_Port_RAM", "Dual_Port_ROM"];

/// One port of a block memory.
struct Port {
    /// `A` or `B`.
    letter: char,
    reads: bool,
    writes: bool,
    read_width: u32,
    write_width: u32,
}

pub fn block(settings: &Settings, contents: &Contents, wrapper: &mut Wrapper) -> Result<()> {
    if !settings.is("Interface_Type", "Native") && settings.get("Interface_Type").is_some()
        || settings.flag("Enable_32bit_Address")
    {
        return Err(
            settings.error("the interface is AXI or has byte addresses; only the native one is modelled".into())
        );
    }
    let ports = block_ports(settings)?;
    let depth = settings.number("depth", 1, MAX_DEPTH)?.or(settings.number("Write_Depth_A", 1, MAX_DEPTH)?);
    let bits = settings.required("Write_Depth_A", depth)? * u64::from(ports[0].write_width);
    let widths = || ports.iter().flat_map(|port| [port.read_width, port.write_width]);
    let unit = widths().min().unwrap_or(1);
    if widths().any(|width| width % unit != 0 || !(width / unit).is_power_of_two()) {
        return Err(settings.error("the widths of the ports must differ by powers of two".into()));
    }
    // The storage is an array of units, each as wide as the narrowest port.
    let mut parameters = Parameters::default();
    parameters.set("PORTS", ports.len()).set("UNIT", unit).set("UNITS", bits / u64::from(unit));
    let fill = settings.flag("Fill_Remaining_Memory_Locations");
    parameters.set("FILL", if fill { number(settings, "Remaining_Memory_Locations", 16, unit)? } else { "0".into() });
    contents.describe(&mut parameters, bits / u64::from(ports[0].write_width));
    let mut connections = Vec::new();
    for port in &ports {
        connections.extend(block_port(port, bits, settings, &mut parameters, wrapper)?);
    }
    if ports.len() == 1 {
        connections.extend([LOW, LOW, LOW, LOW, LOW, LOW, ""].map(String::from));
    }
    wrapper.instance("v2rs_ram", "ram", &parameters, &connections.iter().map(String::as_str).collect::<Vec<_>>());
    Ok(())
}

fn block_ports(settings: &Settings) -> Result<Vec<Port>> {
    let kind = settings.choice("Memory_Type", &BLOCK_TYPES)?;
    let (is_ram, is_simple) = (kind.ends_with("RAM"), kind.starts_with("Simple"));
    let width = |key: &str| settings.number(key, 1, MAX_WIDTH);
    let common = width("width")?;
    let first = settings.required("Write_Width_A", common.or(width("Write_Width_A")?))?;
    let port = |letter: char| {
        let (reads, writes) = (!(is_simple && letter == 'A'), is_ram && !(is_simple && letter == 'B'));
        let write_width = common.or(width(&format!("Write_Width_{letter}"))?).unwrap_or(first);
        let read_width = common.or(width(&format!("Read_Width_{letter}"))?).unwrap_or(write_width);
        let read_width = if reads { read_width } else { write_width };
        Ok(Port { letter, reads, writes, read_width, write_width: if writes { write_width } else { read_width } })
    };
    if kind.starts_with("Single") { "A" } else { "AB" }.chars().map(port).collect()
}

/// Declares a port's pins and output registers, and gives its connections to the storage.
fn block_port(
    port: &Port,
    bits: u64,
    settings: &Settings,
    parameters: &mut Parameters,
    wrapper: &mut Wrapper,
) -> Result<[String; 7]> {
    // In a key, `#` stands for the port's letter.
    let key = |pattern: &str| pattern.replace('#', &port.letter.to_string());
    let pin = |name: &str| format!("{name}{}", port.letter.to_ascii_lowercase());
    let has = |pattern: &str| settings.flag(&key(pattern));
    let byte = settings.number("Byte_Size", 8, 9)?.unwrap_or(8);
    let lanes =
        if has("Use_Byte_Write_Enable") && port.write_width.is_multiple_of(byte) { port.write_width / byte } else { 1 };
    let address = address_width(bits / u64::from(port.read_width.min(port.write_width)));
    let (has_reset, has_regce) = (has("Use_RST#_Pin") && port.reads, has("Use_REGCE#_Pin") && port.reads);

    let clock = wrapper.input(&pin("clk"), 1);
    let reset = wrapper.input_if(has_reset, &pin("rst"), 1, LOW);
    let enable = wrapper.input_if(settings.is(&key("Enable_#"), &key("Use_EN#_Pin")), &pin("en"), 1, HIGH);
    let last_enable = wrapper.input_if(has_regce, &pin("regce"), 1, &enable);
    let write = wrapper.input_if(port.writes, &pin("we"), lanes, LOW);
    let at = wrapper.input(&pin("addr"), address);
    let data = wrapper.input_if(port.writes, &pin("din"), port.write_width, "0");

    let mode = settings.choice(&key("Operating_Mode_#"), &["WRITE_FIRST", "READ_FIRST", "NO_CHANGE"])?;
    let value = number(settings, &key("Output_Reset_Value_#"), 16, port.read_width)?;
    parameters
        .set(&key("ADDRESS_#"), address)
        .set(&key("WRITE_#"), port.write_width)
        .set(&key("READ_#"), port.read_width);
    parameters.set(&key("LANES_#"), lanes).text(&key("MODE_#"), mode).set(&key("RESET_#"), &value);

    // The reset acts on the last stage alone, and by default only while that stage is enabled.
    let stages = output_stages(port, settings)?;
    let gated = |enable: &str| format!("{reset} && {enable}");
    let last_reset = if settings.is(&key("Reset_Priority_#"), "SR") { reset.clone() } else { gated(&last_enable) };
    let latch_reset = if has("Reset_Memory_Latch_#") || stages == 0 { gated(&enable) } else { LOW.into() };
    let mut latch = String::new();
    if port.reads {
        latch = wrapper.wire(&pin("latch_"), port.read_width);
        let mut word = latch.clone();
        for stage in 1..=stages {
            let (enable, reset) = if stage == stages { (&last_enable, last_reset.as_str()) } else { (&enable, LOW) };
            word = wrapper.register(
                &format!("{}{stage}", pin("stage_")),
                port.read_width,
                &value,
                [&clock, enable, reset, &word],
            );
        }
        let output = wrapper.output(&pin("dout"), port.read_width);
        wrapper.assign(&output, &word);
    }
    if has_reset && has("EN_SAFETY_CKT") {
        let busy = wrapper.output(&format!("{}_busy", pin("rst")), 1);
        wrapper.assign(&busy, &reset);
    }
    let read = if port.reads { enable.clone() } else { LOW.into() };
    Ok([clock, read, latch_reset, format!("{enable} ? {write} : {LOW}"), at, data, latch])
}

fn output_stages(port: &Port, settings: &Settings) -> Result<u32> {
    let has = |place| settings.flag(&format!("Register_Port{}_Output_of_Memory_{place}", port.letter));
    let stages =
        u32::from(has("Primitives")) + u32::from(has("Core")) + settings.number("Pipeline_Stages", 0, 3)?.unwrap_or(0);
    Ok(settings.number("latency", 1, MAX_LATENCY)?.map_or(stages, |latency| latency - 1))
}

/// A setting as a Verilog number.
fn number(settings: &Settings, key: &str, radix: u32, width: u32) -> Result<String> {
    let base = match radix {
        2 => 'b',
        10 => 'd',
        _ => 'h',
    };
    let literal = |digits: &str| digits.chars().all(|c| c.is_digit(radix)).then(|| format!("{width}'{base}{digits}"));
    Ok(settings.convert(key, &format!("a number in radix {radix}"), literal)?.unwrap_or("0".into()))
}

pub fn distributed(settings: &Settings, contents: &Contents, wrapper: &mut Wrapper) -> Result<()> {
    let kind = settings.choice("memory_type", &["single_port_ram", "rom", "dual_port_ram", "simple_dual_port_ram"])?;
    let width = settings.number("width", 1, MAX_WIDTH)?.or(settings.number("data_width", 1, MAX_WIDTH)?);
    let width = settings.required("data_width", width)?;
    let depth = settings.required("depth", settings.number("depth", 1, MAX_DEPTH)?)?;
    let (address, writes, is_dual, is_simple) =
        (address_width(depth), kind != "rom", kind.contains("dual"), kind.starts_with("simple"));
    let own = |name: &str| format!("{}{name}", if is_simple { "simple_" } else { "" });
    let outputs = settings.choice("output_options", &["non_registered", "registered", "both"])?;
    // Whether the inputs, and the second port's address, pass through a register.
    let (held, held_dual) =
        (settings.is("input_options", "registered"), settings.is(&own("dual_port_address"), "registered"));

    let mut at = wrapper.input("a", address);
    let mut data = wrapper.input_if(writes, "d", width, "0");
    let mut second = wrapper.input_if(is_dual, "dpra", address, "0");
    let clock = wrapper.input_if(writes || held || outputs != "non_registered", "clk", 1, LOW);
    let mut write = wrapper.input_if(writes, "we", 1, LOW);
    let input_enable = wrapper.input_if(settings.flag("input_clock_enable"), "i_ce", 1, HIGH);
    let single_enable = wrapper.input_if(settings.flag("single_port_output_clock_enable"), "qspo_ce", 1, HIGH);
    let shared_enable = if settings.flag("common_output_ce") { &single_enable } else { HIGH };
    let dual_enable =
        wrapper.input_if(settings.flag(&own("dual_port_output_clock_enable")), "qdpo_ce", 1, shared_enable);
    let has_own_clock =
        is_dual && (held_dual || outputs != "non_registered") && settings.is("common_output_clk", "false");
    let dual_clock = wrapper.input_if(has_own_clock, "qdpo_clk", 1, &clock);
    if held {
        let write_enable = if settings.flag("qualify_we_with_i_ce") { &input_enable } else { HIGH };
        at = wrapper.register("a_stage", address, "0", [&clock, &input_enable, LOW, &at]);
        data = wrapper.register("d_stage", width, "0", [&clock, &input_enable, LOW, &data]);
        write = wrapper.register("we_stage", 1, "0", [&clock, write_enable, LOW, &write]);
    }
    if held_dual {
        second = wrapper.register("dpra_stage", address, "0", [&dual_clock, &dual_enable, LOW, &second]);
    }
    let words = ["single_word", "dual_word"].map(|name| wrapper.wire(name, width));
    let radix = settings.number("default_data_radix", 2, 16)?.unwrap_or(16);
    let mut parameters = Parameters::default();
    parameters
        .set("WIDTH", width)
        .set("DEPTH", depth)
        .set("ADDRESS", address)
        .set("FILL", number(settings, "default_data", radix, width)?);
    contents.describe(&mut parameters, depth);
    wrapper.instance("v2rs_lut_ram", "ram", &parameters, &[&clock, &write, &at, &second, &data, &words[0], &words[1]]);

    let sides = [(!is_simple, "spo", &clock, &single_enable), (is_dual, "dpo", &dual_clock, &dual_enable)];
    for ((_, name, clock, enable), word) in sides.into_iter().zip(&words).filter(|(side, _)| side.0) {
        if outputs != "registered" {
            let output = wrapper.output(name, width);
            wrapper.assign(&output, word);
        }
        if outputs != "non_registered" {
            distributed_output(&format!("q{name}"), width, [clock, enable, word], settings, wrapper)?;
        }
    }
    Ok(())
}

/// Declares a registered output of a distributed memory.
fn distributed_output(
    name: &str,
    width: u32,
    [clock, enable, word]: [&str; 3],
    settings: &Settings,
    wrapper: &mut Wrapper,
) -> Result<()> {
    let has = |key: &str| {
        settings.flag(&format!("{key}_{name}")) || (name == "qdpo" && settings.flag(&format!("{key}_qsdpo")))
    };
    let clear = wrapper.input_if(has("reset"), &format!("{name}_rst"), 1, LOW);
    let mut reset = wrapper.input_if(has("sync_reset"), &format!("{name}_srst"), 1, LOW);
    if settings.is("ce_overrides", "ce_overrides_sync_controls") {
        reset = format!("{reset} && {enable}");
    }
    let mut word = word.to_owned();
    if settings.number("Pipeline_Stages", 0, 1)? == Some(1) {
        word = wrapper.register(&format!("{name}_pipeline"), width, "0", [clock, enable, &reset, &word]);
    }
    let output = wrapper.output(name, width);
    let mut parameters = Parameters::default();
    parameters.set("WIDTH", width).set("HAS_CLEAR", u8::from(has("reset")));
    wrapper.instance(
        "v2rs_register",
        &format!("{name}_stage"),
        &parameters,
        &[clock, enable, &reset, &clear, &word, &output],
    );
    Ok(())
}
