# The code of the MIPS o32 convention, read after the project's own macro libraries. See docs/library.md.
format: 1

# A caller, for checking and grading. It changes only $v0 and $ra, which no project can reserve.
snippets:
  callerScramble:
    takes: [value]
    code: |
      @prefer
        li $v0, {value}
        mthi $v0
        mtlo $v0
      @or
      @end
  callerLoad: { takes: [r, value], code: 'li {r}, {value}' }
  callerStack: { takes: [top], code: 'li $sp, {top}' }
  callerCall:
    takes: [address]
    code: |
      li $v0, {address}
      jalr $v0
      nop
  callerResult:
    takes: [address]
    code: |
      @callerPoint address
      sw $v0, 0($ra)
  callerPoint: { takes: [address], code: 'li $ra, {address}' }
  callerReport: { takes: [r, offset], code: 'sw {r}, {offset}($ra)' }
  callerCompare:
    takes: [expected, number, fail]
    code: |
      li $ra, {expected}
      beq $v0, $ra, {next}
      ori $v0, $zero, {number}
      j {fail}
      nop
      {next}:
  callerStatus: { takes: [value], code: 'li $v0, {value}' }
  callerJump:
    takes: [label]
    code: |
      j {label}
      nop
  callerHalt:
    code: |
      {halt}: b {halt}
      nop
  callerVector:
    takes: [address]
    code: |
      li $k0, {address}
      jr $k0
      nop

program:
  handlers: ['@handler']

selfCheck:
  kinds:
    reg: { register: general, except: [$0, $k0, $k1, $sp] }
    anyReg: { register: general, except: [$k0, $k1, $sp] }
    safeReg: { register: general, except: [$0, $k0, $k1, $sp, $ra] }
    saved: { register: general, only: [$ra, $fp, $gp, $s0, $s1, $s2, $s3, $s4, $s5, $s6, $s7] }

  snippets:
    frame:
      takes: [load]
      code: |
        @for r in saved
          @let offset = 4 * (r < 24 ? r - 16 : r == 28 ? 8 : r - 21)
          @if load
            lw {r}, {offset}($sp)
          @else
            sw {r}, {offset}($sp)
          @end
        @end
    enter:
      code: |
        addiu $sp, $sp, -48
        @frame 0
        @set sig, word
        @for r in reg
          @either
            addiu {r}, {sig}, {simm}
          @or
            addiu {r}, $zero, {simm}
          @or
            lui {r}, {half}
          @end
        @end
        addiu {tmp}, $zero, 0
        @prefer
          mthi {reg}
          mtlo {reg}
        @or
        @end
    # The nop is the load delay of $ra.
    leave:
      code: |
        @frame 1
        nop
        jr $ra
        addiu $sp, $sp, 48
    # It folds the code of the exception, and goes on at the word after EPC.
    handler:
      code: |
        mfc0 $k1, $13
        mfc0 $k0, $14
        andi $k1, $k1, 0x7c
        addu {sig}, {sig}, $k1
        addiu {sig}, {sig}, 0x100
        ori $k0, $k0, 3
        addiu $k0, $k0, 1
        jr $k0
        rfe
    control: { takes: [number], code: '' }
    afterTrap: { code: '' }
    # Turns the address of code in r into its distance from here, and leaves no address in a register.
    relative:
      takes: [r]
      code: |
        bal {here}
        nop
        {here}: subu {r}, $ra, {r}
        or $ra, {r}, $zero
        @observe r
    locate:
      takes: [r, label]
      code: |
        bal {here}
        nop
        {here}: addiu {r}, $ra, {label} - {here}

  macros:
    - name: '{op}'
      each: { op: [bltzal, bgezal] }
      tests: the condition on {x}, and the link
      with: { a: safeReg, x: word }
      code: |
        @set a, x
        {op} {a}, {over}
        nop
        @passed
        {over}: or {a}, $ra, $zero
        @relative a
    - name: jr
      tests: a jump through {a}
      with: { a: safeReg }
      code: |
        @locate a, over
        jr {a}
        @passed
        @passed
        {over}:
        @relative a
    - name: jalr
      tests: a call through {a} that links in {d}
      with: { a: safeReg, d: safeReg }
      code: |
        @locate a, over
        jalr {d}, {a}
        @passed
        @passed
        {over}: subu {a}, {a}, {d}
        @observe a
        @relative d

  recipes:
    - name: load and use as an address
      tests: the wait for an address that was just loaded
      with: { base: safeReg, d: safeReg, t: safeReg, address: cell }
      code: |
        @set base, address
        @either
          sw {base}, 0({base})
          lw {d}, 0({base})
          @either
            {storeOp} {t}, {lane}({d})
          @or
            {loadOp} {t}, {lane}({d})
          @or
            lw {t}, 0({d})
          @end
          @afterStore address
          @observe t
        @or
          @locate t, over
          sw {t}, 0({base})
          lw {d}, 0({base})
          jr {d}
          sw {base}, 0({base})
          @passed
          {over}: subu {t}, {t}, {d}
          @relative d
        @end
    - name: address pair
      tests: that {address} and {other} are two words
      with: { p: reg, q: reg, d: reg, address: cell, other: 'flag ? cell : address ^ 4 << bit % 8', offset: simm }
      code: |
        @operands p, address - offset, q, other
        sw {p}, {offset}({p})
        sw {q}, 0({q})
        lw {d}, {offset}({p})
        @gap
        @observe d
    # Without it, no branch would have a long offset.
    - name: long branch
      tests: a branch over {count} words, and back
      with: { count: '(4 << bit % 4) + lane' }
      code: |
        b {ahead}
        @passed
        {back}: b {over}
        @passed
        @for i in 1..count
          @passed
        @end
        {ahead}: b {back}
        @passed
        @passed
        {over}:
