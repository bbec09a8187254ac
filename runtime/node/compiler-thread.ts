// The guest's side of the thread that translates. A run may never return to the event loop, so it polls for answers.
import { createRequire } from 'node:module';
import type * as os from 'node:os';
import type * as threads from 'node:worker_threads';
import { RequestChannel, type RequestMessage } from '../compiler/protocol/request-message.js';
import type { Request } from '../compiler/protocol/request.js';
import type { CompiledModule } from '../compiler/protocol/result.js';
import type { Background, Poll, Workload } from '../engines/compiled/background.js';
import { underUlimit } from './memory-limits.js';
import { packagePath } from './package-path.js';
import { lendFlags } from './v8-compiler.js';

/** What the thread is given as it starts. */
export interface ThreadData {
  readonly port: threads.MessagePort;
  /** The thread sets this word to 1 once it runs. */
  readonly started: Int32Array;
  /** It counts its answers in this one, which is quicker to look at than the port. */
  readonly answers: Int32Array;
}

export type Task =
  /** `script` is the machine's, if it is not that of the task before. */
  | { readonly kind: 'translate'; readonly script: string | undefined; readonly request: RequestMessage }
  | { readonly kind: 'optimise'; readonly bytes: Uint8Array<ArrayBuffer>; readonly loan: Int32Array };

/** V8 must warm the compiler up again on a new thread. A run that has translated fewer blocks is unlikely to repay that. */
const LEAST_BLOCKS = 3000;
/** Sending a job takes as long as translating this many steps, and one more for this many sites. */
const SENDING_STEPS = 100;
const SITES_PER_STEP = 50;
/** A thread that takes longer than this to start, or to answer, is taken to have died. */
const PATIENCE_MILLISECONDS = { start: 5000, answer: 20_000 };
/** V8 would let the thread's young generation grow to 48 MiB or more. */
const YOUNG_MEBIBYTES = 12;

const load = <Module>(name: string): Module => createRequire(import.meta.url)(name) as Module;

/** One serves all the simulators in the process, a task at a time. Null if there can be none. */
let thread: CompilerThread | null | undefined;

/** For the machine that `script` makes. */
export function threadBackground(script: string): Background {
  return {
    accepts(workload): boolean {
      if (wish() !== 'always' && (wish() === 'never' || !isWorthSending(workload))) return false;
      if (thread === undefined) thread = start();
      return thread?.isIdle() ?? false;
    },
    translate: (request) => thread!.translate(script, request),
    optimise(bytes): Poll<WebAssembly.Module> | undefined {
      const loan = thread?.isIdle() && lendFlags();
      return loan ? thread!.ask({ kind: 'optimise', bytes, loan }) : undefined;
    },
  };
}

/** For tests and measurements: `always` or `never`. */
function wish(): string | undefined {
  return process.env.CYCLESMITH_THREAD;
}

function isWorthSending({ steps, sites, blocks, isUrgent }: Workload): boolean {
  return !isUrgent && blocks >= LEAST_BLOCKS && steps >= SENDING_STEPS + sites / SITES_PER_STEP;
}

function start(): CompilerThread | null {
  if (underUlimit.isTight()) return null;
  try {
    const hasSpareCore = load<typeof os>('node:os').availableParallelism() > 1;
    return hasSpareCore || wish() === 'always' ? new CompilerThread() : null;
  } catch {
    // Node's permissions, or a limit on processes, may forbid threads.
    return null;
  }
}

class CompilerThread {
  private readonly threads = load<typeof threads>('node:worker_threads');
  private readonly started = new Int32Array(new SharedArrayBuffer(4));
  private readonly answers = new Int32Array(new SharedArrayBuffer(4));
  private readonly channel = new RequestChannel();
  private readonly port: threads.MessagePort;
  private readonly worker: threads.Worker;
  private script: string | undefined;
  private received = 0;
  /** Where the next answer goes. The simulator that asked for it may be gone by then. */
  private awaited: { result?: unknown } | undefined;

  constructor() {
    const { port1, port2 } = new this.threads.MessageChannel();
    const workerData: ThreadData = { port: port2, started: this.started, answers: this.answers };
    this.port = port1;
    this.worker = new this.threads.Worker(packagePath('dist/thread.cjs'), {
      workerData,
      transferList: [port2],
      // It must not run what the user preloads, nor open the process's own streams.
      execArgv: [],
      env: {},
      stdout: true,
      stderr: true,
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_MEBIBYTES },
    });
    this.worker.on('error', () => this.abandon()).unref();
  }

  isIdle(): boolean {
    if (Atomics.load(this.answers, 0) > this.received) {
      this.received++;
      this.awaited!.result = this.threads.receiveMessageOnPort(this.port)?.message ?? 'failed';
      this.awaited = undefined;
    }
    return !this.awaited;
  }

  translate(script: string, request: Request): Poll<CompiledModule> {
    const changed = script === this.script ? undefined : (this.script = script);
    return this.ask({ kind: 'translate', script: changed, request: this.channel.pack(request) });
  }

  /** It must be idle. */
  ask<Result>(task: Task): Poll<Result> {
    const answer: { result?: Result | 'failed' } = (this.awaited = {});
    const askedAt = performance.now();
    this.port.postMessage(task);
    return () => {
      this.isIdle();
      const patience = PATIENCE_MILLISECONDS[Atomics.load(this.started, 0) ? 'answer' : 'start'];
      if (answer.result === undefined && performance.now() > askedAt + patience) this.abandon();
      return answer.result ?? (thread === this ? 'waiting' : 'failed');
    };
  }

  private abandon(): void {
    thread = null;
    void this.worker.terminate();
  }
}
