//! Each file in `cases` has the top module `tb` and prints its `.out`, under both schedules.

mod common;

use common::{Folder, repository};

fn check(name: &str) {
    let case = repository().join("crates/v2rs/tests/cases").join(name);
    let folder = Folder::with(&[]);
    folder.write("case.v", std::fs::read(case.with_extension("v")).unwrap());
    let expected = std::fs::read_to_string(case.with_extension("out")).unwrap();
    folder.run("sim case.v --top tb").prints(&expected).exits(0);
    folder.run("sim case.v --top tb --plain-schedule").prints(&expected).exits(0);
}

macro_rules! cases {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            check(stringify!($name));
        }
    )*};
}

cases! {
    derived_clock gbk_crlf ip_without_xci latch lenient_forms macro_comment open_drain port_declared_twice precedence
    blocking_clock_chain reset_from_start trailing_comma use_before_declaration utf8_bom
}
