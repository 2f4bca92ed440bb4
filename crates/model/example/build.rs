//! Transpiles each module whenever its Verilog changes.

fn main() {
    v2rs::Build::new(["verilog/counter.v"]).generate();
    v2rs::Build::new(["verilog/bus_register.v"]).parameter("WIDTH", 160).generate();
    v2rs::Build::new(["verilog/pattern.v"]).clock("25MHz").generate();
}
