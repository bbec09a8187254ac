import { Ports, type PortArithmetic } from '../../timing/ports.js';
import type { DataWaitStates } from '../../timing/wait-states.js';
import type { DecodedBundle } from '../../state/decoded-bundle.js';
import type { InterlockedBundle } from '../../timing/interlocks.js';
import { mostCacheStalls } from '../../timing/cache.js';
import type { Value } from '../../contract/value.js';
import type { BlockDraft } from './block-draft.js';
import type { StepBuilder, SymbolicAccess } from './step-builder.js';

/** What a step's stalls add to its block. */
export interface StepTiming {
  /** Pairs of a cause and its cycles, for the stalls that are known now. */
  readonly charges: number[];
  /** The most that the others can add. */
  mostCycles: number;
  accesses: number;
}

/** Times the freezes of a block's steps: `stall` statements, ports, wait states, caches and the instruction buffer. */
export class StepTimer {
  /** The line of the instruction cache that the block touched last. */
  private line = -1;

  constructor(private readonly draft: BlockDraft) {}

  /** `issued` is absent in an idle cycle, whose stalls go to the bundle at `address`. */
  time(builder: StepBuilder, address: number, issued: InterlockedBundle | undefined, mostStalled: number): StepTiming {
    const { values, statements, compilation } = this.draft;
    const { machine } = compilation;
    const { dcache } = compilation.settings;
    const result: StepTiming = { charges: [], mostCycles: 0, accesses: 0 };
    const stall = (cause: number, cycles: Value, most: number): void => {
      if (cycles.constant === undefined) {
        statements.push({ kind: 'stall', site: address, cause, cycles });
        result.mostCycles += most;
      } else if (cycles.constant !== 0) result.charges.push(cause, cycles.constant as number);
    };
    for (const { cause, cycles } of builder.stalls) stall(cause, cycles, Math.min(cycles.most, mostStalled));
    if (issued) {
      if (compilation.settings.timing)
        for (const { cause, cycles } of issued.interlocks.holds.freezing) result.charges.push(cause, cycles);
      result.mostCycles += this.timeFetch(issued);
      for (const unit of compilation.fetchWaitStates) stall(unit.cause, values.i32(unit.fetch(issued.address)), 0);
    }

    builder.accesses.forEach((access, position) => {
      const { memory, condition, units } = access;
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
      for (const unit of compilation.memoryUnits[memory]) {
        const cycles =
          unit instanceof Ports
            ? unit.conflicts(this.portArithmetic, builder.accesses, position)
            : this.waitOf(unit, access);
        stall(
          unit.cause,
          cycles.most === 1 ? values.both(condition, cycles) : values.select(condition, cycles, values.no),
          cycles.most,
        );
      }
    });
    return result;
  }

  private waitOf(unit: DataWaitStates, { address, stores }: SymbolicAccess): Value {
    const { values } = this.draft;
    const { first, last } = unit.range;
    const inside = values.op('i32.le_u', values.op('i32.sub', address, values.i32(first)), values.i32(last - first));
    return values.select(inside, values.i32(unit.cyclesFor(stores)), values.no);
  }

  private get portArithmetic(): PortArithmetic<SymbolicAccess, Value> {
    const { values } = this.draft;
    return {
      no: values.no,
      either: (a, b) => values.either(a, b),
      meet: (earlier, access, units) => values.both(earlier.condition, this.samePort(earlier, access, units)),
    };
  }

  private samePort(a: SymbolicAccess, b: SymbolicAccess, units: number): Value {
    const { values } = this.draft;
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
