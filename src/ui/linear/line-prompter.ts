import { createInterface, type Interface } from "node:readline/promises";
import { Writable } from "node:stream";
import { writeOut } from "../../config/stdio.ts";
import type { Layout } from "../../text/line.ts";
import { sanitize } from "../../text/sanitize.ts";
import { printRows } from "../conversation/farewell.ts";
import type { InputRequest, PickRequest, Prompter } from "../conversation/prompter.ts";

/** Rows are left to the terminal to wrap, so that a screen reader gets whole sentences. */
export const LINEAR_LAYOUT: Layout = { width: 1000, ascii: true, spoken: true };

/** Asks in plain lines, with numbered choices. */
export class LinePrompter implements Prompter {
  private readonly lines: Interface;
  private isMuted = false;

  constructor(listener: { interrupt(): void; close(): void }) {
    const output = new Writable({
      write: (chunk: Buffer, _encoding, done) => {
        if (!this.isMuted) writeOut(chunk.toString());
        done();
      },
    });
    this.lines = createInterface({ input: process.stdin, output, terminal: true, historySize: 0 });
    this.lines.on("SIGINT", listener.interrupt).on("close", listener.close);
  }

  /** What was typed before the question is dropped, so that it cannot answer it. */
  async ask(
    label: string,
    { initial = "", signal }: { initial?: string; signal?: AbortSignal } = {},
  ): Promise<string | undefined> {
    const answer = this.lines.question(label, { signal });
    if (this.lines.line !== "") this.lines.write(null, { ctrl: true, name: "u" });
    this.lines.write(initial.replaceAll("\n", " "));
    return answer.catch(() => undefined);
  }

  async pick<Value>(request: PickRequest<Value>): Promise<Value | undefined> {
    const { choices, dismissal = "close", signal } = request;
    this.introduce(request);
    const listed = choices.map(({ label, detail }, index) => `${index + 1}. ${label}${detail ? `: ${detail}` : ""}\n`);
    writeOut(sanitize(listed.join("")));
    for (;;) {
      const typed = (
        await this.ask(`A number from 1 to ${choices.length}, or nothing to ${dismissal}: `, { signal })
      )?.trim();
      const choice = choices[Number(typed) - 1];
      if (!typed || choice) return choice?.value;
    }
  }

  async input(request: InputRequest): Promise<string | undefined> {
    this.introduce(request);
    const answer = this.ask(request.secret ? "It stays hidden as you type: " : "Answer: ", request);
    this.isMuted = request.secret === true;
    const typed = await answer;
    if (this.isMuted) writeOut("\n");
    this.isMuted = false;
    return typed?.trim();
  }

  close(): void {
    this.lines.close();
  }

  private introduce({ title, body = [] }: Pick<InputRequest, "title" | "body">): void {
    writeOut(`\n${sanitize(title)}\n`);
    printRows(
      body.map((piece) => piece.lines(LINEAR_LAYOUT)),
      undefined,
    );
  }
}
