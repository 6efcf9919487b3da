// A shipped core on a sparse memory: the outside judge of closed-loop fault simulation. It looks only at the core's
// ports, and shares nothing with the engine. Define MIPS or MCS51.
//
//   +image=FILE    lines of `address byte` in hexadecimal, loaded into the code space
//   +timeout=N     cycles after which the run is a hang
//   +halt=HEX      the jump to itself at which the program must end; without it, any
//   +traps=N       entries to the trap vector that are expected; without it, any number
//
// It prints `@ end|hang|trap CYCLES HALT TRAPS`, then `= address byte` for each byte of data memory that was written.
module board;
  localparam int LAPS = 3;  // returns to a jump to itself that prove it is executed
  localparam int TAIL = 8;  // quiet cycles that empty the pipeline
  localparam int PREFETCH = 64;

  typedef bit [31:0] address_t;
  bit [7:0] image[address_t], written[address_t];
  bit clk = 0, rst = 0;

  function automatic bit [7:0] loaded(address_t at);
    return image.exists(at) != 0 ? image[at] : 8'h00;
  endfunction

  // What the core asks for, in bytes
  address_t fetch, address;
  bit reads;
  bit [3:0] strobes;
  bit [31:0] store;
  // and what it gets
  bit [31:0] instruction = 0, load = 0;

`ifdef MIPS
  localparam bit HAS_TRAPS = 1;
  localparam address_t TRAP_VECTOR = 'h80;

  assign {fetch[1:0], address[1:0]} = 0;
  mips_core core (
      .clk, .rst, .imem_addr(fetch[31:2]), .imem_rdata(instruction), .dmem_addr(address[31:2]), .dmem_read(reads),
      .dmem_write(strobes), .dmem_wdata(store), .dmem_rdata(load)
  );

  function automatic bit [7:0] byte_at(address_t at);
    return written.exists(at) != 0 ? written[at] : loaded(at);
  endfunction
  function automatic bit [31:0] data_at(address_t at);
    return {byte_at(at + 3), byte_at(at + 2), byte_at(at + 1), byte_at(at)};
  endfunction
  function automatic bit [31:0] code_at(address_t at);
    return data_at(at);
  endfunction
  // b, bgez $0 and j
  function automatic bit jumps_to_itself(address_t at);
    return code_at(at) == 'h1000_ffff || code_at(at) == 'h0401_ffff || code_at(at) == {6'd2, at[27:2]};
  endfunction
`elsif MCS51
  localparam bit HAS_TRAPS = 0;
  localparam address_t TRAP_VECTOR = 0;

  wire [7:0] p0, p1, p2, p3;
  assign {fetch[31:16], address[31:16], strobes[3:1], store[31:8]} = 0;
  mcs51_core core (
      .clk, .rst, .code_addr(fetch[15:0]), .code_rdata(instruction[7:0]), .xdata_addr(address[15:0]),
      .xdata_read(reads), .xdata_write(strobes[0]), .xdata_wdata(store[7:0]), .xdata_rdata(load[7:0]),
      .p0_in(p0), .p1_in(p1), .p2_in(p2), .p3_in(p3), .p0_out(p0), .p1_out(p1), .p2_out(p2), .p3_out(p3)
  );

  function automatic bit [31:0] data_at(address_t at);
    return written.exists(at) != 0 ? 32'(written[at]) : 0;
  endfunction
  function automatic bit [31:0] code_at(address_t at);
    return 32'(loaded(at));
  endfunction
  // sjmp, ajmp and ljmp
  function automatic bit jumps_to_itself(address_t at);
    bit [23:0] code = {loaded(at), loaded(at + 1), loaded(at + 2)};
    return code[23:8] == 'h80fe || code[23:8] == {at[10:8], 5'd1, at[7:0]} || code == {8'h02, at[15:0]};
  endfunction
`endif

  int cycle = 0, timeout, expected_traps, traps = 0, laps = 0, busy = 0;
  address_t wanted, halt = 0, previous = 0;
  bit any_halt;

  task automatic finish(string how);
    $display("@ %s %0d %0d %0d", how, cycle, halt, traps);
    foreach (written[at]) $display("= %h %h", at, written[at]);
    $finish;
  endtask

  task automatic follow_fetch;
    // Code that runs on across the vector has not trapped.
    if (HAS_TRAPS && fetch == TRAP_VECTOR && previous != fetch && previous + 4 != fetch) traps++;
    if (fetch < previous) begin
      if (laps > 0 && fetch == halt) laps++;
      else if (any_halt ? jumps_to_itself(fetch) : fetch == wanted) {halt, laps, busy} = {fetch, 32'd1, cycle};
      else laps = 0;
    end else if (fetch - halt > PREFETCH) laps = 0;
    previous = fetch;
  endtask

  task automatic write_memory;
    bit [31:0] old = data_at(address);
    for (int lane = 0; lane < 4; lane++) if (strobes[lane]) written[address+lane] = store[8*lane+:8];
    if (data_at(address) != old) busy = cycle;
  endtask

  task automatic load_image;
    string path;
    int file;
    address_t at;
    bit [7:0] value;
    if (!$value$plusargs("image=%s", path)) $fatal(1, "+image is missing");
    file = $fopen(path, "r");
    while ($fscanf(file, "%h %h\n", at, value) == 2) image[at] = value;
  endtask

  initial begin
    load_image();
    if (!$value$plusargs("timeout=%d", timeout)) $fatal(1, "+timeout is missing");
    if (!$value$plusargs("traps=%d", expected_traps)) expected_traps = 'h7fff_ffff;
    any_halt = !$value$plusargs("halt=%h", wanted);
    // An edge at time 0 would go unseen.
    #1 rst = 1;
    forever begin
      #1 instruction = code_at(fetch);
      // Read data stays on the bus until the next read.
      if (reads && strobes == 0) load = data_at(address);
      #1;
      if (!rst) begin
        follow_fetch();
        if (strobes != 0) write_memory();
      end
      clk = 1;
      #1 {clk, rst} = 0;
      cycle++;
      if (traps > expected_traps || laps >= LAPS && cycle > busy + TAIL) break;
      // A run that reaches the halt before the time-out is followed until it is sure to stay.
      if (cycle >= (laps > 0 && busy + TAIL < timeout ? 2 * timeout : timeout)) break;
    end
    finish(traps > expected_traps ? "trap" : laps >= LAPS && cycle > busy + TAIL ? "end" : "hang");
  end
endmodule
