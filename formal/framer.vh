// Whatever comes in, each packet becomes one word of the full length: its own beats as far as they
// fit, then zeros. The word is marked exactly if the packet had another length.
`include "common.vh"
`include "lfsr.vh"

localparam [511:0] STATES = lfsr_states($bits(beat_q), 0);

wire [7:0] position;
wire buffer_full, claimed;
claim_rules rules (aclk, aresetn, started, claim, word_end, filling, position, buffer_full, claimed);

wire accepted = in_valid && ready;
reg [7:0] received;  // beats of this packet so far, up to a word
wire fits = accepted && received < `BEATS;
reg [$bits(symbols)-1:0] expected;
reg exact;
always @(posedge aclk) begin
  if (!aresetn || (accepted && in_last)) received <= 0;
  else if (fits) received <= received + 1;
  expected <= accepted ? in_symbols : 0;
  exact <= accepted && in_last && received == `BEATS - 1;
end

reg awake;  // the last edge was not one of a reset
always @(posedge aclk) awake <= aresetn;

wire owes_zeros = received == 0 && position != 0;
always @* if (started) begin
  assert (ready == (awake && !owes_zeros && !buffer_full));
  assert (claim == (fits || (owes_zeros && !buffer_full)));
  if (fits) assert (position == received);
  assert (valid == claimed);
  if (valid) assert (symbols == expected && last == word_end);
  if (valid && last) assert (tag_malformed == !exact);

  // What makes this inductive.
  assert (position < `BEATS && received <= `BEATS);
  if (received != 0) assert (position == wrap(received, 0, `BEATS));
  assert (padding_q == owes_zeros && dropping_q == (received == `BEATS));
  assert (beat_q == STATES[{position[5:0], 3'b0}+:8] && final_beat_q == (position == `BEATS - 1));
end
