import type { Action, Actions } from "./actions.ts";
import { isDismissal } from "./dialogs/dialog.ts";
import type { Dialogs } from "./dialogs/dialogs.ts";
import { actionFor } from "./keymap.ts";
import type { Composer } from "./prompt/composer.ts";
import type { Pointer } from "./reader/pointer.ts";
import type { Reader } from "./reader/reader.ts";
import { Wheel } from "./reader/wheel.ts";
import { type FrameClock, PACE } from "./terminal/frames/frame-clock.ts";
import type { Key } from "./terminal/keys.ts";
import type { Mouse } from "./terminal/terminal.ts";

type ControlledParts = {
  actions: Actions;
  composer: Composer;
  dialogs: Dialogs;
  reader: Reader;
  pointer: Pointer;
  clock: FrameClock;
};

const ON_EMPTY_DRAFT: Readonly<Record<string, Action>> = { "ctrl+d": "quit", "?": "help", home: "top", end: "bottom" };
/** These change nothing that a dialog depends on. */
const WORK_UNDER_DIALOGS: readonly Action[] = [
  "pageUp",
  "pageDown",
  "lineUp",
  "lineDown",
  "top",
  "bottom",
  "previousPrompt",
  "nextPrompt",
  "expand",
  "repaint",
  "suspend",
];

/** Sends each key, paste and mouse report to whatever it is meant for: a dialog, an action or the draft. */
export class Controls {
  private readonly wheel = new Wheel();

  constructor(private readonly parts: ControlledParts) {}

  key(key: Key): void {
    const { actions, dialogs, composer, reader } = this.parts;
    reader.selection = undefined;
    actions.noteKey(key);
    if (this.dialogTakes(key)) return;

    const action = this.actionOf(key);
    const isModal = dialogs.current?.interrupts === false;
    if (action && (!isModal || WORK_UNDER_DIALOGS.includes(action))) void actions.perform(action);
    else if (!isModal) {
      dialogs.noteTyping(key.chord === "enter");
      composer.key(key);
    }
  }

  paste(text: string): void {
    const { dialogs, composer } = this.parts;
    const dialog = dialogs.armed ? dialogs.current?.dialog : undefined;
    if (dialog?.paste?.(text)) return;
    dialogs.noteTyping(false);
    composer.paste(text);
  }

  mouse(mouse: Mouse): void {
    const { dialogs, reader, pointer, clock } = this.parts;
    if (mouse.type !== "wheel") {
      pointer.handle(mouse, performance.now());
      return;
    }
    const rows = this.wheel.rowsFor(mouse.direction, performance.now());
    const dialog = mouse.y >= reader.viewport.height ? dialogs.current?.dialog : undefined;
    if (dialog?.scroll) dialog.scroll(rows);
    else reader.scrollSoon(rows);
    clock.request(PACE.motion);
  }

  private dialogTakes(key: Key): boolean {
    const { dialogs, composer } = this.parts;
    const dialog = dialogs.current?.dialog;
    if (!dialog) return false;
    if (dialogs.armed) return dialog.key(key);
    if (key.chord === "escape" && composer.wantsEscape && !composer.editor.isEmpty) return false;
    // Refusing is always safe, so it need not wait for the dialog to arm.
    if (isDismissal(key)) return dialog.key(key);
    const turns = key.chord === "up" || key.chord === "down";
    if (turns) dialogs.turnToQuestion();
    return turns;
  }

  private actionOf({ chord }: Key): Action | undefined {
    const { composer } = this.parts;
    const isNormalMode = composer.vim?.mode === "normal";
    if ((chord === "escape" && composer.wantsEscape) || (chord === "ctrl+r" && isNormalMode)) return undefined;
    return actionFor(chord) ?? (composer.editor.isEmpty && !isNormalMode ? ON_EMPTY_DRAFT[chord] : undefined);
  }
}
