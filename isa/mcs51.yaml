# The MCS-51 (8051) instructions, written as for sdas8051. docs/isa.md describes this format.
format: 1
name: mcs51
byteOrder: big
addressBits: 16
wordBytes: 2
unitBytes: 1
elfMachine: 165
halts: [sjmp ., ajmp ., ljmp .]

assembler:
  dialect: sdas
  comments: [';']
  header: ['.area PROGRAM (ABS,CODE)']
  data: { 1: .db, 2: .dw }
  ignoredDirectives: [$mod51, $mod52, $nomod51, using]

registers:
  working: { prefix: r, count: 8 }
  pointer: { prefix: r, count: 2 }

keywords: [a, ab, c, dptr, pc]

# prettier-ignore
symbols: {
  # Special function registers
  P0: 0x80, SP: 0x81, DPL: 0x82, DPH: 0x83, PCON: 0x87, TCON: 0x88, TMOD: 0x89, TL0: 0x8a, TL1: 0x8b, TH0: 0x8c,
  TH1: 0x8d, P1: 0x90, SCON: 0x98, SBUF: 0x99, P2: 0xa0, IE: 0xa8, P3: 0xb0, IP: 0xb8, T2CON: 0xc8, RCAP2L: 0xca,
  RCAP2H: 0xcb, TL2: 0xcc, TH2: 0xcd, PSW: 0xd0, ACC: 0xe0, B: 0xf0,
  # Their bits
  IT0: 0x88, IE0: 0x89, IT1: 0x8a, IE1: 0x8b, TR0: 0x8c, TF0: 0x8d, TR1: 0x8e, TF1: 0x8f,
  RI: 0x98, TI: 0x99, RB8: 0x9a, TB8: 0x9b, REN: 0x9c, SM2: 0x9d, SM1: 0x9e, SM0: 0x9f,
  EX0: 0xa8, ET0: 0xa9, EX1: 0xaa, ET1: 0xab, ES: 0xac, ET2: 0xad, EA: 0xaf,
  RXD: 0xb0, TXD: 0xb1, INT0: 0xb2, INT1: 0xb3,
  PX0: 0xb8, PT0: 0xb9, PX1: 0xba, PT1: 0xbb, PS: 0xbc, PT2: 0xbd,
  CPRL2: 0xc8, CT2: 0xc9, TR2: 0xca, EXEN2: 0xcb, TCLK: 0xcc, RCLK: 0xcd, EXF2: 0xce, TF2: 0xcf,
  P: 0xd0, OV: 0xd2, RS0: 0xd3, RS1: 0xd4, F0: 0xd5, AC: 0xd6, CY: 0xd7
  }

bitAddresses:
  - { from: 0x20, to: 0x2f, first: 0x00 }
  - { from: 0x80, to: 0xf8, step: 8, first: 0x80 }

functions:
  high: x >> 8 & 0xff
  low: x & 0xff

operands:
  rn: { registers: working }
  ri: { registers: pointer }
  direct: { bits: 8, description: a direct address }
  source: { bits: 8, description: a direct address }
  bit: { bits: 8, description: a bit address }
  data: { bits: 8, min: -256 } # so that ~0x80 fits
  data16: { bits: 16, min: -65536 }
  label: { bits: 8, relative: next }
  near: { bits: 11, page: next }
  far: { bits: 16, description: an address }

# No space may come before a #, which YAML would take for a comment.
instructions:
  add a,#data: 0010 0100 data
  add a,direct: 0010 0101 direct
  add a,@ri: 0010 011 ri
  add a,rn: 0010 1 rn

  addc a,#data: 0011 0100 data
  addc a,direct: 0011 0101 direct
  addc a,@ri: 0011 011 ri
  addc a,rn: 0011 1 rn

  subb a,#data: 1001 0100 data
  subb a,direct: 1001 0101 direct
  subb a,@ri: 1001 011 ri
  subb a,rn: 1001 1 rn

  orl direct,a: 0100 0010 direct
  orl direct,#data: 0100 0011 direct data
  orl a,#data: 0100 0100 data
  orl a,direct: 0100 0101 direct
  orl a,@ri: 0100 011 ri
  orl a,rn: 0100 1 rn

  anl direct,a: 0101 0010 direct
  anl direct,#data: 0101 0011 direct data
  anl a,#data: 0101 0100 data
  anl a,direct: 0101 0101 direct
  anl a,@ri: 0101 011 ri
  anl a,rn: 0101 1 rn

  xrl direct,a: 0110 0010 direct
  xrl direct,#data: 0110 0011 direct data
  xrl a,#data: 0110 0100 data
  xrl a,direct: 0110 0101 direct
  xrl a,@ri: 0110 011 ri
  xrl a,rn: 0110 1 rn

  inc a: 0000 0100
  inc direct: 0000 0101 direct
  inc @ri: 0000 011 ri
  inc rn: 0000 1 rn
  dec a: 0001 0100
  dec direct: 0001 0101 direct
  dec @ri: 0001 011 ri
  dec rn: 0001 1 rn
  inc dptr: 1010 0011
  mul ab: 1010 0100
  div ab: 1000 0100
  da a: 1101 0100
  clr a: 1110 0100
  cpl a: 1111 0100
  rr a: 0000 0011
  rrc a: 0001 0011
  rl a: 0010 0011
  rlc a: 0011 0011
  swap a: 1100 0100

  mov a,#data: 0111 0100 data
  mov a,direct: 1110 0101 direct
  mov a,@ri: 1110 011 ri
  mov a,rn: 1110 1 rn
  mov direct,a: 1111 0101 direct
  mov @ri,a: 1111 011 ri
  mov rn,a: 1111 1 rn
  mov direct,#data: 0111 0101 direct data
  mov @ri,#data: 0111 011 ri data
  mov rn,#data: 0111 1 rn data
  mov direct,source: 1000 0101 source direct
  mov direct,@ri: 1000 011 ri direct
  mov direct,rn: 1000 1 rn direct
  mov @ri,direct: 1010 011 ri direct
  mov rn,direct: 1010 1 rn direct
  mov dptr,#data16: 1001 0000 data16
  movc a,@a+pc: 1000 0011
  movc a,@a+dptr: 1001 0011
  movx a,@dptr: 1110 0000
  movx a,@ri: 1110 001 ri
  movx @dptr,a: 1111 0000
  movx @ri,a: 1111 001 ri
  push direct: 1100 0000 direct
  pop direct: 1101 0000 direct
  xch a,direct: 1100 0101 direct
  xch a,@ri: 1100 011 ri
  xch a,rn: 1100 1 rn
  xchd a,@ri: 1101 011 ri

  clr c: 1100 0011
  clr bit: 1100 0010 bit
  setb c: 1101 0011
  setb bit: 1101 0010 bit
  cpl c: 1011 0011
  cpl bit: 1011 0010 bit
  anl c,bit: 1000 0010 bit
  anl c,/bit: 1011 0000 bit
  orl c,bit: 0111 0010 bit
  orl c,/bit: 1010 0000 bit
  mov c,bit: 1010 0010 bit
  mov bit,c: 1001 0010 bit

  nop: 0000 0000
  ajmp near: near[10:8] 00001 near[7:0]
  acall near: near[10:8] 10001 near[7:0]
  ljmp far: 0000 0010 far
  lcall far: 0001 0010 far
  ret: 0010 0010
  reti: 0011 0010
  jmp @a+dptr: 0111 0011
  sjmp label: 1000 0000 label
  jc label: 0100 0000 label
  jnc label: 0101 0000 label
  jz label: 0110 0000 label
  jnz label: 0111 0000 label
  jbc bit,label: 0001 0000 bit label
  jb bit,label: 0010 0000 bit label
  jnb bit,label: 0011 0000 bit label
  cjne a,#data,label: 1011 0100 data label
  cjne a,direct,label: 1011 0101 direct label
  cjne @ri,#data,label: 1011 011 ri data label
  cjne rn,#data,label: 1011 1 rn data label
  djnz direct,label: 1101 0101 direct label
  djnz rn,label: 1101 1 rn label

# Intel's assembler has these two, and sdas8051 does not.
pseudo:
  jmp far: ljmp far
  call far: lcall far
