import type { ProgramImage, ProgramSymbol } from '../contract/image.js';

/** What code outside every function is reported as. */
const NO_FUNCTION = '(other)';

/** Names the function that an address of code lies in. */
export class FunctionMap {
  readonly symbols: readonly ProgramSymbol[];

  constructor(image: ProgramImage, codeMemory: number) {
    const inCode = image.symbols.filter(({ memory }) => memory === codeMemory);
    // Of several names for one address, the last in this order is used: global, and with the fewest underscores.
    const rank = ({ global, name }: ProgramSymbol): number => Number(global) * 100 - /^_*/.exec(name)![0].length;
    this.symbols = inCode
      .filter(({ kind }) => kind === 'function')
      .sort((a, b) => a.address - b.address || rank(a) - rank(b) || (a.name < b.name ? 1 : -1));
  }

  nameAt(address: number): string {
    return functionNameAt(this.symbols, address);
  }

  around(address: number): ProgramSymbol | undefined {
    return functionAround(this.symbols, address);
  }
}

/** `symbols` are those of a `FunctionMap`. */
export function functionNameAt(symbols: readonly ProgramSymbol[], address: number): string {
  return functionAround(symbols, address)?.name ?? NO_FUNCTION;
}

function functionAround(symbols: readonly ProgramSymbol[], address: number): ProgramSymbol | undefined {
  let [low, high] = [0, symbols.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (symbols[middle].address <= address) low = middle + 1;
    else high = middle;
  }
  const symbol = symbols[low - 1] as ProgramSymbol | undefined;
  return symbol && (symbol.size === 0 || address < symbol.address + symbol.size) ? symbol : undefined;
}
