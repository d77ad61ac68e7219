// A six-tap filter that halves the sample rate, on 32-bit fixed-point samples.
// r0: destination, r1 to r3: the samples, each two further on, r4 to r9: the taps, lr: iterations
.macro pair samples
        vld20.32 {q0, q1}, [\samples]
        vld21.32 {q0, q1}, [\samples]!
.endm

start:
        pair r1
        vqrdmulh.s32 q2, q0, r4
        vqrdmulh.s32 q3, q1, r5
        pair r2
        vqrdmlah.s32 q2, q0, r6
        vqrdmlah.s32 q3, q1, r7
        pair r3
        vqrdmlah.s32 q2, q0, r8
        vqrdmlah.s32 q3, q1, r9
        vhadd.s32 q2, q2, q3
        vstrw.u32 q2, [r0], #16
        le lr, start
