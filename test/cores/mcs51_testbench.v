// Runs code.hex on the 8051 core, with xdata.hex as external memory, until it reaches `sjmp .`. Prints the outputs of
// each cycle, the first of them in reset. Writes the state before each instruction to states.txt, and external memory
// to memory.hex. A 0 in +pins=HEX pulls a pin low; P0 is the lowest byte.
module testbench;
  reg clk = 0, rst = 0;
  reg [7:0] code[0:65535], xdata[0:65535];
  reg [31:0] pins;

  wire [15:0] code_addr, xdata_addr;
  wire [7:0] xdata_wdata, p0, p1, p2, p3;
  wire xdata_read, xdata_write;

  mcs51_core core (
      .clk        (clk),
      .rst        (rst),
      .code_addr  (code_addr),
      .code_rdata (code[code_addr]),
      .xdata_addr (xdata_addr),
      .xdata_read (xdata_read),
      .xdata_write(xdata_write),
      .xdata_wdata(xdata_wdata),
      .xdata_rdata(xdata_read ? xdata[xdata_addr] : 8'bx),
      .p0_in      (p0 & pins[7:0]),
      .p1_in      (p1 & pins[15:8]),
      .p2_in      (p2 & pins[23:16]),
      .p3_in      (p3 & pins[31:24]),
      .p0_out     (p0),
      .p1_out     (p1),
      .p2_out     (p2),
      .p3_out     (p3)
  );

  always @(posedge clk) if (xdata_write) xdata[xdata_addr] <= xdata_wdata;

  wire [1023:0] ram;
  genvar i;
  for (i = 0; i < 128; i = i + 1) assign ram[1023-8*i-:8] = core.ram.bytes[i];

  integer states;
  initial begin
    $readmemh("code.hex", code);
    $readmemh("xdata.hex", xdata);
    if (!$value$plusargs("pins=%h", pins)) pins = ~0;
    states = $fopen("states.txt");
    #1 rst = 1;
    repeat (200000) begin
      #1 $display("%b%b%b%b%b%b", code_addr, xdata_addr, xdata_read, xdata_write, xdata_wdata, {p0, p1, p2, p3});
      if (!rst && core.sequencer.fetching) begin
        $fdisplay(states, "%h %h %h %h %h %h %h %h", code_addr, core.acc, core.b, {core.registers.psw, 1'b0},
                  core.registers.sp, core.dptr, {p0, p1, p2, p3}, ram);
        if ({code[code_addr], code[code_addr+1]} === 16'h80fe) begin
          $writememh("memory.hex", xdata);
          $finish;
        end
      end
      clk = 1;
      #1 {clk, rst} = 0;
    end
    $fatal(1, "the program does not end");
  end
endmodule
