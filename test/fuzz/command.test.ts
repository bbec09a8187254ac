import { describe, expect, it } from 'vitest';
import { cyclesmith, scratchFolder } from '../support/cli.js';

describe('cyclesmith fuzz', () => {
  const fuzz = (seed: string, count: string) => {
    const { status, stdout } = cyclesmith(['fuzz', 'stack', '--seed', seed, '--count', count]);
    expect(status).toBe(0);
    return stdout.replace(/[\d.]+ s\)/, ')');
  };

  it('makes the same programs from the same seed', () => {
    const first = fuzz('7', '60');
    expect(first).toMatch(/^stack: all engines agree on 60 programs/);
    expect(fuzz('7', '60')).toBe(first);
    expect(fuzz('8', '60')).not.toBe(first);
  });

  it('names the instructions that it never reached', () => {
    const [, reached, names] = /(\d+) of 15 instructions reached; never reached:\n([^]*)/.exec(fuzz('1', '1'))!;
    expect(names.trim().split('\n')).toHaveLength(15 - Number(reached));
  });

  it('says how many regions each pass changed', () => {
    const report = fuzz('1', '20');
    expect(report).toMatch(/^ {2}count-uses +\d+$/m);
    expect(report).toMatch(/^ {2}hoist-checks +never reached$/m);
  });

  const replay = (text: string) =>
    cyclesmith(['fuzz', 'rv32', '--replay', 'saved.s'], { cwd: scratchFolder({ 'saved.s': text }) });
  const heading = (changes: object) =>
    `/* fuzz ${JSON.stringify({ format: 1, registers: { x7: 'done' }, stops: [3, 99], options: {}, ...changes })} */\n`;

  it('replays a saved program', () => {
    expect(replay(`${heading({})}jr x7\ndone:`)).toMatchObject({ status: 0, stdout: 'saved.s: all engines agree\n' });
  });

  it.each([
    ['nop', 'saved.s:1:1: error: a saved trial starts with'],
    [heading({ format: 2 }), 'not in format 1'],
    [heading({ optimiseAfter: 0 }), '`optimiseAfter` must be'],
    [heading({ stops: [9, 2] }), '`stops` must list cycles in order'],
    [heading({ options: { dcache: { size: 3 } } }), '`options` is not as'],
    [`${heading({ registers: { x99: '0x1' } })}nop`, 'there is no register `x99`'],
    [`${heading({})}nop`, '`done`, the value of `x7`, is no number or label'],
    [`${heading({})}nop\nnonsense`, 'saved.s:3:'],
  ])('refuses %j', (text, message) => {
    expect(replay(text)).toMatchObject({ status: 1, stderr: expect.stringContaining(message) as string });
  });
});
