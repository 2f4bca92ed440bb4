//! `v2rs grade`.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use v2rs_diagnostics::Diagnostics;
use v2rs_project::Goal;
use v2rs_runner::{Error, replace_file};
use v2rs_testbench::report::{Submission, csv, printable, table};
use v2rs_testbench::{Case, Plan, Required, Signals, Suite, Testbench};

use crate::Verdict;
use crate::console::{Console, print_out, say};
use crate::flags::MessageFlags;
use crate::job::Job;
use crate::test::{Mode, SuiteFlags, Task, run_all};

/// Run one set of testbenches and snapshots over many submissions, comparing ports only
#[derive(clap::Args)]
#[command(after_help = "Each submission takes the place of the sources that lie outside testbenches/.

Examples:
  v2rs grade solution/ submissions/* --csv grades.csv
  v2rs grade solution/ --each submissions/ --timeout 20")]
pub struct Arguments {
    /// The folder that holds testbenches/ and snapshots/
    dir: PathBuf,
    /// One folder for each submission
    #[arg(required_unless_present = "each")]
    submissions: Vec<PathBuf>,
    /// Take every folder inside this one as a submission
    #[arg(long, value_name = "DIR")]
    each: Vec<PathBuf>,
    /// Where to write the results [default: grades.csv in the output folder]
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    #[command(flatten)]
    suite: SuiteFlags,
}

/// A testbench, and the signals of its snapshot that a submission must match.
struct Test {
    name: String,
    testbench: Testbench,
    required: Required,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let (flags, console) = (&arguments.suite, Console::new(&arguments.suite.messages));
    let mut suite = Suite::open(&arguments.dir)?;
    suite.select(&flags.filter, None)?;
    let tests = tests(&suite, &console)?;
    let (folders, output) = (folders(arguments, &console)?, flags.output(&suite));
    let names = names(&folders);

    let mut tasks = Vec::new();
    for (folder, name) in folders.iter().zip(&names) {
        for test in &tests {
            let (testbench, folders) = aimed_at(&test.testbench, &suite.root, folder);
            let mode = Mode::Grade { folders, required: test.required.clone() };
            tasks.push(Task::new(&suite, (&test.name, Ok(testbench)), output.join(name).join(&test.name), flags, mode));
        }
    }
    let cases = run_all(tasks, flags.jobs, |at, _| {
        if (at + 1) % tests.len() == 0 {
            let done = at / tests.len();
            console.note(format_args!("graded {} ({} of {})", printable(&names[done]), done + 1, names.len()));
        }
    })?;
    let Some(cases) = cases else { return Ok(Verdict::Failed) };
    let graded = names.into_iter().zip(cases.chunks(tests.len()));
    let submissions: Vec<_> = graded.map(|(name, cases)| Submission { name, cases: cases.to_vec() }).collect();

    print_out(table(&submissions))?;
    let path = arguments.csv.clone().unwrap_or(output.join("grades.csv"));
    replace_file(&path, csv(&submissions))?;
    for submission in &submissions {
        let feedback: String = submission.cases.iter().map(feedback).collect();
        replace_file(output.join(&submission.name).join("report.txt"), feedback)?;
    }
    let passed = submissions.iter().filter(|submission| submission.verdict().passed()).count();
    console.note(format_args!("{passed} of {} pass; the grades are in {}", submissions.len(), path.display()));
    console.note(format_args!("each submission has a report.txt under {}", output.display()));
    Ok(Verdict::fine_if(passed == submissions.len()))
}

fn feedback(case: &Case) -> String {
    format!("{} {}\n{}{}\n", case.status.name(), case.name, case.messages, case.output)
}

/// The testbenches that can judge a submission. A fault in one is the staff's, and nobody is graded.
fn tests(suite: &Suite, console: &Console) -> Result<Vec<Test>> {
    let mut tests = Vec::new();
    for (name, testbench) in &suite.testbenches {
        let mut testbench = testbench.clone().map_err(|complaint| {
            say(complaint.trim_end());
            Error::Refused
        })?;
        let Some(required) = required(&mut testbench) else {
            console.note(format_args!("{name} is left out: it checks no port and no picture"));
            continue;
        };
        if let Some(path) = suite.snapshots_of(name, &testbench).into_iter().find(|path| !path.is_file()) {
            bail!("there is no snapshot {}; `v2rs test --update` takes it from the solution", path.display());
        }
        tests.push(Test { name: name.clone(), testbench, required });
    }
    ensure!(!tests.is_empty(), "no testbench checks a port or a picture");
    Ok(tests)
}

/// The staff's own design tells which signals of a snapshot are ports. `None` if the test would check nothing.
fn required(testbench: &mut Testbench) -> Option<Required> {
    let mut job = Job::new(&MessageFlags::default());
    (job.sources, job.log) = (testbench.text.clone(), Some(String::new()));
    let project = job.load(testbench.request.clone()).ok();
    if project.as_ref().is_some_and(|project| !project.design.ports.is_empty()) {
        // A student's own Verilog testbench must not become the top.
        testbench.request.goal = Goal::Board;
    }
    let plan =
        |project| Some((project, Plan::new(testbench, project, Signals::Ports, &mut Diagnostics::default()).ok()?));
    let Some((project, plan)) = project.as_ref().and_then(plan) else { return Some(Required::Outermost) };
    let ports = plan.waved.iter().map(|&signal| project.design.signal_path(signal)).collect();
    plan.checks_something().then_some(Required::Only(ports))
}

fn folders(arguments: &Arguments, console: &Console) -> Result<Vec<PathBuf>> {
    let mut paths = arguments.submissions.clone();
    for parent in &arguments.each {
        let Ok(entries) = parent.read_dir() else { bail!("cannot read the folder {}", parent.display()) };
        let visible = entries.flatten().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
        let mut inside: Vec<_> = visible.map(|entry| entry.path()).collect();
        inside.sort();
        paths.extend(inside);
    }
    if let Some(missing) = paths.iter().find(|path| path.symlink_metadata().is_err()) {
        bail!("there is no folder {}", missing.display());
    }
    let (folders, others): (Vec<_>, Vec<_>) = paths.into_iter().partition(|path| path.is_dir());
    others.iter().for_each(|path| console.note(format_args!("{} is left out: it is no folder", path.display())));
    ensure!(!folders.is_empty(), "there are no submission folders");
    Ok(folders)
}

/// The fewest last parts of the paths that tell them apart, as in `s01/lab5` and `s02/lab5`.
fn names(folders: &[PathBuf]) -> Vec<String> {
    let name = |folder: &PathBuf, parts: usize| {
        let whole = std::path::absolute(folder).unwrap_or(folder.clone());
        let plain = whole.components().filter(|part| matches!(part, std::path::Component::Normal(_)));
        let plain: Vec<_> = plain.map(|part| part.as_os_str().to_string_lossy()).collect();
        plain[plain.len().saturating_sub(parts)..].join("/")
    };
    let all = |parts| folders.iter().map(|folder| name(folder, parts)).collect::<Vec<_>>();
    let differ = |names: &Vec<String>| (1..names.len()).all(|at| !names[..at].contains(&names[at]));
    let numbered = || (1..).zip(all(1)).map(|(number, name)| format!("{number}-{name}")).collect();
    (1..8).map(all).find(differ).unwrap_or_else(numbered)
}

/// The testbench with a submission in place of the solution, and the folders that it may read.
fn aimed_at(testbench: &Testbench, root: &Path, submission: &Path) -> (Testbench, Vec<PathBuf>) {
    let mut testbench = testbench.clone();
    let own = testbench.path().with_file_name("");
    let is_staffs = |path: &PathBuf| path.strip_prefix(&own).is_ok_and(|inner| !inner.starts_with(".."));
    let counterpart = |path: &PathBuf| {
        let inner = path.strip_prefix(root).ok().filter(|inner| inner.is_relative() && !inner.starts_with(".."))?;
        Some(submission.join(inner)).filter(|path| path.is_dir() && !path.is_symlink())
    };
    let request = &mut testbench.request;
    let (staffs, solution): (Vec<_>, Vec<_>) = request.paths.drain(..).partition(is_staffs);
    // A submission with the solution's folders may hold several labs. Any other is searched as a whole.
    let same_layout = solution.iter().map(counterpart).collect::<Option<Vec<_>>>().filter(|paths| !paths.is_empty());
    let includes =
        request.include_dirs.iter().filter_map(|dir| if is_staffs(dir) { Some(dir.clone()) } else { counterpart(dir) });
    request.include_dirs = includes.collect();
    request.paths = [staffs, same_layout.unwrap_or(vec![submission.to_owned()])].concat();
    (testbench, vec![submission.to_owned(), Path::new(".").join(own)])
}
