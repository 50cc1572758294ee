import { expect, test } from "bun:test";
import { existsSync, readFileSync, truncateSync, utimesSync } from "node:fs";
import { LARGEST_SPILL, ROOM_FOR_SPILLS, Spill } from "../../src/tools/spill.ts";
import { tempFolder } from "../support/files.ts";

test("the oldest files make way, and a command that still prints is not said to be saved", () => {
  const scratch = tempFolder();
  const spills = Array.from({ length: ROOM_FOR_SPILLS / LARGEST_SPILL + 2 }, () => new Spill(scratch));
  const paths = spills.map((spill, age) => {
    spill.write(Buffer.from("text"));
    const path = spill.save().match(/ in (.*)$/)[1];
    expect(readFileSync(path, "utf8")).toBe("text");
    truncateSync(path, LARGEST_SPILL);
    utimesSync(path, age, age);
    return path;
  });
  expect(paths.filter((path) => !existsSync(path))).toEqual(paths.slice(0, 2));
  spills[0].write(Buffer.from("more"));
  expect(spills[0].save()).toContain("made way");
});
