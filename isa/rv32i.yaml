# RISC-V RV32I, written and expanded as GNU as does. docs/isa.md describes this format.
format: 1
name: rv32i
byteOrder: little
addressBits: 32
wordBytes: 4
unitBytes: 4
elfMachine: 243
halts: [j ., 'beq x0, x0, .']

assembler:
  dialect: gnu
  comments: ['#']
  header: [.option norvc, .option norelax, .text]
  data: { 1: .byte, 2: .half, 4: .word }
  nop: addi x0, x0, 0
  ignoredOptions: [norvc, norelax, relax, nopic]
  ignoredDirectives: [.attribute]

registers:
  general:
    prefix: x
    count: 32
    # prettier-ignore
    names: [zero, ra, sp, gp, tp, t0, t1, t2, s0, s1, a0, a1, a2, a3, a4, a5,
            a6, a7, s2, s3, s4, s5, s6, s7, s8, s9, s10, s11, t3, t4, t5, t6]
    aliases: { fp: 8 }

functions:
  '%hi': (x + 0x800) >> 12 & 0xfffff
  '%lo': ((x & 0xfff) ^ 0x800) - 0x800
  '%pcrel_hi': '%hi(x - .)'
  '%pcrel_lo': { value: '%lo(x - .)', pairsWith: '%pcrel_hi' }

operands:
  rd: { registers: general, written: true }
  rs1: { registers: general }
  rs2: { registers: general }
  imm: { bits: 12, sign: signed }
  offset: { bits: 12, sign: signed, optional: true, description: an offset }
  upper: { bits: 20 }
  shift: { bits: 5, description: a shift amount }
  # GNU as turns a branch to a plain number into two instructions, so it is refused.
  label: { bits: 13, align: 2, relative: this, takes: label, description: a label }
  target: { bits: 21, align: 2, relative: this }
  before: &accesses
    bits: 4
    min: 1
    description: a set of accesses such as rw
    # prettier-ignore
    names: { w: 1, r: 2, rw: 3, o: 4, ow: 5, or: 6, orw: 7, i: 8, iw: 9, ir: 10, irw: 11,
             io: 12, iow: 13, ior: 14, iorw: 15 }
  after: *accesses
  csr:
    bits: 12
    description: a control register
    # prettier-ignore
    names: { mstatus: 0x300, misa: 0x301, medeleg: 0x302, mideleg: 0x303, mie: 0x304, mtvec: 0x305,
             mcounteren: 0x306, mscratch: 0x340, mepc: 0x341, mcause: 0x342, mtval: 0x343, mip: 0x344,
             mcycle: 0xb00, minstret: 0xb02, mcycleh: 0xb80, minstreth: 0xb82,
             cycle: 0xc00, time: 0xc01, instret: 0xc02, cycleh: 0xc80, timeh: 0xc81, instreth: 0xc82,
             mvendorid: 0xf11, marchid: 0xf12, mimpid: 0xf13, mhartid: 0xf14 }
  uimm: { bits: 5 }
  # For pseudo-instructions
  short: { bits: 12, sign: signed, takes: constant }
  value: { bits: 32, sign: either, takes: constant }
  address: { bits: 32, sign: either, description: an address }
  symbol: { bits: 32, sign: either, takes: label, description: a label }

instructions:
  lui rd, upper: upper rd 0110111
  auipc rd, upper: upper rd 0010111
  jal rd, target: target[20|10:1|11|19:12] rd 1101111
  jalr rd, offset(rs1): offset rs1 000 rd 1100111

  beq rs1, rs2, label: label[12|10:5] rs2 rs1 000 label[4:1|11] 1100011
  bne rs1, rs2, label: label[12|10:5] rs2 rs1 001 label[4:1|11] 1100011
  blt rs1, rs2, label: label[12|10:5] rs2 rs1 100 label[4:1|11] 1100011
  bge rs1, rs2, label: label[12|10:5] rs2 rs1 101 label[4:1|11] 1100011
  bltu rs1, rs2, label: label[12|10:5] rs2 rs1 110 label[4:1|11] 1100011
  bgeu rs1, rs2, label: label[12|10:5] rs2 rs1 111 label[4:1|11] 1100011

  lb rd, offset(rs1): offset rs1 000 rd 0000011
  lh rd, offset(rs1): offset rs1 001 rd 0000011
  lw rd, offset(rs1): offset rs1 010 rd 0000011
  lbu rd, offset(rs1): offset rs1 100 rd 0000011
  lhu rd, offset(rs1): offset rs1 101 rd 0000011
  sb rs2, offset(rs1): offset[11:5] rs2 rs1 000 offset[4:0] 0100011
  sh rs2, offset(rs1): offset[11:5] rs2 rs1 001 offset[4:0] 0100011
  sw rs2, offset(rs1): offset[11:5] rs2 rs1 010 offset[4:0] 0100011

  addi rd, rs1, imm: imm rs1 000 rd 0010011
  slti rd, rs1, imm: imm rs1 010 rd 0010011
  sltiu rd, rs1, imm: imm rs1 011 rd 0010011
  xori rd, rs1, imm: imm rs1 100 rd 0010011
  ori rd, rs1, imm: imm rs1 110 rd 0010011
  andi rd, rs1, imm: imm rs1 111 rd 0010011
  slli rd, rs1, shift: 0000000 shift rs1 001 rd 0010011
  srli rd, rs1, shift: 0000000 shift rs1 101 rd 0010011
  srai rd, rs1, shift: 0100000 shift rs1 101 rd 0010011

  add rd, rs1, rs2: 0000000 rs2 rs1 000 rd 0110011
  sub rd, rs1, rs2: 0100000 rs2 rs1 000 rd 0110011
  sll rd, rs1, rs2: 0000000 rs2 rs1 001 rd 0110011
  slt rd, rs1, rs2: 0000000 rs2 rs1 010 rd 0110011
  sltu rd, rs1, rs2: 0000000 rs2 rs1 011 rd 0110011
  xor rd, rs1, rs2: 0000000 rs2 rs1 100 rd 0110011
  srl rd, rs1, rs2: 0000000 rs2 rs1 101 rd 0110011
  sra rd, rs1, rs2: 0100000 rs2 rs1 101 rd 0110011
  or rd, rs1, rs2: 0000000 rs2 rs1 110 rd 0110011
  and rd, rs1, rs2: 0000000 rs2 rs1 111 rd 0110011

  fence before, after: 0000 before after 00000 000 00000 0001111
  ecall: 000000000000 00000 000 00000 1110011
  ebreak: 000000000001 00000 000 00000 1110011

  # Cores without Zicsr may have the counters too, and GNU as takes these for plain RV32I.
  rdcycle rd: 110000000000 00000 010 rd 1110011
  rdtime rd: 110000000001 00000 010 rd 1110011
  rdinstret rd: 110000000010 00000 010 rd 1110011
  rdcycleh rd: 110010000000 00000 010 rd 1110011
  rdtimeh rd: 110010000001 00000 010 rd 1110011
  rdinstreth rd: 110010000010 00000 010 rd 1110011

# The first form that fits is taken, so special cases come first.
pseudo:
  nop: addi x0, x0, 0
  mv|move rd, rs1: addi rd, rs1, 0
  not rd, rs1: xori rd, rs1, -1
  neg rd, rs2: sub rd, x0, rs2
  seqz rd, rs1: sltiu rd, rs1, 1
  snez rd, rs2: sltu rd, x0, rs2
  sltz rd, rs1: slt rd, rs1, x0
  sgtz rd, rs2: slt rd, x0, rs2
  sgt rd, rs1, rs2: slt rd, rs2, rs1
  sgtu rd, rs1, rs2: sltu rd, rs2, rs1
  zext.b rd, rs1: andi rd, rs1, 255
  zext.h rd, rs1: slli rd, rs1, 16; srli rd, rd, 16
  sext.b rd, rs1: slli rd, rs1, 24; srai rd, rd, 24
  sext.h rd, rs1: slli rd, rs1, 16; srai rd, rd, 16
  add|slt|xor|or|and rd, rs1, imm: <op>i rd, rs1, imm
  sltu rd, rs1, imm: sltiu rd, rs1, imm
  sll|srl|sra rd, rs1, shift: <op>i rd, rs1, shift
  fence: fence iorw, iorw
  scall: ecall
  sbreak: ebreak

  li rd, short: addi rd, x0, short
  li rd, value when value & 0xfff == 0 && rd != 0: lui rd, %hi(value)
  li rd, value: lui rd, %hi(value); addi rd, rd, %lo(value)
  la|lla rd, value: li rd, value
  la|lla rd, symbol: auipc rd, %pcrel_hi(symbol); addi rd, rd, %lo(symbol - . + 4)
  lb|lh|lw|lbu|lhu rd, symbol: auipc rd, %pcrel_hi(symbol); <op> rd, %lo(symbol - . + 4)(rd)
  sb|sh|sw rs2, symbol, rd: auipc rd, %pcrel_hi(symbol); <op> rs2, %lo(symbol - . + 4)(rd)

  beqz rs1, label: beq rs1, x0, label
  bnez rs1, label: bne rs1, x0, label
  bltz rs1, label: blt rs1, x0, label
  bgez rs1, label: bge rs1, x0, label
  bgtz rs2, label: blt x0, rs2, label
  blez rs2, label: bge x0, rs2, label
  bgt rs1, rs2, label: blt rs2, rs1, label
  ble rs1, rs2, label: bge rs2, rs1, label
  bgtu rs1, rs2, label: bltu rs2, rs1, label
  bleu rs1, rs2, label: bgeu rs2, rs1, label

  j target: jal x0, target
  jal target: jal ra, target
  ret: jalr x0, 0(ra)
  jr rs1: jalr x0, 0(rs1)
  jr offset(rs1): jalr x0, offset(rs1)
  jr rs1, imm: jalr x0, imm(rs1)
  jalr rs1: jalr ra, 0(rs1)
  jalr offset(rs1): jalr ra, offset(rs1)
  jalr rs1, imm: jalr ra, imm(rs1)
  jalr rd, rs1: jalr rd, 0(rs1)
  jalr rd, rs1, imm: jalr rd, imm(rs1)
  call address: auipc ra, %pcrel_hi(address); jalr ra, %lo(address - . + 4)(ra)
  tail address: auipc t1, %pcrel_hi(address); jalr x0, %lo(address - . + 4)(t1)

extensions:
  M:
    instructions:
      mul rd, rs1, rs2: 0000001 rs2 rs1 000 rd 0110011
      mulh rd, rs1, rs2: 0000001 rs2 rs1 001 rd 0110011
      mulhsu rd, rs1, rs2: 0000001 rs2 rs1 010 rd 0110011
      mulhu rd, rs1, rs2: 0000001 rs2 rs1 011 rd 0110011
      div rd, rs1, rs2: 0000001 rs2 rs1 100 rd 0110011
      divu rd, rs1, rs2: 0000001 rs2 rs1 101 rd 0110011
      rem rd, rs1, rs2: 0000001 rs2 rs1 110 rd 0110011
      remu rd, rs1, rs2: 0000001 rs2 rs1 111 rd 0110011

  Zifencei:
    instructions:
      fence.i: 000000000000 00000 001 00000 0001111

  Zicsr:
    instructions:
      csrrw rd, csr, rs1: csr rs1 001 rd 1110011
      csrrs rd, csr, rs1: csr rs1 010 rd 1110011
      csrrc rd, csr, rs1: csr rs1 011 rd 1110011
      csrrwi rd, csr, uimm: csr uimm 101 rd 1110011
      csrrsi rd, csr, uimm: csr uimm 110 rd 1110011
      csrrci rd, csr, uimm: csr uimm 111 rd 1110011
    pseudo:
      csrr rd, csr: csrrs rd, csr, x0
      csrw csr, rs1: csrrw x0, csr, rs1
      csrs csr, rs1: csrrs x0, csr, rs1
      csrc csr, rs1: csrrc x0, csr, rs1
      csrwi|csrw csr, uimm: csrrwi x0, csr, uimm
      csrsi|csrs csr, uimm: csrrsi x0, csr, uimm
      csrci|csrc csr, uimm: csrrci x0, csr, uimm
      unimp: csrw cycle, x0

  Machine:
    instructions:
      mret: 001100000010 00000 000 00000 1110011
      wfi: 000100000101 00000 000 00000 1110011
