import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Diagnostic } from '../../../api/portable.js';
import { DISASSEMBLY } from '../../protocol.js';
import type { Store } from '../store.js';
import { Tabs } from '../tabs.js';
import { Editor } from './editor.js';

const MOST_PROBLEMS = 100;
const MOST_FILE_MEBIBYTES = 64;

const nameOf = (file: string): string => (file === DISASSEMBLY ? 'Disassembly' : file.replace(/.*[/\\]/, ''));

export function SourcePanel({ store }: { readonly store: Store }): VNode {
  const holder = useRef<HTMLDivElement>(null);
  const picker = useRef<HTMLInputElement>(null);
  const finder = useRef<HTMLInputElement>(null);
  const editor = useRef<Editor | undefined>(undefined);
  useLayoutEffect(() => (editor.current ??= new Editor(holder.current!, store)).synchronise());

  const { build, file, draft, view } = store;
  const hasTwin = (path: string): boolean =>
    build.documents.some(({ file }) => file !== path && nameOf(file) === nameOf(path));
  const reveal = ({ place }: Diagnostic): void => {
    if (!place || !build.documents.some(({ file }) => file === place.file)) return;
    store.update({ file: place.file });
    editor.current!.reveal(place);
  };
  // The browser's own search sees only the lines that are on the screen.
  const startFinding = (event: KeyboardEvent): void => {
    if (event.key !== 'f' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    finder.current!.focus();
    finder.current!.select();
  };
  const find = (event: KeyboardEvent): void => {
    if (event.key !== 'Enter') return;
    event.preventDefault();
    const field = finder.current!;
    field.setCustomValidity(editor.current!.find(field.value) ? '' : 'Not found');
    field.reportValidity();
  };
  const fault: Diagnostic[] = build.runnable && view?.fault ? [{ severity: 'error', message: view.fault }] : [];
  const problems = [...fault, ...build.diagnostics].slice(0, MOST_PROBLEMS);
  return (
    <section class="panel source" aria-label="Source">
      <div class="bar">
        <ProgramChooser store={store} />
        <span class="spacer" />
        {draft.edits.size > 0 && (
          <button class="quiet" onClick={() => confirm('Discard your edits?') && store.revert()}>
            Revert
          </button>
        )}
        <button class="quiet" onClick={() => picker.current!.click()}>
          Open…
        </button>
        <button class="quiet" onClick={() => download(nameOf(file), editor.current!.text)}>
          Download
        </button>
        <input type="file" hidden ref={picker} onChange={({ currentTarget }) => upload(store, currentTarget)} />
      </div>
      <div class="bar files">
        <Tabs
          label="Files"
          tabs={build.documents.map(({ file }) => ({ id: file, title: hasTwin(file) ? file : nameOf(file) }))}
          selected={file}
          onSelect={(file) => store.update({ file })}
        />
        <input
          type="text"
          ref={finder}
          aria-label="Find"
          placeholder="Find"
          spellcheck={false}
          onKeyDown={find}
          onInput={({ currentTarget }) => currentTarget.setCustomValidity('')}
        />
      </div>
      <div class="editor" ref={holder} onKeyDown={startFinding} />
      <ul class="problems" aria-label="Problems" aria-live="polite">
        {problems.map((problem) => (
          <li class={problem.severity}>
            <button onClick={() => reveal(problem)}>
              <b>{problem.place ? `${nameOf(problem.place.file)}:${problem.place.line}` : problem.severity}</b>{' '}
              {[problem, ...(problem.notes ?? [])].map(({ message }) => message).join('; ')}
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}

function ProgramChooser({ store }: { readonly store: Store }): VNode {
  const { programs, draft } = store;
  const group = (label: string, example: boolean): VNode | false =>
    programs.some((program) => program.example === example) && (
      <optgroup label={label}>
        {programs.map((program, i) => program.example === example && <option value={i}>{program.file}</option>)}
      </optgroup>
    );
  return (
    <select
      aria-label="Program"
      value={programs.indexOf(draft.program)}
      onChange={({ currentTarget }) => store.open(programs[Number(currentTarget.value)])}
    >
      {group('Yours', false)}
      {group('Examples', true)}
    </select>
  );
}

function upload(store: Store, input: HTMLInputElement): void {
  const file = input.files?.[0];
  if (!file) return;
  input.value = '';
  if (file.size > MOST_FILE_MEBIBYTES * 2 ** 20)
    return store.update({ failure: `${file.name} is larger than the limit of ${MOST_FILE_MEBIBYTES} MiB` });
  const reader = new FileReader();
  reader.onload = (): void => store.add(file.name, (reader.result as string).replace(/^[^,]*,?/, ''));
  reader.onerror = (): void => store.update({ failure: `cannot read ${file.name}` });
  reader.readAsDataURL(file);
}

function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  URL.revokeObjectURL(href);
}
