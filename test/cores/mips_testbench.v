// Runs image.hex on the MIPS core until it loops on `b .`. Prints the outputs of each cycle, the first of them in reset,
// and writes memory.hex. The 64 kB of memory repeat over the address space.
module testbench;
  localparam [31:0] BRANCH_TO_SELF = 32'h1000_ffff;

  reg clk = 0, rst = 0;
  reg [31:0] memory[0:16383];

  wire [31:2] imem_addr, dmem_addr;
  wire [31:0] dmem_wdata;
  wire [3:0] dmem_write;
  wire dmem_read;
  wire [31:0] instruction = memory[imem_addr[15:2]];

  mips_core core (
      .clk       (clk),
      .rst       (rst),
      .imem_addr (imem_addr),
      .imem_rdata(instruction),
      .dmem_addr (dmem_addr),
      .dmem_read (dmem_read),
      .dmem_write(dmem_write),
      .dmem_wdata(dmem_wdata),
      .dmem_rdata(dmem_read ? memory[dmem_addr[15:2]] : 32'bx)
  );

  integer lane;
  always @(posedge clk)
    for (lane = 0; lane < 4; lane = lane + 1)
      if (dmem_write[lane]) memory[dmem_addr[15:2]][8*lane+:8] <= dmem_wdata[8*lane+:8];

  // A stall or a fetch past an exception can also meet the last instruction, but only a loop keeps returning to it.
  integer laps = 0;
  reg [31:2] previous, before_previous;
  always @(posedge clk) begin
    if (instruction === BRANCH_TO_SELF) laps <= imem_addr === before_previous && imem_addr !== previous ? laps + 1 : 0;
    {before_previous, previous} <= {previous, imem_addr};
  end

  initial begin
    $readmemh("image.hex", memory);
    #1 rst = 1;
    repeat (100000) begin
      #1 $display("%b%b%b%b%b", imem_addr, dmem_addr, dmem_read, dmem_write, dmem_wdata);
      clk = 1;
      #1 {clk, rst} = 0;
      if (laps == 3) begin
        $writememh("memory.hex", memory);
        $finish;
      end
    end
    $fatal(1, "the program does not end");
  end
endmodule
