import { portSize } from '../../timing/ports.js';
import type { DecodedBundle } from '../../state/decoded-bundle.js';
import { mostCacheStalls } from '../../timing/cache.js';
import type { Value } from '../../contract/value.js';
import type { StepBuilder, SymbolicAccess, BlockDraft } from './step-builder.js';

/** What a step's stalls add to its block. */
export interface StepTiming {
  /** Pairs of a cause and its cycles, for the stalls that are known now. */
  readonly charges: number[];
  /** The most that the others can add. */
  mostCycles: number;
  accesses: number;
}

/** Times the freezes of a block's steps: `stall` statements, ports, caches and the instruction buffer. */
export class StepTimer {
  /** The line of the instruction cache that the block touched last. */
  private line = -1;

  constructor(private readonly draft: BlockDraft) {}

  /** `issued` is absent in an idle cycle, whose stalls go to the bundle at `address`. */
  time(builder: StepBuilder, address: number, issued: DecodedBundle | undefined, mostStalled: number): StepTiming {
    const { values, statements, compilation } = this.draft;
    const { machine } = compilation;
    const { dcache, timing } = compilation.settings;
    const result: StepTiming = { charges: [], mostCycles: 0, accesses: 0 };
    const stall = (cause: number, cycles: Value, most: number): void => {
      if (cycles.constant === undefined) {
        statements.push({ kind: 'stall', site: address, cause, cycles });
        result.mostCycles += most;
      } else if (cycles.constant !== 0) result.charges.push(cause, cycles.constant as number);
    };
    for (const { cause, cycles } of builder.stalls) stall(cause, cycles, Math.min(cycles.most, mostStalled));
    if (issued) result.mostCycles += this.timeFetch(issued);

    builder.accesses.forEach((access, position) => {
      const { memory, condition, units } = access;
      const { ports } = machine.spec.memories[memory];
      if (dcache && memory === machine.spec.dataMemory) {
        const counted = condition === values.yes;
        statements.push({
          kind: 'cache',
          condition,
          cache: dcache,
          site: address,
          address: access.address,
          units,
          counted,
        });
        result.accesses += Number(counted);
        result.mostCycles += mostCacheStalls(dcache, units);
      }
      if (!ports || !timing) return;
      const conflicts = builder.accesses
        .slice(0, position)
        .filter((earlier) => earlier.memory === memory)
        .reduce(
          (any, earlier) => values.either(any, values.both(earlier.condition, this.samePort(earlier, access))),
          values.no,
        );
      stall(ports.cause, values.both(condition, conflicts), 1);
    });
    return result;
  }

  private samePort(a: SymbolicAccess, b: SymbolicAccess): Value {
    const { values, compilation } = this.draft;
    const units = portSize(compilation.machine.spec.memories[a.memory]);
    if (units >= 2 ** 32) return values.yes;
    if ((units & (units - 1)) === 0)
      return values.op('i32.lt_u', values.op('i32.xor', a.address, b.address), values.i32(units));
    const port = ({ address }: SymbolicAccess): Value => values.op('i32.div_u', address, values.i32(units));
    return values.op('i32.eq', port(a), port(b));
  }

  private timeFetch({ address, size }: DecodedBundle): number {
    const { values, statements, compilation } = this.draft;
    const { icache } = compilation.settings;
    let most = compilation.buffer?.mostStalls(size) ?? 0;
    if (!icache) return most;
    for (let line = address >>> icache.shift; line <= (address + size - 1) >>> icache.shift; line++) {
      if (line === this.line) continue;
      this.line = line;
      const start = values.i32(line << icache.shift);
      statements.push({
        kind: 'cache',
        condition: values.yes,
        cache: icache,
        site: address,
        address: start,
        units: 1,
        counted: true,
      });
      most += icache.spec.missCycles;
    }
    return most;
  }
}
