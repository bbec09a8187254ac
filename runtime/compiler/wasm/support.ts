import { CACHE_HEADER_BYTES } from '../../timing/cache.js';
import * as area from '../protocol/area.js';
import { Code } from './code.js';
import { encodeModule, FUEL, KEY, REGION, RESOLVE, STACK, SUPPORT, type NamedFunction } from './module.js';
import { CallTreeWriter } from './call-tree-writer.js';

// The functions that every region shares. They are the same for every machine.

/** What the support module asks of the driver. */
export interface DriverCalls {
  /** Deals with a signal, or a key that has no region, and leaves the next key in `PASSED_KEY`. */
  miss(low: number, high: number, awaited: number): void;
  /** Works out a transition of the instruction buffer, and writes it at `into`. */
  transition(branch: number, state: number, into: number): void;
  /** As `CallTree.prepareCall`. */
  prepareCall(target: number): void;
}

const DRIVER_CALLS: readonly NamedFunction[] = [
  { name: 'miss', signature: { parameters: ['i32', 'i32', 'f64'], results: [] } },
  { name: 'transition', signature: { parameters: ['i32', 'i32', 'i32'], results: [] } },
  { name: 'prepareCall', signature: { parameters: ['i32'], results: [] } },
];
const [MISS, TRANSITION, PREPARE_CALL] = DRIVER_CALLS.keys();

/** What is left of a key when its state is masked off. A signal stays negative. */
export const ADDRESS_MASK = BigInt.asIntN(64, 0x8000_0000_ffff_ffffn);

/** The awaited address when no compiled caller is on the stack. */
const NO_CALLER = -1;

export function encodeSupport(): Uint8Array<ArrayBuffer> {
  const bodies = [resolve(), recall(), touch(), profileCall(), profileReturn()];
  return encodeModule(DRIVER_CALLS, [
    ...SUPPORT.map((declared, i) => ({ ...declared, code: bodies[i] })),
    // It stands in the table for a region that is not translated yet.
    { name: 'untranslated', signature: REGION, code: new Code(3).get(KEY).get(FUEL) },
    { name: 'enter', signature: { parameters: ['i32', 'i64'], results: [] }, code: enter() },
  ]).bytes;
}

export function entryHash(pc: number, state: number): number {
  return Math.imul(pc ^ (state << 20), area.ENTRY_HASH_FACTOR) >>> (32 - area.ENTRY_BITS);
}

/** As `entryHash`, from an address and a shifted state on the stack to an offset in the hash table. */
export function writeEntryAddress(code: Code): Code {
  code
    .op('i32.xor')
    .i32(area.ENTRY_HASH_FACTOR)
    .op('i32.mul')
    .i32(32 - area.ENTRY_BITS)
    .op('i32.shr_u');
  return code.i32(area.ENTRY_BYTES).op('i32.mul');
}

/** Runs from a key until everything unwinds, with the fuel that the driver keeps in memory. */
function enter(): Code {
  const code = new Code(2);
  const fuel = code.newLocal('i64');
  code.get(STACK).get(KEY).loadAt('i64', area.FUEL).i64(NO_CALLER);
  code
    .call(DRIVER_CALLS.length + RESOLVE)
    .set(fuel)
    .set(KEY);
  return code.storeAt('i64', area.FUEL, () => code.get(fuel));
}

/** Runs from a key until control reaches the awaited address, which a caller on the stack will go on from. */
function resolve(): Code {
  const code = new Code(4);
  const [stack, key, fuel, awaited] = [0, 1, 2, 3];
  const [entry, slot] = [code.newLocal('i32'), code.newLocal('i32')];
  const low = (): Code => code.get(key).op('i32.wrap_i64');
  const high = (): Code => code.get(key).i64(32).op('i64.shr_s', 'i32.wrap_i64');

  code.loop('next');
  code.get(key).i64(ADDRESS_MASK).op('i64.and').get(awaited).op('i64.eq');
  code.get(key).i64(area.UNWIND).op('i64.eq', 'i32.or');
  code.if(() => code.get(key).get(fuel).return());

  low();
  writeEntryAddress(high().i32(20).op('i32.shl')).set(entry);
  code.loop('probe');
  code
    .get(entry)
    .load('i32', area.ENTRIES + 8)
    .tee(slot);
  code.if(() => {
    code.get(entry).load('i64', area.ENTRIES).get(key).op('i64.eq');
    code.if(() => code.get(stack).get(key).get(fuel).get(slot).callRegion().set(fuel).set(key).br('next'));
    code.get(entry).i32(area.ENTRY_BYTES).op('i32.add');
    code
      .i32((area.ENTRY_BYTES << area.ENTRY_BITS) - 1)
      .op('i32.and')
      .set(entry)
      .br('probe');
  });
  code.end();

  code.storeAt('i64', area.FUEL, () => code.get(fuel));
  low();
  high().get(awaited).op('f64.convert_i64_s').call(MISS);
  code.loadAt('i64', area.FUEL).set(fuel);
  return code.loadAt('i64', area.PASSED_KEY).set(key).br('next').end().unreachable();
}

/** Copies a branch's transition from a state of the instruction buffer to where that branch keeps its latest one. */
function recall(): Code {
  const code = new Code(2);
  const [branch, state] = [0, 1];
  const entry = code.newLocal('i32');
  code.get(state).i32(16).op('i32.rotl').get(branch).op('i32.xor').i32(area.ENTRY_HASH_FACTOR).op('i32.mul');
  code
    .i32(32 - area.TRANSITION_BITS)
    .op('i32.shr_u')
    .i32(area.TRANSITION_BYTES)
    .op('i32.mul');
  code.i32(area.TRANSITIONS).op('i32.add').tee(entry);
  code.load('i32', 0).get(state).op('i32.ne').get(entry).load('i32', 12).get(branch).op('i32.ne', 'i32.or');
  code.rarely(() => code.get(branch).get(state).get(entry).call(TRANSITION));
  return code.get(branch).get(entry).load('v128', 0).store('v128', 0);
}

/** As `Cache.access`, from a first line to a last. It gives the misses, and does not count the first access. */
function touch(): Code {
  const code = new Code(5);
  const [line, last, base, setMask, setBytes] = [0, 1, 2, 3, 4];
  const [way, end, tag, moved, misses] = Array.from({ length: 5 }, () => code.newLocal('i32'));
  const count = (offset: number): Code =>
    code.get(base).get(base).load('f64', offset).float('f64', 1).op('f64.add').store('f64', offset);

  code.loop('lines');
  code.get(line).get(setMask).op('i32.and').get(setBytes).op('i32.mul').get(base).op('i32.add').tee(way);
  code.get(setBytes).op('i32.add').set(end);
  code.get(line).i32(1).op('i32.add').tee(tag).set(moved);
  code.block('found').loop('ways');
  // Each way takes the tag of the way before it, until the wanted tag drops out.
  code.get(way).load('i32', CACHE_HEADER_BYTES);
  code.get(way).get(moved).store('i32', CACHE_HEADER_BYTES);
  code.tee(moved).get(tag).op('i32.eq').brIf('found');
  code.get(way).i32(4).op('i32.add').tee(way).get(end).op('i32.lt_u').brIf('ways').end();
  count(8).get(misses).i32(1).op('i32.add').set(misses).end();
  code.get(line).get(last).op('i32.lt_u');
  code.if(() => count(0).get(tag).set(line).br('lines'));
  return code.end().get(misses);
}

function profileCall(): Code {
  const code = new Code(2);
  const [target, fuel] = [(): Code => code.get(0), (): Code => code.get(1)];
  new CallTreeWriter(code.loop('again')).call(target, fuel, () => target().call(PREPARE_CALL).br('again'));
  return code.end();
}

function profileReturn(): Code {
  const code = new Code(1);
  new CallTreeWriter(code).return(() => code.get(0));
  return code;
}
