type CatalogEntry = {
  aliases?: string[];
  contextLimit?: number;
  thinkingLevel?: string;
  thinkingBudget?: number;
};

export type Thinking = { thinkingLevel: string } | { thinkingBudget: number };

export type ModelInfo = {
  name: string;
  aliases: string[];
  contextLimit: number;
  thinking: Thinking | undefined;
  /** Images and PDFs may sit inside a function response, rather than beside it. */
  nestsMedia: boolean;
};

/** The models that an `auto` name routes between. */
export type Tiers = { pro: string; flash: string; lite: string };

export type Catalog = {
  /** What is known of a model or an alias. An unlisted name is kept as it is, and judged by its generation. */
  lookUp(name: string): ModelInfo;
  /** Undefined unless `name` asks for routing. */
  tiers(name: string): Tiers | undefined;
  /** The Flash model that can stand in for a Pro model. */
  substitute(name: string): string | undefined;
  /** The models to offer the user, beside `AUTO`. */
  list(): ModelInfo[];
};

export const AUTO = "auto";

const CONTEXT_LIMIT = 1_048_576;
const GEMMA_CONTEXT_LIMIT = 256_000;
const PRO_ALIASES = ["pro", "gemini-3-pro-preview"];

function builtInModels(vertex: boolean): Record<string, CatalogEntry> {
  return {
    // Only the Gemini API has the variant of Pro that is tuned for custom tools.
    [vertex ? "gemini-3.1-pro-preview" : "gemini-3.1-pro-preview-customtools"]: { aliases: PRO_ALIASES },
    "gemini-3.8-flash": { aliases: ["flash", "gemini-3.5-flash", "gemini-3-flash"] },
    "gemini-3.5-flash-lite": { aliases: ["flash-lite", "gemini-3.1-flash-lite"] },
    "gemini-2.5-pro": {},
    "gemini-2.5-flash": {},
    "gemini-2.5-flash-lite": {},
    "gemma-4-31b-it": { contextLimit: GEMMA_CONTEXT_LIMIT },
    "gemma-4-26b-a4b-it": { contextLimit: GEMMA_CONTEXT_LIMIT },
  };
}

const GENERATIONS: readonly { since: number; thinking: Thinking; nestsMedia: boolean }[] = [
  { since: 3, thinking: { thinkingLevel: "HIGH" }, nestsMedia: true },
  { since: 2.5, thinking: { thinkingBudget: 8192 }, nestsMedia: false },
];

const LATEST_TIERS: Tiers = { pro: "pro", flash: "flash", lite: "flash-lite" };
const ROUTED_NAMES = new Map<string, Tiers>([
  [AUTO, LATEST_TIERS],
  ["auto-gemini-3", LATEST_TIERS],
  ["auto-gemini-2.5", { pro: "gemini-2.5-pro", flash: "gemini-2.5-flash", lite: "gemini-2.5-flash-lite" }],
]);

// The API refuses a request that has both a level and a budget.
function chosenThinking({ thinkingLevel, thinkingBudget }: CatalogEntry): Thinking | undefined {
  if (thinkingLevel) return { thinkingLevel: thinkingLevel.toUpperCase() };
  return thinkingBudget === undefined ? undefined : { thinkingBudget };
}

/** `extensions` is the setting `model.catalog`. It wins over the built-in table, and may name a model by its alias. */
export function createCatalog(extensions: Record<string, CatalogEntry> = {}, { vertex = false } = {}): Catalog {
  const entries = new Map<string, CatalogEntry>();
  const aliases = new Map<string, string>();
  const resolve = (name: string): string => aliases.get(name) ?? name;

  for (const [key, entry] of [...Object.entries(builtInModels(vertex)), ...Object.entries(extensions)]) {
    const name = resolve(key);
    entries.set(name, { ...entries.get(name), ...entry });
    for (const alias of entry.aliases ?? []) aliases.set(alias, name);
  }

  function lookUp(nameOrAlias: string): ModelInfo {
    const name = resolve(nameOrAlias);
    const entry = entries.get(name) ?? {};
    const version = Number(name.match(/gemini-(\d+(?:\.\d+)?)-/)?.[1]);
    const generation = GENERATIONS.find(({ since }) => version >= since);
    return {
      name,
      aliases: [...aliases.keys()].filter((alias) => resolve(alias) === name),
      contextLimit: entry.contextLimit ?? CONTEXT_LIMIT,
      thinking: chosenThinking(entry) ?? generation?.thinking,
      nestsMedia: generation?.nestsMedia ?? false,
    };
  }

  function tiers(name: string): Tiers | undefined {
    const routed = ROUTED_NAMES.get(name);
    return routed && { pro: resolve(routed.pro), flash: resolve(routed.flash), lite: resolve(routed.lite) };
  }

  return {
    lookUp,
    tiers,
    substitute: (name) => [...ROUTED_NAMES.keys()].map(tiers).find((each) => each?.pro === name)?.flash,
    list: () => [...entries.keys()].filter((name) => !aliases.has(name)).map(lookUp),
  };
}
