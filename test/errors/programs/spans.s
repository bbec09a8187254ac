# machine: rv32
addi a0, a0, 2000 + 48 # too large
.byte 1, 16 * (8 + 8), 3
.word 1 << -1
.word 4 + nowhere.x
here: .space 2 - 3
# error: 2:14: must be
# underlines: 2000 + 48
# error: 3:10: does not fit
# underlines: 16 * (8 + 8)
# error: 4:9: shift count
# underlines: <<
# error: 5:11: undefined symbol
# underlines: nowhere.x
# error: 6:14: count cannot be
# underlines: 2 - 3
