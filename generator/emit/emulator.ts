import type { StatementStructures } from 'ts-morph';
import type { Description } from '../description/model.js';
import type { Semantics } from '../semantics/check.js';
import { EXACT } from '../semantics/demand.js';
import { parseIntegerType } from '../semantics/range.js';
import { representation } from '../semantics/summary.js';
import { not } from '../semantics/terms.js';
import {
  allActions,
  allTerms,
  hasEffect,
  variablesOf,
  type Action,
  type ActionOf,
  type Merge,
  type Step,
  type Term,
  type Variable,
} from '../semantics/tree.js';
import { Identifiers } from './code/identifiers.js';
import { assign, declaresWithoutValue, ifElse, writeStatements, type Statement } from './code/statements.js';
import { constant, importsFrom, RUNTIME } from './code/structures.js';
import { isKnown, knownTest } from './emulator-known.js';
import { LaneTranslator } from './emulator-lanes.js';
import { op, wordFor, wordLiteral, wordOf, type Word } from './emulator-terms.js';
import { backwards, FunctionScope, type Imports, type ScopeRules } from './function-scope.js';
import { PREDICTOR_NAMES, predictorConstant } from './predictor.js';
import { stepTable, type StepEngine } from './step-table.js';
import { conjunction, functionNames, handDown, tidySteps, type Side } from './tidy.js';

const RULES: ScopeRules = {
  reserved: ['b', 'pc', 'nextPc', 'operands', 'faultKind', 'faultAddress'],
  isPlain: isKnown,
  typeOf: (variable) => (isVector(variable) ? 'Value[]' : 'Value'),
};

/** `emulator.ts`: `translations`, which build each step's compiled code, and `trapTranslation` if there is a trap. */
export function emitEmulator(
  description: Description,
  semantics: Semantics,
  predictor: readonly Step[] = [],
): StatementStructures[] {
  const imports: Imports = { types: new Set(['Translation']), values: new Set() };
  const engine: StepEngine = {
    type: 'Translation',
    table: 'translations',
    codeOf(step, operands) {
      const scope = new FunctionScope(step.actions, operands, imports, RULES);
      const body = new ActionTranslator(scope, semantics.trap !== undefined).body(step);
      if (declaresWithoutValue(body)) imports.types.add('Value');
      return { data: { source: step.source }, signature: `translate(${scope.parameters('b')})`, body };
    },
  };
  const functions = functionNames(description);
  const steps = semantics.steps.map((own) => tidySteps(own, functions, isKnown));
  const declarations = [
    ...stepTable(
      description,
      steps,
      engine,
      new Identifiers(['translations', 'trapTranslation', PREDICTOR_NAMES.translation]),
    ),
    ...predictorConstant(PREDICTOR_NAMES.translation, tidySteps(predictor, functions, isKnown), engine),
    ...(semantics.trap ? [trapConstant(tidySteps([semantics.trap], functions, isKnown)[0], imports)] : []),
  ];
  return [...importsFrom(RUNTIME, imports), ...declarations];
}

function trapConstant(trap: Step, imports: Imports): StatementStructures {
  const scope = new FunctionScope(trap.actions, [], imports, RULES);
  const body = new ActionTranslator(scope, false).body(trap);
  imports.types.add('TrapTranslation');
  if (declaresWithoutValue(body)) imports.types.add('Value');
  return constant({ name: 'trapTranslation', type: 'TrapTranslation', isExported: true }, (writer) =>
    writer.write(`(${scope.parameters('b')}) => `).inlineBlock(() => writeStatements(writer, body)),
  );
}

class ActionTranslator {
  private readonly terms: LaneTranslator;

  /** Unless it `traps`, a fault ends the run. */
  constructor(
    private readonly scope: FunctionScope,
    private readonly traps: boolean,
  ) {
    this.terms = new LaneTranslator(scope);
  }

  body(step: Step): Statement[] {
    const lines = this.actions(step.actions);
    return [
      ...this.scope.prologue((variable) =>
        assign(
          this.scope.nameOf(variable),
          `b.${isVector(variable) ? 'vectorTemporary' : 'temporary'}(${variable.temporary})`,
        ),
      ),
      ...lines,
    ];
  }

  private actions(actions: readonly Action[]): Statement[] {
    return backwards(actions, (action) => this.action(action));
  }

  private action(action: Action): Statement[] {
    const { terms, scope } = this;
    const word = (term: Term): string => terms.value(term, 32, 'i32');
    switch (action.kind) {
      case 'let':
        return this.define(action.variable, () => this.valueFor(action.variable, action.value));
      case 'load': {
        const { variable, memory, address, bytes } = action;
        const load =
          bytes > 8
            ? `b.loadVector(${memory}, ${word(address)}, ${bytes})`
            : `b.load(${memory}, ${word(address)}, ${bytes}, ${variable.facts.range.min < 0n})`;
        return this.isNeeded(variable) ? this.define(variable, () => load) : [`${load};`];
      }
      case 'counter':
        return this.define(action.variable, () => narrowed(`b.${action.counter}()`, 'i64', action.variable));
      case 'native':
        return this.define(action.variable, () => this.native(action));
      case 'write': {
        const { bits } = action.register.spec;
        if (action.value.type === 'vector')
          return [`b.writeVector(${scope.register(action.register)}, ${terms.chunks(action.value)});`];
        return [`b.write(${scope.register(action.register)}, ${terms.value(action.value, bits, wordFor(bits))});`];
      }
      case 'store': {
        const { memory, address, bytes, value } = action;
        if (value.type === 'vector') return [`b.storeVector(${memory}, ${word(address)}, ${terms.chunks(value)});`];
        return [
          `b.store(${memory}, ${word(address)}, ${bytes}, ${terms.value(value, bytes * 8, wordFor(bytes * 8))});`,
        ];
      }
      case 'if':
        return this.branch(action);
      case 'jump':
        return [`b.jump(${word(action.target)}, ${action.delaySlots}, '${action.jumpKind}');`];
      case 'loop':
        return [`b.loop(${[action.count, action.start, action.end].map(word).join(', ')});`];
      case 'stall':
      case 'hold':
        return [`b.${action.kind}(${action.cause}, ${word(action.cycles)});`];
      case 'delay':
        return [`b.delay(${scope.register(action.register)}, ${word(action.cycles)});`];
      case 'occupy':
        return [`b.occupy(${action.unit}, ${word(action.cycles)});`];
      case 'idle':
        return [`b.idle(${word(action.cycles)});`];
      case 'cancel':
        return ['b.cancel();'];
      case 'fault': {
        if (!this.traps) return ['b.interpret();'];
        const address = action.address ? word(action.address) : `b.i32(${scope.field('pc')})`;
        return [`b.fault('${action.fault}', ${address});`];
      }
      case 'halt':
      case 'host':
        return ['b.interpret();'];
    }
  }

  private native({ native: { name, parameters, result }, args, variable }: ActionOf<'native'>): string {
    const wordOfType = (type: string): Word => wordFor(parseIntegerType(type)!.bits);
    const built = args.map((argument, position) => this.terms.value(argument, EXACT, wordOfType(parameters[position])));
    const word = wordOfType(result);
    return narrowed(`b.native('${name}', '${word}', ${built.join(', ')})`, word, variable);
  }

  private branch(action: ActionOf<'if'>): Statement[] {
    const merges = action.merges.filter(({ variable }) => this.isNeeded(variable));
    if (isKnown(action.condition)) return this.knownBranch(action, merges);
    const [first, second] = conjunction(action.condition) ?? [];
    if (!first || !isKnown(first) || action.otherwise.length + merges.length > 0 || !hasEffect(action))
      return this.dynamicBranch(action, merges);
    return [ifElse(knownTest(first, this.scope), this.branch({ ...action, condition: second! }))];
  }

  /** The operands settle the condition, so only one arm is translated. */
  private knownBranch(action: ActionOf<'if'>, merges: readonly Merge[]): Statement[] {
    const { scope } = this;
    return [
      ...merges.flatMap(({ variable }) => assign(scope.nameOf(variable), undefined, RULES.typeOf(variable))),
      ...this.knownConditional(action, merges),
      ...merges.flatMap(({ variable }) => this.keep(variable, scope.nameOf(variable))),
    ];
  }

  private knownConditional(action: ActionOf<'if'>, merges: readonly Merge[]): Statement[] {
    const otherwise = this.knownArm(action.otherwise, merges, 'otherwise');
    const then = this.knownArm(action.then, merges, 'then');
    if (then.length > 0) return [ifElse(knownTest(action.condition, this.scope), then, otherwise)];
    return otherwise.length > 0 ? [ifElse(knownTest(not(action.condition), this.scope), otherwise)] : [];
  }

  /** An arm's actions, and then the assignments of its results. */
  private knownArm(actions: readonly Action[], merges: readonly Merge[], side: Side): Statement[] {
    const last = actions.at(-1);
    const handed = last?.kind === 'if' && isKnown(last.condition) && handDown(last, merges, side);
    const ending = handed
      ? this.knownConditional(last, handed)
      : merges.flatMap(({ variable, [side]: result }) =>
          assign(this.scope.nameOf(variable), this.valueFor(variable, result)),
        );
    return [...this.actions(handed ? actions.slice(0, -1) : actions), ...ending];
  }

  /** An arm without effects is simply worked out, and a `select` takes each result from the right arm. */
  private dynamicBranch(action: ActionOf<'if'>, merges: readonly Merge[]): Statement[] {
    const { scope } = this;
    // These names are taken before the arms are written, and the next `if` may have them again.
    const held = merges.length + Number(hasEffect(action)) > 1 ? scope.identifiers.fresh('condition') : undefined;
    const carriers = (side: Side, suffix: string): string[] =>
      (action[side].some(hasEffect) ? merges : []).map(({ variable }) =>
        scope.identifiers.fresh(`${variable.name}${isVector(variable) ? 'Vector' : ''}${suffix}`),
      );
    // They carry results out of the functions that `when` calls.
    const carried = { then: carriers('then', 'Then'), otherwise: carriers('otherwise', 'Else') };
    let before: Statement[] = [];
    const arm = (side: Side): { results: string[]; guarded: Statement[] } => {
      const results = merges.map((merge) => this.valueFor(merge.variable, merge[side]));
      if (!action[side].some(hasEffect)) {
        before = [...this.actions(action[side]), ...before];
        return { results, guarded: [] };
      }
      const inner = new Set(allActions(action[side]).flatMap(variablesOf));
      const guarded = this.actions(action[side]);
      merges.forEach(({ variable, [side]: result }, position) => {
        if (!allTerms([result]).some((term) => term.kind === 'variable' && inner.has(term.variable))) return;
        const name = carried[side][position];
        before.push(...assign(name, this.placeholder(variable)));
        guarded.push(...assign(name, results[position]));
        results[position] = name;
      });
      return { results, guarded };
    };
    const [otherwise, then] = [arm('otherwise'), arm('then')];
    for (const name of [held ?? [], carried.then, carried.otherwise].flat()) scope.identifiers.release(name);
    const isGuarded = then.guarded.length + otherwise.guarded.length > 0;
    if (!isGuarded && merges.length === 0) return before;

    const test = this.terms.condition(action.condition);
    const condition = held ?? test;
    const bodies = otherwise.guarded.length > 0 ? [then.guarded, otherwise.guarded] : [then.guarded];
    const when: Statement[] = isGuarded ? [{ kind: 'callbacks', callee: 'b.when', argument: condition, bodies }] : [];
    const selections = merges.flatMap(({ variable }, position) =>
      this.define(variable, () => {
        const args = [condition, then.results[position], otherwise.results[position]];
        return isVector(variable) ? scope.call('buildChoice', 'b', ...args) : `b.select(${args.join(', ')})`;
      }),
    );
    return [...(held ? assign(held, test) : []), ...before, ...when, ...selections];
  }

  private valueFor(variable: Variable, term: Term): string {
    return isVector(variable)
      ? this.terms.chunks(term, variable)
      : this.terms.value(term, variable.demand, wordOf(variable));
  }

  /** A value of the right type, for where the real one is never used. */
  private placeholder(variable: Variable): string {
    const { type, bytes } = representation(variable);
    if (type === 'vector') return this.terms.zeros(bytes!);
    return type === 'i32' || type === 'i64' ? wordLiteral(type, 0) : `b.${type}(0)`;
  }

  private isNeeded(variable: Variable): boolean {
    return this.scope.isUsed(variable) || variable.temporary !== undefined;
  }

  private define(variable: Variable, build: () => string): Statement[] {
    if (!this.scope.isUsed(variable)) return this.isNeeded(variable) ? this.keep(variable, build()) : [];
    const name = this.scope.nameOf(variable);
    return [...assign(name, build()), ...this.keep(variable, name)];
  }

  private keep(variable: Variable, value: string): Statement[] {
    if (variable.temporary === undefined) return [];
    return [`b.${isVector(variable) ? 'setVectorTemporary' : 'setTemporary'}(${variable.temporary}, ${value});`];
  }
}

/** A result in the word that its variable has, which is narrower if only its low bits are used. */
function narrowed(result: string, word: Word, variable: Variable): string {
  return word === wordOf(variable) ? result : op('i32.wrap_i64', result);
}

function isVector(variable: Variable): boolean {
  return representation(variable).holder === 'vectors';
}
