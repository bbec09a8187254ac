import { findMachine } from '../../api/find-machine.js';
import { diskFiles } from '../../api/generator-files.js';
import type { Diagnostic, Place } from '../../api/index.js';
import type { Note } from '../../runtime/base/diagnostic.js';
import type { Command } from '../command.js';
import { printDiagnostics } from '../diagnostics.js';
import { print } from '../output.js';

const JSON_FORMAT = 1;

export const command: Command = {
  summary: 'Report every error and warning in a description.',
  operands: ['MACHINE'],
  options: { json: { help: 'Print them as JSON, for editors.' } },
  async run(invocation) {
    const { parameters, operands } = invocation;
    const { checkMachine } = await import('../../generator/check/check-machine.js');
    const { diagnostics, machine } = checkMachine(findMachine(operands[0]), { parameters, files: diskFiles });
    if (invocation.has('json')) {
      print(`${JSON.stringify({ format: JSON_FORMAT, diagnostics: diagnostics.map(asJson) }, undefined, 2)}\n`);
    } else {
      printDiagnostics(diagnostics);
      if (machine) print(`${machine.description.spec.name}: no errors\n`);
    }
    return machine ? 0 : 1;
  },
};

function asJson({ severity, message, place, notes = [] }: Diagnostic): object {
  const remark = (note: Note): object => ({ message: note.message, ...position(note.place) });
  return { severity, message, ...position(place), notes: notes.map(remark), trail: (place?.trail ?? []).map(remark) };
}

function position(place: Place | undefined): object | undefined {
  return place && { file: place.file, line: place.line, column: place.column, length: place.length };
}
