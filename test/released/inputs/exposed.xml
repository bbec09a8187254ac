<machine name="exposed" format="1">
  <doc>An exposed pipeline with bundles, hardware loops, memory ports, an instruction buffer and vectors.</doc>
  <memory name="data" unit="16" size="128" holds="data"><ports count="2" cause="port"/></memory>
  <memory name="code" unit="32" size="128" holds="code"/>
  <registers name="r" count="8" type="s32"/>
  <register name="acc" type="s64"/>
  <registers name="v" count="3" type="v128"/>
  <register name="pair" type="v256"/>
  <pipeline kind="exposed" stages="E1 E2 E3" phases="begin end" delaySlots="2" link="r7"/>
  <loops depth="2"/>
  <instructionBuffer slots="4" slotSize="1" window="3" cause="fetch"/>
  <bundles size="3" stopBit="0" writes="any"><unit name="alu" count="2"/><unit name="memory" count="2"/></bundles>

  <operandKind name="REG" registers="r"/>
  <operandKind name="NUMBER" type="s16"/>
  <operandKind name="WHEN"><choice text="" value="0"/><choice text="[r1]" value="1"/></operandKind>
  <operand name="rd ra" kind="REG"/>
  <operand name="n" kind="NUMBER"/>
  <operand name="when" kind="WHEN"/>

  <map key="guard"><timing>E1,begin</timing><code>if (%when and r1 == 0) cancel</code></map>

  <template columns="name code units first last">
    <instruction mnemonic="${name}" prefix="when" syntax="rd, ra, n" unit="${units}" execute="guard"
                 encoding="0 ${bits(code, 7)} when rd ra n p">
      <code at="E1,end">${first}</code>
      <code at="E3,begin" if="last != ''">${last}</code>
    </instruction>
    <rows>
      add     1  alu         "%rd = %ra + %n"                    ""
      mac     2  alu         "product = acc * 3 + %ra * %n"      acc = s64(product); %rd = s32(product)
      load    3  memory      "word = data.s16[u7(%ra + %n)]"     %rd = word
      store   4  memory      "data.u16[u7(%ra + %n)] = u16(%rd)" ""
      jump    5  alu|memory  "%rd = afterSlots(2); pc = %ra + %n" ""
      repeat  6  alu         "loop(%ra, nextPc, %n)"             ""
      wait    7  alu         "idle(u3(%n))"                      ""
      exit    8  alu         "status = u8(%ra)"                  halt(status)
    </rows>
  </template>

  <template columns="name code meaning">
    <instruction mnemonic="${name}" unit="alu" encoding="1 ${bits(code, 7)} ----------------------- p">
      <code at="E2,end">${meaning}</code>
    </instruction>
    <rows><![CDATA[
      stir     0   v0.u32 = v0.u32 * 1664525 + laneNumbers(4) * 77777 + u32(r2); v1.u32 = v1.u32 * 69069 + v0.u32 + v2.u32
      blend    1   v2.s16 = mask(r2, 8) ? sat(v0.s16 + v1.s16, s16) : v2.s16; r3 ^= maskBits(v0.s8 < v1.s8)
      reduce   2   r3 += sum(v0.s16 * v1.s16) + max(v0.u8) + v1.s16[r2[2:0]]
      permute  3   v2.u8 ^= shuffle(v0.u8, v1.u8 & 31); v1.s16 += shuffle(join(v0.s16, v2.s16), laneNumbers(8) * 2)
      widen    4   pair.s16x2 += v0.s16 * v1.s16; v2.s16 += sat(pair.s16x2 >> 12, s16)
      apart    5   v2.s32 += v0.s32 / v1.s16[0] + (v1.s32 >> (v0.u32 & 7)) + (v1.s32 >> r2[3:0])
      long     6   v2.s64 += max(v0.s64, v1.s64); acc ^= v2.s64[r2[0]]; v1 = r2[1] ? v1 : v2
      floats   7   f = f32(v0.s32) / 65536; v2.u32 ^= bits(f * f); pair.f32 = f32(v1.s16); v1.f16 = pair.f32 + v0.f16
    ]]></rows>
  </template>
  <instruction mnemonic="carry" unit="memory" encoding="1 1111111 ----------------------- p">
    <code at="E1,begin">held = data.v128[0]; scale = f32(r2) / 3</code>
    <code at="E3,end">v2.u16 ^= held.u16; r3 ^= s32(scale)</code>
  </instruction>
</machine>
