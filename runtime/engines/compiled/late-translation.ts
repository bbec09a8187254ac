import type { CodePages } from '../../compiler/protocol/code-pages.js';
import type { Job, PlainMemory, Request } from '../../compiler/protocol/request.js';
import type { CompiledModule } from '../../compiler/protocol/result.js';
import type { Background, Poll } from './background.js';
import { timed, type RunContext, type Translator } from './translator.js';

/**
 * A job that is done in the background while the guest goes on. Its module is numbered from the records as they stand,
 * so nothing else may be linked until it has ended. It must be dropped if any compiled code is discarded.
 */
export class LateTranslation {
  private readonly translated: Poll<CompiledModule>;
  private module: CompiledModule | undefined;
  private optimised: Poll<WebAssembly.Module> | undefined;
  /** What the request had of the things that can change without a discard. */
  private readonly pages: CodePages;
  private readonly barriers: ReadonlySet<number>;
  private readonly ranges: PlainMemory['ranges'] | undefined;

  /** `onFailure` is called if the job cannot be done at all. */
  constructor(
    private readonly run: RunContext,
    private readonly translator: Translator,
    private readonly background: Background,
    private readonly job: Job,
    private readonly onFailure: () => void,
  ) {
    const request: Request = translator.request(job);
    this.pages = new Map(request.code.pages);
    this.barriers = new Set(request.code.barriers);
    this.ranges = request.plainMemory?.ranges;
    this.translated = background.translate(request);
  }

  /** Links the module if it has come, and tells whether the job has ended. */
  finish(): boolean {
    if (!this.module) {
      const module = this.translated();
      if (module === 'waiting') return false;
      if (module === 'failed') return this.link(undefined);
      this.module = module;
      if (module.optimised) this.optimised = this.background.optimise(this.translator.table.relocated(module));
    }
    const compiled = this.optimised?.();
    if (compiled === 'waiting') return false;
    return compiled === 'failed' ? this.link(undefined) : this.link(this.module, compiled);
  }

  /** With no module that it can use, it does the job here and now. */
  private link(module: CompiledModule | undefined, compiled?: WebAssembly.Module): true {
    const { translator } = this;
    const { statistics } = this.run;
    timed(statistics, () => {
      if (module && this.stillHolds(module) && translator.link(module, compiled)) statistics.linkedLate++;
      else if (!translator.translate(this.job)) this.onFailure();
    });
    return true;
  }

  private stillHolds({ assumptions }: CompiledModule): boolean {
    const { core, codeCopy } = this.run;
    const pages = codeCopy.pagesFor(undefined);
    const ranges = this.translator.windows?.plainMemory.ranges;
    const { barriers } = core.code;
    const windowsHold =
      ranges === this.ranges ||
      assumptions.windows.every(({ start, end, flag }) =>
        ranges?.some((range) => range.flag === flag && range.start <= start && end <= range.end),
      );
    return (
      windowsHold &&
      barriers.size === this.barriers.size &&
      [...barriers].every((address) => this.barriers.has(address)) &&
      pages.size === this.pages.size &&
      [...pages].every(([number, page]) => this.pages.get(number) === page) &&
      codeCopy.confirm(assumptions)
    );
  }
}
