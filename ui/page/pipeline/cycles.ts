// Reads a chart by cycle, and puts what happens into words.
import type { Dependence } from '../../../runtime/engines/core/picture.js';
import type { RegisterValue } from '../../../runtime/state/registers.js';
import type { Cell, Chart, MachineSummary, Row } from '../../protocol.js';
import { hex, registerLabel } from '../format.js';

export interface Remark {
  readonly kind: 'stall' | 'squash' | 'forward' | 'guess' | 'pair' | 'effect' | 'temporary';
  readonly text: string;
}

/** The cycle that the user has picked, or else the last that has run. */
export function shownCycle({ end }: Chart, inspected: number | undefined): number {
  return inspected ?? end - 1;
}

/** Oldest first. */
export function cellsAt({ rows }: Chart, cycle: number): { row: Row; cell: Cell }[] {
  return rows.flatMap((row) => row.cells.filter((cell) => cell.cycle === cycle).map((cell) => ({ row, cell })));
}

export function remarksOn(machine: MachineSummary, chart: Chart, row: Row, cell: Cell): Remark[] {
  const origin = ({ register, id, pc, stage }: Dependence): string => {
    const mnemonic = chart.rows.find((other) => other.id === id)?.mnemonic ?? hex(pc);
    const where = stage === undefined ? '' : ` in ${machine.pipeline.stages[stage]}`;
    return `${registerLabel(machine, register)} from ${mnemonic}${where}`;
  };
  const remarks = (kind: Remark['kind'], texts: readonly string[]): Remark[] => texts.map((text) => ({ kind, text }));
  const cause = cell.cause ? `: ${cell.cause}` : '';
  const stalls = {
    runs: [],
    squashed: [],
    waits: cell.waitsFor.length > 0 ? cell.waitsFor.map((it) => `waits for ${origin(it)}`) : [`waits to issue${cause}`],
    holds: [cause ? `holds its stage${cause}` : 'stays with its pair'],
    blocked: [cell.paired === false ? 'cannot pair with the one ahead' : 'held up by the one ahead'],
    frozen: [`stands still: ${chart.frozen.get(cell.cycle)}`],
  };
  const isLast = cell === row.cells.at(-1);
  return [
    ...remarks('stall', stalls[cell.status]),
    ...remarks(
      'squash',
      isLast && row.fate && row.fate !== 'retired' ? [cell.wrongPath ? 'squashed: wrong path' : row.fate] : [],
    ),
    ...remarks(cell.prediction?.wrong ? 'squash' : 'guess', cell.prediction ? [describeGuess(cell.prediction)] : []),
    ...remarks('pair', cell.paired ? ['issues with the one ahead'] : []),
    ...remarks(
      'forward',
      cell.forwarded.map((it) => `takes ${origin(it)}`),
    ),
    ...remarks('effect', [
      ...cell.accesses.map(({ memory, address, stored }) =>
        stored === undefined ? `reads ${memory}[${hex(address)}]` : `${memory}[${hex(address)}] ← ${hex(stored)}`,
      ),
      ...cell.writes.map(({ register, value }) => `${registerLabel(machine, register)} ← ${hex(value)}`),
    ]),
    ...remarks(
      'temporary',
      Object.entries(cell.temporaries).map(([name, value]) => `${name} = ${formatValue(value)}`),
    ),
  ];
}

function describeGuess({ target, wrong }: NonNullable<Cell['prediction']>): string {
  const guess = target === undefined ? 'not taken' : `taken to ${hex(target)}`;
  return `${wrong ? 'mispredicted' : wrong === false ? 'rightly predicted' : 'predicted'} ${guess}`;
}

function formatValue(value: RegisterValue): string {
  if (typeof value === 'object') return hex(value.reduceRight((high, byte) => (high << 8n) | BigInt(byte), 0n));
  return value > 0xffff && (typeof value === 'bigint' || Number.isInteger(value)) ? hex(value) : String(value);
}
