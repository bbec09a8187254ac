# Rewrites a loop four times, as a loader of overlays does, and then stays in it. The twin rewrites it once.
_start: li      s0, 4 - 3 * TWIN
patch:  la      t0, count
        lw      t1, 0(t0)
        li      t2, 1 << 20             # adds one to the immediate
        add     t1, t1, t2
        sw      t1, 0(t0)
        fence.i
        li      a1, 20000
        call    count
        addi    s0, s0, -1
        bnez    s0, patch
stay:   li      a1, 6000000
        call    count
        j       stay

count:  addi    a0, a0, 1
        addi    a1, a1, -1
        bnez    a1, count
        ret
