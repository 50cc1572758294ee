import type { FunctionResponsePart, GenerateContentConfig, GenerateContentParameters, Tool } from "@google/genai";
import type { ModelInfo } from "./catalog.ts";
import type { Content, ModelRequest, Part } from "./model.ts";

const SAMPLING = { temperature: 1, topP: 0.95, topK: 64 };
const NESTABLE_MEDIA = /^(image\/|application\/pdf$)/;
const REMINDER = "Your last reply was empty. Answer the user in words, or call a tool.";

/** Moves the media that a model cannot take inside function responses to the end of the message. */
function liftMedia(content: Content, { nestsMedia }: ModelInfo): Content {
  const stays = ({ inlineData, fileData }: FunctionResponsePart): boolean =>
    nestsMedia && NESTABLE_MEDIA.test((inlineData ?? fileData)?.mimeType ?? "");
  const parts = content.parts ?? [];
  const lifted = parts.flatMap((part) => part.functionResponse?.parts?.filter((media) => !stays(media)) ?? []);
  if (lifted.length === 0) return content;

  const kept = parts.map((part): Part => {
    if (!part.functionResponse) return part;
    const nested = part.functionResponse.parts?.filter(stays);
    return { ...part, functionResponse: { ...part.functionResponse, parts: nested?.length ? nested : undefined } };
  });
  return { ...content, parts: [...kept, ...lifted] };
}

function toolsFor({ functions, search }: ModelRequest): Tool[] | undefined {
  const tools: Tool[] = [];
  if (functions?.length) tools.push({ functionDeclarations: [...functions] });
  if (search) tools.push({ googleSearch: {} });
  return tools.length > 0 ? tools : undefined;
}

/** Side requests keep the model's own defaults, which are quicker, and nobody would see their thoughts. */
function conversationConfig({ thinking }: ModelInfo): GenerateContentConfig {
  const includeThoughts = thinking && !("thinkingBudget" in thinking && thinking.thinkingBudget === 0);
  return { ...SAMPLING, thinkingConfig: thinking && { ...thinking, includeThoughts } } as GenerateContentConfig;
}

/** A request in the SDK's terms. The history is shared between models, so it is adapted here and never changed. */
export function parametersFor(request: ModelRequest, model: ModelInfo): GenerateContentParameters {
  const { purpose, system, responseSchema } = request;
  return {
    model: model.name,
    contents: request.contents.map((content) => liftMedia(content, model)),
    config: {
      ...(purpose === "main" && conversationConfig(model)),
      ...(responseSchema && { responseMimeType: "application/json", responseJsonSchema: responseSchema }),
      systemInstruction: system || undefined,
      tools: toolsFor(request),
    },
  };
}

/** The same request tends to get the same empty reply, so the retry asks for an answer. */
export function withReminder(request: ModelRequest): ModelRequest {
  const last = request.contents.at(-1);
  if (!last || request.purpose !== "main") return request;
  const reminded = { ...last, parts: [...(last.parts ?? []), { text: REMINDER }] };
  return { ...request, contents: request.contents.with(-1, reminded) };
}
