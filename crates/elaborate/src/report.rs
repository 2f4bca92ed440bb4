//! Reporting faults and carrying on.

use v2rs_diagnostics::{Code, Diagnostic, Span, did_you_mean};

use crate::elaborator::Elaborator;

/// The construct is wrong, and the cause has been reported.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Failed;

pub(crate) type Result<T> = std::result::Result<T, Failed>;

impl Elaborator<'_> {
    pub fn fail<T>(&mut self, diagnostic: Diagnostic) -> Result<T> {
        self.diagnostics.push(diagnostic);
        Err(Failed)
    }

    pub fn error<T>(&mut self, code: Code, span: Span, message: impl Into<String>) -> Result<T> {
        self.fail(Diagnostic::new(code, span, message))
    }

    pub fn report(&mut self, code: Code, span: Span, message: impl Into<String>) {
        self.diagnostics.push(Diagnostic::new(code, span, message));
    }

    pub fn advise(&mut self, code: Code, span: Span, message: impl Into<String>, help: impl Into<String>) {
        self.diagnostics.push(Diagnostic::new(code, span, message).with_help(help));
    }

    pub fn over_limit<T>(&mut self, span: Span, subject: &str, limit: impl ToString, unit: &str) -> Result<T> {
        self.error(Code::Limit, span, format!("{subject} exceeds the limit of {} {unit}", limit.to_string()))
    }

    /// The source text of a span in backticks, or `this` if it is too long to repeat.
    pub fn quote(&self, span: Span) -> String {
        const LONGEST: usize = 48;
        let text = self.sources.snippet(span);
        if text.is_empty() || text.len() > LONGEST || text.contains('\n') {
            "this".to_owned()
        } else {
            format!("`{text}`")
        }
    }

    /// Converts every item, also after one has failed, so that one run shows all faults.
    pub fn each<I: IntoIterator, T>(
        &mut self,
        items: I,
        mut convert: impl FnMut(&mut Self, I::Item) -> Result<T>,
    ) -> Result<Vec<T>> {
        let results: Vec<_> = items.into_iter().map(|item| convert(self, item)).collect();
        results.into_iter().collect()
    }
}

/// Adds "did you mean" if a candidate is close to the name.
pub(crate) fn suggest<'n>(
    mut diagnostic: Diagnostic,
    name: &str,
    candidates: impl Iterator<Item = &'n str>,
) -> Diagnostic {
    diagnostic.help.extend(did_you_mean(name, candidates));
    diagnostic
}
