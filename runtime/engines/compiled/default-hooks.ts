import type { CompilerHooks } from '../../compiler/compile.js';

/** For every simulator in the process that does not choose its own. The tests turn the verifier on here. */
export const defaultHooks: { -readonly [Hook in keyof CompilerHooks]: CompilerHooks[Hook] } = {};
