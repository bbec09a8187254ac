<machine name="unencoded" format="1">
  <doc>A machine with no encodings, and the parts of the language that the other descriptions leave out.</doc>
  <memory name="mem" unit="8"/>
  <memory name="side" unit="8" size="16" holds="nothing"/>
  <registers name="r" count="4" type="s32" reset="2"/>
  <registers name="byte" count="2" type="u8" of="r0" parts="4" first="1"/>
  <registers name="one" count="2" type="u8" constant="true" reset="1"/>
  <registers name="mode" count="2" type="u8" steady="true"/>
  <pipeline kind="exposed" stages="A B" delaySlots="1"/>
  <bundles size="2" writes="guarded" negation="~"><unit name="left right"/></bundles>

  <operandKind name="REG" registers="r"/>
  <operandKind name="NUMBER" type="s32"/>
  <operandKind name="SIDE">
    <choice text="[z]" value="0" code="1" unit="left"/>
    <choice text="[~z]" value="1" code="0" unit="right"/>
  </operandKind>
  <operand name="rd" kind="REG"/>
  <operand name="n" kind="NUMBER"/>
  <operand name="when" kind="SIDE"/>

  <function name="addTo" parameters="x y" assigns="total">total = x + y + one0 + mode0</function>
  <instruction mnemonic="add" prefix="when" syntax="rd, n">
    <code at="A">if (r1[0] != %when) cancel; addTo(%rd, %n)</code>
    <code at="B">%rd = total + byte1 + side.u8[1]</code>
  </instruction>
  <instruction mnemonic="until" syntax="last, n">
    <operands><operand name="last" kind="NUMBER"/></operands>
    <code at="A">r1 += 1; if (r1 != %last) pc = %n</code>
  </instruction>
  <instruction mnemonic="show"><code at="B">host(show)</code></instruction>
  <instruction mnemonic="keep"><code at="B">host(keep)</code></instruction>
  <pseudo mnemonic="bump" syntax="rd">
    <expand mode="far">[z] add rd, 1000 || [~z] add rd, 2000</expand>
    <expand>[z] add rd, 1 || [~z] add rd, 2</expand>
  </pseudo>

  <assembly>
    <section name=".side" memory="side"/>
    <section name=".late" address="0x20000" code="true"/>
    <mode name="far" on=".far" off=".near"/>
  </assembly>
  <host>
    <set register="r3" value="7" for="assembly" with="marked"/>
    <heap start="0x40000" with="marked"/>
    <ram start="0x50000" end="0x51000" for="assembly" with="marked"/>
    <call name="show" service="printInteger" arguments="r0"/>
    <call name="keep" service="setRegister" arguments="r1" register="mode0"/>
    <hook symbol="marked" service="sbrk" arguments="16" result="r2"/>
    <hook symbol="done" service="exit" arguments="r1"/>
  </host>
</machine>
