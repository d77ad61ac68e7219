// Two layers of an NTT on 32-bit coefficients, with Montgomery multiplication.
// r0: coefficients, r1: roots, r2: the modulus, r3: minus its inverse, r12: iterations
.macro butterfly a, b
        smull r9, \b, \b, r8
        mul r10, r9, r3
        smlal r9, \b, r10, r2
        add \a, \a, \b
        sub \b, \a, \b, lsl #1
.endm

start:
        ldr r4, [r0]
        ldr r5, [r0, #64]
        ldr r6, [r0, #128]
        ldr r7, [r0, #192]
        ldr r8, [r1, #0]
        butterfly r4, r6
        butterfly r5, r7
        ldr r8, [r1, #4]
        butterfly r4, r5
        ldr r8, [r1, #8]
        butterfly r6, r7
        str r5, [r0, #64]
        str r6, [r0, #128]
        str r7, [r0, #192]
        str r4, [r0], #4
        subs r12, r12, #1
        bne start
