// Two layers of an NTT on 16-bit coefficients, with Barrett multiplication.
// x0: coefficients, x1: iterations, v0: roots and their twists, v1.h[0]: the modulus
.macro butterfly a, b, root, twist
        sqrdmulh v12.8h, \b\().8h, v0.h[\twist]
        mul v13.8h, \b\().8h, v0.h[\root]
        mls v13.8h, v12.8h, v1.h[0]
        sub \b\().8h, \a\().8h, v13.8h
        add \a\().8h, \a\().8h, v13.8h
.endm

start:
        ldr q8, [x0]
        ldr q9, [x0, #128]
        ldr q10, [x0, #256]
        ldr q11, [x0, #384]
        butterfly v8, v10, 0, 1
        butterfly v9, v11, 0, 1
        butterfly v8, v9, 2, 3
        butterfly v10, v11, 4, 5
        str q9, [x0, #128]
        str q10, [x0, #256]
        str q11, [x0, #384]
        str q8, [x0], #16
        subs x1, x1, #1
        cbnz x1, start
