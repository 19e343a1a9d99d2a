`default_nettype none

// Sends words through an encoder, damages them, and checks what the decoder makes of them.
//
//   source -> link_encoder -> error injector -> link_decoder -> checker -> pass, fail
//
// The cores come from
//   alternant generate examples/self-test/code.toml --message-only -o DIR
module self_test #(
  parameter N = 15,
  parameter K = 11,
  parameter RADIUS = 2,
  parameter SYMBOL_BITS = 4  // at most 8
) (
  input  wire clock,
  input  wire overload,  // asynchronous: put more errors in each word than the code corrects
  output wire pass,      // 255 words were right, and none was wrong
  output wire fail       // a word was wrong, or the words stopped; stays until reconfiguration
);

  localparam [7:0] SYMBOL_MASK = (1 << SYMBOL_BITS) - 1;

  // A shift register of period 2^23 - 1, eight steps at once.
  function [22:0] next(input [22:0] state);
    next = {state[14:0], state[22:15] ^ state[17:10]};
  endfunction

  // The FPGA's configuration gives this counter its first value.
  reg [7:0] startup = 8'd0;
  wire aresetn = startup[7];
  always @(posedge clock) if (!aresetn) startup <= startup + 8'd1;

  reg [1:0] overload_sync;
  always @(posedge clock) overload_sync <= {overload_sync[0], overload};

  // The source.
  reg [22:0] pattern;
  reg [7:0] source_position;
  wire source_ready;
  wire source_last = source_position == K - 1;
  always @(posedge clock)
    if (!aresetn) begin
      pattern <= 23'd1;
      source_position <= 8'd0;
    end else if (source_ready) begin
      pattern <= next(pattern);
      source_position <= source_last ? 8'd0 : source_position + 8'd1;
    end

  wire [7:0] coded;
  wire coded_valid, coded_ready, coded_last;
  link_encoder encoder (
    .aclk(clock),
    .aresetn(aresetn),
    .s_axis_tdata(pattern[7:0] & SYMBOL_MASK),
    .s_axis_tvalid(aresetn),
    .s_axis_tready(source_ready),
    .s_axis_tlast(source_last),
    .m_axis_tdata(coded),
    .m_axis_tvalid(coded_valid),
    .m_axis_tready(coded_ready),
    .m_axis_tlast(coded_last)
  );

  // The injector. Words have 0, 1 .. RADIUS errors in turn, in a burst that wraps around the word
  // and moves on after each round, so every position meets every count.
  reg [22:0] noise;
  reg [7:0] errors, burst_start, burst_offset;
  wire round_ends = errors == RADIUS;
  wire [7:0] next_start = !round_ends ? burst_start : burst_start == N - 1 ? 8'd0 : burst_start + 8'd1;
  wire [7:0] random = noise[7:0] & SYMBOL_MASK;
  wire hit = burst_offset < (overload_sync[1] ? RADIUS + 1 : errors);
  wire [7:0] error = !hit ? 8'd0 : random == 8'd0 ? 8'd1 : random;
  always @(posedge clock)
    if (!aresetn) begin
      noise <= 23'h5a5a5a;
      {errors, burst_start, burst_offset} <= 24'd0;
    end else if (coded_valid && coded_ready) begin
      noise <= next(noise);
      burst_offset <= burst_offset == N - 1 ? 8'd0 : burst_offset + 8'd1;
      if (coded_last) begin
        errors <= round_ends ? 8'd0 : errors + 8'd1;
        burst_start <= next_start;
        burst_offset <= next_start;
      end
    end

  wire [7:0] decoded;
  wire [15:0] status;
  wire decoded_valid, decoded_last;
  link_decoder decoder (
    .aclk(clock),
    .aresetn(aresetn),
    .s_axis_tdata(coded ^ error),
    .s_axis_tvalid(coded_valid),
    .s_axis_tready(coded_ready),
    .s_axis_tlast(coded_last),
    .m_axis_tdata(decoded),
    .m_axis_tvalid(decoded_valid),
    .m_axis_tready(1'b1),
    .m_axis_tlast(decoded_last),
    .m_axis_tuser(status)
  );

  // The checker makes the pattern and the counts again.
  reg [22:0] expected;
  reg [7:0] sink_position, expected_errors, good_words;
  reg [11:0] silence;
  reg failed;
  wire wrong = decoded != (expected[7:0] & SYMBOL_MASK)
      || decoded_last != (sink_position == K - 1)
      || (decoded_last && status != {7'd0, expected_errors, 1'b0});
  always @(posedge clock)
    if (!aresetn) begin
      expected <= 23'd1;
      {sink_position, expected_errors, good_words, silence, failed} <= 37'd0;
    end else begin
      silence <= decoded_valid ? 12'd0 : silence + 12'd1;
      if (&silence || (decoded_valid && wrong)) failed <= 1'b1;
      if (decoded_valid) begin
        expected <= next(expected);
        sink_position <= decoded_last ? 8'd0 : sink_position + 8'd1;
        if (decoded_last) begin
          expected_errors <= expected_errors == RADIUS ? 8'd0 : expected_errors + 8'd1;
          if (!(&good_words)) good_words <= good_words + 8'd1;
        end
      end
    end

  assign pass = aresetn && &good_words && !failed;
  assign fail = aresetn && failed;

endmodule

`default_nettype wire
