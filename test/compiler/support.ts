import { Simulator } from '../../api/index.js';
import { EMPTY_PIPELINE } from '../../runtime/compiler/protocol/pipeline-state.js';
import { CodeCopy } from '../../runtime/engines/compiled/code-copy.js';
import { CodeIndex } from '../../runtime/engines/compiled/code-index.js';
import { settingsOf, Translator } from '../../runtime/engines/compiled/translator.js';
import { WindowWatch } from '../../runtime/engines/compiled/window-watch.js';
import { FunctionMap } from '../../runtime/state/functions.js';
import { imageOf } from '../support/run.js';

const PROFILED_CYCLES = 4000;

/** Interprets a program for a while, and gives a request to optimise the code at its label `top`. */
export function requestFor(machine, source) {
  const image = imageOf(machine, source);
  const simulator = new Simulator(machine, image, { hotThreshold: Infinity });
  simulator.run(PROFILED_CYCLES);
  const { core } = simulator;
  const functions = new FunctionMap(image, machine.spec.codeMemory);
  const run = { core, functions, avoided: new Set(), resting: new Map(), codeCopy: new CodeCopy(core) };
  const steady = new Map(core.registers.layout.steady.map((register) => [register, core.registers.read(register)]));
  const settings = settingsOf(core, { guards: false, optimiseAfter: 0, steady });
  const paged = core.memories.find(({ spec }) => spec.size === undefined);
  const translator = new Translator(run, settings, new CodeIndex(), undefined, paged && new WindowWatch(paged, image));
  const entry = { pc: image.symbols.find(({ name }) => name === 'top').address, state: EMPTY_PIPELINE };
  const request = structuredClone(translator.request({ kind: 'optimise', entries: [entry] }));
  simulator.dispose();
  return request;
}
