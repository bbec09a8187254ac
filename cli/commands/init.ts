import { lstatSync, mkdirSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { diskFiles } from '../../api/generator-files.js';
import { MACHINE_NAME, MACHINE_NAME_RULE } from '../../generator/description/limits.js';
import { InputError } from '../../runtime/base/diagnostic.js';
import { writeWhole } from '../../runtime/node/whole-files.js';
import { type Command, UsageError } from '../command.js';
import { print } from '../output.js';

export const command: Command = {
  summary: 'Write NAME.xml and NAME.s: a small machine, and a program that runs on it.',
  operands: ['NAME'],
  async run({ operands }) {
    const stem = operands[0].replace(/\.xml$/, '');
    const name = basename(stem);
    if (!MACHINE_NAME.test(name) || !stem.endsWith(name)) throw new UsageError(MACHINE_NAME_RULE);
    const { render } = await import('../../generator/manual/render.js');
    const files = ['xml', 's'].map(
      (ending) => [`${stem}.${ending}`, render(`starter.${ending}`, { name }, diskFiles)] as const,
    );
    const taken = files.find(([path]) => lstatSync(path, { throwIfNoEntry: false }));
    if (taken) throw InputError.of(`${taken[0]} already exists; choose another name, or remove it`);
    mkdirSync(dirname(stem), { recursive: true });
    writeWhole(files);
    print(`wrote ${stem}.xml and ${stem}.s\ntry: cyclesmith run ${stem}.xml ${stem}.s --stats\n`);
    return 0;
  },
};
