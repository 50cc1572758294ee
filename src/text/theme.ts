import type { Role, Style, TerminalColor, Tint } from "./style.ts";

export const THEME_NAMES = ["terminal", "dark", "light", "colorblind-dark", "colorblind-light", "none"] as const;
export type ThemeName = (typeof THEME_NAMES)[number];

/** A style whose roles have become colours that a terminal can draw. */
export type Ink = Omit<Style, "color" | "background"> & {
  readonly color?: TerminalColor;
  readonly background?: TerminalColor;
};

export type Theme = (style: Style) => Ink;

/** What kind of background a terminal has. */
export type Shade = "dark" | "light";

type Palette = Partial<Record<Role | Tint, Ink>>;
type Hues = Record<"red" | "green" | "yellow" | "blue" | "magenta" | "cyan", TerminalColor> & { grey?: TerminalColor };
type Tints = Record<Exclude<Tint, "match">, TerminalColor>;

const COLORLESS: Palette = {
  muted: { dim: true },
  comment: { dim: true },
  addedWord: { bold: true, underline: true },
  removedWord: { bold: true, underline: true },
  match: { bold: true, underline: true },
};

function paletteOf({ red, green, yellow, blue, magenta, cyan, grey }: Hues, tints?: Tints): Palette {
  // Many palettes hide "bright black" in the background, so without a known grey, faint text stands in.
  const muted = grey === undefined ? { dim: true } : { color: grey };
  return {
    ...COLORLESS,
    muted,
    comment: { ...muted, italic: true },
    accent: { color: blue },
    added: { color: green },
    removed: { color: red },
    warning: { color: yellow },
    code: { color: cyan },
    keyword: { color: magenta },
    string: { color: green },
    number: { color: yellow },
    function: { color: blue },
    type: { color: cyan },
    series1: { color: blue },
    series2: { color: yellow },
    series3: { color: green },
    series4: { color: magenta },
    series5: { color: cyan },
    series6: { color: red },
    match: { color: yellow, inverse: true },
    addedWord: { ...COLORLESS.addedWord, color: green },
    removedWord: { ...COLORLESS.removedWord, color: red },
    ...(tints && {
      addedLine: { background: tints.addedLine },
      addedWord: { background: tints.addedWord },
      removedLine: { background: tints.removedLine },
      removedWord: { background: tints.removedWord },
    }),
  };
}

const ON_DARK: Hues = {
  red: "#f7858c",
  green: "#8fd19e",
  yellow: "#e8c47c",
  blue: "#7fb2f5",
  magenta: "#c9a0f2",
  cyan: "#74cfd6",
  grey: "#8b909c",
};
const ON_LIGHT: Hues = {
  red: "#c22733",
  green: "#1b7236",
  yellow: "#8f5f00",
  blue: "#0f5fcf",
  magenta: "#7d43cc",
  cyan: "#10707a",
  grey: "#69707b",
};

const TINTS_ON: Record<Shade, Tints> = {
  dark: { addedLine: "#16281d", addedWord: "#245234", removedLine: "#311a1e", removedWord: "#632930" },
  light: { addedLine: "#e4f7e8", addedWord: "#b0eabd", removedLine: "#fdeaea", removedWord: "#f9c0c0" },
};
const COLORBLIND_TINTS_ON: Record<Shade, Tints> = {
  dark: { addedLine: "#132638", addedWord: "#1d4a70", removedLine: "#33230f", removedWord: "#66421a" },
  light: { addedLine: "#e3f1fc", addedWord: "#b3d9f7", removedLine: "#fdefdf", removedWord: "#f8cf9f" },
};
const COLORBLIND_ON_DARK: Hues = { ...ON_DARK, red: "#f0a04b", green: "#56b4e9", yellow: "#f0e442", blue: "#a9a9ff" };
const COLORBLIND_ON_LIGHT: Hues = { ...ON_LIGHT, red: "#b34d00", green: "#0068a3", yellow: "#6f6500", blue: "#4b3fc4" };

const PALETTES: Record<ThemeName, (shade: Shade | undefined) => Palette> = {
  terminal: (shade) =>
    paletteOf({ red: 1, green: 2, yellow: 3, blue: 4, magenta: 5, cyan: 6 }, shade && TINTS_ON[shade]),
  dark: () => paletteOf(ON_DARK, TINTS_ON.dark),
  light: () => paletteOf(ON_LIGHT, TINTS_ON.light),
  "colorblind-dark": () => paletteOf(COLORBLIND_ON_DARK, COLORBLIND_TINTS_ON.dark),
  "colorblind-light": () => paletteOf(COLORBLIND_ON_LIGHT, COLORBLIND_TINTS_ON.light),
  none: () => COLORLESS,
};

function nearestOf256(color: TerminalColor | undefined): TerminalColor | undefined {
  return typeof color === "string" ? Number(Bun.color(color, "ansi-256")?.match(/(\d+)m$/)?.[1]) : color;
}

export function hasTrueColor(env: Readonly<Record<string, string | undefined>>): boolean {
  return /^(truecolor|24bit)$/.test(env.COLORTERM ?? "") || env.WT_SESSION !== undefined;
}

export function createTheme(
  name: ThemeName,
  { trueColor = true, shade }: { trueColor?: boolean; shade?: Shade } = {},
): Theme {
  // Among 256 colours there are no tints faint enough to suit a palette that is not known.
  const palette = PALETTES[name](trueColor ? shade : undefined);
  const inkFor = (value: Style["color" | "background"], slot: "color" | "background"): Ink | undefined => {
    if (value === undefined) return undefined;
    const isExact = typeof value === "number" || value.startsWith("#");
    if (!isExact) return palette[value as Role | Tint];
    return name === "none" ? undefined : { [slot]: value };
  };
  return ({ color, background, ...attributes }) => {
    const ink = { ...attributes, ...inkFor(color, "color"), ...inkFor(background, "background") };
    return trueColor ? ink : { ...ink, color: nearestOf256(ink.color), background: nearestOf256(ink.background) };
  };
}

/** The theme that a setting names. Gemini CLI's theme names, and anything else, give the terminal's own palette. */
export function chooseTheme(setting: string | undefined, env: Readonly<Record<string, string | undefined>>): ThemeName {
  if (env.NO_COLOR) return "none";
  return THEME_NAMES.find((name) => name === setting) ?? "terminal";
}
