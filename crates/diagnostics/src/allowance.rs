//! Comments that silence a warning: `// v2rs: allow(latch)` and `// v2rs: allow-file(latch)`.

use std::collections::HashSet;

use crate::Code;

const MARKER: &str = "v2rs:";

/// What the comments of one file allow, each with its line or `None` for every line.
#[derive(Debug, Default)]
pub(crate) struct Allowances(HashSet<(Code, Option<u32>)>);

impl Allowances {
    pub fn read(text: &str) -> Allowances {
        let mut allowed = HashSet::new();
        // What comments on lines of their own say about the next line of code.
        let mut pending = Vec::new();
        for (number, line) in (1..).zip(text.lines()) {
            match directive(line) {
                Some(("allow", names)) => pending.extend(codes(names)),
                Some(("allow-file", names)) => allowed.extend(codes(names).map(|code| (code, None))),
                _ => {}
            }
            if !is_comment_or_blank(line) {
                allowed.extend(pending.drain(..).map(|code| (code, Some(number))));
            }
        }
        Allowances(allowed)
    }

    pub fn cover(&self, code: Code, line: u32) -> bool {
        self.0.contains(&(code, None)) || self.0.contains(&(code, Some(line)))
    }
}

/// The word before the parentheses, and what they hold.
fn directive(line: &str) -> Option<(&str, &str)> {
    let (before, after) = line.split_once(MARKER)?;
    let (word, rest) = after.split_once('(').filter(|_| before.contains("//") || before.contains("/*"))?;
    Some((word.trim(), rest.split_once(')')?.0))
}

fn codes(names: &str) -> impl Iterator<Item = Code> {
    names.split(',').filter_map(|name| Code::from_name(&name.trim().replace('_', "-")))
}

fn is_comment_or_blank(line: &str) -> bool {
    let line = line.trim();
    line.is_empty() || line.starts_with("//") || (line.starts_with("/*") && line.ends_with("*/"))
}
