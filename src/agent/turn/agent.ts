import { type Model, ModelFault } from "../../model/model.ts";
import type { Journal } from "../journal.ts";
import type { SessionOptions } from "../options.ts";
import type { Modes } from "./modes.ts";

/** What the parts of a session share. Its `model` counts side requests. */
export type Agent = Omit<SessionOptions, "log" | "past" | "mode"> & { journal: Journal; modes: Modes };

/** A model whose requests outside the conversation are recorded, whoever makes them. */
export function metered(model: Model, { emit }: Journal): Model {
  return {
    async reply(request, options) {
      const { purpose } = request;
      if (purpose === "main") return model.reply(request, options);
      const startedAt = performance.now();
      try {
        const reply = await model.reply(request, options);
        emit({ type: "side_request", model: reply.model, purpose, usage: reply.usage, durationMs: reply.durationMs });
        return reply;
      } catch (error) {
        if (error instanceof ModelFault) {
          const durationMs = since(startedAt);
          emit({ type: "request_failed", model: request.model, purpose, kind: error.kind, durationMs });
        }
        throw error;
      }
    },
  };
}

export function since(startedAt: number): number {
  return Math.round(performance.now() - startedAt);
}
