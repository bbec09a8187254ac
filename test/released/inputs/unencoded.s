        .side
        .byte 0, 5
        .text
_start: bump r0
        .far
        bump r3
        keep
marked: bump r0
        until 20, _start
        show
        bump r3
        bump r3
done:   show
