import type { ProgramImage } from '../../runtime/contract/image.js';
import type { Report } from '../../runtime/engines/simulator/report.js';

type Values = Record<string, string>;

/**
 * What a program's `; expect NAME=VALUE …` lines ask for, beside what its run gave. Counts are decimal, and a register's
 * value is hexadecimal or `SYMBOL+OFFSET`. A program with no such lines checks itself, and must exit with 0.
 */
export function expectations(
  source: string,
  image: ProgramImage,
  report: Report,
): { actual: Values; expected: Values } {
  const pairs = [...source.matchAll(/^; expect (.*)/gm)].flatMap((line) => line[1]!.split(' '));
  const actual: Values = { stop: report.stop };
  const expected: Values = { stop: 'exit' };
  for (const pair of pairs.length > 0 ? pairs : ['exitCode=0']) {
    const [name, value] = pair.split('=') as [string, string];
    if (name === 'cycles' || name === 'instructions' || name === 'exitCode') {
      [actual[name], expected[name]] = [String(report[name]), value];
    } else {
      [actual[name], expected[name]] = [
        Number(report.registers[name]).toString(16),
        valueOf(value, image).toString(16),
      ];
    }
  }
  return { actual, expected };
}

function valueOf(text: string, image: ProgramImage): number {
  const [name, offset = 0] = text.split('+');
  const symbol = image.symbols.find((candidate) => candidate.name === name);
  return symbol ? symbol.address + Number(offset) : Number(`0x${text}`);
}
