// The statements of an evaluation, which reach registers and memory directly.
import type { MachineSpec } from '../../runtime/contract/spec.js';
import type { Instruction } from '../description/model.js';
import type { Action, ActionOf, Merge, RegisterReference, Term } from '../semantics/tree.js';
import { infix } from './code/expressions.js';
import { assign, ifElse, type Statement } from './code/statements.js';
import { isUnusual } from './evaluation-rules.js';
import { ActionWriter } from './interpreter-actions.js';
import { LaneWriter } from './interpreter-lanes.js';
import type { InterpreterScope } from './interpreter-scope.js';
import type { TermCode } from './interpreter-terms.js';
import type { Side } from './tidy.js';

/** Finds the registers that are one element of `words`. */
class RegisterWords {
  constructor(
    private readonly machine: MachineSpec,
    private readonly instruction: Instruction,
    private readonly scope: InterpreterScope,
  ) {}

  /** The element of `words`, if one formula gives it for every register that the operand may name. */
  element(reference: RegisterReference): string | undefined {
    if (reference.spec.bits !== 32) return undefined;
    const { registers } = this.machine;
    const distances = new Set(this.candidates(reference).map((register) => registers[register].offset / 4 - register));
    if (distances.size > 1) return undefined;
    const [distance] = distances;
    const { operand, register, spec } = reference;
    const index =
      operand === undefined
        ? this.scope.register({ register: register! + distance, spec })
        : this.scope.operand(operand) + (distance === 0 ? '' : ` ${distance < 0 ? '-' : '+'} ${Math.abs(distance)}`);
    return `${this.scope.field('words')}[${index}]`;
  }

  /** The element for one of `count` registers that follow each other, if they do so in `words` too. */
  indexedElement({ register, spec }: RegisterReference, count: number, index: string): string | undefined {
    const file = this.machine.registers.slice(register, register! + count);
    if (spec.bits !== 32 || file.some(({ offset }, place) => offset !== spec.offset + 4 * place)) return undefined;
    const first = this.scope.register({ register: spec.offset / 4, spec });
    return `${this.scope.field('words')}[${infix(first, '+', index)}]`;
  }

  /** Of the registers that a reference may name, those that ignore writes. */
  constants(reference: RegisterReference): number[] {
    return this.candidates(reference).filter((register) => this.machine.registers[register].constant);
  }

  private candidates({ operand, register }: RegisterReference): readonly number[] {
    const kind = operand === undefined ? undefined : this.instruction.operands[operand].kind;
    return kind?.form === 'register' ? kind.registers : [register!];
  }
}

function valueIn(element: string, { spec }: RegisterReference): TermCode {
  return spec.type === 'signed' ? { text: element, word: true } : { text: `${element} >>> 0` };
}

class DirectTermWriter extends LaneWriter {
  constructor(
    scope: InterpreterScope,
    private readonly words: RegisterWords,
  ) {
    super(scope);
  }

  protected override readIndexed(first: RegisterReference, count: number, index: string): TermCode {
    const element = this.words.indexedElement(first, count, index);
    return element === undefined ? super.readIndexed(first, count, index) : valueIn(element, first);
  }

  protected override compute(term: Term, bits: number): TermCode {
    switch (term.kind) {
      case 'read': {
        const element = this.words.element(term.register);
        if (element === undefined) return super.compute(term, bits);
        return valueIn(element, term.register);
      }
      case 'pc':
        return { text: 'site.address' };
      case 'nextPc':
        return { text: 'site.nextPc' };
      case 'afterSlots':
        return { text: `cpu.afterSlots(site, ${term.slots})` };
      default:
        return super.compute(term, bits);
    }
  }
}

export class EvaluationWriter extends ActionWriter {
  /** The stage of the actions being written. */
  private stage = 0;
  private readonly words: RegisterWords;

  constructor(
    private readonly machine: MachineSpec,
    instruction: Instruction,
    scope: InterpreterScope,
  ) {
    const words = new RegisterWords(machine, instruction, scope);
    super(scope, new DirectTermWriter(scope, words));
    this.words = words;
  }

  inStage(stage: number, actions: readonly Action[]): Statement[] {
    this.stage = stage;
    return this.actions(actions);
  }

  protected override actions(actions: readonly Action[]): Statement[] {
    const unusual = actions.findIndex(isUnusual);
    return super.actions(unusual < 0 ? actions : actions.slice(0, unusual + 1));
  }

  protected override arm(actions: readonly Action[], merges: readonly Merge[], side: Side): Statement[] {
    return actions.some(isUnusual) ? this.actions(actions) : super.arm(actions, merges, side);
  }

  protected override action(action: Action): Statement[] {
    if (isUnusual(action)) return ['return false;'];
    switch (action.kind) {
      case 'let':
        return this.scope.isUsed(action.variable) ? super.action(action) : [];
      case 'write':
        return this.write(action);
      case 'load':
      case 'store':
        return this.access(action);
      case 'jump': {
        const target = this.terms.exact(action.target);
        return [`cpu.jump(${target}, ${action.delaySlots}, '${action.jumpKind}', ${this.stageArgument});`];
      }
      case 'hold':
        return [`cpu.hold(${action.cause}, ${this.terms.exact(action.cycles)}, ${this.stageArgument});`];
      case 'cancel':
        return ['return true;'];
      default:
        return super.action(action);
    }
  }

  /** Every variable is a local one. */
  protected override keep(): Statement[] {
    return [];
  }

  private get stageArgument(): string {
    return `${this.stage} /* ${this.machine.pipeline.stages[this.stage].replace(/\W/g, '?')} */`;
  }

  private write(action: ActionOf<'write'>): Statement[] {
    const { register, value } = action;
    const constants = this.words.constants(register);
    const element = register.operand === undefined && constants.length > 0 ? undefined : this.words.element(register);
    if (element === undefined) return super.action(action);
    const assignment = `${element} = ${this.terms.number(value, 32)};`;
    const tests = constants.map((constant) => `${this.scope.register(register)} !== ${constant}`);
    return [tests.length > 0 ? ifElse(tests.join(' && '), [assignment]) : assignment];
  }

  private access(action: ActionOf<'load' | 'store'>): Statement[] {
    const { scope, terms } = this;
    const { memory, bytes } = action;
    const { unitBytes, endian } = this.machine.memories[memory];
    const value = terms.exact(action.address);
    const address = /^\w+$/.test(value) ? value : scope.identifiers.fresh('address', 'accessed');
    // The next access may have the name again.
    if (address !== value) scope.identifiers.release(address);
    const offset = unitBytes === 1 ? address : `${address} * ${unitBytes}`;
    const view = (method: string, signed: boolean, ...args: string[]): string => {
      const type = `${bytes === 8 ? 'Big' : ''}${signed ? 'Int' : 'Uint'}${bytes * 8}`;
      const order = bytes > 1 && endian === 'little' ? ['true'] : [];
      return `${scope.field('views')}[${memory}].${method}${type}(${[offset, ...args, ...order].join(', ')})`;
    };
    const lines = [
      ...assign(address, value),
      ifElse(`!cpu.${action.kind === 'load' ? 'mayLoad' : 'mayStore'}(site, ${memory}, ${address})`, ['return false;']),
    ];
    if (action.kind === 'store') {
      const stored = bytes === 8 ? terms.bigint(action.value, 64) : terms.number(action.value, bytes * 8);
      return [...lines, `${view('set', true, stored)};`];
    }
    const { variable } = action;
    return scope.isUsed(variable)
      ? [...lines, ...this.define(variable, view('get', variable.facts.range.min < 0n))]
      : lines;
  }
}
