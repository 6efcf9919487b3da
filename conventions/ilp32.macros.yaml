# The code of the RISC-V ilp32 convention, read after the project's own macro libraries. See docs/library.md.
format: 1

# A caller, for checking and grading. It changes only a0 and ra, which no project can reserve.
snippets:
  callerScramble: { takes: [value], code: '' }
  callerLoad: { takes: [r, value], code: 'li {r}, {value}' }
  callerStack: { takes: [top], code: 'li sp, {top}' }
  callerCall:
    takes: [address]
    code: |
      li a0, {address}
      jalr ra, 0(a0)
  callerResult:
    takes: [address]
    code: |
      @callerPoint address
      sw a0, 0(ra)
  callerPoint: { takes: [address], code: 'li ra, {address}' }
  callerReport: { takes: [r, offset], code: 'sw {r}, {offset}(ra)' }
  callerCompare:
    takes: [expected, number, fail]
    code: |
      li ra, {expected}
      bne a0, ra, {wrong}
      j {next}
      {wrong}: li a0, {number}
      j {fail}
      {next}:
  callerStatus: { takes: [value], code: 'li a0, {value}' }
  callerJump: { takes: [label], code: 'j {label}' }
  callerHalt: { code: '{halt}: j {halt}' }

selfCheck:
  registers:
    sig: [a0]
    tmp: [a1, a2, a3, a4, a5, a6, a7, t0, t1, t2, t3, t4, t5, t6]
  kinds:
    reg: { register: general, except: [zero, sp, gp, tp] }
    anyReg: { register: general, except: [sp, gp, tp] }
    safeReg: { register: general, except: [zero, sp, gp, tp] }
    saved: { register: general, only: [ra, s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10, s11] }

  snippets:
    frame:
      takes: [load]
      code: |
        @for r in saved
          @let offset = 4 * (r == 1 ? 0 : r < 10 ? r - 7 : r - 15)
          @if load
            lw {r}, {offset}(sp)
          @else
            sw {r}, {offset}(sp)
          @end
        @end
    enter:
      code: |
        addi sp, sp, -64
        @frame 0
        @set sig, word
        @for r in reg
          @either
            addi {r}, {sig}, {imm}
          @or
            addi {r}, zero, {imm}
          @or
            lui {r}, {upper}
          @end
        @end
        addi {tmp}, zero, 0
    leave:
      code: |
        @frame 1
        addi sp, sp, 64
        jalr zero, 0(ra)
    # Turns the address of code in r into its distance from here, and leaves no address in a register.
    relative:
      takes: [r]
      code: |
        auipc {tmp}, 0
        sub {r}, {r}, {tmp}
        @observe r

  macros:
    - name: auipc
      tests: the upper immediate {x}
      with: { d: reg, x: upper }
      code: |
        auipc {d}, {x}
        @relative d
    - name: jal
      tests: the jump and the link in {d}
      with: { d: reg }
      code: |
        jal {d}, {over}
        @skipped
        {over}:
        @relative d
    - name: jalr
      tests: a call through {a} that links in {d}
      with: { a: reg, d: reg, offset: imm }
      code: |
        la {a}, {over} - {offset} + {flag}
        jalr {d}, {offset}({a})
        @skipped
        {over}: sub {a}, {a}, {d}
        @observe a
        @relative d

  recipes:
    - name: address pair
      tests: that {address} and {other} are two words
      with: { p: reg, q: reg, d: reg, address: cell, other: 'flag ? cell : address ^ 4 << bit % 8', offset: imm }
      code: |
        @operands p, address - offset, q, other
        sw {p}, {offset}({p})
        sw {q}, 0({q})
        lw {d}, {offset}({p})
        @observe d
