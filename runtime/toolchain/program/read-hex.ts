import { concatenate } from '../../host/io.js';
import { InputError } from '../../base/diagnostic.js';
import type { Machine } from '../../contract/machine.js';
import type { ProgramImage, Segment } from '../../contract/image.js';
import { misfit, rawSegment } from './placement.js';

const [DATA, END, SEGMENT, START_SEGMENT, LINEAR, START_LINEAR] = [0, 1, 2, 3, 4, 5];
/** The data bytes of each record type but `DATA`. */
const LENGTHS = [undefined, 0, 2, 4, 2, 4];

type Complain = (message: string, column?: number) => InputError;

interface Run {
  readonly start: number;
  end: number;
  readonly parts: Uint8Array[];
  readonly complain: Complain;
}

export function isHex(text: string): boolean {
  return /^\s*:[\da-f]{8}/i.test(text);
}

/** Reads Intel HEX into the code memory. Its addresses count bytes. */
export function readHex(machine: Machine, file: string, text: string): ProgramImage {
  const { unitBytes } = machine.spec.memories[machine.spec.codeMemory];
  const runs: Run[] = [];
  let [base, ended] = [0, false];
  let entry: number | undefined;
  let complain!: Complain;
  for (const [index, lineText] of text.split('\n').entries()) {
    if (lineText.trim() === '') continue;
    complain = (message, column = 1) => InputError.of(message, { file, line: index + 1, column, lineText });
    const record = parseRecord(lineText, complain);
    const [type, data] = [record[3], record.subarray(4, -1)];
    const value = data.reduce((sum, byte) => sum * 256 + byte, 0);
    if (type === DATA && data.length > 0) {
      const start = base + record[1] * 256 + record[2];
      runs.push({ start, end: start + data.length, parts: [data], complain });
    } else if (type === SEGMENT) base = value * 16;
    else if (type === LINEAR) base = value * 0x10000;
    else if (type === START_SEGMENT) entry = (value >>> 16) * 16 + (value & 0xffff);
    else if (type === START_LINEAR) entry = value;
    if ((ended = type === END)) break;
  }
  if (!ended) throw complain('the file ends here, without an end record');
  if (runs.length === 0) throw complain('this file has no data');
  const segments = joinRuns(runs).map((run): Segment => {
    if (run.start % unitBytes !== 0) throw run.complain(`this data starts inside a unit of ${unitBytes} bytes`, 4);
    const segment = rawSegment(machine, run.start / unitBytes, concatenate(run.parts));
    const problem = misfit(machine, segment);
    if (problem) throw run.complain(problem, 4);
    return segment;
  });
  const start = entry === undefined ? segments[0].address : Math.floor(entry / unitBytes);
  return { origin: 'hex', entry: start, segments, symbols: [] };
}

function parseRecord(line: string, complain: Complain): Uint8Array {
  const [whole, colon, digits] = /^\s*(:?)([\da-f]*)\s*/i.exec(line)!;
  if (!colon) throw complain('a record starts with `:`');
  if (whole.length < line.length) throw complain('expected a hexadecimal digit', whole.length + 1);
  const bytes = new Uint8Array(digits.length >> 1).map((_, i) => parseInt(digits.slice(2 * i, 2 * i + 2), 16));
  const [length = 0, , , type] = bytes;
  if (digits.length !== 2 * (length + 5))
    throw complain(`a record with ${length} data bytes has ${2 * (length + 5)} digits, not ${digits.length}`, 2);
  const checksum = -bytes.subarray(0, -1).reduce((sum, byte) => sum + byte, 0) & 0xff;
  if (checksum !== bytes.at(-1))
    throw complain(`the checksum should be ${checksum.toString(16).toUpperCase().padStart(2, '0')}`, digits.length);
  if (type >= LENGTHS.length) throw complain(`unknown record type ${type}`, 8);
  if (type !== DATA && length !== LENGTHS[type])
    throw complain(`a record of type ${type} has ${LENGTHS[type]} data bytes, not ${length}`, 2);
  return bytes;
}

function joinRuns(runs: Run[]): Run[] {
  const joined: Run[] = [];
  for (const run of runs.sort((a, b) => a.start - b.start)) {
    const last = joined.at(-1);
    if (last && run.start < last.end) throw run.complain('this data overlaps that of another record', 4);
    if (last?.end === run.start) {
      last.parts.push(...run.parts);
      last.end = run.end;
    } else joined.push(run);
  }
  return joined;
}
