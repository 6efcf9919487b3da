export const GNU_DIRECTIVES = String.raw`
        .globl start
        .equ SIZE, 3
        .set STEP, SIZE * 2 + 1
        N = 1 + 2 << 3
start:  .byte 1, -1, 255, 'a', 'b, '\n', '#', ';', 010, 0b101, ~0x80   # a comment with "quotes
half:   .half 0x1234, -2
        .byte 9
word:   .word half, word, end - start, LATE, . - start
        .ascii "a#b;c\t\"\\\101\x42", "/* kept */", "é", ""
        .asciz "zero"   /* a comment
                           of two lines */
        .2byte 0x102; .4byte 0x3040506
        .string "s"
        .space 5
        .space SIZE, 0xee
        .zero 2
        .fill 3, 2, 0x1234
        .balign 4, 0
        nop
moved:  .align 4
        nop
stays:  .p2align 4
        .word moved, stays, STEP, N
        .byte 1
        .balign 8, 0x55
        .dword 0x123456789abcdef0, -1
        .org 0x100
        .rept SIZE; .word STEP; .set STEP, STEP + 1; .endr
        .macro pair a, b=7
1:      .word \a, \b, 1b, 1f
1:
here\@: .word here\@
        .endm
        pair 1
        pair (2 + 3) * 2, 4
        pair 5 6
        PAIR b=1, a=2
        .macro count n, rest:vararg
        .if \n > 0
        .word \n, \rest
        count \n-1, \rest
        .elseif \n == 0
        .word 100
        .else
        .error "negative"
        .endif
        .endm
        count 2, 8, 9
        .irp k, 1, 2, 3
v\k\()x: .word v\k\()x
        .endr
        .ifdef SIZE
        .ifndef LATE
        .word 1
        .endif
        .else
        .word 2
        .endif
pad:    .word 3
        .space 16 - (. - pad)
        .equ LATE, end + 4
end:    .word 0`;

export const MIPS_PROGRAM = `
        .set at
        .ent main
main:   lui $t0, %hi(table + 0x8000)
        addiu $t0, $t0, %lo(table + 0x8000)
        lui $t1, %hi(table) + 0x18000
        ori $t1, $t1, %lo(0x12348765)
        lw $t2, %lo(table)($t1)
        lw $t2, ($t1)
        sw $t2, (4 + 4)($t1)
        lw $t2, LATE($sp)
        li $t3, LATE
        la $t3, LATE
        li $t3, . - main
1:      bne $t0, $zero, 1f
        nop
1:      beq $t0, $zero, 1b
        .set push
        .set noat
        addu $at, $at, $at
        .set pop
        blt $a0, $a1, main
        nop
        .end main
        .byte 1
empty:  .space 0
        .word empty
        .byte 1
        .align 0
table:  .word table
        LATE = 12`;

export const RISCV_PROGRAM = `
main:   lui t0, %hi(table + 0x800)
        addi t0, t0, %lo(table + 0x800)
        sw t1, %lo(table)(t0)
        lw t1, (t0)
1:      auipc a0, %pcrel_hi(table + 0x1800)
        lw a1, %pcrel_lo(1b)(a0)
        sw a1, %pcrel_lo(1b)(a0)
        li a2, 0xfffff800
        addi a2, a2, 0xffffffff
        call main
        . = . + 8
table:  .word table`;

export const SDAS_PROGRAM = String.raw`
        .module demo
count = 0x30
        .equ mask, 0b1010
        .org 0x10
start:  mov count, #mask      ; a comment with 'quotes
        mov a, #<table
        mov a, #>table
        mov a, #>(table + 0x100)
        mov dptr, #table
        mov a, #';'
        mov a, #'a
        MOV R0, #010
        anl a, #~0x80
        setb acc.7
        clr P1.0
1$:     djnz r0, 1$
        sjmp 2$
2$:     acall next
next:   nop
1$:     jnb ti, 1$
        sjmp .
        .org 0x700
        ajmp table
table:: .db 1, -1, '\n', 0o17, 0d10, 0h1f
        .dw table, 0x1234
        .word -2
        .byte 3
        .ascii "a;b\n\101"
        .asciz "z"
        .ds 3
        .blkw 2
        .even
        .db 4
        .bndry 8
        .macro load where, what
        mov where, #what
        .endm
        load a, 3
        load count, 4
        .rept 2
        inc dptr
        .endm
        .if mask - 10
        .db 5
        .else
        .db 6
        .endif`;

export const INTEL_PROGRAM = `
$MOD51
FLAGS   DATA 21H
READY   BIT FLAGS.3
LIMIT   EQU 0FFH
        DSEG AT 30H
COUNT:  DS 1
LOAD    MACRO WHAT
        MOV R0, #WHAT
        ENDM
        CSEG AT 0
        JMP MAIN
        ORG 100H
MAIN:   MOV COUNT, #LIMIT
        MOV A, #HIGH(MAIN)
        LOAD 1 SHL 4 OR 00000010B
        SETB READY
        CLR 90H.7
        CALL SUB
        SJMP $
SUB:    RET
        DB 'it''s', 0, LOW 10AH
        DW MAIN
        END
This is never read.`;
