again:  next
        .irp name, count, turn, spin, divide, shift, clamp, mixed, memory, counters, single, double, patterns
        \name
        .endr
        .irp name, add, subtract, multiply, quotient, squareroot, multiplyadd, convert, frominteger, tointeger
        \name
        .endr
        until $20, again
        stop
