# The RISC-V ilp32 calling convention, as GCC and Clang follow it. docs/library.md describes this format.
format: 1
title: RISC-V ilp32
isa: rv32i
macros: ilp32.macros.yaml
result: { bytes: 4, type: unsigned int }

scratch: [t0..t2, a0..a7, t3..t6]
preserved: [s0, s1, s2..s11]
# Interrupt handlers rely on these two.
reserved: [gp, tp]
needed: [zero, ra, a0]
# Control registers belong to the firmware, and counters differ from call to call.
forbidden:
  [csrrw, csrrs, csrrc, csrrwi, csrrsi, csrrci, fence.i, wfi, rdcycle, rdcycleh, rdtime, rdtimeh, rdinstret, rdinstreth]
# It leaves addresses of code in registers.
omit: [operand table]
stack: { pointer: sp, align: 16, limit: 256 }

assembly:
  relocatable: [.option norvc, .option norelax, .text, .align 2]
  fixed: [.option norvc, .option norelax, '.section .text.{name}, "ax"', .align 2]
  beforeRoutine: ['.globl {symbol}', '.type {symbol}, @function']
  afterRoutine: ['.size {symbol}, . - {symbol}']

notes:
  - Routines may be interrupted.
