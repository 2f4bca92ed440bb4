//! Advice on a misspelt name.

/// Offers the known name nearest to a wrong one, if any is near.
pub fn did_you_mean<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let lower = wrong.to_lowercase();
    let scored = known.into_iter().map(|name| (strsim::damerau_levenshtein(&name.to_lowercase(), &lower), name));
    let (distance, name) = scored.min()?;
    (distance <= wrong.len().div_ceil(3)).then(|| format!("did you mean `{name}`?"))
}
