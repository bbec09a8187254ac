import { compile, evaluateMachine, type LoadOptions } from '../../api/load-machine.js';
import type { Machine } from '../../runtime/contract/machine.js';
import { serving, XML_FILE } from './descriptions.js';

export { loadMachine } from '../../api/load-machine.js';

/** Throws an `InputError` if the description has errors. */
export function machineFromXml(xml: string | Uint8Array, parameters?: LoadOptions['parameters']): Machine {
  return evaluateMachine(compile(XML_FILE, { ...serving(xml), parameters }).script!);
}
