<!-- Zicsr, with the counters and the control and status registers of a hart that has only machine mode. -->
<part>
  <register name="mstatus"  type="u32" reset="0x1800" doc="Bit 3 is MIE and bit 7 MPIE. MPP is always machine mode."/>
  <register name="mie"      type="u32" doc="Interrupt enables. Nothing raises an interrupt."/>
  <register name="mtvec"    type="u32" doc="The trap handler, or 0 for none."/>
  <register name="mscratch" type="u32"/>
  <register name="mepc"     type="u32" doc="The address of the instruction that trapped."/>
  <register name="mcause"   type="u32"/>
  <register name="mtval"    type="u32" doc="The bad address or the illegal instruction."/>

  <!-- Writing a counter sets how far it runs from the true count. -->
  <register name="cycleOffset"   type="u64" hidden="true"/>
  <register name="instretOffset" type="u64" hidden="true"/>

  <operandKind name="CSR" type="u12" format="hex">
    <template columns="name number">
      <named text="${name}" value="${number}"/>
      <rows>
        satp           0x180
        mstatus        0x300
        misa           0x301
        medeleg        0x302
        mideleg        0x303
        mie            0x304
        mtvec          0x305
        mcounteren     0x306
        mstatush       0x310
        mcountinhibit  0x320
        mscratch       0x340
        mepc           0x341
        mcause         0x342
        mtval          0x343
        mip            0x344
        mcycle         0xb00
        minstret       0xb02
        mcycleh        0xb80
        minstreth      0xb82
        cycle          0xc00
        time           0xc01
        instret        0xc02
        cycleh         0xc80
        timeh          0xc81
        instreth       0xc82
        mvendorid      0xf11
        marchid        0xf12
        mimpid         0xf13
        mhartid        0xf14
        mconfigptr     0xf15
      </rows>
    </template>
    <template columns="n" range="0 15">
      <named text="pmpcfg${n}" value="${0x3a0 + n}"/>
      <named text="pmpaddr${n}" value="${0x3b0 + n}"/>
    </template>
    <template columns="n" range="3 31">
      <named text="mhpmevent${n}" value="${0x320 + n}"/>
      <named text="mhpmcounter${n}" value="${0xb00 + n}"/>
      <named text="mhpmcounter${n}h" value="${0xb80 + n}"/>
      <named text="hpmcounter${n}" value="${0xc00 + n}"/>
      <named text="hpmcounter${n}h" value="${0xc80 + n}"/>
    </template>
  </operandKind>
  <operandKind name="UIMM" type="u5"/>
  <operand name="csr" kind="CSR"/>
  <operand name="uimm" kind="UIMM"/>

  <function name="isCounter" parameters="number" doc="Bit 7 of a counter's number picks its upper half."><![CDATA[
    return (number[11:8] == 0xb or number[11:8] == 0xc) and number[6:5] == 0 and (number & 0xf7f) != 0xb01
  ]]></function>

  <function name="isAlwaysZero" parameters="number" doc="Registers that must exist, but need not hold anything."><![CDATA[
    identity = number >= 0xf11 and number <= 0xf15
    events = number == 0x320 or (number >= 0x323 and number <= 0x33f)
    protection = number >= 0x3a0 and number <= 0x3ef
    return identity or events or protection or number == 0x310 or number == 0x344
  ]]></function>

  <function name="counter" parameters="which">
    count = u64(0)
    if (which == 0) count = u64(cycles() + cycleOffset)
    if (which == 1) count = u64(cycles())
    if (which == 2) count = u64(instructions() + instretOffset)
    return count
  </function>

  <function name="extensions" doc="The letters in misa.">return 0x1105  // I, M, A and C</function>

  <function name="readCsr" parameters="number">
    value = u32(0)
    if (number == 0x300) value = mstatus
    else if (number == 0x301) value = 0x40000000 | extensions()
    else if (number == 0x304) value = mie
    else if (number == 0x305) value = mtvec
    else if (number == 0x340) value = mscratch
    else if (number == 0x341) value = mepc
    else if (number == 0x342) value = mcause
    else if (number == 0x343) value = mtval
    else if (isCounter(number)) value = u32(counter(number[4:0]) >> (number[7] * 32))
    else if (not isAlwaysZero(number)) fault(illegal)
    return value
  </function>

  <function name="writeCsr" parameters="number value"><![CDATA[
    if (number[11:10] == 3) fault(illegal)  // read-only
    else if (number == 0x300) mstatus = (value & 0x88) | 0x1800
    else if (number == 0x304) mie = value & 0x888
    else if (number == 0x305) { if (value[1] == 0) mtvec = value }
    else if (number == 0x340) mscratch = value
    else if (number == 0x341) mepc = value & ~1
    else if (number == 0x342) mcause = value
    else if (number == 0x343) mtval = value
    else if (isCounter(number)) {
      count = counter(number[4:0])
      if (number[7]) count[63:32] = value else count[31:0] = value
      // The write takes the place of this instruction's own increment.
      if (number[4:0] == 0) cycleOffset = count - cycles() - 1
      if (number[4:0] == 2) instretOffset = count - instructions() - 1
    }
  ]]></function>

  <template columns="name funct3 source writes value">
    <instruction mnemonic="${name}" syntax="rd, csr, ${source}" encoding="csr ${source} ${funct3} rd 1110011">
      <code at="EX">
        result = readCsr(%csr)
        if (${writes}) writeCsr(%csr, u32(${value}))
      </code>
      <execute>result</execute>
    </instruction>
    <rows><![CDATA[
      csrrw   001  rs1   1                   %rs1
      csrrs   010  rs1   "index(%rs1) != 0"  result | %rs1
      csrrc   011  rs1   "index(%rs1) != 0"  result & ~%rs1
      csrrwi  101  uimm  1                   %uimm
      csrrsi  110  uimm  "%uimm != 0"        result | %uimm
      csrrci  111  uimm  "%uimm != 0"        result & ~%uimm
    ]]></rows>
  </template>

  <pseudo mnemonic="csrr" syntax="rd, csr">csrrs rd, csr, zero</pseudo>
  <template columns="kind">
    <pseudo mnemonic="csr${kind}" syntax="csr, rs1">csrr${kind} zero, csr, rs1</pseudo>
    <pseudo mnemonic="csr${kind} csr${kind}i" syntax="csr, uimm">csrr${kind}i zero, csr, uimm</pseudo>
    <pseudo mnemonic="csrr${kind}" syntax="rd, csr, uimm">csrr${kind}i rd, csr, uimm</pseudo>
    <rows>
      w
      s
      c
    </rows>
  </template>
  <template columns="counter">
    <pseudo mnemonic="rd${counter}" syntax="rd">csrr rd, ${counter}</pseudo>
    <pseudo mnemonic="rd${counter}h" syntax="rd">csrr rd, ${counter}h</pseudo>
    <rows>
      cycle
      time
      instret
    </rows>
  </template>
</part>
