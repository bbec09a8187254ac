import { InputError } from '../base/diagnostic.js';
import { GENERATED_FORMAT, type Machine } from './machine.js';

/** Refuses what this runtime cannot run. Every function of the API that takes a `Machine` starts with it. */
export function checkFormat(machine: Partial<Pick<Machine, 'format'>>): void {
  const format: unknown = machine?.format;
  if (format === GENERATED_FORMAT) return;
  if (typeof format !== 'number') {
    throw InputError.of(
      'this is not a machine: give what `loadMachine` returns, or the default export of generated code',
    );
  }
  throw InputError.of(
    `the generated code has format ${format}, but this cyclesmith runs format ${GENERATED_FORMAT}: ` +
      'generate it again, or use the cyclesmith that made it',
  );
}

/** The same for part of a machine, which need not say its format. */
export function checkFormatIfStated(part: Partial<Machine>): void {
  if (part?.format !== undefined || !part?.spec) checkFormat(part);
}
