import type { Strategy } from "../../agent/events.ts";
import type { Exchange } from "../../model/http/exchange.ts";

export type ConsoleEntry = { readonly source: string; readonly text: string };
export type Request = { readonly exchange: Exchange; readonly strategy?: Strategy };

const MOST_ENTRIES = 500;
const MOST_REQUESTS = 50;
const LONGEST_ENTRY = 4000;
const CONSOLE_METHODS = ["log", "info", "warn", "error", "debug", "trace", "dir", "table"] as const;

/** What the inspector shows. It is gathered all the time, cheaply and within bounds. */
export class Observations {
  readonly console: ConsoleEntry[] = [];
  readonly requests: Request[] = [];
  revision = 0;
  onChange: (() => void) | undefined;

  addExchange(exchange: Exchange, strategy: Strategy | undefined): void {
    if (exchange.durationMs === undefined) {
      const request = { exchange, strategy: exchange.purpose === "main" ? strategy : undefined };
      if (this.requests.push(request) > MOST_REQUESTS) this.requests.shift();
    }
    this.changed();
  }

  /** Takes over `console`, stdout and stderr, so that no library can draw over the screen. Returns the undoing. */
  captureOutput(): () => void {
    const methods = { ...console };
    const writes = [process.stdout.write, process.stderr.write] as const;
    for (const name of CONSOLE_METHODS) {
      console[name] = (...values: unknown[]): void =>
        this.addOutput(name, values.map((value) => (typeof value === "string" ? value : Bun.inspect(value))).join(" "));
    }
    for (const name of ["stdout", "stderr"] as const) {
      process[name].write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
        this.addOutput(name, Buffer.from(chunk).toString().trimEnd());
        rest.find((argument) => typeof argument === "function")?.();
        return true;
      };
    }
    return () => {
      Object.assign(console, Object.fromEntries(CONSOLE_METHODS.map((name) => [name, methods[name]])));
      [process.stdout.write, process.stderr.write] = writes;
    };
  }

  private addOutput(source: string, text: string): void {
    if (this.console.push({ source, text: text.slice(0, LONGEST_ENTRY) }) > MOST_ENTRIES) this.console.shift();
    this.changed();
  }

  private changed(): void {
    this.revision++;
    this.onChange?.();
  }
}
