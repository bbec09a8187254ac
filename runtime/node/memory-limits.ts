// What `ulimit` lets this process take. Only Linux holds a process to these limits.
import { readFileSync } from 'node:fs';
import { ARENA_LIMIT, type MemoryShortage } from '../state/arena.js';

/** Below this, the few whole 32-bit spaces that `compare` holds at once do not fit. */
const TIGHT_BYTES = 16e6 * 1024;
/** For Node's own heap to grow. */
const SPARE_BYTES = 2 ** 29;

/** Without it, V8 surrounds each WebAssembly memory with up to 10 GiB of addresses, to catch stray accesses for free. */
export const NO_GUARD_REGIONS = '--disable-wasm-trap-handler';

interface Limits {
  /** `ulimit -v`, in bytes. */
  readonly addresses: number;
  /** `ulimit -d`, in bytes. */
  readonly data: number;
}

let known: Limits | undefined;

/** Empty where there is no /proc. A limit then shows only when memory is refused. */
function readProcessFile(name: string): string {
  try {
    return process.platform === 'linux' ? readFileSync(`/proc/self/${name}`, 'utf8') : '';
  } catch {
    return '';
  }
}

function numberAfter(label: string, text: string): number {
  const at = text.indexOf(label);
  return at < 0 ? NaN : parseInt(text.slice(at + label.length));
}

export function memoryLimits(): Limits {
  if (known) return known;
  const table = readProcessFile('limits');
  const soft = (name: string): number => numberAfter(name, table) || Infinity;
  return (known = { addresses: soft('Max address space'), data: soft('Max data size') });
}

export function hasGuardRegions(): boolean {
  return ![...process.execArgv, process.env.NODE_OPTIONS ?? ''].some((words) => words.includes(NO_GUARD_REGIONS));
}

export const underUlimit: MemoryShortage = {
  isTight: () => Math.min(memoryLimits().addresses, memoryLimits().data) < TIGHT_BYTES,
  remedy(bytes) {
    const { addresses, data } = memoryLimits();
    const taken = 1024 * numberAfter('VmSize:', readProcessFile('status'));
    // A whole 32-bit space is taken only where memory is not tight.
    const needed = bytes < ARENA_LIMIT ? taken + bytes + SPARE_BYTES : TIGHT_BYTES;
    const enough = Math.ceil(needed / 1024 / 1e6) * 1e6;
    const advice = Object.entries({ v: addresses, d: data })
      .filter(([, limit]) => limit < Infinity)
      .map(([option, limit]) => {
        const least = limit < enough * 1024 ? ` to ${enough} or more` : '';
        return `\`ulimit -${option}\` is ${limit / 1024}: raise it${least}, or ask the batch system for more memory`;
      });
    if (addresses < Infinity && hasGuardRegions())
      advice.push(`start Node 20.15 or later with ${NO_GUARD_REGIONS}, or it reserves up to 10 GiB for each simulator`);
    return advice;
  },
};
