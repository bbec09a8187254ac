<machine name="bad">
  <memory name="mem" unit="8" size="65536"/>
  <registers name="r" count="8" type="s32"/>
  <pipeline kind="interlocked" stages="IF ID EX MEM WB" issue="ID"/>
  <instruction mnemonic="nop"/>
  <instructionBuffer slots="4" slotSize="4" window="2" cause="fetch"/>
  <fetchQueue width="4" depth="8" cause="fetch"/>
  <!-- error: 7:3: cannot go with an <instructionBuffer> -->
  <predictor stage="IF" direction="counters"/>
  <!-- error: 9:3: in the first stage, a built-in predictor needs `targets` -->
</machine>
