# The shipped 8051 core. docs/processors.md describes the processor section.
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
