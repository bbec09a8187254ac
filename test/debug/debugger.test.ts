import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { assemble, loadMachine } from '../../api/index.js';
import { parseCommand } from '../../cli/debugger/commands.js';
import { Views } from '../../cli/debugger/views.js';
import { Session } from '../../runtime/tools/debug/session.js';
import { EXAMPLES, open, outcome, randomNumbers, start } from '../engines/programs.js';
import { cyclesmith, scratchFolder } from '../support/cli.js';

/** `say` gives a command to the debugger, and gives what that prints. */
function debug(program, mainFile = 'test.s') {
  const simulator = start(program, { profile: true });
  const session = new Session(simulator);
  const views = new Views(session);
  const say = (line) => {
    const { command, argument } = parseCommand(line);
    const result = command.run(argument, { session, views, mainFile });
    if (typeof result === 'string') return result;
    for (const advance = session.start(result); ;) {
      const halt = advance(1_000_003);
      if (halt !== 'limit') return views.halt(halt);
    }
  };
  return { simulator, say };
}

function source(name, text) {
  const machine = loadMachine(name);
  return { machine, image: assemble(machine, [{ file: 'test.s', text }]) };
}

it.each(EXAMPLES)('moves through %s, %s, in every way to the same report', (name, file) => {
  const program = open(name, file);
  const { simulator, say } = debug(program);
  const commands = [
    'step',
    'step 7',
    'cycle',
    'cycle 9',
    'pipeline',
    'chart',
    'registers',
    'dis',
    'bt',
    'break pc',
    'delete',
  ];
  const random = randomNumbers(3);
  for (let i = 0; i < 200 && !simulator.core.ending; i++) say(commands[random(commands.length)]);
  say('delete');
  say('cycle 5000');
  const plain = start(program);
  plain.run(simulator.core.ending ? Infinity : simulator.cycles);
  expect(outcome(simulator)).toEqual(outcome(plain));
});

const SUMS = {
  rv32: `
main:   li   a0, 5000
        jal  sum
        li   a7, 93
        ecall
sum:    beqz a0, done
        addi sp, sp, -2
        sh   a0, 0(sp)
        addi a0, a0, -1
        mv   s0, ra
        addi sp, sp, -4
        sw   s0, 0(sp)
site:   jal  sum
back:   lw   ra, 0(sp)
        lhu  t0, 4(sp)
        add  a0, a0, t0
        addi sp, sp, 6
done:   ret`,
  mips32: `
        .set noreorder
main:   li    $a0, 5000
        jal   sum
        nop
        li    $v0, 10
        syscall
sum:    beqz  $a0, done
        addiu $sp, $sp, -8
        sw    $ra, 0($sp)
        sw    $a0, 4($sp)
site:   jal   sum
        addiu $a0, $a0, -1
back:   lw    $ra, 0($sp)
        lw    $t0, 4($sp)
        addu  $a0, $a0, $t0
done:   jr    $ra
        addiu $sp, $sp, 8`,
};

describe.each(Object.entries(SUMS))('under recursion on %s', (name, text) => {
  it('steps over a call to the same frame, in compiled code, and finishes to the one above', () => {
    const { simulator, say } = debug(source(name, text));
    say('break site if a0 < 4991');
    say('continue');
    say('delete');
    const stack = say('print sp');
    expect(say('next')).toContain('(back)');
    const count = name === 'rv32' ? 4990 : 4989;
    expect([say('print sp'), simulator.readRegister('a0')]).toEqual([stack, BigInt((count * (count + 1)) / 2)]);
    expect(simulator.report().engine.compiledCycles).toBeGreaterThan(0);
    expect(say('finish')).toContain('(back)');
    expect(simulator.readRegister('a0')).toBe(BigInt(((count + 1) * (count + 2)) / 2));
  });
});

it('steps over a recursive call on a machine with no pipeline', () => {
  const { say } = debug(open('stack', 'examples/stack/fib.s'), 'examples/stack/fib.s');
  say('break fib.s:35');
  say('continue');
  say('delete 1');
  expect(say('next')).toContain('fib.s:36');
  expect(say('print a')).toMatch(/^28657 /); // fib(23)
});

describe('on the five-stage pipeline', () => {
  const program = source(
    'rv32',
    `   la   s0, cell
        li   t0, 1000
again:  lw   t1, 0(s0)

use:    addi t1, t1, -1
store:  sw   t1, 0(s0)
        addi t0, t0, -1
        bnez t0, again
        li   a7, 93
        ecall
        .data
cell:   .word 0`,
  );

  it.each(['use', '4', 'test.s:5', '0x10010', '*65552', 'again + 4'])('breaks at %s', (location) => {
    const { say } = debug(program);
    say(`break ${location} if t0 == 3 && [cell] != 0`);
    expect(say('continue')).toMatch(/^breakpoint 1\ncycle .* \(use\): addi t1, t1, -1\n {2}test.s:5: /);
    expect(say('print s32[cell]')).toBe('-997 (0xfffffc1b)\n');
  });

  it('watches memory, with a condition', () => {
    const { say } = debug(program);
    say('watch s32[cell] if t1 == 0xffffff00');
    expect(say('continue')).toMatch(/^watchpoint 1: s32\[cell\] was -255 .*, is -256 .*, by 0x10014 \(store\)\n/);
  });

  it('says why an instruction waits, and where its operand comes from', () => {
    const { say } = debug(program);
    expect(say('cycle 6')).toMatch(/IF .* blocked.*\n +ID .* waits for t1 from 0x0001000c\n +EX .* address=0x11000/);
    expect(say('cycle 2')).toMatch(/EX .* waited 1 cycle for t1; t1 forwarded from 0x0001000c in WB/);
  });

  it.each([
    ['1 | 2 ^ 3 & 4 == 4', 3],
    ['1 << 1 + 2 * 3', 128],
    ['0 && 1 / 0 || -2 < +1', 1],
    ['0 ? 1 / 0 : 1 ? 7 : 8', 7],
  ])('works out `%s` as C does', (text, value) => expect(parseInt(debug(program).say(`print ${text}`))).toBe(value));

  it('changes registers and memory', () => {
    const { say } = debug(program);
    ['step 3', 'set t0 = 1', 'set u16[cell + 2] = 2 * (3 + 1)', 'set $a0 = ~0 & 42'].forEach(say);
    expect(say('continue')).toMatch(/^exited with status 42 /);
    expect(say('x u8[cell], 4')).toBe('0x00011000: ff ff 07 00\n');
  });

  it.each([
    ['brake', /did you mean `break`/],
    ['break', /takes LOCATION/],
    ['break 99', /no code at or after line 99/],
    ['break cell', /label of data/],
    ['print constructor', /no register or symbol/],
    ['print 1 / 0', /division by zero/],
    ['print 1 + nothing * 2', /^error: .*\n {2}1 \+ nothing \* 2\n {6}\^~{6}$/m],
    ['print (1', /`\)` is missing/],
    ['print [0]', /nothing mapped/],
    ['watch t0', /is on memory/],
    ['set 1 = 2', /cannot be set/],
    ['step -1', /whole number/],
    ['finish', /no call is open/],
  ])('refuses `%s`', (line, message) => expect(() => debug(program).say(line)).toThrow(message));
});

it('takes commands from standard input, goes on after a mistake, and gives the guest its own input', () => {
  const cwd = scratchFolder({ 'echo.s': 'li a7, 5\necall\nlast: li a7, 93\necall\n', number: '17\n' });
  const input = '# a comment\nbreak last\nnonsense\n\ncontinue\nprint a0\nquit\nprint 1\n';
  const { status, stdout, stderr } = cyclesmith(['debug', 'rv32', 'echo.s', '--input', join(cwd, 'number')], {
    cwd,
    input,
  });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: unknown command `nonsense`/)]);
  expect(stdout).toMatch(/breakpoint 1\n[^]*\n17 \(0x00000011\)\n$/);
});
