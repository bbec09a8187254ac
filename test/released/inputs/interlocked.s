_start: li r1, 9; li r2, 12345
again:  call work
        addi r1, r1, -1
        ld r3, 2000(r1)                 // traps
        ld r3, patch(zero)
        addi r3, r3, 1
        st r3, patch(zero)              // rewrites an instruction that is in flight
patch:  addi r2, r2, 0
        bnz r1, again
        st r2, 512(zero)
        li r5, 1; sys
        li r5, 2; sys

        .type work, @function
work:   mul r2, r2
        low r2
        div r2, 7
        ret
