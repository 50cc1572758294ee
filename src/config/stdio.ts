import { writeSync } from "node:fs";
import { errorCode } from "./errors.ts";

const STDOUT = 1;
const STDERR = 2;

/** Returns once every byte is out, however slowly it is read, or with false if the reader has gone. */
function writeAll(descriptor: number, text: string): boolean {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      if (errorCode(error) === "EPIPE" || errorCode(error) === "EIO") return false;
      if (errorCode(error) !== "EAGAIN") throw error;
      Bun.sleepSync(1);
    }
  }
  return true;
}

export const writeOut = (text: string): boolean => writeAll(STDOUT, text);
export const writeError = (text: string): boolean => writeAll(STDERR, text);
