import { readFileSync } from 'node:fs';
import { beforeEach, describe, expect, it } from 'vitest';
import { assemble } from '../../runtime/toolchain/assembly/assemble.js';
import { Random } from '../../runtime/tools/fuzz/random.js';
import { loadMachine } from '../../api/load-machine.js';
import { debianTool, fileScratch } from '../support/debian.js';

const rv32 = loadMachine('rv32');
const scratch = fileScratch();
const binutil = (name: string) => debianTool(`riscv64-unknown-elf-${name}`, 'binutils-riscv64-unknown-elf');
let random: Random;
beforeEach(() => void (random = new Random(1)));

const ABI = 'zero ra sp gp tp t0 t1 t2 s0 s1 a0 a1 a2 a3 a4 a5 a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6'.split(
  ' ',
);
const register = (number: number) => (random.chance(0.5) ? ABI[number] : `x${number}`);
/** Few registers, so that the forms that can be compressed come up often. */
const likely = () => (random.chance(0.75) ? random.pick([0, 1, 2, 8, 8, 15, 15]) : random.below(32));
const number = (least: number, most: number, step = 1) => {
  const near = random.pick([0, 1, -1, 4, 16, 31, 32, -32, -33, 124, 128, 252, 256, 496, 512, -512, 1020, least, most]);
  const usable = near >= least && near <= most && near % step === 0 && random.chance(0.7);
  return usable ? near : step * random.between(least / step, most / step);
};
const except = (unwanted: number, draw: () => number): number => {
  const value = draw();
  return value === unwanted ? except(unwanted, draw) : value;
};

const FIELDS: Record<string, () => string | number> = {
  R: () => register(likely()),
  NONZERO: () => register(except(0, likely)),
  LUI: () => register(random.pick([1, 3, 8, 31])),
  SHORT: () => register(random.between(8, 15)),
  S12: () => number(-2048, 2047),
  S6: () => number(-32, 31),
  U5: () => number(0, 31),
  SHIFT: () => number(1, 31),
  U20: () => (random.chance(0.2) ? 0xfffff - random.below(40) : number(0, 0xfffff)),
  UPPER6: () => except(0, () => number(-32, 31)) & 0xfffff,
  FRAME: () => except(0, () => number(-512, 496, 16)),
  LOCAL: () => number(4, 1020, 4),
  WORD7: () => number(0, 124, 4),
  WORD8: () => number(0, 252, 4),
  ANY: () => random.pick([Number(random.pattern(32)), number(-2048, 2047), number(-40, 40) * 4096]),
  NEAR: () => random.pick(['1b', '1f']),
  LABEL: () => random.pick(['1b', '1f', '_start', 'last']),
  CSR: () =>
    random.pick(['mstatus', 'mtvec', 'mepc', 'mcycleh', 'instret', 'pmpaddr9', 'hpmcounter17h', number(0, 4095)]),
  FENCE: () => random.pick(['r', 'w', 'rw', 'io', 'iorw', 'ow', 'ir']),
  ORDER: () => random.pick(['', '.aq', '.rl', '.aqrl']),
};

// Written from the manuals, and not from the description.
const FORMS: [mnemonics: string, ...operands: string[]][] = [
  ['add sub sll slt sltu xor srl sra or and mul mulh mulhsu mulhu div divu rem remu sgt sgtu', ' R, R, R'],
  ['addi slti sltiu xori ori andi add slt sltu xor or and', ' R, R, S12'],
  ['slli srli srai sll srl sra', ' R, R, U5'],
  ['lui auipc', ' R, U20', ' R, %hi(LABEL)'],
  ['addi', ' R, R, %lo(LABEL)', ' SHORT, sp, LOCAL', ' sp, sp, FRAME'],
  ['lb lh lw lbu lhu', ' R, S12(R)', ' R, (R)', ' R, %lo(LABEL)(R)', ' NONZERO, LABEL'],
  ['sb sh sw', ' R, S12(R)', ' R, (R)', ' R, LABEL, NONZERO'],
  ['beq bne blt bge bltu bgeu bgt ble bgtu bleu', ' R, R, LABEL'],
  ['beqz bnez bltz bgez bgtz blez', ' R, LABEL'],
  ['j jal call tail', ' LABEL'],
  ['jal call', ' R, LABEL'],
  ['la lla', ' NONZERO, LABEL'],
  ['jump', ' LABEL, NONZERO'],
  ['jr jalr', ' R', ' S12(R)', ' R, S12'],
  ['jalr', ' R, R', ' R, S12(R)', ' R, R, S12'],
  ['li', ' NONZERO, ANY'],
  ['mv move not neg seqz snez sltz sgtz zext.b zext.h sext.b sext.h', ' R, R'],
  ['nop ret ecall scall ebreak sbreak mret wfi unimp fence fence.i fence.tso pause', ''],
  ['fence', ' FENCE, FENCE'],
  ['csrrw csrrs csrrc', ' R, CSR, R', ' R, CSR, U5'],
  ['csrrwi csrrsi csrrci', ' R, CSR, U5'],
  ['csrr', ' R, CSR'],
  ['csrw csrs csrc', ' CSR, R', ' CSR, U5'],
  ['csrwi csrsi csrci', ' CSR, U5'],
  ['rdcycle rdtime rdinstret rdcycleh rdtimeh rdinstreth', ' R'],
  ['lr.w', 'ORDER R, (R)', 'ORDER R, 0(R)'],
  [
    'sc.w amoadd.w amoswap.w amoxor.w amoor.w amoand.w amomin.w amomax.w amominu.w amomaxu.w',
    'ORDER R, R, (R)',
    'ORDER R, R, 0(R)',
  ],
];
const COMPRESSED: typeof FORMS = [
  ['c.addi c.li', ' R, S6'],
  ['c.andi', ' SHORT, S6'],
  ['c.addi16sp', ' sp, FRAME'],
  ['c.addi4spn', ' SHORT, sp, LOCAL'],
  ['c.lui', ' LUI, UPPER6'],
  ['c.slli', ' R, SHIFT'],
  ['c.srli c.srai', ' SHORT, SHIFT'],
  ['c.sub c.xor c.or c.and', ' SHORT, SHORT'],
  ['c.mv c.add', ' R, NONZERO'],
  ['c.lw c.sw', ' SHORT, WORD7(SHORT)', ' SHORT, (SHORT)'],
  ['c.lwsp c.swsp', ' NONZERO, WORD8(sp)'],
  ['c.beqz c.bnez', ' SHORT, NEAR'],
  ['c.j c.jal', ' NEAR'],
  ['c.jr c.jalr', ' NONZERO'],
  ['c.nop c.ebreak c.unimp', ''],
];

function randomLines([mnemonics, ...operands]: (typeof FORMS)[number]): string[] {
  const forms = mnemonics.split(' ').flatMap((mnemonic) => operands.map((text) => mnemonic + text));
  const fill = (form: string) => form.replace(/[A-Z][A-Z\d]*/g, (field) => String(FIELDS[field]()));
  return forms.flatMap((form) => Array.from({ length: /[A-Z]/.test(form) ? 60 : 1 }, () => fill(form)));
}

function expectSameBytes(option: string, lines: string[]) {
  const gap = () => `.space ${4 * random.pick([0, 0, 0, 1, 2, 5, 11, 20, 27])}`;
  const body = lines.map((line, index) => `1: ${gap()}; line${index}: ${line}; ${gap()}`);
  const text = [`.option ${option}`, '.globl _start', '_start:', ...body, '1: last: .word 0', ''].join('\n');
  binutil('as')(
    ['-march=rv32imac_zicsr_zifencei_zihintpause', '-mabi=ilp32', '-mno-relax', '-W', '-o', scratch('a.o')],
    text,
  );
  binutil('ld')(['-melf32lriscv', '--no-relax', '-Ttext=0x10000', scratch('a.o'), '-o', scratch('a.elf')]);
  binutil('objcopy')(['-Obinary', '-j.text', scratch('a.elf'), scratch('a.bin')]);
  const theirs = readFileSync(scratch('a.bin'));
  const { segments, symbols } = assemble(rv32, [{ file: 'random.s', text }]);
  const ours = Buffer.from(segments[0].bytes);

  // A line of another length shifts all that follow, so the first such line is the one to name.
  const theirLabels = binutil('nm')([scratch('a.elf')])
    .toString()
    .matchAll(/^(\w+) t (line\d+)$/gm);
  const theirAddresses = new Map([...theirLabels].map(([, address, name]) => [name, parseInt(address, 16)]));
  const addresses = new Map(symbols.map(({ name, address }) => [name, address]));
  const moved = lines.findIndex((_, index) => addresses.get(`line${index}`) !== theirAddresses.get(`line${index}`));
  expect(moved, `the length of ${lines[moved - 1]}`).toBe(-1);
  lines.forEach((line, index) => {
    const at = addresses.get(`line${index}`)! - 0x10000;
    expect(ours.toString('hex', at, at + 4), line).toBe(theirs.toString('hex', at, at + 4));
  });
  expect(ours.equals(theirs.subarray(0, ours.length))).toBe(true);
}

describe('the same bytes as GNU as', () => {
  it('covers every instruction and pseudo-instruction', () => {
    const tried = [...FORMS, ...COMPRESSED].flatMap(([mnemonics]) => mnemonics.split(' '));
    const { instructions, pseudos } = rv32.assembly;
    expect(
      [...instructions, ...pseudos].map(({ mnemonic }) => mnemonic).filter((name) => !tried.includes(name)),
    ).toEqual([]);
  });

  describe.each(['norvc', 'rvc'])('with .option %s', (option) => {
    it.each(option === 'rvc' ? [...FORMS, ...COMPRESSED] : FORMS)('%s', (...row) =>
      expectSameBytes(option, randomLines(row)),
    );
  });

  it('knows each control and status register by the same name', () => {
    const names = rv32.assembly.kinds.flatMap((kind) => (kind.form === 'number' ? (kind.named ?? []) : []));
    expectSameBytes(
      'norvc',
      names.map(({ text }) => `csrr a0, ${text}`),
    );
  });
});
