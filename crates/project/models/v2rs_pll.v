// One output of a PLL, in a module whose time unit is 1 ps. Its frequency is the reference's times
// MULTIPLY / DIVIDE; with FIXED_PS, that period stands in for the reference's. DUTY is in thousandths.
// NOMINAL_HZ is the reference that the settings expect, from which the loader learns the board's clock.
module v2rs_pll #(
    parameter [63:0] MULTIPLY = 1, DIVIDE = 1, DUTY = 500, FIXED_PS = 0, NOMINAL_HZ = 0,
    parameter integer MILLIDEGREES = 0, SHIFT_PS = 0
) (input reference, reset, output reg out = 0, output reg locked = 0);
    localparam SPAN = 3, LOCK_EDGES = 32;
    wire [63:0] nominal_hz = NOMINAL_HZ;
    reg [63:0] first, span;
    reg signed [63:0] period, shift;
    integer edges;

    // Nothing here watches the reference after lock, so a clock that feeds only the PLL costs no time.
    always begin
        for (edges = 1; edges <= LOCK_EDGES && !reset; edges = edges + 1) begin
            @(posedge reference or posedge reset);
            if (edges == 1) first = $time;
            if (edges == 1 + SPAN && !reset) begin
                span = FIXED_PS ? SPAN * FIXED_PS : $time - first;
                period = span * DIVIDE / (SPAN * MULTIPLY);
                shift = (period * MILLIDEGREES / 360000 + SHIFT_PS) % period;
                if (shift < 0) shift = shift + period;
                if (shift != 0) #shift;
                out = 1;
                $v2rs_clock(out, span * DIVIDE * DUTY, span * DIVIDE * (1000 - DUTY), SPAN * MULTIPLY * 1000);
            end
        end
        if (!reset) locked <= 1;
        wait (reset);
        $v2rs_clock(out, 0, 0, 1);
        out = 0;
        locked <= 0;
        wait (!reset);
    end
endmodule
