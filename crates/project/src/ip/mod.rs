//! Supplies vendor IP: a built-in model for a primitive, and a wrapper around one for a configured core.

mod clock;
mod contents;
mod fifo;
mod guess;
mod memory;
mod packaged;
mod passive;
mod primitives;
mod reference;
mod settings;
mod wrapper;

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

pub use reference::reference_clocks;
use v2rs_diagnostics::{Code, Diagnostic, did_you_mean};
use v2rs_elaborate::MissingModule;
use v2rs_syntax::ast::{self, NetKind, SourceText, Timescale};

use self::contents::{Candidates, Contents};
use self::guess::{Guess, Usage};
use self::primitives::Model;
use self::settings::{Result, Settings};
use self::wrapper::{Alias, Wrapper};
use crate::context::{Context, listed};
use crate::formats::span;
use crate::inventory::Origin;
use crate::modules::{Modules, defined_names};
use crate::plan::Plan;
use crate::unknown::is_users_own;
use crate::{paths, tree};

macro_rules! models {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../models/", $name, ".v")))),*] };
}

const MODELS: [(&str, &str); 8] =
    models!("v2rs_ram", "v2rs_lut_ram", "v2rs_register", "v2rs_fifo", "v2rs_pll", "xilinx", "intel", "lattice");

/// The models that tell the time. The others take the top's time scale, so that they leave the precision alone.
const TIMED: [&str; 2] = ["v2rs_pll", "STARTUPE2"];

/// The cores that have a wrapper.
const CORES: [&str; 6] = ["blk_mem_gen", "dist_mem_gen", "clk_wiz", "fifo_generator", "ila", "xadc_wiz"];

/// The IP that a design has been given so far.
#[derive(Default)]
pub struct Supplied {
    /// Models and packaged cores that the design instantiates under another name.
    pub extra_modules: Vec<String>,
    primitives: HashSet<String>,
    /// Packaged cores by the name in the design. The `core` of each is the name of its top module.
    packaged: HashMap<String, Settings>,
    wrapped: HashSet<String>,
    /// Wrappers that have more inputs than any instance connects.
    converters: HashSet<String>,
}

impl Supplied {
    /// Looks for a definition of a name that no source has: a primitive, a settings file, or a file outside the plan.
    pub fn supply(&mut self, name: &str, modules: &mut Modules, plan: &Plan, context: &mut Context) {
        let model = primitives::model_name(name);
        if let Some((file, text)) = built_in(name) {
            modules.add_built_in(file, text, context);
            self.extra_modules.push(model.into());
            self.primitives.insert(name.into());
            return;
        }
        match read_settings(name, plan, context) {
            Ok(Some((settings, folder))) if CORES.contains(&settings.core.as_str()) => {
                let is_memory = settings.core.ends_with("mem_gen");
                let contents = if is_memory {
                    Contents::configured(&settings, &folder, plan, context)
                } else {
                    Ok(Contents::default())
                };
                let outcome =
                    contents.and_then(|contents| self.wrap(&settings, &contents, Vec::new(), modules, context));
                context.diagnostics.extend(outcome.err().map(|error| *error));
            }
            Ok(settings) => {
                let is_found = modules.search(name, plan, context);
                // Without the wrapper that Vivado writes, a packaged core is its own top module with these parameters.
                if let Some((mut settings, _)) = settings.filter(|_| !is_found)
                    && let Some(top) = packaged::top(&settings, modules, plan, context)
                {
                    self.extra_modules.push(top.clone());
                    settings.core = top;
                    self.packaged.insert(name.into(), settings);
                }
            }
            Err(error) => context.report(*error),
        }
    }

    /// Makes up settings for the missing modules that look like IP. Tells whether there were any.
    pub fn guess(
        &mut self,
        missing: &[MissingModule],
        text: &mut SourceText,
        modules: &mut Modules,
        plan: &Plan,
        context: &mut Context,
    ) -> bool {
        let mut seen = HashSet::new();
        let names = missing
            .iter()
            .map(|instance| &instance.name)
            .filter(|name| seen.insert(*name) && !self.wrapped.contains(*name));
        let guesses = names.filter_map(|name| guess::recognise(&Usage::of(name, missing, text, context.sources)));
        // A module that the user wrote and left out of the sources must not be guessed at.
        let guesses: Vec<Guess> = guesses.filter(|guess| !is_users_own(&guess.settings.module, plan)).collect();
        let (mut settings, needs): (Vec<_>, Vec<_>) =
            guesses.into_iter().map(|guess| ((guess.settings, guess.aliases), guess.need)).unzip();
        let all: Vec<_> = needs.iter().flatten().map(|(need, _)| need).collect();
        let mut candidates = HashMap::new();
        for ((settings, aliases), need) in settings.iter_mut().zip(&needs) {
            self.wrapped.insert(settings.module.clone());
            settings.apply(&context.request.ip_settings);
            let contents = match need {
                Some((need, kinds)) => {
                    let files = candidates.entry(*kinds).or_insert_with(|| Candidates::new(kinds, plan));
                    guess::fill(settings, need, &all, files, plan, context)
                }
                None => Ok(Contents::default()),
            };
            let outcome =
                contents.and_then(|contents| self.wrap(settings, &contents, std::mem::take(aliases), modules, context));
            if outcome.is_ok() && settings.core == "clk_wiz" {
                context.report(guess::pll_note(settings));
            }
            context.diagnostics.extend(outcome.err().map(|error| *error));
        }
        !settings.is_empty()
    }

    fn wrap(
        &mut self,
        settings: &Settings,
        contents: &Contents,
        aliases: Vec<Alias>,
        modules: &mut Modules,
        context: &mut Context,
    ) -> Result<()> {
        self.wrapped.insert(settings.module.clone());
        let mut wrapper = Wrapper::new(aliases);
        match settings.core.as_str() {
            "blk_mem_gen" => memory::block(settings, contents, &mut wrapper)?,
            "dist_mem_gen" => memory::distributed(settings, contents, &mut wrapper)?,
            "fifo_generator" => fifo::generator(settings, &mut wrapper)?,
            "clk_wiz" => clock::wizard(settings, &mut wrapper)?,
            "ila" => passive::analyser(settings, &mut wrapper)?,
            _ => {
                self.converters.insert(settings.module.clone());
                context.report(passive::converter(settings, &mut wrapper));
            }
        }
        settings.check_overrides()?;
        modules.add_wrapper(&settings.module, &wrapper.finish(&settings.module), context);
        Ok(())
    }

    /// Makes the parsed design and its models agree.
    pub fn fit(&self, text: &mut SourceText, top: &str, modules: &Modules, context: &mut Context) {
        let is_model = |module: &ast::Module| modules.models.contains(&module.name.span.file);
        let model = |name: &String| {
            let module = text
                .modules
                .iter()
                .find(|module| module.name.name == primitives::model_name(name) && is_model(module))?;
            Some((name.clone(), Model::of(module)))
        };
        let mut models: HashMap<_, _> =
            text.modules.iter().map(|module| &module.name.name).chain(&self.primitives).filter_map(model).collect();
        models.retain(|name, _| !self.wrapped.contains(name) || self.converters.contains(name));
        let top_scale = text.modules.iter().find(|module| module.name.name == top).and_then(|module| module.timescale);
        for module in &mut text.modules {
            if is_model(module) {
                let is_timed = TIMED.contains(&module.name.name.as_str());
                module.timescale = if is_timed { Some(Timescale { unit: -12, precision: -12 }) } else { top_scale };
                module.default_nettype = Some(NetKind::Wire);
                continue;
            }
            primitives::fit_instances(&mut module.items, &models, context.diagnostics);
            tree::each_instance(&mut module.items, |instance| {
                if let Some(settings) = self.packaged.get(&instance.module.name) {
                    packaged::redirect(instance, settings);
                }
            });
        }
    }

    /// Whether a module is known to be IP, even if its settings were at fault.
    pub fn is_recognised(&self, name: &str) -> bool {
        self.wrapped.contains(name)
    }

    /// An override for a core that the design lacks is a mistake.
    pub fn check_overrides(&self, context: &mut Context) {
        for setting in context.request.ip_settings.iter().filter(|setting| !self.wrapped.contains(&setting.module)) {
            let mut cores: Vec<&str> = self.wrapped.iter().map(String::as_str).collect();
            cores.sort_unstable();
            let message =
                format!("the setting `{}.{}` is not used: the design has no such IP core", setting.module, setting.key);
            let mut warning = Diagnostic::unplaced(Code::IpModel, message);
            let known = (!cores.is_empty()).then(|| format!("the cores are {}", listed(&cores)));
            warning.help.extend(did_you_mean(&setting.module, cores.iter().copied()).or(known));
            context.report(warning);
        }
    }
}

/// The name and text of the file that models a primitive.
pub fn built_in(name: &str) -> Option<(&'static str, &'static str)> {
    let model = primitives::model_name(name);
    let defines_model = |line: &str| line.starts_with("module ") && defined_names(line).next() == Some(model);
    MODELS.into_iter().find(|(_, text)| text.lines().any(defines_model))
}

/// The settings of a module, with the user's overrides, and its folder.
fn read_settings(name: &str, plan: &Plan, context: &mut Context) -> Result<Option<(Settings, PathBuf)>> {
    let files = || plan.inventory.with_extension(&["xci", "xco"]);
    let named = files().filter(|entry| paths::stem(&entry.path) == name);
    // A file that was renamed still holds the module's name.
    let marks = [format!("instanceName>{name}<"), format!("\"xci_name\": \"{name}\"")];
    let is_for_it = |text: String| marks.iter().any(|mark| text.contains(mark));
    let renamed = || files().find(|entry| paths::read_text(&entry.path).is_ok_and(is_for_it));
    let best =
        named.min_by_key(|entry| (entry.origin != Origin::Named, entry.path.components().count())).or_else(renamed);
    let Some((entry, id)) = best.and_then(|entry| Some((entry, context.read(&entry.path)?))) else { return Ok(None) };
    let mut settings = Settings::read(name, context.sources.file(id)).map_err(|(reason, at)| {
        let error = Diagnostic::new(
            Code::IpSettings,
            span(id, at..at),
            format!("the settings of `{name}` are damaged: {reason}"),
        );
        Box::new(error.with_help("without this file, they are guessed from the connections"))
    })?;
    settings.span = Some(span(id, 0..0));
    settings.apply(&context.request.ip_settings);
    Ok(Some((settings, paths::folder(&entry.path).into())))
}

/// A help line, if the module is a core that has settings but no model.
pub fn unsupported(name: &str, plan: &Plan, context: &mut Context) -> Option<String> {
    let (settings, _) = read_settings(name, plan, context).ok()??;
    Some(format!(
        "it is the IP core `{}`, which has no model here and no Verilog in the project; add a module of this name",
        settings.core
    ))
}
