// Motorola's S-records. A record is `S`, a type, a count, an address, data and a checksum. Addresses count bytes.
import { InputError } from '../../base/diagnostic.js';
import type { ProgramImage } from '../../contract/image.js';
import type { Machine } from '../../contract/machine.js';
import { textContents } from './flat-contents.js';
import { flatImage, refuseOverlaps, type WrittenPiece } from './pieces.js';
import { fromBigEndian, RECORD_BYTES, recordDigits, recordLines, toBigEndian, type RecordLine } from './records.js';

type Role = 'header' | 'data' | 'count' | 'end';

/** By the digit after `S`. The address field of a `count` holds the number of data records, and that of an `end` the entry. */
// prettier-ignore
const TYPES: readonly (readonly [role: Role, addressBytes: number] | undefined)[] = [
  ['header', 2], ['data', 2], ['data', 3], ['data', 4], undefined,
  ['count', 2], ['count', 3], ['end', 4], ['end', 3], ['end', 2],
];
const BYTE_TOTAL = 0xff;
const [TYPE_AT, COUNT_AT, ADDRESS_AT] = [1, 2, 4];

export function readSRecords(machine: Machine, file: string, text: string): ProgramImage {
  const { unitBytes } = machine.spec.memories[machine.spec.codeMemory];
  const lines = recordLines(file, text);
  if (lines.length === 0) throw InputError.of('this file has no data', { file, line: 1, column: 1 });
  const pieces: WrittenPiece[] = [];
  let [dataRecords, entry] = [0, 0];
  let lastRole: Role | undefined;
  for (const line of lines) {
    if (lastRole === 'end') throw line.error('this follows the end record');
    const { role, address, data } = parseRecord(line);
    const error = (message: string): InputError => line.error(message, ADDRESS_AT);
    if (role === 'data') dataRecords++;
    if (role === 'data' && data.length > 0) pieces.push({ start: address, bytes: data, error });
    if (role === 'count' && address !== dataRecords)
      throw error(`this counts ${address} data records, but ${dataRecords} come before it`);
    if (role === 'end') entry = address;
    lastRole = role;
  }
  // A file with no entry may stop at its count, which also shows that it is whole.
  if (lastRole !== 'end' && lastRole !== 'count')
    throw lines.at(-1)!.error('the file ends here, without an end record');
  if (pieces.length === 0) throw lines.at(-1)!.error('this file has no data');
  refuseOverlaps(pieces);
  // Tools write 0 for no entry. If there is code at 0, that is also the lowest address.
  return flatImage(machine, pieces, entry === 0 ? undefined : Math.floor(entry / unitBytes));
}

function parseRecord(line: RecordLine): { role: Role; address: number; data: Uint8Array } {
  if (!/^S\d/i.test(line.text)) throw line.error('a record starts with `S` and a digit');
  const digit = Number(line.text[TYPE_AT]);
  const type = TYPES[digit];
  if (!type) throw line.error(`unknown record type S${digit}`, TYPE_AT);
  const [role, addressBytes] = type;
  const bytes = line.bytes(COUNT_AT, 1);
  if (bytes[0] <= addressBytes)
    throw line.error(`the count of an S${digit} record is at least ${addressBytes + 1}`, COUNT_AT);
  line.checkSum(bytes, BYTE_TOTAL);
  const dataAt = 1 + addressBytes;
  return { role, address: fromBigEndian(bytes.subarray(1, dataAt)), data: bytes.subarray(dataAt, -1) };
}

/** With the shortest addresses that reach everything, since the loaders of small boards may know no others. */
export function writeSRecords(machine: Machine, image: ProgramImage, memory?: string): string {
  const { pieces, entry = 0, spec } = textContents(machine, image, memory);
  const entryByte = entry * spec.unitBytes;
  const highest = pieces.reduce((most, { start, bytes }) => Math.max(most, start + bytes.length - 1), entryByte);
  const addressBytes = highest < 2 ** 16 ? 2 : highest < 2 ** 24 ? 3 : 4;
  const records = [record('header', 2, 0)];
  for (const { start, bytes } of pieces) {
    for (let offset = 0; offset < bytes.length; offset += RECORD_BYTES)
      records.push(record('data', addressBytes, start + offset, bytes.subarray(offset, offset + RECORD_BYTES)));
  }
  return [...records, record('end', addressBytes, entryByte)].join('');
}

function record(role: Role, addressBytes: number, address: number, data: Iterable<number> = []): string {
  const digit = TYPES.findIndex((type) => type?.[0] === role && type[1] === addressBytes);
  const counted = [...toBigEndian(address, addressBytes), ...data];
  return `S${digit}${recordDigits([counted.length + 1, ...counted], BYTE_TOTAL)}\n`;
}
