// Small machines that between them use every feature of syntax and encodings.
import { assemble, type AssembleOptions } from '../../runtime/toolchain/assembly/assemble.js';
import type { Machine } from '../../runtime/contract/machine.js';
import type { ProgramImage } from '../../runtime/contract/image.js';
import { machineFromXml } from '../support/machines.js';

/** Byte-coded, with the spellings and opcodes of the MOS 6502. */
export const BYTE_CODED = `<machine name="bytes">
  <memory name="mem" unit="8" size="65536"/>
  <register name="a" type="u8"/>
  <assembly comment=";" hexPrefix="$" binaryPrefix="%" here="*" org="address">
    <section name=".text" address="0x200"/>
    <data name=".word" type="u16"/>
  </assembly>
  <operator name="&lt;">u8(value)</operator>
  <operator name="&gt;">value[15:8]</operator>
  <operandKind name="BYTE" type="u8" wrap="8" format="hex"/>
  <operandKind name="PAGE0" type="u8" format="address"/>
  <operandKind name="ADDRESS" type="u16" format="address"/>
  <operandKind name="NEAR" type="s8" relative="pc + 2"/>
  <operand name="n" kind="BYTE"/>
  <operand name="zp" kind="PAGE0"/>
  <operand name="abs" kind="ADDRESS"/>
  <operand name="near" kind="NEAR"/>
  <template columns="name syntax operand bits">
    <instruction mnemonic="\${name}" syntax="\${syntax}" encoding="\${bits}, \${operand}"><code>a = u8(%\${operand})</code></instruction>
    <rows>
      lda  #n      n     10101001
      lda  abs     abs   10101101
      lda  zp      zp    10100101
      lda  abs,y   abs   10111001
      lda  (zp),y  zp    10110001
      lda  (zp,x)  zp    10100001
      jmp  abs     abs   01001100
      bne  near    near  11010000
      beq  near    near  11110000
    </rows>
  </template>
  <instruction mnemonic="asl" syntax="a" encoding="00001010"><code>a = a * 2</code></instruction>
  <instruction mnemonic="nop" encoding="11101010"/>
  <pseudo mnemonic="bne" syntax="far" values="far">beq nextPc; jmp far</pseudo>
</machine>`;

/** Harvard, with big-endian 16-bit units, bundles of varying length, and constants in extra words. */
export const BUNDLED = `<machine name="bundled">
  <memory name="code" unit="16" size="4096" endian="big" holds="code"/>
  <memory name="data" unit="12" size="256" holds="data"/>
  <registers name="r" count="4" type="s64"/>
  <register name="flag" type="u1"/>
  <pipeline kind="exposed" stages="EX1 EX2"/>
  <bundles size="3" stopBit="15" boundary="8">
    <unit name="left right"/>
  </bundles>
  <operandKind name="REG" registers="r"/>
  <operandKind name="SHORT" type="s6"/>
  <operandKind name="LONG" type="s40" wrap="40"/>
  <operandKind name="TARGET" type="s10" relative="pc"/>
  <operandKind name="GUARD">
    <choice text="" value="0"/><choice text="[flag]" value="1"/><choice text="[!flag]" value="2"/>
  </operandKind>
  <operandKind name="RELATION"><choice text="&lt;" value="0"/><choice text="&lt;=" value="1"/></operandKind>
  <operand name="rd rs" kind="REG"/>
  <operand name="short" kind="SHORT"/>
  <operand name="long" kind="LONG"/>
  <operand name="target" kind="TARGET"/>
  <operand name="guard" kind="GUARD"/>
  <operand name="relation" kind="RELATION"/>
  <instruction mnemonic="nop" encoding="p 000 000000000000"/>
  <instruction mnemonic="set" prefix="guard" syntax="long, rd" unit="left|right" encoding="p 010 guard rd long[39:32], long[31:0]">
    <code at="EX1">if (%guard == 0) %rd = %long</code>
  </instruction>
  <instruction mnemonic="set" prefix="guard" syntax="short, rd" unit="left|right" encoding="p 001 guard rd -- short">
    <code at="EX1">if (%guard == 0) %rd = %short</code>
  </instruction>
  <instruction mnemonic="ld" syntax="(rs + short), rd" unit="left" encoding="p 011 rs rd 00 short">
    <code at="EX2">%rd = data.u12[u8(%rs + %short)]</code>
  </instruction>
  <instruction mnemonic="cmp" syntax="short relation rs" encoding="p 100 rs relation 000 short">
    <code at="EX1">flag = %short &lt; s8(%rs) + %relation</code>
  </instruction>
  <instruction mnemonic="br" syntax="target" encoding="p 101 00 target"><code at="EX1">pc = %target</code></instruction>
</machine>`;

export const UNENCODED = BUNDLED.replace(/ encoding="[^"]*"| stopBit="15" boundary="8"/g, '');

const machines = new Map<string, Machine>();

export function machineOf(xml: string): Machine {
  if (!machines.has(xml)) machines.set(xml, machineFromXml(xml));
  return machines.get(xml)!;
}

export function assembled(machine: Machine, text: string, options?: AssembleOptions) {
  return assemble(machine, [{ file: 'test.s', text }], options);
}

/** The first segment in hexadecimal, a word for each unit. */
export function hexOf(machine: Machine, text: string, options?: AssembleOptions): string {
  const [{ bytes, memory }] = assembled(machine, text, options).segments;
  const digits = machine.spec.memories[memory].unitBytes * 2;
  return Buffer.from(bytes)
    .toString('hex')
    .match(new RegExp(`.{${digits}}`, 'g'))!
    .join(' ');
}

/** Every byte that a program puts in memory, by memory and address. */
export function contentsOf(machine: Machine, { segments }: Pick<ProgramImage, 'segments'>): Map<string, number> {
  const contents = new Map<string, number>();
  for (const { memory, address, size, bytes } of segments) {
    const { unitBytes } = machine.spec.memories[memory];
    for (let i = 0; i < size * unitBytes; i++) contents.set(`${memory}:${address * unitBytes + i}`, bytes[i] ?? 0);
  }
  return contents;
}

/** Gives integers below its argument, the same ones for the same seed. */
export function randomIntegers(seed: number) {
  let state = seed;
  return (limit: number) => (state = (state * 48271) % 0x7fffffff) % limit;
}
