import { dlopen } from "bun:ffi";

export type Pipe = { reader: number; writer: number };

type MakePipe = (descriptors: Int32Array) => number;

let makePipe: MakePipe | undefined;

function loadPipeCall(): MakePipe {
  const library = process.platform === "darwin" ? "libSystem.B.dylib" : "libc.so.6";
  return dlopen(library, { pipe: { args: ["ptr"], returns: "i32" } }).symbols.pipe;
}

/**
 * A real pipe, for stdout and stderr to share so that they keep their order. What `Bun.spawn` calls a pipe is a
 * socket for each, and on Linux `echo failed > /dev/stderr` cannot open a socket.
 */
export function openPipe(): Pipe | undefined {
  if (process.platform === "win32") return undefined;
  makePipe ??= loadPipeCall();
  const descriptors = new Int32Array(2);
  if (makePipe(descriptors) !== 0) throw new Error("too many files are open");
  const [reader = -1, writer = -1] = descriptors;
  return { reader, writer };
}
