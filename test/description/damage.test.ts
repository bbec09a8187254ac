import { expect, test } from 'vitest';
import { bundledMachines, findMachine } from '../../api/find-machine.js';
import { diskFiles } from '../../api/generator-files.js';
import { evaluateMachine } from '../../api/load-machine.js';
import { checkMachine } from '../../generator/check/check-machine.js';
import { linkScript } from '../../generator/emit/project-script.js';
import { generateSources } from '../../generator/generate.js';

const ROUNDS = Number(process.env.DAMAGE_ROUNDS ?? 1);
const SCRAPS = [
  ...'<>&"\'/=%$(){}[],;:-\n\0',
  '${',
  '<!--',
  ']]>',
  '0',
  '-1',
  '64',
  '65',
  '1e9',
  '4294967296',
  '__proto__',
];

function seeded(seed: number) {
  return (bound: number) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((seed / 2 ** 32) * bound);
  };
}

/** Changes one character, word, attribute or line. Comments are left out, since damage there shows nothing. */
function damage(original: string, below: (bound: number) => number): string {
  const text = original.replace(/<!--[^]*?-->|<doc>[^]*?<\/doc>| doc="[^"]*"/g, '');
  const pick = <T>(items: readonly T[]) => items[below(items.length)];
  const pieces = [...text.matchAll(pick([/\S/g, /\w+/g, /\w+/g, /\d+/g, / \w+="[^"]*"/g, /.+\n/g]))];
  if (pieces.length === 0) return text;
  const { 0: piece, index } = pick(pieces);
  const other = pick(pieces)[0];
  return (
    text.slice(0, index) + pick(['', piece + piece, other, other, pick(SCRAPS)]) + text.slice(index + piece.length)
  );
}

test.each(bundledMachines())('damage to %s gives a machine or errors with places', (name) => {
  const file = findMachine(name);
  const { sources, machine: whole } = checkMachine(file, { files: diskFiles });
  // Large machines take longer to check, so they get fewer turns.
  const isSmall = whole!.description.instructions.length < 50;
  for (let seed = 1; seed <= ROUNDS * (isSmall ? 200 : 5); seed++) {
    const below = seeded(Math.imul(seed, 0x9e3779b1));
    const victim = [...sources.keys()][below(sources.size)];
    const damaged = Buffer.from(damage(Buffer.from(sources.get(victim)!).toString(), below));
    const read = (path: string) => (path === victim ? damaged : sources.get(path)!) ?? Buffer.from('');
    expect(() => {
      const { machine, diagnostics } = checkMachine(file, { files: { ...diskFiles, read } });
      if (!machine) expect(diagnostics.some(({ severity, place }) => severity === 'error' && place)).toBe(true);
      else if (isSmall) expect(evaluateMachine(linkScript(generateSources(machine))).format).toBe(1);
    }, `seed ${seed}`).not.toThrow();
  }
});
