import type { Redirect } from '../../timing/redirects.js';
import type { Site } from '../core/site.js';
import type { Core } from '../core/core.js';
import { mostTemporaries } from '../core/flight.js';
import { InterlockedFlight } from './interlocked-flight.js';

/** The instructions in an interlocked pipeline, oldest first. Each goes by its position among them. */
export class FlightQueue {
  count = 0;
  /** How many have left the issue stage. */
  issued = 0;
  private first = 0;
  private readonly mask: number;
  private readonly ring: readonly InterlockedFlight[];
  /** The writes of the instructions from this position on are out of the register file. */
  private hiddenFrom = Infinity;

  constructor(private readonly core: Core) {
    const temporaries = mostTemporaries(core.machine);
    const { stages, issueWidth = 1 } = core.machine.spec.pipeline;
    // An instruction that holds the issue stage may have the rest of its group ahead of it, and a new one behind.
    this.mask = (1 << (32 - Math.clz32((stages.length + 1) * issueWidth))) - 1;
    this.ring = Array.from({ length: this.mask + 1 }, (_, place) => new InterlockedFlight(temporaries, place));
    for (const flight of this.ring) {
      flight.younger = this.at(flight.place + 1);
      flight.younger.older = flight;
    }
  }

  at(position: number): InterlockedFlight {
    return this.ring[(this.first + position) & this.mask];
  }

  positionOf({ place }: InterlockedFlight): number {
    return (place - this.first) & this.mask;
  }

  slice(start = 0, end = this.count): InterlockedFlight[] {
    return Array.from({ length: end - start }, (_, i) => this.at(start + i));
  }

  olderThan(flight: InterlockedFlight): InterlockedFlight[] {
    return this.slice(0, this.positionOf(flight));
  }

  youngerThan(flight: InterlockedFlight): InterlockedFlight[] {
    return this.slice(this.positionOf(flight) + 1);
  }

  /** `mayIssueAt` is the first tick in which it can be in the issue stage. */
  add(site: Site, mayIssueAt: number, ledBy?: Redirect): InterlockedFlight {
    const flight = this.at(this.count++);
    flight.fetch(site, mayIssueAt, ledBy);
    if (this.core.probe !== undefined) this.core.probe.launched(flight);
    return flight;
  }

  removeOldest(): void {
    this.first = (this.first + 1) & this.mask;
    this.count--;
    this.issued--;
  }

  /** Squashes all but the oldest `kept` instructions, and undoes what they did. */
  keep(kept: number): void {
    const { registers, probe } = this.core;
    const { scoreboard } = this.core.timing.clock;
    while (this.count > kept) {
      const victim = this.at(--this.count);
      if (probe !== undefined) probe.note(victim, 'squashed');
      if (this.count >= this.issued) continue;
      this.issued--;
      victim.hideWrites(registers);
      scoreboard.undo(victim.site.interlocks, victim.readyBefore);
      this.core.timing.predictor?.undo(victim.predictorUndo);
    }
  }

  isInFlight(flight: InterlockedFlight): boolean {
    return this.positionOf(flight) < this.count;
  }

  /** The register file holds the future state. This makes it the state before the instruction at `position`. */
  hide(position: number): void {
    for (let i = this.count - 1; i >= position; i--) this.at(i).hideWrites(this.core.registers);
    this.hiddenFrom = position;
  }

  /** The file is already as `hide` would leave it. */
  markHidden(position: number): void {
    this.hiddenFrom = position;
  }

  reveal(): void {
    for (let i = this.hiddenFrom; i < this.count; i++) this.at(i).revealWrites(this.core.registers);
    this.hiddenFrom = Infinity;
  }
}
