//! `cargo xtask random`: random designs, compared with Icarus Verilog.

mod clocks;
mod expression;
mod logic;
mod module;
mod registers;
mod signal;
mod statement;
mod style;
mod testbench;
mod trial;

use std::fs;
use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::process;
use trial::Trial;

/// Compare random race-free designs with Icarus Verilog, under both schedules
#[derive(clap::Args)]
pub struct Arguments {
    /// The seed of the first design; the others count up from it
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// How many designs to run
    #[arg(long, default_value_t = 20)]
    count: u64,
    /// The most registers, and pieces of logic, in a module
    #[arg(long, default_value_t = 6, value_parser = clap::value_parser!(u8).range(2..))]
    size: u8,
    /// Compare only the optimised schedule's output, which takes one compilation instead of three
    #[arg(long)]
    output_only: bool,
    /// Also transpile each design, and run clippy on the crate
    #[arg(long)]
    clippy: bool,
    /// Print the designs, and run nothing
    #[arg(long)]
    print: bool,
    /// Where failing designs are kept [default: target/random]
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
    /// The binary to test [default: build the workspace's]
    #[arg(long, value_name = "BIN", value_parser = process::program)]
    v2rs: Option<PathBuf>,
    /// Icarus's compiler, with `vvp` beside it
    #[arg(long, value_name = "BIN", default_value = "iverilog", value_parser = process::program)]
    iverilog: PathBuf,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let seeds = (0..arguments.count).map(|offset| arguments.seed.wrapping_add(offset));
    let designs = seeds.map(|seed| (seed, testbench::design(seed, arguments.size.into())));
    if arguments.print {
        designs.for_each(|(_, design)| print!("{design}"));
        return Ok(());
    }
    let trial = Trial::new(arguments)?;
    let keep = arguments.keep.clone().unwrap_or_else(|| process::repository().join("target/random"));
    let mut failed = 0;
    for (seed, design) in designs {
        let Err(fault) = trial.run(&design) else {
            println!("seed {seed}: ok");
            continue;
        };
        failed += 1;
        let report = format!("{fault:#}");
        let kept = keep.join(format!("seed_{seed}.v"));
        fs::create_dir_all(&keep)?;
        fs::write(&kept, design)?;
        fs::write(kept.with_extension("txt"), &report)?;
        println!("seed {seed}: FAILED, kept as {}", kept.display());
        report.lines().take(6).for_each(|line| println!("    {line:.200}"));
    }
    println!("random designs: {} agree, {failed} failed", arguments.count - failed);
    ensure!(failed == 0, "the failing designs are in {}", keep.display());
    Ok(())
}
