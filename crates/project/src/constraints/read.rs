//! Reads `.xdc`, `.sdc`, `.qsf` and `.ucf` files into facts about port names.

use v2rs_diagnostics::{Code, Diagnostic, Diagnostics, FileId, SourceFile};

use super::Pull;
use crate::formats::span;
use crate::formats::tcl::{self, Command, Word};
use crate::paths::extension;
use crate::quantity;

#[derive(Clone, Debug, PartialEq)]
pub struct Fact {
    /// A port or one bit of it, with `*` and `?` as wildcards.
    pub pattern: String,
    pub property: Property,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Property {
    Location(String),
    Pull(Pull),
    Hertz(f64),
}

pub fn read(id: FileId, file: &SourceFile, diagnostics: &mut Diagnostics) -> Vec<Fact> {
    if extension(file.path()) == "ucf" {
        return ucf(file.text());
    }
    let mut facts = Vec::new();
    for command in tcl::commands(file.text()) {
        let (targets, properties) = match command.name() {
            "set_property" => set_property(&command),
            "create_clock" => create_clock(&command),
            "set_location_assignment" | "set_instance_assignment" => assignment(&command),
            _ => continue,
        };
        if !command.complete || (command.name() == "create_clock" && properties.is_empty()) {
            let span = span(id, command.range.clone());
            let reason = if command.complete { "its period is not a time" } else { "a bracket or quote is not closed" };
            diagnostics.push(Diagnostic::new(Code::ProjectFile, span, format!("this constraint is skipped: {reason}")));
            continue;
        }
        for pattern in targets.map(patterns).unwrap_or_default() {
            facts.extend(
                properties.iter().map(|property| Fact { pattern: pattern.clone(), property: property.clone() }),
            );
        }
    }
    facts
}

type Parsed<'a> = (Option<&'a Word>, Vec<Property>);

fn set_property(command: &Command) -> Parsed<'_> {
    let operands = command.operands(&["-dict"]);
    let pairs: Vec<&str> = match command.option("-dict") {
        Some(Word::Text(text)) => text.split_whitespace().collect(),
        Some(Word::Call(words)) => words.iter().skip(1).filter_map(Word::text).collect(),
        None => operands.iter().take(2).filter_map(|word| word.text()).collect(),
    };
    (operands.last().copied(), pairs.chunks_exact(2).filter_map(|pair| property(pair[0], pair[1])).collect())
}

fn create_clock(command: &Command) -> Parsed<'_> {
    let hertz = command.option("-period").and_then(Word::text).and_then(quantity::hertz_of_period);
    let target = command.operands(&["-period", "-name", "-waveform"]).last().copied();
    (target, hertz.map(Property::Hertz).into_iter().collect())
}

fn assignment(command: &Command) -> Parsed<'_> {
    let name = command.option("-name").and_then(Word::text).unwrap_or("LOC");
    let operands = command.operands(&["-name", "-to", "-from", "-section_id", "-entity"]);
    let disabled = command.words.contains(&Word::Text("-disable".into()));
    let value = operands.first().and_then(|word| word.text()).filter(|_| !disabled);
    (command.option("-to"), value.and_then(|value| property(name, value)).into_iter().collect())
}

fn property(name: &str, value: &str) -> Option<Property> {
    let value = value.trim().trim_matches('"').to_uppercase();
    let on = ["TRUE", "YES", "ON", "1"].contains(&value.as_str());
    match (name.to_uppercase().as_str(), value.as_str()) {
        ("PACKAGE_PIN" | "LOC" | "LOCATION", pin) => Some(Property::Location(pin.trim_start_matches("PIN_").into())),
        ("PULLUP" | "WEAK_PULL_UP_RESISTOR", _) if on => Some(Property::Pull(Pull::Up)),
        ("PULLDOWN", _) if on => Some(Property::Pull(Pull::Down)),
        ("PULLTYPE", "PULLUP") => Some(Property::Pull(Pull::Up)),
        ("PULLTYPE", "PULLDOWN") => Some(Property::Pull(Pull::Down)),
        _ => None,
    }
}

fn patterns(word: &Word) -> Vec<String> {
    match word {
        Word::Text(text) => text.split_whitespace().map(|name| name.replace(['\\', '{', '}'], "")).collect(),
        Word::Call(words) if matches!(words.first().and_then(Word::text), Some("get_ports" | "get_nets" | "list")) => {
            words[1..].iter().flat_map(patterns).filter(|name| !name.starts_with('-')).collect()
        }
        Word::Call(_) => Vec::new(),
    }
}

/// `NET "led<0>" LOC = U16 | PULLUP;`, and periods given directly or through a `TNM_NET` group.
fn ucf(text: &str) -> Vec<Fact> {
    let code: Vec<&str> = text.lines().filter_map(|line| line.split('#').next()).collect();
    let code = code.join(" ").replace(['"', '=', '|'], " ").replace(['<', '('], "[").replace(['>', ')'], "]");
    let statements: Vec<Vec<&str>> = code.split(';').map(|statement| statement.split_whitespace().collect()).collect();
    let period = |words: &[&str]| {
        let (number, unit) = (words.first()?, words.get(1).unwrap_or(&""));
        quantity::hertz_of_period(&format!("{number}{unit}")).or_else(|| quantity::hertz_of_period(number))
    };
    let group_period = |group: &str| {
        statements.iter().find_map(|words| {
            let at = words.windows(2).position(|pair| pair[0].eq_ignore_ascii_case("PERIOD") && pair[1] == group)?;
            period(&words[at + 2..])
        })
    };
    let mut facts = Vec::new();
    for words in statements.iter().filter(|words| words.len() > 2 && words[0].eq_ignore_ascii_case("NET")) {
        for at in 2..words.len() {
            let value = words.get(at + 1).copied().unwrap_or("");
            let found = match words[at].to_uppercase().as_str() {
                "PERIOD" => period(&words[at + 1..]).map(Property::Hertz),
                "TNM_NET" => group_period(value).map(Property::Hertz),
                name @ ("PULLUP" | "PULLDOWN") => property(name, "TRUE"),
                name => property(name, value),
            };
            facts.extend(found.map(|property| Fact { pattern: words[1].into(), property }));
        }
    }
    facts
}

#[cfg(test)]
mod tests {
    use v2rs_diagnostics::SourceMap;

    use super::*;

    fn facts(name: &str, text: &str) -> (Vec<String>, usize) {
        let (mut sources, mut diagnostics) = (SourceMap::default(), Diagnostics::default());
        let id = sources.add(name, text);
        let facts = read(id, sources.file(id), &mut diagnostics);
        (facts.iter().map(|fact| format!("{} {:?}", fact.pattern, fact.property)).collect(), diagnostics.iter().count())
    }

    #[test]
    fn reads_xdc() {
        let text = "set_property PACKAGE_PIN w5 [get_ports clk]\n\
            set_property -dict { PACKAGE_PIN C17 PULLUP true } [get_ports {a[0] b}]; #x\n\
            #set_property PACKAGE_PIN V1 [get_ports c]\n\
            create_clock -add -name sys -period 10.00 -waveform {0 5} [get_ports clk]\n\
            set_property PACKAGE_PIN V2 [get_ports {d]\n";
        let (found, warnings) = facts("a.xdc", text);
        let expected = ["clk Location(\"W5\")", "a[0] Location(\"C17\")", "a[0] Pull(Up)", "b Location(\"C17\")"];
        assert_eq!(found[..4], expected);
        assert_eq!(found[5..], ["clk Hertz(100000000.0)"]);
        assert_eq!(warnings, 1);
    }

    #[test]
    fn reads_qsf_and_sdc() {
        let text = "set_location_assignment PIN_P11 -to KEY[0]\n\
            set_instance_assignment -name WEAK_PULL_UP_RESISTOR ON -to sda\n\
            create_clock -period \"50.0 MHz\" [get_ports CLOCK_50]";
        assert_eq!(facts("a.qsf", text).0, ["KEY[0] Location(\"P11\")", "sda Pull(Up)", "CLOCK_50 Hertz(50000000.0)"]);
    }

    #[test]
    fn reads_ucf() {
        let text =
            "NET \"rgb<5>\" LOC = U7 | PULLUP; # red\nNet clk TNM_NET = pin;\nTIMESPEC TS = PERIOD pin 100000 kHz;";
        assert_eq!(facts("a.ucf", text).0, ["rgb[5] Location(\"U7\")", "rgb[5] Pull(Up)", "clk Hertz(100000000.0)"]);
    }
}
