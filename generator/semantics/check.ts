import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import type { InstructionSpec } from '../../runtime/contract/spec.js';
import type { MemoryBudget } from '../description/memory-budget.js';
import type { ComputedCycles, Description, Fragment, Instruction } from '../description/model.js';
import { childNamed, childrenNamed, placeOf, required } from '../description/read.js';
import { expandComputed } from './cycle-counts.js';
import { narrow } from './demand.js';
import { Environment } from './environment.js';
import { Expansion } from './expansion.js';
import { parseExpression } from './parser.js';
import { execute } from './statements.js';
import { allocateTemporaries, summarise } from './summary.js';
import type { Statement, Syntax } from './syntax.js';
import { checkTiming } from './timing.js';
import { leaves, type Step } from './tree.js';

/** Checked fragments. The tables go by opcode. */
export interface Semantics {
  readonly instructions: readonly InstructionSpec[];
  readonly steps: readonly (readonly Step[])[];
  readonly trap?: Step;
  readonly faultKinds: ReadonlySet<string>;
}

export function checkSemantics(description: Description, diagnostics: Diagnostics, budget?: MemoryBudget): Semantics {
  const environment = new Environment(description, diagnostics);
  const called = new Set<string>();
  const instructions: InstructionSpec[] = [];
  const written: Step[] = [];

  /** Notes the functions that some statements call, and gives the operands that they use. */
  const survey = (statements: readonly Syntax[]): Set<string> => {
    const nodes = environment.reachable(statements);
    for (const node of nodes) if (node.kind === 'call') called.add(node.name);
    return new Set(nodes.flatMap((node) => (node.kind === 'operand' ? [node.name] : [])));
  };

  const steps = description.instructions.map((instruction) => {
    const { mnemonic, operands, fragments, element, occupancy } = instruction;
    const checked = environment.attempt(
      () => {
        const used = survey([
          ...fragments.flatMap((fragment) => statementsOf(environment, fragment)),
          ...countsOf(instruction),
        ]);
        const expansion = new Expansion(environment, operands, element.place);
        const expanded = expandFragments(expansion, fragments, occupancy.computed);
        warnOfUnusedOperands(instruction, used, expansion, diagnostics);
        return { expanded, work: expansion.work, settled: expansion.settled, ...narrow(expanded) };
      },
      { message: `in the instruction \`${mnemonic}\``, place: element.place },
    );
    const { expanded = [], steps: narrowed = [], uses = new Map(), settled = new Map() } = checked ?? {};
    budget?.spendOperations(instruction, checked?.work ?? 0);
    written.push(...expanded);
    const summary = summarise(instruction, expanded, allocateTemporaries(narrowed, uses), settled);
    if (checked && summary.redirectCycles !== undefined && summary.delaySlots === undefined)
      diagnostics.warning(`\`${mnemonic}\` never jumps, so this has no effect`, placeOf(element, 'redirectCycles'));
    instructions.push(summary);
    return narrowed.filter((step) => step.actions.length > 0);
  });

  const trapElement = childNamed(description.root, 'trap');
  const trap =
    trapElement &&
    environment.attempt(() => {
      survey(environment.parse(trapElement.text));
      const fragment = { stage: 0, phase: 0, latency: 1, code: [trapElement.text] };
      return narrow(expandFragments(new Expansion(environment, [], trapElement.place, true), [fragment])).steps[0];
    });

  for (const { name, text } of childNamed(description.root, 'predictor')?.children ?? [])
    if (name !== 'doc') environment.attempt(() => survey(environment.parse(text)));

  checkTiming(description.spec.pipeline, written, diagnostics);
  for (const element of diagnostics.hasErrors ? [] : childrenNamed(description.root, 'function')) {
    const name = required(element, 'name').value;
    if (!called.has(name) && !element.inherited)
      diagnostics.warning(`the function \`${name}\` is never called`, element.place);
  }
  return { instructions, steps, trap, faultKinds: environment.faultKinds };
}

function statementsOf(environment: Environment, { code }: Fragment): Statement[] {
  return code.flatMap((text) => environment.parse(text));
}

/** The expressions in an instruction's attributes. */
function countsOf({ fragments, occupancy }: Instruction): Syntax[] {
  const counts = [...fragments.map(({ latency }) => latency), ...occupancy.computed.map(({ cycles }) => cycles)];
  return counts.flatMap((count) => (typeof count === 'number' ? [] : parseExpression(count)));
}

function expandFragments(
  expansion: Expansion,
  fragments: readonly Fragment[],
  computed: readonly ComputedCycles[] = [],
): Step[] {
  const { environment } = expansion;
  const { kind, stages, phases } = expansion.spec.pipeline;
  const groups = new Map<string, Fragment[]>();
  // A count is worked out in the last step of its stage, so a stage with none gets an empty one.
  const fillers = computed
    .filter(({ stage }) => !fragments.some((fragment) => fragment.stage === stage))
    .map(({ stage }): Fragment => ({ stage, phase: phases.length - 1, latency: 1, code: [] }));
  const ordered = [...fragments, ...fillers].sort((a, b) => a.stage - b.stage);
  for (const fragment of ordered) {
    const time = `${stages[fragment.stage]},${phases[fragment.phase]}`;
    groups.set(time, [...(groups.get(time) ?? []), fragment]);
    const statements = statementsOf(environment, fragment);
    const when = kind === 'none' || expansion.isTrap ? 'here' : `here, in ${time}`;
    for (const [name, place] of environment.assignedBy(statements))
      if (!expansion.assignments.has(name)) expansion.assignments.set(name, { place, when });
    for (const node of environment.reachable(statements)) {
      if (node.kind === 'assign' && node.value.kind === 'name')
        expansion.destinations.set(node.value.name, node.target);
    }
  }

  const steps: Step[] = [];
  for (const group of groups.values()) {
    const { stage, phase } = group[0];
    expansion.actions = [];
    expansion.stage = stage;
    for (const fragment of group) {
      expansion.latency = fragment.latency;
      execute(expansion, statementsOf(environment, fragment));
    }
    const endsStage = !ordered.some((later) => later.stage === stage && later.phase > phase);
    expansion.latency = 1;
    for (const count of computed) if (endsStage && count.stage === stage) expandComputed(expansion, count);
    const keys = group.flatMap(({ key }) => key ?? []);
    const source = group.flatMap(({ code }) => code.flatMap((text) => unindent(text.value))).join('\n');
    steps.push({ stage, phase, keys: keys.length === group.length ? keys : [], source, actions: expansion.actions });
    if (leaves(expansion.actions)) break;
  }
  return steps;
}

export function unindent(text: string): string[] {
  const lines = text.split('\n').filter((line) => line.trim() !== '');
  const margin = lines.reduce((least, line) => Math.min(least, line.search(/\S/)), Infinity);
  return lines.map((line) => line.slice(margin).trimEnd());
}

function warnOfUnusedOperands(
  { mnemonic, operands, fragments }: Instruction,
  used: Set<string>,
  { assignments }: Expansion,
  diagnostics: Diagnostics,
): void {
  // An instruction that ignores all its operands, as a hint or a breakpoint does, means to.
  if (fragments.length === 0 || used.size === 0) return;
  for (const { name, kind, place } of operands) {
    if (used.has(name) || kind.form !== 'register') continue;
    const namesake = assignments.get(name);
    const notes = namesake
      ? [{ message: `this is a temporary; did you mean \`%${name}\`?`, place: namesake.place }]
      : [];
    diagnostics.warning(`\`${mnemonic}\` never uses its operand \`${name}\``, place, ...notes);
  }
}
