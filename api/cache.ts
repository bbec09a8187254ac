import { closeSync, lstatSync, mkdirSync, openSync, readdirSync, readSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { writeWhole } from '../runtime/node/whole-files.js';

const FORMAT = 2;
const MOST_FILES = 400;
const MOST_BYTES = 512 << 20;

/**
 * A file holds this mark and its content, twice over. V8 runs cached bytecode unchecked, so damage must be found first.
 * Comparing two copies takes a fraction of a millisecond, where just loading Node's checksums takes several.
 * The mark's 16 bytes keep the content aligned, as V8 wants it.
 */
const MARK = Buffer.from(`cyclesmith ${FORMAT}`.padEnd(16));
const COMPARED_BYTES = 1 << 16;

function folders(): string[] {
  const { CYCLESMITH_CACHE, XDG_CACHE_HOME, LOCALAPPDATA, HOME, TMPDIR } = process.env;
  if (CYCLESMITH_CACHE) return [CYCLESMITH_CACHE];
  const base = XDG_CACHE_HOME || LOCALAPPDATA || (HOME && join(HOME, '.cache'));
  return [...(base ? [join(base, 'cyclesmith')] : []), join(TMPDIR || '/tmp', `cyclesmith-${process.getuid?.()}`)];
}

/** The cache holds code, so a folder that belongs to someone else is not trusted. */
function isUsable(folder: string): boolean {
  try {
    if (!lstatSync(folder, { throwIfNoEntry: false })) mkdirSync(folder, { recursive: true, mode: 0o700 });
    const owners = [lstatSync(folder).uid, statSync(folder).uid];
    return !process.getuid || owners.every((owner) => owner === process.getuid!());
  } catch {
    return false;
  }
}

/** Where the user's cache keeps what `key` names; undefined if there can be no cache. Two keys may share a path. */
export function cachePath(key: string): string | undefined {
  const folder = folders().find(isUsable);
  // The format is part of the name, so that versions which share a folder never read each other's files.
  let [a, b] = [0x811c9dc5, FORMAT];
  for (let i = 0; i < key.length; i++) {
    a = Math.imul(a ^ key.charCodeAt(i), 0x01000193);
    b = Math.imul(b + a, 0x9e3779b1) ^ (b >>> 15);
  }
  return folder && join(folder, `${(a >>> 0).toString(36)}-${(b >>> 0).toString(36)}.cyclesmith`);
}

/** What `storeInCache` put at `path`, unless it is missing or damaged. */
export function readFromCache(path: string): Buffer | undefined {
  let handle: number | undefined;
  try {
    const status = lstatSync(path, { throwIfNoEntry: false });
    if (!status?.isFile() || status.size % 2 !== 0 || status.size > 2 * MOST_BYTES) return undefined;
    handle = openSync(path, 'r');
    const first = Buffer.allocUnsafeSlow(status.size / 2);
    if (readSync(handle, first) !== first.length || !MARK.equals(first.subarray(0, MARK.length))) return undefined;
    const piece = Buffer.allocUnsafeSlow(COMPARED_BYTES);
    for (let at = 0, count; at < first.length; at += count) {
      count = readSync(handle, piece);
      if (count === 0 || first.compare(piece, 0, count, at, at + count) !== 0) return undefined;
    }
    return first.subarray(MARK.length);
  } catch {
    return undefined;
  } finally {
    if (handle !== undefined) closeSync(handle);
  }
}

/** Stores a file, and drops the oldest ones once the cache is full. */
export function storeInCache(path: string, content: Uint8Array): void {
  const folder = join(path, '..');
  try {
    if (lstatSync(path, { throwIfNoEntry: false })?.isFile() === false) rmSync(path, { recursive: true });
    writeWhole([[path, Buffer.concat([MARK, content, MARK, content])]]);
    const ours = readdirSync(folder).filter((name) => /^\w+-\w+\.cyclesmith(\.\w+\.tmp)?$/.test(name));
    const files = ours.map((name) => ({ name, status: statSync(join(folder, name)) }));
    let bytes = 0;
    for (const [rank, { name, status }] of files.sort((x, y) => y.status.mtimeMs - x.status.mtimeMs).entries()) {
      bytes += status.size;
      if (rank >= MOST_FILES || (rank > 0 && bytes > MOST_BYTES)) rmSync(join(folder, name), { force: true });
    }
  } catch {
    // A cache that is full, read-only or being cleaned by another run only makes the next run slower.
  }
}
