import { ALL_BITS, boundOf, evaluate } from './fold.js';
import { OPERATIONS, type Operation, type ValueType } from '../../contract/operations.js';
import type { Value } from '../../contract/value.js';

const NONE: readonly never[] = [];
const COMMUTATIVE = new Set(
  ['add', 'mul', 'and', 'or', 'xor', 'eq', 'ne'].flatMap((name) => [`i32.${name}`, `i64.${name}`]),
);
const KEEPS_WITH_ZERO = new Set(
  ['add', 'sub', 'or', 'xor', 'shl', 'shr_s', 'shr_u', 'rotl', 'rotr'].flatMap((name) => [
    `i32.${name}`,
    `i64.${name}`,
  ]),
);

/** What a condition compares with zero. The host tests that itself more cheaply. */
export function tested(condition: Value): Value {
  return condition.kind === 'i32.ne' && condition.operands[1].constant === 0 ? condition.operands[0] : condition;
}

/** Makes the values of one block. It folds constants, simplifies, and shares equal expressions. */
export class Values {
  count = 0;
  /** The longest chain of operands. Code that walks values recurses this deep. */
  deepest = 0;
  private readonly depths: number[] = [];
  private readonly integers = new Map<number | bigint, Value>();
  /** Expressions, listed under the id of their first operand. */
  private readonly users: (Value[] | undefined)[] = [];
  readonly no = this.i32(0);
  readonly yes = this.i32(1);

  i32(number: number): Value {
    return this.integer('i32', number | 0, number >>> 0);
  }

  i64(number: bigint): Value {
    return this.integer('i64', BigInt.asIntN(64, number), ALL_BITS);
  }

  f32(number: number): Value {
    return this.make('f32', 'constant', NONE, NONE, ALL_BITS, number);
  }

  f64(number: number): Value {
    return this.make('f64', 'constant', NONE, NONE, ALL_BITS, number);
  }

  v128(bytes: readonly number[]): Value {
    return this.make('v128', 'constant', NONE, bytes, ALL_BITS);
  }

  zero(type: ValueType): Value {
    if (type === 'v128') return this.v128(new Array<number>(16).fill(0));
    return type === 'i64' ? this.i64(0n) : this[type](0);
  }

  /** A value that is read from somewhere, and so is never shared. */
  read(type: ValueType, kind: Value['kind'], immediates: readonly number[], most = ALL_BITS, address?: Value): Value {
    return this.make(type, kind, address ? [address] : NONE, immediates, most);
  }

  op(operation: Operation, ...operands: Value[]): Value {
    const [a, b] = operands as [Value, Value | undefined];
    const integer = a.type === 'i32' || a.type === 'i64';
    if (integer && a.constant !== undefined) {
      if (b === undefined || b.constant !== undefined) {
        const result = evaluate(operation, a.constant, b?.constant ?? 0);
        if (result !== undefined) return typeof result === 'number' ? this.i32(result) : this.i64(result);
      } else if (COMMUTATIVE.has(operation)) return this.op(operation, b, a);
    }
    return (integer ? this.simplify(operation, a, b) : undefined) ?? this.lanes(operation, NONE, ...operands);
  }

  lanes(operation: Operation, lanes: readonly number[], ...operands: Value[]): Value {
    const known = this.find(operation, operands, lanes);
    if (known) return known;
    const info = OPERATIONS.get(operation);
    if (!info) throw new Error(`there is no operation ${operation}`);
    const most = info.result === 'i32' ? boundOf(operation, operands) : ALL_BITS;
    return this.remember(this.make(info.result, operation, operands, lanes, most));
  }

  /** Another block's constant, load or operation, on operands of this block. */
  copy({ type, kind, constant, immediates, most }: Value, operands: Value[]): Value {
    if (kind === 'load') return this.read(type, kind, immediates, most, operands[0]);
    if (kind === 'select') return this.select(operands[0], operands[1], operands[2]);
    if (kind !== 'constant')
      return immediates.length > 0
        ? this.lanes(kind as Operation, immediates, ...operands)
        : this.op(kind as Operation, ...operands);
    return type === 'i32' || type === 'i64'
      ? this.integer(type, constant!, most)
      : this.make(type, kind, NONE, immediates, most, constant);
  }

  select(condition: Value, then: Value, otherwise: Value): Value {
    if (condition.constant !== undefined) return condition.constant === 0 ? otherwise : then;
    if (condition.kind === 'i32.eqz') return this.select(condition.operands[0], otherwise, then);
    if (tested(condition) !== condition) return this.select(tested(condition), then, otherwise);
    if (then.kind === 'select' && then.operands[0] === condition) then = then.operands[1];
    if (otherwise.kind === 'select' && otherwise.operands[0] === condition) otherwise = otherwise.operands[2];
    if (then === otherwise) return then;
    if (then === this.yes && otherwise === this.no) return this.truth(condition);
    const operands = [condition, then, otherwise];
    const most = Math.max(then.most, otherwise.most);
    return this.find('select', operands, NONE) ?? this.remember(this.make(then.type, 'select', operands, NONE, most));
  }

  /** 1 if the value is not zero. The next three take and give only such values. */
  truth(value: Value): Value {
    return this.op('i32.ne', value, this.no);
  }

  not(condition: Value): Value {
    return this.op('i32.eqz', condition);
  }

  both(a: Value, b: Value): Value {
    return this.op('i32.and', a, b);
  }

  either(a: Value, b: Value): Value {
    return a === this.yes || b === this.yes ? this.yes : this.op('i32.or', a, b);
  }

  /** The low `bits` bits of an integer, extended. */
  wrap(value: Value, bits: number, signed: boolean): Value {
    const type = value.type as 'i32' | 'i64';
    const spare = (type === 'i32' ? 32 : 64) - bits;
    const number = (n: bigint): Value => (type === 'i32' ? this.i32(Number(n)) : this.i64(n));
    if (spare === 0 || (type === 'i32' && value.most < 2 ** (bits - 1))) return value;
    if (!signed) return this.op(`${type}.and`, value, number((1n << BigInt(bits)) - 1n));
    if (bits === 8 || bits === 16 || bits === 32) return this.op(`${type}.extend${bits}_s`, value);
    const count = number(BigInt(spare));
    const wrapped = value.kind === `${type}.shr_s` && value.operands[1] === count;
    return wrapped ? value : this.op(`${type}.shr_s`, this.op(`${type}.shl`, value, count), count);
  }

  private simplify(operation: Operation, a: Value, b: Value | undefined): Value | undefined {
    const inner = a.operands[0] as Value | undefined;
    if (b === undefined) {
      if (operation === 'i32.wrap_i64' && a.kind.startsWith('i64.extend_i32')) return inner;
      if (operation === 'i32.eqz' && a.kind === 'i32.eqz') return this.truth(inner!);
      if (operation === 'i32.eqz' && tested(a) !== a) return this.not(inner!);
      if (operation === a.kind && /extend\d/.test(operation)) return a;
      return undefined;
    }
    if (a === b) {
      if (operation === 'i32.and' || operation === 'i32.or') return a;
      if (operation === 'i32.eq') return this.yes;
      if (operation === 'i32.ne' || operation === 'i32.xor' || operation === 'i32.sub') return this.no;
    }
    if (b.constant === undefined) return undefined;
    if (b.constant === 0 || b.constant === 0n) {
      if (KEEPS_WITH_ZERO.has(operation)) return a;
      if (operation.endsWith('.and') || operation.endsWith('.mul')) return b;
      if (operation === 'i32.eq') return this.not(a);
      if (operation === 'i32.ne' && a.most <= 1) return a;
    }
    if (typeof b.constant !== 'number') return undefined;
    const number = b.constant >>> 0;
    switch (operation) {
      case 'i32.sub':
        return this.op('i32.add', a, this.i32(-number));
      case 'i32.add':
      case 'i32.and':
        if (a.kind === operation && a.operands[1].constant !== undefined) {
          return this.op(operation, inner!, this.op(operation, a.operands[1], b));
        }
        return operation === 'i32.and' && ((number + 1) & number) === 0 && a.most <= number ? a : undefined;
      case 'i32.mul':
        return number === 1 ? a : undefined;
      case 'i32.gt_u':
        return a.most <= number ? this.no : undefined;
      case 'i32.ge_u':
      case 'i32.eq':
        return a.most < number ? this.no : a.most === 1 && number === 1 ? a : undefined;
      case 'i32.ne':
        return a.most === 1 && number === 1 ? this.not(a) : undefined;
      case 'i32.lt_u':
        return a.most < number ? this.yes : undefined;
      default:
        return undefined;
    }
  }

  private integer(type: ValueType, constant: number | bigint, most: number): Value {
    let value = this.integers.get(constant);
    if (!value) this.integers.set(constant, (value = this.make(type, 'constant', NONE, NONE, most, constant)));
    return value;
  }

  private find(kind: Value['kind'], operands: readonly Value[], immediates: readonly number[]): Value | undefined {
    for (const user of this.users[operands[0].id] ?? NONE) {
      if (user.kind !== kind || user.operands[1] !== operands[1] || user.operands[2] !== operands[2]) continue;
      if (immediates.every((lane, i) => user.immediates[i] === lane)) return user;
    }
    return undefined;
  }

  private remember(value: Value): Value {
    (this.users[value.operands[0].id] ??= []).push(value);
    return value;
  }

  private make(
    type: ValueType,
    kind: Value['kind'],
    operands: readonly Value[],
    immediates: readonly number[],
    most: number,
    constant?: number | bigint,
  ): Value {
    let depth = 0;
    for (let i = 0; i < operands.length; i++) depth = Math.max(depth, this.depths[operands[i].id] + 1);
    this.depths.push(depth);
    if (depth > this.deepest) this.deepest = depth;
    this.users.push(undefined);
    return { id: this.count++, type, kind, operands, constant, immediates, most };
  }
}
