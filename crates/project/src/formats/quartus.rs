//! Quartus's `.qsf`, and the `.qip` files that it names.

use std::path::Path;

use super::tcl::{self, Word};
use super::{Manifest, define};
use crate::paths::{extension, stem};

const FILE_KINDS: [&str; 7] = [
    "VERILOG_FILE",
    "SYSTEMVERILOG_FILE",
    "VERILOG_TEST_BENCH_FILE",
    "EDA_TEST_BENCH_FILE",
    "QIP_FILE",
    "SDC_FILE",
    "SOURCE_TCL_SCRIPT_FILE",
];

pub fn read(text: &str, path: &Path) -> Manifest {
    // Without the assignment, the top has the revision's name.
    let mut manifest = Manifest { top: (extension(path) == "qsf").then(|| stem(path)), ..Manifest::default() };
    let (mut benches, mut active_bench) = (Vec::new(), None);
    for command in tcl::commands(text) {
        let option = |flag| command.option(flag).and_then(Word::text).unwrap_or("");
        let operands = command.operands(&["-name", "-section_id", "-library", "-entity", "-hdl_version", "-to"]);
        let Some(value) = operands.first().and_then(|word| last_text(word)) else { continue };
        match (command.name(), option("-name").to_uppercase().as_str()) {
            ("source", _) => manifest.files.push((value, command.range)),
            ("set_parameter", _) if option("-to").is_empty() => {
                manifest.parameters.push((option("-name").into(), value))
            }
            (_, "TOP_LEVEL_ENTITY") => manifest.top = Some(value),
            (_, "EDA_TEST_BENCH_MODULE_NAME") => benches.push((option("-section_id").to_owned(), value)),
            (_, "EDA_NATIVELINK_SIMULATION_TEST_BENCH") => active_bench = Some(value),
            (_, "SEARCH_PATH" | "USER_LIBRARIES") => {
                manifest.include_dirs.extend(value.split(';').map(String::from));
                manifest.library_dirs.extend(value.split(';').map(String::from));
            }
            (_, "VERILOG_MACRO") => manifest.defines.push(define(&value)),
            (_, kind) if FILE_KINDS.contains(&kind) => manifest.files.push((value, command.range)),
            _ => {}
        }
    }
    let active = benches.iter().find(|(section, _)| Some(section) == active_bench.as_ref());
    manifest.testbench = active.or(benches.first()).map(|(_, module)| module.clone());
    manifest
}

/// A word, or the name in `[file join $::quartus(qip_path) "name"]`.
fn last_text(word: &Word) -> Option<String> {
    match word {
        Word::Text(text) => Some(text.clone()),
        Word::Call(words) => words.last()?.text().map(String::from),
    }
}
