// Keeps the output that docs/design.md shows real. `vitest -u` writes it again.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import loadWabt from 'wabt';
import { emitEmulator } from '../../generator/emit/emulator.js';
import { printFiles } from '../../generator/emit/project.js';
import { checkSemantics } from '../../generator/semantics/check.js';
import { Diagnostics } from '../../runtime/base/diagnostic.js';
import { compile } from '../../runtime/compiler/compile.js';
import { RegionPrinter } from '../../runtime/compiler/ir/print.js';
import { BlockLister, formatBlocks } from '../../runtime/compiler/listing.js';
import { PASSES } from '../../runtime/compiler/passes/passes.js';
import { COUNTERS } from '../../runtime/compiler/protocol/area.js';
import { requestFor } from '../compiler/support.js';
import { descriptionFromXml } from '../support/descriptions.js';
import { machineFromXml } from '../support/machines.js';
import { imageOf } from '../support/run.js';

const page = readFileSync('docs/design.md', 'utf8');
const FENCED = /^```(\w+)\n([^]*?)^```$/gm;
const [section] = /^### One block[^]*?^### /m.exec(page);
const [xml, , program] = [...section.matchAll(FENCED)].map(([, , text]) => text);

function firstFragment() {
  const description = descriptionFromXml(xml);
  const semantics = checkSemantics(description, new Diagnostics());
  const [text] = printFiles('tiny', { 'emulator.ts': emitEmulator(description, semantics) }).values();
  return /^const [^]*?^};\n/m.exec(text)[0];
}

/** The module's one function, with names for its locals, and each expression on one line. */
async function watOf(bytes, names) {
  const text = (await loadWabt()).readWasm(bytes, { multi_value: true }).toText({ foldExprs: true });
  const body = text.slice(text.indexOf('  (func'), text.indexOf('  (export'));
  return body
    .replace(/ *;;.*|\s*\(;.*?;\)| align=1| \(type \d+\)|\n *\(local [^)]*\)/g, '')
    .replace(/offset=(\d{5,})/g, (_, address) => `offset=$counter${(address - COUNTERS) / 8}`)
    .replace(/(local\.\w+) (\d+)/g, (_, operation, local) => `${operation} $${names[local]}`)
    .replace(/\n *(?=\((?:local\.(?:get|tee)|i\d\d\.(?!store)|then))/g, ' ')
    .replace(/^ {2}/gm, '');
}

test('the block that the design follows is translated as it says', async () => {
  const machine = machineFromXml(xml);
  const lister = new BlockLister(imageOf(machine, program).symbols);
  let ir;
  const onRegion = (region, compilation) => {
    lister.add(region, compilation);
    ir = `${new RegionPrinter(region, compilation).print().join('\n')}\n`;
  };
  const { bytes } = compile(machine, requestFor(machine, program), { onRegion, verify: true });
  const wat = await watOf(bytes, { 2: 'fuel', 9: 'r1', 10: 'start', 11: 'sum' });
  const blocks = [xml, firstFragment(), program, formatBlocks(lister.blocks), ir, wat];
  const current = section.replace(FENCED, (_, language) => `\`\`\`${language}\n${blocks.shift()}\`\`\``);
  await expect(page.replace(section, () => current)).toMatchFileSnapshot(resolve('docs/design.md'));
});

test('the design lists the passes in their order', () => {
  const listed = [...page.matchAll(/^\| `([\w-]+)` \| (\d) \|/gm)].map(([, name, tier]) => [name, Number(tier)]);
  expect(listed).toEqual(PASSES.map(({ name, tier }) => [name, tier]));
});
