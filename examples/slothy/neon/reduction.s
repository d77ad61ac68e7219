// Barrett reduction of 16-bit coefficients to the range from 0 to the modulus.
// x0: destination, x1: source, x2: iterations, v0.h[0]: 2^26 / modulus, v1: the modulus
.macro reduce a
        sqdmulh v12.8h, \a\().8h, v0.h[0]
        srshr v12.8h, v12.8h, #11
        mls \a\().8h, v12.8h, v1.8h
        sshr v12.8h, \a\().8h, #15
        and v12.16b, v12.16b, v1.16b
        add \a\().8h, \a\().8h, v12.8h
.endm

start:
        ldr q8, [x1], #64
        ldr q9, [x1, #-48]
        ldr q10, [x1, #-32]
        ldr q11, [x1, #-16]
        reduce v8
        reduce v9
        reduce v10
        reduce v11
        str q8, [x0], #64
        str q9, [x0, #-48]
        str q10, [x0, #-32]
        str q11, [x0, #-16]
        subs x2, x2, #1
        cbnz x2, start
