// The entry of dist/launch.cjs, which runs another bundle from cached bytecode.
import { readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { evaluateCached } from '../../api/cached-script.js';
import { packagePath } from '../../runtime/node/package-path.js';
import { restartedWithoutGuardRegions } from './restart.js';

/** The build ends each bundle with a hash of it. */
const HASH_COMMENT_LENGTH = 20;

function launch(words: readonly string[]): void {
  const file = packagePath(words[0] === 'run' && !process.env.CYCLESMITH_DEBUG ? 'dist/run.cjs' : 'dist/cli.cjs');
  const source = readFileSync(file, 'latin1');
  // Commands, options and kinds of file each need different functions compiled.
  const use = words.map((word, i) => (i === 0 || word.startsWith('--') ? word.split('=')[0] : extname(word)));
  const key = `${source.slice(-HASH_COMMENT_LENGTH)} ${use.join('')}`;
  (evaluateCached(source, file, key) as (load: NodeJS.Require, filename: string) => void)(require, file);
}

if (!restartedWithoutGuardRegions(process.argv[2])) launch(process.argv.slice(2));
