// Two layers of an NTT on 16-bit coefficients, with Barrett multiplication.
// r0: coefficients, r2 to r7: roots and their twists, r12: minus the modulus, lr: iterations
.macro butterfly a, b, root, twist
        vmul.s16 q4, \b, \root
        vqrdmulh.s16 \b, \b, \twist
        vmla.s16 q4, \b, r12
        vsub.s16 \b, \a, q4
        vadd.s16 \a, \a, q4
.endm

start:
        vldrw.u32 q0, [r0]
        vldrw.u32 q1, [r0, #128]
        vldrw.u32 q2, [r0, #256]
        vldrw.u32 q3, [r0, #384]
        butterfly q0, q2, r2, r3
        butterfly q1, q3, r2, r3
        butterfly q0, q1, r4, r5
        butterfly q2, q3, r6, r7
        vstrw.u32 q1, [r0, #128]
        vstrw.u32 q2, [r0, #256]
        vstrw.u32 q3, [r0, #384]
        vstrw.u32 q0, [r0], #16
        le lr, start
