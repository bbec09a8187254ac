// What `dist/generator.cjs` exports. It is loaded only when a machine must be generated, and deals in plain data.
import type { Diagnostic } from '../runtime/base/diagnostic.js';
import { checkMachine, type CheckResult } from './check/check-machine.js';
import type { ReadOptions } from './check/read-description.js';
import { hashOf } from './description/hash.js';
import { linkScript } from './emit/project-script.js';
import { generateSources } from './generate.js';

export interface Compilation {
  readonly diagnostics: readonly Diagnostic[];
  /** Absent after an error. See `linkScript`. */
  readonly script?: string;
  /** A hash of the script. */
  readonly digest: string;
  /** The bytes of each file that was read, by path. */
  readonly sources: ReadonlyMap<string, Uint8Array>;
}

export function compileMachine(file: string, options: ReadOptions): Compilation {
  const checked = checkMachine(file, options);
  return compilationOf(checked, checked.machine && generateSources(checked.machine));
}

export function compilationOf({ diagnostics, sources }: CheckResult, files?: ReadonlyMap<string, string>): Compilation {
  const script = files && linkScript(new Map([...files].filter(([name]) => name.endsWith('.ts'))));
  return { diagnostics, sources, script, digest: hashOf([script ?? '']) };
}
