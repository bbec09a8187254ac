import * as ieee from '../../base/numeric/ieee-format.js';
import type { Value } from '../../contract/value.js';
import type { Values } from '../ir/values.js';

/** No significand has a higher bit than this, so that rounding can add to it and drop all of it. */
export const TOP_BIT = 61;

/** ± significand × 2^exponent, both i64, unless it is infinite or a NaN. The other fields are 0 or 1. */
export interface Parts {
  readonly negative: Value;
  readonly significand: Value;
  readonly exponent: Value;
  /** A NaN may have this too. */
  readonly infinite: Value;
  readonly nan: Value;
  /** It is a NaN that raises the invalid flag. */
  readonly invalid: Value;
}

export interface Outcome {
  readonly value: Value;
  readonly flags: Value;
}

/** Builds IR that takes floating-point bit patterns apart, and rounds numbers into them. */
export class FloatParts {
  constructor(
    protected readonly values: Values,
    private readonly rounding: Value,
  ) {}

  protected unpack(
    { signBit, infinity, quietBit, fractionBits, lowestExponent }: ieee.FloatFormat,
    bits: Value,
  ): Parts {
    const { values } = this;
    const magnitude = this.long('and', bits, signBit - 1n);
    const field = this.long('shr_u', magnitude, fractionBits);
    const scale = this.long('sub', field, this.widened(this.long('ne', field, 0)));
    return {
      negative: this.long('ne', this.long('and', bits, signBit), 0),
      significand: this.long('sub', magnitude, this.long('shl', scale, fractionBits)),
      exponent: this.long('add', scale, lowestExponent),
      infinite: this.long('ge_u', magnitude, infinity),
      nan: this.long('gt_u', magnitude, infinity),
      invalid: values.op('i64.lt_u', this.long('sub', magnitude, infinity + 1n), values.i64(quietBit - 1n)),
    };
  }

  /** The same number, with the highest bit of its significand at `top`. */
  protected normalised(x: Parts, top: number): Parts {
    const shift = this.long('sub', this.values.op('i64.clz', x.significand), 63 - top);
    return { ...x, significand: this.long('shl', x.significand, shift), exponent: this.long('sub', x.exponent, shift) };
  }

  protected pack(format: ieee.FloatFormat, parts: Parts): Outcome {
    const { values } = this;
    const { fractionBits, infinity } = format;
    const x = this.normalised(parts, TOP_BIT);
    const spare = TOP_BIT - fractionBits;
    const scale = this.long('add', x.exponent, spare - format.lowestExponent);
    const isTiny = this.long('lt_s', scale, 0);
    const usual = values.i64(BigInt(spare));
    const { count, inexact } = this.round(
      x,
      values.select(isTiny, this.atMost(this.long('sub', usual, scale), 63), usual),
    );
    // The leading bit of `count` adds one to the exponent field, and a carry out of it another.
    const magnitude = values.select(isTiny, count, this.long('add', this.long('shl', scale, fractionBits), count));
    const overflows = this.long('ge_u', magnitude, infinity);
    const toInfinity = values.either(this.roundsToNearest(), this.roundsOutward(x.negative));
    const largest = values.select(toInfinity, values.i64(infinity), values.i64(infinity - 1n));

    const carry = this.long('shr_u', this.round(x, usual).count, fractionBits + 1);
    const underflows = values.both(inexact, this.long('lt_s', this.long('add', scale, carry), 0));
    const raised = [
      this.flag(inexact, ieee.INEXACT),
      this.flag(underflows, ieee.UNDERFLOW),
      this.flag(isTiny, ieee.TINY),
    ];
    const flags = values.select(
      overflows,
      values.i32(ieee.OVERFLOW | ieee.INEXACT),
      raised.reduce((a, b) => values.op('i32.or', a, b)),
    );

    const isZero = values.op('i64.eqz', parts.significand);
    const finite = values.select(isZero, values.i64(0n), values.select(overflows, largest, magnitude));
    const sign = values.select(x.negative, values.i64(format.signBit), values.i64(0n));
    const number = this.long('or', sign, values.select(x.infinite, values.i64(infinity), finite));
    const isExact = values.either(isZero, values.either(x.infinite, x.nan));
    return {
      value: values.select(x.nan, values.i64(infinity | format.quietBit), number),
      flags: values.select(isExact, this.flag(x.invalid, ieee.INVALID), flags),
    };
  }

  /** Rounds off the `dropped` low bits of a significand, at most 63. */
  protected round({ significand, negative }: Parts, dropped: Value): { count: Value; inexact: Value } {
    const { values } = this;
    const mask = this.lowBits(dropped);
    const isOdd = this.long('and', this.long('shr_u', significand, dropped), 1);
    const tie = values.select(this.rounds(ieee.NEAREST_AWAY), values.i64(1n), isOdd);
    const increment = values.select(
      this.roundsToNearest(),
      this.long('add', this.long('shr_u', mask, 1), tie),
      values.select(this.roundsOutward(negative), mask, values.i64(0n)),
    );
    return {
      count: this.long('shr_u', this.long('add', significand, increment), dropped),
      inexact: this.long('ne', this.long('and', significand, mask), 0),
    };
  }

  /** Its lowest bit is set if any that was shifted out was. */
  protected shiftedRight(significand: Value, count: Value): Value {
    const lost = this.long('ne', this.long('and', significand, this.lowBits(count)), 0);
    return this.long('or', this.long('shr_u', significand, count), this.widened(lost));
  }

  protected rounds(mode: number): Value {
    return this.values.op('i32.eq', this.rounding, this.values.i32(mode));
  }

  protected isZero({ significand, infinite }: Parts): Value {
    return this.values.both(this.values.op('i64.eqz', significand), this.values.not(infinite));
  }

  /** An i64 operation. */
  protected long(name: string, a: Value, b: Value | bigint | number): Value {
    return this.values.op(`i64.${name}`, a, typeof b === 'object' ? b : this.values.i64(BigInt(b)));
  }

  protected widened(condition: Value): Value {
    return this.values.op('i64.extend_i32_u', condition);
  }

  protected negatedIf(condition: Value, value: Value): Value {
    return this.values.select(condition, this.long('sub', this.values.i64(0n), value), value);
  }

  protected atMost(value: Value, most: number): Value {
    return this.values.select(this.long('lt_u', value, most), value, this.values.i64(BigInt(most)));
  }

  protected flag(condition: Value, bit: number): Value {
    return this.values.op('i32.mul', condition, this.values.i32(bit));
  }

  private lowBits(count: Value): Value {
    return this.long('sub', this.long('shl', this.values.i64(1n), count), 1);
  }

  private roundsToNearest(): Value {
    return this.values.either(this.rounds(ieee.NEAREST_EVEN), this.rounds(ieee.NEAREST_AWAY));
  }

  private roundsOutward(negative: Value): Value {
    return this.values.select(negative, this.rounds(ieee.DOWNWARD), this.rounds(ieee.UPWARD));
  }
}
