# How SDCC calls a function on the 8051, in any of its unbanked memory models. docs/library.md describes this format.
format: 1
title: SDCC for the 8051
isa: mcs51
macros: sdcc.macros.yaml
result: { bytes: 2, type: unsigned int }

scratch: [r0..r7, B, ACC]
preserved: [0x08..0x7f, PSW, IE]
# Ports and peripherals: every special function register but SP, DPL, DPH, IE, PSW, ACC and B.
reserved:
  [P0, P1, P2, P3, 0x84..0x8f, 0x91..0x9f, 0xa1..0xa7, 0xa9..0xaf, 0xb1..0xcf, 0xd1..0xdf, 0xe1..0xef, 0xf1..0xff]
needed: [r4, r5, 0x20, DPL, DPH, IE, PSW, ACC]
# It would end an interrupt that the caller is serving.
forbidden: [reti]
# They write all over the internal RAM.
omit: [RAM march, RAM cells, indirect pair, RAM and special registers, special register neighbour, peripheral register]
stack: { pointer: SP, limit: 16 }
internal:
  size: 256
  stacks: [0x2f, 0x5f]
  bytes: [direct, source]
  bits: [bit]
  registers: { working: 0, pointer: 0 }

assembly:
  symbolPrefix: _
  relocatable: ['.module {name}', .area CSEG (CODE)]
  fixed: ['.module {name}', '.area SELFTEST (ABS,CODE)', '.org {address}']
  beforeRoutine: ['.globl {symbol}']

notes:
  - Call routines with register bank 0 selected. The RAM is external data memory.
  - A routine borrows bytes of internal RAM and gives them back, so it masks interrupts while it runs.
