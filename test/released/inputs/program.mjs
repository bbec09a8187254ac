// A user's program that calls every function of the API, and prints what it gets.
import { readFileSync } from 'node:fs';
import { stdout } from 'node:process';
import * as api from 'cyclesmith';

const digits = (_, value) =>
  typeof value === 'bigint' ? `${value}` : value instanceof Uint8Array ? [...value] : value;
const show = (what, ...values) => stdout.write(`${what}: ${JSON.stringify(values, digits)}\n`);
function showRefusal(what, action) {
  try {
    show(what, action());
  } catch (error) {
    const { severity, place } = error.diagnostics.at(-1);
    show(what, error instanceof api.InputError, severity, place?.file, place?.line, place?.column);
  }
}

const machine = api.loadMachine('unfrozen.xml', { parameters: { forwarding: 'off' } });
const { spec, instructions } = machine;
show(
  'machine',
  machine.format,
  machine.fingerprint,
  spec.name,
  spec.parameters,
  spec.stallCauses,
  spec.pipeline.stages,
);
show(
  'tables',
  instructions.map(({ mnemonic }) => mnemonic),
  machine.behaviours.length,
  machine.translations.length,
);

const readFile = (file) => readFileSync(file);
const image = api.assemble(machine, [{ file: 'main.s', text: '.include "interlocked.s"\n.word K' }], {
  readFile,
  defines: { K: 5 },
});
const addressOf = (wanted) => image.symbols.find(({ name }) => name === wanted).address;
show(
  'image',
  image.entry,
  image.origin,
  addressOf('work'),
  image.segments.map(({ address, size }) => [address, size]),
);
const raw = api.loadProgram(machine, 'raw', image.segments[0].bytes, { load: 16, entry: 20, skip: 4 });
show('raw', raw.entry, raw.origin, raw.segments[0].size);
const bundle = machine.decode({ fetch: () => 0x00110005 }, 8);
show(
  'decoded',
  bundle,
  api.formatBundle(machine, bundle),
  api.formatInstruction(machine, bundle.instructions[0], image.symbols),
);

const io = new api.MemoryIo('input');
const options = {
  translate: 'hot',
  hotThreshold: 2,
  leftovers: 'guard',
  profile: true,
  args: ['a'],
  environment: ['A=b'],
};
const simulator = new api.Simulator(machine, image, { ...options, programName: 'p', stackSize: 256, io });
show('made from', simulator.machine === machine, simulator.image === image);
simulator.setBreakpoint(addressOf('work'), () => simulator.readRegister('r1') === 6n);
show('breakpoint', simulator.run(), simulator.lastBreak, simulator.cycles, simulator.pc);
simulator.clearBreakpoint(addressOf('work'));
show('step', simulator.step(), simulator.pc, simulator.readRegister('LR'));
show(
  'in flight',
  simulator.inFlight().map(({ stage, bundle }) => [stage, api.formatBundle(machine, bundle)]),
);
simulator.writeRegister('r2', -2n);
simulator.writeMemory(600, Uint8Array.of(1, 2, 3), 'mem');
show('state', simulator.readRegister('r2'), simulator.readMemory(599, 4));
const unwatch = simulator.watch(512, 4, 'write');
show('watchpoint', simulator.run(), simulator.lastBreak.reason, simulator.cycles);
unwatch();
const unobserve = simulator.observe(({ cycle, instructions }) => {
  show(
    'cycle',
    cycle,
    instructions.map(({ status, stage }) => [status, stage]),
  );
});
show('limit', simulator.run(6));
unobserve();
const snapshot = JSON.parse(JSON.stringify(simulator.save()));
simulator.mapDevice(2000, 16, {
  load({ address, cycle, wait }) {
    wait(2);
    show('load', address, cycle);
    return 1n;
  },
  store() {},
});
show('end', simulator.run(), io.text(), simulator.report().stalls, api.foldStacks(simulator.profile()));
simulator.restore(snapshot);
simulator.pc = addressOf('patch') + 12;
show('again', simulator.run(), simulator.report().exitCode, simulator.cycles);

showRefusal('register', () => simulator.readRegister('r9'));
showRefusal('source', () => api.assemble(machine, [{ file: 'bad.s', text: '\n  nothing r1' }]));
showRefusal('description', () => api.loadMachine('mistakes.xml'));
showRefusal('snapshot', () => new api.Simulator(api.loadMachine('unfrozen.xml'), image, options).restore(snapshot));
simulator.dispose();
