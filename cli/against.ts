import { readLines } from '../runtime/node/lines.js';
import { TraceComparison } from '../runtime/tools/compare/against.js';
import { UsageError, type Invocation } from './command.js';
import { guestOptions, openProgram, timingOptions } from './program.js';

/** `compare --against`. Gives the exit status. */
export async function compareAgainstTrace(invocation: Invocation): Promise<number> {
  const other = ['engine', 'translate'].find((option) => invocation.has(option));
  if (other) throw new UsageError(`--against always runs the interpreter, so it takes no --${other}`);
  const file = invocation.text('against')!;
  const options = {
    maxCycles: invocation.integer('max-cycles'),
    ...timingOptions(invocation),
    ...guestOptions(invocation),
  };
  const { machine, image } = openProgram(invocation);
  const comparison = new TraceComparison(machine, image, file, options);
  try {
    for await (const lines of readLines(file)) {
      if (!lines.every((line) => comparison.take(line))) break;
      options.io.flush();
    }
    const { agrees, text } = comparison.finish();
    options.io.say(text, 1);
    return agrees ? 0 : 1;
  } finally {
    options.io.flush();
  }
}
