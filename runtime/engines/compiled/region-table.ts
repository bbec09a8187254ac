import type { Arena } from '../../state/arena.js';
import * as area from '../../compiler/protocol/area.js';
import { relocate, type CompiledModule } from '../../compiler/protocol/result.js';
import { SUPPORT } from '../../compiler/wasm/module.js';
import { encodeSupport, entryHash, type DriverCalls } from '../../compiler/wasm/support.js';
import { entryNumber, type CodeIndex } from './code-index.js';

/** The bytes of the host's stack that nested regions may take. Past that, all unwind and start again. */
const STACK_BYTES = 480 << 10;

/** Regions take up to half of the hash table. */
const MOST_ALIASES = 2 ** (area.ENTRY_BITS - 3);

/** No key has this as its high half, so a search goes past it. */
const REMOVED = -0x8000_0000;

type Enter = (stack: number, key: bigint) => void;

/** Compiles a module, and optimises it before it runs if asked to. */
export type HostCompiler = (bytes: Uint8Array<ArrayBuffer>, optimised: boolean) => WebAssembly.Module;

let hostCompiler: HostCompiler | undefined;
let supportModule: WebAssembly.Module | undefined;

/** A host that can choose WebAssembly's compiler says how. Without that, long loops must leave and come in again. */
export function setHostCompiler(chosen: HostCompiler): void {
  hostCompiler = chosen;
}

export const compileInHost: HostCompiler = (bytes, optimised) =>
  hostCompiler?.(bytes, optimised) ?? new WebAssembly.Module(bytes);

/** Holds the compiled regions of one simulator, and lets them find each other. */
export class RegionTable {
  /** Some region waits to be optimised, which takes effect only when it is entered again. */
  hasBaselineCode = false;
  readonly view: DataView;
  private readonly table = new WebAssembly.Table({ element: 'anyfunc', initial: 0 });
  private readonly support: WebAssembly.Exports;
  private readonly env: WebAssembly.ModuleImports;
  /** The number of each entry's newest region. */
  private readonly regions = new Map<number, number>();
  /** Where each key lies in the hash table, by `entryNumber`. One that was removed keeps its place. */
  private readonly hashed = new Map<number, number>();
  private readonly aliases = new Set<number>();
  private placesOfAliases = 0;

  constructor(
    arena: Arena,
    private readonly index: CodeIndex,
    driver: DriverCalls,
  ) {
    this.view = new DataView(arena.buffer);
    const support = new WebAssembly.Table({ element: 'anyfunc', initial: SUPPORT.length });
    this.env = { memory: arena.memory, support, table: this.table };
    const env = { ...this.env, ...driver };
    this.support = new WebAssembly.Instance((supportModule ??= compileInHost(encodeSupport(), true)), { env }).exports;
    SUPPORT.forEach(({ name }, index) => support.set(index, this.support[name]));
  }

  regionAt(pc: number, state: number): number | undefined {
    return this.regions.get(entryNumber(pc, state));
  }

  /** Adds a module that was made for the index's `firstFree`. If the host refuses it, this throws and adds nothing. */
  link(module: CompiledModule, compiled = compileInHost(this.relocated(module), module.optimised)): void {
    const { table, index } = this;
    const first = index.firstFree.region;
    const { exports } = new WebAssembly.Instance(compiled, { env: this.env });
    this.hasBaselineCode ||= !hostCompiler;
    const regions = module.records.regions.map(({ entry }) => ({ pc: entry.pc, state: index.numberOf(entry.state) }));
    const places = regions.map(({ pc, state }) => index.placeOf(pc, state));
    const missing = index.tableSize - table.length;
    if (missing > 0) table.grow(Math.max(missing, table.length), this.support.untranslated);

    regions.forEach(({ pc, state }, i) => {
      table.set(places[i], exports[first + i]);
      this.regions.set(entryNumber(pc, state), first + i);
      this.aliases.delete(entryNumber(pc, state));
      this.addEntry(pc, state, places[i]);
    });
  }

  /** Sends a key to the region of another state, which differs in nothing that the code at `pc` can notice. */
  alias(pc: number, state: number, same: number): void {
    const key = entryNumber(pc, state);
    if (this.regions.has(key) || (!this.hashed.has(key) && this.placesOfAliases++ >= MOST_ALIASES)) return;
    this.aliases.add(key);
    this.addEntry(pc, state, this.index.placeOf(pc, same));
  }

  /** Leaves an entry with no region. The aliases must go too, as one may lead there. */
  unlink(pc: number, state: number): void {
    this.table.set(this.index.placeOf(pc, state), this.support.untranslated);
    this.regions.delete(entryNumber(pc, state));
    this.removeEntry(entryNumber(pc, state));
  }

  dropAliases(): void {
    for (const key of this.aliases) this.removeEntry(key);
    this.aliases.clear();
  }

  /** Runs compiled code from a key until everything unwinds. */
  run(key: bigint): void {
    (this.support.enter as Enter)(STACK_BYTES, key);
  }

  /** Leaves the hash table empty. */
  clear(): void {
    for (const address of this.hashed.values()) new Uint8Array(this.view.buffer, address, area.ENTRY_BYTES).fill(0);
    this.hashed.clear();
  }

  /** A module's bytes, with the index's numbers in them. */
  relocated({ bytes, relocations, states, callees }: CompiledModule): Uint8Array<ArrayBuffer> {
    const numbers: number[] = [];
    const numberOf = (state: number): number => (numbers[state] ??= this.index.numberOf(states[state]));
    const placeOf = ([pc, state]: (typeof callees)[number]): number => this.index.placeOf(pc, numberOf(state));
    const relocated = bytes.slice();
    for (const relocation of relocations) {
      const { kind, index } = relocation;
      relocate(relocated, relocation, kind === 'callee' ? placeOf(callees[index]) : numberOf(index));
    }
    return relocated;
  }

  private addEntry(pc: number, state: number, place: number): void {
    const address = this.hashed.get(entryNumber(pc, state)) ?? this.freeEntry(entryHash(pc, state));
    this.view.setBigInt64(address, area.keyOf(pc, state), true);
    this.view.setInt32(address + 8, place, true);
    this.hashed.set(entryNumber(pc, state), address);
  }

  private removeEntry(key: number): void {
    this.view.setInt32(this.hashed.get(key)! + 4, REMOVED, true);
  }

  private freeEntry(hash: number): number {
    for (let entry = hash; ; entry = (entry + 1) % 2 ** area.ENTRY_BITS) {
      const address = area.ENTRIES + entry * area.ENTRY_BYTES;
      if (this.view.getInt32(address + 8, true) === 0) return address;
    }
  }
}
