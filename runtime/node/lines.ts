import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError } from '../base/diagnostic.js';
import { describeFileError } from './whole-files.js';

const GZIP_FIRST_BYTE = 0x1f;
/** A file with no line ends must not fill the memory. */
const LONGEST_LINE = 1 << 20;

/** The lines of a text file of any length, some at a time. It may be gzipped, and `-` is standard input. */
export async function* readLines(file: string): AsyncGenerator<string[]> {
  const source = file === '-' ? process.stdin : createReadStream(file);
  const decoder = new TextDecoder();
  let [count, rest] = [0, ''];
  try {
    for await (const chunk of unpacked(source)) {
      const lines = (rest + decoder.decode(chunk, { stream: true })).split('\n');
      rest = lines.pop()!;
      count += lines.length;
      yield lines;
      if (rest.length > LONGEST_LINE) throw InputError.of('the line is too long', { file, line: count + 1, column: 1 });
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    const damaged = (error as NodeJS.ErrnoException).code?.startsWith('Z_');
    const reason = damaged ? `its gzip data is damaged or cut short after line ${count}` : describeFileError(error);
    throw InputError.of(`cannot read ${file}: ${reason}`);
  } finally {
    source.destroy();
  }
  if (rest !== '') yield [rest];
}

/** Goes by the content and not the name, so that pipes work. No text starts as gzip does. */
async function* unpacked(source: Readable): AsyncGenerator<Uint8Array> {
  const chunks = source[Symbol.asyncIterator]() as AsyncIterableIterator<Uint8Array>;
  const first = await chunks.next();
  if (first.done) return;
  const whole = (async function* (): AsyncGenerator<Uint8Array> {
    yield first.value;
    yield* chunks;
  })();
  // An error in either stream reaches the reader through the last one.
  yield* first.value[0] === GZIP_FIRST_BYTE ? pipeline(Readable.from(whole), createGunzip(), () => undefined) : whole;
}
