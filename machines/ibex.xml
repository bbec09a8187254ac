<machine name="ibex" format="1" extends="rv32">
  <doc>
    Ibex, an RV32IMC core with two stages, in its small configuration: the fast multiplier, no branch ALU, write-back
    stage, cache or predictor, and memory that never waits.
  </doc>

  <remove element="parameter" name="forwarding mulCycles divCycles predictor predictorEntries returnStack issueWidth"/>
  <remove element="include" name="rv32/atomic.xml"/>
  <function name="extensions" replace="true">return 0x1104  // I, M and C</function>
  <gdb amend="true">
    <feature name="org.gnu.gdb.riscv.csr" amend="true"><register name="misa" amend="true" value="0x40001104"/></feature>
  </gdb>

  <!-- An instruction is decoded and executed in ID, and stays there until it is done, so no other waits for its result. -->
  <pipeline replace="true" kind="interlocked" stages="IF ID" issue="ID" moves="EX=ID MEM=ID"/>
  <fetchQueue width="4" depth="12" cause="fetch"/>

  <template columns="cycles cause names">
    <instruction mnemonic="${names}" amend="true"><hold stage="ID" cycles="${cycles}" cause="${cause}"/></instruction>
    <rows>
      2                  memory    lb lh lw lbu lhu sb sh sw c.lw* c.sw*
      3                  multiply  mul
      4                  multiply  mulh*
      "b == 0 ? 2 : 37"  divide    div* rem*
    </rows>
  </template>

  <!-- An access that crosses a word boundary is made as two. -->
  <template columns="bytes names">
    <instruction mnemonic="${names}" amend="true">
      <code at="ID">if (address[1:0] > ${4 - bytes}) hold(memory, 1)</code>
    </instruction>
    <rows>
      2  lh lhu sh
      4  lw sw c.lw* c.sw*
    </rows>
  </template>

  <!-- One ALU works out both the condition and the target of a branch, in turn. -->
  <map key="branch" amend="true"><code>if (taken) hold(branch, 1)</code></map>

  <!-- A jump has its target in its first cycle, and fetches it while it works out the return address in its second. -->
  <instruction mnemonic="fence.i" amend="true"><code at="ID">pc = nextPc</code></instruction>
  <instruction mnemonic="jal* c.j* fence.i" amend="true" redirectCycles="0">
    <hold stage="ID" cycles="2" cause="branch"/>
  </instruction>

  <!-- The controller takes a cycle to flush the pipeline first. -->
  <instruction mnemonic="mret" amend="true" redirectCycles="2"/>
  <trap amend="true" redirectCycles="2"/>
</machine>
