// Barrett reduction of 16-bit coefficients, which splits them into the even and the odd words.
// r0, r1: destinations, r2: source, r3: 2^26 / modulus, r12: minus the modulus, lr: iterations
.macro reduce a, destination
        vqdmulh.s16 q4, \a, r3
        vrshr.s16 q4, q4, #11
        vmla.s16 \a, q4, r12
        vstrw.u32 \a, [\destination], #16
.endm

start:
        vld20.32 {q0, q1}, [r2]
        vld21.32 {q0, q1}, [r2]!
        reduce q0, r0
        reduce q1, r1
        vld20.32 {q0, q1}, [r2]
        vld21.32 {q0, q1}, [r2]!
        reduce q0, r0
        reduce q1, r1
        le lr, start
