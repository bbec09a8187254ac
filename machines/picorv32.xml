<machine name="picorv32" format="1" extends="rv32">
  <doc>
    PicoRV32, an RV32IMC core with no pipeline, with its multiplier, divider, barrel shifter and look-ahead memory
    interface, and memory that never waits.
  </doc>

  <remove element="parameter" name="forwarding mulCycles divCycles predictor predictorEntries returnStack issueWidth"/>
  <remove element="include" name="rv32/atomic.xml"/>

  <!-- One instruction at a time: each holds the only stage until it is done. -->
  <pipeline replace="true" kind="interlocked" stages="X" issue="X" moves="EX=X MEM=X"/>

  <template columns="cycles cause names">
    <instruction mnemonic="${names}" amend="true"><hold stage="X" cycles="${cycles}" cause="${cause}"/></instruction>
    <rows>
      3   execute   *
      4   execute   csr*
      5   memory    lb lh lw lbu lhu sb sh sw c.lw* c.sw*
      6   branch    jalr c.jr c.jalr
      40  multiply  mul
      72  multiply  mulh*
      40  divide    div* rem*
    </rows>
  </template>

  <!-- An instruction ends once the next has been fetched. That takes a cycle more if it is a 32-bit one in two words. -->
  <function name="straddles" parameters="address">
    twoWords = 0
    if (address[1]) twoWords = mem.u16[address][1:0] == 3
    return twoWords
  </function>
  <instruction mnemonic="*" amend="true"><code at="X">wait = nextPc[1] and u32(afterSlots(1) - nextPc) == 4</code></instruction>
  <instruction mnemonic="jal c.j c.jal" amend="true"><code at="X">wait = straddles(%target)</code></instruction>
  <instruction mnemonic="jalr c.jr c.jalr" amend="true"><code at="X">wait = straddles(address &amp; ~1)</code></instruction>
  <!-- A branch fetches what follows it in any case, and then its target. -->
  <instruction mnemonic="b* c.b*" amend="true">
    <code at="X">if (taken) { hold(branch, 2); wait += straddles(%target) }</code>
  </instruction>
  <instruction mnemonic="*" amend="true"><code at="X">hold(fetch, wait)</code></instruction>
  <stall cause="fetch"/>

  <include file="rv32/aligned.xml"/>

  <!-- It has no standard traps, so a fault stops it, and no CSRs but the counters, which it can only read. -->
  <remove element="trap"/>
  <instruction mnemonic="mret wfi" amend="true"><code at="X">fault(illegal)</code></instruction>
  <function name="readCsr" parameters="number" replace="true">
    if ((number &amp; 0xf7c) != 0xc00 or number[1:0] == 3) fault(illegal)
    return u32(counter(number[1:0]) >> (number[7] * 32))
  </function>
  <function name="writeCsr" parameters="number value" replace="true">fault(illegal)</function>
</machine>
