import { dirname, isAbsolute, relative, resolve } from 'node:path';
import type { Compilation } from '../generator/index.js';
import { readUpTo } from '../runtime/node/whole-files.js';

const FORMAT = 1;

/** The first line of a stored machine. The bytes of its sources follow, then the script. */
interface Header {
  readonly format: number;
  readonly key: string;
  /** Paths from the description's folder, with sizes. */
  readonly sources: readonly (readonly [string, number])[];
  readonly scriptBytes: number;
  readonly digest: string;
}

export type MachineCode = Pick<Compilation, 'script' | 'digest' | 'sources'>;

/** A generated machine with the description that it came from, so that nothing depends on file times. */
export function packMachine(file: string, key: string, { sources, script, digest }: Compilation): Buffer {
  const code = Buffer.from(script!);
  const isFixed = (path: string): boolean => isAbsolute(path) && !isAbsolute(file);
  const header: Header = {
    format: FORMAT,
    key,
    sources: [...sources].map(([path, bytes]) => [isFixed(path) ? path : relative(dirname(file), path), bytes.length]),
    scriptBytes: code.length,
    digest,
  };
  return Buffer.concat([Buffer.from(`${JSON.stringify(header)}\n`), ...sources.values(), code]);
}

/** The script in `bytes`, if it was made with this key from the description as it is now. */
export function unpackMachine(bytes: Buffer | undefined, file: string, key: string): MachineCode | undefined {
  if (!bytes) return undefined;
  try {
    let at = bytes.indexOf('\n') + 1;
    const header = JSON.parse(bytes.toString('utf8', 0, at)) as Header;
    if (header.format !== FORMAT || header.key !== key) return undefined;
    const sources = new Map<string, Uint8Array>();
    for (const [name, size] of header.sources) {
      const source = resolve(dirname(file), name);
      const content = readUpTo(source, size);
      if (!content.equals(bytes.subarray(at, (at += size)))) return undefined;
      sources.set(source, content);
    }
    if (bytes.length - at !== header.scriptBytes) return undefined;
    return { script: bytes.toString('utf8', at), digest: header.digest, sources };
  } catch {
    return undefined;
  }
}
