//! Short forms of trees and messages, to compare and to read in snapshots.

use std::fmt::Debug;

use v2rs_diagnostics::{Diagnostics, SourceMap};
use v2rs_syntax::ast::{Expr, ItemKind, SourceText};
use v2rs_syntax::parse_text;

pub fn parse(name: &str, text: &str) -> (SourceText, String) {
    let (mut sources, mut diagnostics) = (SourceMap::default(), Diagnostics::default());
    let parsed = parse_text(name, text, &mut sources, &mut diagnostics);
    (parsed, rendered(&diagnostics, &sources))
}

pub fn rendered(diagnostics: &Diagnostics, sources: &SourceMap) -> String {
    diagnostics.iter().map(|diagnostic| diagnostic.render(sources)).collect()
}

/// The tree of a text that has no problem.
pub fn clean(name: &str, text: &str) -> SourceText {
    let (parsed, messages) = parse(name, text);
    assert_eq!(messages, "");
    parsed
}

/// The value of each continuous assignment of the first module.
pub fn assigned(text: &SourceText) -> Vec<&Expr> {
    let kinds = text.modules[0].items.iter().map(|item| &item.kind);
    kinds.filter_map(|kind| if let ItemKind::Assign { value, .. } = kind { Some(value) } else { None }).collect()
}

/// The short form of one expression, after some directives.
pub fn expression(directives: &str, text: &str) -> String {
    short(assigned(&clean("a.sv", &format!("{directives}\nmodule m; assign y = {text}; endmodule")))[0])
}

/// `Debug` without spans, without wrappers, and without fields that are empty or false.
pub fn short(value: &impl Debug) -> String {
    shorten(&mut format!("{value:?}").as_str())
}

fn shorten(rest: &mut &str) -> String {
    let quoted = rest.strip_prefix('"').and_then(|text| text.find('"')).map(|end| end + 2);
    let (head, tail) =
        rest.split_at(quoted.or(rest.find(['(', '[', '{', ',', ')', ']', '}', ':'])).unwrap_or(rest.len()));
    let head = head.trim().trim_matches('"');
    *rest = tail.trim_start();
    if let Some(value) = rest.strip_prefix(": ") {
        *rest = value;
        let value = shorten(rest);
        return match (head, value.as_str()) {
            (_, "" | "None" | "[]" | "false") | ("radix", "10") => String::new(),
            ("kind" | "name" | "digits", _) => value,
            (_, "true") => head.to_owned(),
            _ => format!("{head}={value}"),
        };
    }
    let Some(opener) = rest.chars().next().filter(|c| "([{".contains(*c)) else { return head.to_owned() };
    let mut parts = Vec::new();
    while !rest.starts_with([')', ']', '}']) {
        *rest = rest[1..].trim_start();
        parts.push(shorten(rest));
    }
    *rest = rest[1..].trim_start();
    parts.retain(|part| !part.is_empty());
    let inner = parts.join(" ");
    match head {
        "Span" => String::new(),
        "Number" if !inner.contains(' ') || !inner.contains(['=', '(']) => inner.replace("signed ", ""),
        "Some" | "Name" | "Ident" | "Expr" | "Stmt" | "Item" => inner,
        "Declarator" | "DataType" | "ValueRange" | "Connection" if parts.len() == 1 => inner,
        _ if inner.starts_with(&format!("{head}(")) && parts.len() == 1 => inner,
        _ if opener == '[' => format!("[{inner}]"),
        _ => format!("{head}({inner})"),
    }
}
