//! How a design uses a module that nothing defines: all that a guess has to go on.

use v2rs_diagnostics::{SourceMap, Span};
use v2rs_elaborate::{MissingModule, MissingPort};
use v2rs_syntax::ast::{Expr, ExprKind, Item, SourceText};

use super::rows::row_length;
use crate::ip::wrapper::Alias;
use crate::tree::{assigned_value, each_instance};

/// All the instances of one undefined module.
#[derive(Default)]
pub struct Usage<'a> {
    pub instances: Vec<&'a MissingModule>,
    pub instance_names: Vec<String>,
    /// Ports, each with the name of a signal on it.
    pub signals: Vec<(String, String)>,
    /// The `//` comments on and just above the first line of each instance.
    pub comments: Vec<String>,
    /// Ports, each with the row length that the arithmetic on it shows.
    pub row_lengths: Vec<(String, u64)>,
}

impl<'a> Usage<'a> {
    pub fn of(name: &str, missing: &'a [MissingModule], text: &mut SourceText, sources: &SourceMap) -> Usage<'a> {
        let instances = missing.iter().filter(|instance| instance.name == name).collect();
        let mut usage = Usage { instances, ..Usage::default() };
        for module in &mut text.modules {
            let mut connections = Vec::new();
            each_instance(&mut module.items, |instance| {
                if instance.module.name != name {
                    return;
                }
                usage.instance_names.extend(instance.name.iter().map(|name| name.name.clone()));
                usage.comments.extend(comments_at(instance.module.span, sources));
                let named =
                    instance.ports.iter().filter_map(|port| Some((port.name.clone()?.name, port.value.clone()?)));
                connections.extend(named);
            });
            connections.into_iter().for_each(|(port, value)| usage.add_connection(port, &value, &module.items));
        }
        usage
    }

    fn add_connection(&mut self, port: String, value: &Expr, items: &[Item]) {
        let mut assigned = None;
        if let ExprKind::Name(signal) = &value.kind {
            self.signals.push((port.clone(), signal.clone()));
            assigned = assigned_value(items, signal);
        }
        self.row_lengths.extend(row_length(assigned.unwrap_or(value)).map(|length| (port, length)));
    }

    pub fn connections(&self, port: &str) -> impl Iterator<Item = &MissingPort> {
        let all = self.instances.iter().flat_map(|instance| &instance.connections);
        all.filter(move |connection| connection.name.as_deref() == Some(port))
    }

    /// `None` if any connection is by position.
    pub fn ports(&self) -> Option<Vec<&str>> {
        let mut ports = Vec::new();
        for connection in self.instances.iter().flat_map(|instance| &instance.connections) {
            let name = connection.name.as_deref()?;
            ports.extend((!ports.contains(&name)).then_some(name));
        }
        Some(ports)
    }

    /// The aliases for a core, if it has every port in use.
    pub fn fit(&self, core: &str) -> Option<Vec<Alias>> {
        let ports = self.ports()?;
        let pairs = core.split(' ').map(|pair| pair.split_once('=').unwrap_or((pair, pair)));
        let alias = |(model, vendor): (&str, &str)| {
            let actual = ports.iter().find(|port| port.eq_ignore_ascii_case(vendor))?;
            Some(Alias { model: model.into(), actual: (*actual).into() })
        };
        let aliases: Vec<Alias> = pairs.filter_map(alias).collect();
        ports.iter().all(|port| aliases.iter().any(|alias| alias.actual == *port)).then_some(aliases)
    }
}

fn comments_at(span: Span, sources: &SourceMap) -> Vec<String> {
    let (file, line) = (sources.file(span.file), sources.locate(span).line);
    let above = (1..line).rev().map_while(|line| file.line(line).trim_start().strip_prefix("//"));
    let beside = file.line(line).split_once("//").map(|(_, comment)| comment);
    above.chain(beside).map(String::from).collect()
}
