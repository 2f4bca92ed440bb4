pub fn net_kind(_: &str) -> Option<crate::ast::NetKind> { None }
