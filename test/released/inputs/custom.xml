<machine name="custom" format="1">
  <doc>A user's core: parts of the bundled rv32, included by path, on a longer pipeline with an instruction of its own.</doc>
  <parameter name="mulCycles" default="3"/>
  <parameter name="divCycles" default="9"/>
  <memory name="mem" unit="8" endian="little"/>
  <registers name="x" count="32" type="s32" zero="0"
             aliases="zero ra sp gp tp t0 t1 t2 s0/fp s1 a0 a1 a2 a3 a4 a5
                      a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6"/>
  <map key="rs1"     at="EX"><code>a = %rs1</code></map>
  <map key="rs2"     at="EX"><code>b = %rs2</code></map>
  <map key="address" at="EX"><code>address = u32(%rs1 + %offset)</code></map>
  <map key="result"  at="EX"><code>%rd = result</code></map>
  <map key="loaded"  at="MEM"><code>%rd = loaded</code></map>
  <map key="branch"  at="EX"><code>if (taken) pc = %target</code></map>

  <operandKind name="REG"    registers="x"/>
  <operandKind name="IMM"    type="s12" wrap="32"/>
  <operandKind name="OFFSET" type="s12" wrap="32" default="0"/>
  <operandKind name="SHAMT"  type="u5"/>
  <operandKind name="UPPER"  type="u20" format="hex"/>
  <operandKind name="BRANCH" type="s13" align="2" relative="pc"/>
  <operandKind name="JUMP"   type="s21" align="2" relative="pc"/>

  <operand name="rd rs1 rs2" kind="REG"/>
  <operand name="imm"        kind="IMM"/>
  <operand name="offset"     kind="OFFSET"/>
  <operand name="shamt"      kind="SHAMT"/>
  <operand name="upper"      kind="UPPER"/>
  <operand name="target"     kind="BRANCH"/>

  <include file="../../../machines/rv32/base.xml"/>
  <include file="../../../machines/rv32/multiply.xml"/>
  <include file="../../../machines/rv32/atomic.xml"/>
  <include file="../../../machines/rv32/compressed.xml"/>
  <include file="../../../machines/rv32/csr.xml"/>
  <include file="../../../machines/rv32/traps.xml"/>
  <include file="../../../machines/rv32/assembly.xml"/>
  <include file="../../../machines/rv32/host.xml"/>

  <pipeline kind="interlocked" stages="IF1 IF2 ID EX MEM WB" issue="ID"/>
  <register name="total" type="s32"/>
  <map key="tally" at="EX" latency="12"><code>total += %rs1</code></map>
  <instruction mnemonic="tally" syntax="rs1" encoding="000000000000 rs1 000 00000 0001011">
    <execute>tally</execute>
  </instruction>
</machine>
