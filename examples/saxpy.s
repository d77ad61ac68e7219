// z[i] = a*x[i] + y[i] on AArch64, four floats at a time.
.machine machines/neon.json
.array x = x0
.array y = x1
.array z = x2

1:  ldr   q1, [x0], #16
    ldr   q2, [x1], #16
    fmla  v2.4s, v1.4s, v0.s[0]
    str   q2, [x2], #16
    subs  x3, x3, #4
    b.gt  1b
