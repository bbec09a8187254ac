<machine name="bad">
  <memory name="mem" unit="8" size="65536"/>
  <registers name="r" count="8" type="s32"/>
  <pipeline kind="interlocked" stages="IF ID EX MEM WB" issue="ID"/>
  <instruction mnemonic="nop"/>
  <predictor stage="ID" direction="always">
  <!-- error: 6:36: is for a built-in predictor -->
    <table name="wide" type="u33"/>
    <!-- error: 8:30: a table's type is from -->
    <table name="wide" type="u8"/>
    <!-- error: 10:18: the table `wide` is declared twice -->
    <table name="counter" type="u2" reset="4"/>
    <!-- error: 12:44: `reset` must be from 0 to 3 -->
    <table name="huge" type="u32" entries="1000000"/>
    <!-- error: 14:18: the limit of 1048576 bytes -->
    <table name="r1" type="u8"/>
    <!-- error: 16:18: `r1` is a register, and cannot name a table -->
    <predict/>
    <update for="trap npo"/>
    <!-- error: 19:23: unknown mnemonic `npo` -->
  </predictor>
</machine>
