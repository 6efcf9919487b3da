// The processor's special function registers. Each has its address, and the instructions that name it implicitly.
module mcs51_registers (
    input wire clk,
    input wire rst,

    input  wire [6:0] address,
    input  wire       write,
    input  wire [7:0] write_data,
    output reg  [7:0] read_data,

    input wire        acc_write,
    input wire [ 7:0] next_acc,
    input wire        b_write,
    input wire [ 7:0] next_b,
    input wire        carry_write,
    input wire        next_carry,
    input wire        half_carry_write,
    input wire        next_half_carry,
    input wire        overflow_write,
    input wire        next_overflow,
    input wire        increment_sp,
    input wire        decrement_sp,
    input wire        load_dptr,
    input wire        increment_dptr,
    input wire [15:0] dptr_value,

    output reg  [ 7:0] acc,
    output reg  [ 7:0] b,
    output wire        carry,
    output wire        half_carry,
    output wire [ 1:0] bank,
    output wire [ 6:0] stack_address,
    output reg  [15:0] dptr
);
  localparam [7:0] SP = 8'h81, DPL = 8'h82, DPH = 8'h83, PSW = 8'hd0, ACC = 8'he0, B = 8'hf0;
  localparam CY = 7, AC = 6, RS1 = 4, RS0 = 3, OV = 2;

  wire [7:0] sfr = {1'b1, address};

  reg  [7:0] sp;
  reg  [7:1] psw;  // bit 0 is the parity of A

  assign carry         = psw[CY];
  assign half_carry    = psw[AC];
  assign bank          = psw[RS1:RS0];
  assign stack_address = sp[6:0];

  always @*
    case (sfr)
      SP:      read_data = sp;
      DPL:     read_data = dptr[7:0];
      DPH:     read_data = dptr[15:8];
      PSW:     read_data = {psw, ^acc};
      ACC:     read_data = acc;
      B:       read_data = b;
      default: read_data = 8'b0;
    endcase

  always @(posedge clk or posedge rst)
    if (rst) begin
      acc  <= 8'h00;
      b    <= 8'h00;
      psw  <= 7'h00;
      sp   <= 8'h07;
      dptr <= 16'h0000;
    end else begin
      if (acc_write) acc <= next_acc;
      else if (write && sfr == ACC) acc <= write_data;

      if (b_write) b <= next_b;
      else if (write && sfr == B) b <= write_data;

      if (write && sfr == PSW) psw <= write_data[7:1];
      if (carry_write) psw[CY] <= next_carry;
      if (half_carry_write) psw[AC] <= next_half_carry;
      if (overflow_write) psw[OV] <= next_overflow;

      if (increment_sp || decrement_sp) sp <= sp + {{7{decrement_sp}}, 1'b1};
      else if (write && sfr == SP) sp <= write_data;

      if (load_dptr) dptr <= dptr_value;
      else if (increment_dptr) dptr <= dptr + 16'd1;
      else if (write && sfr == DPL) dptr[7:0] <= write_data;
      else if (write && sfr == DPH) dptr[15:8] <= write_data;
    end
endmodule
