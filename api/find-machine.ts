import { existsSync, readdirSync, statSync } from 'node:fs';
import { InputError } from '../runtime/base/diagnostic.js';
import { suggest } from '../runtime/base/suggest.js';
import { packagePath } from '../runtime/node/package-path.js';

export function bundledMachines(): string[] {
  const files = readdirSync(packagePath('machines')).filter((file) => file.endsWith('.xml'));
  return files.map((file) => file.slice(0, -'.xml'.length)).sort();
}

/** The description file for a path or the name of a bundled machine. */
export function findMachine(nameOrPath: string): string {
  if (!/^[\w-]+$/.test(nameOrPath)) return nameOrPath;
  const bundled = packagePath('machines', `${nameOrPath}.xml`);
  if (existsSync(bundled)) return bundled;
  const local = [`${nameOrPath}.xml`, nameOrPath].find((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
  if (local) return local;
  const names = bundledMachines();
  const message = `unknown machine \`${nameOrPath}\`; give the path of an XML file, or one of ${names.join(', ')}`;
  throw InputError.of(message, undefined, ...suggest(nameOrPath, names));
}
