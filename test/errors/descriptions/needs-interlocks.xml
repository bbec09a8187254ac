<machine name="bad">
  <memory name="mem" unit="8" size="65536"/>
  <registers name="r" count="8" type="s32"/>
  <pipeline kind="exposed" stages="EX"/>
  <unit name="divider"/>
  <!-- error: 5:3: <unit> is for interlocked pipelines -->
  <fetchQueue width="4" depth="8" cause="fetch"/>
  <!-- error: 7:3: <fetchQueue> is for interlocked pipelines -->
  <predictor stage="EX" direction="always"/>
  <!-- error: 9:3: <predictor> is for interlocked pipelines -->
  <trap redirectCycles="2">pc = 0</trap>
  <!-- error: 11:25: `redirectCycles` is for interlocked pipelines -->
  <instruction mnemonic="i1" issuesAlone="true"></instruction>
  <!-- error: 13:43: `issuesAlone` is for interlocked pipelines -->
  <instruction mnemonic="i2"><uses unit="divider"/></instruction>
  <!-- error: 15:30: <uses> is for interlocked pipelines -->
  <instruction mnemonic="i3"><code>hold(fetch, 1)</code></instruction>
  <!-- error: 17:36: `hold` needs an interlocked pipeline -->
</machine>
