//! Messages as the terminal shows them: `file:line:column`, which editors can follow, then the line.

use std::fmt::Write;

use crate::{Diagnostic, SourceMap, Span};

/// Characters shown on each side of the marked column; generated files have very long lines.
const CONTEXT: usize = 100;

impl Diagnostic {
    /// The whole message, ending in a newline.
    pub fn render(&self, sources: &SourceMap) -> String {
        let mut out = String::new();
        if let Some(span) = self.span {
            let _ = write!(out, "{}: ", printable(&sources.locate(span).to_string()));
        }
        let _ = writeln!(out, "{}[{}]: {}", self.severity, self.code.name(), printable(&self.message));
        if let Some(span) = self.span {
            excerpt(&mut out, sources, span);
        }
        for (span, label) in &self.related {
            let place = printable(&sources.locate(*span).to_string());
            let _ = writeln!(out, "  {place}: {}", printable(label));
            excerpt(&mut out, sources, *span);
        }
        for help in &self.help {
            let _ = writeln!(out, "  help: {}", printable(help));
        }
        out
    }
}

fn excerpt(out: &mut String, sources: &SourceMap, span: Span) {
    let at = sources.locate(span);
    let column = at.column as usize - 1;
    let skipped = column.saturating_sub(CONTEXT);
    let line = sources.file(span.file).line(at.line);
    let shown: String = line.chars().skip(skipped).take(2 * CONTEXT).collect();
    let before = cells(shown.chars().take(column - skipped));
    let marked = sources.snippet(span).chars().take_while(|&c| c != '\n').take(CONTEXT);
    let _ = writeln!(out, "{:>5} | {}", at.line, printable(&shown.replace('\t', "    ")).trim_end());
    let _ = writeln!(out, "      | {}{}", " ".repeat(before), "^".repeat(cells(marked).max(1)));
}

/// Terminal cells that the text takes.
fn cells(text: impl Iterator<Item = char>) -> usize {
    use unicode_width::UnicodeWidthChar;
    text.map(|c| if c == '\t' { 4 } else { c.width().unwrap_or(1) }).sum()
}

/// Control characters in a source must not steer the terminal.
fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() && c != '\n' { '\u{fffd}' } else { c }).collect()
}

#[cfg(test)]
mod tests {
    use crate::{Code, Diagnostic, SourceMap, Span};

    #[test]
    fn marks_the_span_under_its_line() {
        let mut sources = SourceMap::default();
        let file = sources.add("a.v", "module a;\n\twrie x; // \u{1b}[2J\n");
        let message = Diagnostic::new(Code::Syntax, Span { file, start: 11, end: 15 }, "unknown word `wrie`")
            .with_help("did you mean `wire`?");
        assert_eq!(
            message.render(&sources),
            "a.v:2:2: error[syntax]: unknown word `wrie`\n    2 |     wrie x; // \u{fffd}[2J\n      |     ^^^^\n  help: did you mean `wire`?\n"
        );
    }
}
