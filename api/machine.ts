import type { Machine as Generated } from '../runtime/contract/machine.js';

/**
 * A processor, from `loadMachine` or from generated code. Use its `format`, `fingerprint`, `spec`, `instructions` and
 * `decode`. Its other tables are how generated code talks to the engines. They keep working, but are not for new code.
 */
export interface Machine extends Generated {
  /** @deprecated Not for new code: use `assemble` and `formatInstruction`. */
  readonly assembly: Generated['assembly'];
  /** @deprecated Not for new code: only the interpreters can call these. */
  readonly behaviours: Generated['behaviours'];
  /** @deprecated Not for new code: only the interpreters can call these. */
  readonly evaluations?: Generated['evaluations'];
  /** @deprecated Not for new code: only the interpreters can call this. */
  readonly trap?: Generated['trap'];
  /** @deprecated Not for new code: only the translator can call these. */
  readonly translations: Generated['translations'];
  /** @deprecated Not for new code: give a simulator its `io`, `args` and `environment`. */
  readonly host: Generated['host'];
}
