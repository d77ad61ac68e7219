// An eight-tap filter that halves the sample rate, on 16-bit samples, two results at a time.
// r0: destination, r1: samples, r2 to r5: the taps in pairs, r12: iterations
start:
        ldr r6, [r1], #8
        smuad r8, r6, r2
        ldr r6, [r1, #-4]
        smlad r8, r6, r3, r8
        smuad r9, r6, r2
        ldr r6, [r1, #0]
        smlad r8, r6, r4, r8
        smlad r9, r6, r3, r9
        ldr r6, [r1, #4]
        smlad r8, r6, r5, r8
        smlad r9, r6, r4, r9
        ldr r6, [r1, #8]
        smlad r9, r6, r5, r9
        asr r8, r8, #15
        asr r9, r9, #15
        str r9, [r0, #4]
        str r8, [r0], #8
        subs r12, r12, #1
        bne start
