import { existsSync, readdirSync, readFileSync, realpathSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { attempt } from '../../runtime/host/io.js';
import { NodeFiles } from '../../runtime/node/files.js';
import { scratchFolder } from '../support/cli.js';

const READ = { read: true, write: false };
const CREATE = { read: false, write: true, create: true, truncate: true };

function world() {
  const names = [
    'work/file',
    'work/sub/inner',
    'extra/shared',
    'work-beside/secret',
    'outside/secret',
    'outside/deep/x',
  ];
  const root = realpathSync(scratchFolder(Object.fromEntries(names.map((name) => [name, name]))));
  const links = {
    'to-file': 'file',
    'to-secret': '../outside/secret',
    'to-outside': join(root, 'outside'),
    'to-deep': '../outside/deep',
    'to-extra': '../extra',
    dangling: '../outside/new',
    chain: 'to-secret',
    circle: 'circle',
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(root, 'work', name));
  const files = new NodeFiles([join(root, 'work'), join(root, 'extra')]);
  const result = (action: () => unknown) => attempt<unknown>(action, (code) => code);
  const read = (path: string) =>
    result(() => {
      const handle = files.open(path.replace('ROOT', root), READ);
      const text = Buffer.from(files.read(handle, 0, 100)).toString();
      files.close(handle);
      return text;
    });
  return { root, files, read, result };
}

test.each([
  ['file', 'work/file'],
  ['./sub//../file', 'work/file'],
  ['../work/sub/inner', 'work/sub/inner'],
  ['ROOT/extra/shared', 'extra/shared'],
  ['to-file', 'work/file'],
  ['to-extra/shared', 'extra/shared'],
  ['../outside/secret', 'EACCES'],
  ['sub/../../outside/secret', 'EACCES'],
  ['ROOT/outside/secret', 'EACCES'],
  ['../work-beside/secret', 'EACCES'],
  ['to-secret', 'EACCES'],
  ['chain', 'EACCES'],
  ['to-outside/secret', 'EACCES'],
  ['to-deep/../secret', 'EACCES'],
  ['to-deep/../file', 'EACCES'],
  ['../outside/absent/below', 'EACCES'],
  ['absent/../file', 'ENOENT'],
  ['file/../file', 'ENOTDIR'],
  ['circle', 'ELOOP'],
  ['fi\0le', 'EINVAL'],
])('reading %j gives %s', (path, expected) => {
  expect(world().read(path)).toBe(expected);
});

test('nothing outside can be made, changed, moved, removed or listed', () => {
  const { root, files, result } = world();
  const attempts = [
    () => files.open('dangling', CREATE),
    () => files.open('to-secret', CREATE),
    () => files.open('../new', CREATE),
    () => files.remove('to-outside/secret'),
    () => files.rename('file', '../outside/file'),
    () => files.rename('../outside/secret', 'taken'),
    () => files.rename('../extra', 'taken'),
    () => files.link('file', '../outside/file'),
    () => files.link('../outside/secret', 'taken'),
    () => files.link('to-secret', 'taken'),
    () => files.makeDirectory('to-outside/made', 0o777),
    () => files.removeDirectory('../work'),
    () => files.list('..'),
    () => files.status('to-secret', true),
    () => files.status('to-outside/', false),
  ];
  expect(attempts.map(result)).toEqual(attempts.map(() => 'EACCES'));
  expect(readdirSync(join(root, 'outside')).sort()).toEqual(['deep', 'secret']);
  expect(readFileSync(join(root, 'outside/secret'), 'utf8')).toBe('outside/secret');
});

test('a link to the outside is itself inside', () => {
  const { root, files } = world();
  expect(files.readLink('to-secret')).toBe('../outside/secret');
  files.remove('to-secret');
  expect(readdirSync(join(root, 'work'))).not.toContain('to-secret');
  expect(existsSync(join(root, 'outside/secret'))).toBe(true);
});

test('permissions and times change inside only', () => {
  const { root, files, result } = world();
  const before = statSync(join(root, 'outside/secret'));
  expect(result(() => files.setPermissions('to-secret', 0))).toBe('EACCES');
  expect(result(() => files.setTimes('to-secret', true, 1, 1))).toBe('EACCES');
  files.setTimes('to-secret', false, 1, 1);
  expect(statSync(join(root, 'outside/secret'))).toEqual(before);
  files.setPermissions('to-file', 0o400);
  files.setTimes('to-file', true, 1, -2);
  expect(files.status('file', true)).toMatchObject({ mode: 0o100400, modified: -2 });
});

test('a link that leads outside cannot be made, nor a link moved so that it would', () => {
  const { root, files, read, result } = world();
  const targets = ['..', '../outside/new', join(root, 'outside'), 'to-outside/secret', 'sub/../file'];
  expect(targets.map((target) => result(() => files.makeSymbolicLink(target, 'new')))).toEqual(
    targets.map(() => 'EACCES'),
  );
  expect(result(() => files.makeSymbolicLink('file', '../new'))).toBe('EACCES');

  files.makeDirectory('sub/deep', 0o777);
  files.makeSymbolicLink('../../file', 'sub/deep/up');
  expect(result(() => files.rename('sub/deep/up', 'up'))).toBe('EACCES');
  expect(result(() => files.rename('sub/deep', 'deep'))).toBe('EACCES');
  files.rename('sub', 'moved');
  expect(read('moved/deep/up')).toBe('work/file');
});
