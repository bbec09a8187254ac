// The `ieee…` functions as integer IR without branches. They give the same bits and flags as `base/numeric/ieee.ts`.
// A function and its twin for the flags share their values, and a constant rounding mode folds away.
import * as ieee from '../../base/numeric/ieee-format.js';
import type { Value } from '../../contract/value.js';
import type { Values } from '../ir/values.js';
import { FloatParts, TOP_BIT, type Outcome, type Parts } from './float-parts.js';

/** The exponent of the highest bit of a binary64 significand. Products and quotients scale every format to it. */
const DOUBLE_TOP = 52;

/** Builds a call of the `ieee…` function of that name. Gives nothing if only the interpreter can compute it. */
export function buildExactFloat(values: Values, name: string, args: readonly Value[]): Value | undefined {
  const [{ constant: width }, a, b, c] = args;
  if (width === undefined) return undefined;
  const outcome = new ExactFloats(values, args.at(-1)!).apply(
    name.replace(/Flags$/, ''),
    ieee.formatOf(Number(width)),
    a,
    b,
    c,
  );
  return name.endsWith('Flags') ? outcome?.flags : outcome?.value;
}

class ExactFloats extends FloatParts {
  apply(name: string, format: ieee.FloatFormat, a: Value, b: Value, c: Value): Outcome | undefined {
    const parts = (bits: Value): Parts => this.unpack(format, bits);
    const scaled = (bits: Value): Parts => this.normalised(parts(bits), DOUBLE_TOP);
    switch (name) {
      case 'ieeeAdd':
        return this.add(format, a, b);
      case 'ieeeSubtract':
        return this.add(format, a, this.long('xor', b, format.signBit));
      case 'ieeeMultiply':
        return this.pack(format, this.product(scaled(a), scaled(b)));
      case 'ieeeDivide':
        return this.divide(format, scaled(a), scaled(b));
      case 'ieeeSquareRoot':
        return this.pack(format, this.root(scaled(a)));
      case 'ieeeMultiplyAdd':
        // The exact product of two binary64 numbers does not fit in a word.
        if (format === ieee.BINARY64) return undefined;
        return this.pack(format, this.sumOfAny(this.product(scaled(a), scaled(b)), parts(c)));
      case 'ieeeConvert':
        return b.constant === undefined ? undefined : this.pack(ieee.formatOf(Number(b.constant)), parts(a));
      case 'ieeeFromInteger':
        return this.pack(format, this.fromInteger(a, b));
      case 'ieeeToInteger': {
        const bits = Number(b.constant);
        return bits >= 1 && bits <= 64 ? this.toInteger(parts(a), bits, c) : undefined;
      }
      default:
        return undefined;
    }
  }

  /** Bit patterns sort as their magnitudes do, so neither operand needs normalising. */
  private add(format: ieee.FloatFormat, a: Value, b: Value): Outcome {
    const { values } = this;
    const swaps = this.long('lt_u', this.long('and', a, format.signBit - 1n), this.long('and', b, format.signBit - 1n));
    const spare = TOP_BIT - 1 - format.fractionBits;
    const [large, small] = [values.select(swaps, b, a), values.select(swaps, a, b)].map((bits) => {
      const x = this.unpack(format, bits);
      return {
        ...x,
        significand: this.long('shl', x.significand, spare),
        exponent: this.long('sub', x.exponent, spare),
      };
    });
    return this.pack(format, this.sum(large, small));
  }

  private sumOfAny(first: Parts, second: Parts): Parts {
    const { values } = this;
    const [x, y] = [first, second].map((each) => this.normalised(each, TOP_BIT - 1));
    const isLess = values.select(
      this.long('eq', x.exponent, y.exponent),
      this.long('lt_u', x.significand, y.significand),
      this.long('lt_s', x.exponent, y.exponent),
    );
    const ofFinite = values.both(values.not(this.isZero(y)), values.either(this.isZero(x), isLess));
    const swaps = values.either(y.infinite, values.both(values.not(x.infinite), ofFinite));
    const pick = (a: Parts, b: Parts): Parts => ({
      ...a,
      negative: values.select(swaps, b.negative, a.negative),
      significand: values.select(swaps, b.significand, a.significand),
      exponent: values.select(swaps, b.exponent, a.exponent),
      infinite: values.select(swaps, b.infinite, a.infinite),
    });
    return this.sum(pick(x, y), pick(y, x));
  }

  /** Both significands leave room for a carry, and have low bits to spare. */
  private sum(large: Parts, small: Parts): Parts {
    const { values } = this;
    const subtracts = values.op('i32.xor', large.negative, small.negative);
    const aligned = this.shiftedRight(
      small.significand,
      this.atMost(this.long('sub', large.exponent, small.exponent), 63),
    );
    const significand = this.long('add', large.significand, this.negatedIf(subtracts, aligned));
    const cancels = values.both(values.both(subtracts, values.not(large.infinite)), values.op('i64.eqz', significand));
    return {
      negative: values.select(cancels, this.rounds(ieee.DOWNWARD), large.negative),
      significand,
      exponent: large.exponent,
      infinite: large.infinite,
      ...this.nanFrom(large, small, values.both(subtracts, values.both(large.infinite, small.infinite))),
    };
  }

  /** The host's product has the high bits, and a wrapping one tells exactly how far off that is. */
  private product(x: Parts, y: Parts): Parts {
    const { values } = this;
    const dropped = 2 * (DOUBLE_TOP + 1) - TOP_BIT;
    const near = this.whole(values.op('f64.mul', this.real(x.significand), this.real(y.significand)), -dropped);
    const error = this.long('sub', this.long('mul', x.significand, y.significand), this.long('shl', near, dropped));
    const lost = this.long('ne', this.long('shl', error, 64 - dropped), 0);
    const infinite = values.either(x.infinite, y.infinite);
    return {
      negative: values.op('i32.xor', x.negative, y.negative),
      significand: this.long('or', this.long('add', near, this.long('shr_s', error, dropped)), this.widened(lost)),
      exponent: this.long('add', this.long('add', x.exponent, y.exponent), dropped),
      infinite,
      ...this.nanFrom(x, y, values.both(infinite, values.either(this.isZero(x), this.isZero(y)))),
    };
  }

  private divide(format: ieee.FloatFormat, x: Parts, y: Parts): Outcome {
    const { values } = this;
    const scale = DOUBLE_TOP + 1;
    const near = this.whole(values.op('f64.div', this.real(x.significand), this.real(y.significand)), scale);
    const error = this.long('sub', this.long('shl', x.significand, scale), this.long('mul', near, y.significand));
    const { significand, exponent } = this.nudged(
      near,
      error,
      this.long('sub', this.long('sub', x.exponent, y.exponent), scale),
    );
    const nan = this.nanFrom(
      x,
      y,
      values.either(values.both(x.infinite, y.infinite), values.both(this.isZero(x), this.isZero(y))),
    );
    const { value, flags } = this.pack(format, {
      negative: values.op('i32.xor', x.negative, y.negative),
      significand: values.select(y.infinite, values.i64(0n), significand),
      exponent,
      infinite: values.either(x.infinite, this.isZero(y)),
      ...nan,
    });
    const byZero = values.both(this.isZero(y), values.not(values.either(x.infinite, nan.nan)));
    return { value, flags: values.select(byZero, values.i32(ieee.DIVIDE_BY_ZERO), flags) };
  }

  private root(x: Parts): Parts {
    const { values } = this;
    const scale = DOUBLE_TOP / 2;
    const square = this.long('shl', x.significand, this.long('and', x.exponent, 1));
    const near = this.whole(values.op('f64.sqrt', this.real(square)), scale);
    const error = this.long('sub', this.long('shl', square, 2 * scale), this.long('mul', near, near));
    return {
      ...x,
      ...this.nudged(near, error, this.long('sub', this.long('shr_s', x.exponent, 1), scale)),
      ...this.nanFrom(x, x, values.both(x.negative, values.not(this.isZero(x)))),
    };
  }

  /** No quotient or root lies half-way between two binary64 numbers, so rounding needs only the sign of the error. */
  private nudged(near: Value, error: Value, exponent: Value): Pick<Parts, 'significand' | 'exponent'> {
    const spare = 4;
    const sign = this.long('or', this.long('shr_s', error, 63), this.widened(this.long('ne', error, 0)));
    return {
      significand: this.long('add', this.long('shl', near, spare), sign),
      exponent: this.long('sub', exponent, spare),
    };
  }

  private fromInteger(integer: Value, signed: Value): Parts {
    const { values } = this;
    const negative = values.both(values.truth(signed), this.long('lt_s', integer, 0));
    const magnitude = this.negatedIf(negative, integer);
    const isLong = this.long('ge_u', magnitude, 2n << BigInt(TOP_BIT));
    const exponent = values.select(isLong, values.i64(BigInt(63 - TOP_BIT)), values.i64(0n));
    const { no } = values;
    return {
      negative,
      significand: this.shiftedRight(magnitude, exponent),
      exponent,
      infinite: no,
      nan: no,
      invalid: no,
    };
  }

  private toInteger(parts: Parts, bits: number, signed: Value): Outcome {
    const { values } = this;
    const x = this.normalised(parts, TOP_BIT);
    const isWhole = this.long('ge_s', x.exponent, 0);
    const dropped = values.select(isWhole, values.i64(0n), this.atMost(this.negatedIf(values.yes, x.exponent), 63));
    const { count, inexact } = this.round(x, dropped);
    const magnitude = values.select(isWhole, this.long('shl', x.significand, x.exponent), count);
    const half = 1n << BigInt(bits - 1);
    const bound = (ifSigned: bigint, ifUnsigned: bigint): Value =>
      values.select(signed, values.i64(ifSigned), values.i64(ifUnsigned));
    const negative = values.both(x.negative, values.not(x.nan));
    const most = values.select(negative, bound(half, 0n), bound(half - 1n, 2n * half - 1n));
    const isTooLarge = values.either(this.long('gt_s', x.exponent, 63 - TOP_BIT), this.long('gt_u', magnitude, most));
    const isInvalid = values.either(
      values.either(x.nan, x.infinite),
      values.both(isTooLarge, values.not(this.isZero(x))),
    );
    return {
      value: this.negatedIf(negative, values.select(isInvalid, most, magnitude)),
      flags: values.select(isInvalid, values.i32(ieee.INVALID), this.flag(inexact, ieee.INEXACT)),
    };
  }

  /** A NaN among the operands decides. Without one, the result is a NaN where there is `noAnswer`. */
  private nanFrom(x: Parts, y: Parts, noAnswer: Value): Pick<Parts, 'nan' | 'invalid'> {
    const { values } = this;
    const given = values.either(x.nan, y.nan);
    return {
      nan: values.either(given, noAnswer),
      invalid: values.select(given, values.either(x.invalid, y.invalid), noAnswer),
    };
  }

  private real(integer: Value): Value {
    return this.values.op('f64.convert_i64_s', integer);
  }

  /** `real` × 2^`scale` as an integer. */
  private whole(real: Value, scale: number): Value {
    const { values } = this;
    return values.op('i64.trunc_sat_f64_s', values.op('f64.mul', real, this.powerOfTwo(scale)));
  }

  /** Made from its bits, since float constants are not shared, and so neither would be what depends on them. */
  private powerOfTwo(exponent: number): Value {
    return this.values.op('f64.reinterpret_i64', this.values.i64(BigInt(1023 + exponent) << BigInt(DOUBLE_TOP)));
  }
}
