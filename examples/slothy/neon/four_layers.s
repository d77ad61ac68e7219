// Four layers of an NTT on 32-bit coefficients in one loop of 192 instructions, which keeps 16
// vectors of coefficients and 8 of roots in registers.
// x0: coefficients, x1: iterations, v0 to v7: roots and their twists, v31: the modulus
.macro butterfly a, b, roots, root, twist
        sqrdmulh v24.4s, \b\().4s, \roots\().s[\twist]
        mul v25.4s, \b\().4s, \roots\().s[\root]
        mls v25.4s, v24.4s, v31.4s
        sub \b\().4s, \a\().4s, v25.4s
        add \a\().4s, \a\().4s, v25.4s
.endm

start:
        ldr q8, [x0, #0]
        ldr q9, [x0, #32]
        ldr q10, [x0, #64]
        ldr q11, [x0, #96]
        ldr q12, [x0, #128]
        ldr q13, [x0, #160]
        ldr q14, [x0, #192]
        ldr q15, [x0, #224]
        ldr q16, [x0, #256]
        ldr q17, [x0, #288]
        ldr q18, [x0, #320]
        ldr q19, [x0, #352]
        ldr q20, [x0, #384]
        ldr q21, [x0, #416]
        ldr q22, [x0, #448]
        ldr q23, [x0, #480]
        butterfly v8, v16, v0, 0, 1
        butterfly v9, v17, v0, 0, 1
        butterfly v10, v18, v0, 0, 1
        butterfly v11, v19, v0, 0, 1
        butterfly v12, v20, v0, 0, 1
        butterfly v13, v21, v0, 0, 1
        butterfly v14, v22, v0, 0, 1
        butterfly v15, v23, v0, 0, 1
        butterfly v8, v12, v0, 2, 3
        butterfly v9, v13, v0, 2, 3
        butterfly v10, v14, v0, 2, 3
        butterfly v11, v15, v0, 2, 3
        butterfly v16, v20, v1, 0, 1
        butterfly v17, v21, v1, 0, 1
        butterfly v18, v22, v1, 0, 1
        butterfly v19, v23, v1, 0, 1
        butterfly v8, v10, v1, 2, 3
        butterfly v9, v11, v1, 2, 3
        butterfly v12, v14, v2, 0, 1
        butterfly v13, v15, v2, 0, 1
        butterfly v16, v18, v2, 2, 3
        butterfly v17, v19, v2, 2, 3
        butterfly v20, v22, v3, 0, 1
        butterfly v21, v23, v3, 0, 1
        butterfly v8, v9, v3, 2, 3
        butterfly v10, v11, v4, 0, 1
        butterfly v12, v13, v4, 2, 3
        butterfly v14, v15, v5, 0, 1
        butterfly v16, v17, v5, 2, 3
        butterfly v18, v19, v6, 0, 1
        butterfly v20, v21, v6, 2, 3
        butterfly v22, v23, v7, 0, 1
        str q9, [x0, #32]
        str q10, [x0, #64]
        str q11, [x0, #96]
        str q12, [x0, #128]
        str q13, [x0, #160]
        str q14, [x0, #192]
        str q15, [x0, #224]
        str q16, [x0, #256]
        str q17, [x0, #288]
        str q18, [x0, #320]
        str q19, [x0, #352]
        str q20, [x0, #384]
        str q21, [x0, #416]
        str q22, [x0, #448]
        str q23, [x0, #480]
        str q8, [x0], #16
        subs x1, x1, #1
        cbnz x1, start
