// Assembly as AArch64 and RISC-V print it. Right: s1 -> s1 through fmul is 4 cycles: II 4.
.machine arm_like.json
ldr s0, [x1]
fmul s1, s1, s0
add x1, x1, #4
