// Bidirectional overrides count as control codes: they can make a command read as a different one.
const CONTROL = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;
const ESCAPE_SEQUENCE = /\x1b(?:\[[0-?]*[ -/]*[@-~]|[\]P^_X][^\x07\x1b\n]*(?:\x07|\x1b\\))/g;

/** Outside text without its escape sequences and control codes. Tabs and line feeds stay. */
export function sanitize(text: string): string {
  if (text.search(CONTROL) === -1) return text;
  return text.replace(ESCAPE_SEQUENCE, "").replace(CONTROL, "");
}

/** Spells control codes out instead of dropping them, for text that the user is asked to approve. */
export function revealControls(text: string): string {
  return text.replace(CONTROL, (control) => `\\u{${control.charCodeAt(0).toString(16)}}`);
}
