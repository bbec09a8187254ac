import { defaultKeymap, history, historyKeymap, indentLess, insertTab } from '@codemirror/commands';
import { indentUnit } from '@codemirror/language';
import { setDiagnostics, type Diagnostic as Underline } from '@codemirror/lint';
import { EditorState, type Extension, type Text } from '@codemirror/state';
import { EditorView, highlightSpecialChars, keymap, placeholder, type ViewUpdate } from '@codemirror/view';
import type { Diagnostic, Place } from '../../../api/portable.js';
import { DISASSEMBLY, type Build, type SourceDocument, type View } from '../../protocol.js';
import { cellsAt, shownCycle } from '../pipeline/cycles.js';
import type { Store } from '../store.js';
import { breakpoints, debuggerGutters, setMarks, type Marks } from './gutters.js';
import { assemblyLanguage } from './language.js';

/** The server's policy lets in only styles that carry this. */
const NONCE = document.querySelector('script')!.nonce ?? '';

/** Keeps CodeMirror in step with the store. Each file has its own text, history and breakpoints. */
export class Editor {
  private readonly view: EditorView;
  private readonly extensions: Extension;
  private readonly states = new Map<string, EditorState>();
  private disassembly: SourceDocument | undefined;
  private shown: { opened?: number; file?: string; build?: Build; view?: View; inspected?: number } = {};

  constructor(
    parent: Element,
    private readonly store: Store,
  ) {
    const machine = store.machine!;
    this.extensions = [
      EditorView.cspNonce.of(NONCE),
      debuggerGutters(machine.pipeline.stages.toSorted((a, b) => b.length - a.length)[0]),
      assemblyLanguage(machine),
      highlightSpecialChars(),
      history(),
      EditorState.tabSize.of(8),
      indentUnit.of(' '.repeat(8)),
      keymap.of([...defaultKeymap, ...historyKeymap]),
      EditorView.updateListener.of((update) => this.report(update)),
    ];
    this.view = new EditorView({ parent, extensions: [EditorView.cspNonce.of(NONCE), EditorView.editable.of(false)] });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  synchronise(): void {
    const { opened, file, build, view, inspected, stale } = this.store;
    if (stale && opened === this.shown.opened && file === this.shown.file) return;
    const source = build.documents.find((document) => document.file === file);
    if (!source) return;
    const before = this.shown;
    this.shown = { opened, file, build, view, inspected };
    if (opened !== before.opened) this.states.clear();
    const disassembly = build.documents.find((document) => document.file === DISASSEMBLY);
    if (disassembly !== this.disassembly) this.states.delete(DISASSEMBLY);
    this.disassembly = disassembly;

    const switched = file !== before.file || !this.states.has(file);
    if (switched) {
      if (!this.states.has(file)) this.states.set(file, this.createState(source));
      this.view.setState(this.states.get(file)!);
      this.view.scrollDOM.scrollTo(0, 0);
    }
    if (stale) return;
    if (switched || build !== before.build) {
      const { state } = this.view;
      this.view.dispatch(
        setDiagnostics(
          state,
          build.diagnostics.flatMap((it) => underline(it, file, state.doc)),
        ),
      );
    }
    if (!switched && view === before.view && inspected === before.inspected) return;
    const marks = build.runnable && view ? this.marks(view) : { stages: [] };
    // After an edit the program starts again, which is no reason to take the user away from the edit.
    const follows = switched || (view!.report !== before.view?.report && build === before.build);
    const scroll = marks.next && follows ? [this.scrollTo(marks.next.line)] : [];
    this.view.dispatch({ effects: [setMarks.of(marks), ...scroll] });
  }

  /** Puts the cursor at a place in the file that is showing. */
  reveal(place: Place): void {
    this.view.dispatch({ selection: { anchor: offsetOf(place, this.view.state.doc) }, scrollIntoView: true });
    this.view.focus();
  }

  /** Selects the label of this name, or else the next place with this text. Tells whether there is one. */
  find(wanted: string): boolean {
    const { text, view } = this;
    const { from, to } = view.state.selection.main;
    const label = text.slice(from, to) === wanted ? -1 : `\n${text}`.indexOf(`\n${wanted}:`);
    const anchor = [label, text.indexOf(wanted, to), text.indexOf(wanted)].find((index) => index >= 0);
    if (anchor === undefined) return false;
    const effects = EditorView.scrollIntoView(anchor, { y: 'center' });
    view.dispatch({ selection: { anchor, head: anchor + wanted.length }, effects });
    view.focus();
    return true;
  }

  private scrollTo(line: number): ReturnType<typeof EditorView.scrollIntoView> {
    return EditorView.scrollIntoView(this.view.state.doc.line(line).from, { yMargin: 80, xMargin: 200 });
  }

  private createState({ file, text }: SourceDocument): EditorState {
    const editing = [
      keymap.of([{ key: 'Tab', run: insertTab, shift: indentLess }]),
      placeholder('Write a program here.'),
      EditorView.domEventHandlers({ beforeinput: typeOverSelection }),
    ];
    const extensions = [
      this.extensions,
      file === DISASSEMBLY ? EditorState.readOnly.of(true) : editing,
      EditorView.contentAttributes.of({ 'aria-label': file }),
    ];
    return EditorState.create({ doc: this.store.draft.edits.get(file) ?? text, extensions });
  }

  private marks({ chart, next, status }: View): Marks {
    const { file, machine, inspected } = this.store;
    const line = next.find((spot) => spot.file === file)?.line;
    const stages = new Map<number, Marks['stages'][number]>();
    for (const { row, cell } of cellsAt(chart, shownCycle(chart, inspected))) {
      const line = row.spots.find((spot) => spot.file === file)?.line;
      if (line && cell.status !== 'squashed')
        stages.set(line, { line, stage: cell.stage, name: machine!.pipeline.stages[cell.stage] });
    }
    return { next: line ? { line, faulted: status === 'fault' } : undefined, stages: [...stages.values()] };
  }

  private report({ state, startState, docChanged }: ViewUpdate): void {
    const file = this.shown.file!;
    this.states.set(file, state);
    const starts = state.field(breakpoints);
    if (starts !== startState.field(breakpoints))
      this.store.setBreakpoints(
        file,
        starts.map((start) => state.doc.lineAt(start).number),
      );
    if (docChanged) this.store.edit(file, state.doc.toString());
  }
}

/** Left to itself, Chromium gives such text an inline style, which the server's policy refuses. */
function typeOverSelection({ inputType, data }: InputEvent, view: EditorView): boolean {
  if (inputType !== 'insertText' || data === null || view.state.selection.main.empty) return false;
  view.dispatch(view.state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true });
  return true;
}

function offsetOf({ line, column }: Place, text: Text): number {
  const { from, to } = text.line(Math.min(line, text.lines));
  return Math.min(from + column - 1, to);
}

/** A mistake in an included file or a macro is marked where that was used. */
function underline({ severity, message, place, notes = [] }: Diagnostic, file: string, text: Text): Underline[] {
  const here = [place, ...(place?.trail ?? []).map((note) => note.place)].find((it) => it?.file === file);
  if (!here) return [];
  const from = offsetOf(here, text);
  const to = Math.min(from + (here.length ?? 1), text.lineAt(from).to);
  return [{ from, to, severity, message: [message, ...notes.map((it) => it.message)].join('\n') }];
}
