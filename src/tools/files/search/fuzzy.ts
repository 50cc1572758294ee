/** Kinds of match, best first. Any match of one kind outranks all of the next. */
const TIER = { wholeName: 6, start: 5, inName: 4, inPath: 3, scatteredInName: 2, scattered: 1 } as const;
const TIER_POINTS = 10_000;
const DEPTH_COST = 20;
const JUMP_COST = 100;
const JUMP_TO_WORD_COST = 25;
const WORD_BREAKS = "/-_. ";

/** A path to complete, with forward slashes. A folder's ends in one. */
export type Candidate = { path: string; folded: string; nameStart: number; depth: number };

export function candidateOf(path: string): Candidate {
  const folded = path.toLowerCase();
  const nameStart = folded.lastIndexOf("/", folded.length - 2) + 1;
  let depth = 0;
  for (let at = 0; at < nameStart; at = folded.indexOf("/", at) + 1) depth++;
  return { path, folded, nameStart, depth };
}

function startsWord({ path, folded }: Candidate, at: number): boolean {
  return at === 0 || WORD_BREAKS.includes(folded.charAt(at - 1)) || path[at] !== folded[at];
}

/** What it costs to find the query's characters in order from `start`, if they are there. */
function scatterCost(candidate: Candidate, query: string, start: number): number | undefined {
  let cost = 0;
  let next = start;
  for (const character of query) {
    const at = candidate.folded.indexOf(character, next);
    if (at === -1) return undefined;
    if (at > next) cost += startsWord(candidate, at) ? JUMP_TO_WORD_COST : JUMP_COST;
    next = at + character.length;
  }
  return cost;
}

function pointsFor(candidate: Candidate, query: string): number | undefined {
  const { folded, nameStart } = candidate;
  const cost = scatterCost(candidate, query, 0);
  if (cost === undefined) return undefined;
  if (folded.startsWith(query, nameStart)) {
    const isWhole = query !== "" && /^([./]|$)/.test(folded.slice(nameStart + query.length));
    return (isWhole ? TIER.wholeName : TIER.start) * TIER_POINTS;
  }
  if (query.includes("/") && folded.startsWith(query)) return TIER.start * TIER_POINTS;
  if (folded.includes(query, nameStart)) return TIER.inName * TIER_POINTS;
  if (folded.includes(query)) return TIER.inPath * TIER_POINTS;
  const costInName = scatterCost(candidate, query, nameStart);
  if (costInName !== undefined) return TIER.scatteredInName * TIER_POINTS - costInName;
  return TIER.scattered * TIER_POINTS - cost;
}

/** How well a lower-case query fits, higher being better. Among equal fits, shallow and short paths win. */
export function scoreOf(candidate: Candidate, query: string): number | undefined {
  // A folder that has been typed in full is being opened, not looked for.
  if (query.endsWith("/") && candidate.folded === query) return undefined;
  const points = pointsFor(candidate, query);
  const lengthCost = query === "" || query.endsWith("/") ? 0 : candidate.path.length;
  return points === undefined ? undefined : points - candidate.depth * DEPTH_COST - lengthCost;
}
