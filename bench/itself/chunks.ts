import type { Pty } from "../harness/pty.ts";
import { afterWarmUp, median, type Pair, repeat } from "../harness/samples.ts";
import type { Stage } from "../harness/stage.ts";
import { submit } from "../harness/typing.ts";
import { type Part, ratioAtMost } from "../rows.ts";
import { Answer, SHAPES, type Shape } from "./answer.ts";
import { startEmpty, untilAtRest } from "./sessions.ts";

type Times = { early: number[]; late: number[]; last: number };

/** More than a screenful, so that an early chunk scrolls as a late one does. */
const START_LENGTH = 8000;
const FULL_LENGTH = 1024 * 1024;
const ANSWERS = 9;
const CHUNKS = 5;

async function timeAnswer(stage: Stage, pty: Pty, shape: Shape): Promise<Times> {
  await submit(pty, "explain");
  const answer = new Answer(await stage.api.nextTurn(), pty, shape);
  await answer.growTo(START_LENGTH);
  const early = await repeat(CHUNKS, () => answer.timeChunk());
  await answer.growTo(FULL_LENGTH);
  const late = await repeat(CHUNKS, () => answer.timeChunk());
  const last = await answer.timeLastChunk();
  await untilAtRest(pty);
  return { early, late, last };
}

/** The last chunk also ends the turn, so the chunks before it get a row of their own. */
export const chunks = Object.entries(SHAPES).map(
  ([name, shape]): Part<Pair> => ({
    name,
    rows: {
      late: { label: `1 MB answer, ${name}: a late chunk against an early one, ms`, bound: ratioAtMost(2) },
      last: { label: `1 MB answer, ${name}: the last chunk against an early one, ms`, bound: ratioAtMost(2) },
    },
    async measure(stage) {
      await using pty = await startEmpty(stage);
      const answers = await afterWarmUp(() => timeAnswer(stage, pty, shape), ANSWERS);
      const baseline = median(answers.flatMap(({ early }) => early));
      return {
        late: { figure: median(answers.flatMap(({ late }) => late)), baseline },
        last: { figure: median(answers.map(({ last }) => last)), baseline },
      };
    },
  }),
);
