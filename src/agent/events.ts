import type { ApprovalMode } from "../config/approval-mode.ts";
import type { FaultKind, Part, Purpose, Usage } from "../model/model.ts";
import type { Display } from "../tools/display.ts";
import type { ToolKind, ToolResult } from "../tools/tool.ts";

export type Prompt = {
  /** What the user typed, and what the transcript shows. */
  text: string;
  /** What the model gets, where that is more than the text: attached files, an expanded command. */
  parts?: Part[];
};

export type CallInfo = {
  /** Unique in the session, also where the API gave the call no id. */
  id: string;
  name: string;
  args: Record<string, unknown>;
  title: string;
  kind: ToolKind;
  subject: string;
};

export type CallEnding =
  | { status: "success"; result: ToolResult }
  | { status: "error"; cause: "invalid" | "denied" | "failed"; message: string; display?: Display }
  | { status: "cancelled"; cause: "refused" | "interrupted"; message: string; display?: Display };

export type CallStatus = "validating" | "awaiting_approval" | "scheduled" | "executing" | CallEnding["status"];

export type Outcome =
  | { status: "done" | "cancelled" }
  | { status: "stopped"; cause: "hook" | "loop" | "turn_limit" | "token_limit"; message: string }
  | { status: "failed"; cause: FaultKind | "disk_full" | "internal"; message: string };

export type Strategy = "fallback" | "override" | "approval-mode" | "classifier" | "numerical";

/** Everything that happens in a session. The model's history and the transcript are both folds over these. */
export type AgentEvent =
  /** `id` counts the session's prompts and is never reused. */
  | ({ type: "prompt"; id: number } & Prompt)
  /** Words for the model alone: session context, a hook's addition, a loop warning. */
  | { type: "context"; text: string }
  | { type: "reply_started"; model: string; strategy: Strategy }
  | { type: "thought"; text: string }
  | { type: "text"; text: string }
  /** The text and thoughts since `reply_started` are void. */
  | { type: "retry"; kind: FaultKind; cause: string; attempt: number; maxAttempts: number; delayMs: number }
  | { type: "reply_finished"; model: string; parts: Part[]; usage: Usage; durationMs: number }
  /** A request outside the conversation, such as the classifier's. */
  | { type: "side_request"; model: string; purpose: Purpose; usage: Usage; durationMs: number }
  /** The call is now validating. Sent again, with the same id, if a hook changes its arguments. */
  | { type: "call_started"; call: CallInfo }
  | { type: "call_status"; id: string; status: "awaiting_approval" | "scheduled" | "executing" }
  /** Live output. It is not logged. */
  | { type: "call_progress"; id: string; display: Display }
  | {
      type: "call_finished";
      id: string;
      ending: CallEnding;
      durationMs: number;
      decision?: "accept" | "reject" | "modify" | "auto_accept";
    }
  | { type: "notice"; level: "info" | "warning" | "error"; text: string }
  | { type: "mode_changed"; mode: ApprovalMode }
  | { type: "compression_started" }
  /** The first `replaced` messages of the model's history give way to the snapshot. */
  | { type: "compressed"; snapshot: string; replaced: number; tokensBefore: number; tokensAfter: number }
  /** The model now sees these previews in place of the calls' results. */
  | { type: "masked"; previews: Record<string, string> }
  /** The prompt with this id, and all that followed it, is taken back. */
  | { type: "rewound"; toPrompt: number }
  | { type: "turn_ended"; outcome: Outcome };

export type Emit = (event: AgentEvent) => void;
