//! Advice on a misspelt name.

/// The known name that the fewest edits make of `wrong`, if `allowed` of them are enough. Case costs nothing.
pub fn nearest<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>, allowed: usize) -> Option<&'a str> {
    let lower = wrong.to_lowercase();
    let candidates = known.into_iter().filter(|&name| name != wrong && name.len().abs_diff(wrong.len()) <= allowed);
    let (distance, name) = candidates.map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name)).min()?;
    (distance <= allowed).then_some(name)
}

/// A help line with the known name that `wrong` is probably a misspelling of.
pub fn did_you_mean<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    nearest(wrong, known, (wrong.len() + 1) / 3).map(|name| format!("did you mean `{name}`?"))
}
