export type ChartType = "bar" | "line" | "table";
export type Point = { label: string; value: number };
export type Series = { name: string; points: Point[] };

/** A chart as data: what the screen draws, the session log keeps and JSON output carries. */
export type VisualizationDisplay = {
  type: "visualization";
  chartType: ChartType;
  title?: string;
  subtitle?: string;
  xLabel?: string;
  yLabel?: string;
  unit?: string;
  series: Series[];
  /** Every label in order. Given only when one has no value in any series, and so would be lost. */
  labels?: string[];
  meta: { truncated: boolean; originalPointCount: number; fallbackMode?: "unicode" | "ascii" };
};
