# The MIPS o32 calling convention, as GCC and Clang follow it. docs/library.md describes this format.
format: 1
title: MIPS o32
isa: mips1
macros: o32.macros.yaml
result: { bytes: 4, type: unsigned int }

scratch: [$at..$t7, $t8, $t9]
preserved: [$s0..$s7, $gp, $fp]
# An interrupt may change these two at any time.
reserved: [$k0, $k1]
handler: [$k0, $k1]
needed: [$zero, $v0, $ra]
# The control registers belong to the firmware.
forbidden: [mfc0, mtc0, rfe]
omit: [mfc0]
stack: { pointer: $sp, align: 8, limit: 256 }

assembly:
  relocatable: [.set noreorder, .set noat, .text, .align 2]
  fixed: [.set noreorder, .set noat, '.section .text.{name}, "ax"', .align 2]
  beforeRoutine: ['.globl {symbol}', '.type {symbol}, @function']
  afterRoutine: ['.size {symbol}, . - {symbol}']

notes:
  - Routines may be interrupted, by a handler that does not rely on $gp.
