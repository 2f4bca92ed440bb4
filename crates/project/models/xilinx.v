// Xilinx primitives, with ports in the order of the libraries guide. The loader drops the parameters
// that only concern placement or voltages, and ties off the inputs that an instance leaves out.

module BUF (output O, input I); assign O = I; endmodule
module BUFG (output O, input I); assign O = I; endmodule
module BUFH (output O, input I); assign O = I; endmodule
module BUFIO (output O, input I); assign O = I; endmodule
module IBUF (output O, input I); assign O = I; endmodule
module IBUFG (output O, input I); assign O = I; endmodule
module OBUF (output O, input I); assign O = I; endmodule
module INV (output O, input I); assign O = !I; endmodule
module IBUFDS (output O, input I, IB); assign O = I; endmodule
module IBUFGDS (output O, input I, IB); assign O = I; endmodule
module OBUFDS (output O, OB, input I); assign O = I, OB = !I; endmodule
module OBUFT (output O, input I, T); assign O = T ? 1'bz : I; endmodule
module IOBUF (output O, inout IO, input I, T); assign IO = T ? 1'bz : I, O = IO; endmodule
module PULLUP (output O); pullup (O); endmodule
module PULLDOWN (output O); pulldown (O); endmodule
module VCC (output P); assign P = 1; endmodule
module GND (output G); assign G = 0; endmodule

// The enable is taken while the clock is low, so no pulse is cut short.
module BUFGCE (output O, input CE, I);
    reg enabled = 0;
    always @* if (!I) enabled = CE;
    assign O = I && enabled;
endmodule

module AND2 (output O, input I0, I1); assign O = &{I0, I1}; endmodule
module AND3 (output O, input I0, I1, I2); assign O = &{I0, I1, I2}; endmodule
module AND4 (output O, input I0, I1, I2, I3); assign O = &{I0, I1, I2, I3}; endmodule
module AND5 (output O, input I0, I1, I2, I3, I4); assign O = &{I0, I1, I2, I3, I4}; endmodule
module OR2 (output O, input I0, I1); assign O = |{I0, I1}; endmodule
module OR3 (output O, input I0, I1, I2); assign O = |{I0, I1, I2}; endmodule
module OR4 (output O, input I0, I1, I2, I3); assign O = |{I0, I1, I2, I3}; endmodule
module OR5 (output O, input I0, I1, I2, I3, I4); assign O = |{I0, I1, I2, I3, I4}; endmodule
module XOR2 (output O, input I0, I1); assign O = ^{I0, I1}; endmodule
module XOR3 (output O, input I0, I1, I2); assign O = ^{I0, I1, I2}; endmodule
module XOR4 (output O, input I0, I1, I2, I3); assign O = ^{I0, I1, I2, I3}; endmodule
module XOR5 (output O, input I0, I1, I2, I3, I4); assign O = ^{I0, I1, I2, I3, I4}; endmodule
module NAND2 (output O, input I0, I1); assign O = ~&{I0, I1}; endmodule
module NAND3 (output O, input I0, I1, I2); assign O = ~&{I0, I1, I2}; endmodule
module NAND4 (output O, input I0, I1, I2, I3); assign O = ~&{I0, I1, I2, I3}; endmodule
module NAND5 (output O, input I0, I1, I2, I3, I4); assign O = ~&{I0, I1, I2, I3, I4}; endmodule
module NOR2 (output O, input I0, I1); assign O = ~|{I0, I1}; endmodule
module NOR3 (output O, input I0, I1, I2); assign O = ~|{I0, I1, I2}; endmodule
module NOR4 (output O, input I0, I1, I2, I3); assign O = ~|{I0, I1, I2, I3}; endmodule
module NOR5 (output O, input I0, I1, I2, I3, I4); assign O = ~|{I0, I1, I2, I3, I4}; endmodule
module XNOR2 (output O, input I0, I1); assign O = ~^{I0, I1}; endmodule
module XNOR3 (output O, input I0, I1, I2); assign O = ~^{I0, I1, I2}; endmodule
module XNOR4 (output O, input I0, I1, I2, I3); assign O = ~^{I0, I1, I2, I3}; endmodule
module XNOR5 (output O, input I0, I1, I2, I3, I4); assign O = ~^{I0, I1, I2, I3, I4}; endmodule

// The gates of a schematic that have bubbles on their first inputs.
module AND2B1 (output O, input I0, I1); assign O = &{!I0, I1}; endmodule
module AND2B2 (output O, input I0, I1); assign O = &{!I0, !I1}; endmodule
module AND3B1 (output O, input I0, I1, I2); assign O = &{!I0, I1, I2}; endmodule
module AND3B2 (output O, input I0, I1, I2); assign O = &{!I0, !I1, I2}; endmodule
module AND3B3 (output O, input I0, I1, I2); assign O = &{!I0, !I1, !I2}; endmodule
module AND4B1 (output O, input I0, I1, I2, I3); assign O = &{!I0, I1, I2, I3}; endmodule
module AND4B2 (output O, input I0, I1, I2, I3); assign O = &{!I0, !I1, I2, I3}; endmodule
module AND4B3 (output O, input I0, I1, I2, I3); assign O = &{!I0, !I1, !I2, I3}; endmodule
module AND4B4 (output O, input I0, I1, I2, I3); assign O = &{!I0, !I1, !I2, !I3}; endmodule
module OR2B1 (output O, input I0, I1); assign O = |{!I0, I1}; endmodule
module OR2B2 (output O, input I0, I1); assign O = |{!I0, !I1}; endmodule
module OR3B1 (output O, input I0, I1, I2); assign O = |{!I0, I1, I2}; endmodule
module OR3B2 (output O, input I0, I1, I2); assign O = |{!I0, !I1, I2}; endmodule
module OR3B3 (output O, input I0, I1, I2); assign O = |{!I0, !I1, !I2}; endmodule
module OR4B1 (output O, input I0, I1, I2, I3); assign O = |{!I0, I1, I2, I3}; endmodule
module OR4B2 (output O, input I0, I1, I2, I3); assign O = |{!I0, !I1, I2, I3}; endmodule
module OR4B3 (output O, input I0, I1, I2, I3); assign O = |{!I0, !I1, !I2, I3}; endmodule
module OR4B4 (output O, input I0, I1, I2, I3); assign O = |{!I0, !I1, !I2, !I3}; endmodule
module LUT1 #(parameter [1:0] INIT = 0) (output O, input I0); assign O = INIT[{I0}]; endmodule
module LUT2 #(parameter [3:0] INIT = 0) (output O, input I0, I1); assign O = INIT[{I1, I0}]; endmodule
module LUT3 #(parameter [7:0] INIT = 0) (output O, input I0, I1, I2); assign O = INIT[{I2, I1, I0}]; endmodule
module LUT4 #(parameter [15:0] INIT = 0) (output O, input I0, I1, I2, I3); assign O = INIT[{I3, I2, I1, I0}]; endmodule
module LUT5 #(parameter [31:0] INIT = 0) (output O, input I0, I1, I2, I3, I4); assign O = INIT[{I4, I3, I2, I1, I0}]; endmodule
module LUT6 #(parameter [63:0] INIT = 0) (output O, input I0, I1, I2, I3, I4, I5); assign O = INIT[{I5, I4, I3, I2, I1, I0}]; endmodule

module FD #(parameter [0:0] INIT = 0) (output reg Q = INIT, input C, D);
    always @(posedge C) Q <= D;
endmodule
module FDRE #(parameter [0:0] INIT = 0) (output reg Q = INIT, input C, CE, D, R);
    always @(posedge C) if (R) Q <= 0; else if (CE) Q <= D;
endmodule
module FDSE #(parameter [0:0] INIT = 1) (output reg Q = INIT, input C, CE, D, S);
    always @(posedge C) if (S) Q <= 1; else if (CE) Q <= D;
endmodule
module FDCE #(parameter [0:0] INIT = 0) (output reg Q = INIT, input C, CE, CLR, D);
    always @(posedge C or posedge CLR) if (CLR) Q <= 0; else if (CE) Q <= D;
endmodule
module FDPE #(parameter [0:0] INIT = 1) (output reg Q = INIT, input C, CE, D, PRE);
    always @(posedge C or posedge PRE) if (PRE) Q <= 1; else if (CE) Q <= D;
endmodule

module ODDR #(parameter DDR_CLK_EDGE = "OPPOSITE_EDGE", parameter [0:0] INIT = 0) (output reg Q = INIT, input C, CE, D1, D2, R, S);
    reg second = INIT;
    always @(posedge C or negedge C)
        if (R || S) {Q, second} <= R ? 2'b00 : 2'b11;
        else if (CE && C) {Q, second} <= {D1, D2};
        else if (CE) Q <= DDR_CLK_EDGE == "SAME_EDGE" ? second : D2;
endmodule

module SRL16E #(parameter [15:0] INIT = 0) (output Q, input A0, A1, A2, A3, CE, CLK, D);
    reg [15:0] stages = INIT;
    always @(posedge CLK) if (CE) stages <= {stages, D};
    assign Q = stages[{A3, A2, A1, A0}];
endmodule

// Configuration is over before the simulation starts.
module STARTUPE2 (output CFGCLK, CFGMCLK, EOS, PREQ, input CLK, GSR, GTS, KEYCLEARB, PACK, USRCCLKO, USRCCLKTS, USRDONEO, USRDONETS);
    reg oscillator = 0;
    initial $v2rs_clock(oscillator, 1000000, 1000000, 130);
    assign CFGCLK = 0, CFGMCLK = oscillator, EOS = 1, PREQ = 0;
endmodule

// A conversion takes 26 cycles of the divided DCLK, 4 of them to acquire. Every register reads 0, 4 cycles after DEN.
module XADC #(parameter [15:0] INIT_42 = 16'h0800) (
    input DCLK, DEN, RESET, output DRDY, output reg EOC = 0,
    output EOS, BUSY, OT, output [15:0] DO, output [7:0] ALM, output [4:0] CHANNEL, MUXADDR
);
    localparam DIVIDE = INIT_42[15:8] < 2 ? 2 : INIT_42[15:8], LAST = 26 * DIVIDE - 1;
    reg [12:0] count = 0;
    reg [3:0] requests = 0;
    always @(posedge DCLK) begin
        count <= RESET || count == LAST ? 0 : count + 1;
        EOC <= count == LAST;
        requests <= {requests[2:0], DEN};
    end
    assign DRDY = requests[3], EOS = EOC, BUSY = count < 22 * DIVIDE, OT = 0, DO = 0, ALM = 0, CHANNEL = 0, MUXADDR = 0;
endmodule

// Every MMCM and PLL primitive; the loader maps their names onto these. Feedback is taken to be internal.
module MMCME2_ADV #(
    parameter CLKIN1_PERIOD = 0.0, CLKFBOUT_MULT_F = 5.0, DIVCLK_DIVIDE = 1, CLKFBOUT_PHASE = 0.0,
    parameter CLKOUT0_DIVIDE_F = 1.0, CLKOUT0_DUTY_CYCLE = 0.5, CLKOUT0_PHASE = 0.0,
    parameter CLKOUT1_DIVIDE = 1, CLKOUT1_DUTY_CYCLE = 0.5, CLKOUT1_PHASE = 0.0,
    parameter CLKOUT2_DIVIDE = 1, CLKOUT2_DUTY_CYCLE = 0.5, CLKOUT2_PHASE = 0.0,
    parameter CLKOUT3_DIVIDE = 1, CLKOUT3_DUTY_CYCLE = 0.5, CLKOUT3_PHASE = 0.0,
    parameter CLKOUT4_DIVIDE = 1, CLKOUT4_DUTY_CYCLE = 0.5, CLKOUT4_PHASE = 0.0,
    parameter CLKOUT5_DIVIDE = 1, CLKOUT5_DUTY_CYCLE = 0.5, CLKOUT5_PHASE = 0.0,
    parameter CLKOUT6_DIVIDE = 1, CLKOUT6_DUTY_CYCLE = 0.5, CLKOUT6_PHASE = 0.0,
    // One bit for each output that the instance connects.
    parameter CONNECTED = 0
) (input CLKIN1, RST, PWRDWN, output CLKOUT0, CLKOUT1, CLKOUT2, CLKOUT3, CLKOUT4, CLKOUT5, CLKOUT6, CLKOUT0B, CLKOUT1B, CLKOUT2B, CLKOUT3B, CLKFBOUT, LOCKED);
    wire [6:0] locks;
    assign LOCKED = &locks, CLKFBOUT = CLKIN1;
    genvar i;
    for (i = 0; i < 7; i = i + 1) begin : c
        localparam real DIVIDE = i == 0 ? CLKOUT0_DIVIDE_F : i == 1 ? CLKOUT1_DIVIDE : i == 2 ? CLKOUT2_DIVIDE
            : i == 3 ? CLKOUT3_DIVIDE : i == 4 ? CLKOUT4_DIVIDE : i == 5 ? CLKOUT5_DIVIDE : CLKOUT6_DIVIDE;
        localparam real DUTY = i == 0 ? CLKOUT0_DUTY_CYCLE : i == 1 ? CLKOUT1_DUTY_CYCLE : i == 2 ? CLKOUT2_DUTY_CYCLE
            : i == 3 ? CLKOUT3_DUTY_CYCLE : i == 4 ? CLKOUT4_DUTY_CYCLE : i == 5 ? CLKOUT5_DUTY_CYCLE : CLKOUT6_DUTY_CYCLE;
        localparam real PHASE = i == 0 ? CLKOUT0_PHASE : i == 1 ? CLKOUT1_PHASE : i == 2 ? CLKOUT2_PHASE
            : i == 3 ? CLKOUT3_PHASE : i == 4 ? CLKOUT4_PHASE : i == 5 ? CLKOUT5_PHASE : CLKOUT6_PHASE;
        wire out;
        if (CONNECTED[i] || (i == 0 && !CONNECTED))
            v2rs_pll #(.MULTIPLY(CLKFBOUT_MULT_F * 1000), .DIVIDE(DIVIDE * DIVCLK_DIVIDE * 1000), .DUTY(DUTY * 1000),
                .MILLIDEGREES(PHASE * 1000), .SHIFT_PS(-CLKFBOUT_PHASE * CLKIN1_PERIOD * DIVCLK_DIVIDE / 0.36),
                .NOMINAL_HZ(CLKIN1_PERIOD > 0 ? 1e9 / CLKIN1_PERIOD : 0)) pll (CLKIN1, RST || PWRDWN, out, locks[i]);
        else assign out = 0, locks[i] = 1;
    end
    assign CLKOUT0 = c[0].out, CLKOUT1 = c[1].out, CLKOUT2 = c[2].out, CLKOUT3 = c[3].out, CLKOUT4 = c[4].out, CLKOUT5 = c[5].out, CLKOUT6 = c[6].out;
    assign CLKOUT0B = !CLKOUT0, CLKOUT1B = !CLKOUT1, CLKOUT2B = !CLKOUT2, CLKOUT3B = !CLKOUT3;
endmodule

module DCM_SP #(
    parameter CLKIN_PERIOD = 0.0, CLKDV_DIVIDE = 2.0, CLKFX_MULTIPLY = 4, CLKFX_DIVIDE = 1, CLKIN_DIVIDE_BY_2 = "FALSE",
    parameter CLKOUT_PHASE_SHIFT = "NONE", PHASE_SHIFT = 0, CONNECTED = 0
) (input CLKIN, RST, output CLK0, CLK180, CLK2X, CLK2X180, CLKDV, CLKFX, CLKFX180, CLK90, CLK270, LOCKED, output [7:0] STATUS);
    localparam FIRST = CLKIN_DIVIDE_BY_2 == "TRUE" ? 2 : 1;
    // Every output moves by PHASE_SHIFT / 256 of a period of CLK0. This is that angle in millidegrees.
    localparam real PHASE = CLKOUT_PHASE_SHIFT == "NONE" ? 0.0 : PHASE_SHIFT * 360000.0 / 256;
    v2rs_pll #(.DIVIDE(FIRST), .MILLIDEGREES(PHASE), .NOMINAL_HZ(CLKIN_PERIOD > 0 ? 1e9 / CLKIN_PERIOD : 0))
        same (CLKIN, RST, CLK0, LOCKED);
    if (CONNECTED[1]) v2rs_pll #(.MULTIPLY(2), .DIVIDE(FIRST), .MILLIDEGREES(PHASE * 2)) doubled (CLKIN, RST, CLK2X, );
    if (CONNECTED[2]) v2rs_pll #(.MULTIPLY(2), .DIVIDE(FIRST * CLKDV_DIVIDE * 2), .MILLIDEGREES(PHASE / CLKDV_DIVIDE))
        divided (CLKIN, RST, CLKDV, );
    if (CONNECTED[3]) v2rs_pll #(.MULTIPLY(CLKFX_MULTIPLY), .DIVIDE(FIRST * CLKFX_DIVIDE), .MILLIDEGREES(PHASE * CLKFX_MULTIPLY / CLKFX_DIVIDE))
        synthesised (CLKIN, RST, CLKFX, );
    if (CONNECTED[4]) v2rs_pll #(.DIVIDE(FIRST), .MILLIDEGREES(PHASE + 90000)) quarter (CLKIN, RST, CLK90, );
    assign CLK180 = !CLK0, CLK2X180 = !CLK2X, CLKFX180 = !CLKFX, CLK270 = !CLK90, STATUS = 0;
endmodule
