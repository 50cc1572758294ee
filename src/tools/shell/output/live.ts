import type { Display } from "../../display.ts";

export const LIVE_INTERVAL_MS = 68;

type LiveView = { changed(): void; stop(): void };

/** Shows `latest()` a moment after each burst of changes. No timer runs while the command is silent. */
export function liveView(latest: () => string, show: (display: Display) => void): LiveView {
  let timer: Timer | undefined;
  let shown = "";

  function refresh(): void {
    timer = undefined;
    const text = latest();
    if (text !== shown) show({ type: "terminal", text });
    shown = text;
  }

  return {
    changed() {
      timer ??= setTimeout(refresh, LIVE_INTERVAL_MS);
    },
    stop: () => clearTimeout(timer),
  };
}
