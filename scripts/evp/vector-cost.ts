// node scripts/run.cjs evp/vector-cost: the processor time of a compiled cycle, in loops of vector operations and in
// the same loops on scalars.
import { loadMachine } from '../../api/load-machine.js';
import { print } from '../../cli/output.js';
import { assemble } from '../../runtime/toolchain/assembly/assemble.js';
import { Simulator } from '../../runtime/engines/simulator/simulator.js';

const LOOPS = {
  'add and saturate': [
    `load_post r4, ptr0, 2 || adds r6, r6, r4
     store_post ptr1, 2, r6 || max r5, r5, r6`,
    `vload_post vr2, ptr0, 32 || vadds16 vr4, vr4, vr2
     vstore_post ptr1, 32, vr4 || vmax16 vr3, vr3, vr4`,
  ],
  'multiply and accumulate': [
    `load_post r4, ptr0, 2 || mac r1r0, r4, r5 || adds r6, r6, r4
     store_post ptr1, 2, r6 || mac r1r0, r4, r6 || add r5, r5, r6`,
    `vload_post vr2, ptr0, 32 || vmacw vr1vr0, vr2, vr3 || vadds16 vr4, vr4, vr2
     vstore_post ptr1, 32, vr4 || vmacw vr1vr0, vr2, vr4 || vadd16 vr3, vr3, vr4`,
  ],
  'compare and select': [
    `load_post r4, ptr0, 2 || cmpgt p0, r4, r5
     store_post ptr1, 2, r5 || [p0] add r5, r5, r4`,
    `vload_post vr2, ptr0, 32 || vcmpgt16 vm0, vr2, vr3
     vstore_post ptr1, 32, vr3 || vadd16 vr3, vr3, vr2, vm0`,
  ],
};

const machine = loadMachine('evp');

function nanosecondsPerCycle(body: string): number {
  const text = `
            do 60000, outer, end
    outer:  move ptr0, 0 || move ptr1, 0x8800 || do 500, inner, end - 1
    inner:  ${body}
    end:    nop
            halt 0`;
  const simulator = new Simulator(machine, assemble(machine, [{ file: 'loop.s', text }]));
  // The first stretch pays for translation.
  const times = Array.from({ length: 6 }, () => {
    const before = process.cpuUsage();
    simulator.run(1e7);
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1e4;
  });
  simulator.dispose();
  return Math.min(...times);
}

for (const [name, bodies] of Object.entries(LOOPS)) {
  const [scalar, vector] = bodies.map(nanosecondsPerCycle);
  print(
    `${name.padEnd(24)} scalar ${scalar.toFixed(2)} ns, vector ${vector.toFixed(2)} ns, ratio ${(vector / scalar).toFixed(1)}\n`,
  );
}
