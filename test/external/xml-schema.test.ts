import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { diskFiles } from '../../api/generator-files.js';
import { xmlSchema } from '../../generator/schema/xsd.js';
import { render } from '../../generator/manual/render.js';
import { packagePath } from '../../runtime/node/package-path.js';
import { scratchFolder } from '../support/cli.js';
import { debianTool } from '../support/debian.js';

const xmllint = debianTool('xmllint', 'libxml2-utils');

function validate(files: string[], input?: string) {
  const schema = join(scratchFolder({ 'description.xsd': xmlSchema() }), 'description.xsd');
  xmllint(['--noout', '--nonet', '--schema', schema, ...files], input);
}

test('the XML Schema accepts every bundled description and the starter', () => {
  const names = readdirSync(packagePath('machines'), { recursive: true, encoding: 'utf8' });
  const files = names.filter((name) => name.endsWith('.xml')).map((name) => packagePath('machines', name));
  expect(files.length).toBeGreaterThan(6);
  expect(() => validate([...files, '-'], render('starter.xml', { name: 'starter' }, diskFiles))).not.toThrow();
});

test.each(['unknown-element', 'misplaced-element', 'unknown-attribute', 'missing-attribute', 'not-a-listed-word'])(
  'the XML Schema refuses %s.xml',
  (name) => {
    expect(() => validate([packagePath('test/errors/descriptions', `${name}.xml`)])).toThrow('fails to validate');
  },
);
