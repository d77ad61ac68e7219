// A radix-2 pass of a fixed-point FFT on interleaved complex numbers, eight butterflies at a time.
// x0, x1: the two halves, x2: twiddle factors, x3, x4: the results, x5: iterations
.macro butterflies
        ld2 {v0.4s, v1.4s}, [x0], #32
        ld2 {v2.4s, v3.4s}, [x1], #32
        ld2 {v4.4s, v5.4s}, [x2], #32
        sqrdmulh v16.4s, v2.4s, v4.4s
        sqrdmulh v17.4s, v3.4s, v5.4s
        sqrdmulh v18.4s, v2.4s, v5.4s
        sqrdmulh v19.4s, v3.4s, v4.4s
        sub v16.4s, v16.4s, v17.4s
        add v18.4s, v18.4s, v19.4s
        add v20.4s, v0.4s, v16.4s
        add v21.4s, v1.4s, v18.4s
        sub v22.4s, v0.4s, v16.4s
        sub v23.4s, v1.4s, v18.4s
        st2 {v20.4s, v21.4s}, [x3], #32
        st2 {v22.4s, v23.4s}, [x4], #32
.endm

start:
        butterflies
        butterflies
        subs x5, x5, #1
        cbnz x5, start
