import { describe, expect, it } from 'vitest';
import { loadMachine, Simulator } from '../../api/index.js';
import { enginesOf, imageOf, runEverywhere, runOn } from '../support/run.js';

const rv32 = loadMachine('rv32');
const mos6502 = loadMachine('6502');
const EXIT = 'li a7, 93\necall\n';

/** Checks that all engines agree on the first cycles, and gives the default engine's report of a longer run. */
function runLong(machine, source, maxCycles = 1e7) {
  runEverywhere(machine, source, { maxCycles: 20_000 });
  const { report } = runOn(machine, source, { maxCycles });
  return { ...report, share: report.engine.compiledCycles / report.cycles };
}

/** The end of the mapped range that holds the stack. */
function endOfStack() {
  const simulator = new Simulator(rv32, imageOf(rv32, EXIT));
  const { address, size } = simulator.core.memories[0].ranges().at(-1);
  simulator.dispose();
  return address + size;
}

describe('the ends of mapped ranges', () => {
  const end = endOfStack();

  it('keeps accesses to the last bytes in compiled code', () => {
    const source = `li s0, ${end}
1:    lw t0, -4(s0)\naddi t0, t0, 1\nsw t0, -4(s0)\nlbu t1, -1(s0)\nsh t0, -6(s0)\nj 1b`;
    expect(runLong(rv32, source).share).toBeGreaterThan(0.95);
  });

  it('does so for an instruction that also goes elsewhere', () => {
    const source = `li s0, ${end - 4}\nla s1, cell\nxor s1, s1, s0
1:    lw t0, 0(s0)\naddi t0, t0, 1\nsw t0, 0(s0)\nxor s0, s0, s1\nj 1b\n.data\ncell: .word 0`;
    expect(runLong(rv32, source).share).toBeGreaterThan(0.95);
  });

  it.each([
    ['lw t0', 4],
    ['sw t0', 4],
    ['sb t0', 1],
  ])('faults when %s walks off the end', (access, bytes) => {
    const source = `li s0, ${end - 64}\nli s1, 2000
1:    ${access}, 0(s0)\naddi s1, s1, -1\nbgtz s1, 1b\naddi s0, s0, ${bytes}\nj 1b`;
    const { report } = runEverywhere(rv32, source, { maxCycles: 50_000 });
    expect([report.stop, Number(report.registers.x8) >>> 0]).toEqual(['fault', end]);
  });
});

describe('data beside code', () => {
  it('keeps stores in compiled code, even to the word after a jump', () => {
    const source = `la s0, cell
1:    sw t0, 0(s0)\naddi t0, t0, 1\nsw t0, 8(s0)\nlw t1, 0(s0)\nj 1b\ncell: .word 0, 0, 0`;
    expect(runLong(rv32, source).share).toBeGreaterThan(0.95);
  });

  it('notices when such a store moves on into the code', () => {
    const source = `la s0, cell\nli s1, 3000\nli s2, 0x00298993 # addi s3, s3, 2
1:    sw s2, 0(s0)
patch: addi s3, s3, 1\naddi s1, s1, -1\nli t0, 1000\nbne s1, t0, 2f\nla s0, patch
2:    bnez s1, 1b\n${EXIT}cell: .word 0`;
    expect(Number(runEverywhere(rv32, source).report.registers.x19)).toBe(2000 + 2 * 1000);
  });
});

describe('overwritten code', () => {
  /** Turns the first instruction of a loop from addi to xori and back, with `turns` turns in between. */
  const overlay = (turns) => `la s0, count\nli s1, 0x4000
1:    lw t0, 0(s0)\nxor t0, t0, s1\nsw t0, 0(s0)\nli a1, ${turns}\ncall count\nj 1b
count: addi a0, a0, 5\naddi a1, a1, -1\nbnez a1, count\nret`;

  it('is compiled again however often it changes', () => {
    runEverywhere(rv32, overlay(300), { maxCycles: 40_000 });
    expect(runLong(rv32, overlay(100_000)).share).toBeGreaterThan(0.95);
  });

  it('is seldom translated if it never runs for long', () => {
    expect(runLong(rv32, overlay(500), 1e6).engine.blocks).toBeLessThan(40);
  });

  it('is compiled once it stops changing', () => {
    const source = overlay(500).replace('j 1b', 'addi s2, s2, 1\nli t0, 30\nbltu s2, t0, 1b\nli a1, -1\ncall count');
    expect(runLong(rv32, source).share).toBeGreaterThan(0.95);
  });

  it('discards nothing if its bytes stay the same', () => {
    const { share, engine } = runLong(rv32, overlay(2).replace('0x4000', '0'));
    expect(share).toBeGreaterThan(0.95);
    expect(engine.blocks).toBeLessThan(20);
  });

  it('leaves other compiled code alone', () => {
    const other = `other: li a2, 2000\n2: ${'addi a3, a3, 1\n'.repeat(20)}addi a2, a2, -1\nbnez a2, 2b\nret`;
    const source = `${overlay(50_000).replace('j 1b', 'call other\nj 1b')}\n${other}`;
    const image = imageOf(rv32, source);
    const entries = [];
    const onRegion = ({ entry }) => entries.push(entry.pc);
    runOn(rv32, image, { maxCycles: 5e6, compiler: { onRegion } });
    const start = image.symbols.find(({ name }) => name === 'other').address;
    expect(entries.filter((pc) => pc < start).length).toBeGreaterThan(10);
    expect(entries.filter((pc) => pc >= start).length).toBeLessThan(5);
  });
});

describe('patched operands', () => {
  const COPY = `_start: lda #$40\nsta load + 2\nlda #$60\nsta store + 2\nldx #4
load:  lda $4000,x\nadc #3
store: sta $6000\ninc load + 1\ninc store + 1\nbne load\ninc load + 2\ninc store + 2\ndex\nbne load\njmp _start`;

  it('stay in compiled code', () => {
    expect(runLong(mos6502, COPY).share).toBeGreaterThan(0.95);
  });

  it('may be a signed field of a word that is stored whole', () => {
    const source = (turns) => `la s0, patch\nlw s1, 0(s0)\nli s2, ${turns}
1:    slli t0, s2, 20\nor t0, t0, s1\nsw t0, 0(s0)
patch: addi s3, s3, 0\naddi s2, s2, -1\nbnez s2, 1b\n${EXIT}`;
    // Each 4,096 turns add every number from -2,048 to 2,047.
    expect(Number(runEverywhere(rv32, source(2 * 4096)).report.registers.x19) | 0).toBe(2 * -2048);
    const { report } = runOn(rv32, source(500 * 4096));
    expect(Number(report.registers.x19) | 0).toBe(500 * -2048);
    expect(report.engine.compiledCycles / report.cycles).toBeGreaterThan(0.95);
  });

  it('may be the target of a branch', () => {
    const source = `_start: lda hop + 1\neor #3\nsta hop + 1
hop: bcc one\nnop\none: inx\niny\nbcc _start`;
    expect(runLong(mos6502, source).share).toBeGreaterThan(0.95);
  });

  it('may be the target of a jump', () => {
    const source = `_start: lda hop + 1\neor #(one ^ two) & $ff\nsta hop + 1
hop: jmp one\none: inx\ntwo: iny\njmp _start`;
    expect(runLong(mos6502, source, 2e6).share).toBeGreaterThan(0.95);
  });

  it('give way when the opcode changes too', () => {
    const source = `_start: inc op + 1\nop: adc #0\ninx\nbne _start\niny\ncpy #5\nbne _start
      ldy #0\npha\nlda op\neor #$20\nsta op\npla\njmp _start`;
    const { engines } = runEverywhere(mos6502, source, { maxCycles: 60_000 });
    expect(engines[3].compiledCycles).toBeGreaterThan(30_000);
  });

  it('leave the same snapshot on every engine', () => {
    const [reference, ...others] = enginesOf(mos6502).map((engine) => {
      const simulator = new Simulator(mos6502, imageOf(mos6502, COPY), engine);
      simulator.run(50_001);
      const snapshot = simulator.save();
      simulator.dispose();
      return snapshot;
    });
    for (const snapshot of others) expect(snapshot).toEqual(reference);
  });
});
