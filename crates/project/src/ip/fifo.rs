//! The wrapper for `fifo_generator`.

use super::memory::{MAX_DEPTH, MAX_WIDTH};
use super::settings::{Result, Settings};
use super::wrapper::{HIGH, LOW, Parameters, Wrapper, address_width};

pub fn generator(settings: &Settings, wrapper: &mut Wrapper) -> Result<()> {
    let width = settings.required("Input_Data_Width", settings.number("Input_Data_Width", 1, MAX_WIDTH)?)?;
    let depth = settings.required("Input_Depth", settings.number("Input_Depth", 2, MAX_DEPTH)?)?;
    if settings.number("Output_Data_Width", 1, MAX_WIDTH)? != Some(width) || !settings.is("INTERFACE_TYPE", "Native") {
        return Err(
            settings.error("the FIFO is AXI or has two widths; only a native one of one width is modelled".into())
        );
    }
    let is_common = !settings.get("Fifo_Implementation").is_some_and(|kind| kind.starts_with("Independent"));
    let show_ahead = settings.is("Performance_Options", "First_Word_Fall_Through");
    let is_synchronous = is_common && settings.is("Reset_Type", "Synchronous_Reset");
    let clear = wrapper.input_if(settings.flag("Reset_Pin") && !is_synchronous, "rst", 1, LOW);
    let [write_clock, read_clock] =
        if is_common { ["clk"; 2] } else { ["wr_clk", "rd_clk"] }.map(|name| wrapper.input(name, 1));
    let reset = wrapper.input_if(settings.flag("Reset_Pin") && is_synchronous, "srst", 1, LOW);
    let (data, write, read) = (wrapper.input("din", width), wrapper.input("wr_en", 1), wrapper.input("rd_en", 1));
    let (output, full, empty) = (wrapper.output("dout", width), wrapper.output("full", 1), wrapper.output("empty", 1));
    let (mut word, used) = (wrapper.wire("word", width), wrapper.wire("used", 32));
    // Two clocks cost a word; falling through adds the two of the output stage.
    let capacity = depth - u64::from(!is_common) + 2 * u64::from(show_ahead);
    let mut parameters = Parameters::default();
    parameters.set("WIDTH", width).set("DEPTH", capacity).set("SHOW_AHEAD", u8::from(show_ahead));
    wrapper.instance(
        "v2rs_fifo",
        "fifo",
        &parameters,
        &[&write_clock, &write, &read_clock, &read, &clear, &reset, &data, &word, &used, &empty, &full],
    );
    let mut valid = format!("!{empty}");
    if !show_ahead {
        valid = wrapper.register("valid_stage", 1, "0", [&read_clock, HIGH, &reset, &format!("{read} && {valid}")]);
        if settings.flag("Use_Embedded_Registers") {
            word = wrapper.register("output_stage", width, "0", [&read_clock, HIGH, &reset, &word]);
            valid = wrapper.register("valid_output_stage", 1, "0", [&read_clock, HIGH, &reset, &valid]);
        }
    }
    wrapper.assign(&output, &word);
    let busy = format!("{clear} || {reset}");
    let flags = [
        ("Almost_Full_Flag", "almost_full", format!("{used} >= {}", capacity - 1)),
        ("Almost_Empty_Flag", "almost_empty", format!("{used} <= 1")),
        ("Valid_Flag", "valid", valid),
        ("Enable_Safety_Circuit", "wr_rst_busy", busy.clone()),
        ("Enable_Safety_Circuit", "rd_rst_busy", busy),
    ];
    for (_, name, value) in flags.iter().filter(|(key, ..)| settings.flag(key)) {
        let output = wrapper.output(name, 1);
        wrapper.assign(&output, value);
    }
    counts(&used, depth, settings, wrapper)?;
    thresholds(&used, settings, wrapper)
}

/// Declares the programmable flags that have one constant threshold.
fn thresholds(used: &str, settings: &Settings, wrapper: &mut Wrapper) -> Result<()> {
    for (side, name, comparison) in [("Full", "prog_full", ">="), ("Empty", "prog_empty", "<=")] {
        let kind = format!("Programmable_{side}_Type");
        if settings.is(&kind, &format!("Single_Programmable_{side}_Threshold_Constant")) {
            let key = format!("{side}_Threshold_Assert_Value");
            let threshold = settings.required(&key, settings.number(&key, 0, MAX_DEPTH)?)?;
            let output = wrapper.output(name, 1);
            wrapper.assign(&output, &format!("{used} {comparison} {threshold}"));
        }
    }
    Ok(())
}

/// Declares the outputs that tell how many words are in the queue.
fn counts(used: &str, depth: u64, settings: &Settings, wrapper: &mut Wrapper) -> Result<()> {
    for (key, name) in
        [("Data_Count", "data_count"), ("Read_Data_Count", "rd_data_count"), ("Write_Data_Count", "wr_data_count")]
    {
        if settings.flag(key) {
            // A narrow count keeps the top bits.
            let bits = settings.number(&format!("{key}_Width"), 1, 32)?.unwrap_or(address_width(depth));
            let output = wrapper.output(name, bits);
            wrapper.assign(&output, &format!("{used} >> {}", address_width(depth).saturating_sub(bits)));
        }
    }
    Ok(())
}
