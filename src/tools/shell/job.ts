import { LONGEST_TIMER_MS } from "../../model/waiting.ts";
import type { Display } from "../display.ts";
import { liveView } from "./output/live.ts";
import type { Output } from "./output/output.ts";
import { type Launch, ProcessGroup } from "./process-group.ts";

export type Ending = "exited" | "cancelled" | "silent" | "waited";

export type Watch = {
  signal: AbortSignal;
  /** Stop watching after this long. */
  forMs?: number;
  /** Stop watching after this long without output. */
  silenceMs?: number;
  progress?: (display: Display) => void;
};

function after(ms: number | undefined, action: () => void): Timer | undefined {
  return ms === undefined ? undefined : setTimeout(action, Math.min(ms, LONGEST_TIMER_MS));
}

/** A command that has been started, and what it has printed. */
export class Job {
  readonly group: ProcessGroup;
  private readonly watchers = new Set<() => void>();

  constructor(
    readonly command: string,
    launch: Launch,
    readonly output: Output,
  ) {
    this.group = new ProcessGroup(launch, (chunk) => {
      output.write(chunk);
      for (const notify of this.watchers) notify();
    });
  }

  /** Waits for `event`, or for a reason to stop waiting, and says which came first. The command is left as it is. */
  async watch(event: Promise<unknown>, { signal, forMs, silenceMs, progress }: Watch): Promise<Ending> {
    if (signal.aborted) return "cancelled";
    const { promise: ending, resolve: end } = Promise.withResolvers<Ending>();
    const cancel = (): void => end("cancelled");
    const deadline = after(forMs, () => end("waited"));
    const silence = after(silenceMs, () => end("silent"));
    const live = progress && liveView(() => this.output.latest(), progress);
    const onOutput = (): void => {
      silence?.refresh();
      live?.changed();
    };
    this.watchers.add(onOutput);
    signal.addEventListener("abort", cancel);
    try {
      return await Promise.race([ending, event.then((): Ending => "exited")]);
    } finally {
      this.watchers.delete(onOutput);
      signal.removeEventListener("abort", cancel);
      clearTimeout(deadline);
      clearTimeout(silence);
      live?.stop();
    }
  }
}
