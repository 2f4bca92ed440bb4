//! Turns variables that carry nothing from one run of a block to the next into locals.
//!
//! A loop counter that two blocks share then stops tying them together.

use std::collections::BTreeMap;

use v2rs_ir::Var;

use crate::flow::Flow;
use crate::program::{Program, rename};
use crate::{Role, Summaries};

pub(crate) fn run(program: &mut Program) {
    if program.options.plain {
        return;
    }
    let summaries = Summaries::new(&program.design);
    let mut kept = program.visible();
    for effects in program.design.routines.ids().map(|routine| summaries.routine(routine)) {
        kept.extend(effects.touched());
    }
    let is_candidate = |role| matches!(role, Role::Logic | Role::Clocked);
    let mut read = std::collections::BTreeSet::new();
    for block in &program.blocks {
        let effects = summaries.of(&block.body);
        if is_candidate(block.role) {
            kept.extend(Flow::of(&program.design, &summaries, &block.body).input_signals());
            kept.extend(effects.nonblocking);
            read.extend(effects.reads);
        } else {
            kept.extend(effects.touched());
        }
    }
    let design = &mut program.design;
    for block in program.blocks.iter_mut().filter(|block| is_candidate(block.role)) {
        let mut locals = BTreeMap::new();
        rename(&mut block.body, |var| match var {
            Var::Signal(id)
                if read.contains(&id) && !kept.contains(&id) && design.signals[id].dimensions.is_empty() =>
            {
                let local = || design.add_local(design.signals[id].name.clone(), design.signals[id].ty);
                Var::Local(*locals.entry(id).or_insert_with(local))
            }
            _ => var,
        });
    }
}
