// Actions as JavaScript statements.
import { parseIntegerType } from '../semantics/range.js';
import { representation } from '../semantics/summary.js';
import { not } from '../semantics/terms.js';
import type { Action, ActionOf, Merge, Step, Variable } from '../semantics/tree.js';
import { quote } from './code/literal.js';
import { assign, comment, ifElse, type Statement } from './code/statements.js';
import { backwards, type Helper } from './function-scope.js';
import { LaneWriter } from './interpreter-lanes.js';
import { heldType, type InterpreterScope } from './interpreter-scope.js';
import { handDown, type Side } from './tidy.js';

export class ActionWriter {
  constructor(
    protected readonly scope: InterpreterScope,
    protected readonly terms: LaneWriter = new LaneWriter(scope),
  ) {}

  body(step: Step): Statement[] {
    const lines = this.actions(step.actions);
    return [
      ...step.source.split('\n').map(comment),
      ...this.scope.prologue((variable) => this.assign(variable, this.slot(variable))),
      ...lines,
    ];
  }

  protected actions(actions: readonly Action[]): Statement[] {
    return backwards(actions, (action) => this.action(action));
  }

  protected action(action: Action): Statement[] {
    const { terms, scope } = this;
    switch (action.kind) {
      case 'let':
        if (scope.isBoolean(action.variable)) return this.define(action.variable, terms.test(action.value));
        return this.define(action.variable, terms.valueFor(action.variable, action.value));
      case 'load':
        return this.define(action.variable, this.load(action));
      case 'counter':
        return this.define(action.variable, `cpu.${action.counter}()`);
      case 'native': {
        const { name, parameters } = action.native;
        const args = action.args.map((argument, position) =>
          parseIntegerType(parameters[position])!.bits > 53 ? terms.bigint(argument, Infinity) : terms.exact(argument),
        );
        return this.define(action.variable, scope.call(name as Helper, ...args));
      }
      case 'write': {
        const { bits } = action.register.spec;
        const register = scope.register(action.register);
        if (action.value.type === 'vector') return [`cpu.writeVector(${register}, ${terms.exact(action.value)});`];
        if (bits > 53) return [`cpu.writeBig(${register}, ${terms.bigint(action.value, bits)});`];
        return [`cpu.write(${register}, ${terms.number(action.value, bits)});`];
      }
      case 'store': {
        const { memory, bytes, value } = action;
        const address = terms.exact(action.address);
        if (value.type === 'vector') return [`cpu.storeVector(${memory}, ${address}, ${terms.exact(value)});`];
        if (bytes === 8) return [`cpu.storeBig(${memory}, ${address}, ${terms.bigint(value, 64)});`];
        return [`cpu.store(${memory}, ${address}, ${bytes}, ${terms.number(value, bytes * 8)});`];
      }
      case 'if':
        return this.branch(action);
      case 'jump':
        return [`cpu.jump(${terms.exact(action.target)}, ${action.delaySlots}, '${action.jumpKind}');`];
      case 'loop':
        return [`cpu.loop(${[action.count, action.start, action.end].map((term) => terms.exact(term)).join(', ')});`];
      case 'stall':
      case 'hold':
        return [`cpu.${action.kind}(${action.cause}, ${terms.exact(action.cycles)});`];
      case 'delay':
        return [`cpu.delay(${scope.register(action.register)}, ${terms.exact(action.cycles)});`];
      case 'occupy':
        return [`cpu.occupy(${action.unit}, ${terms.exact(action.cycles)});`];
      case 'idle':
        return [`cpu.idle(${terms.exact(action.cycles)});`];
      case 'cancel':
        return ['return cpu.cancel();'];
      case 'halt':
        return [`cpu.halt(${terms.exact(action.status)});`];
      case 'fault':
        return [`cpu.fault('${action.fault}'${action.address ? `, ${terms.exact(action.address)}` : ''});`];
      case 'host':
        return [`cpu.host(${quote(action.binding)});`];
    }
  }

  private load({ variable, memory, address, bytes }: ActionOf<'load'>): string {
    if (bytes > 8) return `cpu.loadVector(${memory}, ${this.terms.exact(address)}, ${bytes})`;
    const signed = variable.facts.range.min < 0n;
    if (bytes < 8) return `cpu.load(${memory}, ${this.terms.exact(address)}, ${bytes}, ${signed})`;
    const loaded = `cpu.loadBig(${memory}, ${this.terms.exact(address)})`;
    return signed ? `BigInt.asIntN(64, ${loaded})` : loaded;
  }

  private branch(action: ActionOf<'if'>): Statement[] {
    const { scope } = this;
    const merges = action.merges.filter(({ variable }) => scope.isUsed(variable) || this.keep(variable, '').length > 0);
    return [
      ...merges.flatMap(({ variable }) => assign(scope.nameOf(variable), undefined, heldType(variable))),
      ...this.conditional(action, merges),
      ...merges.flatMap(({ variable }) => this.keep(variable, scope.nameOf(variable))),
    ];
  }

  private conditional(action: ActionOf<'if'>, merges: readonly Merge[]): Statement[] {
    const otherwise = this.arm(action.otherwise, merges, 'otherwise');
    const then = this.arm(action.then, merges, 'then');
    if (then.length > 0) return [ifElse(this.terms.test(action.condition), then, otherwise)];
    return otherwise.length > 0 ? [ifElse(this.terms.test(not(action.condition)), otherwise)] : [];
  }

  /** An arm's actions, and then the assignments of its results. */
  protected arm(actions: readonly Action[], merges: readonly Merge[], side: Side): Statement[] {
    const last = actions.at(-1);
    const handed = last?.kind === 'if' && handDown(last, merges, side);
    const ending = handed
      ? this.conditional(last, handed)
      : merges.flatMap(({ variable, [side]: result }) => this.assign(variable, this.terms.valueFor(variable, result)));
    return [...this.actions(handed ? actions.slice(0, -1) : actions), ...ending];
  }

  protected define(variable: Variable, value: string): Statement[] {
    if (this.scope.isUsed(variable))
      return [...this.assign(variable, value), ...this.keep(variable, this.scope.nameOf(variable))];
    return variable.temporary === undefined ? [`${value};`] : this.keep(variable, value);
  }

  private assign(variable: Variable, value: string): Statement[] {
    const type = heldType(variable);
    return assign(this.scope.nameOf(variable), value, type === 'Uint8Array' ? type : undefined);
  }

  /** Stores a variable that a later step reads. */
  protected keep(variable: Variable, value: string): Statement[] {
    return variable.temporary === undefined ? [] : [`${this.slot(variable)} = ${value};`];
  }

  private slot(variable: Variable): string {
    return `${this.scope.field(representation(variable).holder)}[${variable.temporary}]`;
  }
}
