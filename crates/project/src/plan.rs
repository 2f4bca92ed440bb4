//! From the paths that the user names to the files to read.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

use v2rs_diagnostics::{Code, Diagnostic, Diagnostics, SourceMap};

use crate::context::{Context, best_by, listed};
use crate::formats::{self, ProjectFile};
use crate::inventory::{Entry, Inventory, MAX_FILES, Origin, is_remote};
use crate::paths::{self, extension};
use crate::{Goal, top};

pub const VERILOG: [&str; 6] = ["v", "sv", "vt", "vf", "vlg", "verilog"];
pub const MEMORY: [&str; 4] = ["coe", "mif", "hex", "mem"];
const HEADERS: [&str; 2] = ["vh", "svh"];
const CONSTRAINTS: [&str; 3] = ["xdc", "sdc", "ucf"];
const LISTS: [&str; 6] = ["f", "flist", "vc", "lst", "list", "files"];
/// Other files that are read if a project lists them, and not missed if they are absent.
const OPTIONAL: [&str; 8] = ["vh", "svh", "h", "xci", "xco", "qip", "qsf", "tcl"];

#[derive(Debug, Default)]
pub struct Plan {
    pub inventory: Inventory,
    /// The folders of the sources, which the names of memory files start from.
    pub roots: Vec<PathBuf>,
    /// Verilog files that are read from the start. The inventory's others are read if a module is missing.
    pub verilog: Vec<Entry>,
    pub constraints: Vec<PathBuf>,
    pub include_dirs: Vec<PathBuf>,
    pub defines: Vec<(String, String)>,
    /// The project file that names the top.
    pub project: Option<ProjectFile>,
    seen: HashSet<PathBuf>,
}

impl Plan {
    pub fn new(context: &mut Context) -> Option<Plan> {
        let request = context.request;
        if request.paths.is_empty() {
            return context.fail(Diagnostic::unplaced(Code::Project, "no sources were named"));
        }
        let mut plan = Plan { inventory: Inventory::new(&request.confine_to, MAX_FILES), ..Plan::default() };
        let added: Vec<_> = request.paths.iter().map(|path| plan.add(&paths::join(path, ""), context)).collect();
        added.into_iter().collect::<Option<()>>().map(|()| plan)
    }

    fn add(&mut self, path: &Path, context: &mut Context) -> Option<()> {
        let is_folder = match path.metadata() {
            Ok(metadata) => metadata.is_dir(),
            Err(error) => {
                return context
                    .fail(Diagnostic::unplaced(Code::File, format!("cannot read {}: {error}", path.display())));
            }
        };
        let root = if is_folder { path } else { paths::folder(path) };
        self.add_root(root);
        match extension(path).as_str() {
            _ if is_folder => return self.add_folder(path, context),
            "xpr" | "qsf" | "qpf" | "xise" | "yaml" => {
                self.inventory.add_folder(root, Origin::Folder);
                let path = if extension(path) == "qpf" { revision(path) } else { path.into() };
                return self.add_project(formats::read(&path, context)?, context);
            }
            "vhd" | "vhdl" | "bdf" | "bd" | "zip" => {
                let message = format!("{} is not Verilog, a project or a folder", path.display());
                return context.fail(Diagnostic::unplaced(Code::Project, message));
            }
            kind if LISTS.contains(&kind) || (kind == "txt" && !defines_module(path)) => {
                self.add_project(formats::read(path, context)?, context)?;
            }
            _ => self.add_file(path.into(), context)?,
        }
        self.inventory.add_folder(root, Origin::Beside);
        Some(())
    }

    fn add_root(&mut self, root: &Path) {
        if !self.roots.iter().any(|known| known == root) {
            self.roots.push(root.into());
        }
    }

    /// A file that the user or a project names. One of no known kind is Verilog.
    fn add_file(&mut self, path: PathBuf, context: &mut Context) -> Option<()> {
        if !self.seen.insert(paths::identity(&path)) {
            return Some(());
        }
        self.inventory.add_file(path.clone());
        match extension(&path).as_str() {
            kind if kind == "qip" || kind == "qsf" || LISTS.contains(&kind) => {
                return self.add_contents(&formats::read(&path, context)?, context);
            }
            kind if kind == "tcl" || CONSTRAINTS.contains(&kind) => self.constraints.push(path),
            kind if kind == "xci" || kind == "xco" || MEMORY.contains(&kind) => {}
            _ => self.verilog.push(Entry { path, origin: Origin::Named }),
        }
        Some(())
    }

    fn add_folder(&mut self, folder: &Path, context: &mut Context) -> Option<()> {
        self.inventory.add_folder(folder, Origin::Folder);
        let files = self.inventory.files_in(folder).map_err(|error| context.report(*error)).ok()?;
        if let Some(project) = self.choose_project(&files, context) {
            self.add_root(paths::folder(&project));
            return self.add_project(formats::read(&project, context)?, context);
        }
        for path in files {
            let kind = extension(&path);
            let is_source = VERILOG.contains(&kind.as_str()) && !is_by_product(&path);
            if (is_source || HEADERS.contains(&kind.as_str())) && self.seen.insert(paths::identity(&path)) {
                self.verilog.push(Entry { path, origin: Origin::Folder });
            } else if kind == "qsf" || CONSTRAINTS.contains(&kind.as_str()) {
                self.constraints.push(path);
            }
        }
        Some(())
    }

    /// Of the project files in a folder: one for the wanted top, then one with video, the shallowest, a current
    /// revision, and the fullest.
    fn choose_project(&self, files: &[PathBuf], context: &mut Context) -> Option<PathBuf> {
        let is_project = |path: &&PathBuf| {
            ["xpr", "qsf", "xise"].contains(&extension(path).as_str()) || paths::name(path) == "info.yaml"
        };
        let mut candidates = Vec::new();
        for path in files.iter().filter(is_project) {
            // A damaged or empty project file must not hide the sources around it.
            let (mut sources, mut diagnostics) = (SourceMap::default(), Diagnostics::default());
            let mut trial = Context { request: context.request, sources: &mut sources, diagnostics: &mut diagnostics };
            let Some(project) = formats::read(path, &mut trial) else {
                let message = format!("{} is skipped, because it is damaged", path.display());
                context.report(Diagnostic::unplaced(Code::ProjectFile, message));
                continue;
            };
            let sources = project
                .manifest
                .files
                .iter()
                .filter(|(name, _)| VERILOG.contains(&extension(Path::new(name)).as_str()));
            let present: Vec<_> =
                sources.filter_map(|(name, _)| self.inventory.find(paths::folder(path), name)).collect();
            let is_whole = !present.is_empty() || path.with_extension("qpf").exists();
            candidates.extend(is_whole.then_some((project, present)));
        }
        let wanted = &context.request.top;
        let revisions: Vec<_> =
            files.iter().filter(|path| extension(path) == "qpf").map(|path| revision(path)).collect();
        let best = best_by(&candidates, |(project, present)| {
            let has_top = wanted.is_some() && [&project.manifest.top, &project.manifest.testbench].contains(&wanted);
            let has_video = candidates.len() > 1 && present.iter().any(|path| speaks_of_syncs(path));
            let is_leftover = extension(&project.path) == "qsf" && !revisions.contains(&project.path);
            (has_top, has_video, Reverse(project.path.components().count()), !is_leftover, present.len())
        });
        let chosen = &best.first()?.0.path;
        if candidates.len() > 1 {
            let others = candidates.iter().map(|(project, _)| &project.path).filter(|path| *path != chosen);
            let message = format!(
                "using the project {}, not {}",
                chosen.display(),
                listed(others.map(|path| path.to_string_lossy()))
            );
            context.report(Diagnostic::unplaced(Code::Chosen, message).with_help("name a project file to use another"));
        }
        Some(chosen.clone())
    }

    fn add_project(&mut self, project: ProjectFile, context: &mut Context) -> Option<()> {
        self.seen.insert(paths::identity(&project.path));
        self.add_contents(&project, context)?;
        if self.project.as_ref().is_none_or(|first| first.manifest.top.is_none()) {
            self.project = Some(project);
        }
        Some(())
    }

    fn add_contents(&mut self, project: &ProjectFile, context: &mut Context) -> Option<()> {
        let (base, manifest) = (paths::folder(&project.path), &project.manifest);
        let is_list = LISTS.contains(&extension(&project.path).as_str()) || extension(&project.path) == "txt";
        // Simulators read a list's paths from the working folder.
        let bases = if is_list { vec![base, Path::new(".")] } else { vec![base] };
        let folders = |written: &[String]| -> Vec<PathBuf> {
            let local = written.iter().filter(|folder| !is_remote(folder));
            let joined = local.flat_map(|folder| bases.iter().map(|base| paths::join(base, folder)));
            joined.filter(|folder| folder.is_dir() && self.inventory.allows(folder)).collect()
        };
        let (includes, libraries) = (folders(&manifest.include_dirs), folders(&manifest.library_dirs));
        self.include_dirs.extend(includes);
        libraries.iter().for_each(|folder| self.inventory.add_folder(folder, Origin::Generated));
        self.defines.extend(manifest.defines.iter().cloned());
        if context.request.goal == Goal::Simulate {
            self.defines.extend(manifest.simulation_defines.iter().cloned());
        }
        if extension(&project.path) == "qsf" {
            self.constraints.push(project.path.clone());
        }
        for (written, range) in &manifest.files {
            let kind = extension(Path::new(written));
            let is_needed = [&VERILOG[..], &CONSTRAINTS, &LISTS].concat().contains(&kind.as_str());
            if !is_needed && !OPTIONAL.contains(&kind.as_str()) {
                continue;
            }
            let direct = bases.iter().find_map(|base| self.inventory.at(base, written));
            match direct.or_else(|| self.inventory.find(base, written)) {
                Some(path) if is_by_product(&path) && !is_list => {}
                Some(path) => self.add_file(path, context)?,
                None if is_needed => {
                    let message = format!("`{written}` is listed, but no file of that name is in the project's folder");
                    let code = if is_list { Code::File } else { Code::ProjectFile };
                    context.report(Diagnostic::new(code, formats::span(project.id, range.clone()), message));
                }
                None => {}
            }
        }
        Some(())
    }
}

/// The `.qsf` of a Quartus project's current revision.
fn revision(project: &Path) -> PathBuf {
    let text = paths::read_text(project).unwrap_or_default();
    let named = text.lines().find_map(|line| line.strip_prefix("PROJECT_REVISION")?.split('"').nth(1));
    let name = named.and_then(|name| paths::steps(name).next_back());
    name.map_or_else(|| project.with_extension("qsf"), |name| project.with_file_name(format!("{name}.qsf")))
}

fn speaks_of_syncs(path: &Path) -> bool {
    let text = paths::read_text(path).unwrap_or_default();
    top::names_syncs(text.split(|c: char| !c.is_alphanumeric() && c != '_'))
}

fn defines_module(path: &Path) -> bool {
    paths::read_text(path).is_ok_and(|text| text.contains("endmodule"))
}

/// By its name, a gate-level netlist.
pub fn is_netlist(path: &Path) -> bool {
    let stem = paths::stem(path).to_lowercase();
    ["_netlist", "_funcsim", "_timesim", "_func_synth", "_func_impl", "_time_impl"]
        .iter()
        .any(|end| stem.ends_with(end))
}

/// By its name, a netlist, stub or template. A user's file may be so named too, and is read if nothing else defines
/// its module.
fn is_by_product(path: &Path) -> bool {
    let stem = paths::stem(path).to_lowercase();
    let is_verilog = VERILOG.contains(&extension(path).as_str());
    is_verilog
        && (is_netlist(path)
            || stem == "glbl"
            || ["_stub", "_bb", "_inst", "_syn"].iter().any(|end| stem.ends_with(end)))
}
