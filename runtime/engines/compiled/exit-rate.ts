import type { Core } from '../core/core.js';

/** Leaving compiled code and coming back takes about as long as this many cycles do stage by stage. */
const EXIT_COST = 24;
/** How far exits may get ahead of the cycles that pay for them, and how much those can save up. */
const MOST_DEBT = 128 * EXIT_COST;
const SHORTEST_PAUSE = 2 ** 12;
const LONGEST_PAUSE = 2 ** 18;

/** Where side exits come so fast that compiled code is a loss, leaves the run to the reference interpreter for a while. */
export class ExitRate {
  private debt = 0;
  private lastExitAt = 0;
  private pause = SHORTEST_PAUSE;

  constructor(private readonly core: Core) {}

  /** For an exit that no new translation will avoid. */
  noteExit(): void {
    const { core } = this;
    this.debt = Math.max(this.debt + EXIT_COST - Math.max(core.cycles - this.lastExitAt, 0), -MOST_DEBT);
    this.lastExitAt = core.cycles;
    if (this.debt === -MOST_DEBT) this.pause = SHORTEST_PAUSE;
    if (this.debt < MOST_DEBT) return;
    this.lastExitAt = core.handsOverFrom = core.cycles + this.pause;
    this.pause = Math.min(2 * this.pause, LONGEST_PAUSE);
    this.debt = 0;
  }
}
