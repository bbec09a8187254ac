import { join, relative } from 'node:path';
import ts from 'typescript';
import { beforeAll, describe, expect, it } from 'vitest';
import { packagePath } from '../../runtime/node/package-path.js';
import { SMALL_MACHINES } from './cases.mjs';
import { pinPath, readPin, RELEASES } from './pins.js';

/** What users get from us must still be what they expect. */
const RECEIVED = `Break Bundle CyclePicture DecodedInstruction DeviceAccess Diagnostic InstructionPicture Place Profile
  ProgramImage ProgramSymbol Report Snapshot Stop`;
/** What users make must still be accepted. */
const GIVEN = `Bundle CacheSpec DecodedInstruction Device HostIo LoadOptions Machine Observer Profile ProgramImage
  ProgramSymbol SimulatorOptions Snapshot WatchKind`;
const FUNCTIONS = 'assemble foldStacks formatBundle formatInstruction loadProgram';

const each = (names: string, line: (name: string) => string) => names.split(/\s+/).map(line).join('\n');

// A class with private members matches only itself, hence `Pick`. The tables of a Machine call into the runtime, which
// may offer them more than it did, so only its data must match in both directions.
const CHECKS = `
import type * as Old from './api/index.js';
import type * as Now from '../../api/index.js';
import type * as OldRuntime from './runtime/index.js';
import type * as NowRuntime from '../../runtime/index.js';
type Fits<Given extends Wanted, Wanted> = [Given, Wanted];
type Data = 'format' | 'fingerprint' | 'spec' | 'instructions' | 'decode';
type Members = Exclude<keyof Old.Simulator, 'machine'>;
export type Checks = [
${each(RECEIVED, (name) => `Fits<Now.${name}, Old.${name}>,`)}
${each(GIVEN, (name) => `Fits<Old.${name}, Now.${name}>,`)}
${each(FUNCTIONS, (name) => `Fits<typeof Now.${name}, typeof Old.${name}>,`)}
${each('InputError MemoryIo', (name) => `Fits<Now.${name}, Pick<Old.${name}, keyof Old.${name}>>,`)}
${each('InputError MemoryIo Simulator', (name) => `Fits<ConstructorParameters<typeof Old.${name}>, ConstructorParameters<typeof Now.${name}>>,`)}
Fits<Now.Simulator, Pick<Old.Simulator, Members>>,
Fits<Parameters<typeof Old.loadMachine>, Parameters<typeof Now.loadMachine>>,
Fits<ReturnType<typeof Now.loadMachine>, Pick<Old.Machine, Data>>,
Fits<typeof NowRuntime, typeof OldRuntime>,
];`;

describe.each(RELEASES)('the types of release %s', (release) => {
  const folder = packagePath('build', 'released-types');
  const generated = SMALL_MACHINES.map((name) => pinPath(release, `generated/${name}/index.ts`));
  let program: ts.Program;

  beforeAll(() => {
    const files = { ...readPin(release, 'types.json.gz'), 'checks.ts': CHECKS };
    const { config } = ts.readConfigFile(packagePath('tsconfig.json'), ts.sys.readFile);
    const { options } = ts.parseJsonConfigFileContent(config, ts.sys, packagePath());
    const pinned = (path) => files[relative(folder, path).replaceAll('\\', '/')];
    const host = ts.createCompilerHost(options);
    host.readFile = (path) => pinned(path) ?? ts.sys.readFile(path);
    host.fileExists = (path) => pinned(path) !== undefined || ts.sys.fileExists(path);
    host.directoryExists = undefined;
    program = ts.createProgram([join(folder, 'checks.ts'), ...generated], options, host);
  });

  function errorsIn(part: string): string[] {
    const files = program.getSourceFiles().filter(({ fileName }) => fileName.includes(part));
    expect(files).not.toEqual([]);
    return files
      .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)])
      .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));
  }

  it("fit today's in each direction that programs rely on", () => expect(errorsIn('/checks.ts')).toEqual([]));

  it('still check in its generated code', () => expect(errorsIn(`/${release}/generated/`)).toEqual([]));

  // Types fit even if an optional member has gone, but a program that names it no longer compiles.
  it.each(['api', 'runtime'])('have lost no export or member in %s/index.ts', (entry) => {
    const checker = program.getTypeChecker();
    const exportsOf = (path) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path)!)!);
    const isPublic = (symbol) =>
      !symbol.getJsDocTags().some(({ name }) => name === 'internal') &&
      !symbol.declarations?.some(
        (it) => ts.getCombinedModifierFlags(it) & ts.ModifierFlags.NonPublicAccessibilityModifier,
      );
    const isOurs = (symbol) =>
      symbol.declarations?.some((it) => it.getSourceFile().fileName.includes('released-types'));
    const choices = (type) => (type.isUnion() ? type.types : [type]);
    const lost = [];
    const seen = new Set();

    /** `now` has all the types that stand in the same place today. */
    function compare(path: string, old: ts.Type, now: ts.Type[]) {
      const today = now.flatMap(choices);
      for (const type of choices(old)) {
        if (seen.has(type) || !(type.flags & ts.TypeFlags.StructuredType)) continue;
        seen.add(type);
        for (const member of type.getProperties().filter((it) => isOurs(it) && isPublic(it))) {
          const kept = today.flatMap((it) => it.getProperty(member.name) ?? []).filter(isPublic);
          if (kept.length === 0) lost.push(`${path}.${member.name}`);
          else compare(`${path}.${member.name}`, checker.getTypeOfSymbol(member), kept.map(checker.getTypeOfSymbol));
        }
        innerTypes(type).forEach((inner, i) =>
          compare(
            `${path}(${i})`,
            inner,
            today.flatMap((it) => innerTypes(it)[i] ?? []),
          ),
        );
      }
    }

    /** A function's result and parameters, or a collection's elements. */
    function innerTypes(type: ts.Type): ts.Type[] {
      const [signature] = [...type.getCallSignatures(), ...type.getConstructSignatures()];
      if (signature) return [signature.getReturnType(), ...signature.parameters.map(checker.getTypeOfSymbol)];
      return [
        type.getStringIndexType() ?? [],
        type.target && type.objectFlags & ts.ObjectFlags.Reference ? checker.getTypeArguments(type) : [],
      ].flat();
    }

    const typeOf = (alias) => {
      const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
      return symbol.flags & ts.SymbolFlags.Value
        ? checker.getTypeOfSymbol(symbol)
        : checker.getDeclaredTypeOfSymbol(symbol);
    };
    const today = exportsOf(packagePath(entry, 'index.ts'));
    for (const old of exportsOf(join(folder, entry, 'index.d.ts'))) {
      const now = today.find(({ name }) => name === old.name);
      if (now) compare(old.name, typeOf(old), [typeOf(now)]);
      else lost.push(old.name);
    }
    expect(seen.size).toBeGreaterThan(100);
    expect(lost).toEqual([]);
  });
});
