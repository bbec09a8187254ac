import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { packagePath } from '../../runtime/node/package-path.js';
import { cyclesmith, scratchFolder } from '../support/cli.js';
import { INPUTS, runCommands } from './cases.mjs';
import { pinPath, readPin, RELEASES } from './pins.js';

/** Each attribute of each element, each child of each parent, and each word that an attribute may hold. */
function vocabularyOf(xsd: string): string[] {
  const groups = xsd.matchAll(/^ {2}<xs:(attributeGroup|group) name="([^"]+)">([^]*?)^ {2}<\/xs:\1>/gm);
  return [...groups].flatMap(([, , owner, body]) =>
    [...body.matchAll(/<xs:(attribute|element|enumeration) (?:name|value)="([^"]+)"/g)].map(
      ([, kind, name]) => `${owner}: ${kind} ${name}`,
    ),
  );
}

describe.each(RELEASES)('as in release %s', (release) => {
  it('a program that uses the API prints the same', () => {
    const outfile = packagePath('build/released-program.mjs');
    const alias = { cyclesmith: packagePath('api/index.ts') };
    const form = { bundle: true, format: 'esm', platform: 'node', packages: 'external' } as const;
    buildSync({ entryPoints: [join(INPUTS, 'program.mjs')], alias, outfile, ...form });
    const { stdout, stderr } = spawnSync(process.execPath, [outfile], { cwd: INPUTS, encoding: 'utf8' });
    expect(stdout + stderr).toBe(readFileSync(pinPath(release, 'program.txt'), 'utf8'));
  });

  it('commands give the same statuses, output and files', () => {
    expect(runCommands(packagePath(), scratchFolder())).toMatchObject(readPin(release, 'commands.json'));
  });

  it.each(readPin(release, 'flags.json'))('%s has all its flags', (command, flags) => {
    expect(cyclesmith([command, '--help']).stdout.split(/[\s,]+/)).toEqual(expect.arrayContaining(flags));
  });

  it('the description language has all its elements and attributes', () => {
    const released = vocabularyOf(readPin(release, 'schema.json.gz'));
    const today = new Set(vocabularyOf(readFileSync(packagePath('generated/description.xsd'), 'utf8')));
    expect(released).toContain('pipeline: attribute delaySlots');
    expect(released.filter((word) => !today.has(word))).toEqual([]);
  });
});
