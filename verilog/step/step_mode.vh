// The STEP lab's video mode. Define one of these names to choose it, and give clk_in its frequency.
//
//     VGA_640X480_60HZ    25.175 MHz
//     VGA_640X480_85HZ    36 MHz
//     VGA_1024X768_60HZ   65 MHz
//     none: 800x600 at 60 Hz, 40 MHz

`ifdef VGA_640X480_60HZ
localparam H_VISIBLE = 640, H_FRONT = 16, H_SYNC = 96, H_BACK = 48;
localparam V_VISIBLE = 480, V_FRONT = 10, V_SYNC = 2, V_BACK = 33;
localparam SYNC_LEVEL = 1'b0;
`elsif VGA_640X480_85HZ
localparam H_VISIBLE = 640, H_FRONT = 56, H_SYNC = 56, H_BACK = 80;
localparam V_VISIBLE = 480, V_FRONT = 1, V_SYNC = 3, V_BACK = 25;
localparam SYNC_LEVEL = 1'b0;
`elsif VGA_1024X768_60HZ
localparam H_VISIBLE = 1024, H_FRONT = 24, H_SYNC = 136, H_BACK = 160;
localparam V_VISIBLE = 768, V_FRONT = 3, V_SYNC = 6, V_BACK = 29;
localparam SYNC_LEVEL = 1'b0;
`else
localparam H_VISIBLE = 800, H_FRONT = 40, H_SYNC = 128, H_BACK = 88;
localparam V_VISIBLE = 600, V_FRONT = 1, V_SYNC = 4, V_BACK = 23;
localparam SYNC_LEVEL = 1'b1;
`endif
