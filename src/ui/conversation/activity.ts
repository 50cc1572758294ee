import type { AgentEvent, EventOf, Strategy } from "../../agent/events.ts";

export type Retry = EventOf<"retry"> & { readonly dueAt: number };

/** What the agent is doing right now, beyond what the transcript shows. */
export class Activity {
  /** When the work began. Nothing while idle. */
  startedAt: number | undefined;
  phase: "Thinking" | "Writing" | "Working" | "Compressing the context" = "Working";
  retry: Retry | undefined;
  route: { model: string; strategy: Strategy } | undefined;

  begin(now: number): void {
    this.startedAt ??= now;
    this.phase = "Working";
  }

  end(): void {
    this.startedAt = undefined;
    this.retry = undefined;
  }

  apply(event: AgentEvent, now: number): void {
    this.retry = event.type === "retry" ? { ...event, dueAt: now + event.delayMs } : undefined;
    if (event.type === "reply_started") this.route = event;
    if (event.type === "reply_started" || event.type === "thought") this.phase = "Thinking";
    if (event.type === "text") this.phase = "Writing";
    if (event.type === "call_started") this.phase = "Working";
    if (event.type === "compression_started") this.phase = "Compressing the context";
  }
}
