import { TARGETS, type Target } from './targets.js';

/** A machine that runs a target's programs, and is measured against the target's own machine. */
export interface Variant {
  readonly label: string;
  readonly machine: string;
  readonly options: readonly string[];
}

export interface Family {
  readonly target: Target;
  /** False if only variants were asked for. */
  readonly withItself: boolean;
  readonly variants: readonly Variant[];
}

/** Each label is `MACHINE[:NAME=VALUE]…`. A machine that has no compiler of its own runs rv32's programs. */
export function familiesOf(labels: readonly string[]): Family[] {
  const members = labels.map((label) => {
    const [machine, ...settings] = label.split(/:(?=[\w-]+=)/);
    const target = Object.hasOwn(TARGETS, machine) ? TARGETS[machine] : TARGETS.rv32;
    return { target, variant: { label, machine, options: settings.flatMap((setting) => ['--set', setting]) } };
  });
  return [...new Set(members.map(({ target }) => target))].map((target) => ({
    target,
    withItself: labels.includes(target.name),
    variants: members
      .filter((member) => member.target === target && member.variant.label !== target.name)
      .map(({ variant }) => variant),
  }));
}
