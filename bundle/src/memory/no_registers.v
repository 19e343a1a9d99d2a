// For Yosys's techmap: a wire in the place of each register, once their timing has been proved.
module \$_DFFE_PP_ (input C, E, D, output Q);
  assign Q = D;
endmodule
