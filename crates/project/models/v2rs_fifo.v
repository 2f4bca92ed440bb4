// A first-in first-out queue. The flags follow a read or write at once, also across clocks.
module v2rs_fifo #(parameter WIDTH = 1, DEPTH = 1, SHOW_AHEAD = 0) (
    input write_clk, write, read_clk, read, clear, reset, input [WIDTH-1:0] d,
    output [WIDTH-1:0] q, output [31:0] used, output empty, full
);
    localparam BITS = $clog2(DEPTH + 1);
    reg [WIDTH-1:0] words [0:(1 << BITS) - 1], last = 0;
    reg [BITS-1:0] head = 0, tail = 0;
    wire [BITS-1:0] count = tail - head;
    assign used = count, empty = count == 0, full = count == DEPTH, q = SHOW_AHEAD && !empty ? words[head] : last;

    always @(posedge write_clk) if (write && !full) words[tail] <= d;
    always @(posedge write_clk or posedge clear)
        if (clear) tail <= 0; else if (reset) tail <= 0; else if (write && !full) tail <= tail + 1;
    always @(posedge read_clk or posedge clear)
        if (clear) {head, last} <= 0;
        else if (reset) {head, last} <= 0;
        else if (read && !empty) begin head <= head + 1; last <= words[head]; end
endmodule
