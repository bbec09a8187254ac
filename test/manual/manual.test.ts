import { describe, expect, test } from 'vitest';
import { diskFiles } from '../../api/generator-files.js';
import { checkMachine } from '../../generator/check/check-machine.js';
import { manualFiles } from '../../generator/manual/manual.js';
import { serving, XML_FILE } from '../support/descriptions.js';

function manualOf(file: string, options = {}) {
  const { machine, diagnostics } = checkMachine(file, { files: diskFiles, ...options });
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  const files = manualFiles(machine!, diskFiles);
  return { markdown: files.get('README.md')!, html: files.get('manual.html')! };
}

const entryOf = (markdown: string, mnemonic: string) =>
  markdown.split(/^#+ /m).find((part) => part.startsWith(`<a id="instruction-${mnemonic}">`))!;

const rows = (...cells: string[][]) => cells.map((row) => `| ${row.join(' | ')} |`).join('\n');

function diagram(fields: Record<string, string>[]) {
  const [bits, texts] = [0, 1].map((side) => fields.map((field) => Object.entries(field)[0][side]));
  return rows(
    bits,
    bits.map(() => ':-:'),
    texts.map((text) => `\`${text}\``),
  );
}

const small = (body: string) => `<machine name="m">
  <memory name="mem" unit="8" size="256"/>
  <registers name="r" count="4" type="u32"/>
  ${body}
</machine>`;

describe('rv32', () => {
  const { markdown, html } = manualOf('machines/rv32.xml');

  test('beq has the B format of the RISC-V specification', () => {
    const beq = entryOf(markdown, 'beq');
    expect(beq).toContain(
      diagram([
        { '31': 'target[12]' },
        { '30:25': 'target[10:5]' },
        { '24:20': 'rs2' },
        { '19:15': 'rs1' },
        { '14:12': '000' },
        { '11:8': 'target[4:1]' },
        { '7': 'target[11]' },
        { '6:0': '1100011' },
      ]),
    );
    expect(beq).toContain('`rs1`, `rs2`: `x0–x31`; `target`: `pc` + (-4096 to 4094), in steps of 2');
  });

  test('sw has the S format on the page, each field as wide as its bits', () => {
    const sw = html.split('<h3 ').find((part) => part.startsWith('id="instruction-sw"'))!;
    const fields = [...sw.matchAll(/flex-grow: (\d+)"><small>(.*?)<\/small><span.*?>(.*?)</g)];
    expect(fields.map((field) => field.slice(1).join(' '))).toEqual([
      '7 31:25 offset[11:5]',
      '5 24:20 rs2',
      '5 19:15 rs1',
      '3 14:12 010',
      '5 11:7 offset[4:0]',
      '7 6:0 0100011',
    ]);
  });

  test('lw needs its base in EX, and has its result after MEM', () => {
    expect(entryOf(markdown, 'lw')).toContain(
      rows(
        ['stage', 'IF', 'ID', 'EX', 'MEM', 'WB'],
        Array<string>(6).fill('---'),
        ['reads (end)', '', '', '`rs1`', '', ''],
        ['loads from (end)', '', '', '', '`mem`', ''],
        ['writes (end)', '', '', '', '`rd`', ''],
      ),
    );
  });

  test('the timing follows the parameters', () => {
    const slow = manualOf('machines/rv32.xml', { parameters: { divCycles: '7' } }).markdown;
    expect(slow).toContain('| `divCycles` | `7` |');
    expect(entryOf(slow, 'div')).toMatch(/^\| cycles \| 1 \| 1 \| 7, .* \| 1 \| 1 \|$/m);
  });

  test('has the calling convention, pseudo-instructions and host calls', () => {
    expect(markdown).toContain('| arguments, in order | `a0–a7` |');
    expect(markdown).toContain('| preserved by a call | `sp`, `s0–s11` |');
    expect(markdown).toMatch(/^\| `mv rd, rs1` \|.*\| `addi rd, rs1, 0` \|/m);
    expect(markdown).toContain('| 64 | `write` |');
  });

  test('every link leads to one place in the same file', () => {
    for (const text of [markdown, html]) {
      const ids = [...text.matchAll(/ id="(.*?)"/g)].map(([, id]) => `#${id}`);
      const links = [...text.matchAll(text === html ? /(?:href|src)="(.*?)"/g : /\]\((#.*?)\)/g)];
      expect(new Set(ids).size).toBe(ids.length);
      expect(links.length).toBeGreaterThan(100);
      expect(links.map(([, link]) => link).filter((link) => !ids.includes(link))).toEqual([]);
    }
  });

  test('is the same every time', () => {
    expect(manualOf('machines/rv32.xml')).toEqual({ markdown, html });
  });
});

test('forms that differ only in fixed bits share a diagram and a listing', () => {
  const xml = small(`<operandKind name="LOW" registers="r" count="2"/>
    <operandKind name="HIGH" registers="r" first="2" count="2" code="2"/>
    <operandKind name="ANY" oneOf="LOW HIGH"/>
    <operand name="rd" kind="ANY"/>
    <instruction mnemonic="clear" syntax=".a rd" encoding="1111 00 rd" cost="3"><code>%rd = 0</code></instruction>
    <instruction mnemonic="clear" syntax=".b rd" encoding="1111 10 rd" cost="3"><code>%rd = 0</code></instruction>`);
  const entry = entryOf(manualOf(XML_FILE, serving(xml)).markdown, 'clear');
  const operands = '`rd`: `r0`, `r1` or `r2`, `r3`';
  expect(entry).toContain(rows(['`clear .a rd`', operands, '`00`'], ['`clear .b rd`', operands, '`10`']));
  expect(entry).toContain(diagram([{ '7:4': '1111' }, { '3:2': '(A)' }, { '1:0': 'rd' }]));
  expect(entry).toContain(rows(['cycles', 'writes'], ['---', '---'], ['3', '`rd`']));
  expect(entry.match(/%rd = 0/g)).toHaveLength(1);
});

test('a remark stays with the form of a pseudo-instruction that it was written for', () => {
  const xml = small(`<instruction mnemonic="nop"/>
    <pseudo mnemonic="wait">nop</pseudo>
    <pseudo mnemonic="wait" syntax="long" doc="Twice.">nop; nop</pseudo>`);
  expect(manualOf(XML_FILE, serving(xml)).markdown).toContain(
    rows(['`wait`', '`nop`', ''], ['`wait long`', '`nop`; `nop`', 'Twice.']),
  );
});

test('views say which bits they are', () => {
  const xml = small(`<registers name="h" count="8" type="u16" of="r" parts="2"/>
    <registers name="long" count="2" type="s40" joins="r" parts="2"/>
    <instruction mnemonic="nop"/>`);
  const { markdown } = manualOf(XML_FILE, serving(xml));
  expect(markdown).toContain('`h2 = r1[15:0]`, `h3 = r1[31:16]`');
  expect(markdown).toContain('`long1 = {r3, r2}[39:0]`');
});

describe("users' text", () => {
  const text = '<script>`a|b`*/__proto__{{name}}&lt;';
  const written = text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  const { markdown, html } = manualOf(
    XML_FILE,
    serving(
      small(`<doc>- ${written}</doc>
        <parameter name="__proto__" default="${written}" values="${written}" doc="${written}"/>
        <callingConvention name="${written}" results="r0"/>
        <instruction mnemonic="__proto__" doc="${written}"><code>r0 = 1 // \`\`\` ${written}</code></instruction>`),
    ),
  );

  test('stays text in Markdown', () => {
    const escaped = '&#60;script&#62;\\`a\\|b\\`\\*/\\_\\_proto\\_\\_{{name}}&#38;lt;';
    expect(markdown).not.toContain('<script');
    expect(markdown).toContain(`\n\\- ${escaped}\n`);
    expect(markdown).toContain(rows(['`__proto__`', `<code>${escaped}</code>`, `<code>${escaped}</code>`, escaped]));
    expect(markdown).toContain('</a>\\_\\_proto\\_\\_\n');
    expect(markdown).toContain('<pre>r0 = 1 // ``` &#60;script&#62;`a|b`*/__proto__{{name}}&#38;lt;</pre>');
  });

  test('stays text in HTML, in all seven places', () => {
    expect(html).not.toContain('<script');
    expect(html.split('&lt;script&gt;&#x60;a|b&#x60;*/__proto__{{name}}&amp;lt;')).toHaveLength(8);
    expect(html).toContain('>__proto__</h3>');
  });
});

test.each([
  ['arguments="r0 r9"', 'unknown register `r9`'],
  ['preserved="r" scratch="r1"', '`r1` cannot be both preserved and scratch'],
  ['stackAlign="0"', '`stackAlign` must be from 1 to 65536, not 0'],
])('<callingConvention %s> is refused', (attributes, message) => {
  const xml = small(`<callingConvention ${attributes}/><instruction mnemonic="nop"/>`);
  expect(checkMachine(XML_FILE, serving(xml)).diagnostics).toMatchObject([{ message, place: { line: 4 } }]);
});
