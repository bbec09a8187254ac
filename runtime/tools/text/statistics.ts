import type { Profile } from '../../engines/simulator/profile.js';
import type { Report } from '../../engines/simulator/report.js';

const MOST_FUNCTIONS = 20;

export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** Names from a guest's file must not carry control characters to the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '?');
}

/** Columns two spaces apart. The first `left` are aligned left and the others right. */
export function table(rows: readonly (readonly string[])[], left = 1): string {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, cell.length)));
  const pad = (cell: string, column: number): string =>
    column < left ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => `${printable(row.map(pad).join('  ')).trimEnd()}\n`).join('');
}

/** In millions of cycles a second, translation included. */
export function simulatedMegahertz({ cycles, engine }: Report): number {
  return cycles / (engine.runSeconds + engine.translateSeconds) / 1e6 || 0;
}

export function share(part: number, whole: number): string {
  return `${(whole === 0 ? 0 : (100 * part) / whole).toFixed(1)}%`;
}

export function formatStatistics(report: Report, profile?: Profile): string {
  const { cycles, instructions, engine } = report;
  const totals = [
    ['cycles', grouped(cycles)],
    ['instructions', grouped(instructions)],
    ['bundles', grouped(report.bundles)],
    ['cycles per instruction', (instructions === 0 ? 0 : cycles / instructions).toFixed(3)],
    ['parallelism', report.parallelism.toFixed(3)],
    ['average block length', report.averageBlockLength.toFixed(3)],
    ...predictionsAndPairs(report),
  ];
  const translation = [
    ['compiled cycles', share(engine.compiledCycles, cycles)],
    ['blocks', grouped(engine.blocks)],
    ['duplicates', grouped(engine.duplicates)],
    ['translation', `${engine.translateSeconds.toFixed(3)} s`],
  ];
  const speed = [
    ['engine', engine.name],
    ...(engine.name === 'compiled' ? translation : []),
    ['run', `${engine.runSeconds.toFixed(3)} s`],
    ['speed', `${simulatedMegahertz(report).toFixed(1)} MHz`],
  ];
  const caches = Object.entries(report.caches ?? {}).map(([name, { hits, misses, stallCycles }]) => [
    name,
    ...[hits, misses].map(grouped),
    share(misses, hits + misses),
    grouped(stallCycles),
  ]);
  return [
    table(totals),
    section(['stall', 'cycles', 'share'], counts(report.stalls, cycles)),
    section(['mnemonic', 'count', 'share'], counts(report.mnemonics, instructions)),
    functions(report, profile),
    section(['counter', 'count'], counts(report.counters ?? {})),
    section(['cache', 'hits', 'misses', 'miss rate', 'stall cycles'], caches),
    ...interpreted(report),
    table(speed),
  ]
    .filter((part) => part !== '')
    .join('\n');
}

/** The rows that only a machine with a predictor, or one that issues several instructions at once, has. */
function predictionsAndPairs({ predictions, mispredictions = 0, pairs, bundles }: Report): string[][] {
  const rows: string[][] = [];
  if (predictions !== undefined) {
    rows.push(['predictions', grouped(predictions)]);
    rows.push(['mispredictions', grouped(mispredictions), share(mispredictions, predictions)]);
  }
  if (pairs !== undefined) rows.push(['pairs', grouped(pairs), share(pairs, bundles - pairs)]);
  return rows;
}

function section(heading: readonly string[], rows: readonly (readonly string[])[], left = 1): string {
  return rows.length === 0 ? '' : table([heading, ...rows], left);
}

function counts(values: Readonly<Record<string, number>>, whole?: number): string[][] {
  return Object.entries(values)
    .sort(([, a], [, b]) => b - a)
    .map(([name, count]) => [name, grouped(count), ...(whole === undefined ? [] : [share(count, whole)])]);
}

function interpreted({ engine, cycles: whole }: Report): string[] {
  const { reasons = {}, places = [] } = engine.interpreted ?? {};
  const rows = places.map(({ address, function: name, reason, cycles }) => [
    `0x${address.toString(16)}`,
    name,
    reason,
    grouped(cycles),
    share(cycles, whole),
  ]);
  return [
    section(['interpreted for', 'cycles', 'share'], counts(reasons, whole)),
    section(['interpreted at', 'function', 'reason', 'cycles', 'share'], rows, 3),
  ];
}

function functions({ functions, cycles: whole }: Report, profile?: Profile): string {
  const all = Object.entries(functions).sort(([, a], [, b]) => b.cycles - a.cycles);
  const rows = all.slice(0, MOST_FUNCTIONS).map(([name, { cycles, instructions }]) => {
    const followed = profile?.functions.get(name);
    const more = followed ? [followed.calls, followed.totalCycles].map(grouped) : [];
    return [name, grouped(cycles), share(cycles, whole), grouped(instructions), ...more];
  });
  if (all.length > rows.length) {
    const rest = all.slice(MOST_FUNCTIONS).reduce((sum, [, { cycles }]) => sum + cycles, 0);
    rows.push([`(${all.length - rows.length} more)`, grouped(rest), share(rest, whole)]);
  }
  return section(['function', 'cycles', 'share', 'instructions', ...(profile ? ['calls', 'with callees'] : [])], rows);
}
