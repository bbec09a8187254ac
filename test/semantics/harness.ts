import { expect } from 'vitest';
import { checkSemantics } from '../../generator/semantics/check.js';
import { assemble } from '../../runtime/toolchain/assembly/assemble.js';
import { Diagnostics } from '../../runtime/base/diagnostic.js';
import { Simulator } from '../../runtime/engines/simulator/simulator.js';
import { descriptionFromXml } from '../support/descriptions.js';
import { machineFromXml } from '../support/machines.js';

/** Fragments for two stages, which leave their answer in the register `out_TYPE`. */
export interface Trial {
  early?: string;
  code: string;
  type: string;
}

/** Each register's value. A vector is one number, lowest lane in the lowest bits. */
export type Row = Record<string, bigint>;

const bitsOf = (type: string) => Number(type.slice(1));
const bytesOf = (type: string) => Math.max(8, bitsOf(type) / 8);
const OUTPUT = 0x100000;
export const ENGINES = ['interp', 'compiled'] as const;

export const wrap = (type: string, value: bigint) =>
  (type[0] === 's' ? BigInt.asIntN : BigInt.asUintN)(bitsOf(type), value);

export function lanesOf(type: string, count: number, vector: bigint) {
  return Array.from({ length: count }, (_, lane) => wrap(type, vector >> BigInt(lane * bitsOf(type))));
}

export function vectorOf(type: string, lanes: readonly bigint[]) {
  return lanes.reduceRight((vector, lane) => (vector << BigInt(bitsOf(type))) | BigInt.asUintN(bitsOf(type), lane), 0n);
}

/** Trial number n is on line n + 2. */
function describeMachine(inputs: Record<string, string>, trials: readonly Trial[], extra: string) {
  const access = (type: string, pointer: string) => `mem.${type[0] === 'v' ? type : 'u64'}[${pointer}]`;
  const loads = Object.entries(inputs).map(
    ([name, type]) => `${name} = ${type[0] === 'v' ? '' : type}(${access(type, 'source')}); source += ${bytesOf(type)}`,
  );
  const outputs = [...new Set(trials.map(({ type }) => type))];
  const code = (stage: string, text: string) => `<code at="${stage}"><![CDATA[${text}]]></code>`;
  return `<machine name="trials" format="1">
    ${trials.map((trial, n) => `<instruction mnemonic="trial${n}">${code('A,begin', trial.early ?? '')}${code('B', trial.code)}</instruction>`).join('\n')}
    <memory name="rom" unit="8" size="65536" holds="code"/>
    <memory name="mem" unit="8" size="${8 * OUTPUT}" holds="data"/>
    <pipeline kind="exposed" stages="A B"/>
    <register name="source" type="u32"/> <register name="target" type="u32" reset="${OUTPUT}"/>
    ${Object.entries(inputs)
      .map(([name, type]) => `<register name="${name}" type="${type}"/>`)
      .join('')}
    ${outputs.map((type) => `<register name="out_${type}" type="${type}"/>`).join('')}
    ${outputs.map((type) => `<instruction mnemonic="keep_${type}">${code('B', `${access(type, 'target')} = out_${type}; target += ${bytesOf(type)}`)}</instruction>`).join('')}
    <operandKind name="WORD" type="u32"/> <operand name="end start" kind="WORD"/>
    <instruction mnemonic="next">${code('A', loads.join('; '))}</instruction>
    <instruction mnemonic="until" syntax="end, start">${code('A', 'if (source != %end) pc = %start')}</instruction>
    <instruction mnemonic="halt">${code('A', 'halt(0)')}</instruction>
    ${extra}
  </machine>`;
}

/** Why each trial is refused, if it is. */
export function refusals(inputs: Record<string, string>, trials: readonly Trial[]) {
  const diagnostics = new Diagnostics();
  checkSemantics(descriptionFromXml(describeMachine(inputs, trials, '')), diagnostics);
  return new Map(diagnostics.all.map(({ place, message }) => [place!.line - 2, message]));
}

/** Runs every trial on every row with both engines, and checks each answer. */
export function expectAnswers<Each extends Trial & { expected: (row: Row) => bigint }>(
  inputs: Record<string, string>,
  trials: readonly Each[],
  rows: readonly Row[],
  extra = '',
) {
  const machine = machineFromXml(describeMachine(inputs, trials, extra));
  const data = rows.map((row) =>
    Object.entries(inputs).flatMap(([name, type]) => lanesOf('u8', bytesOf(type), row[name])),
  );
  const body = trials.map(({ type }, n) => `trial${n}\nkeep_${type}\n`).join('');
  const text = `again: next\n${body}until ${data.flat().length}, again\nhalt\n.data\n${data.map((bytes) => `.byte ${bytes}\n`).join('')}`;
  const image = assemble(machine, [{ file: 'trials.s', text }]);
  for (const engine of ENGINES) {
    const simulator = new Simulator(machine, image, { engine, translate: 'first' });
    expect(simulator.run()).toBe('exit');
    const report = simulator.report();
    if (engine === 'compiled') expect(report.engine.compiledCycles / report.cycles).toBeGreaterThan(0.9);
    const { view } = simulator.memory('mem');
    let address = OUTPUT;
    const wrong = new Map<string, string>();
    for (const row of rows) {
      for (const { early, code, type, expected } of trials) {
        const words = Array.from({ length: bytesOf(type) / 8 }, (_, word) =>
          view.getBigUint64(address + 8 * word, true),
        );
        address += bytesOf(type);
        const [found, wanted] = [vectorOf('u64', words), expected(row)].map((value) => wrap(type, value).toString(16));
        if (found === wanted) continue;
        const used = Object.keys(inputs).filter((name) => `${early} ${code}`.includes(name));
        wrong.set(
          `${early ?? ''} | ${code}`,
          `${found}, not ${wanted}, for ${used.map((name) => `${name}=${row[name].toString(16)}`)}`,
        );
      }
    }
    simulator.dispose();
    expect([...wrong].sort(([a], [b]) => a.length - b.length).slice(0, 3), engine).toEqual([]);
  }
}

export class Random {
  constructor(private state: number) {}

  below(limit: number) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  pick<Item>(items: readonly Item[]) {
    return items[this.below(items.length)];
  }

  /** Often at or beside a power of two. */
  integer(type: string) {
    const power = 1n << BigInt(this.pick([0, bitsOf(type) - 1, this.below(bitsOf(type) + 1)]));
    const any = vectorOf(
      'u16',
      Array.from({ length: 4 }, () => BigInt(this.below(65536))),
    );
    return wrap(type, this.pick([any, any, any % power, power, power - 1n, -power, BigInt(this.below(70))]));
  }
}
