# The MIPS I integer instructions, written and expanded as GNU as does. docs/isa.md describes this format.
format: 1
name: mips1
byteOrder: little
addressBits: 32
wordBytes: 4
unitBytes: 4
elfMachine: 8
halts: [b ., j ., 'bgez $0, .']

assembler:
  dialect: gnu
  comments: ['#']
  header: [.set noreorder, .set noat, .text]
  data: { 1: .byte, 2: .half, 4: .word }
  nop: sll $0, $0, 0
  temporary: $at
  alignData: true
  ignoredOptions: [macro, nomacro, mips0, mips1, nomips16, nomicromips, volatile, novolatile, pic0]
  ignoredDirectives: [.ent, .end, .frame, .mask, .fmask]
  hazards:
    - { after: [lb, lbu, lh, lhu, lw, lwl, lwr, mfc0], gap: 1 }
    - { after: [mfhi], before: [mult, multu, div, divu, mthi], gap: 2 }
    - { after: [mflo], before: [mult, multu, div, divu, mtlo], gap: 2 }

registers:
  general:
    prefix: $
    count: 32
    # prettier-ignore
    names: [$zero, $at, $v0, $v1, $a0, $a1, $a2, $a3, $t0, $t1, $t2, $t3, $t4, $t5, $t6, $t7,
            $s0, $s1, $s2, $s3, $s4, $s5, $s6, $s7, $t8, $t9, $k0, $k1, $gp, $sp, $fp, $ra]
    aliases: { $s8: 30, $kt0: 26, $kt1: 27 }
  control: { prefix: $, count: 32 }

functions:
  '%hi': (x + 0x8000) >> 16 & 0xffff
  '%lo': ((x & 0xffff) ^ 0x8000) - 0x8000

operands:
  # The register that an instruction writes is always rd here, whichever field holds it.
  rd: { registers: general, written: true }
  rs: { registers: general }
  rt: { registers: general }
  base: { registers: general }
  zero: { registers: general, max: 0 }
  cp0: { registers: control }
  shift: { bits: 5, description: a shift amount }
  simm: { bits: 16, sign: either }
  uimm: { bits: 16 }
  offset: { bits: 16, sign: signed, takes: constant, optional: true, description: an offset }
  # GNU as reads a plain number here as a distance, which few expect, so it is refused.
  label: { bits: 18, align: 4, relative: next, takes: label, description: a label }
  target: { bits: 28, align: 4, page: next }
  code: { bits: 10, description: a code }
  subcode: { bits: 10, description: a code }
  service: { bits: 20, description: a code }
  # For pseudo-instructions
  short: { bits: 16, sign: signed, takes: constant }
  ushort: { bits: 16, takes: constant }
  value: { bits: 32, sign: either, takes: constant }
  address: { bits: 32, sign: either, description: an address }

instructions:
  sll rd, rt, shift: 000000 00000 rt rd shift 000000
  srl rd, rt, shift: 000000 00000 rt rd shift 000010
  sra rd, rt, shift: 000000 00000 rt rd shift 000011
  sllv rd, rt, rs: 000000 rs rt rd 00000 000100
  srlv rd, rt, rs: 000000 rs rt rd 00000 000110
  srav rd, rt, rs: 000000 rs rt rd 00000 000111

  add rd, rs, rt: 000000 rs rt rd 00000 100000
  addu rd, rs, rt: 000000 rs rt rd 00000 100001
  sub rd, rs, rt: 000000 rs rt rd 00000 100010
  subu rd, rs, rt: 000000 rs rt rd 00000 100011
  and rd, rs, rt: 000000 rs rt rd 00000 100100
  or rd, rs, rt: 000000 rs rt rd 00000 100101
  xor rd, rs, rt: 000000 rs rt rd 00000 100110
  nor rd, rs, rt: 000000 rs rt rd 00000 100111
  slt rd, rs, rt: 000000 rs rt rd 00000 101010
  sltu rd, rs, rt: 000000 rs rt rd 00000 101011

  addi rd, rs, simm: 001000 rs rd simm
  addiu rd, rs, simm: 001001 rs rd simm
  slti rd, rs, simm: 001010 rs rd simm
  sltiu rd, rs, simm: 001011 rs rd simm
  andi rd, rs, uimm: 001100 rs rd uimm
  ori rd, rs, uimm: 001101 rs rd uimm
  xori rd, rs, uimm: 001110 rs rd uimm
  lui rd, uimm: 001111 00000 rd uimm

  mfhi rd: 000000 00000 00000 rd 00000 010000
  mthi rs: 000000 rs 00000 00000 00000 010001
  mflo rd: 000000 00000 00000 rd 00000 010010
  mtlo rs: 000000 rs 00000 00000 00000 010011
  mult rs, rt: 000000 rs rt 00000 00000 011000
  multu rs, rt: 000000 rs rt 00000 00000 011001
  # Without the $0, GNU as takes div and divu for the pseudo-instructions below.
  div zero, rs, rt: 000000 rs rt 00000 00000 011010
  divu zero, rs, rt: 000000 rs rt 00000 00000 011011

  lb rd, offset(base): 100000 base rd offset
  lh rd, offset(base): 100001 base rd offset
  lwl rd, offset(base): 100010 base rd offset
  lw rd, offset(base): 100011 base rd offset
  lbu rd, offset(base): 100100 base rd offset
  lhu rd, offset(base): 100101 base rd offset
  lwr rd, offset(base): 100110 base rd offset
  sb rt, offset(base): 101000 base rt offset
  sh rt, offset(base): 101001 base rt offset
  swl rt, offset(base): 101010 base rt offset
  sw rt, offset(base): 101011 base rt offset
  swr rt, offset(base): 101110 base rt offset

  j target: { encoding: 000010 target, delaySlot: true }
  jal target: { encoding: 000011 target, delaySlot: true }
  jr rs: { encoding: 000000 rs 00000 00000 00000 001000, delaySlot: true }
  jalr rd, rs when rd != rs: { encoding: 000000 rs 00000 rd 00000 001001, delaySlot: true }
  beq rs, rt, label: { encoding: 000100 rs rt label, delaySlot: true }
  bne rs, rt, label: { encoding: 000101 rs rt label, delaySlot: true }
  blez rs, label: { encoding: 000110 rs 00000 label, delaySlot: true }
  bgtz rs, label: { encoding: 000111 rs 00000 label, delaySlot: true }
  bltz rs, label: { encoding: 000001 rs 00000 label, delaySlot: true }
  bgez rs, label: { encoding: 000001 rs 00001 label, delaySlot: true }
  bltzal rs, label when rs != 31: { encoding: 000001 rs 10000 label, delaySlot: true }
  bgezal rs, label when rs != 31: { encoding: 000001 rs 10001 label, delaySlot: true }

  syscall service: 000000 service 001100
  break code, subcode: 000000 code subcode 001101
  mfc0 rd, cp0: 010000 00000 rd cp0 00000000000
  mtc0 rt, cp0: 010000 00100 rt cp0 00000000000
  rfe: 010000 1 0000000000000000000 010000

# The first form that fits is taken, so special cases come first.
pseudo:
  nop: sll $0, $0, 0
  move rd, rs: or rd, rs, $0
  not rd, rs: nor rd, rs, $0
  neg rd, rs: sub rd, $0, rs
  negu rd, rs: subu rd, $0, rs
  abs rd, rs when rd == rs: bgez rs, . + 12; nop; neg rd, rs
  abs rd, rs: bgez rs, . + 12; move rd, rs; neg rd, rs
  not|neg|negu|abs rd: <op> rd, rd
  syscall: syscall 0
  break: break 0, 0
  break code: break code, 0

  li rd, short: addiu rd, $0, short
  li rd, ushort: ori rd, $0, ushort
  li rd, value when value & 0xffff == 0: lui rd, value >> 16 & 0xffff
  li rd, value: lui rd, value >> 16 & 0xffff; ori rd, rd, value & 0xffff
  li rd, simm: addiu rd, $0, simm
  la rd, offset(base): addiu rd, base, offset
  la rd, address(zero): la rd, address
  la rd, address(base) when rd == base: la $at, address; addu rd, $at, base
  la rd, value(base): li rd, value; addu rd, rd, base
  la rd, address(base): lui rd, %hi(address); addiu rd, rd, %lo(address); addu rd, rd, base
  la rd, short: li rd, short
  la zero, address: la $at, address
  la rd, value: li rd, value
  la rd, address: lui rd, %hi(address); addiu rd, rd, %lo(address)

  # Loads and stores at any address
  lb|lbu|lh|lhu|lw|lwl|lwr|sb|sh|sw|swl|swr rt, short: <op> rt, short($0)
  lb|lbu|lh|lhu|lw rd, address when rd != 0: lui rd, %hi(address); <op> rd, %lo(address)(rd)
  lb|lbu|lh|lhu|lw|lwl|lwr|sb|sh|sw|swl|swr rt, address: lui $at, %hi(address); <op> rt, %lo(address)($at)
  lb|lbu|lh|lhu|lw|lwl|lwr|sb|sh|sw|swl|swr rt, address(zero): <op> rt, address
  lb|lbu|lh|lhu|lw rd, address(base) when rd != 0 && rd != base: |
    lui rd, %hi(address)
    addu rd, rd, base
    <op> rd, %lo(address)(rd)
  lb|lbu|lh|lhu|lw|lwl|lwr|sb|sh|sw|swl|swr rt, address(base): |
    lui $at, %hi(address)
    addu $at, $at, base
    <op> rt, %lo(address)($at)

  # A constant in place of the last register, or a register in place of the shift amount
  add|slt rd, rs, short: <op>i rd, rs, short
  addu rd, rs, short: addiu rd, rs, short
  sltu rd, rs, short: sltiu rd, rs, short
  sub rd, rs, short when short != -0x8000: addi rd, rs, -short
  subu rd, rs, short when short != -0x8000: addiu rd, rs, -short
  sub rd, rs, ushort when ushort == 0x8000: addi rd, rs, -ushort
  subu rd, rs, ushort when ushort == 0x8000: addiu rd, rs, -ushort
  and|or|xor rd, rs, ushort: <op>i rd, rs, ushort
  nor rd, rs, ushort: ori rd, rs, ushort; not rd, rd
  add|addu|sub|subu|and|or|xor|nor|slt|sltu rd, rs, value: li $at, value; <op> rd, rs, $at
  sll|srl|sra rd, rt, rs: <op>v rd, rt, rs

  # The destination as the first source
  add|addu|sub|subu|and|or|xor|nor|slt|sltu|sll|srl|sra rd, rt: <op> rd, rd, rt
  add|addu|sub|subu|and|or|xor|nor|slt|sltu rd, value: <op> rd, rd, value
  addi|addiu|slti|sltiu rd, simm: <op> rd, rd, simm
  andi|ori|xori rd, uimm: <op> rd, rd, uimm
  sll|srl|sra rd, shift: <op> rd, rd, shift

  seq rd, zero, rt: sltiu rd, rt, 1
  seq rd, rs, zero: sltiu rd, rs, 1
  seq rd, rs, rt: xor rd, rs, rt; sltiu rd, rd, 1
  sne rd, zero, rt: sltu rd, $0, rt
  sne rd, rs, zero: sltu rd, $0, rs
  sne rd, rs, rt: xor rd, rs, rt; sltu rd, $0, rd
  sgt rd, rs, rt: slt rd, rt, rs
  sgtu rd, rs, rt: sltu rd, rt, rs
  sge rd, rs, rt: slt rd, rs, rt; xori rd, rd, 1
  sgeu rd, rs, rt: sltu rd, rs, rt; xori rd, rd, 1
  sle rd, rs, rt: sge rd, rt, rs
  sleu rd, rs, rt: sgeu rd, rt, rs

  rol rd, rt, rs: negu $at, rs; srlv $at, rt, $at; sllv rd, rt, rs; or rd, rd, $at
  ror rd, rt, rs: negu $at, rs; sllv $at, rt, $at; srlv rd, rt, rs; or rd, rd, $at
  rol|ror rd, rt, shift when shift == 0: srl rd, rt, 0
  rol rd, rt, shift: sll $at, rt, shift; srl rd, rt, 32 - shift; or rd, rd, $at
  ror rd, rt, shift: srl $at, rt, shift; sll rd, rt, 32 - shift; or rd, rd, $at

  # Multiplying and dividing into a register. Break 7 is division by zero, and break 6 is overflow.
  mul rd, rs, rt: multu rs, rt; mflo rd
  mul rd, rs, value: li $at, value; mult rs, $at; mflo rd
  div|divu rd, rt: <op> rd, rd, rt
  rem zero, rs, rt: div $0, rs, rt
  remu zero, rs, rt: divu $0, rs, rt
  div|rem rd, rs, zero: break 7
  divu rd, rs, rt: bnez rt, . + 12; divu $0, rs, rt; break 7; mflo rd
  remu rd, rs, rt: bnez rt, . + 12; divu $0, rs, rt; break 7; mfhi rd
  div rd, rs, rt: |
    bnez rt, . + 12; div $0, rs, rt; break 7
    li $at, -1; bne rt, $at, . + 20
    lui $at, 0x8000; bne rs, $at, . + 12; nop; break 6
    mflo rd
  rem rd, rs, rt: |
    bnez rt, . + 12; div $0, rs, rt; break 7
    li $at, -1; bne rt, $at, . + 20
    lui $at, 0x8000; bne rs, $at, . + 12; nop; break 6
    mfhi rd
  div|divu|rem|remu rd, rs, value when value == 0: break 7
  div|divu rd, rs, value when value == 1: move rd, rs
  div rd, rs, value when value == -1: neg rd, rs
  rem rd, rs, value when value == 1 || value == -1: move rd, $0
  remu rd, rs, value when value == 1: move rd, $0
  div|divu rd, rs, value: li $at, value; <op> $0, rs, $at; mflo rd
  rem|remu rd, rs, value: li $at, value; <op> $0, rs, $at; mfhi rd

  j rs: jr rs
  jal|jalr rs: jalr $ra, rs
  jal rd, rs: jalr rd, rs
  b label: beq $0, $0, label
  bal label: bgezal $0, label
  beqz rs, label: beq rs, $0, label
  bnez rs, label: bne rs, $0, label
  beq|bne rs, value, label when value == 0: <op> rs, $0, label
  beq|bne rs, value, label: li $at, value; <op> rs, $at, label

  blt|ble|bgt|bge rs, zero, label: <op>z rs, label
  blt zero, rt, label: bgtz rt, label
  ble zero, rt, label: bgez rt, label
  bgt zero, rt, label: bltz rt, label
  bge zero, rt, label: blez rt, label
  blt rs, rt, label: slt $at, rs, rt; bnez $at, label
  bge rs, rt, label: slt $at, rs, rt; beqz $at, label
  bgt rs, rt, label: blt rt, rs, label
  ble rs, rt, label: bge rt, rs, label

  bltu rs, zero, label: nop
  bgeu rs, zero, label: b label
  bgtu rs, zero, label: bnez rs, label
  bleu rs, zero, label: beqz rs, label
  bltu zero, rt, label: bne $0, rt, label
  bgeu zero, rt, label: beq $0, rt, label
  bltu rs, rt, label: sltu $at, rs, rt; bnez $at, label
  bgeu rs, rt, label: sltu $at, rs, rt; beqz $at, label
  bgtu rs, rt, label: bltu rt, rs, label
  bleu rs, rt, label: bgeu rt, rs, label

  # Comparing with a constant. GNU as drops a comparison whose outcome is certain.
  blt|bge rs, value, label when value == 0: <op>z rs, label
  blt rs, value, label when value == 1: blez rs, label
  bge rs, value, label when value == 1: bgtz rs, label
  bge rs, value, label when value == -0x80000000: b label
  blt rs, value, label: slt $at, rs, value; bnez $at, label
  bge rs, value, label: slt $at, rs, value; beqz $at, label
  bgt rs, value, label when value == 0x7fffffff: nop
  ble rs, value, label when value == 0x7fffffff: b label
  bgt rs, value, label: bge rs, value + 1, label
  ble rs, value, label: blt rs, value + 1, label

  bltu|bgeu rs, value, label when value == 0: <op> rs, $0, label
  bltu rs, value, label when value == 1: beqz rs, label
  bgeu rs, value, label when value == 1: bnez rs, label
  bltu rs, value, label: sltu $at, rs, value; bnez $at, label
  bgeu rs, value, label: sltu $at, rs, value; beqz $at, label
  bgtu rs, value, label when rs == 0 || value == -1: nop
  bleu rs, value, label when rs == 0 || value == -1: b label
  bgtu rs, value, label: bgeu rs, value + 1, label
  bleu rs, value, label: bltu rs, value + 1, label
