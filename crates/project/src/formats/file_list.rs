//! A simulator's list of files and options, usually `.f`.

use super::{Manifest, define, lines};

pub fn read(text: &str) -> Manifest {
    let mut manifest = Manifest::default();
    for (line, range) in lines(text) {
        let line = line.trim();
        if line.is_empty() || line.starts_with('#') || line.starts_with("//") {
            continue;
        }
        let line = line.split(" //").next().unwrap_or(line);
        let mut words = words(line).into_iter();
        while let Some(word) = words.next() {
            let list = |prefix| word.strip_prefix(prefix).into_iter().flat_map(|rest: &str| rest.split_terminator('+'));
            let attached = |flag| word.strip_prefix(flag).filter(|value: &&str| !value.is_empty());
            manifest.include_dirs.extend(list("+incdir+").chain(attached("-I")).map(String::from));
            manifest.defines.extend(list("+define+").chain(attached("-D")).map(define));
            match word.as_str() {
                "-y" => manifest.library_dirs.extend(words.next()),
                "-I" => manifest.include_dirs.extend(words.next()),
                "-D" => manifest.defines.extend(words.next().as_deref().map(define)),
                "-s" | "-top" | "--top" | "--top-module" => manifest.top = words.next(),
                option if option.starts_with(['+', '-']) => {}
                _ => manifest.files.push((word, range.clone())),
            }
        }
    }
    manifest
}

/// Splits at blanks outside quotes. A line that is one path with spaces in it stays whole.
fn words(line: &str) -> Vec<String> {
    let has_several = line
        .split_whitespace()
        .rev()
        .skip(1)
        .any(|word| word.starts_with(['+', '-']) || word.ends_with(".v") || word.ends_with(".sv"));
    if !has_several && !line.contains('"') {
        return vec![line.trim().into()];
    }
    let parts = line.split('"').enumerate();
    parts
        .flat_map(|(at, part)| if at % 2 == 1 { vec![part] } else { part.split_whitespace().collect() })
        .map(String::from)
        .collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn reads_options_and_paths() {
        let manifest =
            super::read("// c\n+incdir+a+b\n+define+X=2+Y\n-y lib\nmy lab/top.v // t\r\na.v \"b c.v\"\n-f more.f\n");
        let files: Vec<_> = manifest.files.iter().map(|(name, _)| name.as_str()).collect();
        assert_eq!(files, ["my lab/top.v", "a.v", "b c.v", "more.f"]);
        assert_eq!(manifest.include_dirs, ["a", "b"]);
        assert_eq!(manifest.library_dirs, ["lib"]);
        assert_eq!(manifest.defines, [("X".into(), "2".into()), ("Y".into(), "1".into())]);
    }

    #[test]
    fn a_flags_value_may_be_attached_or_follow() {
        let manifest = super::read("-D A=2 -DB\n-Ic++ -I inc\n");
        assert_eq!(manifest.defines, [("A".into(), "2".into()), ("B".into(), "1".into())]);
        assert_eq!((manifest.include_dirs, manifest.files), (vec!["c++".to_owned(), "inc".into()], Vec::new()));
    }
}
