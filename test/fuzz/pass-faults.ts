import type { Statement } from '../../runtime/compiler/ir/block.js';
import { hasCalls, isLoop, loopsIn } from '../../runtime/compiler/ir/loops.js';
import type { Node } from '../../runtime/compiler/ir/region.js';
import { PASSES, type Pass } from '../../runtime/compiler/passes/passes.js';

type Run = Pass['run'];
type Region = Parameters<Run>[0];

export interface PassFault {
  readonly pass: string;
  readonly mistake: string;
  readonly plant: (sound: Run) => Run;
}

/** Spoils the pass's work, in the regions where it did some. */
const afterwards =
  (spoil: (region: Region, before: ReadonlyMap<Node, readonly Statement[]>) => void): PassFault['plant'] =>
  (sound) =>
  (region, compilation) => {
    const before = new Map(region.nodes.map((node) => [node, node.block.statements]));
    const changed = sound(region, compilation);
    if (changed) spoil(region, before);
    return changed;
  };

function rewrite(nodes: Iterable<Node>, change: (statement: Statement, node: Node) => Statement[]): void {
  for (const node of nodes) node.block.statements = node.block.statements.flatMap((it) => change(it, node));
}

export const PASS_FAULTS: readonly PassFault[] = [
  {
    pass: 'defer-saves',
    mistake: 'side exits forget the saves that were left to them',
    plant: afterwards(({ nodes }) => rewrite(nodes, (it) => [it.kind === 'exit' ? { ...it, unsaved: [] } : it])),
  },
  {
    pass: 'select-branches',
    mistake: 'each way is charged the cycles of the other',
    plant: afterwards(({ nodes }) => {
      for (const node of nodes) {
        const { choice } = node.block;
        if (choice) node.block = { ...node.block, choice: [choice[1], choice[0]] };
      }
    }),
  },
  {
    pass: 'split-entries',
    mistake: 'a copy loses its first step',
    plant: afterwards(({ nodes }, before) => {
      for (const node of nodes) {
        const { steps } = node.block;
        if (!before.has(node) && steps.length > 1) node.block = { ...node.block, steps: steps.slice(1) };
      }
    }),
  },
  {
    pass: 'nest-loops',
    mistake: 'the body of a loop is in reverse order',
    plant: afterwards((region) => {
      region.items = region.items.map((item) => (isLoop(item) ? { ...item, body: item.body.toReversed() } : item));
    }),
  },
  {
    pass: 'find-small-loops',
    mistake: 'a loop round a small one, or with a call, is small too',
    plant: afterwards(({ items }) => {
      for (const loop of loopsIn(items).filter((it) => hasCalls(it) || it.body.some(isLoop)))
        for (const node of loop.nodes) node.smallLoop = loop;
    }),
  },
  {
    pass: 'hoist-checks',
    mistake: 'addresses move half as fast as they do',
    plant: afterwards(({ strides }) => {
      for (const [loop, { sweeps, leastCycles }] of strides) {
        const slower = sweeps.map((sweep) => ({ ...sweep, stride: Math.trunc(sweep.stride / 2) }));
        strides.set(loop, { sweeps: slower, leastCycles });
      }
    }),
  },
  {
    pass: 'merge-checks',
    mistake: 'the check that stays is not widened',
    plant: afterwards(({ nodes }, before) =>
      rewrite(nodes, (it, node) => {
        if (it.kind !== 'exit' || !it.access) return [it];
        return [before.get(node)!.find((old) => old.kind === 'exit' && old.access === it.access)!];
      }),
    ),
  },
  {
    pass: 'count-uses',
    mistake: 'no value is used twice',
    plant: afterwards(({ nodes }) => {
      for (const node of nodes) node.uses = node.uses.map((uses) => Math.min(uses, 1));
    }),
  },
  {
    pass: 'hold-registers',
    mistake: 'only the header of a loop knows which registers are unsaved',
    plant: afterwards(({ nodes }) => {
      for (const node of nodes) if (node.smallLoop?.header !== node) node.unsaved = new Set();
    }),
  },
  {
    pass: 'place-fuel-checks',
    mistake: 'a check covers only its own block',
    plant: afterwards(({ fuelChecks }) => {
      for (const node of fuelChecks.keys()) fuelChecks.set(node, node.block.mostCycles);
    }),
  },
  {
    pass: 'place-counters',
    mistake: 'counts are derived in the wrong order',
    plant: afterwards((region) => {
      region.flow = { ...region.flow!, derivations: region.flow!.derivations.toReversed() };
    }),
  },
];

/** The compiler's passes, with whichever fault `planted` gives when they run. */
export function passesWith(planted: () => PassFault | undefined): Pass[] {
  return PASSES.map((pass) => ({
    ...pass,
    run: (region, compilation) => {
      const fault = planted();
      return (fault?.pass === pass.name ? fault.plant(pass.run) : pass.run)(region, compilation);
    },
  }));
}
