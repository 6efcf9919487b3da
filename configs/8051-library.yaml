# A self-test library for the shipped 8051 core. docs/library.md describes the library section.
format: 1
sources: ../cores/8051/*.v
top: mcs51_core
clock: clk
reset: { name: rst, level: 1, cycles: 1 }

processor:
  isa: mcs51
  buses:
    - protocol: asynchronous
      carries: code
      space: code
      address: code_addr
      readData: code_rdata
    - protocol: asynchronous
      carries: data
      space: xdata
      address: xdata_addr
      read: xdata_read
      write: xdata_write
      readData: xdata_rdata
      writeData: xdata_wdata
  # Nothing outside pulls the port pins low, so each follows its latch.
  tie: { p0_in: p0_out, p1_in: p1_out, p2_in: p2_out, p3_in: p3_out }

library:
  routineCycles: 2000
  code: { from: 0x1000, to: 0x7fff }
  # In external data memory
  ram: { from: 0x8000, to: 0x80ff }
  relocatable: true
