// The storage behind every synchronous memory: one or two ports over an array of the narrowest word.
module v2rs_ram #(
    parameter PORTS = 1, UNIT = 1, UNITS = 1, FILE = "", FILE_WORDS = 0, parameter [UNIT-1:0] FILL = 0,
    parameter ADDRESS_A = 1, WRITE_A = UNIT, READ_A = UNIT, LANES_A = 1, MODE_A = "WRITE_FIRST",
    parameter ADDRESS_B = 1, WRITE_B = UNIT, READ_B = UNIT, LANES_B = 1, MODE_B = "WRITE_FIRST",
    parameter [READ_A-1:0] RESET_A = 0, parameter [READ_B-1:0] RESET_B = 0, parameter FILE_WIDTH = WRITE_A
) (
    input clka, reada, rsta, input [LANES_A-1:0] wea, input [ADDRESS_A-1:0] addra,
    input [WRITE_A-1:0] dina, output [READ_A-1:0] douta,
    input clkb, readb, rstb, input [LANES_B-1:0] web, input [ADDRESS_B-1:0] addrb,
    input [WRITE_B-1:0] dinb, output [READ_B-1:0] doutb
);
    reg [UNIT-1:0] words [0:UNITS-1];
    genvar p, u;

    // A word of the file may fill several units, and the file may cover only the start of the memory.
    localparam RATIO = FILE_WIDTH / UNIT;
    if (FILL != 0 || (FILE != "" && (RATIO > 1 || FILE_WORDS != 0))) begin : load
        localparam LENGTH = FILE_WORDS != 0 ? FILE_WORDS : UNITS / RATIO;
        reg [FILE_WIDTH-1:0] image [0:LENGTH-1];
        integer i;
        initial begin
            if (FILE != "") $v2rs_readmem(FILE, image);
            for (i = 0; i < UNITS; i = i + 1)
                words[i] = FILE != "" && i < LENGTH * RATIO ? image[i / RATIO] >> i % RATIO * UNIT : FILL;
        end
    end else if (FILE != "") begin : load
        initial $v2rs_readmem(FILE, words);
    end

    for (p = 0; p < PORTS; p = p + 1) begin : port
        localparam WRITE = p ? WRITE_B : WRITE_A, READ = p ? READ_B : READ_A, LANES = p ? LANES_B : LANES_A;
        localparam MODE = p ? MODE_B : MODE_A, RESET = p ? RESET_B : RESET_A;
        localparam LANE = WRITE / LANES, PIECE = LANE < UNIT ? LANE : UNIT, STEP = WRITE < READ ? WRITE : READ;
        wire clk;
        wire read = p ? readb : reada, rst = p ? rstb : rsta;
        wire [LANES-1:0] we = p ? web : wea;
        wire [WRITE-1:0] din = p ? dinb : dina;
        // The wider of a port's two accesses ignores the low bits of the address.
        wire [31:0] address = p ? addrb : addra;
        wire [31:0] to = address / (WRITE / STEP) * (WRITE / UNIT), from = address / (READ / STEP) * (READ / UNIT);
        reg [READ-1:0] dout = RESET;
        if (p) assign clk = clkb, doutb = dout; else assign clk = clka, douta = dout;

        for (u = 0; u < WRITE; u = u + PIECE) begin : write
            always @(posedge clk) if (we[u / LANE]) words[to + u / UNIT][u % UNIT +: PIECE] <= din[u +: PIECE];
        end
        for (u = 0; u < READ; u = u + PIECE) begin : fetch
            // Where this piece lies in the word being written, if it does.
            wire [31:0] at = READ == WRITE ? u : (from - to) * UNIT + u;
            always @(posedge clk)
                if (rst) dout[u +: PIECE] <= RESET >> u;
                else if (read && !(MODE == "NO_CHANGE" && we))
                    dout[u +: PIECE] <= MODE == "WRITE_FIRST" && at < WRITE && we[at / LANE]
                        ? din[at +: PIECE] : words[from + u / UNIT][u % UNIT +: PIECE];
        end
    end
endmodule
