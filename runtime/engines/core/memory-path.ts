import { empty } from '../../base/lists.js';
import type { Access } from '../../timing/unit.js';
import { GRANULE_BITS, GRANULE_BYTES } from '../../state/arena.js';
import type { Core } from './core.js';
import { fromLittleEndian } from '../../base/bytes.js';
import { FAST_LOAD, FAST_STORE, type Device, type DeviceAccess, type GuestMemory } from '../../state/memory.js';
import type { RegisterValue } from '../../state/registers.js';
import type { InterpretReason } from './detour.js';
import type { Pipeline } from './datapath.js';
import { type Flight, type PendingStore } from './flight.js';
import { AccessCheck, noteAccess } from '../../state/site-profile.js';

/** The half of the datapath that reaches memory. A store is checked at once, and waits in its flight. */
export abstract class MemoryPath {
  current: Flight = undefined as never;
  private readonly memories: readonly GuestMemory[];
  private readonly timed: readonly boolean[];

  constructor(
    protected readonly core: Core,
    protected readonly pipeline: Pipeline,
  ) {
    this.memories = core.memories;
    this.timed = core.timing.watchesAccesses;
  }

  abstract fault(kind: string, address?: number): never;

  stall(cause: number, cycles: number): void {
    if (cycles <= 0 || !this.core.timing.enabled) return;
    this.current.eventful = true;
    this.current.stalls.push({ cause, cycles });
  }

  load(index: number, address: number, bytes: number, signed: boolean): number {
    const { view, littleEndian, unitBytes } = this.memories[index];
    const other = this.prepareLoad(index, address, bytes);
    const source = other ? new DataView(other.buffer) : view;
    const offset = other ? 0 : address * unitBytes;
    if (bytes === 4) return signed ? source.getInt32(offset, littleEndian) : source.getUint32(offset, littleEndian);
    if (bytes === 2) return signed ? source.getInt16(offset, littleEndian) : source.getUint16(offset, littleEndian);
    return signed ? source.getInt8(offset) : source.getUint8(offset);
  }

  loadBig(index: number, address: number): bigint {
    return new DataView(this.loadVector(index, address, 8).buffer).getBigUint64(0, this.memories[index].littleEndian);
  }

  loadVector(index: number, address: number, bytes: number): Uint8Array {
    const memory = this.memories[index];
    return this.prepareLoad(index, address, bytes) ?? memory.read(address, bytes / memory.unitBytes);
  }

  store(index: number, address: number, bytes: number, value: RegisterValue): void {
    const memory = this.memories[index];
    if (this.core.code.guidesTranslation === true) noteAccess(this.current.site.profile, address);
    const store = { memory: index, address, bytes, stores: true, value };
    const device = isFast(memory, address, bytes, FAST_STORE) ? undefined : this.examine(store, true);
    this.core.probe?.accessed(this.current, store);
    if (device) return device.store(this.deviceAccess(store), toInteger(memory, bytesOf(memory, store)));
    this.current.eventful = true;
    this.current.stores.push(store);
    if (this.timed[index] === true) this.current.accesses.push(store);
  }

  storeBig(index: number, address: number, value: bigint): void {
    this.store(index, address, 8, value);
  }

  storeVector(index: number, address: number, value: Uint8Array): void {
    this.store(index, address, value.length, value);
  }

  commitStores({ stores, site }: Flight): void {
    for (let i = 0; i < stores.length; i++) {
      const store = stores[i];
      const { address, bytes } = store;
      const memory = this.memories[store.memory];
      const size = bytes / memory.unitBytes;
      const hitsCode = !isFast(memory, address, bytes, FAST_STORE) && memory.holdsCode(address, size);
      const before = hitsCode ? memory.read(address, size) : undefined;
      put(memory.view, address * memory.unitBytes, store, memory.littleEndian);
      if (before === undefined) continue;
      memory.noteChanges(address, before);
      this.core.code.noteSlowAccess(site, AccessCheck.Exact, this.core.cycles);
    }
    empty(stores);
  }

  protected detour(reason: InterpretReason): void {
    this.core.detours.note(reason, this.current.pc);
  }

  /** Checks a load. Gives its bytes if they are not simply those in memory. */
  private prepareLoad(index: number, address: number, bytes: number): Uint8Array | undefined {
    const memory = this.memories[index];
    const { current } = this;
    if (this.core.code.guidesTranslation === true) noteAccess(current.site.profile, address);
    const device = isFast(memory, address, bytes, FAST_LOAD)
      ? undefined
      : this.examine({ memory: index, address, bytes }, false);
    this.core.probe?.accessed(current, { memory: index, address, bytes });
    if (device) return fromInteger(memory, bytes, device.load(this.deviceAccess({ memory: index, address, bytes })));
    if (this.timed[index] === true) {
      current.eventful = true;
      current.accesses.push({ memory: index, address, bytes });
    }
    return current.stores.length === 0 ? undefined : this.throughOwnStores(index, address, bytes);
  }

  /** Checks an access that is off the fast path, and gives the device that takes it, if one does. */
  private examine({ memory: index, address, bytes }: Access, stores: boolean): Device | undefined {
    const memory = this.memories[index];
    const size = bytes / memory.unitBytes;
    const device = memory.watched ? memory.deviceAt(address) : undefined;
    this.detour(device ? 'device' : 'unusual address');
    if (!device && !(stores ? memory.canWrite(address, size) : memory.canRead(address, size))) {
      this.fault(stores ? 'store' : 'load', address);
    }
    const { stops, code, cycles } = this.core;
    // Elsewhere compiled code checks bounds, and not flags.
    if (!device && (memory.watched || memory.spec.size === undefined)) {
      const crosses = ((address * memory.unitBytes) % GRANULE_BYTES) + bytes > GRANULE_BYTES;
      code.noteSlowAccess(this.current.site, crosses ? AccessCheck.Exact : AccessCheck.Near, cycles);
    }
    const watchpoint = memory.watched ? stops.watching(index, address, size, stores) : undefined;
    if (watchpoint) {
      this.detour('breakpoint');
      this.pipeline.synchronise();
      const { kind } = watchpoint;
      stops.pending = {
        reason: 'watchpoint',
        address: Math.max(address, watchpoint.address),
        pc: this.current.pc,
        kind,
      };
    }
    return device;
  }

  private throughOwnStores(index: number, address: number, bytes: number): Uint8Array {
    const memory = this.memories[index];
    const result = memory.read(address, bytes / memory.unitBytes);
    for (const store of this.current.stores) {
      if (store.memory !== index) continue;
      const start = (store.address - address) * memory.unitBytes;
      // A typed array ignores writes outside it.
      bytesOf(memory, store).forEach((byte, i) => (result[start + i] = byte));
    }
    return result;
  }

  private deviceAccess({ address, bytes }: Access): DeviceAccess {
    const cycle = this.pipeline.synchronise();
    return { address, bytes, cycle, wait: (cycles) => this.stall(this.core.timing.deviceCause, Math.floor(cycles)) };
  }
}

function isFast({ flags, unitBytes, limit }: GuestMemory, address: number, bytes: number, flag: number): boolean {
  return address < limit && bytes <= GRANULE_BYTES && (flags[(address * unitBytes) >>> GRANULE_BITS] & flag) !== 0;
}

function put(view: DataView, offset: number, { bytes, value }: PendingStore, littleEndian: boolean): void {
  if (typeof value === 'object') new Uint8Array(view.buffer, view.byteOffset + offset, bytes).set(value);
  else if (typeof value === 'bigint') view.setBigUint64(offset, value, littleEndian);
  else if (bytes === 4) view.setInt32(offset, value, littleEndian);
  else if (bytes === 2) view.setInt16(offset, value, littleEndian);
  else view.setInt8(offset, value);
}

function bytesOf(memory: GuestMemory, store: PendingStore): Uint8Array {
  const bytes = new Uint8Array(store.bytes);
  put(new DataView(bytes.buffer), 0, store, memory.littleEndian);
  return bytes;
}

function toInteger({ littleEndian }: GuestMemory, bytes: Uint8Array): bigint {
  return fromLittleEndian(littleEndian ? bytes : bytes.toReversed());
}

function fromInteger({ littleEndian }: GuestMemory, length: number, value: bigint): Uint8Array {
  const bytes = Uint8Array.from({ length }, (_, i) => Number((value >> BigInt(8 * i)) & 0xffn));
  return littleEndian ? bytes : bytes.reverse();
}
