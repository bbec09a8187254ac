<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE machine [<!ENTITY multiplier "6364136223846793005">]>
<machine name="plain" format="1">
  <doc>No pipeline. Each instruction folds some integer or float operations into `hash`.</doc>
  <parameter name="slowCycles" default="4" min="1" max="9"/>
  <parameter name="order" default="big" values="little big"/>

  <memory name="mem" unit="8" size="512" endian="${order}"/>
  <register name="hash" type="u64" reset="0x1234"/>
  <register name="x" type="u64" reset="0b101" aliases="seed"/>
  <register name="y" type="s64"/>
  <register name="a" type="s32" of="x" parts="2" first="1"/>
  <register name="b" type="s32" of="y" parts="2" first="1"/>
  <register name="wide" type="s40"/>
  <register name="turns" type="u8" hidden="true"/>
  <register name="rounding" type="u2" steady="true" reset="1"/>
  <register name="seven" type="u8" constant="true" reset="7"/>
  <stall cause="odd"/>

  <operandKind name="BYTE" type="u8" format="hex"/>
  <operandKind name="NEAR" type="s8" relative="true"/>
  <operand name="n" kind="BYTE"/>
  <operand name="target" kind="NEAR"/>

  <function name="mix" parameters="value">hash = u64(hash * 31 + value)</function>
  <function name="both" parameters="result flags">mix(result); mix(flags)</function>

  <instruction mnemonic="next" encoding="00000001" cost="${slowCycles}">
    <code>x = u64(x * &multiplier; + 1); y = s64(x * 0x9e3779b97f4a7c15); wide = s40(y); stall(odd, a[1:0])</code>
  </instruction>
  <instruction mnemonic="until" syntax="n, target" encoding="00000010, n, target" cost="2">
    <code>turns += 1; if (turns &lt; %n) pc = %target</code>
  </instruction>
  <instruction mnemonic="stop" encoding="000000 11"><code>halt(u8(hash))</code></instruction>

  <template columns="name code meaning">
    <instruction mnemonic="${name}" encoding="1 ${bits(code, 7)}"><code>${meaning}</code></instruction>
    <rows><![CDATA[
      // Integers
      count    0   mix(clz(a) + ctz(b) + popcount(a) + clz(x) + ctz(y) + popcount(x))
      turn     1   mix(reverse(a)); mix(reverse(x)); mix(rotl(a, b[4:0])); mix(rotr(a, b[4:0]))
      spin     2   mix(rotl(x, b[5:0])); mix(rotr(x, b[5:0]))
      divide   3   mix(a / s8(b)); mix(a % s8(b)); mix(y / s16(a)); mix(x % u16(b)); mix(wide / s8(a)); mix(wide % s8(a))
      shift    4   mix(u32(a << b[5:0])); mix(a >> b[5:0]); mix(u16(a) << b[3:0]); mix(wide >> b[5:0]); mix(x << a[6:0])
      clamp    5   mix(min(a, b)); mix(max(y, wide)); mix(min(y, a)); mix(x > y); mix(u16(a) << b[4:0]); mix(sat(wide, s32)); mix(abs(a))
      mixed    6   mix(min(x, y)); mix(s36(wide + a)); mix(u36(wide - b)); mix(concat(u8(a), u4(b))); mix(fits(a, s31))
      memory   7   mem.u32[256 + a[5:0]] = b; mix(mem.s16[256 + b[5:0]] + seven); for (i in 0..2) mix(a[i])
      counters 8   if (a[0]) cancel; mix(cycles() + instructions())
      // Floats
      single   9   f = f32(a) / f32(b); mix(bits(sqrt(abs(f)))); mix(s32(f * 1.5e3)); mix(f16Bits(f)); mix(bits(f32(y)))
      double   10  d = f64(y) / 1.0e9; mix(bits(nearest(d) + floor(d) - ceil(d) * trunc(d))); mix(s64(d * d))
      patterns 11  mix(bits(min(asF32(a), asF16(u16(b))))); mix(bits(max(asF64(x), 2))); mix(isNan(asF32(b)))
    ]]></rows>
  </template>

  <part if="slowCycles > 0 and order != ''">
    <template columns="name code arguments">
      <instruction mnemonic="${name}" encoding="01 ${bits(code, 6)}">
        <code>both(ieee${name}(${arguments}, rounding), ieee${name}Flags(${arguments}, rounding))</code>
      </instruction>
      <rows>
        Add          0  32, u32(a), u32(b)
        Subtract     1  64, x, u64(y)
        Multiply     2  16, u16(a), u16(b)
        SquareRoot   3  32, u32(a)
        MultiplyAdd  4  32, u32(a), u32(b), u32(x)
        Convert      5  64, x, 32
        FromInteger  6  32, x, 1
        ToInteger    7  32, u32(a), 32, 1
      </rows>
    </template>
    <instruction mnemonic="quotient" encoding="01 001000">
      <code>both(ieeeDivide(32, u32(a), u32(b), rounding), ieeeDivideFlags(32, u32(a), u32(b), rounding))</code>
    </instruction>
  </part>

  <assembly comment=";" hexPrefix="$" binaryPrefix="%" here="*" optionalCommas="true" org="address" align="units"/>
</machine>
