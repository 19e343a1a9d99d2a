`default_nettype none

// The self-test on an iCEBreaker. Its button and LEDs are active low.
module icebreaker (
  input  wire clock,
  input  wire button_n,
  output wire led_pass_n,
  output wire led_fail_n
);

  wire pass, fail;
  self_test test (.clock(clock), .overload(!button_n), .pass(pass), .fail(fail));
  assign led_pass_n = !pass;
  assign led_fail_n = !fail;

endmodule

`default_nettype wire
