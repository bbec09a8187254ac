<machine name="bad">
  <memory name="mem" unit="8" size="65536"/>
  <registers name="r" count="8" type="s32"/>
  <pipeline kind="interlocked" stages="IF ID EX MEM WB" issue="ID" issueWidth="2"/>
  <unit name="divider" default="true"/>
  <unit name="divider"/>
  <!-- error: 6:15: the unit `divider` is declared twice -->
  <unit name="adder" default="true"/>
  <!-- error: 8:31: only one unit is the default -->
  <unit name="shifter" count="0"/>
  <!-- error: 10:31: `count` must be from 1 to 64 -->
  <unit name="loader" for="i* lw"/>
  <!-- error: 12:31: unknown mnemonic `lw` -->
  <instruction mnemonic="i1"><hold stage="IF" cycles="2" cause="slow"/></instruction>
  <!-- error: 14:43: needs an `issueWidth` of 1 -->
  <instruction mnemonic="i2"><hold stage="EX" cycles="2" cause="a"/><hold stage="EX" cycles="3" cause="b"/></instruction>
  <!-- error: 16:69: only one <hold> in EX -->
  <instruction mnemonic="i3"><hold stage="EX" cycles="0" cause="slow"/></instruction>
  <!-- error: 18:55: `cycles` must be from 1 to 1000000 -->
  <instruction mnemonic="i4"><uses unit="divder"/></instruction>
  <!-- error: 20:42: unknown unit `divder` -->
  <instruction mnemonic="i5"><uses unit="adder"/><uses unit="adder"/></instruction>
  <!-- error: 22:50: only one <uses> of `adder` -->
  <instruction mnemonic="i6"><uses unit="adder" cycles="u3(r0)" stage="IF"/></instruction>
  <!-- error: 24:72: a unit is taken in the issue stage -->
  <instruction mnemonic="i7" redirectCycles="3"></instruction>
  <!-- warning: 26:46: `i7` never jumps -->
</machine>
