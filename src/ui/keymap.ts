/** The keys that work outside dialogs. `/help` and docs/screen.md list them; editing keys are the text area's own. */
export const KEYMAP = {
  stop: { chords: ["escape"], help: "Stop the agent. Twice: clear the draft, or rewind" },
  interrupt: { chords: ["ctrl+c"], help: "Clear the draft or stop. Twice: quit" },
  cycleMode: { chords: ["shift+tab"], help: "Cycle default, auto-edit and plan" },
  toggleYolo: { chords: ["ctrl+y"], help: "Toggle yolo" },
  searchHistory: { chords: ["ctrl+r"], help: "Search earlier prompts" },
  externalEditor: { chords: ["ctrl+g"], help: "Edit the draft in $EDITOR" },
  pageUp: { chords: ["pageup"], help: "Scroll up a page" },
  pageDown: { chords: ["pagedown"], help: "Scroll down a page" },
  lineUp: { chords: ["shift+up"], help: "Scroll up a line" },
  lineDown: { chords: ["shift+down"], help: "Scroll down a line" },
  top: { chords: ["ctrl+home", "shift+home"], help: "Go to the top" },
  bottom: { chords: ["ctrl+end", "shift+end"], help: "Go to the end and follow" },
  previousPrompt: { chords: ["ctrl+up", "alt+up"], help: "Go to the previous prompt" },
  nextPrompt: { chords: ["ctrl+down", "alt+down"], help: "Go to the next prompt" },
  search: { chords: ["ctrl+f"], help: "Search the transcript" },
  expand: { chords: ["ctrl+o"], help: "Expand or collapse output" },
  todos: { chords: ["ctrl+t"], help: "Show or hide the whole checklist" },
  rawMarkdown: { chords: ["alt+m"], help: "Show raw Markdown" },
  pager: { chords: ["alt+p"], help: "Open the transcript in $PAGER" },
  repaint: { chords: ["ctrl+l"], help: "Repaint the screen" },
  suspend: { chords: ["ctrl+z"], help: "Suspend; fg resumes" },
  inspector: { chords: ["f12"], help: "Open the inspector" },
} as const;

export type KeyAction = keyof typeof KEYMAP;

const ACTIONS = new Map<string, KeyAction>(
  Object.entries(KEYMAP).flatMap(([action, { chords }]) => chords.map((chord) => [chord, action as KeyAction])),
);

export function actionFor(chord: string): KeyAction | undefined {
  return ACTIONS.get(chord);
}
