# For unreached.xml.
again:
.if TWIN
        inc
.elseif KIND == 0
        inchost
.elseif KIND == 1
        inchalt
.else
        inccycles
.endif
        j       again
