use v2rs_diagnostics::*;
pub struct Request<'a> { pub unit: &'a crate::library::Unit, pub concerned: bool, pub wanted: Vec<bool> }
pub fn parse(_: &[Request<'_>], _: &SourceMap, _: Option<&std::path::Path>, _: &mut Diagnostics) -> crate::ast::SourceText { Default::default() }
