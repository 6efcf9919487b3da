# Macros and recipes for MIPS I. docs/macros.md describes this format.
format: 1

kinds:
  reg: { register: general, except: [$0] }
  anyReg: { register: general }
  # The trap handler uses $k0 and $k1, and linking instructions write $ra.
  safeReg: { register: general, except: [$0, $k0, $k1, $ra] }
  cp0: { register: control }
  word: { bits: 32 }
  half: { bits: 16 }
  simm: { bits: 16, signed: true }
  bit: { from: 0, to: 31 }
  lane: { from: 0, to: 3 }
  flag: { from: 0, to: 1 }
  distance: { from: 0, to: 3 }
  few: { from: 1, to: 6 }
  cell: { address: data, size: 4, align: 4 }
  # What a store can reach from $zero
  topCell: { address: data, size: 4, align: 4, from: 0xffff8000 }
  lowCell: { address: data, size: 4, align: 4, to: 0x7fff }
  farCode: { address: code, size: 16, align: 4 }
  trapVector: { address: trap }
  aluOp: { choice: [addu, subu, and, or, xor, nor, slt, sltu, sllv, srlv, srav] }
  keepingOp: { choice: [addu, subu, xor] }
  immediateOp: { choice: [andi, ori, xori] }
  signedOp: { choice: [addiu, slti, sltiu] }
  shiftOp: { choice: [sll, srl, sra] }
  loadOp: { choice: [lb, lbu, lwl, lwr] }
  storeOp: { choice: [sb, swl, swr] }
  hiLoOp: { choice: [mult, multu] }
  zeroBranch: { choice: [blez, bgtz, bltz, bgez] }
  pairBranch: { choice: [beq, bne] }
  illegal: { illegal: 4 }

program:
  jump: |
    j {target}
    nop
  prologue: |
    @for r in reg
      addiu {r}, $zero, {simm}
    @end
    @prefer
      mthi $zero
      mtlo $zero
    @or
    @end
    @prefer
      @let needed = trapVector
      mfc0 $k0, $12
      nop
      ori $k0, $k0, 4
      xori $k0, $k0, 4 # later cores leave reset with this bit set, and would return from a trap to the wrong place
      mtc0 $k0, $12
    @or
    @end
  # Each goes on at the word after EPC, and leaves the handler's Status in $k1.
  handlers:
    - |
      mfc0 $k0, $14
      mfc0 $k1, $12
      @trapped
      ori $k0, $k0, 3
      addiu $k0, $k0, 1
      jr $k0
      rfe
    - |
      mfc0 $k0, $14
      mfc0 $k1, $12
      @trapped
      ori $k0, $k0, 3
      addiu $k0, $k0, 1
      mtc0 $k0, $14
      nop
      nop
      .word 0x42000018 # eret, which replaces rfe from MIPS III on
      nop
  end: |
    {halt}: b {halt}
    nop

snippets:
  # Every result leaves the core through this snippet.
  observe:
    takes: [r]
    code: |
      @prefer
        sw {r}, {topCell - 0x100000000}($zero)
      @or
        sw {r}, {lowCell}($zero)
      @or
        @let base = reg
        @let address = cell
        lui {base}, {(address + 0x8000) >> 16 & 0xffff}
        sw {r}, {((address & 0xffff) ^ 0x8000) - 0x8000}({base})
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
        addiu {reg}, {anyReg}, {simm}
      @end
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
        {keepingOp} {d}, {s}, {t}
      @or
        {immediateOp} {d}, {s}, {half}
      @or
        {signedOp} {d}, {s}, {simm}
      @or
        {shiftOp} {d}, {t}, {bit}
      @end
  hiLo:
    with: { h: reg, l: reg }
    code: |
      mfhi {h}
      mflo {l}
      @observe h
      @observe l
  # What a branch jumps over. The fetch addresses show whether it did.
  skipped:
    code: |
      @filler
      @passed
  # The bus shows these by itself. A self-checking program replaces them.
  trapped: { code: '' }
  passed: { code: nop }
  beforeStore: { takes: [address], code: '' }
  afterStore: { takes: [address], code: '' }
  control:
    takes: [number]
    with: { r: reg }
    code: |
      mfc0 {r}, {number as control}
      nop
      @observe r
  afterTrap:
    code: |
      @either
        @control 13
      @or
        @control 14
      @or
        @control 13
        @control 14
        @observe $k1
      @end
  # Writes an instruction into memory, so that code runs far away while the image stays small.
  plant:
    takes: [base, offset, instruction]
    with: { t: reg }
    code: |
      @set t, instruction
      sw {t}, {offset}({base})
  plantReturn:
    takes: [base]
    code: |
      @plant base, 0, 0x03e00008
      sw $zero, 4({base})
  # Returns, and shows the far address in the link register.
  plantReturnLinking:
    takes: [base, offset]
    with: { t: safeReg }
    code: |
      @plant base, offset, 0x03e00025 | t << 11
      @plant base, offset + 4, t << 21 | 0xf809
      sw $zero, {offset + 8}({base})
  # Lets the stores reach memory before the code is fetched.
  call:
    takes: [target]
    code: |
      nop
      nop
      jalr {target}
      nop

macros:
  - name: '{op}'
    each: { op: [addu, subu, and, or, xor, nor, slt, sltu, sllv, srlv, srav] }
    tests: the result for {x} and {y}
    with: { a: reg, b: reg, d: 'flag ? reg : a', x: word, y: word }
    code: |
      @operands a, x, b, y
      {op} {d}, {a}, {b}
      @observe d
  - name: '{op}'
    each: { op: [add, sub] }
    tests: the result for {x} and {y}, which cannot overflow
    with: { a: reg, b: reg, d: reg, x: (word >> 1) - 0x40000000, y: (word >> 2) - 0x20000000 }
    code: |
      @operands a, x, b, y
      {op} {d}, {a}, {b}
      @observe d
  - name: addi
    tests: the result for the immediate {y}, without overflow
    with: { a: reg, d: reg, x: word, y: simm }
    code: |
      @set a, (x >> 1) - 0x40000000
      addi {d}, {a}, {y}
      @observe d
  - name: '{op}'
    each: { op: [addiu, slti, sltiu] }
    tests: the result for {x} and the sign-extended {y}
    with: { a: reg, d: reg, y: simm, x: 'flag ? word : (y ^ 1 << bit) & 0xffffffff' }
    code: |
      @set a, x
      @gap
      {op} {d}, {a}, {y}
      @observe d
  - name: '{op}'
    each: { op: [andi, ori, xori] }
    tests: the result for {x} and the zero-extended {y}
    with: { a: reg, d: reg, x: word, y: half }
    code: |
      @set a, x
      @gap
      {op} {d}, {a}, {y}
      @observe d
  - name: lui
    tests: loading {x} into the upper half
    with: { d: reg, x: half }
    code: |
      lui {d}, {x}
      @observe d
  - name: '{op}'
    each: { op: [sll, srl, sra] }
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
    each: { op: [mult, multu] }
    tests: both halves of {x} times {y}
    with: { a: reg, b: reg, x: word, y: word }
    code: |
      @operands a, x, b, y
      {op} {a}, {b}
      @hiLo
  - name: '{op}'
    each: { op: [div, divu] }
    tests: quotient and remainder of {x} by {y}
    with: { a: reg, b: reg, x: word, y: 'word >> bit * flag' }
    code: |
      @operands a, x, b, y
      {op} $zero, {a}, {b}
      @gap
      @hiLo
  - name: '{op}'
    each: { op: [mthi, mtlo] }
    tests: moving {x} in, and both HI and LO out
    with: { a: reg, x: word }
    code: |
      @set a, x
      {op} {a}
      @gap
      @hiLo
  - name: '{op}'
    each: { op: [mfhi, mflo] }
    tests: reading what earlier instructions left
    with: { d: reg }
    code: |
      {op} {d}
      @gap
      @observe d

  - name: '{op}'
    each: { op: [lb, lbu, lwl, lwr] }
    tests: loading from byte {n} of {x} at {address}
    with: { base: reg, a: reg, d: reg, address: cell, offset: simm & 0xfff8, x: word, n: lane }
    code: &load |
      @operands base, address - (offset - 0x8000), a, x
      sw {a}, {offset - 0x8000}({base})
      @either
      @or
        @set d, word
      @end
      {op} {d}, {offset - 0x8000 + n}({base})
      @either
      @or
        @filler
      @end
      @observe d
  - name: '{op}'
    each: { op: [lh, lhu] }
    tests: loading from byte {n} of {x} at {address}
    with: { base: reg, a: reg, d: reg, address: cell, offset: simm & 0xfff8, x: word, n: flag * 2 }
    code: *load
  - name: '{op}'
    each: { op: [lw] }
    tests: loading {x} from {address}
    with: { base: reg, a: reg, d: reg, address: cell, offset: simm & 0xfff8, x: word, n: 0 }
    code: *load
  - name: '{op}'
    each: { op: [sb, swl, swr] }
    tests: storing {x} at {address + n}
    with: { base: reg, a: reg, address: cell, offset: simm, x: word, n: lane }
    code: &store |
      @beforeStore address
      @operands base, address + n - offset, a, x
      {op} {a}, {offset}({base})
      @afterStore address
  - name: '{op}'
    each: { op: [sh] }
    tests: storing {x} at {address + n}
    with: { base: reg, a: reg, address: cell, offset: simm, x: word, n: flag * 2 }
    code: *store
  - name: '{op}'
    each: { op: [sw] }
    tests: storing {x} at {address}
    with: { base: reg, a: reg, address: cell, offset: simm, x: word, n: 0 }
    code: *store

  - name: '{op}'
    each: { op: [beq, bne] }
    tests: comparing {x} with {y}
    with: { a: reg, b: reg, x: word, y: 'x ^ (lane != 0) << bit' }
    code: |
      @operands a, x, b, y
      {op} {a}, {b}, {over}
      @skipped
      {over}:
  - name: '{op}'
    each: { op: [blez, bgtz, bltz, bgez] }
    tests: the condition on {x}
    with: { a: reg, x: 'flag ? word : (lane != 0) << bit' }
    code: |
      @set a, x
      @gap
      {op} {a}, {over}
      @skipped
      {over}:
  - name: '{op}'
    each: { op: [bltzal, bgezal] }
    tests: the condition on {x}, and the link
    with: { a: safeReg, x: word }
    code: |
      @set a, x
      {op} {a}, {over}
      @skipped
      {over}:
      @observe $ra
  - name: '{op}'
    each: { op: [j, jal] }
    tests: the jump, its delay slot and the link register
    code: |
      {op} {over}
      @skipped
      {over}:
      @observe $ra
  - name: jr
    tests: a jump through {a}
    with: { a: reg }
    code: |
      la {a}, {over}
      @gap
      jr {a}
      @skipped
      {over}:
  - name: jalr
    tests: a call through {a} that links in {d}
    with: { a: reg, d: reg }
    code: |
      la {a}, {over}
      @gap
      jalr {d}, {a}
      @skipped
      {over}:
      @observe d

  - name: '{op}'
    each: { op: [syscall, break] }
    tests: the exception and what it records
    traps: true
    code: |
      {op} {half & 0x3ff}
      @filler
      @afterTrap
  - name: mfc0
    tests: reading control register {c}
    with: { c: cp0 }
    code: '@control c'
  - name: mtc0
    tests: writing {x} to control register {c}, which is then restored
    with: { a: reg, old: reg, c: 'flag ? cp0 : $12', x: word }
    code: |
      mfc0 {old}, {c as control}
      @set a, x
      @gap
      mtc0 {a}, {c as control}
      @gap
      @control flag ? c : 12
      mtc0 {old}, {c as control}
  - name: rfe
    tests: popping the mode stack {x}
    with: { a: reg, old: reg, x: half & 0x3f }
    code: |
      mfc0 {old}, $12
      @set a, x
      mtc0 {a}, $12
      @gap
      rfe
      @gap
      @control 12
      mtc0 {old}, $12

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
        or {t}, {r}, $zero
        @observe t
        @observe r
      @end
  - name: register pair
    tests: '{a} and {b}, whose numbers are one bit apart, through both read ports'
    with: { a: reg, b: a ^ 1 << bit % 5 as general, t: reg, x: word, y: 'flag ? word : ~x' }
    code: |
      @set a, x
      @set b, y
      @for i in 0..2
        @observe anyReg
      @end
      subu {t}, {a}, {b}
      @observe t
      subu {t}, {b}, {a}
      @observe t
  - name: register bits
    tests: every bit of {a} at 0 and at 1, read when forwarding cannot answer
    with: { a: reg, t: reg, x: word }
    code: |
      @set a, x
      @for i in 0..1
        {keepingOp} {t}, {anyReg}, {anyReg}
        @observe t
        @observe anyReg
        @observe a
        nor {a}, {a}, $zero
        @observe a
      @end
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
        @either
          @let d = reg
          {keepingOp} {d}, {anyReg}, {anyReg}
          @observe d
        @or
          @observe anyReg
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
      @either
        {keepingOp} {d}, {a}, {anyReg}
      @or
        {keepingOp} {d}, {anyReg}, {a}
      @end
      {keepingOp} {e}, {a}, {d}
      @observe e
  - name: no forwarding
    tests: that a write in flight to {b} is not taken for {a}
    with: { a: anyReg, b: a ^ 1 << bit % 5 as general, d: reg }
    code: |
      addiu {b}, {anyReg}, {simm}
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
      @for i in 1..distance + 1
        @compute b, flag ? a : c, flag ? a : anyReg
        @compute c, flag ? a : b, flag ? b : anyReg
        @observe flag ? b : c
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
        @compute e, s, t
      @or
        {pairBranch} {s}, {t}, {over}
        @skipped
      @or
        {zeroBranch} {s}, {over}
        @skipped
      @or
        {hiLoOp} {s}, {t}
        mflo {e}
      @or
        mthi {s}
        mfhi {e}
      @or
        {storeOp} {t}, {lane}({base})
        @afterStore address
      @or
        {loadOp} {t}, {lane}({base})
        @observe t
      @or
        lui {e}, {s << 11 | t << 6}
      @or
        jal {over}
        @skipped
      @or
        mfc0 {t}, $12
        @if selfChecking
          @observe t
        @end
      @end
      {over}:
      @observe e
  - name: load and use as an address
    tests: the wait for an address that was just loaded
    with: { base: reg, d: reg, t: reg, address: cell }
    code: |
      @either
        @set base, address
        sw {base}, 0({base})
        lw {d}, 0({base})
        @either
          {storeOp} {t}, {lane}({d})
        @or
          sw {t}, 0({d})
        @or
          {loadOp} {t}, {lane}({d})
        @or
          lw {t}, 0({d})
        @end
        @afterStore address
      @or
        @set base, address
        la {t}, {over}
        sw {t}, 0({base})
        lw {d}, 0({base})
        @either
          jr {d}
        @or
          jalr {t}, {d}
        @end
        @skipped
      @end
      {over}:
      @observe t
  - name: divide and go on
    tests: what may and may not pass a division in progress
    with: { a: reg, b: reg, d: reg }
    code: |
      @operands a, word, b, word >> bit
      @either
        div $zero, {a}, {b}
      @or
        divu $zero, {a}, {b}
      @end
      @for i in 1..few * flag * 3
        @let r = reg
        @compute r, anyReg, anyReg
        @observe r
      @end
      @either
      @or
        mthi {a}
      @or
        mtlo {a}
      @or
        {hiLoOp} {a}, {b}
      @end
      @hiLo

  # Arithmetic
  - name: all operations
    tests: several operations on {x} and {y}
    with: { a: reg, b: reg, x: word, y: word }
    code: |
      @operands a, x, b, y
      @for i in 1..few
        @let d = reg
        {aluOp} {d}, {a}, {b}
        @observe d
      @end
  - name: operand table
    tests: '{op} in a loop over a table of operands'
    with: { p: reg, last: reg, a: reg, b: reg, d: reg, op: aluOp, count: few + 2 }
    code: |
      la {p}, {table}
      addiu {last}, {p}, {count * 4}
      {loop}: lw {a}, 0({p})
      lw {b}, 4({p})
      addiu {p}, {p}, 4
      {op} {d}, {a}, {b}
      @observe d
      bne {p}, {last}, {loop}
      nop
      b {over}
      nop
      {table}:
      @for i in 0..count
        .word {word}
      @end
      {over}:
  - name: products
    tests: products of operands that come from the products before
    with: { a: reg, b: reg, h: reg, n: reg }
    code: |
      @operands a, word, b, word
      @set n, few * 2
      {loop}: {hiLoOp} {a}, {b}
      mfhi {h}
      addiu {n}, {n}, -1
      subu {b}, {b}, {h}
      mflo {a}
      @observe h
      @observe a
      bne {n}, $zero, {loop}
      xori {a}, {a}, {half}
  - name: walking product
    tests: '{x} times a pattern that moves through the other operand'
    with: { a: reg, b: reg, x: word, op: hiLoOp, swap: flag }
    code: |
      @operands a, x, b, word
      @for i in 0..distance
        {op} {swap ? a : b}, {swap ? b : a}
        @hiLo
        {shiftOp} {b}, {b}, 1
      @end
  - name: walking comparison
    tests: that each single bit makes two operands differ
    with: { a: reg, b: reg, one: reg, x: 'flag ? word : 0' }
    code: |
      @operands a, x, one, 1
      {loop}: xor {b}, {a}, {one}
      @either
        beq {a}, {b}, {over}
      @or
        blez {b}, {over}
      @end
      sll {one}, {one}, 1
      bne {one}, $zero, {loop}
      nop
      {over}:
      @if selfChecking
        @observe one
      @end
  - name: walking {op}
    each: { op: [slt, sltu, subu, addu] }
    tests: operands that differ from {x} in one bit
    with: { a: reg, b: reg, d: reg, one: reg, x: word, swap: flag }
    code: |
      @operands a, x, one, 1 << bit
      {loop}: xor {b}, {a}, {one}
      {op} {d}, {swap ? a : b}, {swap ? b : a}
      @observe d
      sll {one}, {one}, {few}
      bne {one}, $zero, {loop}
      nop

  # Addresses of code
  - name: far call
    tests: the program counter and the link at {address}
    with: { base: safeReg, address: farCode }
    code: |
      @set base, address
      @plantReturnLinking base, 0
      @call base
      @observe $ra
  - name: far carry
    tests: the carry of the program counter into {address}
    with: { base: safeReg, n: bit % 28 + 4, address: farCode >> n << n | 1 << n }
    code: |
      @set base, address - 4 - 4 * (distance % 3)
      @plantReturnLinking base, 0
      @call base
      @observe $ra
  - name: far branch
    tests: a branch at {address} over {offset} words
    with:
      { base: reg, other: reg, offset: simm, n: bit, address: 'flag ? farCode : (farCode >> n << n) - 8 * flag & ~3' }
    code: |
      @set base, address
      @plant base, 0, 0x10000000 | offset & 0xffff
      sw $zero, 4({base})
      @set other, address + 4 + offset * 4
      @plantReturn other
      @call base
  - name: far jump
    tests: a jump from {address} to {target}
    with: { base: safeReg, other: reg, address: farCode, target: address & 0xf0000000 | farCode & 0x0fffffff }
    code: |
      @set base, address
      @plant base, 0, 0x08000000 | target >> 2 & 0x3ffffff
      sw $zero, 4({base})
      @set other, target
      @plantReturn other
      @call base

  # Exceptions
  - name: '{op} overflow'
    each: { op: [add, sub] }
    tests: whether {x} and {y} overflow, and that the destination is then kept
    traps: true
    with: { a: safeReg, b: safeReg, d: safeReg, x: word, y: word }
    code: |
      @operands a, x, b, y
      {op} {d}, {a}, {b}
      @observe d
      @either
      @or
        @control 12
      @end
  - name: addi overflow
    tests: overflow at either end of the range
    traps: true
    with: { a: safeReg, d: safeReg, y: simm }
    code: |
      @set a, y < 0 ? 0x80000000 : 0x7fffffff
      addi {d}, {a}, {y | 1}
      @observe d
      @afterTrap
  - name: misaligned {op}
    each: { op: [lh, lhu, lw, sh, sw] }
    tests: the address error at {address + n}
    traps: true
    with: { base: safeReg, d: safeReg, address: cell, n: lane % 3 + 1 }
    code: |
      @set base, address
      sw {d}, 0({base})
      {op} {d}, {n}({base})
      @observe d
      sh {d}, {n | 1}({base})
      @either
      @or
        syscall
      @end
      @control 8
      @afterTrap
  - name: misaligned jump
    tests: the address error on a fetch
    traps: true
    with: { a: safeReg }
    code: |
      la {a}, {target} + {lane % 3 + 1}
      jr {a}
      nop
      {target}:
      @either
        @filler
      @or
        .word {illegal}
      @end
      @control 8
      @afterTrap
  - name: far exception
    tests: EPC and BadVAddr for an exception at {address}
    traps: true
    with: { base: safeReg, address: farCode, n: lane }
    code: |
      @set base, address
      @plant base, 0, 0x0c
      @plant base, 4, 0x03e00008
      sw $zero, 8({base})
      addiu {base}, {base}, {n}
      @call base
      @if n
        @control 8
      @end
      @control 14
  - name: exception in a delay slot
    tests: that EPC names the branch
    traps: true
    code: |
      @either
        beq $zero, $zero, {over}
      @or
        bne $zero, $zero, {over}
      @or
        j {over}
      @end
      @either
        syscall
      @or
        break
      @end
      {over}:
      @afterTrap
  - name: instructions behind an exception
    tests: that what follows a faulting instruction takes effect once
    traps: true
    with: { a: safeReg, b: safeReg }
    code: |
      @either
        syscall
      @or
        break
      @or
        .word {illegal}
      @end
      @for i in 0..flag
        @either
          addiu {a}, {a}, {simm}
        @or
          @observe a
        @or
          mflo {a}
          {hiLoOp} {a}, {b}
          mflo {a}
        @or
          mthi {b}
        @or
          break
        @or
          .word {illegal}
        @end
      @end
      @observe a
  - name: mode stack
    tests: that an exception pushes the mode {x}
    traps: true
    with: { a: safeReg, old: safeReg, x: half & 0x3f }
    code: |
      mfc0 {old}, $12
      @set a, x
      mtc0 {a}, $12
      nop
      syscall
      mfc0 {a}, $12
      mtc0 {old}, $12
      @observe a
      @observe $k1
      nor {a}, {old}, $zero
      mfc0 {a}, $12
      nop
      {stuck}: bne {a}, {old}, {stuck} # never taken once the mode is restored
      nop
  - name: illegal neighbour
    tests: that {x}, one opcode bit from an instruction, is not taken for it
    traps: true
    with: { x: illegal }
    code: |
      .word {x}
      @either
        nop
      @or
        @observe x >> 11 as general
        @observe x >> 16 as general
      @or
        @control 13
      @end
  - name: reserved opcode
    tests: an opcode and function code that MIPS I may not define
    traps: true
    code: |
      @either
        .word {word & 0x03ffffc0 | (half & 0x3f)}
      @or
        .word {word & 0x03ffffff | 0x40000000 + (half % 48 << 26)}
      @or
        .word {word & 0x03ff0000 | 0x04000001}
      @or
        .word {word & 0x03ffffff | 0x40000000}
      @end
      nop

# For programs that check themselves; see docs/self-checking.md.
selfCheck:
  bits: 32
  registers:
    sig: &spare [$v0, $v1, $a0, $a1, $a2, $a3, $t0, $t1, $t2, $t3, $t4, $t5, $t6, $t7, $t8, $t9]
    tmp: *spare
  seed: |
    lui {sig}, {value >> 16}
    ori {sig}, {sig}, {value & 0xffff}
  report: |
    ori {tmp}, $zero, {status}
    @verdict address
  # A branch that is never taken fails the check. One that always is leaves the signature wrong to the end.
  check: |
    lui {tmp}, {expected} >> 16
    ori {tmp}, {tmp}, {expected} & 0xffff
    beq {sig}, {tmp}, {next}
    ori {tmp}, $zero, {number}
    j {fail}
    nop
  fail: '@verdict address'
  record: |
    lui {tmp}, {(address + 0x8000) >> 16 & 0xffff}
    sw {sig}, {((address & 0xffff) ^ 0x8000) - 0x8000}({tmp})
  collect: |
    @let p = reg
    @let r = reg
    @let step = (address | size) % 4 ? 1 : 4
    @set p, address
    {loop}:
    @if step == 4
      lw {r}, 0({p})
    @else
      lbu {r}, 0({p})
    @end
    addiu {p}, {p}, {step}
    @observe r
    @if size > step
      @set r, address + size
      bne {p}, {r}, {loop}
      nop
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
          addu {s}, {s}, {r}
        @or
          addu {s}, {r}, {s}
        @end
        sll {t}, {s}, 3
        srl {s}, {s}, 1
        xor {s}, {s}, {t}
    observe:
      takes: [r]
      code: '@fold sig, tmp, r'
    # It stands in delay slots too, so it is one instruction.
    filler:
      code: |
        @either
          nop
        @or
          addu {sig}, {sig}, {anyReg}
        @or
          addiu {reg}, {anyReg}, {simm}
        @end
    passed:
      code: addiu {sig}, {sig}, {simm | 1}
    trapped:
      code: |
        @observe $k0
        mfc0 {tmp}, $13
        addu {sig}, {sig}, $k1
        @observe tmp
    # Through an address that is made in another way than the store's.
    beforeStore:
      takes: [address]
      with: { r: reg }
      code: |
        @set r, word
        lui {tmp}, {(address + 0x8000) >> 16 & 0xffff}
        sw {r}, {((address & 0xffff) ^ 0x8000) - 0x8000}({tmp})
    afterStore:
      takes: [address]
      code: |
        lui {tmp}, {(address + 0x8000) >> 16 & 0xffff}
        lw {tmp}, {((address & 0xffff) ^ 0x8000) - 0x8000}({tmp})
        nop
        @observe tmp

  recipes:
    - name: signature registers
      tests: '{sig} and {tmp} with {x} and its complement, while the signature is in {s}'
      with: { s: reg, t: reg, x: word }
      code: |
        or {s}, {sig}, $zero
        @for i in 0..1
          @set sig, i ? x : ~x
          @set tmp, flag ? word : i ? ~x : x
          @fold s, t, anyReg
          @fold s, t, sig
          @fold s, t, tmp
        @end
        or {sig}, {s}, $zero
    # A stuck address line sends a store and its load to the same wrong place, so it takes two places to show.
    - name: address pair
      tests: that {address} and {other}, one address bit away, are two words
      with: { p: reg, q: reg, d: reg, address: cell, other: address ^ 4 << bit % 30, offset: simm }
      code: |
        @operands p, address - offset, q, other
        sw {p}, {offset}({p})
        sw {q}, 0({q})
        lw {d}, {offset}({p})
        @gap
        @observe d
