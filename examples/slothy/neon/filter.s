// A six-tap filter that halves the sample rate, on 16-bit samples with 32-bit sums.
// x0: destination, x1: samples, x2: iterations, v0 to v5: the taps, v6, v7: the samples before
.macro tap samples, weight
        smlal v20.4s, \samples\().4h, \weight\().4h
        smlal2 v21.4s, \samples\().8h, \weight\().8h
.endm

start:
        ld2 {v16.8h, v17.8h}, [x1], #32
        smull v20.4s, v16.4h, v0.4h
        smull2 v21.4s, v16.8h, v0.8h
        tap v17, v1
        ext v18.16b, v6.16b, v16.16b, #14
        ext v19.16b, v7.16b, v17.16b, #14
        tap v18, v2
        tap v19, v3
        ext v18.16b, v6.16b, v16.16b, #12
        ext v19.16b, v7.16b, v17.16b, #12
        tap v18, v4
        tap v19, v5
        and v6.16b, v16.16b, v16.16b
        and v7.16b, v17.16b, v17.16b
        uzp2 v20.8h, v20.8h, v21.8h
        str q20, [x0], #16
        subs x2, x2, #1
        cbnz x2, start
