// The two global nets that Lattice's models read, both active low. The set/reset is never active. The
// power-up reset ends before the first clock edge; its rise is what sets those models going.
module NAME_tb_gsr;
  wire GSRNET = 1'b1;
endmodule

module NAME_tb_pur;
  reg PURNET = 1'b0;
  initial #1 PURNET = 1'b1;
endmodule
