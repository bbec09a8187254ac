import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { assemble, loadMachine } from '../../api/index.js';
import { TRACE_FORMATS, Tracer } from '../../runtime/tools/trace/tracer.js';
import { EXAMPLES, open, outcome, start } from '../engines/programs.js';
import { CLI, cyclesmith, scratchFolder } from '../support/cli.js';

function trace(program, { options = {}, limit = 1e6, range = undefined, formats = TRACE_FORMATS } = {}) {
  const simulator = start(program, options);
  const texts = Object.fromEntries(formats.map((format) => [format, '']));
  const outputs = formats.map((format) => ({ format, write: (text) => (texts[format] += text) }));
  const tracer = new Tracer(simulator, outputs, range);
  while (tracer.run(limit - simulator.cycles) === 'limit' && simulator.cycles < limit);
  tracer.end();
  const { compiledCycles } = simulator.report().engine;
  return { ...texts, compiledCycles, report: outcome(simulator) };
}

const lines = (text) => text.split('\n').slice(0, -1);
const rv32 = (text) => {
  const machine = loadMachine('rv32');
  return { machine, image: assemble(machine, [{ file: 'test.s', text }]) };
};

/** An LRU cache that reads din records, as an outside simulator would. */
function replay(records, { size, ways, line }) {
  const sets = Array.from({ length: size / ways / line }, () => []);
  const counts = { hits: 0, misses: 0 };
  for (const [, address, bytes] of records) {
    for (let tag = Math.floor(address / line); tag * line < address + bytes; tag++) {
      const set = sets[tag % sets.length];
      counts[set.includes(tag) ? 'hits' : 'misses']++;
      sets[tag % sets.length] = [tag, ...set.filter((other) => other !== tag)].slice(0, ways);
    }
  }
  return counts;
}

/** Each signal's last value, by its path. */
function finalValues(vcd) {
  const [paths, scopes, values] = [new Map(), [], {}];
  for (const [first, ...rest] of lines(vcd).map((line) => line.split(' '))) {
    if (first === '$scope') scopes.push(rest[1]);
    else if (first === '$upscope') scopes.pop();
    else if (first === '$var') paths.set(rest[2], [...scopes.slice(1), rest[3]].join('.'));
    else if (/^[01x]/.test(first)) values[paths.get(first.slice(1))] = first[0];
    else if (first[0] === 'b') values[paths.get(rest[0])] = first.slice(1);
  }
  return values;
}

describe.each(EXAMPLES)('%s, %s', (name, file, limit) => {
  const program = open(name, file);
  const options = {
    icache: { size: 128, ways: 2, line: 16, missCycles: 3 },
    dcache: { size: 256, ways: 2, line: 32, missCycles: 5 },
  };
  const traced = trace(program, { options, limit });
  const { report } = traced;

  it('leaves the report as it is', () => {
    const plain = start(program, options);
    plain.run(limit);
    expect(report).toEqual(outcome(plain));
  });

  it('has a line of text for each instruction that counts', () => {
    expect(lines(traced.text).filter((line) => !line.includes('does not complete')).length).toBe(report.instructions);
  });

  it("gives an outside cache simulator the report's counts", () => {
    const records = lines(traced.memory).map((line) => line.split(' ').map((field) => parseInt(field, 16)));
    const [fetches, data] = [true, false].map((wanted) => records.filter(([label]) => (label === 2) === wanted));
    expect(report.caches.icache).toMatchObject(replay(fetches, options.icache));
    expect(report.caches.dcache).toMatchObject(replay(data, options.dcache));
  });

  it('gives Dinero IV the same accesses, each as a letter and two hexadecimal numbers', () => {
    expect(traced.dinero).toBe(traced.memory.replace(/^\d/gm, (label) => 'rwi'[label]));
    expect(lines(traced.dinero).filter((line) => !/^[rwi] [\da-f]+ [1-9a-f][\da-f]*$/.test(line))).toEqual([]);
  });

  it('writes a Kanata log in which each command is about a living instruction', () => {
    const [header, origin, ...commands] = lines(traced.kanata).map((line) => line.split('\t'));
    expect([header, origin]).toEqual([
      ['Kanata', '0004'],
      ['C=', '0'],
    ]);
    const alive = new Set();
    let [cycles, serials, retired] = [0, 0, 0];
    const wrong = commands.filter(([command, id, ...rest]) => {
      if (command === 'C') return !(cycles += Number(id));
      if (command === 'I') return !alive.add(id) || Number(id) !== serials++;
      if (command === 'R') return !alive.delete(id) || (rest[1] === '0' && Number(rest[0]) !== retired++);
      return !'LSEW'.includes(command) || !alive.has(id) || rest.length !== 2;
    });
    expect([wrong, cycles]).toEqual([[], report.cycles]);
    const counted = program.machine.spec.pipeline.kind === 'interlocked' ? retired : serials;
    expect(counted).toBe(report.instructions);
  });

  it("ends the VCD with the report's registers", () => {
    const dumped = Object.entries(finalValues(traced.vcd)).filter(([path]) => path.startsWith('registers.'));
    expect(dumped.map(([, bits]) => BigInt(`0b${bits}`))).toEqual(Object.values(report.registers).map(BigInt));
  });
});

describe('on the five-stage pipeline', () => {
  const program = rv32(`
        lui  s0, %hi(cell)
        lw   t0, %lo(cell)(s0)
        beq  t0, t0, over
        sw   s0, %lo(cell)(s0)
        addi t1, zero, 1
over:   addi a7, zero, 93
        ecall
        .data
cell:   .word 7`);

  it('never shows a squashed instruction as executed', () => {
    const { text, memory, dinero } = trace(program);
    expect(lines(text).map((line) => line.trim().replace(/ +/g, ' '))).toEqual([
      '4 0x00010000 lui s0, 0x11 s0=0x00011000',
      '5 0x00010004 lw t0, 0(s0) load mem[0x00011000] t0=0x00000007',
      '7 0x00010008 beq t0, t0, over',
      '10 0x00010014 addi a7, zero, 93 a7=0x0000005d',
      '11 0x00010018 ecall',
    ]);
    expect(lines(memory)).toEqual(['2 10000 4', '2 10004 4', '0 11000 4', '2 10008 4', '2 10014 4', '2 10018 4']);
    expect(lines(dinero)).toEqual(['i 10000 4', 'i 10004 4', 'r 11000 4', 'i 10008 4', 'i 10014 4', 'i 10018 4']);
  });

  it('charts a load-use stall and a taken branch as textbooks do', () => {
    expect(
      lines(trace(program).pipeline)
        .slice(1, 7)
        .map((line) => line.slice(39, 105).trimEnd()),
    ).toEqual([
      ' IF    ID    EX    MEM   WB',
      '       IF    ID    EX    MEM   WB',
      '             IF   (ID)   ID    EX    MEM   WB',
      '                  (IF)   IF    x',
      '                               x',
      '                                     IF    ID    EX    MEM   WB',
    ]);
  });

  it('keeps the accesses of instructions that are fetched again, and of a run with no timing', () => {
    const patching = rv32(`
        la   s0, patch
        lw   t0, 0(s0)
        sw   t0, 0(s0)
patch:  lw   t1, 4(s0)
        li   a7, 93
        ecall`);
    for (const timing of [true, false]) {
      const { memory } = trace(patching, { options: { timing }, formats: ['memory'] });
      expect(lines(memory).filter((line) => line[0] !== '2')).toEqual(['0 10010 4', '1 10010 4', '0 10014 4']);
    }
  });
});

it.each([
  ['rv32', 'examples/rv32/primes.s'],
  ['xdsp', 'examples/xdsp/fir.s'],
])('traces a range of %s as that part of the whole, and runs compiled code outside it', (name, file) => {
  const [program, limit, formats] = [open(name, file), 30_000, ['text']];
  const whole = trace(program, { limit, formats });
  const part = trace(program, { limit, formats, range: { from: 15_001, to: 15_100 }, options: { translate: 'first' } });
  expect(lines(part.text)).toEqual(lines(whole.text).filter((it) => parseInt(it) >= 15_001 && parseInt(it) < 15_100));
  expect(part.text).not.toBe('');
  expect(part.compiledCycles).toBeGreaterThan(15_000);
  expect(part.report).toEqual(whole.report);
});

describe('run --trace', () => {
  const files = { 'spin.s': 'spin: addi t0, t0, 1\n j spin\n' };

  it("writes several traces, and moves the guest's output out of the way of `-`", () => {
    const file = join(scratchFolder(), 'run.kanata');
    const words = ['run', 'rv32', 'examples/rv32/hazards.s', '--trace', 'memory:-', '--trace', `kanata:${file}`];
    const { status, stdout, stderr } = cyclesmith([...words, '--trace-cycles', '4:6']);
    expect([status, stdout, stderr]).toEqual([0, '2 10000 4\n2 10004 4\n', '15\n']);
    expect(readFileSync(file, 'utf8')).toMatch(/^Kanata\t0004\nC=\t4\n/);
  });

  /** `"$@"` in the script is an endless run. */
  const inShell = (script) => {
    const words = ['-c', script, 'sh', process.execPath, CLI, 'run', 'rv32', 'spin.s'];
    return spawnSync('sh', words, { cwd: scratchFolder(files), encoding: 'utf8', timeout: 100_000 });
  };

  it.each(['"$@" --trace text:- | head -n 1', 'mkfifo pipe; head -n 1 pipe & "$@" --trace text:pipe'])(
    'ends an endless run quietly when its pipe closes: %s',
    (script) => {
      const stdout = expect.stringMatching(/^ +4 .* addi t0, t0, 1 .*\n$/);
      expect(inShell(script)).toMatchObject({ status: 0, stdout, stderr: '' });
    },
  );

  it('ends an endless run with an error when its file can grow no more', () => {
    const stderr = expect.stringMatching(/^error: cannot write big: /);
    expect(inShell('ulimit -f 10000; "$@" --trace text:big')).toMatchObject({ status: 125, stderr });
  });

  it('needs little memory however long it is', () => {
    const all = TRACE_FORMATS.map((format) => `--trace=${format}:run.${format}`);
    const env = { ...process.env, NODE_OPTIONS: '--max-old-space-size=32' };
    const cwd = scratchFolder(files);
    expect(cyclesmith(['run', 'rv32', 'spin.s', '--max-cycles=1'], { cwd }).status).toBe(124);
    expect(cyclesmith(['run', 'rv32', 'spin.s', '--max-cycles=200000', ...all], { cwd, env }).status).toBe(124);
  });

  it.each([
    [['--trace', 'text'], /takes FORMAT:FILE/],
    [['--trace', 'konata:x'], /did you mean `kanata`/],
    [['--trace', 'text:spin.s'], /already uses/],
    [['--trace', 'text:-', '--trace', 'vcd:-'], /already uses/],
    [['--trace', 'text:no/such'], /cannot write no\/such/],
    [['--trace', 'text:x', '--trace-cycles', '9:3'], /holds no cycle/],
    [['--trace', 'vcd:x', '--timing', 'off'], /only with timing on/],
  ])('refuses %j, and loses nothing', (words, message) => {
    const cwd = scratchFolder({ ...files, x: 'kept' });
    expect(cyclesmith(['run', 'rv32', 'spin.s', ...words], { cwd })).toMatchObject({
      status: 125,
      stderr: expect.stringMatching(message),
    });
    expect(['spin.s', 'x'].map((file) => readFileSync(join(cwd, file), 'utf8'))).toEqual([files['spin.s'], 'kept']);
  });
});
