import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { simulatedMegahertz, table } from '../../../runtime/tools/text/statistics.js';
import type { Comparison, Divergence } from '../../../runtime/tools/compare/compare.js';
import { MOST_JOB_CYCLES, type Job } from '../../protocol.js';
import { counted, grouped, hex, share, stageStyle } from '../format.js';
import type { Store } from '../store.js';
import { useJob } from './use-job.js';

export function Engines({ store: { draft, build, typed } }: { readonly store: Store }): VNode {
  const [asked, ask] = useState<Job | undefined>(undefined);
  const job = asked?.draft === draft ? asked : undefined;
  const reply = useJob(job);
  const busy = job && !reply;
  return (
    <div class="body engines">
      <div class="toolbar">
        <button
          class="primary"
          disabled={!build.runnable}
          onClick={() => ask(busy ? undefined : { kind: 'compare', draft, input: typed })}
        >
          {busy ? 'Cancel' : 'Compare the engines'}
        </button>
        <span class="muted">
          {busy
            ? 'Running both…'
            : `Runs the program on the interpreter and on the compiled emulator, for at most ${counted(MOST_JOB_CYCLES, 'cycle')}.`}
        </span>
      </div>
      <div aria-live="polite">
        {reply?.kind === 'failure' && <p class="verdict bad">{reply.message}</p>}
        {reply?.kind === 'compare' && <Result {...reply.comparison} />}
      </div>
    </div>
  );
}

function Result({ reference, subject, divergence }: Comparison): VNode {
  const { stop, exitCode, fault, cycles } = reference;
  const ending = { exit: `exit status ${exitCode}`, limit: 'still running', fault: `fault “${fault?.kind}”` }[stop];
  const fastest = Math.max(...[reference, subject].map(simulatedMegahertz));
  return (
    <>
      <p class={`verdict ${divergence ? 'bad' : 'good'}`}>
        {divergence
          ? `The engines first differ in cycle ${grouped(divergence.cycle)}.`
          : `The engines agree on registers, memory, output and counts: ${ending} after ${counted(cycles, 'cycle')}.`}
      </p>
      {divergence && <Differences {...divergence} />}
      <table class="bars">
        <thead>
          <tr>
            {['Engine', 'Speed, with translation', 'MHz', 'Cycles', 'Seconds', 'Compiled'].map((heading) => (
              <th>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {[reference, subject].map((report, i) => (
            <tr style={stageStyle(2 * i)}>
              <th scope="row">{report === reference ? 'interpreter' : 'compiled'}</th>
              <td class="track">
                <span style={`width: ${(100 * simulatedMegahertz(report)) / fastest}%`} />
              </td>
              <td>{simulatedMegahertz(report).toFixed(2)}</td>
              <td>{grouped(report.cycles)}</td>
              <td>{(report.engine.runSeconds + report.engine.translateSeconds).toFixed(3)}</td>
              <td>{share(report.engine.compiledCycles, report.cycles)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </>
  );
}

function Differences({ seenAfter, instructions, differences }: Divergence): VNode {
  const rows = [
    ...instructions.map(({ stage, address, text }) => [stage, hex(address), text]),
    [`after cycle ${grouped(seenAfter)}`, 'interpreter', 'compiled'],
    ...differences.map(({ what, reference, subject }) => [what, reference, subject]),
  ];
  return <pre>{table(rows, 3)}</pre>;
}
