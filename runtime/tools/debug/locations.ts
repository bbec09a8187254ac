import { InputError, type Place } from '../../base/diagnostic.js';
import type { ProgramImage } from '../../contract/image.js';
import type { Simulator } from '../../engines/simulator/simulator.js';
import { addressOf, parseExpression } from './expression.js';

/**
 * The addresses that `LINE`, `FILE:LINE` or an expression such as a label stands for. `*` before an expression makes
 * a plain number an address.
 */
export function locate(simulator: Simulator, text: string, mainFile: string): number[] {
  const [, file = mainFile, line] = /^(?:(.+):)?(\d+)$/.exec(text) ?? [];
  if (line !== undefined) return addressesOfLine(simulator.image, file, Number(line));
  const { symbols, segments } = simulator.image;
  const symbol = symbols.find(({ name, kind }) => name === text && kind !== 'constant');
  const holders = segments.filter(
    ({ memory, address, size }) =>
      memory === symbol?.memory && address <= symbol.address && symbol.address < address + size,
  );
  if (holders.length > 0 && !holders.some(({ executable }) => executable))
    throw InputError.of(`\`${text}\` is a label of data: \`watch\` it, or write \`*${text}\` if code will run there`);
  return [addressOf(parseExpression(simulator, text.replace(/^\*/, '')))];
}

/** A line with no code stands for the next that has some. One in a macro has an address for each use. */
function addressesOfLine({ places }: ProgramImage, file: string, line: number): number[] {
  if (!places) {
    const note = { message: 'name a symbol or an address, or debug with `run --gdb`, where GDB reads the lines' };
    throw InputError.of('only a program that is run from assembly source has lines', undefined, note);
  }
  const isInFile = (place: Place): boolean => place.file === file || place.file.endsWith(`/${file}`);
  let nearest = { line: Infinity, addresses: [] as number[] };
  let previous: number[] = [];
  for (const [address, place] of places) {
    const trail = (place.trail ?? []).flatMap((note) => note.place ?? []);
    const lines = [place, ...trail].filter(isInFile).map((it) => it.line);
    for (const candidate of lines.filter((it) => it >= line && !previous.includes(it))) {
      if (candidate < nearest.line) nearest = { line: candidate, addresses: [] };
      if (candidate === nearest.line) nearest.addresses.push(address);
    }
    previous = lines;
  }
  if (nearest.addresses.length === 0) throw InputError.of(`there is no code at or after line ${line} of ${file}`);
  return nearest.addresses;
}
