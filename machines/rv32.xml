<machine name="rv32" format="1">
  <doc>
    RISC-V RV32IMAC with Zicsr, Zifencei, the counters and machine-mode traps, on the classic five-stage pipeline.
  </doc>

  <parameter name="forwarding" default="on" values="on off" doc="Whether results bypass the register file."/>
  <parameter name="mulCycles" default="1" min="1" max="1000" doc="The cycles that a multiply spends in EX."/>
  <parameter name="divCycles" default="33" min="1" max="1000" doc="The cycles that a divide or remainder spends in EX."/>

  <memory name="mem" unit="8" endian="little"/>
  <registers name="x" count="32" type="s32" zero="0"
             aliases="zero ra sp gp tp t0 t1 t2 s0/fp s1 a0 a1 a2 a3 a4 a5
                      a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6"/>

  <callingConvention name="ILP32" arguments="a0 a1 a2 a3 a4 a5 a6 a7" results="a0 a1" returnAddress="ra"
                     stackPointer="sp" stackAlign="16" framePointer="s0" globalPointer="gp" reserved="gp tp"
                     preserved="sp s0 s1 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11"
                     scratch="ra t0 t1 t2 t3 t4 t5 t6 a0 a1 a2 a3 a4 a5 a6 a7">
    <doc>Further arguments go on the stack, which grows down. A 64-bit value takes two registers, low half first.</doc>
  </callingConvention>

  <pipeline kind="interlocked" stages="IF ID EX MEM WB" issue="ID" forwarding="${forwarding}" issueWidth="${issueWidth}"/>

  <!-- These fragments set the timing. A register is needed in the stage that reads it and is ready after the stage that
       assigns it, and a jump squashes what was fetched behind it. Move one, and the stalls follow. -->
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

  <include file="rv32/base.xml"/>
  <include file="rv32/multiply.xml"/>
  <include file="rv32/atomic.xml"/>
  <include file="rv32/compressed.xml"/>
  <include file="rv32/csr.xml"/>
  <include file="rv32/traps.xml"/>
  <include file="rv32/timing.xml"/>
  <include file="rv32/assembly.xml"/>
  <include file="rv32/host.xml"/>
  <include file="rv32/gdb.xml"/>
</machine>
