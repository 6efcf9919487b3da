# Macros and recipes for RISC-V RV32I, with M and Zicsr where the project file has them.
# docs/macros.md describes this format.
format: 1

kinds:
  reg: { register: general, except: [x0] }
  anyReg: { register: general }
  # The trap handler uses x4 (tp).
  safeReg: { register: general, except: [x0, x4] }
  word: { bits: 32 }
  upper: { bits: 20 }
  imm: { bits: 12, signed: true }
  bit: { from: 0, to: 31 }
  lane: { from: 0, to: 3 }
  flag: { from: 0, to: 1 }
  distance: { from: 0, to: 3 }
  few: { from: 1, to: 6 }
  cell: { address: data, size: 4, align: 4 }
  # What a store can reach from x0
  topCell: { address: data, size: 4, align: 4, from: 0xfffff800 }
  lowCell: { address: data, size: 4, align: 4, to: 0x7ff }
  farCode: { address: code, size: 16, align: 4 }
  trapVector: { address: trap }
  aluOp: { choice: [add, sub, and, or, xor, slt, sltu, sll, srl, sra] }
  keepingOp: { choice: [add, sub, xor] }
  immediateOp: { choice: [addi, andi, ori, xori, slti, sltiu] }
  shiftOp: { choice: [slli, srli, srai] }
  mulOp: { choice: [mul, mulh, mulhsu, mulhu] }
  loadOp: { choice: [lb, lbu] }
  branchOp: { choice: [beq, bne, blt, bge, bltu, bgeu] }
  illegal: { illegal: 4 }

program:
  jump: j {target}
  prologue: |
    @for r in reg
      addi {r}, x0, {imm}
    @end
    @prefer
      li x4, {trapVector}
      csrw mtvec, x4
    @or
    @end
  # It goes on at the word after the faulting instruction.
  handlers:
    - |
      csrr x4, mepc
      @trapped
      addi x4, x4, 4
      csrw mepc, x4
      .word 0x30200073 # mret
  end: '{halt}: j {halt}'

snippets:
  # Every result leaves the core through this snippet.
  observe:
    takes: [r]
    code: |
      @prefer
        sw {r}, {topCell - 0x100000000}(x0)
      @or
        sw {r}, {lowCell}(x0)
      @or
        @let base = reg
        @let address = cell
        lui {base}, {(address + 0x800) >> 12 & 0xfffff}
        sw {r}, {((address & 0xfff) ^ 0x800) - 0x800}({base})
      @end
  set:
    takes: [r, value]
    code: li {r}, {value & 0xffffffff}
  # Changes how far a result has come down the pipeline when it is read.
  gap:
    code: |
      @either
      @or
      @or
        @for i in 0..distance % 3
          @filler
        @end
      @end
  filler:
    code: |
      @either
        nop
      @or
        @observe anyReg
      @or
        addi {reg}, {anyReg}, {imm}
      @end
  # The bus shows these by itself. A self-checking program replaces them.
  skipped: { code: '@filler' }
  passed: { code: nop }
  trapped: { code: '' }
  beforeStore: { takes: [address], code: '' }
  afterStore: { takes: [address], code: '' }
  operands:
    takes: [a, x, b, y]
    code: |
      @either
        @set a, x
        @set b, y
      @or
        @set b, y
        @set a, x
      @end
      @gap
  # An instruction that makes d from s and t.
  compute:
    takes: [d, s, t]
    code: |
      @either
        {aluOp} {d}, {s}, {t}
      @or
        {mulOp} {d}, {s}, {t}
      @or
        {keepingOp} {d}, {s}, {t}
      @or
        {immediateOp} {d}, {s}, {imm}
      @or
        {shiftOp} {d}, {t}, {bit}
      @end
  csr:
    takes: [number]
    with: { r: safeReg }
    code: |
      csrr {r}, {number}
      @observe r
  # mcause, mepc, mtval or mstatus
  afterTrap:
    code: |
      @csr 0x342
      @either
      @or
        @csr 0x341
      @or
        @csr 0x343
      @or
        @csr 0x300
      @end
  # Writes an instruction into memory, so that code runs far away while the image stays small.
  plant:
    takes: [base, offset, instruction]
    with: { t: reg }
    code: |
      @set t, instruction
      sw {t}, {offset}({base})
  # Lets the stores reach memory before the code is fetched.
  call:
    takes: [link, base, offset]
    code: |
      @prefer
        fence.i
      @or
        nop
      @end
      jalr {link}, {offset}({base})

macros:
  - name: '{op}'
    each: { op: [add, sub, and, or, xor, slt, sltu, sll, srl, sra, mul, mulh, mulhsu, mulhu] }
    tests: the result for {x} and {y}
    with: { a: reg, b: reg, d: 'flag ? reg : a', x: word, y: word }
    code: &binary |
      @operands a, x, b, y
      {op} {d}, {a}, {b}
      @observe d
  - name: '{op}'
    each: { op: [div, divu, rem, remu] }
    tests: the result for {x} and {y}
    with: { a: reg, b: reg, d: reg, x: word, y: word >> bit * flag }
    code: *binary
  - name: '{op}'
    each: { op: [addi, slti, sltiu, andi, ori, xori] }
    tests: the result for {x} and the sign-extended {y}
    with: { a: reg, d: reg, y: imm, x: 'flag ? word : (y ^ 1 << bit) & 0xffffffff' }
    code: |
      @set a, x
      @gap
      {op} {d}, {a}, {y}
      @observe d
  - name: '{op}'
    each: { op: [slli, srli, srai] }
    tests: shifts of {x}
    with: { a: reg, d: reg, x: word }
    code: |
      @set a, x
      @gap
      @for i in 0..distance
        {op} {d}, {a}, {bit}
        @observe d
      @end
  - name: '{op}'
    each: { op: [lui, auipc] }
    tests: the upper immediate {x}
    with: { d: reg, x: upper }
    code: |
      {op} {d}, {x}
      @observe d

  - name: '{op}'
    each: { op: [lb, lbu] }
    tests: loading from byte {n} of {x} at {address}
    with: { base: reg, a: reg, d: reg, address: cell, offset: imm & -4, x: word, n: lane }
    code: &load |
      @operands base, address - offset, a, x
      sw {a}, {offset}({base})
      {op} {d}, {offset + n}({base})
      @gap
      @observe d
  - name: '{op}'
    each: { op: [lh, lhu] }
    tests: loading from byte {n} of {x} at {address}
    with: { base: reg, a: reg, d: reg, address: cell, offset: imm & -4, x: word, n: flag * 2 }
    code: *load
  - name: '{op}'
    each: { op: [lw] }
    tests: loading {x} from {address}
    with: { base: reg, a: reg, d: reg, address: cell, offset: imm & -4, x: word, n: 0 }
    code: *load
  - name: '{op}'
    each: { op: [sb] }
    tests: storing {x} at {address + n}
    with: { base: reg, a: reg, address: cell, offset: imm, x: word, n: lane }
    code: &store |
      @beforeStore address
      @operands base, address + n - offset, a, x
      {op} {a}, {offset}({base})
      @afterStore address
  - name: '{op}'
    each: { op: [sh] }
    tests: storing {x} at {address + n}
    with: { base: reg, a: reg, address: cell, offset: imm, x: word, n: flag * 2 }
    code: *store
  - name: '{op}'
    each: { op: [sw] }
    tests: storing {x} at {address}
    with: { base: reg, a: reg, address: cell, offset: imm, x: word, n: 0 }
    code: *store

  - name: '{op}'
    each: { op: [beq, bne, blt, bge, bltu, bgeu] }
    tests: comparing {x} with {y}
    with: { a: reg, b: reg, x: word, y: 'lane ? x ^ (lane != 0) << bit : word' }
    code: |
      @operands a, x, b, y
      {op} {a}, {b}, {over}
      @skipped
      {over}:
  - name: jal
    tests: the jump and the link in {d}
    with: { d: anyReg }
    code: |
      jal {d}, {over}
      @skipped
      {over}:
      @observe d
  - name: jalr
    tests: a call through {a} that links in {d}
    with: { a: reg, d: 'flag ? anyReg : a', offset: imm }
    code: |
      la {a}, {over} - {offset} + {flag}
      @gap
      jalr {d}, {offset}({a})
      @skipped
      {over}:
      @observe d
  - name: '{op}'
    each: { op: [fence, fence.i] }
    tests: that it changes no register
    code: |
      {op}
      @observe anyReg

  - name: '{op}'
    each: { op: [ecall, ebreak] }
    tests: the exception and what it records
    traps: true
    code: |
      {op}
      @filler
      @afterTrap
  - name: '{op}'
    each: { op: [csrrw, csrrs, csrrc] }
    tests: the old and the new mscratch
    with: { a: reg, d: reg }
    code: |
      @operands d, word, a, word
      csrw mscratch, {d}
      {op} {d}, mscratch, {a}
      @observe d
      @csr 0x340
  - name: '{op}'
    each: { op: [csrrwi, csrrsi, csrrci] }
    tests: the old and the new mscratch
    with: { d: reg }
    code: |
      @set d, word
      csrw mscratch, {d}
      {op} {d}, mscratch, {bit}
      @observe d
      @csr 0x340
  - name: '{op}'
    each: { op: [rdcycle, rdcycleh, rdtime, rdtimeh, rdinstret, rdinstreth] }
    tests: reading the counter
    with: { d: reg }
    code: |
      {op} {d}
      @observe d

recipes:
  # Register file
  - name: register sweep
    tests: every register with {x} or its complement, by the parity of its number, through both read ports
    with: { x: word, t: reg }
    code: |
      @for r in reg
        @set r, (r ^ r >> 1 ^ r >> 2 ^ r >> 3 ^ r >> 4) & 1 ? x : ~x
      @end
      @observe t
      @for r in reg
        add {t}, {r}, {r}
        @if selfChecking
          @observe t
        @end
        @observe r
      @end
  - name: register pair
    tests: '{a} and {b}, whose numbers are one bit apart, through both read ports'
    with: { a: reg, b: a ^ 1 << bit % 5 as general, t: reg, x: word, y: 'flag ? word : ~x' }
    code: |
      @set a, x
      @set b, y
      @gap
      sub {t}, {a}, {b}
      @observe t
      sub {t}, {b}, {a}
      @observe t
  - name: register bits
    tests: every bit of {a} at 0 and at 1, through both read ports
    with: { a: reg, t: reg }
    code: |
      @set a, word
      @for i in 0..1
        @gap
        @observe a
        not {a}, {a}
      @end
      @observe a
  - name: fresh registers
    tests: new values for some registers, while others are read
    code: |
      @for i in 0..few
        @let r = reg
        @set r, word
        @either
          @observe anyReg
        @or
          @observe r
        @or
        @end
      @end
  - name: read ports
    tests: both read ports on what the registers hold
    code: |
      @for i in 1..few
        @let d = reg
        {keepingOp} {d}, {anyReg}, {anyReg}
        @either
          @observe d
        @or
        @end
      @end

  # Forwarding and interlocks
  - name: forwarding
    tests: '{x} as it passes each stage, over {y} in the register file'
    with: { a: reg, d: reg, e: reg, x: word, y: 'flag ? word : ~x' }
    code: |
      @set a, y
      @gap
      @set a, x
      @for i in 1..distance
        @filler
      @end
      {keepingOp} {d}, {flag ? a : anyReg}, {flag ? a : anyReg}
      {keepingOp} {e}, {a}, {d}
      @observe e
  - name: no forwarding
    tests: that a write in flight to {b} is not taken for {a}
    with: { a: anyReg, b: a ^ 1 << bit % 5 as general, d: reg }
    code: |
      addi {b}, {anyReg}, {imm}
      @for i in 1..distance
        @filler
      @end
      {keepingOp} {d}, {flag ? a : anyReg}, {a}
      @observe d
  - name: dependent chain
    tests: instructions that each use the results just before them
    with: { a: reg, b: reg, c: reg }
    code: |
      @set a, word
      @for i in 0..distance
        @compute b, flag ? a : c, flag ? a : anyReg
        @compute c, flag ? a : b, flag ? b : anyReg
        {keepingOp} {a}, {b}, {c}
      @end
      @observe a
  - name: load and use
    tests: whether the instruction after a load into {d} waits for it
    with: { base: reg, d: reg, e: reg, s: 'flag ? d : anyReg', t: 'flag ? d : anyReg', address: cell }
    code: |
      @set base, address
      sw {reg}, 0({base})
      @either
        lw {d}, 0({base})
      @or
        {loadOp} {d}, {lane}({base})
      @end
      @either
        @compute e, s, t
      @or
        {branchOp} {s}, {t}, {over}
        @skipped
      @or
        sb {t}, {lane}({base})
        @afterStore address
      @end
      {over}:
      @observe e

  # Arithmetic
  - name: all operations
    tests: several operations on {x} and {y}
    with: { a: reg, b: reg, x: word, y: word }
    code: |
      @operands a, x, b, y
      @for i in 1..few
        @let d = reg
        @compute d, a, b
        @observe d
      @end
  - name: operand table
    tests: '{op} in a loop over a table of operands'
    with: { p: reg, last: reg, a: reg, b: reg, d: reg, op: aluOp, count: few + 2 }
    code: |
      la {p}, {table}
      addi {last}, {p}, {count * 4}
      {loop}: lw {a}, 0({p})
      lw {b}, 4({p})
      addi {p}, {p}, 4
      {op} {d}, {a}, {b}
      @observe d
      bne {p}, {last}, {loop}
      j {over}
      {table}:
      @for i in 0..count
        .word {word}
      @end
      {over}:
  - name: walking comparison
    tests: operands that differ from {x} in one bit
    with: { a: reg, b: reg, one: reg, x: word, swap: flag }
    code: |
      @operands a, x, one, 1 << bit
      {loop}: xor {b}, {a}, {one}
      {branchOp} {swap ? a : b}, {swap ? b : a}, {next}
      @passed
      {next}: slli {one}, {one}, {flag ? 1 : few}
      bne {one}, x0, {loop}

  # Addresses of code. The planted words are jalr, auipc, jal and beq.
  - name: far call
    tests: the program counter and the link at {address}
    with: { base: reg, link: reg, back: reg, address: farCode, offset: imm & -4 }
    code: |
      @set base, address - offset
      @plant base, offset, link << 15 | back << 7 | 0x67
      @call link, base, offset
      @observe back
  - name: far carry
    tests: the carry of the program counter into {address}, and auipc there
    with: { base: reg, link: reg, d: reg, back: reg, n: bit % 28 + 4, address: farCode >> n << n | 1 << n }
    code: |
      @set base, address - 4 * flag
      @plant base, 0, upper << 12 | d << 7 | 0x17
      @plant base, 4, link << 15 | back << 7 | 0x67
      @call link, base, 0
      @observe flag ? d : back
  - name: far jump
    tests: a jump at {address} over {o} bytes
    with:
      {
        base: reg,
        other: reg,
        link: reg,
        o: (upper << 1 & 0x1ffffc ^ 0x100000) - 0x100000,
        address: &edge 'flag ? farCode : farCode | (1 << bit) - 1 & -4',
      }
    code: |
      @set base, address
      @plant base, 0, o >> 20 << 31 | (o >> 1 & 0x3ff) << 21 | (o >> 11 & 1) << 20 | o & 0xff000 | 0x6f
      @set other, address + o
      @plant other, 0, link << 15 | 0x67
      @call link, base, 0
  - name: far branch
    tests: a branch at {address} over {o} bytes
    with: { base: reg, other: reg, link: reg, o: imm * 2 & -4, address: *edge }
    code: |
      @set base, address
      @plant base, 0, o >> 12 << 31 | (o >> 5 & 0x3f) << 25 | (o >> 1 & 0xf) << 8 | (o >> 11 & 1) << 7 | 0x63
      @set other, address + o
      @plant other, 0, link << 15 | 0x67
      @call link, base, 0

  # Only time reaches a counter's upper bits.
  - name: counter carry
    tests: the counters after {turns} turns of a loop
    with: { r: reg, d: reg, turns: 64 << distance }
    code: |
      @set r, turns
      {loop}:
      @for i in 1..3
        nop
      @end
      addi {r}, {r}, -1
      bne {r}, x0, {loop}
      rdcycle {r}
      rdinstret {d}
      @observe r
      @observe d

  # Exceptions
  - name: misaligned {op}
    each: { op: [lh, lw, sh, sw] }
    tests: the exception, or the access, at {address + n}
    traps: true
    with: { base: safeReg, d: safeReg, address: cell, n: lane | 1 }
    code: |
      @set base, address
      sw {d}, 0({base})
      sw {d}, 4({base})
      {op} {d}, {n}({base})
      @observe d
      @afterTrap
  - name: far exception
    tests: mepc for an exception at {address}
    traps: true
    with: { base: safeReg, link: safeReg, address: farCode }
    code: |
      @set base, address
      @plant base, 0, 0x73
      @plant base, 4, link << 15 | 0x67
      @call link, base, 0
      @afterTrap
  - name: illegal neighbour
    tests: that {x}, one opcode bit from an instruction, is not taken for it
    traps: true
    with: { x: illegal | 3 }
    code: |
      .word {x}
      @observe x >> 7 as general

# For programs that check themselves; see docs/self-checking.md.
selfCheck:
  bits: 32
  registers:
    sig: &spare [a0, a1, a2, a3, a4, a5, t0, t1, t2, s0, s1, x3, x2, x1]
    tmp: *spare
  seed: |
    lui {sig}, {(value + 0x800) >> 12 & 0xfffff}
    addi {sig}, {sig}, {((value & 0xfff) ^ 0x800) - 0x800}
  report: |
    li {tmp}, {status}
    @verdict address
  # A branch that is never taken fails the check. One that always is leaves the signature wrong to the end.
  check: |
    lui {tmp}, %hi({expected})
    addi {tmp}, {tmp}, %lo({expected})
    beq {sig}, {tmp}, {next}
    li {tmp}, {number}
    j {fail}
  fail: '@verdict address'
  record: |
    lui {tmp}, {(address + 0x800) >> 12 & 0xfffff}
    sw {sig}, {((address & 0xfff) ^ 0x800) - 0x800}({tmp})
  collect: |
    @let p = reg
    @let step = (address | size) % 4 ? 1 : 4
    @set p, address
    {loop}:
    @if step == 4
      lw {tmp}, 0({p})
    @else
      lbu {tmp}, 0({p})
    @end
    @observe tmp
    @if size > step
      addi {p}, {p}, {step}
      @set tmp, address + size
      bne {p}, {tmp}, {loop}
    @end

  snippets:
    # The status is in tmp, and goes last.
    verdict:
      takes: [address]
      with: { base: reg }
      code: |
        @set base, address
        sw {sig}, 4({base})
        sw {tmp}, 0({base})
    # The two shifts lose nothing, and spread an error in one bit so that it is not one bit again for 1,020 folds.
    fold:
      takes: [s, t, r]
      code: |
        @either
          add {s}, {s}, {r}
        @or
          add {s}, {r}, {s}
        @end
        slli {t}, {s}, 3
        srli {s}, {s}, 1
        xor {s}, {s}, {t}
    observe:
      takes: [r]
      code: '@fold sig, tmp, r'
    filler:
      code: |
        @either
          nop
        @or
          add {sig}, {sig}, {anyReg}
        @or
          addi {reg}, {anyReg}, {imm}
        @end
    skipped:
      code: '@passed'
    passed:
      code: addi {sig}, {sig}, {imm | 1}
    trapped:
      code: |
        @observe x4
        csrr {tmp}, mcause
        @observe tmp
    # Through an address that is made in another way than the store's.
    beforeStore:
      takes: [address]
      with: { r: reg }
      code: |
        @set r, word
        lui {tmp}, {(address + 0x800) >> 12 & 0xfffff}
        sw {r}, {((address & 0xfff) ^ 0x800) - 0x800}({tmp})
    afterStore:
      takes: [address]
      code: |
        lui {tmp}, {(address + 0x800) >> 12 & 0xfffff}
        lw {tmp}, {((address & 0xfff) ^ 0x800) - 0x800}({tmp})
        @observe tmp

  recipes:
    - name: signature registers
      tests: '{sig} and {tmp} with {x} and its complement, while the signature is in {s}'
      with: { s: reg, t: reg, x: word }
      code: |
        mv {s}, {sig}
        @for i in 0..1
          @set sig, i ? x : ~x
          @set tmp, flag ? word : i ? ~x : x
          @fold s, t, anyReg
          @fold s, t, sig
          @fold s, t, tmp
        @end
        mv {sig}, {s}
    # A stuck address line sends a store and its load to the same wrong place, so it takes two places to show.
    - name: address pair
      tests: that {address} and {other}, one address bit away, are two words
      with: { p: reg, q: reg, d: reg, address: cell, other: address ^ 4 << bit % 30, offset: imm }
      code: |
        @operands p, address - offset, q, other
        sw {p}, {offset}({p})
        sw {q}, 0({q})
        lw {d}, {offset}({p})
        @observe d
