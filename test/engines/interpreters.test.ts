import { describe, expect, it } from 'vitest';
import { MemoryIo } from '../../runtime/host/io.js';
import { Simulator } from '../../runtime/engines/simulator/simulator.js';
import { machineFromXml } from '../support/machines.js';
import { imageOf, runEverywhere } from '../support/run.js';
import { EXAMPLES, open, start } from './programs.js';

const instruction = (mnemonic: string, syntax: string, fragments: Record<string, string>) =>
  `<instruction mnemonic="${mnemonic}" syntax="${syntax}">${Object.entries(fragments)
    .map(([stage, code]) => `<code at="${stage}"><![CDATA[${code}]]></code>`)
    .join('')}</instruction>`;

const machine = machineFromXml(`<machine name="odd" format="1">
  <memory name="rom" unit="8" size="4096" holds="code"/>
  <memory name="mem" unit="16" size="1024" holds="data" endian="big"/>
  <pipeline kind="interlocked" stages="F D X M W" issue="D" delaySlots="1"/>
  <register name="acc" type="s40"/> <register name="flags" type="u8"/>
  <registers name="r" count="8" type="u32"/>
  <operandKind name="REG" registers="r"/> <operandKind name="IMM" type="s32"/> <operandKind name="PLACE" type="u12"/>
  <operand name="rd ra rb rc re" kind="REG"/> <operand name="imm" kind="IMM"/> <operand name="target" kind="PLACE"/>
  ${instruction('set', 'rd, imm', { X: '%rd = %imm' })}
  ${instruction('add', 'rd, ra, imm', { X: '%rd = %ra + %imm' })}
  ${instruction('mac', 'ra, rb', { X: 'product = s16(%ra) * s16(%rb)', M: 'acc += product; flags = flags + 100' })}
  ${instruction('load', 'rd, ra', { X: 'address = %ra', M: '%rd = mem.u32[address]' })}
  ${instruction('store', 'rb, ra', { X: 'address = %ra; value = %rb', M: 'mem.u32[address] = value' })}
  ${instruction('half', 'rd, ra', { X: 'address = %ra', M: '%rd = mem.s16[address]' })}
  ${instruction('pop', 'rd, ra', { X: 'address = %ra; %ra = address + 2', M: '%rd = mem.u32[address]' })}
  ${instruction('sum', 'rd, ra, rb, rc, re', { X: '%rd = %ra + %rb + %rc + %re' })}
  ${instruction('even', 'rd', { X: 'if (%rd & 1) fault(odd); %rd = %rd >> 1' })}
  ${instruction('bnz', 'ra, target', { X: 'if (%ra != 0) pc = %target' })}
  ${instruction('halt', '', { X: 'halt(0)' })}
</machine>`);

describe('the early engine', () => {
  it('has a whole function for an instruction that can test everything before its first effect', () => {
    const without = machine.instructions.filter((_, opcode) => !machine.evaluations![opcode]);
    expect(without.map(({ mnemonic }) => mnemonic)).toEqual(['pop', 'sum', 'halt']);
  });

  const LOOP = `set r1, 40
                set r2, -559038737
         again: store r2, r1
                load r3, r1
                half r4, r1
                mac r3, r4
                add r5, r1, 0
                pop r6, r5
                sum r2, r3, r4, r5, r6
                add r1, r1, -1
                bnz r1, again
                add r7, r7, 1
`;

  it.each([
    ['unsigned, wide and narrow registers and a big-endian memory of half words', 'halt', 'exit'],
    [
      'a jump in a delay slot',
      'bnz r7, one\nbnz r7, two\nhalt\none: add r0, r0, 1\nhalt\ntwo: add r0, r0, 2\nhalt',
      'exit',
    ],
    ['a fault in a delay slot', 'set r0, 3\nbnz r7, again\neven r0', 'fault'],
    ['a load past the end of memory', 'set r0, 1023\nload r7, r0', 'fault'],
    ['a load that faults after a write', 'set r0, 5000\npop r7, r0', 'fault'],
  ])('agrees on %s', (_, ending, stop) => {
    for (const timing of [true, false])
      expect(runEverywhere(machine, LOOP + ending, { timing }).report.stop).toBe(stop);
  });

  it('stops at every limit in the same state as the reference', () => {
    const image = imageOf(machine, `${LOOP}halt`);
    for (let limit = 1; limit < 120; limit++) {
      const [reference, early] = (['interp', 'early'] as const).map((engine) => {
        const simulator = new Simulator(machine, image, { engine, io: new MemoryIo() });
        simulator.run(limit);
        const report = { ...simulator.report(), engine: undefined };
        simulator.dispose();
        return report;
      });
      expect(early, `after ${limit} cycles`).toEqual(reference);
    }
  });
});

describe("the stage-by-stage interpreter's steady loop", () => {
  it.each(EXAMPLES.filter(([name]) => name === 'rv32' || name === 'mips32'))(
    'leaves the same pipeline as the general code, which an observer forces: %s %s',
    (name, file) => {
      const program = open(name, file);
      const [steady, general] = [start(program, { engine: 'interp' }), start(program, { engine: 'interp' })];
      general.observe(() => undefined);
      // Only the general code notes the last instruction when an observer watches.
      const state = (simulator: Simulator) => ({ ...simulator.save(), last: undefined });
      for (const cycles of [1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233, 377, 610]) {
        expect(steady.run(cycles)).toBe(general.run(cycles));
        expect(state(steady)).toEqual(state(general));
      }
      steady.dispose();
      general.dispose();
    },
  );
});
