// Long lists of constants, which become tables: dense, with holes, sparse, and as the contents of a memory.
module tb;
  reg [31:0] key, sum = 0;
  reg [11:0] dense, holes, sparse;
  reg flag;
  reg [7:0] memory [0:255];
  integer i;
  always @* case (key[5:0])
    0: dense = 0; 1: dense = 1; 2: dense = 4; 3: dense = 9; 4: dense = 16; 5: dense = 25;
    6: dense = 36; 7: dense = 49; 8: dense = 64; 9: dense = 81; 10: dense = 100; 11: dense = 121;
    12: dense = 144; 13: dense = 169; 14: dense = 196; 15: dense = 225; 16: dense = 256; 17: dense = 289;
    18: dense = 324; 19: dense = 361; 20: dense = 400; 21: dense = 441; 22: dense = 484; 23: dense = 529;
    24: dense = 576; 25: dense = 625; 26: dense = 676; 27: dense = 729; 28: dense = 784; 29: dense = 841;
    30: dense = 900; 31: dense = 961; 32: dense = 1024; 33: dense = 1089; 34: dense = 1156; 35: dense = 1225;
    36: dense = 1296; 37: dense = 1369; 38: dense = 1444; 39: dense = 1521; 40: dense = 1600; 41: dense = 1681;
    42: dense = 1764; 43: dense = 1849; 44: dense = 1936; 45: dense = 2025; 46: dense = 2116; 47: dense = 2209;
    48: dense = 2304; 49: dense = 2401; 50: dense = 2500; 51: dense = 2601;
    default: dense = 1;
  endcase
  always @* case (key[7:0])
    0: {flag, holes} = 0; 3: {flag, holes} = 157; 6: {flag, holes} = 314; 9: {flag, holes} = 471;
    12: {flag, holes} = 628; 15: {flag, holes} = 785; 18: {flag, holes} = 942; 21: {flag, holes} = 1099;
    24: {flag, holes} = 1256; 27: {flag, holes} = 1413; 30: {flag, holes} = 1570; 33: {flag, holes} = 1727;
    36: {flag, holes} = 1884; 39: {flag, holes} = 2041; 42: {flag, holes} = 2198; 45: {flag, holes} = 2355;
    48: {flag, holes} = 2512; 51: {flag, holes} = 2669; 54: {flag, holes} = 2826; 57: {flag, holes} = 2983;
    60: {flag, holes} = 3140; 63: {flag, holes} = 3297; 66: {flag, holes} = 3454; 69: {flag, holes} = 3611;
    72: {flag, holes} = 3768; 75: {flag, holes} = 3925; 78: {flag, holes} = 4082; 81: {flag, holes} = 4239;
    84: {flag, holes} = 4396; 87: {flag, holes} = 4553; 90: {flag, holes} = 4710; 93: {flag, holes} = 4867;
    96: {flag, holes} = 5024; 99: {flag, holes} = 5181; 102: {flag, holes} = 5338; 105: {flag, holes} = 5495;
    108: {flag, holes} = 5652; 111: {flag, holes} = 5809; 114: {flag, holes} = 5966; 117: {flag, holes} = 6123;
    120: {flag, holes} = 6280; 123: {flag, holes} = 6437; 126: {flag, holes} = 6594; 129: {flag, holes} = 6751;
    132: {flag, holes} = 6908; 135: {flag, holes} = 7065; 138: {flag, holes} = 7222; 141: {flag, holes} = 7379;
    144: {flag, holes} = 7536; 147: {flag, holes} = 7693; 3: {flag, holes} = 0;
    default: {flag, holes} = key;
  endcase
  always @* case (key)
    0: sparse = 1; 1000: sparse = 2; 4000: sparse = 3; 9000: sparse = 4; 16000: sparse = 5;
    25000: sparse = 6; 36000: sparse = 7; 49000: sparse = 8; 64000: sparse = 9; 81000: sparse = 10;
    100000: sparse = 11; 121000: sparse = 12; 144000: sparse = 13; 169000: sparse = 14; 196000: sparse = 15;
    225000: sparse = 16; 256000: sparse = 17; 289000: sparse = 18; 324000: sparse = 19; 361000: sparse = 20;
    400000: sparse = 21; 441000: sparse = 22; 484000: sparse = 23; 529000: sparse = 24; 576000: sparse = 25;
    625000: sparse = 26; 676000: sparse = 27; 729000: sparse = 28; 784000: sparse = 29; 841000: sparse = 30;
    900000: sparse = 31; 961000: sparse = 32; 1024000: sparse = 33; 1089000: sparse = 34; 1156000: sparse = 35;
    1225000: sparse = 36; 1296000: sparse = 37; 1369000: sparse = 38; 1444000: sparse = 39; 1521000: sparse = 40;
    1600000: sparse = 41; 1681000: sparse = 42; 1764000: sparse = 43; 1849000: sparse = 44; 1936000: sparse = 45;
    2025000: sparse = 46; 2116000: sparse = 47; 2209000: sparse = 48; 2304000: sparse = 49; 2401000: sparse = 50;
    default: sparse = 0;
  endcase
  initial begin
    for (i = 0; i < 256; i = i + 1) memory[i] = 0;
    memory[0] = 0; memory[7] = 1; memory[14] = 2; memory[21] = 3; memory[28] = 4; memory[35] = 5;
    memory[42] = 6; memory[49] = 7; memory[56] = 8; memory[63] = 9; memory[70] = 10; memory[77] = 11;
    memory[84] = 12; memory[91] = 13; memory[98] = 14; memory[105] = 15; memory[112] = 16; memory[119] = 17;
    memory[126] = 18; memory[133] = 19; memory[140] = 20; memory[147] = 21; memory[154] = 22; memory[161] = 23;
    memory[168] = 24; memory[175] = 25; memory[182] = 26; memory[189] = 27; memory[196] = 28; memory[3] = 29;
    memory[10] = 30; memory[17] = 31; memory[24] = 32; memory[31] = 33; memory[38] = 34; memory[45] = 35;
    memory[52] = 36; memory[59] = 37; memory[66] = 38; memory[73] = 39; memory[80] = 40; memory[87] = 41;
    memory[94] = 42; memory[101] = 43; memory[108] = 44; memory[115] = 45; memory[122] = 46; memory[129] = 47;
    memory[136] = 48; memory[143] = 49; memory[7] = 200;
    for (i = 1; i < 5200; i = i + 1) begin
      key = i < 200 ? i : (i - 200) * 500;
      #1 sum = sum * 3 + {flag, holes, sparse} + dense + memory[i % 256];
    end
    $display("%h", sum);
  end
endmodule
