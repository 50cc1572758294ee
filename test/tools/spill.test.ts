import { expect, test } from "bun:test";
import { existsSync, readFileSync, truncateSync, utimesSync } from "node:fs";
import { LARGEST_SPILL, ROOM_FOR_SPILLS, Spill } from "../../src/tools/spill.ts";
import { tempFolder } from "../support/files.ts";

test("the oldest files make way, and a command that still prints is not said to be saved", () => {
  const place = { scratch: tempFolder(), conceal: (text) => text };
  const spills = Array.from({ length: ROOM_FOR_SPILLS / LARGEST_SPILL + 2 }, () => new Spill(place));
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

test("a key is hidden wherever the writes divide it, and every other byte is kept", () => {
  const around = Buffer.alloc(70_000, 0xe9);
  for (let cut = 0; cut <= "secret".length; cut++) {
    const spill = new Spill({ scratch: tempFolder(), conceal: (text) => text.replaceAll("secret", "******") });
    spill.write(Buffer.concat([around, Buffer.from("secret".slice(0, cut))]));
    spill.write(Buffer.concat([Buffer.from("secret".slice(cut)), around]));
    const saved = readFileSync(spill.save().match(/ in (.*)$/)[1]);
    expect(saved.equals(Buffer.concat([around, Buffer.from("******"), around]))).toBe(true);
  }
});
