import { compile, type CompilerHooks } from '../../compiler/compile.js';
import { RequestChannel } from '../../compiler/protocol/request-message.js';
import type { Request } from '../../compiler/protocol/request.js';
import type { CompiledModule } from '../../compiler/protocol/result.js';
import type { Machine } from '../../contract/machine.js';
import { compileInHost } from './region-table.js';

/** Asks after work that goes on elsewhere, without waiting for it. */
export type Poll<Result> = () => Result | 'waiting' | 'failed';

export interface Workload {
  /** About how many first-tier steps take as long to translate as the job. */
  readonly steps: number;
  /** How many bundles the run has decoded. Sending a request takes time for each. */
  readonly sites: number;
  /** How many blocks the run has translated so far. */
  readonly blocks: number;
  /** The guest keeps falling out of compiled code for want of it, and would get little done meanwhile. */
  readonly isUrgent: boolean;
}

/** Somewhere that translates for one machine while the guest runs. */
export interface Background {
  /** Whether it can take a job now, and that is worth sending. */
  accepts(workload: Workload): boolean;
  /** It copies what it needs of the request before it returns. */
  translate(request: Request): Poll<CompiledModule>;
  /** Has the host optimise a relocated module, unless only the guest's thread may do that. */
  optimise(bytes: Uint8Array<ArrayBuffer>): Poll<WebAssembly.Module> | undefined;
}

let hostBackground: ((machine: Machine) => Background | undefined) | undefined;

/** A host that has threads says how to get one. Without that, the guest waits for each translation. */
export function setHostBackground(chosen: typeof hostBackground): void {
  hostBackground = chosen;
}

/** `lateBy` is the emulator's option. */
export function chooseBackground(machine: Machine, hooks: CompilerHooks, lateBy?: number): Background | undefined {
  if (lateBy !== undefined) return new DelayedBackground(machine, hooks, lateBy);
  // Hooks cannot be sent to a thread.
  return hooks.verify || hooks.passes || hooks.onRegion ? undefined : hostBackground?.(machine);
}

/** Stands in for a thread where runs must repeat exactly. It answers once it has been asked `polls` times. */
class DelayedBackground implements Background {
  private readonly sender = new RequestChannel();
  private readonly receiver = new RequestChannel();

  constructor(
    private readonly machine: Machine,
    private readonly hooks: CompilerHooks,
    private readonly polls: number,
  ) {}

  accepts(): boolean {
    return true;
  }

  translate(request: Request): Poll<CompiledModule> {
    const copy = this.receiver.unpack(structuredClone(this.sender.pack(request)));
    return this.later(() => structuredClone(compile(this.machine, copy, this.hooks)));
  }

  optimise(bytes: Uint8Array<ArrayBuffer>): Poll<WebAssembly.Module> {
    return this.later(() => compileInHost(bytes, true));
  }

  private later<Result>(work: () => Result): Poll<Result> {
    let left = this.polls;
    return () => {
      if (left-- > 0) return 'waiting';
      try {
        return work();
      } catch {
        // As with a thread, the driver does the job itself, and meets the error there.
        return 'failed';
      }
    };
  }
}
