// Encoder into decoder. From any state and one clock of reset, any message with any errors and
// erasures within the radius comes back, with the right count and on the promised clocks.
//
// N and K are those of the packet that is sent: a shortened word, or a frame of INTERLEAVE words.
module link (input wire aclk);
  localparam W = `SYMBOL_BITS, N = `N, K = `K, P = `LANES, I = `INTERLEAVE;
  localparam BEATS = (N + P - 1) / P, MESSAGE_BEATS = (K + P - 1) / P, BITS = (P * W + 7) / 8 * 8;
  localparam [N-1:0] IS_MESSAGE = `MESSAGE_MASK;
  // Clock 0 is the reset. In the next the inputs are not yet ready, and then a table is written.
  localparam START = 2 + `ENTRIES, DECODED = START + `ENCODER_LATENCY + `LATENCY;

  (* anyconst *) reg [K*W-1:0] message;
  (* anyconst *) reg [N*W-1:0] errors;
`ifdef ERASURES
  (* anyconst *) reg [N-1:0] erased;
`else
  wire [N-1:0] erased = 0;
`endif
  reg [7:0] weight, wrong, lost;
  integer word, i;
  always @* begin
    weight = 0;
    for (word = 0; word < I; word = word + 1) begin
      {wrong, lost} = 0;
      for (i = word; i < N; i = i + I) begin
        wrong = wrong + (errors[i*W+:W] != 0 && !erased[i]);
        lost = lost + erased[i];
      end
      assume (wrong <= `RADIUS && 2 * wrong + lost < `DISTANCE);
      weight = weight + wrong;
    end
  end

  reg [7:0] clock = 0, taken = 0, on_line = 0, given = 0;
  wire running = clock != 0, offer = clock >= START && taken < MESSAGE_BEATS;
  wire [BITS-1:0] coded, decoded;
  wire [P-1:0] coded_keep;
  wire [15+I:0] status;
  wire encoder_ready, coded_valid, coded_last, decoder_ready, valid, last;
  wire [P*W-1:0] beat = message >> taken * P * W, noise = errors >> on_line * P * W;
  wire [P-1:0] keep = {K{1'b1}} >> taken * P, marks = erased >> on_line * P;
  wire [7:0] address = clock - 2;

`ifdef RESET_HIGH
  `define RESET .areset(!running)
`else
  `define RESET .aresetn(running)
`endif
  dut_encoder encoder (
    .aclk(aclk), `RESET,
`ifdef VARIABLE_LENGTH
    .s_axis_tkeep(keep), .m_axis_tkeep(coded_keep),
`endif
`ifdef NUMBER
    .s_axis_tid(`NUMBER),
`endif
    .s_axis_tdata(beat), .s_axis_tlast(taken == MESSAGE_BEATS - 1),
    .s_axis_tvalid(offer), .s_axis_tready(encoder_ready),
    .m_axis_tdata(coded), .m_axis_tlast(coded_last),
    .m_axis_tvalid(coded_valid), .m_axis_tready(decoder_ready)
  );
  dut_decoder decoder (
    .aclk(aclk), `RESET,
`ifdef VARIABLE_LENGTH
    .s_axis_tkeep(coded_keep),
`endif
`ifdef NUMBER
    .s_axis_tid(`NUMBER),
`endif
`ifdef ERASURES
    .s_axis_tuser(marks),
`endif
`ifdef LOCATORS
    .table_write(address < `ENTRIES), .table_address(address),
    .table_locator(`LOCATORS >> address * `M), .table_multiplier(`MULTIPLIERS >> address * `M),
`endif
    .s_axis_tdata(coded ^ noise), .s_axis_tlast(coded_last),
    .s_axis_tvalid(coded_valid), .s_axis_tready(decoder_ready),
    .m_axis_tdata(decoded), .m_axis_tlast(last), .m_axis_tuser(status),
    .m_axis_tvalid(valid), .m_axis_tready(1'b1)
  );

  reg [BEATS*P*W-1:0] codeword;
  always @(posedge aclk) begin
    clock <= clock + 1;
    if (offer && encoder_ready) taken <= taken + 1;
    if (running && coded_valid && decoder_ready) begin
      codeword <= {coded[P*W-1:0], codeword} >> P * W;
      on_line <= on_line + 1;
    end
    if (running && valid) given <= given + 1;
  end

  reg [K*W-1:0] carried;
  integer position, count;
  always @* begin
    count = 0;
    for (position = 0; position < N; position = position + 1)
      if (IS_MESSAGE[position]) begin
        carried[count*W+:W] = codeword[position*W+:W];
        count = count + 1;
      end
  end

  wire [P*W-1:0] due = codeword >> given * P * W;
  always @* if (running) begin
`ifndef SHORTER
    assert (valid == (clock >= DECODED && clock < DECODED + BEATS));
`endif
    if (clock == 1) assert (!encoder_ready && !decoder_ready);
    if (clock == DECODED + BEATS) assert (given == BEATS && carried == message);
    if (valid) assert (decoded == due && last == (given == BEATS - 1));
    if (valid && last) assert (status[15:0] == {weight, 1'b0} && (I == 1 || status >> 16 == 0));
  end
endmodule
