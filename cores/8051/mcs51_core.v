// A multi-cycle 8051 with 128 bytes of internal RAM and four ports. It starts at address 0, and the code and external
// data buses answer within the cycle. README.md describes the ports.
module mcs51_core (
    input wire clk,
    input wire rst,

    output wire [15:0] code_addr,
    input  wire [ 7:0] code_rdata,

    output wire [15:0] xdata_addr,
    output wire        xdata_read,
    output wire        xdata_write,
    output wire [ 7:0] xdata_wdata,
    input  wire [ 7:0] xdata_rdata,

    input  wire [7:0] p0_in,
    input  wire [7:0] p1_in,
    input  wire [7:0] p2_in,
    input  wire [7:0] p3_in,
    output wire [7:0] p0_out,
    output wire [7:0] p1_out,
    output wire [7:0] p2_out,
    output wire [7:0] p3_out
);
  // The instruction and the step that it has reached.
  wire [7:0] opcode, first, last;
  wire decoding, pointing, reading, saving, executing, next_byte;

  // What the decoder makes of it.
  wire [4:0] alu_op;
  wire [2:0] source, destination, bit_op, target;
  wire [1:0] length, test, right_select;
  wire to_acc, to_carry, left_operand, read_latch, use_dptr, invert_test;
  wire call, multiply, divide, load_dptr, increment_dptr;

  wire needs_pointer, needs_operand, table_read, pushing, popping, muldiv_busy;
  wire [15:0] pc, dptr;
  wire [7:0] acc, b, operand, result;
  wire [1:0] bank;
  wire carry, half_carry, selected_bit, zero;

  wire [7:0] next_acc, next_b;
  wire next_carry, next_half_carry, next_overflow;
  wire acc_write, b_write, carry_write, half_carry_write, overflow_write;

  // The internal bus.
  wire [7:0] write_data, ram_data, sfr_data;
  wire [6:0] address, stack_address;
  wire ram_write, sfr_write;

  mcs51_sequencer sequencer (
      .clk          (clk),
      .rst          (rst),
      .code_rdata   (code_rdata),
      .length       (length),
      .needs_pointer(needs_pointer),
      .needs_operand(needs_operand),
      .call         (call),
      .busy         (muldiv_busy),
      .opcode       (opcode),
      .first        (first),
      .last         (last),
      .next_byte    (next_byte),
      .decoding     (decoding),
      .pointing     (pointing),
      .reading      (reading),
      .saving       (saving),
      .executing    (executing)
  );

  mcs51_decoder decoder (
      .opcode        (opcode),
      .length        (length),
      .source        (source),
      .destination   (destination),
      .read_latch    (read_latch),
      .use_dptr      (use_dptr),
      .alu_op        (alu_op),
      .left_operand  (left_operand),
      .right_select  (right_select),
      .to_acc        (to_acc),
      .bit_op        (bit_op),
      .to_carry      (to_carry),
      .multiply      (multiply),
      .divide        (divide),
      .load_dptr     (load_dptr),
      .increment_dptr(increment_dptr),
      .test          (test),
      .invert_test   (invert_test),
      .target        (target),
      .call          (call)
  );

  mcs51_program_counter program_counter (
      .clk         (clk),
      .rst         (rst),
      .next_byte   (next_byte),
      .table_read  (table_read),
      .executing   (executing),
      .test        (test),
      .invert_test (invert_test),
      .selected_bit(selected_bit),
      .carry       (carry),
      .zero        (zero),
      .target      (target),
      .use_dptr    (use_dptr),
      .page        (opcode[7:5]),
      .first       (first),
      .last        (last),
      .acc         (acc),
      .dptr        (dptr),
      .popped      ({operand, ram_data}),
      .pc          (pc),
      .code_addr   (code_addr)
  );

  mcs51_addressing addressing (
      .clk          (clk),
      .decoding     (decoding),
      .pointing     (pointing),
      .reading      (reading),
      .saving       (saving),
      .executing    (executing),
      .source       (source),
      .destination  (destination),
      .use_dptr     (use_dptr),
      .call         (call),
      .number       (opcode[2:0]),
      .first        (first),
      .last         (last),
      .bank         (bank),
      .stack_address(stack_address),
      .dptr         (dptr),
      .p2           (p2_out),
      .pc           (pc),
      .acc          (acc),
      .result       (result),
      .needs_pointer(needs_pointer),
      .needs_operand(needs_operand),
      .table_read   (table_read),
      .pushing      (pushing),
      .popping      (popping),
      .operand      (operand),
      .address      (address),
      .ram_write    (ram_write),
      .sfr_write    (sfr_write),
      .write_data   (write_data),
      .ram_data     (ram_data),
      .sfr_data     (sfr_data),
      .code_rdata   (code_rdata),
      .xdata_addr   (xdata_addr),
      .xdata_read   (xdata_read),
      .xdata_write  (xdata_write),
      .xdata_wdata  (xdata_wdata),
      .xdata_rdata  (xdata_rdata)
  );

  mcs51_execute execute (
      .clk             (clk),
      .executing       (executing),
      .alu_op          (alu_op),
      .left_operand    (left_operand),
      .right_select    (right_select),
      .to_acc          (to_acc),
      .bit_op          (bit_op),
      .to_carry        (to_carry),
      .multiply        (multiply),
      .divide          (divide),
      .first           (first),
      .last            (last),
      .operand         (operand),
      .acc             (acc),
      .b               (b),
      .carry           (carry),
      .half_carry      (half_carry),
      .result          (result),
      .zero            (zero),
      .selected_bit    (selected_bit),
      .busy            (muldiv_busy),
      .acc_write       (acc_write),
      .next_acc        (next_acc),
      .b_write         (b_write),
      .next_b          (next_b),
      .carry_write     (carry_write),
      .next_carry      (next_carry),
      .half_carry_write(half_carry_write),
      .next_half_carry (next_half_carry),
      .overflow_write  (overflow_write),
      .next_overflow   (next_overflow)
  );

  mcs51_ram ram (
      .clk       (clk),
      .address   (address),
      .write     (ram_write),
      .write_data(write_data),
      .read_data (ram_data)
  );

  wire [7:0] register_data, port_data;

  // Each answers with zero outside its own addresses.
  assign sfr_data = register_data | port_data;

  mcs51_registers registers (
      .clk             (clk),
      .rst             (rst),
      .address         (address),
      .write           (sfr_write),
      .write_data      (write_data),
      .read_data       (register_data),
      .acc_write       (acc_write),
      .next_acc        (next_acc),
      .b_write         (b_write),
      .next_b          (next_b),
      .carry_write     (carry_write),
      .next_carry      (next_carry),
      .half_carry_write(half_carry_write),
      .next_half_carry (next_half_carry),
      .overflow_write  (overflow_write),
      .next_overflow   (next_overflow),
      .increment_sp    (pushing),
      .decrement_sp    (popping),
      .load_dptr       (executing & load_dptr),
      .increment_dptr  (executing & increment_dptr),
      .dptr_value      ({first, last}),
      .acc             (acc),
      .b               (b),
      .carry           (carry),
      .half_carry      (half_carry),
      .bank            (bank),
      .stack_address   (stack_address),
      .dptr            (dptr)
  );

  mcs51_ports ports (
      .clk       (clk),
      .rst       (rst),
      .address   (address),
      .write     (sfr_write),
      .write_data(write_data),
      .read_latch(read_latch),
      .read_data (port_data),
      .pins      ({p3_in, p2_in, p1_in, p0_in}),
      .latches   ({p3_out, p2_out, p1_out, p0_out})
  );
endmodule
