// Encoder into decoder, a symbol a clock. From any state and one clock of reset, any message with
// any errors within the radius comes back, on the promised clocks and with the right count.
module link (input wire aclk);
  localparam W = `SYMBOL_BITS, N = `N, K = `K;
  localparam [N-1:0] IS_MESSAGE = `MESSAGE_MASK;
  // Clock 0 is the reset.
  localparam SENT = 1 + `ENCODER_LATENCY, DECODED = SENT + `LATENCY;

  function automatic [7:0] symbol(input [N*W-1:0] word, input [7:0] index);
    symbol = (word >> index * W) & ((1 << W) - 1);
  endfunction

  (* anyconst *) reg [K*W-1:0] message;
  (* anyconst *) reg [N*W-1:0] errors;
  reg [7:0] weight;
  integer i;
  always @* begin
    weight = 0;
    for (i = 0; i < N; i = i + 1) weight = weight + (errors[i*W+:W] != 0);
    assume (weight <= `RADIUS);
  end

  reg [7:0] clock = 0, taken = 0, on_line = 0, returned = 0;
  wire aresetn = clock != 0;
  wire offer = aresetn && taken < K;
  wire [7:0] coded, decoded;
  wire [15:0] status;
  wire encoder_ready, coded_valid, coded_last, decoder_ready, valid, last;

  dut_encoder encoder (
    .aclk(aclk), .aresetn(aresetn),
    .s_axis_tdata(symbol(message, taken)), .s_axis_tlast(taken == K - 1),
    .s_axis_tvalid(offer), .s_axis_tready(encoder_ready),
    .m_axis_tdata(coded), .m_axis_tlast(coded_last),
    .m_axis_tvalid(coded_valid), .m_axis_tready(decoder_ready)
  );
  dut_decoder decoder (
    .aclk(aclk), .aresetn(aresetn),
    .s_axis_tdata(coded ^ symbol(errors, on_line)), .s_axis_tlast(coded_last),
    .s_axis_tvalid(coded_valid), .s_axis_tready(decoder_ready),
    .m_axis_tdata(decoded), .m_axis_tlast(last), .m_axis_tuser(status),
    .m_axis_tvalid(valid), .m_axis_tready(1'b1)
  );

  reg [N*W-1:0] codeword;
  wire [7:0] position = clock - DECODED;
  wire is_message = IS_MESSAGE >> position;
  always @(posedge aclk) begin
    clock <= clock + 1;
    if (offer && encoder_ready) taken <= taken + 1;
    if (aresetn && coded_valid && decoder_ready) begin
      codeword <= {coded[W-1:0], codeword[N*W-1:W]};
      on_line <= on_line + 1;
    end
    if (aresetn && valid && is_message) returned <= returned + 1;
  end

  always @* if (aresetn) begin
    assert (valid == (clock >= DECODED && position < N));
    if (valid) assert (decoded == symbol(codeword, position) && last == (position == N - 1));
    if (valid && is_message) assert (decoded == symbol(message, returned));
    if (valid && last) assert (status == {weight, 1'b0});
  end
endmodule
