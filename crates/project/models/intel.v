// Intel (Altera) megafunctions. The loader matches parameter names in any case, turns text such as
// "25.0 MHz" into a number, and ties off the inputs that an instance leaves out.

module altpll #(
    parameter inclk0_input_frequency = 20000, width_clock = 6,
    parameter clk0_multiply_by = 0, clk0_divide_by = 1, clk0_duty_cycle = 50, clk0_phase_shift = 0,
    parameter clk1_multiply_by = 0, clk1_divide_by = 1, clk1_duty_cycle = 50, clk1_phase_shift = 0,
    parameter clk2_multiply_by = 0, clk2_divide_by = 1, clk2_duty_cycle = 50, clk2_phase_shift = 0,
    parameter clk3_multiply_by = 0, clk3_divide_by = 1, clk3_duty_cycle = 50, clk3_phase_shift = 0,
    parameter clk4_multiply_by = 0, clk4_divide_by = 1, clk4_duty_cycle = 50, clk4_phase_shift = 0
) (input [1:0] inclk, input areset, pllena, output [width_clock-1:0] clk, output locked);
    wire [4:0] locks;
    assign locked = &locks;
    genvar i;
    for (i = 0; i < 5; i = i + 1) begin : c
        localparam MULTIPLY = i == 0 ? clk0_multiply_by : i == 1 ? clk1_multiply_by : i == 2 ? clk2_multiply_by : i == 3 ? clk3_multiply_by : clk4_multiply_by;
        localparam DIVIDE = i == 0 ? clk0_divide_by : i == 1 ? clk1_divide_by : i == 2 ? clk2_divide_by : i == 3 ? clk3_divide_by : clk4_divide_by;
        localparam DUTY = i == 0 ? clk0_duty_cycle : i == 1 ? clk1_duty_cycle : i == 2 ? clk2_duty_cycle : i == 3 ? clk3_duty_cycle : clk4_duty_cycle;
        localparam SHIFT = i == 0 ? clk0_phase_shift : i == 1 ? clk1_phase_shift : i == 2 ? clk2_phase_shift : i == 3 ? clk3_phase_shift : clk4_phase_shift;
        if (i < width_clock && (MULTIPLY != 0 || i == 0))
            v2rs_pll #(.MULTIPLY(MULTIPLY ? MULTIPLY : 1), .DIVIDE(DIVIDE), .DUTY(DUTY * 10), .SHIFT_PS(SHIFT), .NOMINAL_HZ(1e12 / inclk0_input_frequency))
                pll (inclk[0], areset || !pllena, clk[i], locks[i]);
        else assign locks[i] = 1;
    end
endmodule

module altera_pll #(
    parameter reference_clock_frequency = 50.0, number_of_clocks = 1,
    parameter output_clock_frequency0 = 0.0, duty_cycle0 = 50, phase_shift0 = 0, output_clock_frequency1 = 0.0, duty_cycle1 = 50, phase_shift1 = 0,
    parameter output_clock_frequency2 = 0.0, duty_cycle2 = 50, phase_shift2 = 0, output_clock_frequency3 = 0.0, duty_cycle3 = 50, phase_shift3 = 0,
    parameter output_clock_frequency4 = 0.0, duty_cycle4 = 50, phase_shift4 = 0, output_clock_frequency5 = 0.0, duty_cycle5 = 50, phase_shift5 = 0
) (input refclk, rst, output [number_of_clocks-1:0] outclk, output locked);
    wire [number_of_clocks-1:0] locks;
    assign locked = &locks;
    genvar i;
    for (i = 0; i < number_of_clocks; i = i + 1) begin : c
        localparam real MHZ = i == 0 ? output_clock_frequency0 : i == 1 ? output_clock_frequency1 : i == 2 ? output_clock_frequency2
            : i == 3 ? output_clock_frequency3 : i == 4 ? output_clock_frequency4 : output_clock_frequency5;
        localparam DUTY = i == 0 ? duty_cycle0 : i == 1 ? duty_cycle1 : i == 2 ? duty_cycle2 : i == 3 ? duty_cycle3 : i == 4 ? duty_cycle4 : duty_cycle5;
        localparam SHIFT = i == 0 ? phase_shift0 : i == 1 ? phase_shift1 : i == 2 ? phase_shift2 : i == 3 ? phase_shift3 : i == 4 ? phase_shift4 : phase_shift5;
        v2rs_pll #(.MULTIPLY(MHZ * 1e6), .DIVIDE(reference_clock_frequency * 1e6), .DUTY(DUTY * 10), .SHIFT_PS(SHIFT), .NOMINAL_HZ(reference_clock_frequency * 1e6))
            pll (refclk, rst, outclk[i], locks[i]);
    end
endmodule

module altsyncram #(
    parameter operation_mode = "BIDIR_DUAL_PORT", init_file = "UNUSED", init_file_layout = "PORT_A", address_reg_b = "CLOCK1",
    parameter width_a = 1, widthad_a = 1, numwords_a = 0, width_byteena_a = 1, outdata_reg_a = "UNREGISTERED", outdata_aclr_a = "NONE",
    parameter width_b = 1, widthad_b = 1, width_byteena_b = 1, outdata_reg_b = "UNREGISTERED", outdata_aclr_b = "NONE",
    parameter clock_enable_input_a = "NORMAL", clock_enable_output_a = "NORMAL", read_during_write_mode_port_a = "NEW_DATA_NO_NBE_READ",
    parameter clock_enable_input_b = "NORMAL", clock_enable_output_b = "NORMAL", read_during_write_mode_port_b = "NEW_DATA_NO_NBE_READ"
) (
    input clock0, clock1, clocken0, clocken1, aclr0, aclr1,
    input wren_a, rden_a, input [width_byteena_a-1:0] byteena_a, input [widthad_a-1:0] address_a, input [width_a-1:0] data_a, output [width_a-1:0] q_a,
    input wren_b, rden_b, input [width_byteena_b-1:0] byteena_b, input [widthad_b-1:0] address_b, input [width_b-1:0] data_b, output [width_b-1:0] q_b
);
    localparam TRUE_DUAL = operation_mode == "BIDIR_DUAL_PORT", DUAL = TRUE_DUAL || operation_mode == "DUAL_PORT";
    localparam UNIT = DUAL && width_b < width_a ? width_b : width_a, WORDS = numwords_a ? numwords_a : 1 << widthad_a;
    wire clock_b, out_clock_a, out_clock_b;
    if (address_reg_b == "CLOCK0") assign clock_b = clock0; else assign clock_b = clock1;
    if (outdata_reg_a == "CLOCK1") assign out_clock_a = clock1; else assign out_clock_a = clock0;
    if (outdata_reg_b == "CLOCK1") assign out_clock_b = clock1; else assign out_clock_b = clock0;
    wire on_a = clock_enable_input_a == "BYPASS" || clocken0;
    wire on_b = clock_enable_input_b == "BYPASS" || (address_reg_b == "CLOCK0" ? clocken0 : clocken1);
    wire [width_a-1:0] read_a;
    wire [width_b-1:0] read_b;

    v2rs_ram #(
        .PORTS(DUAL ? 2 : 1), .UNIT(UNIT), .UNITS(WORDS * (width_a / UNIT)), .FILE(init_file == "UNUSED" ? "" : init_file),
        .FILE_WIDTH(DUAL && init_file_layout == "PORT_B" ? width_b : width_a),
        .ADDRESS_A(widthad_a), .WRITE_A(width_a), .READ_A(width_a), .LANES_A(width_byteena_a),
        .MODE_A(read_during_write_mode_port_a == "OLD_DATA" ? "READ_FIRST" : "WRITE_FIRST"),
        .ADDRESS_B(widthad_b), .WRITE_B(width_b), .READ_B(width_b), .LANES_B(width_byteena_b),
        .MODE_B(read_during_write_mode_port_b == "OLD_DATA" ? "READ_FIRST" : "WRITE_FIRST")
    ) ram (
        clock0, on_a && rden_a && operation_mode != "DUAL_PORT", 1'b0, operation_mode != "ROM" && on_a && wren_a ? byteena_a : 1'b0, address_a, data_a, read_a,
        clock_b, on_b && rden_b, 1'b0, TRUE_DUAL && on_b && wren_b ? byteena_b : 1'b0, address_b, data_b, read_b
    );
    v2rs_register #(width_a, outdata_reg_a != "UNREGISTERED", outdata_aclr_a == "CLEAR0" || outdata_aclr_a == "CLEAR1") output_a (
        out_clock_a, clock_enable_output_a == "BYPASS" || (outdata_reg_a == "CLOCK1" ? clocken1 : clocken0),
        1'b0, outdata_aclr_a == "CLEAR1" ? aclr1 : aclr0, read_a, q_a);
    v2rs_register #(width_b, outdata_reg_b != "UNREGISTERED", outdata_aclr_b == "CLEAR0" || outdata_aclr_b == "CLEAR1") output_b (
        out_clock_b, clock_enable_output_b == "BYPASS" || (outdata_reg_b == "CLOCK1" ? clocken1 : clocken0),
        1'b0, outdata_aclr_b == "CLEAR1" ? aclr1 : aclr0, read_b, q_b);
endmodule

module lpm_ram_dq #(
    parameter lpm_width = 1, lpm_widthad = 1, lpm_numwords = 0, lpm_file = "UNUSED",
    parameter lpm_address_control = "REGISTERED", lpm_outdata = "REGISTERED"
) (input [lpm_width-1:0] data, input [lpm_widthad-1:0] address, input inclock, outclock, we, output [lpm_width-1:0] q);
    reg [lpm_width-1:0] words [0:(lpm_numwords ? lpm_numwords : 1 << lpm_widthad) - 1];
    wire [lpm_widthad-1:0] held;
    if (lpm_file != "UNUSED") initial $v2rs_readmem(lpm_file, words);
    if (lpm_address_control == "REGISTERED") always @(posedge inclock) begin if (we) words[address] <= data; end
    else always @(we or address or data) if (we) words[address] <= data;
    v2rs_register #(lpm_widthad, lpm_address_control == "REGISTERED") input_stage (inclock, 1'b1, 1'b0, 1'b0, address, held);
    v2rs_register #(lpm_width, lpm_outdata == "REGISTERED") output_stage (outclock, 1'b1, 1'b0, 1'b0, words[held], q);
endmodule

module lpm_rom #(
    parameter lpm_width = 1, lpm_widthad = 1, lpm_numwords = 0, lpm_file = "UNUSED",
    parameter lpm_address_control = "REGISTERED", lpm_outdata = "REGISTERED"
) (input [lpm_widthad-1:0] address, input inclock, outclock, memenab, output [lpm_width-1:0] q);
    wire [lpm_width-1:0] word;
    assign q = memenab ? word : 1'b0;
    lpm_ram_dq #(lpm_width, lpm_widthad, lpm_numwords, lpm_file, lpm_address_control, lpm_outdata)
        rom ({lpm_width{1'b0}}, address, inclock, outclock, 1'b0, word);
endmodule

module scfifo #(parameter lpm_width = 1, lpm_widthu = 1, lpm_numwords = 2, lpm_showahead = "OFF", almost_full_value = 0, almost_empty_value = 0) (
    input [lpm_width-1:0] data, input clock, wrreq, rdreq, aclr, sclr,
    output [lpm_width-1:0] q, output [lpm_widthu-1:0] usedw, output full, empty, almost_full, almost_empty
);
    wire [31:0] used;
    assign usedw = used, almost_full = used >= almost_full_value, almost_empty = used < almost_empty_value;
    v2rs_fifo #(lpm_width, lpm_numwords, lpm_showahead == "ON") fifo (clock, wrreq, clock, rdreq, aclr, sclr, data, q, used, empty, full);
endmodule

module dcfifo #(parameter lpm_width = 1, lpm_widthu = 1, lpm_numwords = 2, lpm_showahead = "OFF") (
    input [lpm_width-1:0] data, input rdclk, wrclk, aclr, rdreq, wrreq,
    output rdfull, wrfull, rdempty, wrempty, output [lpm_widthu-1:0] rdusedw, wrusedw, output [lpm_width-1:0] q
);
    wire [31:0] used;
    assign rdusedw = used, wrusedw = used, rdfull = wrfull, wrempty = rdempty;
    v2rs_fifo #(lpm_width, lpm_numwords, lpm_showahead == "ON") fifo (wrclk, wrreq, rdclk, rdreq, aclr, 1'b0, data, q, used, rdempty, wrfull);
endmodule

module lpm_mult #(parameter lpm_widtha = 1, lpm_widthb = 1, lpm_widthp = 2, lpm_pipeline = 0, lpm_representation = "UNSIGNED") (
    input [lpm_widtha-1:0] dataa, input [lpm_widthb-1:0] datab, input clock, clken, aclr, sclr, output [lpm_widthp-1:0] result
);
    localparam SIGNED = lpm_representation == "SIGNED", FULL = lpm_widtha + lpm_widthb;
    wire signed [FULL:0] product = $signed({SIGNED && dataa[lpm_widtha-1], dataa}) * $signed({SIGNED && datab[lpm_widthb-1], datab});
    // A narrow result keeps the top bits.
    wire [lpm_widthp-1:0] kept = product >>> (FULL > lpm_widthp ? FULL - lpm_widthp : 0);
    v2rs_pipeline #(lpm_widthp, lpm_pipeline) pipeline (clock, clken, sclr, aclr, kept, result);
endmodule

module lpm_divide #(
    parameter lpm_widthn = 1, lpm_widthd = 1, lpm_pipeline = 0, lpm_hint = "LPM_REMAINDERPOSITIVE=TRUE",
    parameter lpm_nrepresentation = "UNSIGNED", lpm_drepresentation = "UNSIGNED"
) (input [lpm_widthn-1:0] numer, input [lpm_widthd-1:0] denom, input clock, clken, aclr, output [lpm_widthn-1:0] quotient, output [lpm_widthd-1:0] remain);
    localparam WIDE = lpm_widthn + lpm_widthd;
    localparam [39:0] HINT_END = lpm_hint;
    wire signed [WIDE:0] n = $signed({lpm_nrepresentation == "SIGNED" && numer[lpm_widthn-1], numer});
    wire signed [WIDE:0] d = $signed({lpm_drepresentation == "SIGNED" && denom[lpm_widthd-1], denom});
    wire signed [WIDE:0] step = HINT_END == "FALSE" || n % d >= 0 ? 0 : d < 0 ? -1 : 1, q = n / d - step, r = n % d + step * d;
    v2rs_pipeline #(WIDE, lpm_pipeline) pipeline (clock, clken, 1'b0, aclr, {q[lpm_widthn-1:0], r[lpm_widthd-1:0]}, {quotient, remain});
endmodule

module altshift_taps #(parameter width = 1, number_of_taps = 1, tap_distance = 3) (
    input clock, clken, aclr, input [width-1:0] shiftin, output [width-1:0] shiftout, output reg [width*number_of_taps-1:0] taps = 0
);
    // Each tap is a ring of all but one of its stages, then the output register.
    reg [width*number_of_taps-1:0] ring [0:tap_distance-2];
    reg [31:0] at = 0;
    reg filled = 0;
    assign shiftout = taps[width*number_of_taps-1 -: width];
    always @(posedge clock) if (clken) ring[at] <= {taps, shiftin};
    always @(posedge clock or posedge aclr)
        if (aclr) {taps, at, filled} <= 0;
        else if (clken) begin
            taps <= filled ? ring[at] : 0;
            at <= at == tap_distance - 2 ? 0 : at + 1;
            filled <= filled || at == tap_distance - 2;
        end
endmodule

module altera_std_synchronizer #(parameter depth = 3) (input clk, reset_n, din, output dout);
    reg [depth-1:0] stages = 0;
    always @(posedge clk or negedge reset_n) if (!reset_n) stages <= 0; else stages <= {stages, din};
    assign dout = stages[depth-1];
endmodule
