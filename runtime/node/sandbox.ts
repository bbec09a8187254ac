import { lstatSync, readdirSync, readlinkSync, realpathSync } from 'node:fs';
import { dirname, isAbsolute, join, parse, resolve, sep } from 'node:path';
import { attempt, SystemError } from '../host/io.js';
import { forGuest } from './errors.js';

const MOST_LINKS = 40;
const SEPARATORS = sep === '/' ? '/' : /[/\\]/;

/** Decides which files a guest can name: those under some directories, wherever `..` and links lead. */
export class Sandbox {
  private readonly roots: readonly string[];

  /** Relative paths start from the first directory. */
  constructor(directories: readonly string[]) {
    this.roots = directories.map((directory) => realpathSync(directory));
  }

  /** The real path, of a file that need not exist yet. Without `followLink`, a link at its end is the file. */
  resolve(path: string, followLink: boolean): string {
    if (path === '') throw new SystemError('ENOENT');
    const walk = { at: this.roots[0] };
    attempt(
      () => forGuest(() => follow(walk, path, followLink)),
      (code) => {
        // Why a path failed outside would tell the guest what exists there.
        throw new SystemError(this.holds(walk.at) ? code : 'EACCES');
      },
    );
    if (!this.holds(walk.at)) throw new SystemError('EACCES');
    return walk.at;
  }

  /** The same for a name that is to be made, moved or removed, which changes the directory that holds it. */
  resolveEntry(path: string): string {
    const entry = this.resolve(path, false);
    if (!this.holds(dirname(entry))) throw new SystemError('EACCES');
    if (/(^|\/)\.\.?\/*$/.test(path)) throw new SystemError('EINVAL');
    return entry;
  }

  /** The guest could not follow a link that leads outside, but the user's other programs would, so it may not make one. */
  checkLink(link: string, target: string): void {
    const path = isAbsolute(target) ? target : dirname(link) + sep + target;
    const isRefused = attempt(
      () => !this.resolve(path, true),
      (code) => code === 'EACCES',
    );
    if (isRefused || !this.staysInside(link, target)) throw new SystemError('EACCES');
  }

  /** Nor may it move a link, alone or in its directory, to where the link's `..` would lead outside. */
  checkMove(from: string, to: string): void {
    if (dirname(from) === dirname(to)) return;
    forGuest(() => {
      const status = lstatSync(from);
      if (status.isDirectory()) for (const name of readdirSync(from)) this.checkMove(join(from, name), join(to, name));
      if (!status.isSymbolicLink()) return;
      const target = readlinkSync(from);
      if (this.staysInside(from, target) && !this.staysInside(to, target)) throw new SystemError('EACCES');
    });
  }

  /** A `..` after a name could lead anywhere, once that name has been made a link. */
  private staysInside(link: string, target: string): boolean {
    const names = target.split(SEPARATORS).filter((name) => name !== '' && name !== '.');
    const climbsLate = names.some((name, index) => name === '..' && index > 0 && names[index - 1] !== '..');
    return !climbsLate && this.holds(resolve(dirname(link), target));
  }

  private holds(path: string): boolean {
    return this.roots.some((root) => path === root || path.startsWith(root.endsWith(sep) ? root : root + sep));
  }
}

/** Moves `walk.at` along a path one name at a time, as the kernel does, so that `..` follows a link's target. */
function follow(walk: { at: string }, path: string, followLast: boolean): void {
  const names: string[] = [];
  const enter = (text: string): void => {
    const { root } = parse(text);
    if (isAbsolute(text)) walk.at = root;
    names.unshift(...text.slice(root.length).split(SEPARATORS));
  };
  enter(path);
  for (let links = 0; names.length > 0;) {
    walk.at = join(walk.at, names.shift()!);
    const status = lstatSync(walk.at, { throwIfNoEntry: false });
    if (!status) {
      if (names.some((name) => name !== '')) throw new SystemError('ENOENT');
    } else if (status.isSymbolicLink() && (followLast || names.length > 0)) {
      if (++links > MOST_LINKS) throw new SystemError('ELOOP');
      const target = readlinkSync(walk.at);
      walk.at = dirname(walk.at);
      enter(target);
    } else if (names.length > 0 && !status.isDirectory()) {
      throw new SystemError('ENOTDIR');
    }
  }
}
