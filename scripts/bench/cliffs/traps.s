# A trap every few dozen cycles. The twin calls a function.
_start: la      t0, handler
        csrw    mtvec, t0
again:  li      t2, 5
work:   addi    s1, s1, 3
        addi    t2, t2, -1
        bnez    t2, work
.if TWIN
        jal     service
.else
        ecall
.endif
        j       again

        .balign 4
handler: csrr   t0, mepc
        addi    t0, t0, 4
        csrw    mepc, t0
        mret

service: mv     t0, s2
        addi    t0, t0, 4
        mv      s2, t0
        ret
