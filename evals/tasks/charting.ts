import { calls, charts } from "../checks.ts";
import type { Task } from "../task.ts";

export const CHARTING: readonly Task[] = [
  {
    name: "chart-comparison",
    prompt: "Compare these BMWs from 0 to 60, fastest first: the M3 CS takes 3.2 s, the M5 CS 2.9 s and the M8 3.0 s.",
    checks: [charts("bar", [2.9, 3, 3.2])],
  },
  {
    name: "chart-trend",
    prompt: "Show the trend of both branches in loans.csv, in one chart.",
    files: { "loans.csv": "Year;North;South\r\n2021;410;220\r\n2022;455;260\r\n2023;430;345\r\n2024;520;390\r\n" },
    checks: [
      charts("line", [410, 455, 430, 520], [220, 260, 345, 390]),
      calls("render_visualization", "file_path", /loans\.csv/),
    ],
  },
  {
    name: "chart-gathered-data",
    prompt: "Tabulate how many books each file in shelves/ lists, largest first.",
    files: {
      "shelves/crime.txt": "The Moonstone\nThe Big Sleep\n",
      "shelves/poetry.txt": "Leaves of Grass\n",
      "shelves/science.txt": "Micrographia\nOpticks\nCosmos\nSilent Spring\n",
    },
    checks: [charts("table", [4, 2, 1])],
  },
];
