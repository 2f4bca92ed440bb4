//! Which definition of each module is used. Files join the library only as they are needed.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};

use v2rs_diagnostics::{Code, Diagnostic, FileId, SourceMap};
use v2rs_syntax::{Input, Library, Options, Outline, UnitId};

use crate::context::{Context, listed};
use crate::inventory::{Entry, Origin};
use crate::paths;
use crate::plan::{Plan, VERILOG, is_netlist};

/// Why a file is in the library, in order of preference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Reason {
    /// It stands for one configured IP core.
    Wrapper,
    Source(Origin),
    /// It defines a module that no source does.
    Spare(Origin),
    BuiltIn,
}

pub struct Modules {
    pub library: Library,
    /// The texts of wrappers and built-in models.
    pub models: Vec<FileId>,
    /// One for each unit of the library.
    reasons: Vec<Reason>,
    added: HashSet<PathBuf>,
    /// The files that are not in the library, by the names that they seem to define.
    spares: Option<HashMap<String, Vec<Entry>>>,
    by_name: HashMap<String, Vec<usize>>,
    /// The top's file. Of two definitions, the one nearer to it wins.
    pub anchor: PathBuf,
}

/// The outlines that some modules need, and the names that have none.
#[derive(Debug, Default)]
pub struct Closure {
    pub outlines: Vec<usize>,
    pub undefined: Vec<String>,
}

impl Modules {
    pub fn new(plan: &Plan, context: &mut Context) -> Modules {
        let request = context.request;
        let included: BTreeSet<String> = plan.verilog.iter().flat_map(|entry| includes(&entry.path)).collect();
        let mut include_dirs = [&request.include_dirs[..], &plan.include_dirs, &plan.roots].concat();
        for written in &included {
            include_dirs
                .extend(plan.inventory.find(&plan.roots[0], written).map(|file| paths::base_of(&file, written)));
        }
        let library = Library::new(Options {
            include_dirs,
            defines: [&plan.defines[..], &request.defines].concat(),
            cache_dir: request.cache_dir.clone(),
            confine_to: Some(request.confine_to.clone()).filter(|folders| !folders.is_empty()),
        });
        let (models, reasons, added, by_name, anchor) = Default::default();
        let mut modules = Modules { library, models, reasons, added, spares: None, by_name, anchor };
        // A header that is read alone would use up its include guard, and leave its declarations outside any module.
        let names: HashSet<_> =
            included.iter().filter_map(|path| paths::steps(path).next_back()).map(str::to_lowercase).collect();
        let (headers, sources): (Vec<_>, Vec<_>) =
            plan.verilog.iter().partition(|entry| names.contains(&paths::name(&entry.path).to_lowercase()));
        sources.into_iter().for_each(|entry| modules.add_file(&entry.path, Reason::Source(entry.origin), context));
        for entry in headers {
            let identity = paths::identity(&entry.path);
            if !modules.library.included_files().iter().any(|path| paths::identity(path) == identity) {
                modules.add_file(&entry.path, Reason::Source(entry.origin), context);
            }
        }
        modules.index();
        modules
    }

    fn add_file(&mut self, path: &Path, reason: Reason, context: &mut Context) {
        if self.added.insert(paths::identity(path)) {
            self.library.add(Input::File(path.into()), context.sources);
            self.reasons.push(reason);
        }
    }

    /// Adds a text of the loader's own, once. A wrapper wins over other definitions; a built-in model loses.
    pub fn add_model(&mut self, name: &str, text: &str, is_wrapper: bool, context: &mut Context) {
        let name =
            PathBuf::from(if is_wrapper { format!("(generated) {name}.v") } else { format!("(built in) {name}.v") });
        if self.added.insert(name.clone()) {
            self.library.add(Input::Text { name: name.clone(), text: text.into() }, context.sources);
            self.reasons.push(if is_wrapper { Reason::Wrapper } else { Reason::BuiltIn });
            self.models.extend(context.sources.files().filter(|(_, file)| file.path() == name).map(|(id, _)| id));
            self.index();
        }
    }

    /// Reads the files outside the plan that define `name`. Tells whether it then has a definition.
    pub fn search(&mut self, name: &str, plan: &Plan, context: &mut Context) -> bool {
        let spares = self.spares.get_or_insert_with(|| spares(plan, &self.added));
        for entry in spares.remove(name).unwrap_or_default() {
            self.add_file(&entry.path, Reason::Spare(entry.origin), context);
        }
        self.index();
        self.find(name, context.sources).is_some()
    }

    fn index(&mut self) {
        self.by_name.clear();
        for (index, outline) in self.library.outlines().iter().enumerate() {
            self.by_name.entry(outline.name.clone()).or_default().push(index);
        }
    }

    pub fn outline(&self, index: usize) -> &Outline {
        &self.library.outlines()[index]
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.by_name.keys().map(String::as_str)
    }

    pub fn units(&self) -> impl Iterator<Item = UnitId> {
        (0..self.reasons.len()).map(UnitId)
    }

    pub fn is_built_in(&self, index: usize) -> bool {
        self.reason(index) == Reason::BuiltIn
    }

    fn reason(&self, index: usize) -> Reason {
        self.reasons[self.outline(index).unit.0]
    }

    /// The definitions of a name that can be simulated.
    fn definitions(&self, name: &str, sources: &SourceMap) -> Vec<usize> {
        let is_shell = |&index: &usize| {
            let outline = self.outline(index);
            let is_spare = matches!(self.reason(index), Reason::Spare(_));
            let is_stub =
                outline.is_empty && (is_spare || sources.file(outline.span.file).text().contains("black_box"));
            is_stub || outline.uses.iter().any(|used| is_vendor_library(used))
        };
        self.by_name.get(name).into_iter().flatten().copied().filter(|index| !is_shell(index)).collect()
    }

    pub fn find(&self, name: &str, sources: &SourceMap) -> Option<usize> {
        self.definitions(name, sources).into_iter().min_by_key(|&index| {
            let outline = self.outline(index);
            let path = sources.file(outline.span.file).path();
            let nearness = (path == self.anchor, paths::shared_depth(path, &self.anchor));
            let place = (is_backup(path), Reverse(nearness), paths::stem(path) != name, path.components().count());
            (self.reason(index), outline.is_empty, place, outline.unit, Reverse(index))
        })
    }

    pub fn closure(&self, roots: &[String], sources: &SourceMap) -> Closure {
        let mut closure = Closure::default();
        let (mut pending, mut seen): (Vec<&String>, _) = (roots.iter().rev().collect(), HashSet::new());
        while let Some(name) = pending.pop() {
            if !seen.insert(name) {
                continue;
            }
            match self.find(name, sources) {
                Some(index) => {
                    closure.outlines.push(index);
                    pending.extend(self.outline(index).uses.iter().rev());
                }
                None => closure.undefined.push(name.clone()),
            }
        }
        closure
    }

    /// Says which definition was taken, wherever that was a choice.
    pub fn report_choices(&self, closure: &Closure, context: &mut Context) {
        for &index in &closure.outlines {
            let Outline { name, span, .. } = self.outline(index);
            let file = context.sources.file(span.file).clone();
            let rivals = self.definitions(name, context.sources).into_iter().filter(|&other| !self.is_built_in(other));
            let rivals = rivals.map(|other| self.outline(other).span).filter(|other| other != span);
            let (here, elsewhere): (Vec<_>, Vec<_>) = rivals.partition(|other| other.file == span.file);
            let elsewhere = elsewhere
                .iter()
                .map(|other| context.sources.file(other.file))
                .filter(|other| other.text() != file.text());
            let elsewhere: BTreeSet<String> = elsewhere.map(|other| other.path().display().to_string()).collect();
            let (path, reason) = (file.path().display(), self.reason(index));
            if let Some(&first) = here.first() {
                let message =
                    format!("module `{name}` is defined twice in this file; this definition replaces the other");
                context.report(Diagnostic::new(Code::DeclaredTwice, *span, message).with_related(first, "the other"));
            } else if !elsewhere.is_empty() && matches!(reason, Reason::Source(_) | Reason::Spare(Origin::Folder)) {
                let message =
                    format!("module `{name}` is defined more than once; using {path}, not {}", listed(elsewhere));
                context.report(
                    Diagnostic::unplaced(Code::Chosen, message)
                        .with_help("name the other file before the folder to use it"),
                );
            } else if reason == Reason::Spare(Origin::Folder) {
                let message = format!("the project lists no file for module `{name}`; using {path}");
                context.report(Diagnostic::unplaced(Code::Chosen, message));
            }
        }
    }
}

/// The core inside a wrapper that Xilinx's tools wrote, such as `blk_mem_gen_v8_4_4`. Its source is not in any project.
fn is_vendor_library(name: &str) -> bool {
    ["blk_mem_gen_v", "dist_mem_gen_v", "fifo_generator_v"].iter().any(|start| {
        name.to_lowercase().strip_prefix(start).is_some_and(|version| version.starts_with(|c: char| c.is_ascii_digit()))
    })
}

fn is_backup(path: &Path) -> bool {
    let path = path.to_string_lossy().to_lowercase();
    let mut words = path.split(|c: char| !c.is_alphabetic());
    words.any(|word| ["old", "bak", "backup", "copy", "archive", "unused", "副本", "複製"].contains(&word))
}

/// The files that a source includes by a literal name, under any condition.
fn includes(path: &Path) -> Vec<String> {
    // A pipe can be read only once.
    let text = if path.is_file() { paths::read_text(path).unwrap_or_default() } else { String::new() };
    let name = |(at, word): (usize, &str)| {
        let is_comment = text[..at].rsplit('\n').next()?.contains("//");
        let rest = text[at + word.len()..].trim_start().strip_prefix('"').filter(|_| !is_comment)?;
        rest.split(['"', '\n']).next().map(String::from)
    };
    text.match_indices("`include").filter_map(name).collect()
}

fn spares(plan: &Plan, added: &HashSet<PathBuf>) -> HashMap<String, Vec<Entry>> {
    let mut spares: HashMap<String, Vec<Entry>> = HashMap::new();
    let files = plan.inventory.with_extension(&VERILOG).filter(|entry| entry.origin != Origin::Beside);
    for entry in files.filter(|entry| !is_netlist(&entry.path) && !added.contains(&paths::identity(&entry.path))) {
        for name in defined_names(&paths::read_text(&entry.path).unwrap_or_default()) {
            spares.entry(name.into()).or_default().push(entry.clone());
        }
    }
    spares
}

/// The word after each `module` or `package`. Comments add false ones, which does no harm.
pub fn defined_names(text: &str) -> impl Iterator<Item = &str> {
    let keywords = text.match_indices("module").chain(text.match_indices("package"));
    keywords.filter_map(|(at, keyword)| {
        let rest = text[at + keyword.len()..].trim_start();
        rest.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '$').next().filter(|name| !name.is_empty())
    })
}
