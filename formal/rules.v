// The rules between two modules. The sender is proved to keep them, and the receiver may assume them.

`define RULE(condition) if (ASSUME) assume (condition); else assert (condition)

// AXI4-Stream: nothing is offered after a reset, and an offer stands unchanged until it is taken.
module stream_rules #(parameter WIDTH = 1) (
  input wire aclk, aresetn, valid, ready,
  input wire [WIDTH-1:0] payload
);
  reg was_reset = 1'b0, waited = 1'b0;
  reg [WIDTH-1:0] offered;
  always @(posedge aclk) begin
    was_reset <= !aresetn;
    waited <= aresetn && valid && !ready;
    offered <= payload;
  end
  always @* begin
    if (was_reset) assert (!valid);
    if (waited) assert (valid && payload == offered);
  end
endmodule

// Framer to buffer: no address is claimed in a full buffer, and every word has the same length.
module claim_rules #(parameter ASSUME = 0) (
  input wire aclk, aresetn, started, claim, word_end, filling,
  output reg [7:0] position,  // of the next beat to be claimed, in its word
  output reg full, claimed
);
  always @(posedge aclk) begin
    full <= aresetn && filling;
    claimed <= aresetn && claim;
    if (!aresetn) position <= 0;
    else if (claim) position <= position == `BEATS - 1 ? 0 : position + 1;
  end
  always @* if (started) begin
    `RULE(!(claim && full));
    if (claimed) begin `RULE(word_end == (position == 0)); end
  end
endmodule
