// Coprocessor 0: the R3000's exception registers. An instruction raises at most one of the exceptions.
module mips_cop0 (
    input wire clk,
    input wire rst,

    input  wire [ 4:0] number,
    output reg  [31:0] read_value,
    input  wire        mtc0,
    input  wire [ 5:0] write_value,
    input  wire        rfe,

    input wire fetch_error,
    input wire load_error,
    input wire store_error,
    input wire syscall,
    input wire breakpoint,
    input wire reserved,
    input wire overflow,

    input  wire [31:0] restart_pc,
    input  wire        in_delay_slot,
    input  wire [31:0] data_address,
    output wire        exception
);
  localparam [4:0] BAD_VADDR = 5'd8, STATUS = 5'd12, CAUSE = 5'd13, EPC = 5'd14;
  localparam [3:0] ADEL = 4'd4, ADES = 4'd5, SYS = 4'd8, BP = 4'd9, RI = 4'd10, OV = 4'd12;

  reg [ 5:0] mode_stack;  // KU and IE: old, previous, current
  reg        branch_delay;
  reg [ 3:0] code;
  reg [31:0] epc;
  reg [31:0] bad_vaddr;

  wire address_error = fetch_error | load_error | store_error;

  assign exception = address_error | syscall | breakpoint | reserved | overflow;

  always @*
    case (number)
      BAD_VADDR: read_value = bad_vaddr;
      STATUS:    read_value = {26'b0, mode_stack};
      CAUSE:     read_value = {branch_delay, 25'b0, code, 2'b00};
      EPC:       read_value = epc;
      default:   read_value = 32'b0;
    endcase

  always @(posedge clk or posedge rst)
    if (rst) mode_stack <= 6'b0;
    else if (exception) mode_stack <= {mode_stack[3:0], 2'b00};
    else if (rfe) mode_stack[3:0] <= mode_stack[5:2];
    else if (mtc0 && number == STATUS) mode_stack <= write_value;

  always @(posedge clk) begin
    if (exception) begin
      epc          <= restart_pc;
      branch_delay <= in_delay_slot;
      code         <= syscall ? SYS : breakpoint ? BP : reserved ? RI : overflow ? OV : store_error ? ADES : ADEL;
    end
    if (address_error) bad_vaddr <= fetch_error ? restart_pc : data_address;
  end
endmodule
