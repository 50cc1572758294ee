import { isatty } from "node:tty";
import type { AgentEvent, CallEnding } from "../../agent/events.ts";
import type { VisualizationDisplay } from "../../charts/display.ts";
import { drawChart } from "../../charts/draw.ts";
import { toAnsi } from "../../text/ansi.ts";
import { type Failure, type Output, type Reporter, warnOnStderr } from "./reporter.ts";
import { UnsentText } from "./unsent-text.ts";

const CHART_WIDTH = 80;

/** The model's words and its charts. A terminal sees them stream; a pipe gets only replies that ended well. */
export class TextReporter implements Reporter {
  readonly warn = warnOnStderr;
  private readonly unsent = isatty(1) ? new UnsentText() : undefined;
  private readonly names = new Map<string, string>();
  private held = "";
  private isMidLine = false;

  constructor(private readonly output: Output) {}

  event(event: AgentEvent): void {
    switch (event.type) {
      case "reply_started":
        this.held = "";
        this.unsent?.startReply();
        break;
      case "retry":
        this.held = "";
        this.unsent?.retry();
        break;
      case "text":
        if (this.unsent) this.print(this.unsent.take(event.text));
        else this.held += event.text;
        break;
      case "reply_finished":
        this.print(this.held);
        this.endLine();
        break;
      case "call_started":
        this.names.set(event.call.id, event.call.name);
        break;
      case "call_finished":
        this.finishCall(event.id, event.ending);
        break;
    }
  }

  end(_session: unknown, failure: Failure | undefined): void {
    this.endLine();
    if (failure) this.warn(failure.message);
  }

  private finishCall(id: string, ending: CallEnding): void {
    if (ending.status === "error") this.warn(`${this.names.get(id)}: ${ending.message.split("\n", 1)[0]}`);
    if (ending.status === "success" && ending.result.display?.type === "visualization")
      this.chart(ending.result.display);
    this.names.delete(id);
  }

  private chart(display: VisualizationDisplay): void {
    const width = this.unsent ? Math.min(process.stdout.columns || CHART_WIDTH, CHART_WIDTH) : CHART_WIDTH;
    this.output.write(`${toAnsi(drawChart(display, { width, ascii: false }))}\n`);
  }

  private print(text: string): void {
    const cleaned = this.output.clean(text);
    if (cleaned === "") return;
    this.output.write(cleaned);
    this.isMidLine = !cleaned.endsWith("\n");
  }

  private endLine(): void {
    if (this.isMidLine) this.print("\n");
  }
}
