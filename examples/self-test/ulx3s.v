`default_nettype none

// The self-test on a ULX3S. Its button and LEDs are active high.
module ulx3s (
  input  wire clock,
  input  wire button,
  output wire led_pass,
  output wire led_fail
);

  self_test test (.clock(clock), .overload(button), .pass(led_pass), .fail(led_fail));

endmodule

`default_nettype wire
