//! Embeds the runtime's sources, which every model is compiled against.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let variable = |name| PathBuf::from(env::var_os(name).expect("Cargo sets this"));
    let root = variable("DEP_V2RS_RUNTIME_SOURCES");
    println!("cargo::rerun-if-changed={}", root.display());
    let mut table = String::new();
    list(&root, "", &mut table)?;
    fs::write(variable("OUT_DIR").join("runtime.rs"), format!("&[{table}]"))
}

fn list(folder: &Path, prefix: &str, table: &mut String) -> io::Result<()> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    for path in paths {
        let name = format!("{prefix}{}", path.file_name().unwrap_or_default().display());
        if path.is_dir() {
            list(&path, &format!("{name}/"), table)?;
        } else if name.ends_with(".rs") {
            let _ = writeln!(table, "({name:?}, {:?}),", fs::read_to_string(&path)?);
        }
    }
    Ok(())
}
