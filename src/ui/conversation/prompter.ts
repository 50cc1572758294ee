import type { Piece } from "../../text/line.ts";
import type { Choice } from "../dialogs/menu.ts";

type Request = {
  readonly title: string;
  /** What the user needs to see in order to answer. */
  readonly body?: readonly Piece[];
  /** The agent is asking, so the user may be in the middle of typing something else. */
  readonly interrupts?: boolean;
  readonly signal?: AbortSignal;
};

export type PickRequest<Value> = Request & {
  readonly choices: readonly Choice<Value>[];
  readonly initial?: number;
  /** Typing narrows the list, instead of numbers picking from it. */
  readonly searchable?: boolean;
  /** What Escape does, where that is more than closing. */
  readonly dismissal?: string;
  preview?(value: Value): void;
};

export type InputRequest = Request & {
  readonly placeholder?: string;
  readonly initial?: string;
  readonly secret?: boolean;
};

/** The two ways of asking the user something. Both resolve with nothing when dismissed. */
export type Prompter = {
  pick<Value>(request: PickRequest<Value>): Promise<Value | undefined>;
  input(request: InputRequest): Promise<string | undefined>;
};
