// A radix-4 pass of a floating-point FFT on interleaved complex numbers, decimated in time.
// r0 to r3: the four quarters, r4: twiddle factors, lr: iterations
.macro twiddled product, quarter
        vldrw.u32 q6, [\quarter]
        vldrw.u32 q7, [r4], #16
        vcmul.f32 \product, q6, q7, #0
        vcmla.f32 \product, q6, q7, #90
.endm

start:
        vldrw.u32 q0, [r0]
        twiddled q2, r2
        vadd.f32 q4, q0, q2
        vsub.f32 q0, q0, q2
        twiddled q1, r1
        twiddled q3, r3
        vadd.f32 q5, q1, q3
        vsub.f32 q1, q1, q3
        vadd.f32 q2, q4, q5
        vstrw.u32 q2, [r0], #16
        vsub.f32 q2, q4, q5
        vstrw.u32 q2, [r2], #16
        vcadd.f32 q2, q0, q1, #270
        vstrw.u32 q2, [r1], #16
        vcadd.f32 q2, q0, q1, #90
        vstrw.u32 q2, [r3], #16
        le lr, start
