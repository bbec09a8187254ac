import { expect, test, vi } from 'vitest';
import { bundledMachines } from '../../api/find-machine.js';
import { loadMachine } from '../../api/load-machine.js';
import { Simulator } from '../../runtime/engines/simulator/simulator.js';
import type { Motion, Program, View } from '../../ui/protocol.js';
import { gatherExamples } from '../../ui/server/programs.js';
import { assembleDraft, optionsOf } from '../../ui/worker/draft.js';
import { Session } from '../../ui/worker/session.js';
import { Terminal, Typing } from '../../ui/worker/terminal.js';
import { Timeline } from '../../ui/worker/timeline.js';

const draftOf = (program: Program) => ({ program, edits: new Map(), settings: {} });

function debug(name: string, source: string) {
  let view!: View;
  const session = new Session(loadMachine(name), (reply) => void ('view' in reply && (view = reply.view!)));
  const program = { file: 'a.s', example: false, files: [['a.s', btoa(source)] as const] };
  session.handle({ kind: 'load', draft: draftOf(program), version: 1 });
  const after = async (request: Parameters<Session['handle']>[0]) => {
    const before = view;
    session.handle(request);
    await vi.waitUntil(() => view !== before && view.status !== 'running', { timeout: 60_000, interval: 5 });
    return view;
  };
  return {
    move: (motion: Motion) => after({ kind: 'move', motion }),
    type: (line?: string) => after({ kind: 'input', line }),
    breakAt: (line: number) => session.handle({ kind: 'breakpoints', spots: [{ file: 'a.s', line }] }),
  };
}

test('the chart of a load, its use and a taken branch is the textbook one', async () => {
  const source = 'lw a0, 0(sp)\nadd a1, a0, a0\nbeq a1, a1, 1f\nnop\nnop\n1: li a7, 10\necall';
  const { chart } = await debug('rv32', source).move('run');
  const marks = { runs: '', waits: '*', blocked: '-', squashed: '!', holds: '+', frozen: '~' };
  const lines = chart.rows.map(
    ({ cells }) =>
      '   '.repeat(cells[0].cycle) + cells.map((it) => ('FDXMW'[it.stage] + marks[it.status]).padEnd(3)).join(''),
  );
  expect(lines.slice(0, 6).map((line) => line.trimEnd())).toEqual([
    'F  D  X  M  W',
    '   F  D* D  X  M  W',
    '      F- F  D  X  M  W',
    '            F  D!',
    '               F!',
    '                  F  D  X  M  W',
  ]);
  expect(chart.rows[1].cells[3].forwarded).toMatchObject([{ register: 'x10', id: chart.rows[0].id, stage: 4 }]);
});

test('a breakpoint stops on each visit, with earlier results shown as arriving', async () => {
  const { move, breakAt } = debug('rv32', 'li a0, 0\n1: addi a0, a0, 1\n\nnop\nj 1b');
  breakAt(3);
  for (const visit of [1n, 2n, 3n]) {
    const { status, next, report, arriving } = await move('run');
    expect([status, next[0].line]).toEqual(['breakpoint', 4]);
    expect([BigInt(report.registers.x10), arriving.get('x10')]).toEqual([visit - 1n, visit]);
  }
  expect((await move('instruction')).next[0].line).toBe(5);
  expect((await move('back')).status).toBe('breakpoint');
});

test('a read waits for the line that the user types, and stepping back takes output back', async () => {
  const doubleTwice = '.rept 2\nli a7, 5\necall\nadd a0, a0, a0\nli a7, 1\necall\n.endr\nli a7, 10\necall';
  const { move, type } = debug('rv32', doubleTwice);
  expect(await move('run')).toMatchObject({ status: 'input', output: '' });
  expect(await type('21')).toMatchObject({ status: 'input', output: '21\n42' });
  let view = await type('4');
  expect(view).toMatchObject({ status: 'exit', output: '21\n424\n8' });
  while (view.report.cycles > 0) view = await move('back');
  expect(view.output).toBe('');
  expect(await move('run')).toMatchObject({ status: 'exit', output: '21\n424\n8' });
});

test.each(bundledMachines())('on %s, each example assembles, and any cycle is as in a plain run', (name) => {
  const machine = loadMachine(name);
  const drafts = gatherExamples(name).map(draftOf);
  for (const draft of drafts) expect(assembleDraft(machine, draft).diagnostics, draft.program.file).toEqual([]);

  const [image, options] = [assembleDraft(machine, drafts[0]).image!, optionsOf(drafts[0])];
  const stateAt = (cycle: number) => {
    const io = new Terminal(new Typing());
    const simulator = new Simulator(machine, image, { ...options, io });
    simulator.run(cycle);
    const state = { ...simulator.report(), engine: io.text };
    simulator.dispose();
    return state;
  };
  const end = stateAt(Infinity).cycles;
  const timeline = new Timeline(machine, image, options);
  timeline.type(undefined);
  for (const cycle of [1, 2, end, end - 1, end >> 1, (end >> 1) - 1, end >> 2, end - 7, 0]) {
    timeline.goTo(cycle);
    expect({ ...timeline.simulator.report(), engine: timeline.terminal.text }, `cycle ${cycle}`).toEqual(
      stateAt(cycle),
    );
  }
  timeline.dispose();
});
