import { expect, test } from 'vitest';
import { READ_TWICE, WELL_FORMED } from '../description/xml-cases.js';
import { debianTool } from '../support/debian.js';
import { descriptionFromXml } from '../support/descriptions.js';

const xmllint = debianTool('xmllint', 'libxml2-utils');

// Canonical XML has no DOCTYPE, declared entities or CDATA: xmllint has read them all.
test.each(Object.entries({ ...WELL_FORMED, ...READ_TWICE }))('reads %s as xmllint does', (_, xml) => {
  const canonical = xmllint(['--nonet', '--noent', '--c14n', '-'], xml).toString();
  expect(canonical).not.toMatch(/<!DOCTYPE|<!\[CDATA/);
  expect(descriptionFromXml(xml).fingerprint).toBe(descriptionFromXml(canonical).fingerprint);
});
