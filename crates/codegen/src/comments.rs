//! Finds the source comments that belong to a declaration or statement.

use std::collections::{HashMap, HashSet};

use v2rs_diagnostics::{FileId, SourceMap, Span};

use crate::code::Writer;
use crate::names::comment_text;

pub(crate) struct Comments<'a> {
    sources: &'a SourceMap,
    by_file: HashMap<FileId, Vec<Span>>,
}

impl<'a> Comments<'a> {
    pub fn new(sources: &'a SourceMap, comments: &[Span]) -> Self {
        let mut by_file: HashMap<FileId, Vec<Span>> = HashMap::new();
        comments.iter().for_each(|&comment| by_file.entry(comment.file).or_default().push(comment));
        by_file.values_mut().for_each(|list| list.sort_by_key(|comment| comment.start));
        Comments { sources, by_file }
    }

    /// Writes the comments on the first line of `span` and just above it, but none that is in `written`.
    pub fn write(&self, span: Span, written: &mut HashSet<Span>, out: &mut Writer) {
        for &comment in self.around(span).iter().filter(|&&comment| written.insert(comment)) {
            let text = self.sources.snippet(comment);
            let inner =
                text.strip_prefix("/*").map_or(text.trim_start_matches('/'), |rest| rest.trim_end_matches("*/"));
            for line in inner.lines().map(|line| comment_text(line.trim())).filter(|line| !line.is_empty()) {
                out.line(format!("// {line}"));
            }
        }
    }

    fn around(&self, span: Span) -> &[Span] {
        let Some(list) = self.by_file.get(&span.file) else { return &[] };
        let text = self.sources.file(span.file).text();
        let Some((before, after)) = text.split_at_checked(span.start as usize) else { return &[] };
        let line_start = |before: &'a str| before.rfind('\n').map_or(0, |newline| newline + 1);
        let mut top = line_start(before);
        let end = list.partition_point(|comment| {
            (comment.start as usize) < before.len() + after.find('\n').unwrap_or(after.len())
        });
        let mut first = list.partition_point(|comment| (comment.start as usize) < top);
        while let Some(above) = first.checked_sub(1).map(|index| list[index])
            && text.get(above.end as usize..top).is_none_or(|gap| gap.trim().is_empty())
        {
            top = line_start(&text[..above.start as usize]);
            let code = text[top..above.start as usize].trim();
            // A comment after code belongs to that code, unless the code only opens a block.
            if !(code.is_empty() || ["begin", "else", ":", "("].iter().any(|opener| code.ends_with(opener))) {
                break;
            }
            first -= 1;
            if !code.is_empty() {
                break;
            }
        }
        &list[first..end.max(first)]
    }
}
