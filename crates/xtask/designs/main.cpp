// The same run as tb.v, driven from C++: the fastest way to use Verilator.
#include <cstdio>
#include <cstdlib>

#include "Vbench.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

int main(int, char** argv) {
    Vbench dut;
#if VM_TRACE
    Verilated::traceEverOn(true);
    VerilatedVcdC wave;
    dut.trace(&wave, 99);
    wave.open("verilator.vcd");
#endif
    const long edges = 2 * atol(argv[1]);
    for (long edge = 0; edge <= edges; edge++) {
        dut.clk = edge & 1;
        dut.eval();
#if VM_TRACE
        wave.dump(static_cast<uint64_t>(edge) * 5000);
#endif
    }
    printf("sum=%08x\n", dut.sum);
}
