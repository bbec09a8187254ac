import { mkdirSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { diskFiles } from '../../api/generator-files.js';
import { MACHINE_NAME, MACHINE_NAME_RULE } from '../../generator/description/limits.js';
import { type Command, UsageError } from '../command.js';
import { checkOutputs, writeOutputs } from '../output-files.js';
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
    checkOutputs(files.map(([file]) => ({ file })));
    mkdirSync(dirname(stem), { recursive: true });
    writeOutputs(files);
    print(`wrote ${stem}.xml and ${stem}.s\ntry: cyclesmith run ${stem}.xml ${stem}.s --stats\n`);
    return 0;
  },
};
