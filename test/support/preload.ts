import { afterAll, afterEach, setDefaultTimeout } from "bun:test";
import { cleanUpRun, cleanUpTest } from "./cleanup.ts";

// Only a hung test should ever reach this, however busy the machine is.
setDefaultTimeout(60_000);
afterEach(cleanUpTest);
afterAll(cleanUpRun);
