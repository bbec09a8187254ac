// The entry of dist/thread.cjs: the thread that translates while the guest runs.
import { runInThisContext } from 'node:vm';
import { workerData } from 'node:worker_threads';
import { compile } from '../runtime/compiler/compile.js';
import { RequestChannel } from '../runtime/compiler/protocol/request-message.js';
import type { Machine } from '../runtime/contract/machine.js';
import * as runtime from '../runtime/index.js';
import type { Task, ThreadData } from '../runtime/node/compiler-thread.js';
import { optimiseOnLoan } from '../runtime/node/v8-compiler.js';

const { port, started, answers } = workerData as ThreadData;
const channel = new RequestChannel();
let machine: Machine;

function perform(task: Task): unknown {
  if (task.kind === 'optimise') return optimiseOnLoan(task.bytes, task.loan);
  const request = channel.unpack(task.request);
  if (task.script) machine = (runInThisContext(task.script) as (exports: typeof runtime) => Machine)(runtime);
  return compile(machine, request);
}

function answer(task: Task): void {
  try {
    port.postMessage(perform(task));
  } catch {
    // The guest's thread does the job itself, and meets the error there.
    port.postMessage('failed');
  }
  Atomics.add(answers, 0, 1);
}

port.on('message', answer);
Atomics.store(started, 0, 1);
