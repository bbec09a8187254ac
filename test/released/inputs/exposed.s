_start: add r1, r0, 12 || add r4, r0, 3
outer:  repeat r0, r4, inner_end
        store r2, r1, 0 || load r5, r1, 1 || add r2, r2, 1237
        mac r6, r2, 99 || load r5, r4, 64
        stir || carry
inner_end:
        jump r7, r0, vectors
        add r1, r1, -1 || wait r0, r0, 4
        add r5, r5, 3
        [r1] jump r6, r0, outer
        add r2, r2, 5 || mac r3, r3, 7
        add r2, r5, 11
        exit r0, r3, 0

        .type vectors, @function
vectors:
        .irp name, blend, reduce, permute, widen, apart, long, floats
        \name
        .endr
        jump r6, r7, 0
        add r5, r5, 1
        add r5, r5, 2
