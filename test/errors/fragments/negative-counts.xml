<machine name="bad">
  <include file="_exposed.xml"/>
  <stall cause="slow"/>
  <loops depth="1"/>
  <instruction mnemonic="i1"><code at="EX1">stall(slow, -1)</code></instruction>
  <!-- error: 5:57: a count of cycles cannot be negative -->
  <instruction mnemonic="i2"><code at="EX1">idle(-2)</code></instruction>
  <!-- error: 7:50: a count of cycles cannot be negative -->
  <instruction mnemonic="i3"><code at="EX1">jump(r0, -1)</code></instruction>
  <!-- error: 9:54: a count of delay slots -->
  <instruction mnemonic="i4"><code at="EX1">pc = afterSlots(-1)</code></instruction>
  <!-- error: 11:61: a count of delay slots -->
  <instruction mnemonic="i5"><code at="EX1">loop(-1, 2, 3)</code></instruction>
  <!-- warning: 13:50: this count is negative -->
  <instruction mnemonic="i6"><code at="EX1">t = u8(r0) - 256; stall(slow, t)</code></instruction>
  <!-- warning: 15:75: acts as 0 -->
  <instruction mnemonic="fine"><code at="EX1">stall(slow, s8(r0)); stall(slow, max(-1, 0)); idle(0)</code></instruction>
</machine>
