//! Pieces of Rust text: expressions that know their precedence, and indented lines.

use std::fmt;

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Binding {
    /// An `if` or a block.
    Block,
    Or,
    And,
    Comparison,
    /// All arithmetic and bitwise operators. Mixing two always gets parentheses.
    Arithmetic(&'static str),
    Cast,
    Prefix,
    Atom,
}

#[derive(Clone, Debug)]
pub(crate) struct Code {
    pub text: String,
    pub binding: Binding,
}

impl Code {
    pub fn new(text: impl Into<String>, binding: Binding) -> Code {
        Code { text: text.into(), binding }
    }

    pub fn atom(text: impl Into<String>) -> Code {
        Code::new(text, Binding::Atom)
    }

    fn wrapped_if(self, wrap: bool) -> String {
        if wrap { format!("({})", self.text) } else { self.text }
    }

    /// The text, in parentheses if it binds more loosely than asked.
    pub fn at_least(self, binding: Binding) -> String {
        let wrap = self.binding < binding;
        self.wrapped_if(wrap)
    }

    /// Calls a method, given with its arguments.
    pub fn method(self, call: impl fmt::Display) -> Code {
        Code::atom(format!("{}.{call}", self.at_least(Binding::Atom)))
    }

    pub fn prefix(self, operator: &str) -> Code {
        let wrap = self.binding < Binding::Atom;
        Code::new(format!("{operator}{}", self.wrapped_if(wrap)), Binding::Prefix)
    }

    pub fn cast(self, ty: impl fmt::Display) -> Code {
        Code::new(format!("{} as {ty}", self.at_least(Binding::Cast)), Binding::Cast)
    }

    pub fn infix(self, operator: &'static str, right: Code) -> Code {
        let binding = match operator {
            "||" => Binding::Or,
            "&&" => Binding::And,
            "==" | "!=" | "<" | "<=" | ">" | ">=" => Binding::Comparison,
            _ => Binding::Arithmetic(operator),
        };
        let loose = |operand: &Code| match binding {
            Binding::Arithmetic(_) | Binding::Comparison => operand.binding <= Binding::Cast,
            _ => operand.binding <= Binding::And,
        };
        let chains = self.binding == binding && binding != Binding::Comparison;
        let (wrap_left, wrap_right) = (loose(&self) && !chains, loose(&right));
        let mut text = self.wrapped_if(wrap_left);
        text.extend([" ", operator, " ", &right.wrapped_if(wrap_right)]);
        Code::new(text, binding)
    }

    pub fn choice(self, then: Code, otherwise: Code) -> Code {
        let chained = otherwise.binding == Binding::Block && otherwise.text.starts_with("if ");
        let rest = if chained { otherwise.text } else { format!("{{ {otherwise} }}") };
        Code::new(format!("if {self} {{ {then} }} else {rest}"), Binding::Block)
    }

    /// The value, after some statements.
    pub fn after(self, statements: &[String]) -> Code {
        if statements.is_empty() {
            self
        } else {
            Code::new(format!("{{\n{}\n{self}\n}}", statements.join("\n")), Binding::Block)
        }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Indentation stops growing here, so that a deep nest takes no quadratic space.
const MAX_INDENT: usize = 24;

#[derive(Default)]
pub(crate) struct Writer {
    text: String,
    depth: usize,
}

impl Writer {
    pub fn line(&mut self, text: impl AsRef<str>) {
        for line in text.as_ref().lines() {
            if !line.is_empty() {
                self.text.extend(std::iter::repeat_n("    ", self.depth.min(MAX_INDENT)));
            }
            self.text.extend([line, "\n"]);
        }
    }

    /// An empty line, unless a block has just opened.
    pub fn blank(&mut self) {
        if !self.text.ends_with("{\n") && !self.text.ends_with("\n\n") {
            self.text.push('\n');
        }
    }

    pub fn open(&mut self, head: impl fmt::Display) {
        self.line(format!("{head} {{").trim_start());
        self.depth += 1;
    }

    /// Closes a block with `}` and whatever follows it on the line.
    pub fn close(&mut self, tail: &str) {
        self.depth -= 1;
        self.line(format!("}}{tail}"));
    }

    /// Closes a block and opens the next, as `} else {` does.
    pub fn reopen(&mut self, head: impl fmt::Display) {
        self.close(&format!(" {head} {{"));
        self.depth += 1;
    }

    pub fn block(&mut self, head: impl fmt::Display, body: impl FnOnce(&mut Writer)) {
        self.open(head);
        body(self);
        self.close("");
    }

    /// A function, after an empty line. `kernel` gets its underscore if the body has no use for it.
    pub fn function(&mut self, head: impl fmt::Display, body: impl FnOnce(&mut Writer)) {
        let mut inner = Writer::default();
        body(&mut inner);
        let head = head.to_string();
        let head = if inner.text.contains("kernel") { head } else { head.replace(" kernel: ", " _kernel: ") };
        self.blank();
        self.block(head, |out| out.append(&inner));
    }

    pub fn append(&mut self, other: &Writer) {
        let skip = usize::from(self.text.ends_with("{\n") && other.text.starts_with('\n'));
        self.line(&other.text[skip..]);
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    pub fn finish(self) -> String {
        self.text
    }
}
