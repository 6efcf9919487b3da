# The shipped MIPS I core. docs/processors.md describes the processor section.
format: 1
sources: ../cores/mips/*.v
top: mips_core
clock: clk
reset: { name: rst, level: 1, cycles: 1 }

processor:
  isa: mips1
  resetVector: 0x0
  trapVector: 0x80
  buses:
    - protocol: asynchronous
      carries: code
      addressing: word
      address: imem_addr
      readData: imem_rdata
    - protocol: asynchronous
      carries: data
      addressing: word
      address: dmem_addr
      read: dmem_read
      write: dmem_write
      readData: dmem_rdata
      writeData: dmem_wdata
