<machine name="bad">
  <memory name="mem" unit="8" size="65536"/>
  <registers name="r" count="8" type="s32"/>
  <pipeline kind="interlocked" stages="IF ID EX MEM WB" issue="ID"/>
  <instruction mnemonic="short" encoding="00000000"/>
  <instruction mnemonic="long" encoding="11111111, 00000000, 00000000"/>
  <fetchQueue width="4" depth="5" cause="fetch"/>
  <!-- error: 7:32: `depth` must be at least 6, not 5 -->
  <predictor stage="EX" direction="always"/>
  <!-- error: 9:21: no later than the issue stage, ID -->
</machine>
