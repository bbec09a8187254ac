import type { Activation, Cpu } from '../../contract/cpu.js';
import type { TemporarySpec } from '../../contract/spec.js';
import type { MemberStep } from '../../state/joined-instruction.js';
import type { RegisterFile, RegisterValue } from '../../state/registers.js';
import type { Flight, PendingStore } from './flight.js';

/** Runs one phase of the members of a bundle on an interlocked machine, so that none sees what another does in it. */
export class BundleRunner {
  /** The bundle of the member whose fragment is running. */
  private running: Flight | undefined = undefined;

  constructor(
    private readonly cpu: Cpu,
    private readonly file: RegisterFile,
  ) {}

  run(steps: readonly MemberStep[], flight: Flight, isFirstStep: boolean): void {
    if (isFirstStep) flight.numbers.fill(0, 0, flight.site.instructions.length);
    const [outer, firstWrite, storesBefore] = [this.running, flight.writeCount, flight.stores.length];
    const stores: PendingStore[] = [];
    try {
      for (const step of steps) {
        if (flight.numbers[step.member] !== 0) continue;
        const ownWrites = flight.writeCount;
        this.running = flight;
        flight.member = step.member;
        try {
          this.runMember(step, flight);
        } finally {
          flight.hideWrites(this.file, ownWrites);
          stores.push(...flight.stores.splice(storesBefore));
        }
      }
    } finally {
      this.running = outer;
      flight.revealWrites(this.file, firstWrite);
      flight.stores.push(...stores);
    }
  }

  /** Tells whether the running fragment is a member's, in which case only that member is cancelled. */
  cancelMember(flight: Flight): boolean {
    if (this.running !== flight) return false;
    flight.numbers[flight.member] = 1;
    return true;
  }

  private runMember({ run, firstOperand, operands, firstTemporary, temporaries }: MemberStep, flight: Flight): void {
    const own: Activation = {
      pc: flight.pc,
      nextPc: flight.nextPc,
      operands: flight.operands.slice(firstOperand, firstOperand + operands),
      numbers: flight.numbers.subarray(firstTemporary),
      bigints: flight.bigints.slice(firstTemporary),
      vectors: flight.vectors.slice(firstTemporary),
    };
    run(this.cpu, own);
    temporaries.forEach(({ holder }: TemporarySpec, i) => {
      (flight[holder] as RegisterValue[])[firstTemporary + i] = own[holder][i];
    });
  }
}
