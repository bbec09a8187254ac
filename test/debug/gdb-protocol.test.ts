// The expected packets follow the appendix "GDB Remote Serial Protocol" of GDB's manual.
import { describe, expect, it } from 'vitest';
import { assemble, loadMachine, Simulator } from '../../api/index.js';
import { frame } from '../../runtime/tools/debug/gdb/packets.js';
import { GdbStub } from '../../runtime/tools/debug/gdb/stub.js';

function connect(name, text, parameters = {}, options = {}) {
  const machine = loadMachine(name, { parameters });
  const launch = (args?) => new Simulator(machine, assemble(machine, [{ file: 'test.s', text }]), { ...options, args });
  const simulator = launch();
  let sent = '';
  const stub = new GdbStub(simulator, {
    send: (bytes) => (sent += bytes),
    monitor: () => '',
    warn: () => undefined,
    launch,
  });
  const raw = (bytes) => {
    sent = '';
    for (const byte of bytes) stub.receive(byte);
    for (let i = 0; i < 10; i++) stub.advance(100);
    return sent;
  };
  const ask = (data) => {
    const sum = Buffer.from(data, 'latin1').reduce((total, byte) => total + byte, 0);
    return /^\+\$(.*)#..$/s.exec(raw(`$${data}#${(sum % 256).toString(16).padStart(2, '0')}`))?.[1];
  };
  return { simulator, stub, raw, ask };
}

const STORE = 'la s0, cell\n sw s0, 0(s0)\n li a0, 300\n li a7, 93\n ecall\n .data\ncell: .word 0';

describe('framing', () => {
  it('acknowledges, refuses a bad checksum, sends again, and can stop all that', () => {
    const { raw } = connect('rv32', STORE);
    expect([raw('$Hg0#df'), raw('$Hg0#00'), raw('-'), raw('$Hg$Hg0#DF')]).toEqual([
      '+$OK#9a',
      '-',
      '$OK#9a',
      '+$OK#9a',
    ]);
    expect(raw('$vMustReplyEmpty#3a')).toBe('+$#00');
    expect([raw('$QStartNoAckMode#b0'), raw('+$Hg0#df')]).toEqual(['+$OK#9a', '$OK#9a']);
  });

  it('escapes in both directions, and sums the escaped bytes', () => {
    expect(frame('#$}*')).toBe('$}\x03}\x04}]}\x0a#62');
    const { ask } = connect('rv32', STORE);
    expect([ask('X11000,6:}\x03}\x04}]*\x03\xff'), ask('m11000,6')]).toEqual(['OK', '23247d2a03ff']);
  });

  it.each(['m11000', 'mzz,1', 'M11000,2:00', 'p999', 'P0=0', 'G00', 'm0,4', 'M0,1:00', 'Z2,11000,0'])(
    'fails %s',
    (packet) => {
      expect(connect('rv32', STORE).ask(packet)).toMatch(/^E[\da-f]{2}$/);
    },
  );
});

it('breaks, steps, watches and exits', () => {
  const { ask } = connect('rv32', STORE);
  ask('qSupported:swbreak+');
  expect(['Z0,10004,4', 'Z0,10004,4', 'c', 'p20', 'z0,10004,4', 's', 'p8'].map(ask)).toEqual([
    ...['OK', 'OK', 'T05swbreak:;thread:1;', '04000100', 'OK', 'T05thread:1;', '00100100'],
  ]);
  expect(['Z2,11000,4', 'vCont;c'].map(ask)).toEqual(['OK', 'T05watch:11000;thread:1;']);
  // GDB's step over the access finds it made.
  expect(['s', 'p20', 'c'].map(ask)).toEqual(['T05thread:1;', '0c000100', 'W2c']);
});

it('is interrupted, and never in a delay slot', () => {
  const { simulator, raw, ask } = connect('mips32', '.set noreorder\nmain: b main\n addiu $t0, $t0, 1');
  for (const cycles of [0, 1, 2]) {
    simulator.run(cycles);
    expect([ask('c'), raw('\x03')]).toEqual([undefined, expect.stringMatching(/^\$T02/)]);
    expect(simulator.pc).toBe(simulator.image.symbols.find(({ name }) => name === 'main').address);
  }
});

it('makes one register of several, in the byte order of the machine', () => {
  const { simulator, ask } = connect('mips32', 'main: nop', { endian: 'big' });
  expect([ask('P46=02801003'), ask('p46')]).toEqual(['OK', '02801003']);
  expect(['fcsr', 'fcause', 'fcc0', 'fcc1', 'fcc2'].map((name) => simulator.readRegister(name))).toEqual([
    3n,
    1n,
    1n,
    1n,
    0n,
  ]);
});

it('describes a machine with no <gdb>, in pieces', () => {
  const { ask } = connect('stack', 'lai 5\n halt');
  const [first, rest] = ['0,10', '10,1000'].map((range) => ask(`qXfer:features:read:target.xml:${range}`));
  expect([first, rest[0]]).toEqual(['m<?xml version="1', 'l']);
  expect([...rest.matchAll(/<reg name="(\w+)" bitsize="32"/g)].map(([, name]) => name)).toEqual(['a', 's', 'f', 'pc']);
  expect(['s', 'g', 'm1,1'].map(ask)).toEqual(['T05thread:1;', '05000000000000000000000002000000', '05000000']);
});

/** A little-endian word, as packets hold it. */
const word = (value) => Buffer.from(Uint32Array.of(value).buffer).toString('hex');
const addressOf = ({ image }, label) => image.symbols.find(({ name }) => name === label).address;

describe.each(['interp', 'early', 'compiled'])('on the %s engine', (engine) => {
  it('a fault in a delay slot can be mended, and the jump is still taken', () => {
    const text =
      '.set noreorder\nmain: b over\nslot: lw $a0, 0($t0)\n li $a0, 9\nover: li $v0, 17\n syscall\n.data\ncell: .word 5';
    const { simulator, ask } = connect('mips32', text, {}, { engine });
    const [slot, cell, main] = ['slot', 'cell', 'main'].map((label) => word(addressOf(simulator, label)));
    expect(['c', 'p22', 'c'].map(ask)).toEqual(['T0bthread:1;', slot, 'T0bthread:1;']);
    // A call from GDB moves the program counter away and back.
    expect([`P22=${main}`, `P22=${slot}`, `P8=${cell}`, 'c'].map(ask)).toEqual(['OK', 'OK', 'OK', 'W05']);
  });

  it.each([{}, { timing: false }, { dcache: { size: 64, ways: 1, line: 16, missCycles: 7 } }])(
    'counters read as the next instruction finds them, and take what is written, with %j',
    (options) => {
      const text =
        'li t0, 3\nagain: addi t0, t0, -1\n bnez t0, again\n lw t1, 0(sp)\none: csrr a0, mcycle\ntwo: csrr a1, minstret\n csrr a2, mcycleh\n nop\n nop';
      const { simulator, ask } = connect('rv32', text, {}, { engine, ...options });
      const names = simulator.machine.host.gdb.features.flatMap(({ registers }) => registers.map(({ name }) => name));
      const read = (name) => ask(`p${names.indexOf(name).toString(16)}`);
      const write = (name, value) => ask(`P${names.indexOf(name).toString(16)}=${word(value)}`);
      ask(`Z0,${addressOf(simulator, 'one').toString(16)},4`);
      ask('c');
      const cycles = read('mcycle');
      ask('s');
      expect([read('x10'), read('minstret')]).toEqual([cycles, word(9)]);
      for (const name of ['minstret', 'mcycle', 'mcycleh', 'instreth', 'mstatus', 'misa']) write(name, 1000);
      expect(['minstret', 'mcycle', 'mcycleh', 'instreth', 'mstatus', 'misa'].map(read)).toEqual(
        [1000, 1000, 1000, 0, 0x1888, 0x40001105].map(word),
      );
      ['s', 's'].forEach(ask);
      expect(['x11', 'x12'].map(read)).toEqual([1000, 1000].map(word));
    },
  );
});

it('a machine with no pipeline goes on after a fault, and ends when it is given the signal', () => {
  const { simulator, ask } = connect('6502', 'start: lda #1\n .byte 2');
  expect(['c', 'c', 'C04'].map(ask)).toEqual(['T04thread:1;', 'T04thread:1;', 'X04']);
  expect(simulator.report().stop).toBe('fault');
});

it('in extended mode runs again after the exit, and a reset keeps the breakpoints and what was loaded', () => {
  const { stub, ask } = connect('rv32', 'lw a0, 0(sp)\n nop\n li a7, 93\n ecall');
  expect(['!', 'c', 'c', 'vRun;;61;62', 'c', 'vRun;zz'].map(ask)).toEqual([
    'OK',
    'W01',
    'W01',
    'T05thread:1;',
    'W03',
    'E16',
  ]);
  expect(stub.inSession).toBe(true);
  const loadSeven = `M10000,4:${word(0x00700513)}`;
  expect(['vRun;', loadSeven, 'Z0,10008,4', 'c'].map(ask)).toEqual(['T05thread:1;', 'OK', 'OK', 'T05thread:1;']);
  stub.reset();
  expect(['p20', 'c', 'p20', 'c'].map(ask)).toEqual([word(0x10000), 'T05thread:1;', word(0x10008), 'W07']);
});
