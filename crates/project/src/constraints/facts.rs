//! Matches what constraint files say against the top module's ports.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::path::PathBuf;

use v2rs_ir::{Design, Direction, Port};

use super::boards::Board;
use super::read::{Fact, Property, read};
use super::{Clock, Constraints, Pin, Pull, Role};
use crate::context::Context;
use crate::paths;
use crate::plan::Plan;

/// Quartus writes a period of 1 ns for a clock that it knows nothing of.
const MAX_HERTZ: f64 = 900e6;

/// Everything that the constraint files say, file by file.
pub struct Facts(Vec<File>);

struct File {
    name: String,
    facts: Vec<Fact>,
}

impl Facts {
    pub fn read(plan: &Plan, context: &mut Context) -> Facts {
        let read_one = |path: &PathBuf| {
            let id = context.read(path)?;
            let mut facts = read(id, context.sources.file(id), context.diagnostics);
            facts.iter_mut().for_each(|fact| fact.pattern.make_ascii_lowercase());
            Some(File { name: paths::name(path), facts })
        };
        Facts(plan.constraints.iter().filter_map(read_one).collect())
    }

    /// The most of these ports that one file gives pins, less those that it leaves without.
    pub fn placed(&self, ports: &[String]) -> usize {
        let count = self.0.iter().map(|file| file.placed(ports)).max().unwrap_or(0);
        (2 * count).saturating_sub(ports.len())
    }

    /// The files that apply to a top, best first. One that moves a pin of a better one is for another board.
    fn applicable(&self, ports: &[String]) -> Vec<&File> {
        let mut files: Vec<_> = self.0.iter().collect();
        files.sort_by_cached_key(|file| Reverse(file.placed(ports)));
        let mut kept: Vec<&File> = Vec::new();
        for file in files {
            let moves = |known: &Fact| file.locations().any(|fact| fact.pattern == known.pattern && fact != known);
            if !kept.iter().any(|better| better.locations().any(moves)) {
                kept.push(file);
            }
        }
        kept
    }

    /// Resistors, as elaboration takes them.
    pub fn pulls(&self, ports: &[String]) -> Vec<(String, bool)> {
        let mut pulls = Vec::new();
        for fact in self.applicable(ports).into_iter().flat_map(|file| &file.facts) {
            let Property::Pull(pull) = fact.property else { continue };
            let bit = fact.pattern.find('[').map(|at| &fact.pattern[at..]).filter(|bit| !bit.contains(['*', '?']));
            let named = ports.iter().filter(|port| names_port(fact, port));
            pulls.extend(named.map(|port| (format!("{port}{}", bit.unwrap_or("")), pull == Pull::Up)));
        }
        pulls
    }

    /// `fallbacks` are clocks known by other means, best first.
    pub fn resolve(&self, design: &Design, fallbacks: Vec<Clock>) -> Constraints {
        let names: Vec<String> = design.ports.iter().map(|port| port.name.clone()).collect();
        let files = self.applicable(&names);
        let mut constraints = Constraints::default();
        // A later fact replaces an earlier one, so the best file goes last.
        files.iter().rev().for_each(|file| file.apply(design, &mut constraints));
        recognise_board(design, !files.first().is_some_and(|file| file.is_xilinx()), &mut constraints);
        let mut seen = HashSet::new();
        constraints.clocks.extend(fallbacks);
        constraints.clocks.retain(|clock| is_input(design, &clock.port) && seen.insert(clock.port.clone()));
        constraints
    }
}

impl File {
    fn is_xilinx(&self) -> bool {
        matches!(paths::extension(self.name.as_ref()).as_str(), "xdc" | "ucf")
    }

    fn apply(&self, design: &Design, Constraints { pins, clocks, .. }: &mut Constraints) {
        for (fact, port) in self.facts.iter().flat_map(|fact| design.ports.iter().map(move |port| (fact, port))) {
            for bit in bits(fact, port, design) {
                match &fact.property {
                    Property::Location(location) => pin(pins, port, bit).location = Some(location.clone()),
                    Property::Pull(pull) => pin(pins, port, bit).pull = Some(*pull),
                    &Property::Hertz(hertz) if hertz < MAX_HERTZ => {
                        clocks.insert(0, Clock { port: port.name.clone(), hertz, origin: self.name.clone() });
                    }
                    Property::Hertz(_) => {}
                }
            }
        }
    }

    fn locations(&self) -> impl Iterator<Item = &Fact> {
        self.facts.iter().filter(|fact| matches!(fact.property, Property::Location(_)))
    }

    /// How many of these ports it gives pins.
    fn placed(&self, ports: &[String]) -> usize {
        ports.iter().filter(|port| self.locations().any(|fact| names_port(fact, port))).count()
    }
}

/// Names the board that the pins match, gives each pin its role there, and adds the board's oscillator as a clock.
fn recognise_board(design: &Design, is_quartus: bool, constraints: &mut Constraints) {
    let pins = constraints.pins.iter();
    let placed: Vec<_> = pins.filter_map(|pin| Some((pin.location.as_deref()?, is_input(design, &pin.port)))).collect();
    let Some(board) = Board::recognise(&placed, is_quartus) else { return };
    constraints.board = Some(board.name);
    for pin in &mut constraints.pins {
        pin.role = pin.location.as_ref().and_then(|location| board.role(location, is_input(design, &pin.port)));
        if pin.role == Some(Role::Clock) {
            let origin = format!("the {}'s oscillator", board.name);
            constraints.clocks.push(Clock { port: pin.port.clone(), hertz: board.hertz, origin });
        }
    }
}

fn is_input(design: &Design, name: &str) -> bool {
    design.ports.iter().any(|port| port.name == name && port.direction == Direction::Input)
}

/// Whether a fact is about a port or some of its bits. Quartus ignores case.
fn names_port(fact: &Fact, port: &str) -> bool {
    let pattern = fact.pattern.split('[').next().unwrap_or("");
    if pattern.contains(['*', '?']) {
        paths::matches(pattern, &port.to_lowercase())
    } else {
        pattern.eq_ignore_ascii_case(port)
    }
}

/// The bits of a port that a fact is about.
fn bits(fact: &Fact, port: &Port, design: &Design) -> Vec<u32> {
    if !names_port(fact, &port.name) {
        return Vec::new();
    }
    let signal = &design.signals[port.signal];
    let all = 0..signal.ty.width();
    let Some((_, wanted)) = fact.pattern.split_once('[') else {
        // One pin cannot hold a bus.
        let is_location = matches!(fact.property, Property::Location(_));
        return if is_location && all.len() > 1 { Vec::new() } else { all.collect() };
    };
    let (left, right) = signal.range.unwrap_or((0, 0));
    let index = |bit: u32| if left >= right { right + i64::from(bit) } else { right - i64::from(bit) };
    all.filter(|&bit| paths::matches(wanted, &format!("{}]", index(bit)))).collect()
}

fn pin<'a>(pins: &'a mut Vec<Pin>, port: &Port, bit: u32) -> &'a mut Pin {
    let at = pins.iter().position(|pin| pin.port == port.name && pin.bit == bit).unwrap_or(pins.len());
    if at == pins.len() {
        pins.push(Pin { port: port.name.clone(), bit, location: None, pull: None, role: None });
    }
    &mut pins[at]
}
