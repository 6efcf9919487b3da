// The fetch stage: the program counter, and the pipeline register that feeds decode.
module mips_fetch #(
    parameter [31:0] RESET_VECTOR     = 32'h0000_0000,
    parameter [31:0] EXCEPTION_VECTOR = 32'h0000_0080
) (
    input wire clk,
    input wire rst,
    input wire stall,
    input wire flush,

    // About the instruction in decode, whose delay slot is the one being fetched.
    input wire        is_branch,
    input wire        branch_taken,
    input wire [31:0] branch_target,

    input  wire [31:0] instruction,
    output wire [31:2] address,
    output wire [31:2] next_address,

    output reg [31:0] id_pc,
    output reg [31:0] id_instruction,
    output reg        id_in_delay_slot,
    output reg        id_fetch_error
);
  localparam [31:0] NOP = 32'h0000_0000;

  reg [31:0] pc;

  wire misaligned = pc[1:0] != 2'b00;

  assign address      = pc[31:2];
  assign next_address = address + 30'd1;

  always @(posedge clk or posedge rst)
    if (rst) begin
      pc             <= RESET_VECTOR;
      id_instruction <= NOP;
      id_fetch_error <= 1'b0;
    end else if (flush) begin
      pc             <= EXCEPTION_VECTOR;
      id_instruction <= NOP;
      id_fetch_error <= 1'b0;
    end else if (!stall) begin
      pc             <= branch_taken ? branch_target : {next_address, 2'b00};
      id_instruction <= misaligned ? NOP : instruction;
      id_fetch_error <= misaligned;
    end

  always @(posedge clk)
    if (!stall) begin
      id_pc            <= pc;
      id_in_delay_slot <= is_branch;
    end
endmodule
