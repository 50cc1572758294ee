import type { Task } from "../task.ts";
import { CHARTING } from "./charting.ts";
import { EDITING } from "./editing.ts";
import { READING } from "./reading.ts";

export const TASKS: readonly Task[] = [...EDITING, ...READING, ...CHARTING];
