import type { ApprovalMode } from "../../config/approval-mode.ts";
import type { Content, FaultKind, Model, ModelFault } from "../../model/model.ts";
import type { Strategy } from "../events.ts";

export type Route = { model: string; strategy: Strategy };

export type RoutingInput = {
  /** The configured name: `auto`, an alias or a model. */
  configured: string;
  mode: ApprovalMode;
  prompt: string;
  history: readonly Content[];
  tokens: number;
};

export type Router = {
  /** Picks the model for a prompt and all its tool rounds. */
  choose(input: RoutingInput, model: Model, signal: AbortSignal): Promise<Route>;
  /** The faults after which `fallBack` would have another route. */
  recoverable(route: Route): readonly FaultKind[];
  fallBack(route: Route, fault: ModelFault): Route | undefined;
  contextLimit(model: string): number;
};
