// The expected packets follow the appendix "GDB Remote Serial Protocol" of GDB's manual.
import { describe, expect, it } from 'vitest';
import { assemble, loadMachine, Simulator } from '../../api/index.js';
import { frame } from '../../runtime/tools/debug/gdb/packets.js';
import { GdbStub } from '../../runtime/tools/debug/gdb/stub.js';

function connect(name, text, parameters = {}) {
  const machine = loadMachine(name, { parameters });
  const simulator = new Simulator(machine, assemble(machine, [{ file: 'test.s', text }]));
  let sent = '';
  const stub = new GdbStub(
    simulator,
    (bytes) => (sent += bytes),
    () => '',
  );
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
  return { simulator, raw, ask };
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
