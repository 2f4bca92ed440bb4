//! Driving, recording and watching the generated types.

use v2rs_example::{BusRegister, Counter, Pattern};
use v2rs_model::Bits;

#[test]
fn the_counter_rests_and_counts() {
    let mut counter = Counter::new();
    counter.reset();
    let recording = counter.record();
    counter.tick();
    counter.set_enable(true);
    counter.ticks(2);
    assert_eq!(counter.count(), 2);
    insta::assert_snapshot!(recording.finish());
}

#[test]
fn a_wide_word_comes_back_over_the_bus() {
    let word = Bits::from_words(&[1, 2, 3], 160);
    let mut register = BusRegister::new();
    register.set_bus(word.clone());
    register.set_write(true);
    register.tick();
    register.set_write(false);
    register.release_bus();
    assert!(register.bus().is_zero());
    register.set_read(true);
    assert_eq!(register.bus(), word);
}

#[test]
fn the_pattern_is_a_chequerboard() {
    let frame = Pattern::new().capture_frame().unwrap();
    assert_eq!(frame.report.mode_name(), "640x480");
    assert_eq!([31, 32].map(|x| frame.picture.pixel(x, 0)), [Some(0xff0000), Some(0x0000ff)]);
    insta::assert_binary_snapshot!("pattern.png", frame.picture.to_png().unwrap());
}
