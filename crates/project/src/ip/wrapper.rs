//! Writes the Verilog module that stands for one configured core.

use std::fmt::{Display, Write};

/// A port of a core that has no settings.
#[derive(Clone, Debug)]
pub struct Alias {
    /// The name in the model, which is Xilinx's.
    pub model: String,
    /// The name in the design.
    pub actual: String,
}

#[derive(Debug, Default)]
pub struct Wrapper {
    aliases: Vec<Alias>,
    ports: Vec<String>,
    body: String,
}

/// The connection for an input that a configuration lacks.
pub const LOW: &str = "1'b0";
pub const HIGH: &str = "1'b1";

impl Wrapper {
    pub fn new(aliases: Vec<Alias>) -> Wrapper {
        Wrapper { aliases, ..Wrapper::default() }
    }

    /// Declares a port and gives its name. Ports go in the vendor's order, for connections by position.
    fn port(&mut self, direction: &str, name: &str, width: u32) -> String {
        let alias = self.aliases.iter().find(|alias| alias.model == name);
        let name = identifier(alias.map_or(name, |alias| &alias.actual));
        let declaration = format!("{direction} {}{name}", range(width));
        if !self.ports.contains(&declaration) {
            self.ports.push(declaration);
        }
        name
    }

    pub fn input(&mut self, name: &str, width: u32) -> String {
        self.port("input", name, width)
    }

    pub fn output(&mut self, name: &str, width: u32) -> String {
        self.port("output", name, width)
    }

    /// An input if the configuration has it, or else a constant.
    pub fn input_if(&mut self, present: bool, name: &str, width: u32, otherwise: &str) -> String {
        if present { self.input(name, width) } else { otherwise.into() }
    }

    pub fn wire(&mut self, name: &str, width: u32) -> String {
        let _ = writeln!(self.body, "    wire {}{name};", range(width));
        name.into()
    }

    pub fn assign(&mut self, target: &str, value: &str) {
        let _ = writeln!(self.body, "    assign {target} = {value};");
    }

    /// Connections are by position.
    pub fn instance(&mut self, module: &str, name: &str, parameters: &Parameters, connections: &[&str]) {
        let parameters =
            if parameters.0.is_empty() { String::new() } else { format!("#({}) ", parameters.0.join(", ")) };
        let _ = writeln!(self.body, "    {module} {parameters}{name} ({});", connections.join(", "));
    }

    /// A register, and the name of its output.
    pub fn register(&mut self, name: &str, width: u32, value: &str, [clock, enable, reset, d]: [&str; 4]) -> String {
        let q = self.wire(&format!("{name}_q"), width);
        let mut parameters = Parameters::default();
        parameters.set("WIDTH", width).set("VALUE", value);
        self.instance("v2rs_register", name, &parameters, &[clock, enable, reset, LOW, d, &q]);
        q
    }

    pub fn finish(self, name: &str) -> String {
        format!("module {} ({});\n{}endmodule\n", identifier(name), self.ports.join(", "), self.body)
    }
}

#[derive(Debug, Default)]
pub struct Parameters(Vec<String>);

impl Parameters {
    pub fn set(&mut self, name: &str, value: impl Display) -> &mut Self {
        self.0.push(format!(".{name}({value})"));
        self
    }

    pub fn text(&mut self, name: &str, text: &str) -> &mut Self {
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b" ._-/".contains(&byte);
        let escaped: String = text
            .bytes()
            .map(|byte| if is_plain(byte) { char::from(byte).into() } else { format!("\\{byte:03o}") })
            .collect();
        self.set(name, format!("\"{escaped}\""))
    }
}

fn range(width: u32) -> String {
    if width > 1 { format!("[{}:0] ", width - 1) } else { String::new() }
}

/// Escaped, so that no name is a keyword and none ends early.
fn identifier(name: &str) -> String {
    format!("\\{} ", name.replace(|c: char| !c.is_ascii_graphic(), "_"))
}

/// The bits of an address.
pub fn address_width(depth: u64) -> u32 {
    depth.next_power_of_two().trailing_zeros().max(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_from_a_project_stays_text() {
        let mut wrapper = Wrapper::default();
        let port = wrapper.input("a); initial $finish;\n//", 1);
        wrapper.instance("m", "i", Parameters::default().text("FILE", "é\"), .X(`Y\\"), &[&port]);
        let expected = "module \\w  (input \\a);_initial_$finish;_// );\n    \
            m #(.FILE(\"\\303\\251\\042\\051\\054 .X\\050\\140Y\\134\")) i (\\a);_initial_$finish;_// );\nendmodule\n";
        assert_eq!(wrapper.finish("w"), expected);
    }
}
