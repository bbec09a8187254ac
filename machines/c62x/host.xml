<part>
  <host>
    <elf machine="140"/>

    <!-- Compiled programs move to the stack that the linker gives them, above their heap. -->
    <stack pointer="b15" top="0x7ffff000" size="0x100000"/>
    <ram start="_HEAP_START" end="_STACK_START"/>

    <hook symbol="C$$EXIT" service="exit" arguments="a4"/>
    <cio symbol="C$$IO$$" buffer="_CIOBUF_ __CIOBUF_" doc="TI's EABI library has the second spelling."/>
  </host>
</part>
