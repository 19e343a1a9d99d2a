`default_nettype none

// Runs both boards, and prints their LEDs before, while and after the button is pressed.
module boards_tb;

  reg clock = 1'b0, pressed = 1'b0;
  wire pass, fail, pass_n, fail_n;
  always #5 clock = !clock;

  ulx3s ecp5 (.clock(clock), .button(pressed), .led_pass(pass), .led_fail(fail));
  icebreaker ice40 (.clock(clock), .button_n(!pressed), .led_pass_n(pass_n), .led_fail_n(fail_n));

  task show(input [8*8-1:0] moment, input integer clocks);
    begin
      repeat (clocks) @(negedge clock);
      $display("%0s: pass %b%b, fail %b%b", moment, pass, !pass_n, fail, !fail_n);
    end
  endtask

  initial begin
    show("start", 10);
    show("running", 4500);
    pressed = 1'b1;
    show("pressed", 200);
    pressed = 1'b0;
    show("released", 200);
    $finish;
  end

endmodule

`default_nettype wire
