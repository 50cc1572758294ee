import type { Draft } from "../editor.ts";
import { type Command, parseCommand } from "./command.ts";
import { INSERTIONS, joinLines, overwrite, put, type Register, rangeFor, remove, swapCase } from "./edits.ts";
import { follow } from "./motions.ts";
import { lineStart, nextCharacter, onCharacter, previousCharacter, type Range, wholeLines } from "./text.ts";
import { textObject } from "./text-objects.ts";

export type ReadingMove = "lineUp" | "lineDown" | "halfPageUp" | "halfPageDown" | "top" | "bottom" | "search";

const ALWAYS_READS: Readonly<Record<string, ReadingMove>> = {
  "ctrl+u": "halfPageUp",
  "ctrl+d": "halfPageDown",
  "/": "search",
};
const READS_WHEN_EMPTY: Readonly<Record<string, ReadingMove>> = { j: "lineDown", k: "lineUp", gg: "top", G: "bottom" };
const MOTION_KEYS: Readonly<Record<string, string>> = { left: "h", right: "l", backspace: "h", " ": "l" };
const REVERSED: Readonly<Record<string, string>> = { f: "F", F: "f", t: "T", T: "t" };

/** Vim's modes over a draft. Inserting is left to the editor; this sees only the Escape that ends it. */
export class Vim {
  mode: "insert" | "normal" | "visual" = "insert";
  private pending = "";
  private visual = { anchor: 0, linewise: false };
  private register: Register = { text: "", linewise: false };
  private lastFind = "";
  private lastChange: { command: Command; inserted: string } | undefined;
  private insertedFrom = 0;
  private readonly undos: Draft[] = [{ text: "", cursor: 0 }];
  private readonly redos: Draft[] = [];

  get wantsEscape(): boolean {
    return this.mode !== "normal" || this.pending !== "";
  }

  selection({ text, cursor }: Draft): Range {
    const { anchor, linewise } = this.visual;
    if (linewise) return wholeLines(text, anchor, cursor);
    return { start: Math.min(anchor, cursor), end: nextCharacter(text, Math.max(anchor, cursor)) };
  }

  /** The draft after a key, a move through the transcript, or nothing for a key that is not Vim's. */
  key(chord: string, draft: Draft): Draft | ReadingMove | undefined {
    if (chord === "escape") return this.escape(draft);
    if (chord === "ctrl+r") return this.travel(this.redos, this.undos, draft);
    if (this.pending === "" && ALWAYS_READS[chord]) return ALWAYS_READS[chord];
    const typed = /[fFtTr]$/.test(this.pending) ? chord : (MOTION_KEYS[chord] ?? chord);
    if ([...typed].length > 1) return undefined;

    this.pending += typed;
    const command = parseCommand(this.pending, this.mode === "visual");
    if (!command) return draft;
    this.pending = "";
    if (draft.text === "" && !command.operator && READS_WHEN_EMPTY[command.name]) return READS_WHEN_EMPTY[command.name];
    return this.settle(this.run(command, draft));
  }

  private settle({ text, cursor }: Draft): Draft {
    return { text, cursor: this.mode === "insert" ? cursor : onCharacter(text, cursor) };
  }

  private escape({ text, cursor }: Draft): Draft {
    const wasInserting = this.mode === "insert";
    this.mode = "normal";
    this.pending = "";
    if (!wasInserting) return { text, cursor };
    if (this.lastChange) this.lastChange.inserted = text.slice(this.insertedFrom, cursor);
    return { text, cursor: Math.max(lineStart(text, cursor), previousCharacter(text, cursor)) };
  }

  private travel(from: Draft[], to: Draft[], draft: Draft): Draft {
    const other = from.pop();
    if (other) to.push(draft);
    return this.settle(other ?? draft);
  }

  private run(command: Command, draft: Draft): Draft {
    const resolved = { ...command, name: this.resolveFind(command.name) };
    const wasVisual = this.mode === "visual";
    if (!command.operator && command.name === "u") return this.travel(this.undos, this.redos, draft);
    if (!command.operator && command.name === ".") return this.repeat(draft);
    const changed = this.change(resolved, draft);
    if (!changed) return this.move(resolved, draft);

    if (this.mode === "visual") this.mode = "normal";
    if (changed.text !== draft.text || this.mode === "insert") {
      this.undos.push(draft);
      this.redos.length = 0;
      this.lastChange = wasVisual ? undefined : { command: resolved, inserted: "" };
      this.insertedFrom = changed.cursor;
    }
    return changed;
  }

  private resolveFind(name: string): string {
    if (/^[fFtT]./.test(name)) this.lastFind = name;
    if (name === ",") return (REVERSED[this.lastFind.charAt(0)] ?? "") + this.lastFind.slice(1);
    return name === ";" ? this.lastFind : name;
  }

  private repeat(draft: Draft): Draft {
    if (!this.lastChange) return draft;
    const { command, inserted } = this.lastChange;
    const { text, cursor } = this.run(command, draft);
    if (this.mode !== "insert") return { text, cursor };
    return this.escape({
      text: text.slice(0, cursor) + inserted + text.slice(cursor),
      cursor: cursor + inserted.length,
    });
  }

  private move({ name, count }: Command, draft: Draft): Draft {
    if (name === "v" || name === "V") {
      const linewise = name === "V";
      const wasVisual = this.mode === "visual";
      this.mode = wasVisual && linewise === this.visual.linewise ? "normal" : "visual";
      this.visual = { anchor: wasVisual ? this.visual.anchor : draft.cursor, linewise };
      return draft;
    }
    const object = /^[ia]./.test(name) ? textObject(name, draft) : undefined;
    if (!object) return { ...draft, cursor: follow(name, draft, count)?.to ?? draft.cursor };
    this.visual = { anchor: object.start, linewise: object.linewise ?? false };
    return { ...draft, cursor: previousCharacter(draft.text, object.end) };
  }

  /** Nothing, for a command that only moves. */
  private change({ operator, name, count }: Command, draft: Draft): Draft | undefined {
    const selected = this.mode === "visual" ? this.selection(draft) : undefined;
    if (operator) {
      const range = selected ?? rangeFor(operator, name, draft, count);
      return range ? this.operate(operator, range, draft) : draft;
    }
    const ahead = selected ?? { start: draft.cursor, end: follow("l", draft, count)?.to ?? draft.cursor };
    if (name === "~") return swapCase(draft.text, ahead);
    if (name.startsWith("r")) return overwrite(draft.text, ahead, name.slice(1));
    if (name === "J") return joinLines(draft);
    if (name === "p" || name === "P") {
      const into = selected ? remove(draft.text, selected, { keepLine: true }) : draft;
      const register = selected ? { ...this.register, linewise: false } : this.register;
      return put(into, register, name === "p" && !selected, count ?? 1);
    }
    const insertion = selected ? undefined : INSERTIONS[name];
    if (insertion) this.mode = "insert";
    return insertion?.(draft);
  }

  private operate(operator: string, range: Range, { text, cursor }: Draft): Draft {
    this.register = { text: text.slice(range.start, range.end), linewise: range.linewise ?? false };
    if (operator === "y") return { text, cursor: range.linewise ? cursor : range.start };
    if (operator === "c") this.mode = "insert";
    return remove(text, range, { keepLine: operator === "c" });
  }
}
