//! Tiny Tapeout's `info.yaml`. Its template fixes the layout, so three keys are read line by line.

use super::{Manifest, lines};

pub fn read(text: &str) -> Manifest {
    let mut manifest = Manifest::default();
    let mut in_sources = false;
    let unquote = |value: &str| value.trim().trim_matches(['"', '\'']).to_owned();
    for (line, range) in lines(text) {
        let line = line.split('#').next().unwrap_or(line).trim();
        if let Some(item) = line.strip_prefix('-') {
            manifest.files.extend(in_sources.then(|| (format!("src/{}", unquote(item)), range)));
        } else if let Some((key, value)) = line.split_once(':') {
            in_sources = key == "source_files";
            match key {
                "top_module" => manifest.top = Some(unquote(value)),
                "clock_hz" => {
                    manifest.clock_hertz = unquote(value).parse().ok().filter(|hertz| (1.0..1e10).contains(hertz))
                }
                _ => {}
            }
        }
    }
    manifest
}
