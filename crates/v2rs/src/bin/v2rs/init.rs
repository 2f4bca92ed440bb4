//! `v2rs init`.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use v2rs_diagnostics::Diagnostics;
use v2rs_ir::Design;
use v2rs_project::{Goal, Request};
use v2rs_runner::{Stimulus, replace_file};
use v2rs_screen::{Connector, PinSettings};
use v2rs_testbench::starter;

use crate::Verdict;
use crate::console::print_out;
use crate::flags::MessageFlags;
use crate::job::Job;

const WORKFLOW: &str = include_str!("workflow.yml");

/// Add a first testbench and a CI workflow to a project. No file is overwritten
#[derive(clap::Args)]
#[command(after_help = "Examples:
  v2rs init lab5/
  v2rs init --top pixel_gen")]
pub struct Arguments {
    /// The project's folder
    #[arg(default_value = ".")]
    dir: PathBuf,
    /// The module to test [default: the one that goes on the board]
    #[arg(long, value_name = "MODULE")]
    top: Option<String>,
    /// Have the workflow install v2rs from this git repository, not from the registry
    #[arg(long, value_name = "URL", value_parser = url)]
    git: Option<String>,
    #[command(flatten)]
    messages: MessageFlags,
}

/// It becomes part of a shell command.
fn url(text: &str) -> Result<String, &'static str> {
    let is_plain = text.contains("://") && text.chars().all(|c| c.is_ascii_alphanumeric() || ":/.-_~@%+".contains(c));
    is_plain.then(|| text.to_owned()).ok_or("expected a plain URL")
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let dir = &arguments.dir;
    ensure!(dir.is_dir(), "{} is not a folder", dir.display());
    let mut job = Job::new(&arguments.messages);
    let request =
        Request { paths: vec![dir.clone()], top: arguments.top.clone(), goal: Goal::Board, ..Request::default() };
    let project = job.load(request)?;
    let harness = job.harness(&project, &Stimulus::default())?;
    let connector = Connector::find(&project, &PinSettings::default(), None, &mut Diagnostics::default());

    let top = &project.design.scopes[Design::top()].name;
    let name = top.replace(|c: char| !c.is_alphanumeric(), "_");
    let testbench = starter(&project.design, &harness, connector.is_ok() && !harness.clocks.is_empty());
    add(&dir.join("testbenches").join(format!("{name}.toml")), &testbench)?;
    let registry = || format!("--version {}", env!("CARGO_PKG_VERSION"));
    let origin = arguments.git.as_ref().map_or_else(registry, |url| format!("--git {url}"));
    add(&dir.join(".github").join("workflows").join("v2rs.yml"), &WORKFLOW.replace("ORIGIN", &origin))?;
    print_out(format!("next: `v2rs test {} --update`, then look at the snapshots and commit them\n", dir.display()))?;
    Ok(Verdict::Fine)
}

fn add(path: &Path, text: &str) -> Result<()> {
    if path.symlink_metadata().is_ok() {
        return Ok(print_out(format!("kept {}\n", path.display()))?);
    }
    replace_file(path, text)?;
    Ok(print_out(format!("wrote {}\n", path.display()))?)
}
