# A self-test library for the shipped MIPS I core. docs/library.md describes the library section.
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

library:
  routineCycles: 512
  code: { from: 0x0001_0000, to: 0x0004_ffff }
  ram: { from: 0x0000_8000, to: 0x0000_83ff }
  traps: false
  relocatable: true
