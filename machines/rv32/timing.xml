<!-- Choices of branch prediction and issue width. With the defaults, this part declares nothing but its parameters. -->
<part>
  <parameter name="predictor" default="none" values="none backward bimodal gshare"
             doc="How ID guesses branches. With any but none, it follows jal too."/>
  <parameter name="predictorEntries" default="256" min="1" max="65536" doc="The two-bit counters of bimodal and gshare."/>
  <parameter name="returnStack" default="0" min="0" max="1024" doc="How many return addresses ID remembers."/>
  <parameter name="issueWidth" default="1" min="1" max="2" doc="How many instructions can leave ID together."/>

  <predictor if="predictor == none and returnStack > 0" stage="ID" returnStack="${returnStack}"/>
  <predictor if="predictor == backward" stage="ID" returnStack="${returnStack}" direction="backward"/>
  <predictor if="predictor == bimodal"  stage="ID" returnStack="${returnStack}" direction="counters" entries="${predictorEntries}"/>
  <predictor if="predictor == gshare"   stage="ID" returnStack="${returnStack}" direction="counters" entries="${predictorEntries}"
             history="${log2(predictorEntries)}"/>

  <!-- Each is free again in the next cycle, so it only decides what can pair. -->
  <part if="issueWidth > 1">
    <unit name="alu"        cause="unit" count="2" default="true"/>
    <unit name="memory"     cause="unit" for="lb lh lw lbu lhu sb sh sw c.lw* c.sw*"/>
    <unit name="multiplier" cause="unit" for="mul* div* rem*"/>
    <unit name="branch"     cause="unit" for="beq bne blt* bge* jal* c.beqz c.bnez c.j*"/>
    <unit name="system"     cause="unit" for="csr* ecall *ebreak mret wfi fence* lr.* sc.* amo*" issuesAlone="true"/>
  </part>
</part>
