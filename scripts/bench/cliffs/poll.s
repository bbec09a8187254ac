# A delay loop on the cycle counter. The twin counts in a register.
_start: li      t1, -1
wait:
.if TWIN
        addi    t0, t0, 1
.else
        rdcycle t0
.endif
        bltu    t0, t1, wait
        j       _start
