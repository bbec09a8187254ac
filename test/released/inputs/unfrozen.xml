<machine name="interlocked" format="1">
  <doc>The machine of interlocked.xml with nothing that freezes it, for checks that look part-way through a run.</doc>
  <parameter name="forwarding" default="on" values="on off"/>
  <memory name="mem" unit="8" size="1024"/>
  <registers name="r" count="8" type="s32" zero="0" aliases="zero - - - - - - link/lr"/>
  <registers name="half" count="2" type="u32" names="lo hi"/>
  <register name="product" type="s64" joins="lo hi"/>
  <pipeline kind="interlocked" stages="F D X M W" issue="D" delaySlots="1" forwarding="${forwarding}"/>
  <stall cause="slow"/>

  <operandKind name="REG" registers="r"/>
  <operandKind name="NUMBER" type="s16" wrap="32"/>
  <operandKind name="TARGET" type="s18" align="4" relative="pc + 4"/>
  <operand name="rd ra rb" kind="REG"/>
  <operand name="n" kind="NUMBER"/>
  <operand name="target" kind="TARGET"/>

  <map key="address" at="X"><code>address = u32(%ra + %n)</code></map>
  <trap>if (faultKind == load) { r6 += faultAddress; pc = pc + 4 }</trap>

  <instruction mnemonic="addi" syntax="rd, ra, n" encoding="0000000000 rd ra n"><code at="X">%rd = %ra + %n</code></instruction>
  <instruction mnemonic="ld" syntax="rd, n(ra)" encoding="0000000001 rd ra n" execute="address">
    <code at="M">%rd = mem[address]</code>
  </instruction>
  <instruction mnemonic="st" syntax="rd, n(ra)" encoding="0000000010 rd ra n" execute="address">
    <code at="M">mem[address] = %rd</code>
  </instruction>
  <instruction mnemonic="mul" syntax="ra, rb" encoding="0000000011 ra rb ----------------">
    <code at="X" latency="5">product = %ra * %rb</code>
  </instruction>
  <instruction mnemonic="low" syntax="rd" encoding="0000000100 rd -------------------">
    <code at="X">%rd = lo ^ hi</code>
  </instruction>
  <instruction>
    <mnemonic>div</mnemonic>
    <operands><operand>REG</operand><operand name="by">NUMBER</operand></operands>
    <syntax>op1, by</syntax>
    <encoding>0000000101 op1 --- by</encoding>
    <semantics>
      <hold stage="X" cycles="6" cause="divide"/>
      <code at="X">%op1 = s32(%op1 / %by)</code>
    </semantics>
  </instruction>
  <instruction mnemonic="bnz" syntax="ra, target" encoding="0000000110 --- ra target">
    <code at="X">if (%ra != 0) pc = %target</code>
  </instruction>
  <instruction mnemonic="call" syntax="target" encoding="0000000111 ------ target">
    <code at="X">r7 = afterSlots(1); call(%target)</code>
  </instruction>
  <instruction mnemonic="ret" encoding="0000001000 ----------------------"><code at="X">ret(r7, 0)</code></instruction>
  <instruction mnemonic="sys" encoding="0000001001 ----------------------"><code at="M">host(sys)</code></instruction>

  <pseudo mnemonic="li" syntax="rd, n">addi rd, zero, n</pseudo>
  <assembly separator=";"/>
  <host frequency="1000">
    <calls name="sys" number="r5" arguments="r2" result="r2"><services>printInteger=1 exit=2</services></calls>
  </host>
</machine>
