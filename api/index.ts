// The public API. Whatever is exported here is kept in every later release.
import { setPredecessorFinder } from '../runtime/engines/simulator/snapshot-upgrade.js';
import { findPredecessor } from './released-machines.js';

setPredecessorFinder(findPredecessor);

export * from './portable.js';
export { loadMachine, type LoadOptions } from './load-machine.js';
