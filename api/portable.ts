// All of the public API that needs no Node, so that the page can use it too. index.ts adds the rest.
export { assemble } from '../runtime/toolchain/assembly/assemble.js';
export { formatBundle, formatInstruction } from '../runtime/toolchain/assembly/format.js';
export type { Snapshot } from '../runtime/engines/simulator/snapshot.js';
export type { Break, WatchKind } from '../runtime/engines/core/stops.js';
export { MemoryIo, type HostIo } from '../runtime/host/io.js';
export { InputError, type Diagnostic, type Place } from '../runtime/base/diagnostic.js';
export type { Bundle, DecodedInstruction } from '../runtime/contract/machine.js';
export type { CyclePicture, InstructionPicture, Observer } from '../runtime/engines/core/picture.js';
export { foldStacks, type Profile } from '../runtime/engines/simulator/profile.js';
export type { Report, Stop } from '../runtime/engines/simulator/report.js';
export type { ProgramImage, ProgramSymbol } from '../runtime/contract/image.js';
export { loadProgram } from '../runtime/toolchain/program/load.js';
export { Simulator, type SimulatorOptions } from '../runtime/engines/simulator/simulator.js';
export type { CacheSpec } from '../runtime/timing/cache.js';
export type { Device, DeviceAccess } from '../runtime/state/memory.js';
export type { Machine } from './machine.js';
