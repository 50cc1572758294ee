import type { ApprovalMode } from "../../config/approval-mode.ts";
import type { Emit } from "../events.ts";

/** The approval mode, and the one to return to after planning. */
export class Modes {
  #current: ApprovalMode;
  #chosen: ApprovalMode;

  constructor(
    initial: ApprovalMode,
    private readonly emit: Emit,
  ) {
    this.#current = initial;
    this.#chosen = initial === "plan" ? "default" : initial;
  }

  get current(): ApprovalMode {
    return this.#current;
  }

  set(mode: ApprovalMode): void {
    if (mode === this.#current) return;
    this.#current = mode;
    if (mode !== "plan") this.#chosen = mode;
    this.emit({ type: "mode_changed", mode });
  }

  leavePlan(): ApprovalMode {
    this.set(this.#chosen);
    return this.#chosen;
  }
}
