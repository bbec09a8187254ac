// The entry of dist/run.cjs, which starts sooner for holding no other command.
import { claimV8 } from '../../runtime/node/v8-compiler.js';
import { command } from '../commands/run.js';
import { main } from '../main.js';

claimV8();
void main(process.argv.slice(2), new Map([['run', async () => command]]));
