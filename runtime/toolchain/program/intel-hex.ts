// Intel HEX. A record is `:`, a count, a 16-bit address, a type, data and a checksum. Addresses count bytes.
import type { ProgramImage } from '../../contract/image.js';
import type { Machine } from '../../contract/machine.js';
import { textContents } from './flat-contents.js';
import { flatImage, refuseOverlaps, type WrittenPiece } from './pieces.js';
import { fromBigEndian, RECORD_BYTES, recordDigits, recordLines, toBigEndian, type RecordLine } from './records.js';

const [DATA, END, SEGMENT, START_SEGMENT, LINEAR, START_LINEAR] = [0, 1, 2, 3, 4, 5];
/** The data bytes of each record type but `DATA`. */
const LENGTHS = [undefined, 0, 2, 4, 2, 4];
const BYTES_BESIDE_DATA = 5;
const BYTE_TOTAL = 0;
const [COUNT_AT, ADDRESS_AT, TYPE_AT] = [1, 3, 7];

export function readHex(machine: Machine, file: string, text: string): ProgramImage {
  const { unitBytes } = machine.spec.memories[machine.spec.codeMemory];
  const lines = recordLines(file, text);
  const pieces: WrittenPiece[] = [];
  let base = 0;
  let entry: number | undefined;
  for (const line of lines) {
    const { type, address, data } = parseRecord(line);
    if (type === END) {
      if (pieces.length === 0) throw line.error('this file has no data');
      refuseOverlaps(pieces);
      return flatImage(machine, pieces, entry && Math.floor(entry / unitBytes));
    }
    const value = fromBigEndian(data);
    if (type === DATA && data.length > 0)
      pieces.push({ start: base + address, bytes: data, error: (message) => line.error(message, ADDRESS_AT) });
    else if (type === SEGMENT) base = value * 16;
    else if (type === LINEAR) base = value * 0x10000;
    else if (type === START_SEGMENT) entry = (value >>> 16) * 16 + (value & 0xffff);
    else if (type === START_LINEAR) entry = value;
  }
  throw lines.at(-1)!.error('the file ends here, without an end record');
}

function parseRecord(line: RecordLine): { type: number; address: number; data: Uint8Array } {
  if (!line.text.startsWith(':')) throw line.error('a record starts with `:`');
  const bytes = line.bytes(COUNT_AT, BYTES_BESIDE_DATA);
  line.checkSum(bytes, BYTE_TOTAL);
  const [length, , , type] = bytes;
  if (type >= LENGTHS.length) throw line.error(`unknown record type ${type}`, TYPE_AT);
  if (type !== DATA && length !== LENGTHS[type])
    throw line.error(`a record of type ${type} has ${LENGTHS[type]} data bytes, not ${length}`, COUNT_AT);
  return { type, address: fromBigEndian(bytes.subarray(1, 3)), data: bytes.subarray(4, -1) };
}

export function writeHex(machine: Machine, image: ProgramImage, memory?: string): string {
  const { pieces, entry, spec } = textContents(machine, image, memory);
  const records: string[] = [];
  let upper = 0;
  for (const { start, bytes } of pieces) {
    for (let offset = 0; offset < bytes.length;) {
      const address = start + offset;
      const count = Math.min(RECORD_BYTES, bytes.length - offset, 0x10000 - (address & 0xffff));
      if (address >>> 16 !== upper) records.push(record(LINEAR, 0, toBigEndian((upper = address >>> 16), 2)));
      records.push(record(DATA, address & 0xffff, bytes.subarray(offset, offset + count)));
      offset += count;
    }
  }
  if (entry !== undefined) records.push(record(START_LINEAR, 0, toBigEndian(entry * spec.unitBytes, 4)));
  return [...records, record(END, 0, [])].join('');
}

function record(type: number, address: number, data: Uint8Array | number[]): string {
  return `:${recordDigits([data.length, ...toBigEndian(address, 2), type, ...data], BYTE_TOTAL)}\n`;
}
