# The code of SDCC's convention for the 8051, read after the project's own macro libraries. See docs/library.md.
# Fragments own register bank 0 and the byte 0x20. Any other byte they borrow: they put its contents back, and then
# clear the copy, since it is the caller's.
format: 1

# A caller, for checking and grading. It changes only A, DPTR and the flags.
snippets:
  callerScramble: { takes: [value], code: 'mov dptr,#{value * 0x101}' }
  # Bank 0 stays selected, and no interrupt is let in.
  callerLoad:
    takes: [address, value]
    code: 'mov {address},#{value & (address == 0xd0 ? 0xe7 : address == 0xa8 ? 0x7f : 0xff)}'
  callerStack: { takes: [top], code: 'mov SP,#{top}' }
  callerCall: { takes: [address], code: 'lcall {address}' }
  callerResult:
    takes: [address]
    code: |
      mov a,DPH
      push DPL
      mov dptr,#{address}
      movx @dptr,a
      inc dptr
      pop ACC
      movx @dptr,a
  callerPoint: { takes: [address], code: 'mov dptr,#{address}' }
  # Of PSW, a function keeps the bank and the two user flags.
  callerReport:
    takes: [address, offset]
    code: |
      mov a,{address}
      @if address == 0xd0
        anl a,#0x3a
      @end
      movx @dptr,a
      inc dptr
  callerCompare:
    takes: [expected, number, fail]
    code: |
      mov a,DPL
      cjne a,#{expected & 0xff},{wrong}
      mov a,DPH
      xrl a,#{expected >> 8}
      jz {next}
      {wrong}: mov dptr,#{number}
      ljmp {fail}
      {next}:
  callerStatus: { takes: [value], code: 'mov dptr,#{value}' }
  callerJump: { takes: [label], code: 'ljmp {label}' }
  callerHalt: { code: '{halt}: sjmp {halt}' }

program:
  prologue: '@known'

selfCheck:
  values: { sig0: 4, sig1: 5 }
  kinds:
    rn: { register: working, except: [r4, r5] }
    ram: { choice: [2, 3, 6, 7] }
    sfr: { choice: [0x82, 0x83, 0xe0, 0xf0] }
    bitSfr: { choice: [0xe0, 0xf0] }
    keeper: { register: working, only: [r2, r3, r6, r7] }
    anyBit: { bits: 7 }
    borrowed: { from: 8, to: 0x7f }

  snippets:
    known:
      code: |
        mov PSW,#0
        mov 0x20,#{byte}
        mov {sig0},#{byte}
        mov {sig1},#{byte}
        @for r in rn
          mov {r},#{byte}
        @end
        @prefer
          mov B,#{byte}
        @or
        @end
        mov dptr,#{half}
        mov a,#{byte}
    enter:
      code: |
        push IE
        clr EA
        push PSW
        push 0x20
        @known
    leave:
      code: |
        mov DPL,{sig0}
        mov DPH,{sig1}
        pop 0x20
        pop PSW
        pop IE
        ret
    status:
      code: |
        @either
          mov PSW,#{byte & 0xe7}
        @or
        @end
    giveBack:
      takes: [address, keep]
      code: |
        mov {address},{keep}
        mov {keep},#{byte}
    # Adds a byte into A. The rotation keeps the same error in two reads from cancelling.
    gather:
      takes: [address]
      code: |
        add a,{address}
        rl a

  macros:
    - name: mov rn,#data
      tests: moving {x} into bank {bank}
      with: { x: byte, r: { register: working }, bank: quarter % 3 + 1, keep: keeper }
      code: |
        mov {keep},{bank * 8 + r}
        mov PSW,#{bank << 3}
        mov {r},#{x}
        inc {r}
        @observe 0xd0
        mov PSW,#0
        @observe bank * 8 + r
        @giveBack bank * 8 + r, keep
    - name: '{op} c'
      each: { op: [clr, setb, cpl] }
      tests: the carry flag
      code: |
        mov PSW,#{byte & 0xe7}
        {op} c
        @observe 0xd0
    - name: '{op}'
      each: { op: [jc, jnc] }
      tests: the condition
      code: |
        mov PSW,#{byte & 0xe7}
        {op} {over}
        @skipped
        {over}:
    - name: '{op} and {back}'
      each: { op: [acall, lcall], back: [ret, reti] }
      tests: the call and the return
      code: |
        {op} {routine}
        sjmp {over}
        {routine}:
        @passed
        {back}
        {over}:
    - name: push and pop
      tests: moving {y} through a stack at {top}
      with: { y: byte, top: 'flag ? borrowed : 0x7f >> bit % 4', s: sfr }
      code: |
        mov r2,SP
        mov r3,{top}
        mov {s},#{y}
        mov SP,#{top - 1}
        push {s}
        @observe 0x81
        pop 6
        @observe 0x81
        @giveBack 0x81, r2
        @giveBack top, r3
        @observe 6
    - name: stack pointer
      tests: counting down from {x}
      with: { x: 'flag ? byte : 1 << bit' }
      code: |
        mov r2,SP
        mov SP,#{x}
        pop 3
        @observe 0x81
        @giveBack 0x81, r2
        mov r3,#{byte}

  recipes:
    - name: RAM pair
      tests: that a write to {b} leaves {a} alone, one address bit away
      with: { a: borrowed, other: a ^ 1 << bit % 7, b: 'other < 8 ? a ^ 1 : other', x: byte }
      code: |
        mov r2,{a}
        mov r3,{b}
        @for i in 0..1
          mov {i ? b : a},#{x}
          mov {i ? a : b},#{~x & 0xff}
          @gather a
          @gather b
        @end
        @observeA
        @giveBack a, r2
        @giveBack b, r3
    - name: RAM square
      tests: the byte {a} and three more, each one address bit from two others
      with: { a: borrowed, m: 1 << bit % 3, n: 1 << bit % 7, x: byte }
      code: |
        @let p = (a ^ n) < 8 || n == m ? a ^ (m == 1 ? 2 : 1) : a ^ n
        mov r2,{a}
        mov r3,{a ^ m}
        mov r6,{p}
        mov r7,{p ^ m}
        @for i in 0..1
          @let y = i ? ~x & 0xff : x
          mov {i ? p ^ m : a},#{y}
          mov {i ? p : a ^ m},#{~y & 0xff}
          mov {i ? a ^ m : p},#{~y & 0xff}
          mov {i ? a : p ^ m},#{y}
          @gather a
          @gather a ^ m
          @gather p
          @gather p ^ m
          @observeA
        @end
        @giveBack a, r2
        @giveBack a ^ m, r3
        @giveBack p, r6
        @giveBack p ^ m, r7
    - name: borrowed pointer
      tests: reaching {a} through {r}
      with: { a: borrowed, r: ri, x: byte, keep: keeper }
      code: |
        mov {keep},{a}
        mov {r},#{a}
        mov @{r},#{x}
        @observe a
        xrl {a},#0xff
        @observeRi r
        @giveBack a, keep
    - name: borrowed bit
      tests: bit {b} in the byte {x}
      with: { b: anyBit, x: byte, keep: keeper }
      code: |
        mov {keep},{0x20 + (b >> 3)}
        @setBit b, x
        cpl {b}
        @observeBit b
        @giveBack 0x20 + (b >> 3), keep
    - name: dependent chain
      tests: instructions that each use the result before, in a loop
      with: { r: rn }
      code: |
        mov {r},#{1 << quarter}
        {loop}:
        @for i in 1..few
          @either
            {carryOp} a,#{byte}
          @or
            {aluOp} a,{r}
          @or
            {unaryOp} a
          @or
            mul ab
            xrl B,#{byte}
          @end
        @end
        @showA
        djnz {r},{loop}
    - name: address pair
      tests: that {address} and {other} are two bytes
      with: { address: cell, other: 'flag ? cell : address ^ 1 << bit', x: byte }
      code: |
        mov dptr,#{address}
        mov a,#{x}
        movx @dptr,a
        cpl a
        mov dptr,#{other}
        movx @dptr,a
        mov dptr,#{address}
        movx a,@dptr
        @observeA
