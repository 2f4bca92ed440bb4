//! The `v2rs` command.

mod cache;
mod check;
mod console;
mod diff;
mod flags;
mod job;
mod sim;

use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};
use v2rs_runner::Error;

use crate::console::{print_out, say};

/// Transpiles Verilog to Rust and runs it.
#[derive(Parser)]
#[command(name = "v2rs", version, arg_required_else_help = true, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "Examples:
  v2rs vga lab5/ -o frame.png               the picture that the board would show
  v2rs sim lab5/ --time 2ms --wave out.vcd  a waveform of every signal
  v2rs check lab5/                          errors and warnings only
  v2rs test                                 compare testbenches/ with snapshots/

Exit status: 0 fine, 1 a run or a comparison failed, 2 refused before simulation.";

#[derive(Subcommand)]
enum Command {
    Sim(sim::Arguments),
    Check(check::Arguments),
    Diff(diff::Arguments),
    Cache(cache::Arguments),
    /// Print a script that completes v2rs's commands and flags in a shell
    #[command(after_help = "Examples:
  v2rs completions bash > ~/.local/share/bash-completion/completions/v2rs
  v2rs completions powershell >> $PROFILE")]
    Completions {
        shell: clap_complete::Shell,
    },
}

/// How a command that was carried out went. An `Err` is a refusal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Verdict {
    Fine,
    Failed,
}

impl Verdict {
    fn fine_if(condition: bool) -> Verdict {
        if condition { Verdict::Fine } else { Verdict::Failed }
    }
}

impl Command {
    fn run(self) -> Result<Verdict> {
        match self {
            Command::Sim(arguments) => sim::run(&arguments),
            Command::Check(arguments) => check::run(&arguments),
            Command::Diff(arguments) => diff::run(&arguments),
            Command::Cache(arguments) => cache::run(&arguments),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Arguments::command(), "v2rs", &mut script);
                print_out(script)?;
                Ok(Verdict::Fine)
            }
        }
    }
}

fn main() -> ExitCode {
    let command = Arguments::parse().command;
    match v2rs_runner::with_big_stack(|| command.run()) {
        Ok(Verdict::Fine) => ExitCode::SUCCESS,
        Ok(Verdict::Failed) => ExitCode::from(1),
        Err(error) => {
            if !matches!(error.downcast_ref(), Some(Error::Refused)) {
                say(format_args!("error: {error:#}"));
            }
            ExitCode::from(if matches!(error.downcast_ref(), Some(Error::Crashed(_))) { 1 } else { 2 })
        }
    }
}
