// The encoder's output register is a queue of two beats, whatever its neighbours do.
`include "common.vh"

stream_rules #($bits(out_data)) out_rules (aclk, aresetn, out_valid, out_ready, out_data);

wire push = in_valid && in_ready, pop = out_valid && out_ready;
reg [1:0] held;
reg [$bits(in_data)-1:0] first, second;
reg promised;
always @(posedge aclk) begin
  held <= aresetn ? held + push - pop : 0;
  promised <= ready_next || !aresetn;
  if (pop) first <= second;
  if (push && held == pop) first <= in_data;
  if (push) second <= in_data;
end

always @* if (started) begin
  assert (held <= 2);
  assert (out_valid == (held != 0));
  assert (in_ready == (held != 2) && in_ready == promised);
  if (held != 0) assert (out_data == first);
  if (held == 2) assert (caught_q == second);
end
