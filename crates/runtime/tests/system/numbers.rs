//! Random numbers, mathematics and queues.

use super::*;

#[test]
fn random_numbers_are_the_standards() {
    let mut run = Run::new();
    for expected in [[303379748, 2450863396, 5, 0], [-1064739199, 837834339, 7, 4], [-2071669239, 851608677, 3, 3]] {
        let drawn = [
            run.integer(Function::Random, &[]),
            run.integer(Function::Urandom, &[]),
            run.integer(Function::UrandomRange, &[int(10), int(3)]),
            run.integer(Function::UrandomRange, &[int(5)]),
        ];
        assert_eq!(drawn, expected);
    }
    assert_ne!(Run::with(|settings| settings.seed = 1).integer(Function::Random, &[]), 303379748);
}

#[test]
fn distributions_pass_the_seed_on() {
    let mut run = Run::new();
    let mut seed = 1;
    for (function, a, b, expected) in [
        (Function::Random, 0, 0, [-2147414528, 69070]),
        (Function::Urandom, 0, 0, [475628600, 475628535]),
        (Function::DistUniform, -5, 100, [75, -1017563188]),
        (Function::DistNormal, 100, 20, [118, 1662200408]),
        (Function::DistExponential, 100, 0, [74, 2044158073]),
        (Function::DistPoisson, 10, 0, [9, 1200308583]),
        (Function::DistChiSquare, 5, 0, [4, 1850655011]),
        (Function::DistT, 3, 0, [-10, -893886418]),
        (Function::DistErlang, 3, 100, [144, 1423160381]),
    ] {
        let number = run.integer(function, &[int(seed), int(a), int(b)]);
        seed = run.result(0);
        assert_eq!([number, seed], expected, "{function:?}");
    }
}

#[test]
fn pure_functions_need_no_system() {
    let clog2 = |value| Function::Clog2.evaluate(&[reg(value, 64)]).unwrap().real();
    assert_eq!([0, 1, 2, 3, 1024, 1025].map(clog2), [0.0, 0.0, 1.0, 2.0, 10.0, 11.0]);
    assert_eq!(Function::RealToInteger.evaluate(&[Arg::Real(-2.9)]).unwrap().real(), -2.0);
    assert_eq!(Function::Hypot.evaluate(&[int(-3), Arg::Real(4.0)]), Some(Value::Real(5.0)));
    assert!(Function::Sin.is_pure() && !Function::Random.is_pure());
}

#[test]
fn a_queue_keeps_its_order_and_its_bounds() {
    let mut run = Run::new();
    let mut status = |function, a, b| {
        run.call(function, &[int(1), int(a), int(b), int(0)]);
        [run.result(1), run.result(2), run.result(3)]
    };
    assert_eq!(status(Function::QueueAdd, 0, 0)[2], 2);
    assert_eq!(status(Function::QueueInitialize, 2, 2)[2], 0);
    assert_eq!([10, 20, 30].map(|job| status(Function::QueueAdd, job, job + 1)[2]), [0, 0, 1]);
    assert_eq!(status(Function::QueueExam, 1, 0), [1, 2, 0]);
    assert_eq!([(); 3].map(|()| status(Function::QueueRemove, 0, 0)), [[20, 21, 0], [10, 11, 0], [0, 0, 3]]);
}

#[test]
fn a_queue_keeps_statistics() {
    let mut run = Run::new();
    let add = Function::QueueAdd;
    for (time, function) in [(0, Function::QueueInitialize), (3, add), (7, add), (13, add), (15, Function::QueueRemove)]
    {
        run.0.call(function, &SITE, 1000 * time, &[int(1), int(1), int(5), int(0)]);
    }
    let statistics = [1, 2, 3, 4, 5, 6].map(|code| {
        run.0.call(Function::QueueExam, &SITE, 20_000, &[int(1), int(code), int(0), int(0)]);
        run.result(2)
    });
    assert_eq!(statistics, [2, 5, 3, 12, 13, 11]);
}
