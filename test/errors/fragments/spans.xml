<machine name="bad">
  <include file="_exposed.xml"/>
  <instruction mnemonic="i1"><code at="EX1">r0 = 1 + mix(r1 &amp; 1) + 2</code></instruction>
  <instruction mnemonic="i2"><code at="EX1">r0 = %nothing + 1</code></instruction>
  <instruction mnemonic="i3"><code at="EX1">r0 = 1 + &lt;&lt; 2</code></instruction>
  <instruction mnemonic="i4"><code at="EX1">r0 = mystery(${1 + 1})</code></instruction>
</machine>
<!-- error: 3:54: unknown function -->
<!-- underlines: mix(r1 &amp; 1) -->
<!-- error: 4:50: no operand -->
<!-- underlines: %nothing -->
<!-- error: 5:54: expected a value -->
<!-- underlines: &lt;&lt; -->
<!-- error: 6:50: unknown function -->
<!-- underlines: mystery(${1 + 1}) -->
