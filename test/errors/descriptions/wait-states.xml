<machine name="bad">
  <registers name="r" count="8" type="s32"/>
  <pipeline kind="interlocked" stages="IF ID EX MEM WB" issue="ID"/>
  <memory name="mem" unit="8" size="256">
    <waitStates from="0" to="15" fetch="1" cause="slow"/>
    <waitStates from="15" to="31" load="1" cause="slow"/>
    <!-- error: 6:23: this range overlaps another -->
    <waitStates from="64" to="63" load="1" cause="slow"/>
    <!-- error: 8:31: `to` must be from 64 to 255, not 63 -->
    <waitStates from="80" to="90" cause="slow"/>
    <!-- error: 10:5: needs `fetch`, `load` or `store` -->
    <waitStates from="128" to="256" store="1" cause="slow"/>
    <!-- error: 12:32: `to` must be from 128 to 255, not 256 -->
  </memory>
  <memory name="io" unit="8" size="16"><waitStates from="0" to="1" fetch="1" cause="slow"/></memory>
  <!-- error: 15:75: is for the memory that holds code -->
  <instruction mnemonic="nop"/>
</machine>
