import { NARROWER, type Pty, SIZE } from "../harness/pty.ts";
import { compare, type Pair } from "../harness/samples.ts";
import type { Stage } from "../harness/stage.ts";
import { KEYS, lacksProbe, PROBE } from "../harness/typing.ts";
import { type Part, ratioAtMost } from "../rows.ts";
import { Answer, SHAPES } from "./answer.ts";
import { resume, saveSession, untilAtRest } from "./sessions.ts";

const LINES = { long: 1_000_000, short: 1000 };
const SAMPLES = 61;
/** Wheel reports that come closer together are taken as one notch. */
const PAUSE_MS = 25;
const AFTER_LOADING = { spanMs: 1000, limitMs: 5000 };

async function timeKey(pty: Pty): Promise<number> {
  const elapsed = await pty.timeToFrame(pty.type(PROBE), PROBE);
  await pty.timeToFrame(pty.type(KEYS.backspace), lacksProbe);
  return elapsed;
}

function timeScroll(pty: Pty): Promise<number> {
  const before = pty.screen.text();
  return pty.timeToFrame(pty.type(KEYS.wheelUp), (text) => text !== before);
}

async function timeResize(pty: Pty): Promise<number> {
  const narrowing = await pty.timeToFrame(pty.resize(NARROWER));
  const widening = await pty.timeToFrame(pty.resize(SIZE));
  return (narrowing + widening) / 2;
}

async function timeFrame(stage: Stage, pty: Pty): Promise<number> {
  pty.type(`explain${KEYS.enter}`);
  const answer = new Answer(await stage.api.nextTurn(), pty, SHAPES.prose);
  await answer.timeChunk();
  const elapsed = await answer.timeChunk();
  await answer.timeLastChunk();
  await untilAtRest(pty);
  return elapsed;
}

export const million: Part<Pair> = {
  name: "million",
  rows: {
    frame: { label: "1,000,000 lines against 1,000: a streamed frame, ms", bound: ratioAtMost(1.5) },
    echo: { label: "1,000,000 lines against 1,000: key echo, ms", bound: ratioAtMost(1.5) },
    scroll: { label: "1,000,000 lines against 1,000: a wheel step, ms", bound: ratioAtMost(1.5) },
    resize: { label: "1,000,000 lines against 1,000: a resize, ms", bound: ratioAtMost(1.5) },
  },
  async measure(stage) {
    await using long = await resume(stage, saveSession(stage, LINES.long));
    await using short = await resume(stage, saveSession(stage, LINES.short));
    await long.quiet(AFTER_LOADING);
    const inBoth = (time: (pty: Pty) => Promise<number>): Promise<Pair> => {
      const afterPause = (pty: Pty): Promise<number> => Bun.sleep(PAUSE_MS).then(() => time(pty));
      return compare(
        () => afterPause(long),
        () => afterPause(short),
        SAMPLES,
      );
    };
    return {
      echo: await inBoth(timeKey),
      resize: await inBoth(timeResize),
      scroll: await inBoth(timeScroll),
      frame: await inBoth((pty) => timeFrame(stage, pty)),
    };
  },
};
