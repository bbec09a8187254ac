/** A seeded source of random choices: a counter put through a mixing function. */
export class Random {
  private counter: number;

  /** Each `stream` of a seed is a sequence of its own. */
  constructor(seed: number, stream = 0) {
    this.counter = mix(mix(mix(seed >>> 0) ^ Math.floor(seed / 2 ** 32)) + mix(~stream));
  }

  word(): number {
    this.counter = (this.counter + 0x9e3779b9) | 0;
    return mix(this.counter);
  }

  below(count: number): number {
    return Math.floor((this.word() / 2 ** 32) * count);
  }

  /** Both bounds are included. */
  between(least: number, most: number): number {
    return least + this.below(most - least + 1);
  }

  chance(probability: number): boolean {
    return this.word() < probability * 2 ** 32;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  /** Bits that tend to be awkward as an integer, as a float, or as lanes of either. */
  pattern(bits: number): bigint {
    if (bits > 64 || (bits >= 16 && this.chance(0.2))) {
      const low = bits >> 1;
      return (this.pattern(bits - low) << BigInt(low)) | this.pattern(low);
    }
    const roll = this.below(10);
    let value: bigint;
    if (roll < 3) value = BigInt(this.between(-4, 8));
    else if (roll < 4) value = BigInt(this.below(256));
    else if (roll < 6) value = (1n << BigInt(this.chance(0.5) ? bits - 1 : this.below(bits))) - BigInt(this.below(2));
    else if (roll < 7 && bits >= 16) value = BigInt(this.pick(FLOAT_TOPS) | (this.below(2) << 15)) << BigInt(bits - 16);
    else value = (BigInt(this.word()) << 32n) | BigInt(this.word());
    return BigInt.asUintN(bits, value);
  }
}

/** The top 16 bits of one, infinity and a NaN in IEEE formats of 16, 32 and 64 bits, and of 2^31 and the least normals. */
const FLOAT_TOPS = [
  0x3c00, 0x7c00, 0x7e00, 0x3f80, 0x7f80, 0x7fc0, 0x3ff0, 0x7ff0, 0x7ff8, 0x4f00, 0x41e0, 0x0400, 0x0080, 0x0010,
];

function mix(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  value = Math.imul(value ^ (value >>> 15), 0x735a2d97);
  return (value ^ (value >>> 15)) >>> 0;
}
