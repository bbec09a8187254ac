import type { Diagnostics } from '../../runtime/base/diagnostic.js';
import type { InstructionSpec } from '../../runtime/contract/spec.js';
import type { MemoryBudget } from '../description/memory-budget.js';
import type { Description, Fragment, Instruction } from '../description/model.js';
import { childNamed, childrenNamed, required } from '../description/read.js';
import { narrow } from './demand.js';
import { Environment } from './environment.js';
import { Expansion } from './expansion.js';
import { execute } from './statements.js';
import { allocateTemporaries, summarise } from './summary.js';
import type { Statement } from './syntax.js';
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
  const survey = (statements: readonly Statement[]): Set<string> => {
    const nodes = environment.reachable(statements);
    for (const node of nodes) if (node.kind === 'call') called.add(node.name);
    return new Set(nodes.flatMap((node) => (node.kind === 'operand' ? [node.name] : [])));
  };

  const steps = description.instructions.map((instruction) => {
    const { mnemonic, operands, fragments, element } = instruction;
    const checked = environment.attempt(
      () => {
        const used = survey(fragments.flatMap((fragment) => statementsOf(environment, fragment)));
        const expansion = new Expansion(environment, operands, element.place);
        const expanded = expandFragments(expansion, fragments);
        warnOfUnusedOperands(instruction, used, expansion, diagnostics);
        return { expanded, work: expansion.work, ...narrow(expanded) };
      },
      { message: `in the instruction \`${mnemonic}\``, place: element.place },
    );
    const { expanded = [], steps: narrowed = [], uses = new Map() } = checked ?? {};
    budget?.spendOperations(instruction, checked?.work ?? 0);
    written.push(...expanded);
    instructions.push(summarise(instruction, expanded, allocateTemporaries(narrowed, uses)));
    return narrowed.filter((step) => step.actions.length > 0);
  });

  const trapElement = childNamed(description.root, 'trap');
  const trap =
    trapElement &&
    environment.attempt(() => {
      survey(environment.parse(trapElement.text));
      const fragment = { stage: 0, phase: 0, delay: 0, code: [trapElement.text] };
      return narrow(expandFragments(new Expansion(environment, [], trapElement.place, true), [fragment])).steps[0];
    });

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

function expandFragments(expansion: Expansion, fragments: readonly Fragment[]): Step[] {
  const { environment } = expansion;
  const { kind, stages, phases } = expansion.spec.pipeline;
  const groups = new Map<string, Fragment[]>();
  for (const fragment of fragments) {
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
    expansion.actions = [];
    for (const fragment of group) {
      expansion.delay = fragment.delay;
      execute(expansion, statementsOf(environment, fragment));
    }
    const { stage, phase } = group[0];
    const keys = group.flatMap(({ key }) => key ?? []);
    const source = group.flatMap(({ code }) => code.flatMap((text) => unindent(text.value))).join('\n');
    steps.push({ stage, phase, keys: keys.length === group.length ? keys : [], source, actions: expansion.actions });
    if (leaves(expansion.actions)) break;
  }
  return steps;
}

function unindent(text: string): string[] {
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
