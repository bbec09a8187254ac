// What a program finds on its stack and in its registers when it starts.
import { InputError } from '../base/diagnostic.js';
import type { ProgramImage } from '../contract/image.js';
import { PAGE } from './address-space.js';
import { addressOf, appliesTo, isFlat } from './layout.js';
import { USER_ID, type Process } from './process.js';

const STACK_ALIGNMENT = 16;
const RANDOM_BYTES = 16;
// prettier-ignore
const AT = {
  NULL: 0, PHDR: 3, PHENT: 4, PHNUM: 5, PAGESZ: 6, ENTRY: 9, UID: 11, EUID: 12, GID: 13, EGID: 14, CLKTCK: 17,
  SECURE: 23, RANDOM: 25, EXECFN: 31,
};

export function startProcess(process: Process, image: ProgramImage, environment: readonly string[]): void {
  const { settings = [], main } = process.machine.host;
  const mainArguments = pushArguments(process, image, environment);
  for (const setting of settings) {
    if (!appliesTo(image, setting)) continue;
    const value = setting.value === 'entry' ? image.entry : addressOf(image, setting.value);
    if (value !== undefined) process.setRegister(setting.register, value);
  }
  if (!main) return;
  const startsAtMain = addressOf(image, main.symbol) === image.entry;
  // A flat file cannot say that it starts at `main`. A return address harms no start-up code, but arguments could.
  if (!startsAtMain && !isFlat(image)) return;
  if (startsAtMain)
    main.arguments.forEach((register, index) => process.setRegister(register, mainArguments[index] ?? 0));
  const returnAddress = addressPastCode(process, image);
  process.setRegister(main.link, returnAddress);
  process.guest.onIssue(returnAddress, () => {
    process.exit(main.status === undefined ? 0 : Number(process.guest.readRegister(main.status) & 0xffn));
  });
}

/** An address that holds no instruction, and that a program does not reach by running off its end. */
function addressPastCode({ machine, space }: Process, image: ProgramImage): number {
  const { size } = machine.spec.memories[machine.spec.codeMemory];
  if (size !== undefined) return size - 1;
  return (space.stack?.end ?? image.entry - (image.entry % PAGE) + 2 ** 24) + PAGE / 2;
}

/** Builds the stack as Linux does, and gives argc, argv and envp. */
function pushArguments(process: Process, image: ProgramImage, environment: readonly string[]): number[] {
  const { memory, commandLine, machine } = process;
  const { stack } = process.space;
  if (!stack || !machine.host.stack) return [];
  const { pointer } = machine.host.stack;
  const wordBytes = machine.spec.registers[pointer].bytes;
  let top = stack.end;
  const reserve = (units: number, alignment = 1): number => {
    top = Math.floor((top - units) / alignment) * alignment;
    if (top < stack.start) throw InputError.of("the program's arguments do not fit on its stack");
    return top;
  };
  const pushBytes = (bytes: Uint8Array): number => {
    memory.write(reserve(bytes.length), bytes);
    return top;
  };
  const pushStrings = (strings: readonly string[]): number[] =>
    strings
      .toReversed()
      .map((text) => pushBytes(new TextEncoder().encode(`${text}\0`)))
      .reverse();

  const envp = pushStrings(environment);
  const argv = pushStrings(commandLine);
  const headers = image.programHeaders;
  const auxiliary = [
    ...(headers ? [AT.PHDR, headers.address, AT.PHENT, headers.entrySize, AT.PHNUM, headers.count] : []),
    ...[AT.UID, AT.EUID, AT.GID, AT.EGID].flatMap((key) => [key, USER_ID]),
    ...[AT.PAGESZ, PAGE, AT.ENTRY, image.entry, AT.CLKTCK, 100, AT.SECURE, 0, AT.EXECFN, argv[0]],
    ...[AT.RANDOM, pushBytes(process.randomBytes(RANDOM_BYTES)), AT.NULL, 0],
  ];
  const words = [argv.length, ...argv, 0, ...envp, 0, ...auxiliary];
  const word = memory.units(wordBytes);
  memory.writeArray(reserve(words.length * word, STACK_ALIGNMENT), wordBytes, words);
  process.setRegister(pointer, top);
  return [argv.length, top + word, top + (argv.length + 2) * word];
}
