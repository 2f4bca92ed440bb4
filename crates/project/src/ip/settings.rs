//! The settings of one IP core, under the vendor's keys, and the user's overrides of them.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::str::FromStr;

use v2rs_diagnostics::{Code, Diagnostic, SourceFile, Span, did_you_mean};

use crate::IpSetting;
use crate::formats::{Fault, line_start, parse_xml};
use crate::paths::extension;

pub type Result<T> = std::result::Result<T, Box<Diagnostic>>;

#[derive(Debug, Default)]
pub struct Settings {
    /// The name that the design instantiates.
    pub module: String,
    /// The vendor's name for the core, such as `blk_mem_gen`.
    pub core: String,
    pub version: String,
    /// The Verilog parameters of a packaged core.
    pub parameters: Vec<(String, String)>,
    /// Where messages point.
    pub span: Option<Span>,
    /// Keys are in lower case.
    values: BTreeMap<String, String>,
    overrides: BTreeMap<String, String>,
    /// The keys that a model has looked at. An override of any other is a mistake.
    asked: RefCell<BTreeSet<String>>,
}

impl Settings {
    pub fn new(module: &str, core: &str, span: Span) -> Settings {
        Settings { module: module.into(), core: core.into(), span: Some(span), ..Settings::default() }
    }

    /// Reads an `.xci` of either form, or ISE's `.xco`.
    pub fn read(module: &str, file: &SourceFile) -> std::result::Result<Settings, Fault> {
        let mut settings = Settings { module: module.into(), ..Settings::default() };
        match file.text().trim_start().chars().next() {
            _ if extension(file.path()) == "xco" => settings.read_xco(file.text()),
            Some('{') => settings.read_json(file.text())?,
            _ => settings.read_xml(file.text())?,
        }
        if settings.core.is_empty() { Err(("it names no IP core".into(), 0)) } else { Ok(settings) }
    }

    fn read_xml(&mut self, text: &str) -> std::result::Result<(), Fault> {
        for node in parse_xml(text)?.descendants() {
            let get = |name| node.attributes().find(|found| found.name() == name).map_or("", |found| found.value());
            let value = node.text().unwrap_or("");
            match (node.tag_name().name(), get("referenceId").split_once('.')) {
                ("componentRef", _) => (self.core, self.version) = (get("name").into(), get("version").into()),
                ("configurableElementValue", Some(("PARAM_VALUE", key))) => self.set(key, value),
                ("configurableElementValue", Some(("MODELPARAM_VALUE", key))) => {
                    self.parameters.push((key.into(), value.into()))
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn read_json(&mut self, text: &str) -> std::result::Result<(), Fault> {
        let json: serde_json::Value =
            serde_json::from_str(text).map_err(|error| (error.to_string(), line_start(text, error.line())))?;
        let instance = &json["ip_inst"];
        self.set_reference(instance["component_reference"].as_str().unwrap_or(""));
        let group = |name: &str| {
            let entries = instance["parameters"][name].as_object().into_iter().flatten();
            entries.filter_map(|(key, values)| Some((key.clone(), values[0]["value"].as_str()?.to_owned())))
        };
        group("component_parameters").for_each(|(key, value)| self.set(&key, value));
        self.parameters = group("model_parameters").collect();
        Ok(())
    }

    fn read_xco(&mut self, text: &str) {
        for line in text.lines() {
            if let Some((key, value)) = line.strip_prefix("CSET ").and_then(|rest| rest.split_once('=')) {
                self.set(key.trim(), value.trim().trim_matches('"'));
            } else if line.starts_with("SELECT ") {
                self.set_reference(line.trim_end());
            }
        }
    }

    /// `vendor:library:core:version`.
    fn set_reference(&mut self, reference: &str) {
        let mut parts = reference.split(':').skip(2).map(String::from);
        (self.core, self.version) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    }

    pub fn set(&mut self, key: &str, value: impl ToString) {
        self.values.insert(key.to_lowercase(), value.to_string());
    }

    pub fn apply(&mut self, overrides: &[IpSetting]) {
        let own = overrides.iter().filter(|setting| setting.module == self.module);
        self.overrides.extend(own.map(|setting| (setting.key.to_lowercase(), setting.value.clone())));
    }

    pub fn is_overridden(&self, key: &str) -> bool {
        self.overrides.contains_key(&key.to_lowercase())
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        let key = key.to_lowercase();
        let value = self.overrides.get(&key).or(self.values.get(&key));
        self.asked.borrow_mut().insert(key);
        value.map(|value| value.trim()).filter(|value| !value.is_empty())
    }

    pub fn is(&self, key: &str, value: &str) -> bool {
        self.get(key).is_some_and(|found| found.eq_ignore_ascii_case(value))
    }

    pub fn flag(&self, key: &str) -> bool {
        self.is(key, "true") || self.is(key, "1")
    }

    /// The value of a key, if it is set, through a conversion that says what it expects.
    pub fn convert<T>(&self, key: &str, expected: &str, convert: impl FnOnce(&str) -> Option<T>) -> Result<Option<T>> {
        let Some(text) = self.get(key) else { return Ok(None) };
        convert(text).map(Some).ok_or_else(|| self.error(format!("`{key}` is `{text}`, but it must be {expected}")))
    }

    pub fn number<T: FromStr + PartialOrd + std::fmt::Display>(
        &self,
        key: &str,
        least: T,
        most: T,
    ) -> Result<Option<T>> {
        let expected = format!("a number from {least} to {most}");
        self.convert(key, &expected, |text| text.parse().ok().filter(|number| (least..=most).contains(number)))
    }

    /// One of some words, in their spelling. The first is the default.
    pub fn choice(&self, key: &str, words: &[&'static str]) -> Result<&'static str> {
        let find = |text: &str| words.iter().copied().find(|word| word.eq_ignore_ascii_case(text));
        Ok(self.convert(key, &format!("one of {}", words.join(", ")), find)?.unwrap_or(words[0]))
    }

    pub fn required<T>(&self, key: &str, value: Option<T>) -> Result<T> {
        value.ok_or_else(|| self.error(format!("`{key}` is not set")))
    }

    pub fn error(&self, problem: String) -> Box<Diagnostic> {
        Box::new(self.message(Code::IpSettings, format!("in the settings of `{}`, {problem}", self.module)))
    }

    pub fn message(&self, code: Code, text: String) -> Diagnostic {
        Diagnostic { span: self.span, ..Diagnostic::unplaced(code, text) }
    }

    /// How to override some keys.
    pub fn help(&self, examples: &[String]) -> String {
        let flags: Vec<_> = examples.iter().map(|example| format!("`--ip {}.{example}`", self.module)).collect();
        format!("override with {}, or such a key under `[ip.{}]` in a testbench file", flags.join(", "), self.module)
    }

    /// Call it once the model is built.
    pub fn check_overrides(&self) -> Result<()> {
        let asked = self.asked.borrow();
        let Some(key) = self.overrides.keys().find(|key| !asked.contains(*key)) else { return Ok(()) };
        let mut error = self.error(format!("there is no key `{key}`"));
        let keys = || format!("the keys are {}", asked.iter().cloned().collect::<Vec<_>>().join(", "));
        error.help.push(did_you_mean(key, asked.iter().map(String::as_str)).unwrap_or_else(keys));
        Err(error)
    }
}
