/** Why the compiled emulator interpreted some cycles. docs/commands.md explains each. */
export type InterpretReason =
  | 'not hot yet'
  | 'retranslation'
  | 'host call'
  | 'halt'
  | 'device'
  | 'fault'
  | 'counter'
  | 'patched code'
  | 'breakpoint'
  | 'unusual address'
  | 'unusual step'
  | 'too large'
  | 'limit';

export interface Detour {
  readonly reason: InterpretReason;
  readonly address: number;
}

/** What an interpreter has met that compiled code would have had to leave to it. No report outside `engine` depends on it. */
export class Detours {
  /** Since it was last cleared. */
  first: Detour | undefined = undefined;

  /** The unusual address that was noted has proved to hold code. */
  notePatch(): void {
    if (this.first?.reason === 'unusual address') this.note('patched code', this.first.address);
  }

  /** An unusual address may turn out to be a device, a fault or code, and a counter may be read on the way to a trap. */
  note(reason: InterpretReason, address: number): void {
    const { first } = this;
    const isVague = first?.reason === 'unusual address' || first?.reason === 'counter';
    if (first === undefined || (isVague && reason !== 'counter' && first.address === address))
      this.first = { reason, address };
  }
}
