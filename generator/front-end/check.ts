// The fetch queue and the predictor, which depend on the sizes of instructions.
import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import type { AssemblySpec } from '../../runtime/contract/assembly-spec.js';
import type { FetchQueueSpec, InstructionSpec, MachineSpec } from '../../runtime/contract/spec.js';
import type { Element } from '../description/element.js';
import type { Description } from '../description/model.js';
import { childNamed, placeOf, required } from '../description/read.js';
import { INTERLOCKED_ONLY } from '../resolve/hardware.js';
import { Checker } from '../resolve/names.js';
import { checkPredictor, type CheckedPredictor } from './predictor.js';

const WIDEST_FETCH = 256;
const DEEPEST_QUEUE = 4096;

export interface FrontEnd {
  /** The machine's, with the queue and the predictor in it. */
  readonly spec: MachineSpec;
  readonly predictor?: CheckedPredictor;
}

export function checkFrontEnd(
  description: Description,
  instructions: readonly InstructionSpec[],
  assembly: AssemblySpec,
  diagnostics: Diagnostics,
): FrontEnd {
  const { root, spec } = description;
  const checker = new Checker(diagnostics);
  const [queueElement, predictorElement] = ['fetchQueue', 'predictor'].map((tag) => {
    const element = childNamed(root, tag);
    if (!element || spec.pipeline.kind === 'interlocked') return element;
    return void diagnostics.error(`<${tag}> ${INTERLOCKED_ONLY}`, element.place);
  });
  const sizes = [...new Set(assembly.instructions.map(({ size }) => size))];
  if (sizes.length === 0) return { spec };
  const [shortest, longest] = [Math.min(...sizes), Math.max(...sizes) * (assembly.bundles?.size ?? 1)];
  const fetchQueue = queueElement && readFetchQueue(queueElement, description, shortest, longest, checker);
  const predictor = predictorElement && checkPredictor(predictorElement, description, instructions, shortest, checker);
  return {
    spec: { ...spec, ...(fetchQueue && { fetchQueue }), ...(predictor && { predictor: predictor.spec }) },
    predictor,
  };
}

function readFetchQueue(
  element: Element,
  { root, spec }: Description,
  shortest: number,
  longest: number,
  checker: Checker,
): FetchQueueSpec {
  const buffer = childNamed(root, 'instructionBuffer');
  if (buffer) {
    const note = { message: 'it is here', place: buffer.place };
    checker.diagnostics.error('<fetchQueue> cannot go with an <instructionBuffer>', element.place, note);
  }
  const width = checker.ranged(element, 'width', 1, WIDEST_FETCH)!;
  const depth = checker.ranged(element, 'depth', 1, DEEPEST_QUEUE)!;
  const least = width + longest - shortest;
  if (depth < least) {
    checker.diagnostics.error(`\`depth\` must be at least ${least}, not ${depth}`, placeOf(element, 'depth'), {
      message: `a word of ${width} must fit beside part of an instruction, and these take ${shortest} to ${longest} units`,
    });
  }
  return { width, depth, longest, cause: spec.stallCauses.indexOf(required(element, 'cause').value) };
}
