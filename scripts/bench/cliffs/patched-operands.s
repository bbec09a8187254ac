; Copies memory by advancing the addresses inside its own load and store. The twin keeps them in page zero.

SOURCE  = $40                   ; pages
COPY    = $60
PAGES   = 16

.if TWIN
from    = $10
to      = $12
.else
from    = load + 1
to      = store + 1
.endif

_start: ldy     #0
        sty     from
        sty     to
        lda     #SOURCE
        sta     from + 1
        lda     #COPY
        sta     to + 1
        ldx     #PAGES
.if TWIN
load:   lda     (from),y
store:  sta     (to),y
.else
load:   lda     $4000
store:  sta     $6000
.endif
        inc     from
        inc     to
        bne     load
        inc     from + 1
        inc     to + 1
        dex
        bne     load
        jmp     _start
