# What MIPS32 adds to MIPS I. Use it after that library: `macros: [mips1, mips32]`.
# The instructions are written as words, so that the programs still assemble as MIPS I.
format: 1

kinds:
  # teq, tne, tge, tgeu, tlt and tltu; and the same with an immediate
  trapCode: { choice: [0x34, 0x36, 0x30, 0x31, 0x32, 0x33] }
  trapImmediateCode: { choice: [0x0c, 0x0e, 0x08, 0x09, 0x0a, 0x0b] }
  # Count, Compare, Cause, EPC and ErrorEPC
  writable: { choice: [9, 11, 13, 14, 30] }

snippets:
  special2:
    takes: [code, d, s, t]
    code: .word {0x70000000 | s << 21 | t << 16 | d << 11 | code}
  eret:
    code: |
      nop
      nop
      .word 0x42000018 # eret
      nop
  # Sets Status and goes on at the label, through eret.
  enter:
    takes: [status, label]
    with: { t: safeReg }
    code: |
      la {t}, {label}
      mtc0 {t}, $14
      @set t, status | 2
      mtc0 {t}, $12
      @eret

macros:
  - name: mul
    tests: the low half of {x} times {y}
    with: { a: reg, b: reg, d: reg, x: word, y: word }
    code: |
      @operands a, x, b, y
      @special2 2, d, a, b
      @observe d
  - name: multiply and accumulate {code}
    each: { code: [0, 1, 4, 5] }
    tests: madd, maddu, msub or msubu of {x} and {y}
    with: { a: reg, b: reg, x: word, y: word }
    code: |
      @either
      @or
        @operands a, word, b, word
        mthi {a}
        mtlo {b}
      @end
      @operands a, x, b, y
      @special2 code, 0, a, b
      @hiLo
  - name: count leading {ones}
    each: { ones: [0, 1] }
    tests: clz or clo, with the first other bit at several places
    with: { a: reg, d: reg }
    code: |
      @for i in 0..distance
        @let n = bit
        @set a, (lane ? (flag ? word : 0) & (1 << n) - 1 | 1 << n : 0) ^ -ones
        @special2 0x20 + ones, d, a, d
        @observe d
      @end
  - name: conditional move {nonzero}
    each: { nonzero: [0, 1] }
    tests: movz or movn on {y}
    with: { a: reg, b: reg, d: reg, y: (lane != 0) << bit }
    code: |
      @operands a, word, b, y
      .word {a << 21 | b << 16 | d << 11 | 0x0a + nonzero}
      @gap
      @observe d
  - name: ll and sc
    tests: whether a store at {other} succeeds after a load at {address}
    with: { base: reg, second: reg, d: reg, address: cell, other: 'lane ? address ^ 4 << bit % 30 : address' }
    code: |
      @operands base, address, second, other
      sw {d}, 0({base})
      .word {0xc0000000 | base << 21 | d << 16} # ll
      @either
        .word {0xe0000000 | second << 21 | d << 16} # sc
      @or
        sw {d}, 0({second})
        .word {0xe0000000 | base << 21 | d << 16} # sc
      @or
        lw {d}, 0({base})
        .word {0xe0000000 | base << 21 | d << 16} # sc
      @end
      @gap
      @observe d
  - name: branch likely
    tests: the condition on {x} and {y}, and that an untaken branch skips its delay slot
    with: { a: safeReg, b: reg, d: reg, x: 'flag ? word : flag << bit', y: x ^ flag << bit }
    code: |
      @operands a, x, b, y
      @either
        .word {0x50000002 | flag << 26 | a << 21 | b << 16} # beql or bnel
      @or
        .word {0x58000002 | flag << 26 | a << 21} # blezl or bgtzl
      @or
        .word {0x04020002 | flag << 20 | flag << 16 | a << 21} # bltzl or bgezl, perhaps linking
      @end
      addiu {d}, {d}, 1
      @passed
      @observe d
  - name: trap on registers
    tests: the condition on {x} and {y}
    traps: true
    with: { a: safeReg, b: safeReg, x: word, y: x ^ (lane != 0) << bit }
    code: |
      @operands a, x, b, y
      .word {a << 21 | b << 16 | trapCode}
      @either
        nop
      @or
        @afterTrap
      @end
  - name: trap on an immediate
    tests: the condition on {y}
    traps: true
    with: { a: safeReg, y: simm }
    code: |
      @set a, y ^ flag << bit
      .word {0x04000000 | a << 21 | trapImmediateCode << 16 | y & 0xffff}
      nop

recipes:
  - name: control register
    tests: writing {x} to control register {c}
    with: { a: reg, c: writable, x: word }
    code: |
      @set a, x
      mtc0 {a}, {c as control}
      @gap
      @control c
  - name: timer match
    tests: whether Count, passing {x}, meets a Compare of {y}
    with: { a: reg, b: reg, x: word, y: x ^ (lane != 0) << bit }
    code: |
      @operands a, x - 2, b, y
      mtc0 {b}, $11
      mtc0 {a}, $9
      nop
      @control 9
      @control 13
  - name: far return
    tests: eret to {address} through {c}
    with: { base: safeReg, a: safeReg, address: farCode, error: flag, c: 'error ? 30 : 14' }
    code: |
      @set base, address
      @plantReturn base
      mtc0 {base}, {c as control}
      mfc0 {a}, $12
      ori {a}, {a}, {error ? 4 : 2}
      mtc0 {a}, $12
      la $ra, {back}
      @eret
      {back}:
      @control 12
  # Status.CU0 lets the code leave user mode again.
  - name: user mode
    tests: a store and a load at {address} in user mode, perhaps with the byte order reversed
    traps: true
    with: { base: safeReg, old: safeReg, d: safeReg, address: cell }
    code: |
      mfc0 {old}, $12
      @set base, address
      sw {old}, 0({base})
      @enter 0x10400010 | flag << 25, user
      {user}:
      @either
        {storeOp} {d}, {lane}({base})
      @or
        {loadOp} {d}, {lane}({base})
      @or
        lh {d}, {flag * 2}({base})
      @or
        sh {d}, {flag * 2}({base})
      @end
      mtc0 {old}, $12
      nop
      @observe d
      @afterStore address
  - name: masked interrupt
    tests: that pending interrupts {pending} wait while Status is {status}
    with:
      {
        a: safeReg,
        old: safeReg,
        pending: lane << 8,
        status: 'half & 0xff00 & (flag ? ~pending & 0x7fff : 0xffff) | lane << 1 | flag',
      }
    code: |
      mfc0 {old}, $12
      @set a, pending
      mtc0 {a}, $13
      @set a, status
      mtc0 {a}, $12
      nop
      mtc0 {old}, $12
      mtc0 $zero, $13
