<!-- Each instruction counts, and all but the first have an arm that is never taken, since r1 stays 0. -->
<machine name="unreached" format="1">
  <memory name="mem" unit="8" size="256"/>
  <registers name="r" count="4" type="u32"/>
  <operandKind name="Address" type="u8"/>
  <operand name="target" kind="Address"/>
  <host><call name="print" service="printCharacter" arguments="r0"/></host>
  <instruction mnemonic="inc"><code>r0 += 1; if (r1 == 99) r2 = 1</code></instruction>
  <instruction mnemonic="inchost"><code>r0 += 1; if (r1 == 99) host(print)</code></instruction>
  <instruction mnemonic="inchalt"><code>r0 += 1; if (r1 == 99) halt(0)</code></instruction>
  <instruction mnemonic="inccycles"><code>r0 += 1; if (r1 == 99) r2 = u32(cycles())</code></instruction>
  <instruction mnemonic="j" syntax="target"><code>pc = %target</code></instruction>
</machine>
