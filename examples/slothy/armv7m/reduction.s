// Barrett reduction of 32-bit coefficients to the range from 0 to the modulus.
// r0: coefficients, r2: the modulus, r3: 2^32 / modulus, r12: iterations
.macro reduce a
        smmulr r8, \a, r3
        mls \a, r8, r2, \a
        and r8, r2, \a, asr #31
        add \a, \a, r8
.endm

start:
        ldr r4, [r0]
        ldr r5, [r0, #4]
        ldr r6, [r0, #8]
        ldr r7, [r0, #12]
        reduce r4
        reduce r5
        reduce r6
        reduce r7
        str r5, [r0, #4]
        str r6, [r0, #8]
        str r7, [r0, #12]
        str r4, [r0], #16
        subs r12, r12, #1
        bne start
