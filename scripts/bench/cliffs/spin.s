# A jump to itself. The twin counts as it goes round.
_start:
.if TWIN
        addi    t0, t0, 1
.endif
        j       _start
