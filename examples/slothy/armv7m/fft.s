// A radix-2 pass of a fixed-point FFT on complex numbers with 32-bit parts.
// r0, r1: the two halves, r2: twiddle factors, r12: iterations
start:
        ldrd r4, r5, [r2], #8
        ldr r6, [r1, #0]
        ldr r7, [r1, #4]
        smmulr r8, r6, r4
        smmulr r9, r7, r5
        sub r8, r8, r9, lsl #0
        smull r3, r9, r6, r5
        smlal r3, r9, r7, r4
        ldr r6, [r0, #0]
        ldr r7, [r0, #4]
        add r4, r8, r6, asr #1
        add r5, r9, r7, asr #1
        sub r6, r4, r8, lsl #1
        sub r7, r5, r9, lsl #1
        str r5, [r0, #4]
        str r4, [r0], #8
        str r7, [r1, #4]
        str r6, [r1], #8
        subs r12, r12, #1
        bne start
