export { grouped, share } from '../../runtime/tools/text/statistics.js';
import type { MachineSummary } from '../protocol.js';

export function hex(value: number | bigint, digits = 1): string {
  return `0x${value.toString(16).padStart(digits, '0')}`;
}

/** Such as `1 cycle` and `2,000 cycles`. */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

export function registerLabel({ registers }: MachineSummary, name: string): string {
  return registers.find((register) => register.name === name)?.label ?? name;
}

/** Hues of successive stages. They leave out red, which means a squash. */
const STAGE_HUES = [255, 205, 150, 85, 305, 230, 180, 120, 340];

/** The style that gives an element the colours of a stage. */
export function stageStyle(stage: number): string {
  return `--hue: ${STAGE_HUES[stage % STAGE_HUES.length]}`;
}

export function classes(...names: (string | false | undefined)[]): string {
  return names.filter(Boolean).join(' ');
}
