import type { Sites } from './sites.js';

export type WatchKind = 'write' | 'read' | 'access';

export interface Watchpoint {
  readonly memory: number;
  readonly address: number;
  readonly size: number;
  readonly kind: WatchKind;
}

/** Why a run paused before an instruction. */
export type Break =
  | { readonly reason: 'step' }
  | { readonly reason: 'breakpoint'; readonly address: number }
  /** The instruction before made the access, at `address`. */
  | { readonly reason: 'watchpoint'; readonly address: number; readonly pc: number; readonly kind: WatchKind };

/** Where a run should pause. The faster engines leave those places to the stage-by-stage interpreter. */
export class Stops {
  /** Each with the condition under which it stops. */
  readonly breakpoints = new Map<number, () => boolean>();
  readonly watchpoints = new Set<Watchpoint>();
  /** Called when the bundle at an address is about to issue. */
  readonly hooks = new Map<number, () => void>();
  /** The run pauses before the next instruction, whichever it is. */
  pending: Break | undefined = undefined;
  /** The instruction at the program counter has had its pause. */
  passed = false;

  constructor(private readonly code: Sites) {}

  setBreakpoint(address: number, condition: (() => boolean) | undefined): void {
    if (condition) this.breakpoints.set(address, condition);
    else this.breakpoints.delete(address);
    this.code.setBarrier(address, this.breakpoints.has(address) || this.hooks.has(address));
  }

  /** The watchpoint that an access meets, if any. */
  watching(memory: number, address: number, size: number, stores: boolean): Watchpoint | undefined {
    for (const watchpoint of this.watchpoints) {
      const overlaps = address < watchpoint.address + watchpoint.size && watchpoint.address < address + size;
      if (watchpoint.memory === memory && overlaps && watchpoint.kind !== (stores ? 'read' : 'write'))
        return watchpoint;
    }
    return undefined;
  }

  /** Whether the interpreter should pause before the bundle at `address`. */
  pausesAt(address: number): boolean {
    return this.pending !== undefined || this.breakpoints.has(address);
  }

  /** After such a pause: why the run stops, unless it is only a breakpoint whose condition is false. */
  take(address: number): Break | undefined {
    const { pending } = this;
    this.pending = undefined;
    if (pending?.reason === 'watchpoint') return pending;
    return this.breakpoints.get(address)?.() ? { reason: 'breakpoint', address } : pending;
  }
}
