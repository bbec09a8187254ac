import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';

const prose = (page) => readFileSync(page, 'utf8').replace(/^```[^]*?^```$/gm, '');

/** As GitHub and npm name headings. */
function anchorsOf(page) {
  const headings = [...prose(page).matchAll(/^#+ (.*)/gm)];
  return headings.map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

test('every link in the packed pages leads to a packed file, and to a heading that it has', () => {
  const [{ files }] = JSON.parse(execSync('npm pack --dry-run --json --ignore-scripts', { encoding: 'utf8' }));
  const packed = files.map(({ path }) => path);
  const links = packed
    .filter((page) => page.endsWith('.md'))
    .flatMap((page) => {
      const text = prose(page).replace(/`[^`\n]*`/g, '');
      return [...text.matchAll(/\]\(([^)\s]+)\)/g)].map(([, link]) => ({ page, link }));
    })
    .filter(({ link }) => !/^[a-z]+:/.test(link));
  const broken = links.filter(({ page, link }) => {
    const [path, anchor] = link.split('#');
    const target = path ? posix.join(posix.dirname(page), path).replace(/\/$/, '') : page;
    if (!packed.some((file) => file === target || file.startsWith(`${target}/`))) return true;
    return anchor !== undefined && target.endsWith('.md') && !anchorsOf(target).includes(anchor);
  });
  expect(links.length).toBeGreaterThan(50);
  expect(broken).toEqual([]);
});
