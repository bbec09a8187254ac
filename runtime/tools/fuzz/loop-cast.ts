import type { Counter, Decision, RegisterNeeds } from './branch-idioms.js';
import type { Draft } from './draft.js';
import type { Cursor, HardwareCounter, Idioms, Linkage } from './idioms.js';

/** The idioms of one program's loop. None of them writes a register that another relies on. */
export interface LoopCast {
  readonly counter: Counter | HardwareCounter;
  readonly cursors: readonly Cursor[];
  readonly toggles: readonly Decision[];
  readonly linkage: Linkage | undefined;
  /** The groups of registers that they write. */
  readonly written: ReadonlySet<number>;
}

const TRIES = 8;

export function canCastLoop({ longCounters, hardwareCounters }: Idioms): boolean {
  return longCounters.length + hardwareCounters.length > 0;
}

/** Chooses idioms, and pins and presets their registers. The loop's writer presets cursors and links. */
export function castLoop(draft: Draft, idioms: Idioms): LoopCast {
  const { random, pinned } = draft;
  const written = new Set<number>();
  const groupsOf = (registers: Iterable<number>): number[] => [...registers].map((it) => draft.groupOf(it));

  /** `alsoKept` gives the registers that an idiom relies on, besides those that it presets. */
  const choose = <Idiom extends RegisterNeeds>(
    choices: readonly Idiom[],
    count: number,
    alsoKept: (idiom: Idiom) => readonly number[] = (): number[] => [],
  ): Idiom[] => {
    const chosen: Idiom[] = [];
    for (let tries = 0; choices.length > 0 && tries < TRIES && chosen.length < count; tries++) {
      const idiom = random.pick(choices);
      const [kept, writes] = [groupsOf([...idiom.presets.keys(), ...alsoKept(idiom)]), groupsOf(idiom.writes)];
      if ([...kept, ...writes].some((group) => pinned.has(group)) || kept.some((group) => written.has(group))) continue;
      for (const group of kept) pinned.add(group);
      for (const group of writes) written.add(group);
      for (const [register, value] of idiom.presets) draft.preset(register, value);
      chosen.push(idiom);
    }
    return chosen;
  };

  const [counter] = choose([...idioms.longCounters, ...idioms.hardwareCounters], 1);
  const toggles = choose(idioms.toggles, random.pick([0, 1, 2, 2]));
  const movers = idioms.cursors.map((cursor) => ({ ...cursor, presets: new Map(), writes: [cursor.register] }));
  const cursors = choose(movers, random.pick([1, 1, 2]), ({ writes }) => writes);
  const links = ({ link, writes }: Linkage): readonly number[] => (link === undefined ? writes : [link]);
  const linkage = choose(idioms.linkages, random.pick([0, 0, 0, 1]), links).at(0);
  return { counter, cursors, toggles, linkage, written };
}
