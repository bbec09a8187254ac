<machine name="bad">
  <memory name="mem" unit="8" size="65536"/>
  <registers name="r" count="8" type="s32"/>
  <pipeline kind="interlocked" stages="IF ID EX MEM WB" issue="ID"/>
  <stall cause="slow"/>
  <instruction mnemonic="i1"><hold stage="IF" cycles="pc[1] + 1" cause="slow"/></instruction>
  <!-- error: 6:55: the cycles of a <hold> must be a constant -->
  <instruction mnemonic="i2"><hold stage="EX" cycles="r0" cause="slow"/></instruction>
  <!-- error: 8:55: this can be more than 65536 cycles -->
  <instruction mnemonic="i3"><hold stage="EX" cycles="1 2" cause="slow"/></instruction>
  <!-- error: 10:57: expected nothing more -->
  <instruction mnemonic="i4"><hold stage="EX" cycles="n" cause="slow"/><code at="MEM">n = 2</code></instruction>
  <!-- error: 12:55: `n` is read before it is written -->
  <instruction mnemonic="i5"><code at="EX" latency="2 - 2">r0 = 1</code></instruction>
  <!-- error: 14:55: this must be from 1 to 1000000 cycles, not 0 -->
  <instruction mnemonic="i6"><code at="IF">hold(slow, 1)</code></instruction>
  <!-- error: 16:44: before the issue stage -->
  <instruction mnemonic="i7"><code at="EX">hold(slwo, 1)</code></instruction>
  <!-- error: 18:49: unknown stall cause `slwo` -->
  <trap>hold(slow, 1)</trap>
  <!-- error: 20:9: a <trap> is in no stage to hold -->
</machine>
