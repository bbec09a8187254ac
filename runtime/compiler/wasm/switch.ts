import type { Code } from './code.js';

const MOST_COMPARISONS = 3;
/** Larger tables take the host's compiler too much memory. */
const LONGEST_TABLE = 8192;
/** The most entries of a table for each case. */
const MOST_SPREAD = 128;

/** Branches on an i32, and falls through if it is none of `cases`. The code of a case must not fall through. */
export function writeSwitch(
  code: Code,
  cases: readonly number[],
  push: () => Code,
  write: (value: number) => void,
): void {
  if (cases.length <= MOST_COMPARISONS) {
    for (const value of cases)
      push()
        .i32(value)
        .op('i32.eq')
        .if(() => write(value));
    return;
  }
  const sorted = cases.toSorted((a, b) => a - b);
  const [lowest] = sorted;
  const differences = sorted.reduce((bits, value) => bits | (value - lowest), 0);
  const shift = 31 - Math.clz32(differences & -differences);
  const length = ((sorted.at(-1)! - lowest) >>> shift) + 1;
  if (length > Math.min(LONGEST_TABLE, MOST_SPREAD * cases.length)) {
    const half = sorted.length >> 1;
    push()
      .i32(sorted[half])
      .op('i32.lt_u')
      .if(() => writeSwitch(code, sorted.slice(0, half), push, write));
    return writeSwitch(code, sorted.slice(half), push, write);
  }

  const otherwise = {};
  const labels = sorted.map(() => ({}));
  const table = new Array<object>(length).fill(otherwise);
  sorted.forEach((value, i) => (table[(value - lowest) >>> shift] = labels[i]));
  code.block(otherwise);
  for (const label of labels.toReversed()) code.block(label);
  // Rotating turns a misaligned value into a large index.
  push().i32(lowest).op('i32.sub').i32(shift).op('i32.rotr').brTable(table, otherwise);
  for (const value of sorted) {
    code.end();
    write(value);
  }
  code.end();
}
