// A model of the ECP5's block RAM, for simulation and lint. Synthesis must not read this file: it
// has the primitive itself. Written for Alternant; it is not Lattice's model.
//
// It has every width, the initial values, and both settings of REGMODE. Port A reads or writes, and
// port B reads. CE lets a port take its address at a clock edge, and the word follows that edge.
// With "OUTREG" the word then passes a register, which OCE alone enables. A read of bits that are
// being written gives X; for that the two clocks are taken to be one.
//
// It stops the simulation at what it lacks: resets, chip selects and writes on B. It has only the
// parameters of Lattice's DP16KD, and stops at what Yosys alone takes, such as GSR = "AUTO" or a number
// in INITVAL.

`default_nettype none

module DP16KD #(
  parameter integer DATA_WIDTH_A = 18, DATA_WIDTH_B = 18,
  parameter [127:0] REGMODE_A = "NOREG",
  parameter [127:0] REGMODE_B = "NOREG",
  parameter [127:0] WRITEMODE_A = "NORMAL",
  parameter [127:0] WRITEMODE_B = "NORMAL",
  parameter [127:0] CSDECODE_A = "0b000", CSDECODE_B = "0b000",
  parameter [127:0] RESETMODE = "SYNC",
  parameter [127:0] ASYNC_RESET_RELEASE = "SYNC",
  parameter [127:0] GSR = "ENABLED",
  parameter [127:0] INIT_DATA = "STATIC",
  // Each that is given is a string of "0x" and 80 digits.
  parameter [655:0] INITVAL_00 = 656'h0,
  parameter [655:0] INITVAL_01 = 656'h0,
  parameter [655:0] INITVAL_02 = 656'h0,
  parameter [655:0] INITVAL_03 = 656'h0,
  parameter [655:0] INITVAL_04 = 656'h0,
  parameter [655:0] INITVAL_05 = 656'h0,
  parameter [655:0] INITVAL_06 = 656'h0,
  parameter [655:0] INITVAL_07 = 656'h0,
  parameter [655:0] INITVAL_08 = 656'h0,
  parameter [655:0] INITVAL_09 = 656'h0,
  parameter [655:0] INITVAL_0A = 656'h0,
  parameter [655:0] INITVAL_0B = 656'h0,
  parameter [655:0] INITVAL_0C = 656'h0,
  parameter [655:0] INITVAL_0D = 656'h0,
  parameter [655:0] INITVAL_0E = 656'h0,
  parameter [655:0] INITVAL_0F = 656'h0,
  parameter [655:0] INITVAL_10 = 656'h0,
  parameter [655:0] INITVAL_11 = 656'h0,
  parameter [655:0] INITVAL_12 = 656'h0,
  parameter [655:0] INITVAL_13 = 656'h0,
  parameter [655:0] INITVAL_14 = 656'h0,
  parameter [655:0] INITVAL_15 = 656'h0,
  parameter [655:0] INITVAL_16 = 656'h0,
  parameter [655:0] INITVAL_17 = 656'h0,
  parameter [655:0] INITVAL_18 = 656'h0,
  parameter [655:0] INITVAL_19 = 656'h0,
  parameter [655:0] INITVAL_1A = 656'h0,
  parameter [655:0] INITVAL_1B = 656'h0,
  parameter [655:0] INITVAL_1C = 656'h0,
  parameter [655:0] INITVAL_1D = 656'h0,
  parameter [655:0] INITVAL_1E = 656'h0,
  parameter [655:0] INITVAL_1F = 656'h0,
  parameter [655:0] INITVAL_20 = 656'h0,
  parameter [655:0] INITVAL_21 = 656'h0,
  parameter [655:0] INITVAL_22 = 656'h0,
  parameter [655:0] INITVAL_23 = 656'h0,
  parameter [655:0] INITVAL_24 = 656'h0,
  parameter [655:0] INITVAL_25 = 656'h0,
  parameter [655:0] INITVAL_26 = 656'h0,
  parameter [655:0] INITVAL_27 = 656'h0,
  parameter [655:0] INITVAL_28 = 656'h0,
  parameter [655:0] INITVAL_29 = 656'h0,
  parameter [655:0] INITVAL_2A = 656'h0,
  parameter [655:0] INITVAL_2B = 656'h0,
  parameter [655:0] INITVAL_2C = 656'h0,
  parameter [655:0] INITVAL_2D = 656'h0,
  parameter [655:0] INITVAL_2E = 656'h0,
  parameter [655:0] INITVAL_2F = 656'h0,
  parameter [655:0] INITVAL_30 = 656'h0,
  parameter [655:0] INITVAL_31 = 656'h0,
  parameter [655:0] INITVAL_32 = 656'h0,
  parameter [655:0] INITVAL_33 = 656'h0,
  parameter [655:0] INITVAL_34 = 656'h0,
  parameter [655:0] INITVAL_35 = 656'h0,
  parameter [655:0] INITVAL_36 = 656'h0,
  parameter [655:0] INITVAL_37 = 656'h0,
  parameter [655:0] INITVAL_38 = 656'h0,
  parameter [655:0] INITVAL_39 = 656'h0,
  parameter [655:0] INITVAL_3A = 656'h0,
  parameter [655:0] INITVAL_3B = 656'h0,
  parameter [655:0] INITVAL_3C = 656'h0,
  parameter [655:0] INITVAL_3D = 656'h0,
  parameter [655:0] INITVAL_3E = 656'h0,
  parameter [655:0] INITVAL_3F = 656'h0
) (
  input  wire CLKA, CEA, OCEA, WEA, RSTA, CSA2, CSA1, CSA0,
  input  wire ADA13, ADA12, ADA11, ADA10, ADA9, ADA8, ADA7, ADA6, ADA5, ADA4, ADA3, ADA2, ADA1,
              ADA0,
  input  wire DIA17, DIA16, DIA15, DIA14, DIA13, DIA12, DIA11, DIA10, DIA9, DIA8, DIA7, DIA6, DIA5,
              DIA4, DIA3, DIA2, DIA1, DIA0,
  output wire DOA17, DOA16, DOA15, DOA14, DOA13, DOA12, DOA11, DOA10, DOA9, DOA8, DOA7, DOA6, DOA5,
              DOA4, DOA3, DOA2, DOA1, DOA0,
  input  wire CLKB, CEB, OCEB, WEB, RSTB, CSB2, CSB1, CSB0,
  input  wire ADB13, ADB12, ADB11, ADB10, ADB9, ADB8, ADB7, ADB6, ADB5, ADB4, ADB3, ADB2, ADB1,
              ADB0,
  input  wire DIB17, DIB16, DIB15, DIB14, DIB13, DIB12, DIB11, DIB10, DIB9, DIB8, DIB7, DIB6, DIB5,
              DIB4, DIB3, DIB2, DIB1, DIB0,
  output wire DOB17, DOB16, DOB15, DOB14, DOB13, DOB12, DOB11, DOB10, DOB9, DOB8, DOB7, DOB6, DOB5,
              DOB4, DOB3, DOB2, DOB1, DOB0
);

  wire [13:0] address_a = {ADA13, ADA12, ADA11, ADA10, ADA9, ADA8, ADA7, ADA6, ADA5, ADA4, ADA3,
    ADA2, ADA1, ADA0};
  wire [13:0] address_b = {ADB13, ADB12, ADB11, ADB10, ADB9, ADB8, ADB7, ADB6, ADB5, ADB4, ADB3,
    ADB2, ADB1, ADB0};
  wire [35:0] data = {DIB17, DIB16, DIB15, DIB14, DIB13, DIB12, DIB11, DIB10, DIB9, DIB8, DIB7,
    DIB6, DIB5, DIB4, DIB3, DIB2, DIB1, DIB0, DIA17, DIA16, DIA15, DIA14, DIA13, DIA12, DIA11,
    DIA10, DIA9, DIA8, DIA7, DIA6, DIA5, DIA4, DIA3, DIA2, DIA1, DIA0};

  task refuse(input [8*20-1:0] name);
    begin
      $display("FAIL: %m: Lattice's DP16KD does not take this %0s", name);
      $stop;
      $finish;
    end
  endtask

  function is_width(input integer width);
    is_width = width == 1 || width == 2 || width == 4 || width == 9 || width == 18 || width == 36;
  endfunction

  function is_write_mode(input [127:0] mode);
    is_write_mode = mode == "NORMAL" || mode == "WRITETHROUGH" || mode == "READBEFOREWRITE";
  endfunction

  initial begin
    if (!is_width(DATA_WIDTH_A)) refuse("DATA_WIDTH_A");
    if (!is_width(DATA_WIDTH_B)) refuse("DATA_WIDTH_B");
    if (REGMODE_A != "NOREG" && REGMODE_A != "OUTREG") refuse("REGMODE_A");
    if (REGMODE_B != "NOREG" && REGMODE_B != "OUTREG") refuse("REGMODE_B");
    if (!is_write_mode(WRITEMODE_A)) refuse("WRITEMODE_A");
    if (!is_write_mode(WRITEMODE_B)) refuse("WRITEMODE_B");
    if (RESETMODE != "SYNC" && RESETMODE != "ASYNC") refuse("RESETMODE");
    if (ASYNC_RESET_RELEASE != "SYNC" && ASYNC_RESET_RELEASE != "ASYNC")
      refuse("ASYNC_RESET_RELEASE");
    if (GSR != "ENABLED" && GSR != "DISABLED") refuse("GSR");
    if (INIT_DATA != "STATIC" && INIT_DATA != "DYNAMIC") refuse("INIT_DATA");
  end

  // A row is four bytes of 9 bits. The widths 1, 2 and 4 leave out the ninth bit of each.
  reg [35:0] rows [0:511];

  // An initial value is 8 rows, each as two halves of 18 bits that are padded to 20.
  // They are copied one by one, as Verilator 5.006 overruns a wide constant that starts with zeros.
  reg [655:0] values [0:63];
  reg [655:0] value;
  reg [319:0] bits;
  integer row, digit;
  initial begin
    values['h00] = INITVAL_00; values['h01] = INITVAL_01; values['h02] = INITVAL_02;
    values['h03] = INITVAL_03; values['h04] = INITVAL_04; values['h05] = INITVAL_05;
    values['h06] = INITVAL_06; values['h07] = INITVAL_07; values['h08] = INITVAL_08;
    values['h09] = INITVAL_09; values['h0A] = INITVAL_0A; values['h0B] = INITVAL_0B;
    values['h0C] = INITVAL_0C; values['h0D] = INITVAL_0D; values['h0E] = INITVAL_0E;
    values['h0F] = INITVAL_0F; values['h10] = INITVAL_10; values['h11] = INITVAL_11;
    values['h12] = INITVAL_12; values['h13] = INITVAL_13; values['h14] = INITVAL_14;
    values['h15] = INITVAL_15; values['h16] = INITVAL_16; values['h17] = INITVAL_17;
    values['h18] = INITVAL_18; values['h19] = INITVAL_19; values['h1A] = INITVAL_1A;
    values['h1B] = INITVAL_1B; values['h1C] = INITVAL_1C; values['h1D] = INITVAL_1D;
    values['h1E] = INITVAL_1E; values['h1F] = INITVAL_1F; values['h20] = INITVAL_20;
    values['h21] = INITVAL_21; values['h22] = INITVAL_22; values['h23] = INITVAL_23;
    values['h24] = INITVAL_24; values['h25] = INITVAL_25; values['h26] = INITVAL_26;
    values['h27] = INITVAL_27; values['h28] = INITVAL_28; values['h29] = INITVAL_29;
    values['h2A] = INITVAL_2A; values['h2B] = INITVAL_2B; values['h2C] = INITVAL_2C;
    values['h2D] = INITVAL_2D; values['h2E] = INITVAL_2E; values['h2F] = INITVAL_2F;
    values['h30] = INITVAL_30; values['h31] = INITVAL_31; values['h32] = INITVAL_32;
    values['h33] = INITVAL_33; values['h34] = INITVAL_34; values['h35] = INITVAL_35;
    values['h36] = INITVAL_36; values['h37] = INITVAL_37; values['h38] = INITVAL_38;
    values['h39] = INITVAL_39; values['h3A] = INITVAL_3A; values['h3B] = INITVAL_3B;
    values['h3C] = INITVAL_3C; values['h3D] = INITVAL_3D; values['h3E] = INITVAL_3E;
    values['h3F] = INITVAL_3F;
    for (row = 0; row < 512; row = row + 1) begin
      if (row % 8 == 0) begin
        value = values[row/8];
        if (|value && value[655:640] != "0x") refuse("INITVAL");
        for (digit = 0; digit < 80; digit = digit + 1)
          bits[4*digit +: 4] = value[8*digit +: 4] + (value[8*digit+6] ? 4'd9 : 4'd0);
      end
      rows[row] = {bits[40*(row%8)+20 +: 18], bits[40*(row%8) +: 18]};
    end
  end

  // Where a word starts in its row, by the five low address pins.
  function [5:0] offset(input integer width, input [4:0] low);
    case (width)
      36: offset = 6'd0;
      18: offset = low[4] ? 6'd18 : 6'd0;
      9: offset = 6'd9 * {4'd0, low[4:3]};
      4: offset = 6'd9 * {4'd0, low[4:3]} + {3'd0, low[2], 2'd0};
      2: offset = 6'd9 * {4'd0, low[4:3]} + {3'd0, low[2:1], 1'd0};
      default: offset = 6'd9 * {4'd0, low[4:3]} + {3'd0, low[2:0]};
    endcase
  endfunction

  localparam [35:0] WORD_A = ~(~36'd0 << DATA_WIDTH_A), WORD_B = ~(~36'd0 << DATA_WIDTH_B);
  wire [8:0] row_a = address_a[13:5], row_b = address_b[13:5];
  wire [5:0] offset_a = offset(DATA_WIDTH_A, address_a[4:0]);
  wire [5:0] offset_b = offset(DATA_WIDTH_B, address_b[4:0]);

  // At the widths 18 and 36, the lowest address pins enable the bytes of a write.
  wire [35:0] bytes = DATA_WIDTH_A < 18 ? ~36'd0 : {{9{ADA3}}, {9{ADA2}}, {9{ADA1}}, {9{ADA0}}};
  wire [35:0] written = (WORD_A & bytes) << offset_a;
  wire collision = CEA && WEA && row_a == row_b && |(written & (WORD_B << offset_b));

  reg [35:0] word_a, register_a;
  always @(posedge CLKA) begin
    if (CEA && WEA) begin
      rows[row_a] <= (rows[row_a] & ~written) | ((data << offset_a) & written);
      if (WRITEMODE_A != "NORMAL") word_a <= 36'bx;
    end else if (CEA) begin
      word_a <= (rows[row_a] >> offset_a) & WORD_A;
    end
    if (OCEA) register_a <= word_a;
  end

  reg [35:0] word_b, register_b;
  always @(posedge CLKB) begin
    if (CEB) word_b <= collision ? 36'bx : (rows[row_b] >> offset_b) & WORD_B;
    if (OCEB) register_b <= word_b;
  end

  // At the width 36, port B's word leaves on the pins of both ports.
  wire [35:0] out_b = REGMODE_B == "OUTREG" ? register_b : word_b;
  wire [35:0] out_a = REGMODE_A == "OUTREG" ? (DATA_WIDTH_B == 36 ? register_b : register_a)
                                            : (DATA_WIDTH_B == 36 ? word_b : word_a);
  assign {DOA17, DOA16, DOA15, DOA14, DOA13, DOA12, DOA11, DOA10, DOA9, DOA8, DOA7, DOA6, DOA5,
    DOA4, DOA3, DOA2, DOA1, DOA0} = out_a[17:0];
  assign {DOB17, DOB16, DOB15, DOB14, DOB13, DOB12, DOB11, DOB10, DOB9, DOB8, DOB7, DOB6, DOB5,
    DOB4, DOB3, DOB2, DOB1, DOB0} = DATA_WIDTH_B == 36 ? out_b[35:18] : out_b[17:0];

  wire lacking = RSTA || RSTB || (CEB && WEB) || |{CSA2, CSA1, CSA0, CSB2, CSB1, CSB0}
    || CSDECODE_A != "0b000" || CSDECODE_B != "0b000";
  always @(posedge CLKA or posedge CLKB)
    if (lacking) begin
      $display("FAIL: %m uses a feature of DP16KD that this model lacks");
      $stop;
    end

  // These bits have no pin.
  wire unused = ^out_a[35:18];

endmodule

`default_nettype wire
