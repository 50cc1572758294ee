import type { Catalog, Tiers } from "../../model/catalog.ts";
import type { FaultKind, Model } from "../../model/model.ts";
import { isTrivial, rateDifficulty } from "./classifier.ts";
import type { Route, Router, RoutingInput } from "./router.ts";

type RouterOptions = { catalog: Catalog; classifierDeadlineMs?: number; now?: () => number };

const CLASSIFIER_DEADLINE_MS = 2000;
const PRO_DIFFICULTY = 0.7;
/** Either of these alone, or a share of each, makes a conversation heavy enough for Pro. */
const PRO_TOKENS = 300_000;
const PRO_MESSAGES = 300;

const MINUTE_MS = 60_000;
/** How long Pro is left alone after a fault. */
const REST_MS: Partial<Record<FaultKind, number>> = {
  daily_quota: 60 * MINUTE_MS,
  capacity: 5 * MINUTE_MS,
  rate_limit: MINUTE_MS,
};
/** A rate limit is waited out first: it passes within a minute, and a change of model loses the prefix cache. */
const FALL_BACK_AT_ONCE: readonly FaultKind[] = ["daily_quota", "capacity"];

function numerical({ tokens, history }: RoutingInput, tiers: Tiers): Route {
  const weight = tokens / PRO_TOKENS + history.length / PRO_MESSAGES;
  return { model: weight >= 1 ? tiers.pro : tiers.flash, strategy: "numerical" };
}

function byApprovalMode({ mode }: RoutingInput, tiers: Tiers): Route | undefined {
  return mode === "plan" ? { model: tiers.pro, strategy: "approval-mode" } : undefined;
}

export function createRouter(options: RouterOptions): Router {
  const { catalog, classifierDeadlineMs = CLASSIFIER_DEADLINE_MS, now = Date.now } = options;
  const restsUntil = new Map<string, number>();

  function fallback(tiers: Tiers): Route | undefined {
    return now() < (restsUntil.get(tiers.pro) ?? 0) ? { model: tiers.flash, strategy: "fallback" } : undefined;
  }

  async function classify(
    input: RoutingInput,
    tiers: Tiers,
    model: Model,
    cancel: AbortSignal,
  ): Promise<Route | undefined> {
    if (isTrivial(input.prompt)) return undefined;
    const signal = AbortSignal.any([cancel, AbortSignal.timeout(classifierDeadlineMs)]);
    const difficulty = await rateDifficulty(input, { model, name: tiers.lite, signal });
    cancel.throwIfAborted();
    if (difficulty === undefined) return undefined;
    return { model: difficulty >= PRO_DIFFICULTY ? tiers.pro : tiers.flash, strategy: "classifier" };
  }

  function substituteFor({ model, strategy }: Route): string | undefined {
    if (strategy === "override" || strategy === "fallback") return undefined;
    return catalog.substitute(model);
  }

  return {
    async choose(input, model, signal) {
      const tiers = catalog.tiers(input.configured);
      // Fallback outranks override, but never touches a pinned model, so a pin settles the matter.
      if (!tiers) return { model: catalog.lookUp(input.configured).name, strategy: "override" };
      return (
        fallback(tiers) ??
        byApprovalMode(input, tiers) ??
        (await classify(input, tiers, model, signal)) ??
        numerical(input, tiers)
      );
    },

    recoverable: (route) => (substituteFor(route) ? FALL_BACK_AT_ONCE : []),

    fallBack(route, fault) {
      const substitute = substituteFor(route);
      const restMs = REST_MS[fault.kind];
      if (!substitute || !restMs) return undefined;
      restsUntil.set(route.model, now() + restMs);
      return { model: substitute, strategy: "fallback" };
    },

    contextLimit: (model) => catalog.lookUp(catalog.tiers(model)?.flash ?? model).contextLimit,
  };
}
