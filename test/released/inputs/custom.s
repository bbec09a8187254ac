_start: li t0, 20
again:  mul t1, t0, t0
        sw t1, -4(sp)
        lw t2, -4(sp)
        tally t2
        addi t0, t0, -1
        bnez t0, again
        li a0, 3
        li a7, 93
        ecall
