// A whole encoder, seen at its ports, under any input: the output keeps the stream rules, every word
// has the full length, and no word comes out that no packet accounts for.
`include "common.vh"

stream_rules #($bits(m_axis_tdata) + 1) out_rules (
  aclk, aresetn, m_axis_tvalid, m_axis_tready, {m_axis_tdata, m_axis_tlast}
);

wire accepted = s_axis_tvalid && s_axis_tready, given = m_axis_tvalid && m_axis_tready;
reg in_packet;
reg [3:0] words_inside;
reg [$clog2(`BEATS)-1:0] out_position;
always @(posedge aclk) begin
  if (accepted) in_packet <= !s_axis_tlast;
  words_inside <= words_inside + (accepted && !in_packet) - (given && m_axis_tlast);
  if (given) out_position <= m_axis_tlast ? 0 : out_position + 1;
  if (!aresetn) {in_packet, words_inside, out_position} <= 0;
end

always @* if (started) begin
  assert (words_inside != 15);
  if (m_axis_tvalid) assert (words_inside != 0 && m_axis_tlast == (out_position == `BEATS - 1));
end
