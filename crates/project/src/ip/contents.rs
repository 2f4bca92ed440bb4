//! Finds the file that fills a memory.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

use v2rs_diagnostics::{Code, Diagnostic};
use v2rs_runtime::system::image;

use super::settings::{Result, Settings};
use super::wrapper::{Parameters, address_width};
use crate::context::{Context, best_by, listed};
use crate::formats::{line_start, span};
use crate::inventory::Origin;
use crate::paths;
use crate::plan::Plan;

/// Names that share fewer letters of a word are alike only by chance.
const FEWEST_LETTERS: usize = 3;
/// A narrower picture is a sprite, which may have any shape.
const NARROWEST_SCREEN: u64 = 80;

/// What a memory starts with.
#[derive(Debug, Default)]
pub struct Contents {
    /// From the first root, so that generated code holds no absolute path.
    file: String,
    /// The length of the file, if it is meant to be shorter than the memory.
    words: Option<u64>,
}

impl Contents {
    pub fn of(path: &Path, words: Option<u64>, plan: &Plan) -> Contents {
        Contents { file: paths::relative(&plan.roots[0], path), words }
    }

    pub fn describe(&self, parameters: &mut Parameters, depth: u64) {
        parameters.text("FILE", &self.file);
        if let Some(words) = self.words.filter(|words| (1..depth).contains(words)) {
            parameters.set("FILE_WORDS", words);
        }
    }

    /// The file that the settings name. `base` is the folder of the settings file.
    pub fn configured(settings: &Settings, base: &Path, plan: &Plan, context: &mut Context) -> Result<Contents> {
        let (key, is_loaded) = match settings.core.as_str() {
            "blk_mem_gen" => ("Coe_File", settings.flag("Load_Init_File")),
            _ => ("coefficient_file", true),
        };
        let written = settings.get(key).filter(|name| is_loaded && !name.starts_with("no_coe_file"));
        let found = match (overridden(settings, key, plan)?, written) {
            (Some(choice), _) => choice,
            (None, None) => None,
            (None, Some(written)) => {
                // Vivado keeps its own translation of the file beside the core.
                let copy = || plan.inventory.find(base, &format!("{}.mif", settings.module));
                plan.inventory.find(base, written).or_else(copy).or_else(|| {
                    let message = format!(
                        "`{}` is filled from `{written}`, which is not in the project; it reads 0",
                        settings.module
                    );
                    context.report(
                        settings.message(Code::IpModel, message).with_help(settings.help(&["init=FILE".into()])),
                    );
                    None
                })
            }
        };
        let is_partial = settings.flag("Fill_Remaining_Memory_Locations") || settings.core == "dist_mem_gen";
        let words = |path: &Path| is_partial.then(|| Candidate::read(path).ok()).flatten().map(|file| file.words);
        Ok(found.map(|path| Contents::of(&path, words(&path), plan)).unwrap_or_default())
    }
}

/// The user's choice under `init` or the vendor's key, if there is one: a file, or `none`.
pub fn overridden(settings: &Settings, vendor_key: &str, plan: &Plan) -> Result<Option<Option<PathBuf>>> {
    let chosen = ["init", vendor_key].map(|key| (settings.get(key), settings.is_overridden(key)));
    let Some((name, _)) = chosen.into_iter().find(|&(_, is_overridden)| is_overridden) else { return Ok(None) };
    let Some(name) = name.filter(|name| *name != "none") else { return Ok(Some(None)) };
    let direct = plan.inventory.at(Path::new("."), name);
    let found = direct.or_else(|| plan.roots.iter().find_map(|root| plan.inventory.find(root, name)));
    found.map(|path| Some(Some(path))).ok_or_else(|| settings.error(format!("the file `{name}` cannot be found")))
}

/// A memory file, and its size.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub path: PathBuf,
    pub words: u64,
    pub width: u32,
}

impl Candidate {
    pub fn read(path: &Path) -> std::result::Result<Candidate, image::Error> {
        let bytes = paths::read_bytes(path).map_err(|error| image::Error { line: 1, text: error.to_string() })?;
        let image = image::parse(&paths::name(path), &bytes)?;
        Ok(Candidate { path: path.into(), words: image.depth(), width: image.width() })
    }
}

/// A memory that has no settings, as far as choosing its file goes.
#[derive(Debug)]
pub struct Need {
    /// The module's name, those of its instances and those of the signals on them.
    pub names: Vec<String>,
    /// The comments at its instances.
    pub comments: Vec<String>,
    pub width: u32,
    pub address: Option<u32>,
    /// The words in a row of its picture, if the address shows them.
    pub row_length: Option<u64>,
    pub is_written: bool,
}

impl Need {
    fn fits(&self, file: &Candidate) -> bool {
        file.words > 0 && file.width <= self.width && self.address.is_none_or(|bits| address_width(file.words) <= bits)
    }

    fn is_filled_by(&self, file: &Candidate) -> bool {
        self.address == Some(address_width(file.words))
    }

    fn rows(&self, file: &Candidate) -> Rows {
        match self.row_length {
            Some(length) if !file.words.is_multiple_of(length) => Rows::Ragged,
            Some(length) if length >= NARROWEST_SCREEN && file.words / length * 4 == length * 3 => Rows::Screen,
            _ => Rows::Whole,
        }
    }

    fn likeness(&self, file: &Candidate) -> Likeness {
        let (name, stem) = (paths::name(&file.path), paths::stem(&file.path));
        let is_apart = |c: char| !c.is_alphanumeric() && !"_-.".contains(c);
        let mut mentions = self.comments.iter().flat_map(|comment| comment.split(is_apart));
        if self.names.iter().any(|own| own.eq_ignore_ascii_case(&stem)) {
            return Likeness::SameName;
        } else if mentions.any(|word| word.trim_matches(['.', '-']).eq_ignore_ascii_case(&name)) {
            return Likeness::InComment;
        }
        let own: Vec<String> = self.names.iter().flat_map(|name| words(name)).collect();
        let letters = |word: &String| own.iter().map(|mine| overlap(mine, word)).max().unwrap_or(0);
        let shared: Vec<usize> = words(&stem).iter().map(letters).collect();
        if shared.iter().all(|&letters| letters < FEWEST_LETTERS) {
            return Likeness::None;
        }
        let unmatched = shared.iter().filter(|&&letters| letters == 0).count();
        Likeness::Partial { letters: shared.iter().sum(), rows: self.rows(file), unmatched: Reverse(unmatched) }
    }
}

/// How well a file's name suits a memory, from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    None,
    /// The memory's names repeat or abbreviate so many letters of it, and leave so many of its words unmatched.
    Partial {
        letters: usize,
        rows: Rows,
        unmatched: Reverse<usize>,
    },
    InComment,
    SameName,
}

/// What a file makes when it is cut into the memory's rows, from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Rows {
    Ragged,
    Whole,
    /// A picture of 4:3.
    Screen,
}

/// The words of a name in lower case, without those that any memory might have.
fn words(name: &str) -> Vec<String> {
    const PLAIN: [&str; 14] =
        ["blk", "mem", "gen", "rom", "ram", "inst", "addr", "address", "data", "pixel", "image", "img", "out", "dist"];
    let mut spaced = String::new();
    for (before, c) in " ".chars().chain(name.chars()).zip(name.chars()) {
        if (before.is_lowercase() && c.is_uppercase()) || before.is_ascii_digit() != c.is_ascii_digit() {
            spaced.push(' ');
        }
        spaced.push(c);
    }
    let words = spaced.split(|c: char| !c.is_alphanumeric()).map(str::to_lowercase);
    words.filter(|word| !word.is_empty() && !PLAIN.contains(&word.as_str())).collect()
}

/// The letters that a word of the design shares with a word of a file name, if it holds or abbreviates that.
fn overlap(mine: &str, theirs: &str) -> usize {
    let mut letters = theirs.chars();
    let abbreviates = mine.len() >= 2
        && mine.chars().next() == theirs.chars().next()
        && mine.chars().all(|c| letters.any(|own| own == c));
    if mine == theirs || (theirs.len() >= 4 && mine.contains(theirs)) {
        theirs.len()
    } else if abbreviates {
        mine.len()
    } else {
        0
    }
}

/// The memory files of one vendor's kind, read once for all the memories that need one.
pub struct Candidates {
    files: Vec<Candidate>,
    malformed: Vec<(PathBuf, image::Error)>,
}

impl Candidates {
    pub fn new(extensions: &[&str], plan: &Plan) -> Candidates {
        let entries = best_by(plan.inventory.with_extension(extensions), |entry| {
            (entry.origin == Origin::Named, entry.origin != Origin::Generated)
        });
        let (mut files, mut malformed, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        // Vivado copies an imported file, so the same one often lies in two places.
        for entry in entries
            .into_iter()
            .filter(|entry| seen.insert((paths::name(&entry.path), paths::read_bytes(&entry.path).ok())))
        {
            match Candidate::read(&entry.path) {
                Ok(file) => files.push(file),
                Err(error) => malformed.push((entry.path.clone(), error)),
            }
        }
        Candidates { files, malformed }
    }

    /// The file for one of several memories: by name, then by size, among those that no other claims by name.
    pub fn choose(
        &self,
        need: &Need,
        all: &[&Need],
        settings: &Settings,
        context: &mut Context,
    ) -> Result<Option<Candidate>> {
        let fitting = self.files.iter().filter(|file| need.fits(file));
        let mut best = best_by(fitting, |file| need.likeness(file));
        if best.first().is_none_or(|file| need.likeness(file) == Likeness::None) {
            let is_claimed =
                |file: &Candidate| all.iter().any(|other| other.fits(file) && other.likeness(file) > Likeness::None);
            // A memory that the design writes is seldom the one that a file is for.
            let yields = |file: &Candidate| {
                need.is_written
                    && (!need.is_filled_by(file) || all.iter().any(|other| !other.is_written && other.fits(file)))
            };
            best.retain(|file| !is_claimed(file) && !yields(file));
        }
        match best_by(best, |file| (need.rows(file), need.is_filled_by(file)))[..] {
            [file] => Ok(Some(file.clone())),
            [] if need.is_written => Ok(None),
            [] => self.explain_none(need, settings, context).map(|()| None),
            ref several => {
                let names = listed(several.iter().map(|file| file.path.to_string_lossy()));
                let message = format!("`{}` has no settings, and several files fit it: {names}", settings.module);
                let example = format!("init={}", paths::name(&several[0].path));
                Err(Box::new(
                    settings
                        .message(Code::IpSettings, message)
                        .with_help(settings.help(&[example, "init=none".into()])),
                ))
            }
        }
    }

    fn explain_none(&self, need: &Need, settings: &Settings, context: &mut Context) -> Result<()> {
        if let Some((path, error)) = self.malformed.first() {
            return Err(malformed(path, error, context));
        }
        let message = format!("no memory file fits `{}`, and nothing writes it, so it reads 0", settings.module);
        let mut warning = settings.message(Code::IpModel, message);
        let misfits = self.files.iter().filter(|file| !need.fits(file)).take(3);
        warning.help.extend(
            misfits.map(|file| format!("{} has {} words of {} bits", file.path.display(), file.words, file.width)),
        );
        context.report(warning.with_help(settings.help(&["init=FILE".into()])));
        Ok(())
    }
}

pub fn malformed(path: &Path, error: &image::Error, context: &mut Context) -> Box<Diagnostic> {
    let place = context.read(path).map(|id| {
        let at = line_start(context.sources.file(id).text(), error.line as usize);
        span(id, at..at)
    });
    Box::new(Diagnostic { span: place, ..Diagnostic::unplaced(Code::File, error.text.clone()) })
}
