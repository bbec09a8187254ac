// Runs before each file of tests. It verifies the IR after every pass, and makes invalid WebAssembly an error.
import { defaultHooks } from '../../runtime/engines/compiled/default-hooks.js';

defaultHooks.verify = true;
