<machine name="hazard3" format="1" extends="rv32">
  <doc>
    Hazard3, an RV32IMAC core with three stages, with two bus ports, the fast multiplier and comparator, a divider that
    takes two bits a cycle, and memory that never waits.
  </doc>

  <remove element="parameter" name="forwarding mulCycles divCycles predictor predictorEntries returnStack issueWidth"/>
  <parameter name="predictor" default="on" values="on off" doc="Whether fetching follows the last loop's branch."/>

  <pipeline replace="true" kind="interlocked" stages="F X M" issue="X" moves="EX=X MEM=M"/>
  <fetchQueue width="4" depth="6" cause="fetch"/>
  <include file="rv32/aligned.xml"/>

  <!-- A store sends its data a cycle after its address, so it can take it from the load just before. -->
  <instruction mnemonic="sb sh sw c.sw*" amend="true"><retime map="rs2" at="M,begin"/></instruction>

  <instruction mnemonic="divu remu" amend="true"><hold stage="X" cycles="19" cause="divide"/></instruction>
  <instruction mnemonic="div rem" amend="true"><hold stage="X" cycles="a &lt; 0 ? 20 : 19" cause="divide"/></instruction>

  <!-- An AMO has its result by the time that it leaves X. -->
  <instruction mnemonic="amo*" amend="true">
    <hold stage="X" cycles="4" cause="atomic"/>
    <retime stage="M" at="X"/>
  </instruction>
  <unit name="exclusive" cause="atomic" for="amo*" doc="The bus allows one exclusive transfer at a time."/>
  <instruction mnemonic="lr.w sc.w" amend="true"><uses unit="exclusive" cycles="2"/></instruction>

  <instruction mnemonic="fence.i" amend="true"><code at="X">pc = nextPc</code></instruction>
  <instruction mnemonic="mret" amend="true" redirectCycles="2"/>
  <trap amend="true" redirectCycles="2"/>

  <predictor if="predictor == on" stage="F">
    <table name="loopBranch" type="u32" reset="1" doc="The address of the branch that is guessed taken; odd if none."/>
    <table name="armed" type="u1" doc="Fetching began early enough to notice that branch."/>
    <predict>
      if (conditional and directTarget &lt; pc and armed and pc == loopBranch) pc = directTarget
    </predict>
    <update><![CDATA[
      if (mispredicted) {
        if (conditional and directTarget < pc) loopBranch = taken ? pc : 1
        armed = target >> 2 < loopBranch >> 2
      }
    ]]></update>
    <update for="fence.i mret trap">loopBranch = 1</update>
  </predictor>
</machine>
