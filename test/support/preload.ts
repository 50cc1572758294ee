import { afterAll, afterEach } from "bun:test";
import { cleanUpRun, cleanUpTest } from "./cleanup.ts";

afterEach(cleanUpTest);
afterAll(cleanUpRun);
