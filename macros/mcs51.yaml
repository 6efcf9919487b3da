# Macros and recipes for the MCS-51 (8051). docs/macros.md describes this format.
# Internal RAM is never cleared, which would take a thousand cycles: each macro writes what it reads.
format: 1

kinds:
  rn: { register: working }
  ri: { register: pointer }
  byte: { bits: 8 }
  half: { bits: 16 }
  ram: { bits: 7 }
  bit: { from: 0, to: 7 }
  flag: { from: 0, to: 1 }
  quarter: { from: 0, to: 3 }
  few: { from: 1, to: 6 }
  # P0, SP, DPL, DPH, P1, P2, P3, PSW, ACC and B
  sfr: { choice: [0x80, 0x81, 0x82, 0x83, 0x90, 0xa0, 0xb0, 0xd0, 0xe0, 0xf0] }
  bitSfr: { choice: [0x80, 0x90, 0xa0, 0xb0, 0xd0, 0xe0, 0xf0] }
  port: { choice: [P0, P1, P2, P3] }
  # Timers, serial port and interrupt control, which not every core has
  peripheral: { choice: [0x88, 0x89, 0x8a, 0x8b, 0x8c, 0x8d, 0x98, 0xa8, 0xb8, 0xc8, 0xca, 0xcb, 0xcc, 0xcd] }
  # Every special register of an 8052
  special:
    # prettier-ignore
    choice: [0x80, 0x81, 0x82, 0x83, 0x87, 0x88, 0x89, 0x8a, 0x8b, 0x8c, 0x8d, 0x90, 0x98,
             0x99, 0xa0, 0xa8, 0xb0, 0xb8, 0xc8, 0xca, 0xcb, 0xcc, 0xcd, 0xd0, 0xe0, 0xf0]
  cell: { address: data }
  farCode: { address: image, size: 16 }
  aluOp: { choice: [add, addc, subb, anl, orl, xrl] }
  carryOp: { choice: [add, addc, subb] }
  unaryOp: { choice: [inc, dec, cpl, rl, rlc, rr, rrc, swap, da] }

program:
  jump: ljmp {target}
  prologue: |
    mov PSW,#0
    mov r0,#0
    mov r1,#0
  # For `trapVector: 3` on a core with interrupts. Each of the six vectors has 8 bytes, and disables its own source.
  handlers:
    - '@vectors'
  # Code follows the halt of a self-checking program, so that one must be long enough to become a jump in a top-up.
  end: |
    @if selfChecking
      {halt}: ljmp {halt}
    @else
      {halt}: sjmp {halt}
    @end

snippets:
  # Every result leaves the core through these two: on a port, or on the external data bus.
  observeA:
    code: |
      @either
        mov {port},a
      @or
        mov dptr,#{cell}
        movx @dptr,a
      @end
  observe:
    takes: [address]
    code: |
      @either
        mov {port},{address}
      @or
        mov {port},{address}
      @or
        mov a,{address}
        mov dptr,#{cell}
        movx @dptr,a
      @end
  # On a port only, which changes no other register.
  show: { takes: [address], code: 'mov {port},{address}' }
  showA: { code: 'mov {port},a' }
  showResult:
    code: |
      mov {port},a
      mov {port},PSW
  # The bus shows these by itself. A self-checking program replaces them.
  passed: { code: '' }
  vectors:
    code: |
      @for source in 0..5
        mov P0,SP
        anl IE,#{~(1 << source) & 0xff}
        reti
        nop
      @end
  # A and the flags. Either may be left for a later fragment to show.
  result:
    code: |
      @either
        @observeA
        @observe 0xd0
      @or
        @observeA
      @or
        @observe 0xd0
      @end
  # Flags and register bank, or whatever earlier fragments left.
  status:
    code: |
      @either
        mov PSW,#{byte}
      @or
      @end
  observeRn:
    takes: [r]
    code: |
      @either
        mov {port},{r}
      @or
        mov a,{r}
        @observeA
      @end
  observeRi:
    takes: [r]
    code: |
      @either
        mov {port},@{r}
      @or
        mov a,@{r}
        @observeA
      @end
  # An address that is no pointer register in any bank.
  point:
    takes: [r, value]
    with: { address: ram }
    code: |
      mov {r},#{address < 32 ? address | 2 : address}
      mov @{r},#{value}
  setBit:
    takes: [b, value]
    code: 'mov {b < 0x80 ? 0x20 + (b >> 3) : b & 0xf8},#{value}'
  observeBit:
    takes: [b]
    code: '@observe b < 0x80 ? 0x20 + (b >> 3) : b & 0xf8'
  # It leaves out the bits of PCON that stop the clock.
  setSpecial:
    takes: [s, value]
    code: 'mov {s},#{value & (s == 0x87 ? 0xfc : 0xff)}'
  # No interrupt is pending after this, whatever the level of the pins.
  quiet:
    code: |
      mov SCON,#0
      mov T2CON,#0
      mov TCON,#5
  # What a jump goes over. The fetch addresses show whether it did.
  skipped:
    code: |
      @passed
      @either
        nop
      @or
        inc a
      @or
        sjmp {over}
        @for i in 0..byte % 120
          .db 0
        @end
        {over}:
      @end

macros:
  - name: '{op} a,#data'
    each: { op: &accumulating [add, addc, subb, anl, orl, xrl, mov] }
    tests: the result for {x} and {y}
    with: { x: byte, y: byte }
    code: |
      @status
      mov a,#{x}
      {op} a,#{y}
      @result
  - name: '{op} a,direct'
    each: { op: *accumulating }
    tests: the result for {x} and {y} at {d}
    with: &direct { x: byte, y: byte, d: 'flag ? ram : sfr' }
    code: |
      @status
      mov a,#{x}
      mov {d},#{y}
      {op} a,{d}
      @result
  - name: '{op} a,@ri'
    each: { op: *accumulating }
    tests: the result for {x} and {y}
    with: &indirect { x: byte, y: byte, r: ri }
    code: |
      @status
      @point r, y
      mov a,#{x}
      {op} a,@{r}
      @result
  - name: '{op} a,rn'
    each: { op: *accumulating }
    tests: the result for {x} and {y}
    with: &register { x: byte, y: byte, r: rn }
    code: |
      @status
      mov {r},#{y}
      mov a,#{x}
      {op} a,{r}
      @result
  - name: '{op} direct,a'
    each: { op: [anl, orl, xrl, mov] }
    tests: the result for {y} at {d} and {x}
    with: *direct
    code: |
      mov {d},#{y}
      mov a,#{x}
      {op} {d},a
      @observe d
  - name: '{op} direct,#data'
    each: { op: [anl, orl, xrl, mov] }
    tests: the result for {y} at {d} and {x}
    with: *direct
    code: |
      mov {d},#{y}
      {op} {d},#{x}
      @observe d
  - name: '{op} a'
    each: { op: [inc, dec, clr, cpl, rl, rlc, rr, rrc, swap, da] }
    tests: the result for {x}
    with: { x: byte }
    code: |
      @status
      mov a,#{x}
      {op} a
      @result
  - name: '{op} direct'
    each: { op: [inc, dec] }
    tests: the result for {y} at {d}
    with: *direct
    code: |
      mov {d},#{y}
      {op} {d}
      @observe d
  - name: '{op} @ri'
    each: { op: [inc, dec] }
    tests: the result for {y}
    with: *indirect
    code: |
      @point r, y
      {op} @{r}
      @observeRi r
  - name: '{op} rn'
    each: { op: [inc, dec] }
    tests: the result for {y}
    with: *register
    code: |
      @status
      mov {r},#{y}
      {op} {r}
      @observeRn r
  - name: inc dptr
    tests: the carry out of {x}
    with: { x: half }
    code: |
      mov dptr,#{x}
      inc dptr
      @show 0x82
      @observe 0x83
  - name: '{op} ab'
    each: { op: [mul, div] }
    tests: both results and the flags for {x} and {y}
    with: { x: byte, y: 'byte >> bit * flag' }
    code: |
      @status
      mov a,#{x}
      mov B,#{y}
      {op} ab
      @result
      @observe 0xf0

  - name: mov rn,a
    tests: moving {x}
    with: *register
    code: |
      @status
      mov a,#{x}
      mov {r},a
      @observeRn r
  - name: mov rn,#data
    tests: moving {x} into a bank
    with: { x: byte, r: rn, bank: quarter }
    code: |
      mov PSW,#{bank << 3}
      mov {r},#{x}
      @observe bank * 8 + r
  - name: mov rn,direct
    tests: moving {y} from {d}
    with: { y: byte, d: 'flag ? ram : sfr', r: rn }
    code: |
      mov {d},#{y}
      mov {r},{d}
      @observeRn r
  - name: mov direct,rn
    tests: moving {y} to {d}
    with: { y: byte, d: 'flag ? ram : sfr', r: rn }
    code: |
      mov {r},#{y}
      mov {d},{r}
      @observe d
  - name: mov direct,direct
    tests: moving {y} from {s} to {d}
    with: { y: byte, s: 'flag ? ram : sfr', d: 'flag ? ram : sfr' }
    code: |
      mov {s},#{y}
      mov {d},{s}
      @observe d
  - name: mov direct,@ri
    tests: moving {y} to {d}
    with: { y: byte, d: 'flag ? ram : sfr', r: ri }
    code: |
      @point r, y
      mov {d},@{r}
      @observe d
  - name: mov @ri,a
    tests: moving {x}
    with: *indirect
    code: |
      @point r, y
      mov a,#{x}
      mov @{r},a
      @observeRi r
  - name: mov @ri,#data
    tests: moving {x} to {d}
    with: { x: byte, d: ram | 2, r: ri }
    code: |
      @status
      mov {r},#{d}
      mov @{r},#{x}
      @observe d
  - name: mov @ri,direct
    tests: moving {y} from {d}
    with: { y: byte, d: 'flag ? ram | 2 : sfr', r: ri }
    code: |
      mov {d},#{y}
      mov {r},#{ram | 2}
      mov @{r},{d}
      @observeRi r
  - name: mov dptr,#data16
    tests: loading {x}
    with: { x: half }
    code: |
      mov dptr,#{x}
      @show 0x83
      @observe 0x82
  - name: movc a,@a+dptr
    tests: reading code memory at {address}
    with: { address: farCode, offset: byte }
    code: |
      mov dptr,#{address - offset & 0xffff}
      mov a,#{offset}
      movc a,@a+dptr
      @observeA
      @at address
        .db {byte}
      @end
  - name: movc a,@a+pc
    tests: reading a table behind the instruction
    with: { offset: 'flag ? quarter : byte % 120' }
    code: |
      mov a,#{offset + 2}
      movc a,@a+pc
      sjmp {over}
      @for i in 1..offset
        .db 0
      @end
      .db {byte}
      {over}:
      @observeA
  - name: movx @dptr
    tests: writing {x} to {address} and reading it back
    with: { x: byte, address: cell }
    code: |
      mov dptr,#{address}
      mov a,#{x}
      movx @dptr,a
      cpl a
      movx a,@dptr
      @observeA
  - name: movx @ri
    tests: writing {x} to {address} and reading it back
    with: { x: byte, address: cell, r: ri }
    code: |
      mov P2,#{address >> 8}
      mov {r},#{address & 0xff}
      mov a,#{x}
      movx @{r},a
      cpl a
      movx a,@{r}
      @observeA
  - name: push and pop
    tests: moving {y} from {s} to {d} through the stack
    with: { y: byte, s: 'flag ? ram : sfr', d: 'flag ? ram : sfr' }
    code: |
      mov {s},#{y}
      mov SP,#{ram % 127}
      push {s}
      pop {d}
      @observe d
      @observe 0x81
  - name: xch a,direct
    tests: exchanging {x} and {y} at {d}
    with: *direct
    code: |
      mov {d},#{y}
      mov a,#{x}
      xch a,{d}
      @showA
      @observe d
  - name: '{op} a,@ri'
    each: { op: [xch, xchd] }
    tests: exchanging {x} and {y}
    with: *indirect
    code: |
      @point r, y
      mov a,#{x}
      {op} a,@{r}
      @observeA
      @observeRi r
  - name: xch a,rn
    tests: exchanging {x} and {y}
    with: *register
    code: |
      mov {r},#{y}
      mov a,#{x}
      xch a,{r}
      @observeA
      @observeRn r

  - name: '{op} c'
    each: { op: [clr, setb, cpl] }
    tests: the carry flag
    code: |
      mov PSW,#{byte}
      {op} c
      @observe 0xd0
  - name: '{op} bit'
    each: { op: [clr, setb, cpl] }
    tests: bit {b} in the byte {x}
    with: &bit { x: byte, b: 'flag ? ram : bitSfr + bit' }
    code: |
      @setBit b, x
      {op} {b}
      @observeBit b
  - name: '{op}bit'
    each: { op: ['anl c,', 'anl c,/', 'orl c,', 'orl c,/', 'mov c,'] }
    tests: the carry from bit {b} in the byte {x}
    with: *bit
    code: |
      @status
      @setBit b, x
      {op}{b}
      @observe 0xd0
  - name: mov bit,c
    tests: the carry into bit {b} of the byte {x}
    with: *bit
    code: |
      @status
      @setBit b, x
      mov {b},c
      @observeBit b

  - name: nop
    tests: that nothing changes
    code: |
      nop
      @result
  - name: '{op}'
    each: { op: [sjmp, ajmp, ljmp] }
    tests: a jump nearby
    code: |
      {op} {over}
      @skipped
      {over}:
  - name: '{op} and {back}'
    each: { op: [acall, lcall], back: [ret, reti] }
    tests: the return address and the stack pointer
    with: { top: ram % 126 }
    code: |
      mov SP,#{top}
      {op} {routine}
      sjmp {over}
      {routine}:
      @observe top + 1 + flag
      {back}
      {over}:
      @observe 0x81
  - name: jmp @a+dptr
    tests: a jump to {address}
    with: { address: farCode, offset: byte }
    code: |
      mov dptr,#{address - offset & 0xffff}
      mov a,#{offset}
      jmp @a+dptr
      {back}:
      @at address
        @passed
        ljmp {back}
      @end
  - name: '{op}'
    each: { op: [jc, jnc] }
    tests: the condition
    code: |
      mov PSW,#{byte}
      {op} {over}
      @skipped
      {over}:
  - name: '{op}'
    each: { op: [jz, jnz] }
    tests: the condition on {x}
    with: { x: (quarter != 0) << bit }
    code: |
      mov a,#{x}
      {op} {over}
      @skipped
      {over}:
  - name: '{op}'
    each: { op: [jb, jnb, jbc] }
    tests: the condition on bit {b} of the byte {x}
    with: *bit
    code: |
      @setBit b, x
      {op} {b},{over}
      @skipped
      {over}:
      @observeBit b
  - name: cjne a,#data
    tests: comparing {x} with {y}
    with: { x: byte, y: &near 'flag ? byte : x ^ (quarter != 0) << bit' }
    code: |
      mov a,#{x}
      cjne a,#{y},{over}
      @skipped
      {over}:
      @observe 0xd0
  - name: cjne a,direct
    tests: comparing {x} with {y} at {d}
    with: { x: byte, y: *near, d: ram }
    code: |
      mov a,#{x}
      mov {d},#{y}
      cjne a,{d},{over}
      @skipped
      {over}:
      @observe 0xd0
  - name: cjne @ri,#data
    tests: comparing {x} with {y}
    with: { x: byte, y: *near, r: ri }
    code: |
      @point r, x
      cjne @{r},#{y},{over}
      @skipped
      {over}:
      @observe 0xd0
  - name: cjne rn,#data
    tests: comparing {x} with {y}
    with: { x: byte, y: *near, r: rn }
    code: |
      mov {r},#{x}
      cjne {r},#{y},{over}
      @skipped
      {over}:
      @observe 0xd0
  - name: djnz direct
    tests: counting down from {x} at {d}
    with: { x: &count '(1 << bit) + flag & 0xff', d: 'flag ? ram : sfr' }
    code: |
      mov {d},#{x}
      djnz {d},{over}
      @skipped
      {over}:
      @observe d
  - name: djnz rn
    tests: counting down from {x}
    with: { x: *count, r: rn }
    code: |
      mov {r},#{x}
      djnz {r},{over}
      @skipped
      {over}:
      @observeRn r

recipes:
  # The stack reaches every byte, registers and the upper half of an 8052 too, and needs no pointer in RAM.
  - name: RAM march
    tests: '{count} bytes from {first} on, with a sequence and then its complement'
    with:
      count: 8 << few % 5
      first: byte & -count
      x: byte
      step: byte | 1
    code: |
      mov SP,#{first - 1 & 0xff}
      mov a,#{x}
      @for pass in 0..1
        mov B,#{count}
        {fill}: push ACC
        add a,#{pass ? -step & 0xff : step}
        djnz B,{fill}
        mov B,#{count}
        {check}:
        @either
          pop {port}
        @or
          pop ACC
          @observeA
        @end
        djnz B,{check}
        @if !pass
          mov a,#{~x & 0xff}
        @end
      @end
  # Bytes that are one address bit apart differ in every bit. Without a loop, a pipelined core takes a byte a cycle.
  - name: RAM checkerboard
    tests: '{count} bytes from {first} on, with {x} or its complement by the parity of the address, and then swapped'
    with: { count: 256 >> few % 5, first: byte & -count, x: byte, p: port }
    code: |
      mov PSW,#0
      @for pass in 0..1
        @for i in 0..count - 1
          @let at = first + (pass ? i : count - 1 - i)
          @let value = 0x6996 >> ((at ^ at >> 4) & 15) & 1 ^ pass ? x : x ^ 0xff
          @if at < 0x80
            mov {at},#{value}
          @else
            mov r0,#{at}
            mov @r0,#{value}
          @end
        @end
        mov SP,#{first + count - 1}
        @for i in 1..count
          pop {p}
        @end
      @end
  - name: RAM cells
    tests: '{count} bytes from {first} on, all written before any is read'
    with: { count: 2 << quarter, first: ram & -count }
    code: |
      @for i in 0..count - 1
        mov {first + i},#{byte}
      @end
      @for i in 0..count - 1
        @observe first + i
        @either
        @or
          xrl {first + i},#0xff
          @observe first + i
        @end
      @end
  - name: indirect pair
    tests: that a write to {b} leaves {a} alone, one address bit away, in the upper half of an 8052 too
    with: { a: byte, b: a ^ 1 << bit, x: byte }
    code: |
      mov r0,#{a}
      mov r1,#{b}
      mov @r0,#{x}
      mov @r1,#{~x & 0xff}
      @observeRi r0
      @observeRi r1
      @either
      @or
        mov @r1,#{x}
        mov @r0,#{~x & 0xff}
        @observeRi r1
        @observeRi r0
      @end
  - name: RAM pair
    tests: that a write to {b} leaves {a} alone, one address bit away
    with: { a: ram, b: a ^ 1 << bit % 7, x: byte }
    code: |
      mov {a},#{x}
      mov {b},#{flag ? byte : ~x & 0xff}
      @observe a
      @observe b
  - name: RAM and special registers
    tests: that {s} and the byte of RAM with the same low address bits are apart
    with: { s: sfr, r: ri }
    code: |
      mov {s & 0x7f},#{byte}
      mov {s},#{byte}
      @observe s & 0x7f
      mov {r},#{s}
      mov @{r},#{byte}
      @show s
  - name: special register neighbour
    tests: that {other}, one address bit from {s}, is not taken for it
    with: { s: sfr, other: s ^ 1 << bit % 7 }
    code: |
      mov {s},#{byte}
      @show other
      mov {other},#{byte & 0x7c}
      @show s
      mov {other},#0
  - name: special register isolation
    tests: that no write or read one address bit from {s} reaches it
    with: { s: special, x: 'flag ? byte : 0xff', b: bit }
    code: |
      @quiet
      @setSpecial s, x
      @for i in 0..7
        mov {s ^ 1 << i},#0
      @end
      @for i in 3..7
        clr {(s ^ 1 << i) & 0xf8 | (s % 8 ? s % 8 : b)}
      @end
      @if s % 8
        clr {s}
      @end
      @show s
      @either
      @or
        @for i in 0..7
          @show s ^ 1 << i
        @end
      @end
      mov {s},#0
  - name: special register values
    tests: every special register with {x} and its complement
    with: { x: byte }
    code: |
      @quiet
      @for s in special
        @setSpecial s, x
        @show s
        @setSpecial s, ~x
        @show s
        mov {s},#{s == 0x88 ? 5 : 0}
      @end
  - name: bits of special register {s}
    each: { s: [0x80, 0x88, 0x90, 0x98, 0xa0, 0xa8, 0xb0, 0xb8, 0xc8, 0xd0, 0xe0, 0xf0] }
    tests: reading and writing each bit of {s}, from {x} and its complement
    with: { x: 'flag ? byte : 0x96' }
    code: |
      @quiet
      @for pass in 0..1
        @let value = pass ? x : x ^ 0xff
        mov {s},#{value}
        @either
          @for b in 0..7
            jb {s + b},{set}
            @passed
            nop
            {set}:
          @end
        @or
          @for b in 0..7
            mov c,{s + b}
            @show 0xd0
          @end
        @end
        @for b in 0..7
          @either
            cpl {s + b}
          @or
            @if value >> b & 1
              clr {s + b}
            @else
              setb {s + b}
            @end
          @end
          @show s
        @end
      @end
      mov {s},#0
  - name: operand table
    tests: operations in a loop over a table of operands
    with: { count: 4 << quarter }
    code: |
      mov PSW,#{byte & 0xe7}
      mov r7,#{count}
      {loop}: mov dptr,#{table} - 1
      mov a,r7
      movc a,@a+dptr
      mov B,a
      mov dptr,#{table} + {count - 1}
      mov a,r7
      movc a,@a+dptr
      @either
        @for i in 0..quarter
          @either
            {aluOp} a,B
          @or
            {carryOp} a,B
          @or
            {unaryOp} a
          @end
          @showResult
        @end
      @or
        mul ab
        @show 0xf0
        @result
      @or
        div ab
        @show 0xf0
        @result
      @end
      djnz r7,{loop}
      sjmp {over}
      {table}:
      @for i in 1..count
        .db {byte}, {byte}
      @end
      {over}:
  - name: dependent chain
    tests: instructions that each use the result before, in a loop
    with: { r: rn }
    code: |
      mov PSW,#{byte}
      mov a,#{byte}
      mov {r},#{1 << few}
      {loop}:
      @for i in 1..few
        @either
          {aluOp} a,#{byte}
        @or
          {carryOp} a,{r}
        @or
          {unaryOp} a
        @or
          {carryOp} a,PSW
        @or
          xch a,B
        @or
          mul ab
          xrl B,#{byte}
        @end
      @end
      @showA
      djnz {r},{loop}
  - name: decimal sum
    tests: the decimal adjustment after {x} plus {y}
    with: { x: byte, y: byte }
    code: |
      mov a,#{x}
      {carryOp} a,#{y}
      da a
      @result
  - name: far call
    tests: the program counter and the return address at {address}
    with: { address: 'flag ? farCode : farCode | 0xff >> bit', top: ram % 122 }
    code: |
      mov SP,#{top}
      lcall {address}
      @at address
        @either
          ret
        @or
          acall {inner}
          {inner}: ret
        @or
          ajmp {next}
          {next}: ret
        @or
          sjmp {ahead}
          {ahead}: ret
        @or
          clr a
          movc a,@a+pc
          ret
        @end
      @end
      @if selfChecking
        @observe top + 1
        @observe top + 2
        @observeA
      @end
  - name: far branch
    tests: a relative jump from {address} over {offset} bytes
    with: { address: farCode, offset: (byte ^ 0x80) - 0x80 }
    code: |
      ljmp {address}
      {back}:
      @at address
        sjmp {landing}
      @end
      @at address + 2 + offset
        {landing}:
        @passed
        ljmp {back}
      @end
  - name: far carry
    tests: the carry of the program counter into {address}
    with: { n: half % 12 + 3, address: farCode >> n << n | 1 << n }
    code: |
      ljmp {address - 2}
      {back}:
      @at address - 2
        @either
          nop
          nop
        @or
          sjmp {next}
          {next}:
        @end
        ljmp {back}
      @end
  - name: peripheral register
    tests: writing {x} to {s} and reading it back, on a core that has it
    with: { s: peripheral, x: 'byte & (s == 0xa8 ? 0x7f : 0xff)' }
    code: |
      mov {s},#{x}
      @if s % 8 == 0 && s != 0xa8
        @either
        @or
          cpl {s + bit}
        @or
          mov c,{s + bit}
          @show 0xd0
        @end
      @end
      @show s
      mov {s},#0
  - name: timers
    tests: counting and overflow of timers 0 and 1, on a core that has them
    code: |
      mov TMOD,#{byte}
      @for s in 0x8a..0x8d
        mov {s},#{flag ? byte : 0xff - quarter}
      @end
      mov TCON,#{byte | 0x50}
      mov B,#{1 << few}
      {wait}: xrl P3,#{byte}
      djnz B,{wait}
      @for s in 0x88..0x8d
        @show s
      @end
      mov TCON,#0
  - name: timer 2
    tests: counting, reload and capture of timer 2, on a core that has it
    code: |
      @for s in 0xca..0xcd
        mov {s},#{flag ? byte : 0xff - quarter}
      @end
      mov T2CON,#{byte | 4}
      mov B,#{1 << few}
      {wait}: xrl P1,#{byte}
      djnz B,{wait}
      @show 0xc8
      @for s in 0xca..0xcd
        @show s
      @end
      mov T2CON,#0
  # A count with one 0 among ones shows that the carry stops there, and that it gets so far.
  - name: timer carries
    tests: the carries of all three timers in mode {mode}, on a core that has them
    with: { mode: quarter, first: half % 17, lone: flag }
    code: |
      mov TMOD,#{mode | (quarter ? mode : quarter) << 4}
      mov RCAP2L,#{byte}
      mov RCAP2H,#{byte}
      @for i in 0..few
        @let n = (first + i) % 17
        @let count = lone ? 0xffff ^ 1 << n & 0xffff : half | (1 << n) - 1
        @for s in 0..2
          mov {s < 2 ? 0x8a + s : 0xcc},#{count & 0xff}
          mov {s < 2 ? 0x8c + s : 0xcd},#{count >> 8}
        @end
        mov TCON,#0x50
        mov T2CON,#{mode == 2 ? 0x14 << flag & 0x30 | 4 : 4 | mode & 1}
        mov B,#3
        {wait}: djnz B,{wait}
        @for s in 0..2
          @show s < 2 ? 0x8a + s : 0xcc
          @show s < 2 ? 0x8c + s : 0xcd
        @end
        @show 0x88
        @show 0xc8
        mov TCON,#0
        mov T2CON,#0
      @end
  - name: serial frame
    tests: a whole frame at a fixed rate, sent and received, on a core that has the port
    with: { mode: flag * 2 }
    code: |
      mov PCON,#0x80
      mov SCON,#{mode << 6 | byte & 0x3c}
      mov SBUF,#{byte}
      mov B,#{mode ? 48 : 32}
      {wait}:
      @show 0x98
      djnz B,{wait}
      @show 0x99
      mov SCON,#0
  - name: nested interrupts
    tests: timers that overflow while other sources are being served, on a core that has them
    traps: true
    code: |
      mov SP,#{ram % 80 + 8}
      @for source in 0..5
        @either
          setb {0xb8 + source}
        @or
          clr {0xb8 + source}
        @end
      @end
      mov TMOD,#0x11
      @for s in 0x8a..0x8d
        mov {s},#{s < 0x8c ? 0xff - quarter : 0xff}
      @end
      mov SCON,#{flag * quarter}
      mov T2CON,#{flag << 7}
      mov TCON,#{byte & 0x0a | 0x55}
      mov IE,#{byte | byte | 0x80}
      mov B,#8
      {wait}:
      @show 0x88
      djnz B,{wait}
      mov IE,#0
      @quiet
  - name: interrupts
    tests: which pending sources are served and in what order, on a core that has them
    traps: true
    code: |
      mov SP,#{ram % 112 + 8}
      mov IP,#{byte}
      @either
        mov IE,#{byte | 0x80}
      @or
      @end
      mov TCON,#{byte & 0xaf}
      mov SCON,#{quarter}
      mov T2CON,#{quarter << 6}
      @either
        mov P3,#{byte}
      @or
      @end
      mov IE,#{byte | flag << 7}
      @for i in 0..few
        @show 0x88
      @end
      @show 0xa8
      mov IE,#0
      mov TCON,#0
      mov SCON,#0
      mov T2CON,#0
  - name: serial port
    tests: sending and receiving a byte, on a core that has the port
    code: |
      mov RCAP2H,#0xff
      mov RCAP2L,#0xff
      mov TH2,#0xff
      mov TL2,#0xff
      mov T2CON,#{flag ? 0x34 : 0}
      mov TMOD,#0x20
      mov TH1,#0xff
      mov TL1,#0xff
      mov TCON,#0x40
      mov PCON,#{flag << 7}
      mov SCON,#{byte & 0xfc}
      mov SBUF,#{byte}
      mov B,#{4 << few & 0xff}
      {wait}: djnz B,{wait}
      @show 0x98
      @show 0x99
      mov SCON,#0
      mov TCON,#0
      mov T2CON,#0

# For programs that check themselves; see docs/self-checking.md.
selfCheck:
  bits: 16
  # Two bytes of internal RAM hold the signature, sig1 its upper half.
  values: { sig0: 0x6a, sig1: 0x6b }
  seed: |
    mov {sig0},#{value & 0xff}
    mov {sig1},#{value >> 8}
  report: |
    @store address + 2
    mov dptr,#{address}
    mov a,#{status >> 8}
    movx @dptr,a
    inc dptr
    mov a,#{status & 0xff}
    movx @dptr,a
  # A broken jump either fails the check or leaves the signature wrong to the end.
  check: |
    mov a,{sig0}
    cjne a,#({expected} & 0xff),{wrong}
    mov a,{sig1}
    xrl a,#({expected} >> 8)
    jz {next}
    {wrong}: mov dptr,#{number}
    ljmp {fail}
  # The check's number is in DPTR.
  fail: |
    mov B,DPL
    mov a,DPH
    mov dptr,#{address}
    movx @dptr,a
    inc dptr
    mov a,B
    movx @dptr,a
    @store address + 2
  record: '@store address'
  collect: |
    mov dptr,#{address}
    @for done in 0..(size - 1) / 256
      @if size > 1
        mov B,#{size - done * 256 >= 256 ? 0 : size % 256}
      @end
      {loop}: movx a,@dptr
      @observeA
      @if size > 1
        inc dptr
        djnz B,{loop}
      @end
    @end

  snippets:
    store:
      takes: [address]
      code: |
        mov dptr,#{address}
        mov a,{sig1}
        movx @dptr,a
        inc dptr
        mov a,{sig0}
        movx @dptr,a
    # The end of a fold, with sig0 plus the result in A, and A in sig0. Each half goes into the other, and no bit stays
    # in its place. A comes back, but the flags change.
    mix:
      code: |
        rl a
        xch a,{sig1}
        add a,{sig1}
        xch a,{sig0}
    observe:
      takes: [address]
      code: |
        xch a,{sig0}
        add a,{address == 0xe0 ? sig0 : address}
        @mix
    observeA: { code: '@observe 0xe0' }
    show: { takes: [address], code: '@observe address' }
    showA: { code: '@observeA' }
    showResult:
      code: |
        @observe 0xd0
        @observeA
    result:
      code: |
        @either
          @showResult
        @or
          @observeA
        @or
          addc a,PSW
          @observeA
        @end
    observeRn:
      takes: [r]
      code: |
        xch a,{sig0}
        add a,{r}
        @mix
    observeRi:
      takes: [r]
      code: |
        xch a,{sig0}
        add a,@{r}
        @mix
    passed:
      code: xrl {sig0},#{byte | 1}
    # The signature is in A and DPL meanwhile. Only the stack reaches an 8052's upper half without a pointer in RAM.
    checkerboard:
      takes: [first, count, x]
      code: |
        mov DPL,{sig0}
        mov a,{sig1}
        @for pass in 0..1
          @if first >= 0x80
            mov SP,#{first - 1}
          @end
          @for i in 0..count - 1
            @let at = first + (pass || first >= 0x80 ? i : count - 1 - i)
            @let value = 0x6996 >> ((at ^ at >> 4) & 15) & 1 ^ pass ? x : x ^ 0xff
            @if first < 0x80
              mov {at},#{value}
            @else
              mov DPH,#{value}
              push DPH
            @end
          @end
          @for i in 0..count - 1
            @if first < 0x80
              add a,{first + i}
            @else
              pop DPH
              add a,DPH
            @end
            rl a
            @if i % 4 == 3
              xch a,DPL
              add a,DPL
            @end
          @end
        @end
        mov {sig0},DPL
        mov {sig1},a
    vectors:
      code: |
        @for source in 0..5
          anl IE,#{~(1 << source) & 0xff}
          ljmp {served}
          nop
          nop
        @end
        {served}: push PSW
        @observe 0xa8
        @observe 0x81
        pop PSW
        reti

  recipes:
    # The signature is in A and DPL meanwhile, so its own bytes are tested too.
    - name: RAM march
      tests: '{count} bytes from {first} on, with a sequence and then its complement'
      with:
        count: 8 << few % 5
        first: byte & -count
        x: byte
        step: byte | 1
      code: |
        mov SP,#{first - 1 & 0xff}
        mov DPL,{sig0}
        mov a,{sig1}
        @for pass in 0..1
          mov DPH,a
          mov a,#{pass ? ~x & 0xff : x}
          mov B,#{count / 4}
          {fill}:
          @for i in 1..4
            push ACC
            add a,#{pass ? -step & 0xff : step}
          @end
          djnz B,{fill}
          mov a,DPH
          mov B,#{count / 4}
          {check}:
          @for i in 1..4
            pop DPH
            add a,DPH
            rl a
          @end
          xch a,DPL
          add a,DPL
          djnz B,{check}
        @end
        mov {sig0},DPL
        mov {sig1},a
    - name: RAM checkerboard
      tests: &checkerboard '{count} bytes from {first} on, with {x} or its complement by the parity of the address'
      with: { count: 16 << quarter, first: ram & -count, x: byte }
      code: '@checkerboard first, count, x'
    - name: upper RAM checkerboard
      tests: *checkerboard
      with: { count: 16 << quarter, first: ram & -count | 0x80, x: byte }
      code: '@checkerboard first, count, x'
    # A stuck address line sends a write and its read to the same wrong place, so it takes two places to show.
    - name: address pair
      tests: that {address} and {other}, one address bit away, are two bytes
      with: { address: cell, other: address ^ 1 << half % 16, x: byte, r: ri }
      code: |
        mov dptr,#{address}
        mov a,#{x}
        movx @dptr,a
        cpl a
        @either
          mov dptr,#{other}
          movx @dptr,a
          mov dptr,#{address}
        @or
          mov P2,#{other >> 8}
          mov {r},#{other & 0xff}
          movx @{r},a
          mov dptr,#{other}
          movx a,@dptr
          @observeA
          mov dptr,#{address}
        @end
        movx a,@dptr
        @observeA
