//! Works out what can change each signal, and puts the schedule together.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use v2rs_ir::{Direction, SignalId, Stmt, StmtKind, Type};

use crate::program::{Program, watch_of, written_by};
use crate::{Block, Causes, Clock, ClockedGroup, Role, Schedule, Summaries, Threads, Trigger, find_triggers, logic};

/// Hands out the bits of a range in turn, and starts again when they run out.
struct Bitwheel {
    bits: Range<u32>,
    used: u32,
}

impl Bitwheel {
    fn next(&mut self) -> Causes {
        self.used += 1;
        1 << (self.bits.start + (self.used - 1) % self.bits.len() as u32)
    }
}

/// What the statements of the whole design ask of the kernel.
#[derive(Default)]
struct Census {
    triggers: BTreeMap<(SignalId, v2rs_ir::Edge), bool>,
    oscillators: BTreeSet<SignalId>,
    queued: BTreeSet<SignalId>,
}

impl Census {
    fn note(&mut self, stmt: &Stmt, in_thread: bool) {
        match &stmt.kind {
            StmtKind::Await(events) => {
                events
                    .iter()
                    .filter_map(watch_of)
                    .for_each(|watch| *self.triggers.entry(watch).or_default() |= in_thread);
            }
            StmtKind::Oscillate { signal, .. } => _ = self.oscillators.insert(*signal),
            StmtKind::NonBlocking { .. } => self.queued.extend(written_by(stmt)),
            _ => {}
        }
    }
}

pub(crate) fn assemble(mut program: Program, mut threads: Threads) -> Schedule {
    let summaries = Summaries::new(&program.design);
    let mut census = Census::default();
    program.walk(&mut |stmt| census.note(stmt, false));
    threads.steps.iter().flatten().for_each(|stmt| stmt.walk(&mut |stmt| census.note(stmt, true)));
    // Edges and clocks fire all the time, so they share no bit with the rare causes.
    let (mut frequent, mut rare) = (Bitwheel { bits: 1..44, used: 0 }, Bitwheel { bits: 44..64, used: 0 });
    let mut causes = program.design.signals.map(|_| 0);

    let trigger =
        |(&(signal, edge), &awaited)| Trigger { signal, edge, cause: 0, awaited, rare: program.rare.contains(&signal) };
    let mut triggers: Vec<Trigger> = census.triggers.iter().map(trigger).collect();
    let clocked = group_clocked(&mut program.blocks, &triggers);
    for group in &clocked {
        let writes: Vec<_> =
            group.blocks.iter().flat_map(|&block| summaries.of(&program.blocks[block].body).writes).collect();
        for &trigger in &group.triggers {
            if triggers[trigger].cause == 0 {
                triggers[trigger].cause = frequent.next();
            }
            writes.iter().for_each(|&signal| causes[signal] |= triggers[trigger].cause);
        }
    }

    let (traced, slots) = slots(&program);
    let mut sampled: BTreeSet<SignalId> = traced.iter().copied().collect();
    program.blocks.iter().for_each(|block| sampled.extend(summaries.of(&block.body).touched()));
    let mut stored = &program.visible() | &sampled;
    for thread in &mut threads.list {
        thread.cause = rare.next();
        for effects in thread.steps.clone().map(|step| summaries.of(&threads.steps[step as usize])) {
            effects.writes.iter().for_each(|&signal| causes[signal] |= thread.cause);
            stored.extend(effects.touched());
        }
    }
    stored.extend(triggers.iter().map(|trigger| trigger.signal));
    stored.retain(|signal| !program.tables.contains_key(signal));

    let clocks = clocks(&program, &census.oscillators, &sampled, &triggers);
    let mut outside: BTreeMap<SignalId, Causes> = BTreeMap::new();
    outside.extend(clocks.iter().filter(|clock| clock.fused).map(|clock| (clock.signal, frequent.next())));
    for signal in program.inputs().into_iter().chain(census.oscillators).chain(census.queued) {
        outside.entry(signal).or_insert_with(|| rare.next());
    }
    outside.iter().for_each(|(&signal, cause)| causes[signal] |= cause);
    let logic = logic::sort(&program.design, &summaries, &program.blocks, &mut causes);

    let Program { design, options, blocks, aliases, tables, started, .. } = program;
    Schedule {
        design,
        summaries,
        slots,
        traced,
        readable: options.readable,
        stored,
        aliases,
        tables,
        started,
        blocks,
        logic,
        clocked,
        stale: None,
        triggers,
        clocks,
        threads,
        causes,
        outside,
    }
}

/// Takes the `Await` off each clocked block, and joins neighbours that have the same triggers.
fn group_clocked(blocks: &mut [Block], triggers: &[Trigger]) -> Vec<ClockedGroup> {
    let mut groups: Vec<ClockedGroup> = Vec::new();
    for (index, block) in blocks.iter_mut().enumerate().filter(|(_, block)| block.role == Role::Clocked) {
        let triggers = find_triggers(triggers, block.events());
        block.body.remove(0);
        match groups.last_mut().filter(|group| group.triggers == triggers) {
            Some(group) => group.blocks.push(index),
            None => groups.push(ClockedGroup { triggers, blocks: vec![index], guard: None }),
        }
    }
    groups.retain(|group| !group.triggers.is_empty());
    groups
}

/// The signal in each trace slot, and the slot of each observed signal.
fn slots(program: &Program) -> (Vec<SignalId>, Vec<usize>) {
    let (mut traced, mut known) = (Vec::new(), BTreeMap::new());
    let slot = |&signal: &SignalId| {
        let signal = program.storage(signal);
        *known.entry(signal).or_insert_with(|| {
            traced.push(signal);
            traced.len() - 1
        })
    };
    let slots = program.options.observed.iter().map(slot).collect();
    (traced, slots)
}

fn clocks(
    program: &Program,
    oscillators: &BTreeSet<SignalId>,
    sampled: &BTreeSet<SignalId>,
    triggers: &[Trigger],
) -> Vec<Clock> {
    let options = program.options;
    let ports = program.design.ports.iter().filter(|port| port.direction == Direction::Input).map(|port| port.signal);
    let inputs = ports.filter(|&signal| program.design.signals[signal].ty == Type::BIT);
    let signals: BTreeSet<SignalId> = inputs.chain(oscillators.iter().copied()).collect();
    let clock = |signal| {
        let sampled = options.plain || sampled.contains(&signal);
        let clocks_blocks = triggers.iter().any(|trigger| trigger.signal == signal && trigger.cause != 0);
        let fused = !options.plain
            && (sampled || clocks_blocks)
            && (oscillators.contains(&signal) || options.clocks.contains(&signal));
        Clock { signal, fused, sampled }
    };
    signals.into_iter().map(clock).collect()
}
