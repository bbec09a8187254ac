import { InputError } from '../../base/diagnostic.js';
import type { CacheSpec } from '../../timing/cache.js';
import type { CoreOptions } from '../../engines/core/core.js';

export const TRIAL_FORMAT = 1;
/** A program exits when it reaches this label, so that it needs no instruction for that. */
export const END_LABEL = 'done';

/** A random program, and the state that it starts in. */
export interface Trial {
  /** Each is a label, a directive, or the instructions of one bundle. */
  readonly lines: readonly (readonly string[])[];
  /** Starting values: numbers in hexadecimal, or labels. */
  readonly registers: readonly (readonly [name: string, value: string])[];
  /** Which random contents the data memory has. Without it, zeros. */
  readonly data?: number;
  /** The cycles at which the run stops and the engines are compared. The last is the limit. */
  readonly stops: readonly number[];
  readonly options: CoreOptions;
  /** About how many cycles compiled code runs before it is optimised. Without it, very few. */
  readonly optimiseAfter?: number;
}

export function sourceOf({ lines }: Pick<Trial, 'lines'>): string {
  return lines.map((line) => `${line[0].endsWith(':') ? '' : '        '}${line.join(' || ')}\n`).join('');
}

/** Assembly source, with the rest of the trial in a comment on its first line. */
export function formatTrial(trial: Trial): string {
  const { registers, data, stops, options, optimiseAfter } = trial;
  const setting = {
    format: TRIAL_FORMAT,
    registers: Object.fromEntries(registers),
    data,
    stops,
    options,
    optimiseAfter,
  };
  return `/* fuzz ${JSON.stringify(setting)} */\n${sourceOf(trial)}`;
}

export function parseTrial(file: string, text: string): Trial {
  const [heading, ...rest] = text.split(/\r?\n/);
  const refuse = (message: string): InputError =>
    InputError.of(message, { file, line: 1, column: 1, lineText: heading });
  const setting = parseObject(/^\/\* fuzz (.*) \*\/\s*$/.exec(heading)?.[1]);
  if (!setting) throw refuse('a saved trial starts with the `/* fuzz {…} */` line that `fuzz` wrote');
  const { format, registers, data, stops, options, optimiseAfter } = setting;
  if (format !== TRIAL_FORMAT) throw refuse(`this trial is not in format ${TRIAL_FORMAT}`);
  if (!isObject(registers) || !Object.values(registers).every((value) => typeof value === 'string'))
    throw refuse('`registers` must give each register a string');
  if (!Array.isArray(stops) || stops.length === 0 || !stops.every((stop, i) => isCount(stop) && !(stop < stops[i - 1])))
    throw refuse('`stops` must list cycles in order');
  if (data !== undefined && !isCount(data)) throw refuse('`data` must be a whole number');
  if (optimiseAfter !== undefined && (!isCount(optimiseAfter) || optimiseAfter === 0))
    throw refuse('`optimiseAfter` must be a whole number above 0');
  if (!isObject(options) || ![options.icache, options.dcache].every((cache) => cache === undefined || isCache(cache)))
    throw refuse('`options` is not as `fuzz` writes it');
  // The empty first line keeps the places of errors right.
  const lines = ['', ...rest].map((line) => [line.trim()]);
  return { lines, registers: Object.entries(registers as Record<string, string>), data, stops, options, optimiseAfter };
}

function parseObject(json = ''): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(json);
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

function isCache(value: unknown): value is CacheSpec {
  if (!isObject(value)) return false;
  const { size, ways, line, missCycles } = value;
  const isSmallPower = (n: unknown): n is number => isCount(n) && n > 0 && n <= 1 << 16 && (n & (n - 1)) === 0;
  return isSmallPower(size) && isSmallPower(ways) && isSmallPower(line) && size >= ways * line && isCount(missCycles);
}
