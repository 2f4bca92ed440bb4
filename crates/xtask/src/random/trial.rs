//! One design through every simulator.

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use tempfile::TempDir;

use super::Arguments;
use super::testbench::OUTER_MODULE;
use crate::process::{self, output};

const ICARUS_LIMIT: Duration = Duration::from_secs(30);

pub struct Trial<'a> {
    arguments: &'a Arguments,
    v2rs: PathBuf,
    /// Holds the cache too, so that no run evicts the user's own designs.
    folder: TempDir,
}

impl<'a> Trial<'a> {
    pub fn new(arguments: &'a Arguments) -> Result<Self> {
        let folder = TempDir::new()?;
        output(process::command(&arguments.iverilog, folder.path()).arg("-V")).context("Icarus Verilog is needed")?;
        Ok(Trial { arguments, v2rs: process::v2rs(arguments.v2rs.as_deref(), "dev")?, folder })
    }

    pub fn run(&self, design: &str) -> Result<()> {
        fs::write(self.folder.path().join("design.v"), design)?;
        let expected = self.icarus()?;
        compare(&expected, &self.simulate(&[])?).context("the optimised schedule")?;
        if !self.arguments.output_only {
            let plain = self.simulate(&["--plain-schedule", "--wave", "plain.vcd"])?;
            compare(&expected, &plain).context("the plain schedule")?;
            compare(&expected, &self.simulate(&["--wave", "optimised.vcd"])?).context("the traced schedule")?;
            output(self.v2rs().args(["diff", "plain.vcd", "optimised.vcd"]))?;
        }
        if self.arguments.clippy {
            self.clippy()?;
        }
        Ok(())
    }

    fn v2rs(&self) -> Command {
        let mut command = process::command(&self.v2rs, self.folder.path());
        command.env("V2RS_CACHE", self.folder.path().join("cache"));
        command
    }

    fn simulate(&self, flags: &[&str]) -> Result<String> {
        output(self.v2rs().args(["sim", "design.v", "--top", "tb", "--quiet", "--timeout", "120"]).args(flags))
    }

    fn icarus(&self) -> Result<String> {
        let (iverilog, folder) = (&self.arguments.iverilog, self.folder.path());
        // Without the second flag Icarus widens an expression with an unsized number, against the standard.
        let flags = ["-g2005", "-gstrict-expr-width", "-s", "tb", "-o", "design.vvp", "design.v"];
        output(process::command(iverilog, folder).args(flags))?;
        let mut vvp = process::command(iverilog.with_file_name("vvp"), folder);
        let text = process::output_within(vvp.args(["-n", "design.vvp"]), &folder.join("icarus.txt"), ICARUS_LIMIT)?;
        let unknown = words(&text).find(|word| word.rsplit('=').next().is_some_and(is_unknown));
        ensure!(unknown.is_none(), "Icarus printed x or z: {}", unknown.unwrap_or_default());
        Ok(text)
    }

    fn clippy(&self) -> Result<()> {
        let flags = ["--top", OUTER_MODULE, "--clock", "clk_a", "--reset", "rst=high", "--quiet", "-o", "crate"];
        output(self.v2rs().args(["transpile", "design.v"]).args(flags))?;
        let mut cargo = process::command(env!("CARGO"), &self.folder.path().join("crate"));
        output(cargo.args(["clippy", "--offline", "--quiet", "--all-targets", "--", "-D", "warnings"]))?;
        Ok(())
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split_ascii_whitespace()
}

fn is_unknown(digits: &str) -> bool {
    digits.contains(['x', 'X', 'z', 'Z'])
}

/// Fails with the values that differ in the first line that does.
fn compare(expected: &str, actual: &str) -> Result<()> {
    let Some((theirs, ours)) = expected.lines().zip(actual.lines()).find(|(theirs, ours)| theirs != ours) else {
        let (wanted, found) = (expected.lines().count(), actual.lines().count());
        ensure!(wanted == found, "Icarus printed {wanted} lines, v2rs {found}");
        return Ok(());
    };
    let pairs = words(theirs).zip(words(ours)).filter(|(theirs, ours)| theirs != ours);
    let values: Vec<String> = pairs.map(|(theirs, ours)| format!("Icarus {theirs}\nv2rs   {ours}")).collect();
    bail!("at {}\n{}", words(theirs).next().unwrap_or_default(), values.join("\n"))
}

#[cfg(test)]
mod tests {
    use super::compare;

    #[test]
    fn names_the_first_difference() {
        let fault = compare("7 a=1 b=2\n15 a=1 b=3\n", "7 a=1 b=2\n15 a=1 b=4\n").unwrap_err();
        assert_eq!(fault.to_string(), "at 15\nIcarus b=3\nv2rs   b=4");
    }

    #[test]
    fn a_short_output_differs() {
        assert!(compare("7 a=1\n", "7 a=1\n").is_ok());
        assert!(compare("7 a=1\n", "").is_err());
    }
}
